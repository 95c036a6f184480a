"""What people are told about their orders stays true as the clock goes on. A cycle takes ten minutes, from 06:00."""

from datetime import timedelta

import pytest

from coordinator.floor.events.arrivals import Inject
from coordinator.floor.events.decisions import PartCancel, PartUrgent
from coordinator.floor.events.equipment import Init
from coordinator.floor.events.gate import Advance, Gate
from coordinator.floor.events.holds import PartHold
from coordinator.floor.events.orders import OrderCancel, OrderDue
from coordinator.floor.events.repaints import PartRepaint
from coordinator.floor.events.stops import StationDown
from coordinator.floor.events.undo import Undo
from coordinator.floor.opening_text import opening_text
from coordinator.floor.order_book import orders_text
from coordinator.floor.outcome import effect_of
from coordinator.plans.wording import duration_text
from tests.floor.lines import TIMED, Wall, at, orders, rows, running, told
from tests.support.cases import door, doors, shop_of

DAY = timedelta(days=1)


@pytest.fixture
def wall():
    return Wall()


def due(hour, minute=0):
    return {"due_at": int(at(hour, minute).timestamp())}


def line(parts, wall, names="A", **settings):
    return running(parts, names=names, clock=wall, **TIMED | settings)


def effect(desk, event):
    outcome = desk.record(event)
    desk.settle()
    return effect_of(outcome, desk.board.line)


@pytest.mark.parametrize("seconds", [0, 2, -2, 290, -290])
def test_a_punctual_line_is_never_late_and_never_planned_again(wall, seconds):
    desk = line([*doors("a", 20, order="A", **due(9, 20)), *doors("b", 10, order="B", **due(11, 30))], wall)
    forecast = desk.plan()
    ends = [row.ends_at for row in forecast.assignments]
    for end in ends:
        wall.wait(3)
        assert [order.dry_at for order in desk.plan().orders if order.painted < order.parts][-1] == at(11, 30)
        assert desk.plan().lateness == 0
        wall.now = end + timedelta(seconds=seconds)
        assert effect(desk, Advance(1)).decided_by is None
    assert [(order.verdict, order.slack_cycles) for order in desk.plan().orders] == [("on time", 0)] * 2


def test_cycles_that_are_reported_together_at_their_end_are_punctual(wall):
    desk = line(doors("a", 30, order="A", **due(11, 30)), wall)
    wall.now = at(11, 10)
    assert effect(desk, Advance(28)).decided_by is None
    assert (orders(desk)["A"].dry_at, orders(desk)["A"].late_cycles) == (at(11, 30), 0)


@pytest.mark.parametrize(
    ("began", "reported", "painted"),
    [
        (at(9, 30), at(11), at(9, 50)),
        (at(9, 30), at(10, 58), at(9, 50)),
        (at(13, 30), at(6, 30) + DAY, at(13, 50)),
        (at(13), at(14, 30), at(13, 50)),  # overtime
    ],
)
@pytest.mark.parametrize("gate_every", [2, 5])
def test_cycles_that_are_reported_together_and_late_did_not_end_in_a_break(wall, began, reported, painted, gate_every):
    wall.now = began
    first = door("a", order="A", due_at=int(painted.timestamp()))
    desk = line([first, *doors("b", 4, order="B")], wall, gate_every=gate_every, buffer=5)
    desk.gate()
    wall.now = reported
    desk.advance(5)
    found = orders(desk)
    assert (found["A"].dry_at, found["A"].verdict, found["B"].dry_at) == (painted, "on time", reported)


def test_a_late_report_of_cycles_on_both_sides_of_a_break_is_not_called_early(wall):
    desk = line(doors("a", 30), wall)
    desk.gate()
    wall.now = at(11, 40)
    assert desk.advance(28).text == "Work is reported up to Mon 01 Mar 11:40."
    assert desk.plan().finish == at(12)


@pytest.mark.parametrize(("minutes", "finish"), [(14, at(6, 30)), (15, at(6, 35)), (5, at(6, 25)), (6, at(6, 30))])
def test_a_drift_of_half_a_cycle_moves_the_forecast(wall, minutes, finish):
    desk = line(doors("a", 3), wall)
    desk.gate()
    wall.wait(minutes)
    desk.advance(1)
    assert desk.plan().finish == finish


def test_a_gate_that_opens_late_begins_the_cycle_late(wall):
    desk = line(doors("a", 3), wall)
    wall.wait(8)
    desk.gate()
    assert desk.plan().finish == at(6, 38)


