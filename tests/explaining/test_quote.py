"""A date for a kitchen that has no part list yet. One workstation paints a door in each ten minutes, from 06:00."""

import pytest

from blackboard.errors import BadInput
from coordinator.explaining.quote import _Trial, quote
from coordinator.floor.events.arrivals import Inject
from coordinator.floor.events.stops import StationDown
from tests.floor.lines import TIMED, Wall, at, orders, running
from tests.support.cases import doors


def line(due_cycle, **settings):
    return running(doors("k", 6, "", "white", order="K", due_cycle=due_cycle), names="A", **settings)


@pytest.mark.parametrize(
    ("due_cycle", "margin", "earliest"),
    [(6, 0, 10), (9, 0, 10), (10, 0, 4), (11, 2, 12), (12, 2, 6)],
    ids=["no slack", "too little", "just enough", "only by taking the margin", "enough beyond the margin"],
)
def test_it_goes_ahead_of_an_order_only_if_that_keeps_its_margin(due_cycle, margin, earliest):
    desk = line(due_cycle, margin=margin)
    before = desk.board.store.snapshot()
    offer = quote(desk.scene(), "white", ["4"]).earliest
    assert (offer.due_cycle, offer.order.slack_cycles, offer.broken, offer.squeezed) == (earliest, margin, [], [])
    assert desk.board.store.snapshot() == before


def test_a_date_is_found_although_the_plans_for_some_later_ones_harm_another_order(monkeypatch):
    monkeypatch.setattr(_Trial, "is_harmless", lambda _, offer: offer.due_cycle in (5, 10))
    assert quote(line(30).scene(), "white", ["4"]).earliest.due_cycle == 5


def test_a_wished_for_date_names_what_it_costs():
    answer = quote(line(8, **TIMED).scene(), "White", ["3:door", "1:600x2100"], "2027-03-01T06:40")
    assert answer.text.splitlines() == [
        "4 doors in White can be promised for Mon 01 Mar 07:40. It would be ready by Mon 01 Mar 07:40. "
        "It breaks no other promise.",
        "Mon 01 Mar 06:40 can be kept only at the cost of other promises. It would be ready by Mon 01 Mar 06:40. "
        "It would make other orders late: K by 20 min. Delayed: K by 40 min.",
    ]


def test_a_date_that_nothing_can_keep_is_said_to_be_so():
    answer = quote(line(30).scene(), "white", ["4"], 2)
    assert not answer.wished.kept and "Cycle 2 cannot be kept: it would be 2 cycles late." in answer.text


def test_the_quoted_date_is_kept_when_the_kitchen_comes():
    coats = {"finishes": {"matt": ("primer", "top")}, "drying": {"primer": 45, "top": 20}, "margin": 3}
    desk = running(doors("k", 5, "", "matt", order="K", due_at=int(at(9, 30).timestamp())), **coats, **TIMED)
    answer = quote(desk.scene(), "matt", ["4:450x720"])
    due_at = int(answer.earliest.due.timestamp())
    desk.record(Inject(doors("n", 4, "", "matt", (450, 720), order="N", due_at=due_at)))
    real = orders(desk)
    assert answer.coats == 8 and real["N"].dry_at == answer.earliest.order.dry_at
    assert min(real["N"].slack_cycles, real["K"].slack_cycles) >= 3


def test_a_kitchen_that_dries_after_closing_is_not_promised_for_closing_time():
    wall = Wall()
    wall.now = at(13, 40)
    desk = running([], names="A", clock=wall, drying={"white": 120}, **TIMED)
    assert quote(desk.scene(), "white", ["2"]).earliest.due == at(16)


@pytest.mark.parametrize(
    ("finish", "sizes", "cause"),
    [
        ("whit", ["4"], "unknown finish 'whit'; did you mean 'white'"),
        ("white", ["four"], "is not COUNT:SIZE"),
        ("white", ["4:huge"], "drawer, door or tall"),
        ("white", ["4:0x700"], "sides are from 1"),
        ("white", ["0"], "1 to 1,000 doors"),
        ("white", ["999999999"], "1 to 1,000 doors"),
    ],
)
def test_a_bad_enquiry_gets_its_cause(finish, sizes, cause):
    with pytest.raises(BadInput, match=cause):
        quote(line(9, operations={"white": ()}).scene(), finish, sizes)


def test_no_date_is_given_for_doors_that_nobody_can_paint():
    desk = line(9)
    desk.record(StationDown("A"))
    with pytest.raises(BadInput, match=r"no date can be given for a door of 450 × 720: .*A is down"):
        quote(desk.scene(), "white", ["4"])
