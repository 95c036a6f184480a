"""The protocol against the paper, section by section."""

import pytest

from coordinator.running.embedded import plan_parts
from tests.support.cases import door, doors, figure_2, shop_of
from workstation_agent.protocol.messages import TYPES

SEEDS = range(25)


def traced(shop, parts, policy="paper", start="claims", seed=0):
    trace = []
    return plan_parts(shop, parts, policy, start, seed, trace.append), trace


def said(trace):
    return [f"{it['type']} {it['from']}>{it['to']}" for it in trace if it["type"] in TYPES]


def places(plan):
    return {row.part: (row.workstation, row.cycle) for row in plan.assignments}


@pytest.mark.parametrize("seed", SEEDS)
def test_figures_2_and_3_in_any_order_of_delivery(seed):
    plan, trace = traced(*figure_2(), seed=seed)
    assert sorted(said(trace)) == [
        "acknowledgement W3>W4",
        "failure W1>W2",
        "failure W2>W3",
        "release W4>W3",
        "request W2>W1",
        "request W3>W2",
        "request W3>W4",
    ]
    assert places(plan) == {"a": ("W1", 1), "b": ("W2", 1), "c": ("W3", 1), "d": ("W4", 1)}
    assert plan.messages == {"request": 3, "release": 1, "failure": 2, "acknowledgement": 1}


def test_figure_4_the_first_release_wins_and_failures_run_back_along_the_other():
    parts = [door("a", "R A", start="A"), door("b", "R B", start="B"), door("c", "B C", start="C")]
    plan, trace = traced(shop_of("R A B C"), [*parts, door("x", "A"), door("y", "C")])
    assert said(trace)[-3:] == ["acknowledgement R>A", "failure R>B", "failure B>C"]
    assert places(plan) == {"a": ("R", 1), "x": ("A", 1), "b": ("B", 1), "c": ("C", 1), "y": ("C", 2)}


def test_section_3_1_1_an_inactive_workstation_refuses_the_second_request():
    plan, trace = traced(shop_of("U V A"), [door("a", "U V A", start="A"), door("x", "A")])
    requests = [line for line in said(trace) if line.startswith("request")]
    first, second = (line.split()[1][0] for line in requests)
    assert said(trace)[2:] == [f"release A>{first}", f"failure A>{second}", f"acknowledgement {first}>A"]
    assert places(plan) == {"a": (first, 1), "x": ("A", 1)}


@pytest.mark.parametrize("policy", ["paper", "lookahead"])
@pytest.mark.parametrize("seed", SEEDS)
def test_a_starved_root_gets_its_part_in_a_later_pass(policy, seed):
    parts = [door("a", "A U", start="A"), door("b", "B U V", start="B"), door("x", "A"), door("y", "B")]
    assert traced(shop_of("U V A B"), parts, policy, seed=seed)[0].makespan == 1


@pytest.mark.parametrize(("policy", "cycles"), [("paper", 3), ("lookahead", 2)])
def test_a_maximum_matching_in_every_cycle_is_not_the_shortest_batch(policy, cycles):
    parts = [door("easy1", start="W1"), door("easy2", start="W2"), *doors("hard", 2, "W1")]
    plan, _ = traced(shop_of("W1 W2"), parts, policy)
    assert (plan.makespan, plan.lower_bound, plan.optimal) == (cycles, 2, cycles == 2)


def test_section_3_2_a_request_is_not_sent_when_its_tool_is_busy():
    shop = shop_of("A B R", tools={"S": 1}, operations={"plain": (), "fine": ("S",)})
    shop.workstations["R"].tools["plain"] = ("S",)
    parts = [door("a", "A R", "plain", start="A"), door("b", "B", "fine", start="B"), door("x", "A", "plain")]
    plan, trace = traced(shop, parts)
    assert said(trace) == []
    assert places(plan) == {"a": ("A", 1), "b": ("B", 1), "x": ("A", 2)}


def test_section_3_2_a_tool_travels_with_its_part():
    shop = shop_of("A R", tools={"S": 1}, operations={"plain": (), "fine": ("S",)})
    plan, _ = traced(shop, [door("a", "A R", "fine", start="A"), door("x", "A", "plain")])
    assert places(plan) == {"a": ("R", 1), "x": ("A", 1)}


@pytest.mark.parametrize("policy", ["paper", "lookahead"])
@pytest.mark.parametrize("seed", range(5))
def test_section_3_2_the_ranking_start_serves_workstations_in_the_shops_order(policy, seed):
    plan, trace = traced(shop_of("C A B"), doors("p", 2), policy, "ranking", seed)
    assert [entry["from"] for entry in trace if entry["type"] == "claim"] == ["C", "A"]
    assert places(plan) == {"p1": ("C", 1), "p2": ("A", 1)}


@pytest.mark.parametrize("policy", ["paper", "lookahead"])
def test_section_3_2_a_start_that_cannot_be_improved_is_kept(policy):
    plan, trace = traced(shop_of("A B"), [door("p", start="B"), door("q", start="A")], policy)
    assert (places(plan), said(trace)) == ({"p": ("B", 1), "q": ("A", 1)}, [])


@pytest.mark.parametrize("policy", ["paper", "lookahead"])
def test_section_2_urgent_parts_go_first(policy):
    plan, _ = traced(shop_of("A B"), [*doors("p", 6, start="A"), *doors("rush", 3, urgent=True)], policy)
    assert sorted(row.cycle for row in plan.assignments if row.urgent) == [1, 1, 2]