def test_the_night_is_no_overrun(wall):
    wall.now = at(13, 50)
    desk = line(doors("a", 3), wall)
    desk.gate()
    wall.now = at(22)
    assert desk.plan().finish == at(6, 20) + DAY


def test_undoing_a_late_report_takes_back_its_drift(wall):
    desk = line(doors("a", 6, order="K", **due(7)), wall)
    desk.gate()
    before = desk.plan(settled=True).orders
    wall.wait(1)
    desk.advance(3)
    desk.record(Undo())
    assert desk.plan(settled=True).orders == before


def test_an_everyday_event_on_a_line_that_has_drifted_is_still_negotiated(wall):
    desk = line(doors("a", 12, order="K", **due(12)), wall, "A B")
    desk.gate()
    wall.wait(30)
    desk.advance(1)
    assert effect(desk, StationDown("A", 1, begins=5)).decided_by == "negotiation"


@pytest.mark.parametrize(("painted", "verdict", "slack"), [(at(6, 10), "on time", 5), (at(7, 20), "late", -2)])
def test_a_painted_order_keeps_its_verdict_and_its_times(wall, painted, verdict, slack):
    def said(plan):
        return [(order.verdict, order.slack_cycles, order.finish, order.dry_at) for order in plan.orders]

    desk, expected = line([door("k", order="K", **due(7))], wall), [(verdict, slack, painted, painted)]
    desk.gate()
    wall.now = painted
    desk.advance(1)
    assert said(desk.plan()) == expected
    wall.now = at(6) + DAY
    assert said(desk.plan()) == expected
    desk.gate()
    assert said(desk.plan()) == expected and desk.plan().orders[0].out_at == at(6) + DAY
    desk.record(Init(shop_of("A", **TIMED | {"cycle_seconds": 60})))
    kept = []
    desk.archive((), kept.append)
    assert said(kept[0]) == expected and kept[0].lateness == max(0, -slack)


def test_an_order_that_dried_in_time_stays_on_time_though_nobody_looked(wall):
    desk = line([door("k", "", "white", order="K", **due(8))], wall, drying={"white": 60})
    desk.gate()
    wall.wait(10)
    desk.advance(1)
    assert (orders(desk)["K"].dry, orders(desk)["K"].slack_cycles) == (0, 5)
    wall.now = at(9) + DAY
    for _ in range(2):
        order = orders(desk)["K"]
        assert (order.verdict, order.slack_cycles, order.dry, order.dry_at) == ("on time", 5, 1, at(7, 10))
        desk.gate()


def test_an_order_that_dries_after_its_due_time_in_the_evening_is_late(wall):
    wall.now = at(13, 50)
    order = orders(line([door("k", "", "white", order="K", **due(15))], wall, drying={"white": 120}))["K"]
    assert (order.dry_cycle, order.dry_at, order.verdict, order.slack_seconds) == (1, at(16), "late", -3600)


def test_an_order_that_is_cut_short_is_judged_by_the_doors_that_it_got(wall):
    desk = line(doors("k", 9, order="K", **due(8)), wall)
    wall.wait(60)
    desk.advance(6)
    desk.gate()
    wall.now = at(9) + DAY
    [change] = effect(desk, OrderCancel("K")).orders
    assert (change.before, change.after, change.cancelled) == (9, 6, False)
    order = orders(desk)["K"]
    assert (order.parts, order.cancelled, order.verdict, order.finish) == (6, 3, "on time", at(7))
    assert orders_text([order]).endswith("painted and out, 3 doors cancelled")


@pytest.mark.parametrize(("given", "due_cycle"), [({}, None), ({"due_cycle": 30}, 30)])
def test_the_name_of_a_cancelled_order_starts_afresh(wall, given, due_cycle):
    desk = line(doors("k", 2, order="K", due_cycle=5), wall)
    [change] = effect(desk, OrderCancel("K")).orders
    assert (change.before, change.after, change.cancelled) == (2, None, True)
    desk.record(Inject(doors("n", 2, order="K", **given)))
    assert orders(desk)["K"].due_cycle == due_cycle
    desk.record(Undo())
    desk.record(Undo())
    assert orders(desk)["K"].due_cycle == 5


