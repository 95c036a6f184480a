"""Urgent parts and scarce tools under `lookahead`, on cases small enough to work out by hand."""

from itertools import count
from random import Random

import pytest
from msgspec.structs import replace

from blackboard.invariants import violations
from blackboard.stored.shop import Shop, Workstation
from coordinator.reports.summary import changeovers, queues_of
from coordinator.running.embedded import embedded_desk, plan_parts
from tests.simulator.foresight import foresight
from tests.support.cases import door, doors, random_case, shop_of
from tests.support.oracles import assert_valid
from workstation_agent.protocol.goals.advice import Think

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
    many = 300
    plan = plan_parts(
        shop_of("A B C", **SPRINKLERS), doors("s", 100, "", "s", urgent=True) + doors("p", many - 100, urgent=True)
    )
    assert (plan.makespan, plan.urgent_wait) == (100, 3 * sum(range(101)))


def test_in_a_large_rush_the_tool_goes_to_the_workstation_that_has_nothing_else():
    each = 101
    parts = doors("s", each, "B C", "s", urgent=True) + doors("p", each, "A C", "plain", urgent=True)
    plan = plan_parts(shop_of("A B C", **SPRINKLERS), parts)
    assert plan.urgent_wait == plan.urgent_wait_bound


def test_the_plan_is_valid_whatever_the_advice(monkeypatch):
    calls = count()

    def nonsense(goal):
        random, line = Random(next(calls)), goal.line
        ids = [*line.parts, "no such part"]
        names = random.sample([*line.working, "nobody"], len(line.working))
        return {name: {random.choice(ids): random.randint(-1, 9) for _ in ids[::2]} for name in names}

    monkeypatch.setattr(Think, "advice", nonsense)
    for seed in range(60):
        shop, parts = random_case(seed, tools=True, urgent=0.4)
        desk = embedded_desk(replace(shop, changeover=seed % 3), seed=seed)
        for batch in (parts[::2], parts[1::2]):
            if batch:
                desk.inject(batch)
                assert_valid(shop, [*desk.board.line.parts.values()], desk.plan(settled=True))
                assert violations(desk.board.line) == []
    assert next(calls) > 100


def test_the_operators_solution_stands_where_foresight_finds_nothing():
    shop = Shop(
        workstations={"A": Workstation(), "B": Workstation(tools={"s": ("T",)}), "C": Workstation()}, **SPRINKLERS
    )
    parts = [door("a", "A B", "s", urgent=True, start="B"), door("b", "C", "s", urgent=True, start="C")]
    with foresight("none", Random(0)):
        assert figures(shop, parts + doors("x", 9, "B", "plain", start="B")) == (2, 10)


def test_parts_of_which_any_two_share_a_tool_are_the_proven_bottleneck():
    shop = shop_of("A B C", tools=dict.fromkeys("XYZ", 1), operations={it: tuple(it) for it in ("XY", "YZ", "XZ")})
    plan = plan_parts(shop, [it for operation in shop.operations for it in doors(operation, 5, "", operation)])
    assert (plan.makespan, plan.optimal, plan.bottleneck.cause) == (15, True, "rival tools")


def test_a_workstation_helps_out_where_a_tool_would_otherwise_stand_idle():
    operations = {"X": ("X",), "XY": ("X", "Y"), "YZ": ("Y", "Z"), "plain": ()}
    parts = (
        doors("a", 2, "B C", "YZ") + doors("b", 3, "C", "plain") + doors("c", 6, "", "XY") + doors("d", 2, "B C", "X")
    )
    plan = plan_parts(shop_of("A B C", tools=dict.fromkeys("XYZ", 1), operations=operations), parts)
    assert (plan.makespan, plan.optimal) == (8, True)


def test_among_equal_waits_urgent_parts_leave_the_others_their_slots():
    parts = [door("any", "", "s", urgent=True), door("own", "C", "s", urgent=True), *doors("p", 3, "A C", "plain")]
    assert figures(shop_of("A B C", **SPRINKLERS), parts) == (3, 2)


def test_tools_that_differ_by_workstation_are_shared_out_as_a_whole():
    met = 0
    for seed in range(25):
        shop, parts = random_case(seed, most_workstations=6, most_parts=150, tools=True)
        plan = plan_parts(shop, parts, seed=seed)
        assert_valid(shop, parts, plan)
        met += plan.optimal
    assert met >= 24
