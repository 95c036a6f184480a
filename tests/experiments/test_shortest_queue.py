from coordinator.experiments.shortest_queue import operators_desk
from tests.experiments.helpers import part, places, shop_of


def planned(*batches):
    desk = operators_desk(shop_of())
    for batch in batches:
        desk.inject(batch)
    return places(desk)


def test_the_earliest_due_order_goes_first_even_from_a_later_batch():
    plan = planned([part("free", "A"), part("late", "A", order="K1", due_cycle=9)], [part("soon", "A", due_cycle=5)])
    assert plan == {"soon": ("A", 1), "late": ("A", 2), "free": ("A", 3)}


def test_operators_keep_to_a_colour():
    plan = planned([part(f"{colour}{n}", "A", colour) for n in (1, 2) for colour in ("white", "grey")])
    assert sorted(plan, key=plan.get) == ["white1", "white2", "grey1", "grey2"]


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