@pytest.mark.parametrize("minutes", [0, 30, 80], ids=["ahead", "punctual", "behind"])
def test_a_stop_by_the_clock_stays_put(wall, minutes):
    desk = line(doors("p", 30), wall)
    desk.record(StationDown("A", begins="2027-03-01T08:00", until="2027-03-01T09:00"))
    desk.gate()
    wall.wait(minutes)
    desk.advance(3)
    plan = desk.plan(settled=True)
    assert [(stop.begins, stop.ends) for stop in plan.stops] == [(at(8), at(9))]
    ends = [row.ends_at for row in plan.assignments if row.ends_at]
    assert at(8) in ends and at(9, 10) in ends and not [end for end in ends if at(8) < end <= at(9)]


def test_a_stop_by_the_clock_outlasts_cycles_that_are_ended_early_and_ends_with_no_cycle(wall):
    desk = line(doors("p", 30), wall, "A B")
    desk.record(StationDown("A", until="2027-03-01T06:30"))
    desk.advance(6)
    assert desk.plan().workstations["A"] == "down" and "A" not in {
        name for name, at, _ in rows(desk).values() if at < 7
    }
    wall.wait(60)
    assert "A" in {row.workstation for row in desk.gate().openings[0].load}


class TestDrying:
    """A door gets primer in cycle 1, which needs an hour, and the gate may open after each cycle."""

    @pytest.fixture(params=["calendar", "none"])
    def desk(self, request, wall):
        settings = {"finishes": {"matt": ("primer", "top")}, "drying": {"primer": 60}, "gate_every": 1}
        calendar = {} if request.param == "calendar" else {"calendar": None}
        desk = line([door("k", "", "matt")], wall, **settings, **calendar)
        desk.gate()
        return desk

    def loads(self, desk):
        return [(row.part, row.operation) for row in desk.gate().openings[0].load]

    def test_cycles_count_for_whoever_tries_it_by_hand(self, desk):
        desk.advance(6)
        assert self.loads(desk) == []
        desk.advance(1)
        assert self.loads(desk) == [("k", "top")]

    @pytest.mark.parametrize(("minutes", "loaded"), [(59, []), (60, [("k", "top")])])
    def test_real_time_counts_on_a_line_that_stands_still(self, desk, wall, minutes, loaded):
        wall.wait(10)
        desk.advance(1)
        wall.wait(minutes)
        assert self.loads(desk) == loaded


@pytest.mark.parametrize(("opens", "loaded"), [(at(14), 0), (at(15), 1), (at(6) + DAY, 1)])
def test_the_night_dries_a_door_only_once_it_has_passed(wall, opens, loaded):
    wall.now = at(13, 50)
    desk = line(
        [door("k", "", "matt")], wall, finishes={"matt": ("primer", "top")}, drying={"primer": 60}, gate_every=1
    )
    assert desk.plan().makespan == 2
    desk.gate()
    wall.wait(10)
    desk.advance(1)
    wall.now = opens
    assert len(desk.gate().openings[0].load) == loaded


def test_a_line_that_gets_ahead_of_the_night_plans_its_drying_again(wall):
    wall.now = at(13, 30)
    parts = [*doors("p", 2, "", "plain", urgent=True), door("k", "", "matt")]
    desk = line(parts, wall, finishes={"matt": ("primer", "top")}, drying={"primer": 600}, gate_every=1)
    assert desk.plan().makespan == 4
    desk.advance(1)  # ten minutes early, so one more cycle fits in before the night
    assert desk.plan(settled=True).assignments[-1].cycle == 5


def test_a_door_that_dries_later_than_planned_keeps_its_place_on_the_rack(wall):
    wall.now = at(13, 30)
    desk = line(doors("k", 2, "", "white"), wall, drying={"white": 600}, rack=1, gate_every=1)
    assert desk.plan().makespan == 4
    desk.advance(1)
    assert desk.plan(settled=True).makespan == 5


def test_an_order_keeps_its_slack_while_its_doors_leave_the_rack_one_by_one(wall):
    desk = line(doors("k", 3, "", "white", order="K", **due(12)), wall, drying={"white": 50})
    wall.wait(30)
    desk.advance(3)
    desk.gate()
    slack = orders(desk)["K"].slack_cycles
    wall.wait(600)
    for cycles in (3, 1, 5):
        desk.advance(cycles)
        assert orders(desk)["K"].slack_cycles == slack == 25


def test_a_hold_by_the_clock_stays_put_and_an_open_one_leaves_its_order_with_no_date(wall):
    desk = line([door("k", order="K", **due(9)), *doors("p", 9)], wall, gate_every=1)
    desk.record(PartHold("k", "2027-03-01T07:00"))
    desk.advance(3)  # half an hour early
    order = orders(desk)["K"]
    assert (order.held, order.verdict) == (1, "on time") and order.finish >= at(7, 10)
    desk.record(PartHold("k"))
    order = orders(desk)["K"]
    assert (order.held, order.verdict, order.dry_at, order.slack_cycles) == (1, "at risk", None, None)
    wall.now = at(9, 30)
    assert orders(desk)["K"].verdict == "late"


