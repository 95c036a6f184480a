"""Promises, cancellations and repaints, and what an event says of them."""

import pytest

from blackboard.errors import BadInput
from coordinator.floor.events.arrivals import Inject
from coordinator.floor.events.decisions import PartReject
from coordinator.floor.events.orders import BatchCancel, OrderCancel, OrderDue
from coordinator.floor.events.repaints import PartRepaint
from coordinator.floor.events.stops import StationDown, StationUp
from coordinator.floor.order_book import order_book
from coordinator.floor.telling import warnings_of
from tests.floor.lines import orders, rows, running, told
from tests.support.cases import door, doors


@pytest.fixture
def desk():
    """One workstation, on which K1 is ready in cycle 3 and K2 in cycle 6, each just in time."""
    return running([*doors("y", 3, order="K2", due_cycle=6), *doors("x", 3, order="K1", due_cycle=3)], names="A")


def test_a_new_promise_reorders_the_line(desk):
    desk.record(OrderDue("K1", 9))
    assert desk.record(OrderDue("K2", 3)).text == "K2 is now due by the end of cycle 3."
    assert {name: it.finish_cycle for name, it in orders(desk).items()} == {"K2": 3, "K1": 6}
    assert not desk.record(OrderDue("K2", "3")).changed


def test_an_event_that_makes_an_order_late_or_later_says_so_at_once(desk):
    assert told(desk, StationDown("A", 1, begins=5)).endswith("from cycle 6 to 7 (+1). Now late: K2 by 1 cycle.")
    assert told(desk, StationDown("A", 2, begins=5)).endswith("Now late: K2 by 2 cycles (was 1).")
    assert "late" not in told(desk, OrderDue("K1", 4))


def test_a_promise_that_cannot_be_kept_at_all_is_named_once(desk):
    assert told(desk, StationDown("A", begins=5)).endswith("Promised, but cannot be finished: K2.")
    assert "Promised" not in told(desk, OrderDue("K1", 4))
    assert told(desk, StationUp("A", begins=5)).endswith("With 2 doors that had no place, the finish is at cycle 6.")


def test_the_finish_is_never_compared_with_a_half_negotiated_plan():
    desk = running(doors("p", 12))
    desk.station_down("B", 30)  # its six parts lose their place, and no agent has moved yet
    desk.record(StationUp("B"))
    assert told(desk, StationDown("A", 3)).endswith("The finish goes from cycle 6 to 8 (+2).")


def test_a_due_time_in_the_past_is_accepted_with_a_warning(desk):
    desk.advance(2)
    assert desk.record(OrderDue("K2", 2)).warnings == ("the due time of K2 has already passed",)
    assert desk.record(OrderDue("K2", 3)).warnings == ()


@pytest.mark.parametrize(
    ("event", "cause"),
    [
        (OrderDue("K1x", 3), "unknown order 'K1x'; did you mean 'K1'"),
        (OrderDue("K1", "2027-03-01"), r"no \[calendar\]"),
        (BatchCancel("K1"), "unknown batch 'K1'"),
        (PartRepaint("x1"), "has not been painted yet"),
    ],
)
def test_an_impossible_event_gets_its_cause(desk, event, cause):
    with pytest.raises(BadInput, match=cause):
        desk.record(event)


def test_a_later_batch_can_only_bring_an_orders_promise_forward(desk):
    desk.inject([door("u", order="K1", due_cycle=8), door("v", order="K2", due_cycle=5)])
    assert {name: it.due_cycle for name, it in orders(desk).items()} == {"K2": 5, "K1": 3}


def test_an_order_or_a_batch_is_cancelled_in_one_step_but_for_what_is_painted(desk):
    desk.inject([door("more", order="K1")], "second")
    desk.advance(1)
    outcome = desk.record(OrderCancel("K1"))
    assert outcome.text == "Order K1 is cancelled: 3 unpainted doors."
    assert outcome.warnings[0].endswith("out of the queue of A")
    assert not desk.record(BatchCancel("second")).changed
    assert desk.record(BatchCancel("first")).text == "Part list first is cancelled: 3 unpainted doors."
    assert [state for _, _, state in rows(desk).values()] == ["painted"]


def test_a_repainted_door_keeps_its_id_order_and_promise_and_its_order_is_not_ready(desk):
    desk.advance(3)
    desk.gate()
    assert "K1" not in desk.board.line.dues and orders(desk)["K1"].painted == 3
    assert told(desk, PartRepaint("x2", "<b>run</b>")).endswith("Now late: K1 by 4 cycles.")
    order, [earlier] = orders(desk)["K1"], desk.plan().repainted
    assert (order.parts, order.painted, order.due_cycle, order.finish_cycle) == (3, 2, 3, 7)
    assert (earlier.part, earlier.workstation, earlier.cycle, earlier.reason) == ("x2", "A", 2, "<b>run</b>")
    assert not desk.record(PartRepaint("x2")).changed
    desk.advance(7)
    assert rows(desk)["x2"] == ("A", 7, "unloaded")


def test_an_urgent_repaint_goes_first_after_the_next_opening():
    desk = running(doors("p", 12), names="A")
    desk.advance(4)
    desk.record(PartRepaint("p1", urgent=True))
    assert rows(desk)["p1"] == ("A", 7, "planned")


def test_the_order_book_begins_with_the_late_and_ends_with_the_painted(desk):
    desk.inject([door("n", order="K3"), door("m", order="K4", due_cycle=6)])
    desk.advance(3)
    desk.record(OrderDue("K2", 9))
    desk.record(OrderDue("K3", 2))
    assert [it.order for it in order_book(desk.plan(settled=True)).orders] == ["K3", "K4", "K2", "K1"]


def test_a_rush_door_that_fits_nowhere_is_no_success(desk):
    desk.station_down("A")
    outcome = desk.record(Inject([door("rush")], urgent=True))
    assert [it.part for it in outcome.unplanned] == ["rush"]
    assert warnings_of(outcome) == ("rush cannot be planned: waits because A is down",)


def test_rejecting_a_loaded_part_says_to_take_it_out(desk):
    desk.gate()
    assert desk.record(PartReject("x1")).warnings == ("take x1 out of the queue of A",)


def test_every_earlier_pass_stays_on_record():
    desk = running([door("p")], names="A", gate_every=1)
    for reason in ("run", "dust"):
        desk.advance(2)
        desk.record(PartRepaint("p", reason))
    assert [(it.cycle, it.reason) for it in desk.plan().repainted] == [(1, "run"), (3, "dust")]
