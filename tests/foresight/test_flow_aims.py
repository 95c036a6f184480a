"""The flow planner keeps to the order of aims: the margin, and rush doors that make way."""

from random import Random

import pytest
from msgspec.structs import replace

from blackboard.stored.shop import Shop, Workstation
from coordinator.running.embedded import plan_parts
from tests.protocol.test_deadlines import can_end_by, finishes, promised
from tests.support.cases import door, doors, shop_of
from tests.support.oracles import assert_valid


def order(name, count, due, on="", operation=""):
    return doors(name, count, on, operation, order=name, due_cycle=due)


def cycles_of_rush(plan):
    return sorted(row.cycle for row in plan.assignments if row.urgent)


def test_an_order_gets_its_margin_at_the_cost_of_a_changeover():
    parts = order("K", 2, 6, "", "white") + order("L", 2, 8, "", "grey") + doors("stock", 2, "", "white")
    tight, roomy = (plan_parts(shop_of("A", changeover=1, margin=margin), parts) for margin in (0, 3))
    assert (tight.makespan, tight.changeovers) == (7, 1)
    assert (finishes(roomy)["K"], finishes(roomy)["L"], roomy.makespan) == (2, 5, 8)


@pytest.mark.parametrize("changeover", [0, 1])
def test_an_order_that_cannot_have_its_margin_does_not_cost_another_its_own(changeover):
    parts = order("K", 4, 5, "A", "white") + order("L", 2, 7, "B", "grey") + order("M", 2, 20, "B", "white")
    parts += doors("stock", 4, "B", "grey") + order("N", 2, 9, "B", "white")
    ends = finishes(plan_parts(shop_of("A B", changeover=changeover, margin=4), parts))
    assert ends["K"] == 4 and ends["L"] <= 3 and ends["N"] <= 5


def test_the_least_slack_is_greatest_and_no_order_lacks_a_margin_that_it_could_have():
    lacking = 0
    for seed in range(1, 61):
        shop, parts, dues, stops = promised(seed)
        margin = Random(seed).randint(1, 4)
        plan = plan_parts(replace(shop, margin=margin), parts, seed=seed, stops=stops)
        ends = finishes(plan)
        assert plan.lateness == plan.lateness_bound, seed
        slacks = {name: dues[name] - end for name, end in ends.items() if end <= dues[name]}
        if (least := min(slacks.values(), default=margin)) < margin:
            assert not can_end_by(parts, stops, ends | {name: dues[name] - least - 1 for name in slacks}), seed
        allowed = {name: max(end, dues[name] - margin) for name, end in ends.items()}
        for name in (name for name, slack in slacks.items() if slack < margin):
            assert not can_end_by(parts, stops, allowed | {name: dues[name] - margin}), (seed, name)
            lacking += 1
        assert not can_end_by(parts, stops, {name: min(end, plan.makespan - 1) for name, end in allowed.items()}), seed
    assert lacking > 30


@pytest.mark.parametrize(("changeover", "cycle"), [(0, 3), (1, 4)])
def test_a_rush_door_takes_the_soonest_cycle_that_keeps_an_order_on_time(changeover, cycle):
    parts = [door("rush", "", "red", urgent=True), *order("K", 2, 2, "", "white"), *doors("stock", 3, "", "white")]
    plan = plan_parts(shop_of("A", gate_every=10, changeover=changeover), parts)
    assert (cycles_of_rush(plan), plan.lateness) == ([cycle], 0)
    # A shorter wait is possible, so the plan must not be called the best in every way.
    assert (plan.urgent_wait_bound, plan.optimal) == (1, False)


def test_a_rush_door_never_misses_its_opening_for_an_order():
    plan = plan_parts(shop_of("A", gate_every=5), [door("rush", urgent=True), *order("K", 5, 5)])
    assert (cycles_of_rush(plan), plan.lateness) == ([1], 1)


def test_a_rush_door_does_not_wait_for_a_margin():
    plan = plan_parts(shop_of("A", gate_every=5, margin=2), [door("rush", urgent=True), *order("K", 2, 4)])
    assert cycles_of_rush(plan) == [1]


def test_only_the_rush_door_that_is_in_the_way_waits():
    parts = [door("here", "A", urgent=True), *doors("there", 2, "B", urgent=True), *order("K", 2, 2, "A")]
    plan = plan_parts(shop_of("A B", gate_every=5), [*parts, *order("L", 2, 4, "B")])
    assert (cycles_of_rush(plan), plan.lateness) == ([1, 2, 3], 0)


def test_a_rush_door_takes_the_workstation_that_leaves_an_order_its_margin():
    parts = [door("rush", urgent=True), *order("K", 2, 4, "A"), *doors("stock", 3, "B"), *doors("more", 2, "A")]
    parts += doors("rest", 5, "B")
    assert finishes(plan_parts(shop_of("A B", margin=2), parts))["K"] == 2


def test_rush_doors_leave_free_the_workstations_on_which_others_need_no_tool():
    booths = {"A": Workstation(), "B": Workstation(tools={"oil": ()}), "C": Workstation(tools={"oil": ()})}
    shop = Shop(workstations=booths, tools={"S": 1}, operations={"oil": ("S",), "red": ("S",)})
    parts = doors("rush", 4, "", "red", urgent=True, start="B")  # where they would rather stay
    parts += doors("own", 2, "A", "red") + doors("oil", 12, "", "oil")
    plan = plan_parts(shop, parts)
    assert_valid(shop, parts, plan)
    assert (plan.urgent_wait, plan.makespan, plan.optimal) == (10, 6, True)
