"""Urgent parts and scarce tools under `lookahead`, on cases small enough to work out by hand."""

from itertools import count
from random import Random

import pytest

from blackboard.shop import Shop, Workstation
from coordinator.embedded import plan_parts
from coordinator.reports.summary import changeovers, queues_of
from tests.support.cases import door, doors, random_case, shop_of
from tests.support.oracles import assert_valid
from workstation_agent.foresight import urgent
from workstation_agent.protocol.goals import booking, wishes

SPRINKLERS = {"tools": {"S": 1, "T": 1}, "operations": {"s": ("S",), "t": ("T",), "both": ("S", "T"), "plain": ()}}


def figures(shop, parts, **settings):
    plan = plan_parts(shop, parts, **settings)
    assert_valid(shop, parts, plan)
    return plan.urgent_wait, plan.makespan


@pytest.mark.parametrize("confined", ["A", "B"])
def test_a_flexible_rush_part_leaves_a_confined_part_its_workstation(confined):
    assert figures(shop_of("A B"), [door("rush", urgent=True), door("x", confined)]) == (1, 1)


def test_the_urgent_wait_comes_before_the_makespan():
    assert figures(shop_of("A B"), [*doors("rush", 2, urgent=True), *doors("x", 4, "A")]) == (2, 5)


def test_the_unique_sprinkler_goes_to_the_workstation_that_has_nothing_else_to_do():
    parts = [door("a", "A B", "s", urgent=True), door("b", "A", "t", urgent=True)]
    shop = shop_of("A B", **SPRINKLERS)
    assert figures(shop, parts) == (2, 1)


def test_a_part_that_needs_two_tools_waits_for_two_that_need_one():
    parts = [door(operation, "", operation, urgent=True) for operation in ("both", "s", "t")]
    assert figures(shop_of("A B C", **SPRINKLERS), parts) == (4, 2)
    assert figures(shop_of("A B C", **SPRINKLERS), parts, policy="paper") == (5, 2)


def test_a_tool_with_two_copies_is_the_proven_bottleneck():
    shop = shop_of("A B C D", tools={"gun": 2}, operations={"gloss": ("gun",), "plain": ()})
    plan = plan_parts(shop, [*doors("g", 21, "", "gloss"), *doors("p", 10, "", "plain")])
    assert (plan.makespan, plan.optimal, plan.bottleneck.tools, plan.bottleneck.parts) == (11, True, ["gun"], 21)


def test_workstations_take_turns_with_a_tool_in_long_runs():
    parts = [*doors("s", 40, "A", "s"), *doors("t", 40, "B", "s"), *doors("p", 40, "A", "plain")]
    parts += doors("q", 40, "B", "plain")
    plan = plan_parts(shop_of("A B", **SPRINKLERS), parts)
    assert plan.makespan == 80
    assert [changeovers(queue) for queue in queues_of(plan).values()] == [1, 1]


def test_parts_move_to_the_workstation_that_needs_no_scarce_tool_for_them():
    shop = Shop(workstations={"A": Workstation(), "B": Workstation(), "C": Workstation(tools={"s": ()})}, **SPRINKLERS)
    # Even loads would leave A and B with 40 parts for one sprinkler.
    assert figures(shop, doors("p", 60, "", "s")) == (0, 30)


def test_a_tool_with_a_copy_for_everyone_breaks_no_run():
    shop = shop_of("A B", tools={"gun": 2}, operations={"gloss": ("gun",), "plain": ()})
    plan = plan_parts(shop, [door(f"p{n}", "AB"[n % 2], ("gloss", "plain")[n % 3 % 2]) for n in range(30)])
    assert [changeovers(queue) for queue in queues_of(plan).values()] == [1, 1]
    assert {row.tools for row in plan.assignments if row.operation == "gloss"} == {("gun",)}


def test_ordinary_parts_with_one_tool_each_always_meet_the_bound():
    for seed in range(60):
        shop, parts = random_case(seed, most_parts=120)
        shop = shop_of(" ".join(shop.workstations), tools={"S": 1, "T": 2}, operations={"white": (), "grey": ("S",)})
        shop.operations["gloss"] = ("T",)
        plan = plan_parts(shop, parts, seed=seed)
        assert_valid(shop, parts, plan)
        assert plan.optimal, seed


def test_a_whole_batch_of_urgent_parts_is_balanced_like_any_other():
    many = urgent.MOST_PARTS + 100
    plan = plan_parts(
        shop_of("A B C", **SPRINKLERS), doors("s", 100, "", "s", urgent=True) + doors("p", many - 100, urgent=True)
    )
    assert (plan.makespan, plan.urgent_wait) == (100, 3 * sum(range(101)))


def test_in_a_large_rush_the_tool_goes_to_the_workstation_that_has_nothing_else():
    each = urgent.MOST_PARTS // 2 + 1
    parts = doors("s", each, "B C", "s", urgent=True) + doors("p", each, "A C", "plain", urgent=True)
    plan = plan_parts(shop_of("A B C", **SPRINKLERS), parts)
    assert plan.urgent_wait == plan.urgent_wait_bound


def test_the_plan_is_valid_whatever_each_agent_wishes(monkeypatch):
    calls = count()

    def nonsense(line, trial, priority):
        random = Random(next(calls))
        return {part: (random.choice(line.working), random.randint(0, 6)) for part in line.parts}

    monkeypatch.setattr(booking, "trial_run", nonsense)
    # Wishes that never change can be met or refused; ones that change at every look could be chased for ever.
    monkeypatch.setattr(
        wishes, "trial_run", lambda line, *why: line.until_reopened("own", lambda: nonsense(line, *why))
    )
    for seed in range(40):
        figures(*random_case(seed, tools=True, urgent=0.4), seed=seed)
    assert next(calls) > 100


def test_the_operators_solution_stands_where_the_trial_run_finds_nothing_as_good(monkeypatch):
    monkeypatch.setattr(urgent, "MOST_EXCHANGES", 0)
    shop = Shop(
        workstations={"A": Workstation(), "B": Workstation(tools={"s": ("T",)}), "C": Workstation()}, **SPRINKLERS
    )
    parts = [door("a", "A B", "s", urgent=True, start="B"), door("b", "C", "s", urgent=True, start="C")]
    parts += doors("x", 9, "B", "plain", start="B")
    trace = []
    assert figures(shop, parts, trace=trace.append) == (2, 10)
    assert "unbook" in {entry.get("task") for entry in trace}
