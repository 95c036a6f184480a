import pytest
from blackboard.operators import operators_solution

from coordinator.experiments.shortest_queue import operators_desk
from coordinator.experiments.synthetic import SHAPES, Case, synthetic_parts, synthetic_shop
from tests.experiments.helpers import part, places, shop_of


def planned(*batches):
    desk = operators_desk(shop_of())
    for batch in batches:
        desk.inject(batch)
    return places(desk)


@pytest.mark.parametrize("shape", SHAPES)
def test_without_urgent_parts_or_tools_it_is_the_operators_solution(shape):
    case = Case(shape=shape, urgent=0, parts=120)
    desk = operators_desk(synthetic_shop(case))
    desk.inject(synthetic_parts(case))
    expected = operators_solution(desk.board.line)
    assert places(desk) == expected


def test_urgent_parts_go_first_and_then_earlier_batches():
    plan = planned([part("early", "A")], [part("late", "A"), part("rush", "A", urgent=True)])
    assert plan == {"rush": ("A", 1), "early": ("A", 2), "late": ("A", 3)}


def test_a_slot_that_waits_for_a_tool_is_given_to_a_later_part():
    plan = planned([part("R1", "A", "refinish"), part("R2", "B", "refinish"), part("plain", "B")])
    assert plan == {"R1": ("A", 1), "R2": ("B", 2), "plain": ("B", 1)}


def test_the_start_column_is_followed_while_its_workstation_runs():
    desk = operators_desk(shop_of())
    desk.inject([part("P1", start="B"), part("P2", start="B")])
    assert places(desk) == {"P1": ("B", 1), "P2": ("B", 2)}
    desk.station_down("B")
    assert places(desk) == {"P1": ("A", 1), "P2": ("A", 2)}