def test_an_effect_lists_every_order_that_moves_though_none_is_late(wall):
    desk = line([*doors("a", 2, order="K1", **due(6, 40)), *doors("b", 2, order="K2", **due(9))], wall)
    made = effect(desk, StationDown("A", 2))
    assert [(change.order, change.before, change.after) for change in made.orders] == [("K1", 2, 4), ("K2", 4, 6)]
    assert (made.late, made.orders[1].after_at) == ([], at(7))
    assert "Ready sooner: K2 by 10 min and K1 by 10 min." in told(desk, StationDown("A", 1))
    assert effect(desk, Gate()).orders == []


def test_a_repaint_is_compared_with_when_its_order_was_ready(wall):
    desk = line(doors("a", 3, order="K", due_cycle=3), wall)
    desk.advance(3)
    desk.gate()
    [change] = effect(desk, PartRepaint("a1")).orders
    assert (change.before, change.after, change.verdict_before, change.verdict) == (3, 7, "on time", "late")


def test_an_order_whose_margin_is_mostly_spent_is_flagged(wall):
    desk = line(doors("a", 4, order="K", due_cycle=8), wall, margin=4)
    assert "margin" not in told(desk, StationDown("A", 2))
    assert "Little margin left: K." in told(desk, StationDown("A", 3))
    assert orders_text(desk.plan().orders).endswith(
        "10 min  little margin left, open the gate early, at Mon 01 Mar 07:10"
    )
    assert told(desk, OrderDue("K", 6)).endswith("Now late: K by 10 min.")
    assert "On time again: K." in told(desk, PartCancel("a4"))


def test_the_gate_is_told_to_open_early_for_an_order_that_would_be_inside(wall):
    desk = line([door("k", order="K", **due(6, 20)), *doors("p", 5)], wall)
    order = orders(desk)["K"]
    assert (order.finish, order.out_at, order.late_cycles, order.open_gate_early) == (at(6, 10), at(6, 30), 0, True)
    assert told(desk, Gate()).endswith("Open the gate early: at Mon 01 Mar 06:10 for K.")
    wall.wait(10)
    assert told(desk, Advance(1)).endswith("Open the gate early: now for K.")
    assert (orders(desk)["K"].painted, orders(desk)["K"].out) == (1, 0)
    assert "early" not in told(desk, Gate())
    assert (orders(desk)["K"].out, orders(desk)["K"].out_at) == (1, at(6, 10))


def test_an_order_counts_its_coats_and_is_late_by_when_it_is_dry(wall):
    coats = {"finishes": {"matt": ("primer", "top")}, "drying": {"top": 30}}
    desk = line(doors("k", 2, "", "matt", order="K", due_cycle=6), wall, **coats)
    desk.advance(2)
    order = orders(desk)["K"]
    assert (order.painted, order.coats_painted, order.coats) == (0, 2, 4)
    assert (order.finish_cycle, order.dry_cycle, order.slack_cycles, order.late_cycles) == (5, 8, -2, 2)


def test_with_a_calendar_an_effect_speaks_of_no_cycle(wall):
    desk = line([*doors("a", 4, order="K1", **due(6, 40)), *doors("b", 4, order="K2", **due(7, 20))], wall)
    for event in (StationDown("A", 30), PartUrgent("b1"), OrderDue("K1", "2027-03-02T06:00"), Undo(), Advance(2)):
        assert "cycle" not in told(desk, event) + orders_text(desk.plan().orders)


def test_with_a_calendar_a_loading_list_gives_times(wall):
    desk = line([door("w", "", "white", urgent=True), door("g", "", "grey")], wall, changeover=1)
    assert [row.split()[:4] for row in opening_text(desk.gate().openings[0]).splitlines()[:5]] == [
        ["Gate", "at", "Mon", "01"],
        ["A"],
        ["until", "06:10", "w", "596"],
        ["until", "06:20", "change", "from"],
        ["until", "06:30", "g", "596"],
    ]


def test_durations():
    seconds = (0, 1, 3600, 58_320, 200_000)
    assert [*map(duration_text, seconds)] == ["0 min", "1 min", "1 h", "16 h 12 min", "2 d 7 h"]
