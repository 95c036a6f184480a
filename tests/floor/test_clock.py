"""Due times and stops against a clock that the test moves. A cycle takes ten minutes, from 06:00."""

import pytest

from blackboard.errors import BadInput
from coordinator.floor.events.gate import Advance
from coordinator.floor.events.orders import OrderDue
from coordinator.floor.events.stops import StationDown, StationUp
from tests.floor.lines import TIMED, Wall, at, orders, rows, running, told
from tests.support.cases import doors


@pytest.fixture
def wall():
    return Wall()


@pytest.fixture
def desk(wall):
    """An early batch with no promise takes cycles 1 to 6, and K, due at 08:00 or in cycle 12, takes 7 to 9."""
    desk = running(doors("p", 6), names="A", clock=wall, **TIMED)
    desk.inject(doors("k", 3, order="K", due_at=int(at(8).timestamp())))
    desk.gate()
    assert (orders(desk)["K"].due_cycle, orders(desk)["K"].finish_cycle) == (12, 9)
    return desk


def test_a_stalled_lines_forecast_slips_with_no_event(desk, wall):
    version = desk.board.read().version
    wall.wait(60)  # cycle 1 can end no sooner than now
    order = orders(desk)["K"]
    assert (order.due, order.due_cycle, order.finish, order.late_cycles) == (at(8), 7, at(8, 20), 2)
    assert desk.board.read().version == version


def test_drift_that_makes_no_order_late_leaves_the_plan_alone(desk, wall):
    wall.wait(40)  # K is now just in time
    desk.advance(1)
    line = desk.board.line
    assert (line.dues["K"].cycle, line.negotiation.has_plan, orders(desk)["K"].due_cycle) == (12, True, 9)


def test_drift_that_would_make_an_order_late_is_planned_for_at_the_next_event(desk, wall):
    wall.wait(60)
    assert "late" not in told(desk, Advance(1))
    order = orders(desk)["K"]
    assert (desk.board.line.dues["K"].cycle, order.late_cycles) == (7, 0) and order.finish <= at(8)


def test_drift_that_no_plan_can_make_up_is_told_once(desk, wall):
    wall.wait(90)
    assert told(desk, Advance(1)).endswith("Now late: K by 20 min (the line is behind the clock).")
    wall.wait(10)
    assert "late" not in told(desk, Advance(1))


def test_a_late_order_that_the_line_has_caught_up_with_is_on_time_again(desk, wall):
    wall.wait(80)
    desk.advance(1)
    assert orders(desk)["K"].late_cycles == 1
    desk.advance(1)
    assert (desk.board.line.dues["K"].cycle, orders(desk)["K"].late_cycles) == (6, 0)


def test_an_events_lateness_is_the_one_that_the_orders_show(desk, wall):
    wall.wait(90)
    desk.advance(1)
    desk.settle()
    wall.wait(20)  # later still, which is no reason to plan again
    assert told(desk, StationDown("A", 1, begins=6)).endswith("Now late: K by 40 min (was 30 min).")
    assert orders(desk)["K"].late_cycles == 4


def test_a_new_promise_is_weighed_against_the_others_by_one_clock(desk, wall):
    wall.wait(20)
    assert desk.record(OrderDue("first", "2027-03-01T11:00")).text == "first is now due by Mon 01 Mar 11:00."
    assert {order: due.cycle for order, due in desk.board.line.dues.items()} == {"K": 11, "first": 26}


def test_a_stop_by_the_clock_covers_every_cycle_that_it_touches(desk):
    outcome = desk.record(StationDown("A", begins="2027-03-01T06:35", until="2027-03-01T06:55"))
    assert outcome.text == "A will be down from Mon 01 Mar 06:35 until Mon 01 Mar 06:55."
    assert sorted(cycle for _, cycle, _ in rows(desk).values())[:4] == [1, 2, 3, 7]
    assert desk.record(StationUp("A", "2027-03-01T06:45")).text == "The stop of A from Mon 01 Mar 06:35 is withdrawn."
    with pytest.raises(BadInput, match="already over"):
        desk.record(StationDown("A", begins="2027-02-27", until="2027-02-28"))


def test_drift_is_no_reason_to_plan_again_for_an_order_whose_last_door_is_being_painted(wall):
    parts = [*doors("k", 1, order="K", due_at=int(at(6, 10).timestamp())), *doors("p", 6)]
    desk = running(parts, names="A", clock=wall, **TIMED)
    desk.gate()
    wall.wait(60)
    desk.advance(1)
    assert desk.board.line.negotiation.has_plan
