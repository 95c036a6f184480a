"""Due cycles, batches and stops, where planning is a matching and the scan is exact."""

from random import Random

import networkx as nx
import pytest
from msgspec.structs import replace

from blackboard.stored.records import Stop
from coordinator.floor.events.stops import StationDown
from coordinator.running.embedded import embedded_desk, plan_parts
from tests.simulator.foresight import foresight
from tests.support.cases import door, doors, random_case, shop_of
from workstation_agent import embedded
from workstation_agent.transports.in_process import Post


def finishes(plan):
    return {order.order: order.finish_cycle for order in plan.orders}


def can_end_by(parts, stops, last):
    """`last` gives each order's last cycle."""
    graph = nx.Graph()
    for part in parts:
        graph.add_node(part.part_id)
        for name in part.workstations:
            stopped = {cycle for it, stop in stops if it == name for cycle in range(stop.first, stop.last + 1)}
            graph.add_edges_from((part.part_id, (name, it)) for it in set(range(1, last[part.order] + 1)) - stopped)
    return len(nx.bipartite.hopcroft_karp_matching(graph, [part.part_id for part in parts])) == 2 * len(parts)


def promised(seed):
    random, (shop, parts) = Random(seed), random_case(seed, most_workstations=5, most_parts=30)
    dues = {f"K{n}": random.randint(1, 3 + 2 * len(parts) // len(shop.workstations)) for n in range(5)}
    parts = [replace(part, order=(order := random.choice(list(dues))), due_cycle=dues[order]) for part in parts]
    firsts = {name: random.randint(1, 6) for name in random.sample(list(shop.workstations), 2)}
    return shop, parts, dues, [(name, Stop(first, first + random.randint(0, 4))) for name, first in firsts.items()]


@pytest.mark.parametrize("quality", ["sound", "none", "nonsense"])
def test_the_scan_alone_reaches_the_least_lateness_and_makespan(quality):
    late_cases = 0
    for seed in range(1, 61):
        shop, parts, dues, stops = promised(seed)
        with foresight(quality, Random(seed)):
            plan = plan_parts(shop, parts, seed=seed, stops=stops)
        ends, worst = finishes(plan), plan.lateness
        assert worst == plan.lateness_bound and can_end_by(parts, stops, ends), seed
        assert not worst or not can_end_by(parts, stops, {it: due + worst - 1 for it, due in dues.items()}), seed
        late_cases += worst > 0
        if worst and quality != "sound":
            continue  # which late order goes first is foresight's choice
        allowed = {order: max(end, dues[order]) for order, end in ends.items()}
        for order in (order for order in ends if ends[order] > dues[order]):
            assert not can_end_by(parts, stops, allowed | {order: ends[order] - 1}), (seed, order)
        assert not can_end_by(parts, stops, {it: min(end, plan.makespan - 1) for it, end in allowed.items()}), seed
        assert worst or plan.optimal, seed
    assert 15 < late_cases < 50


def test_serving_the_earliest_due_order_first_would_make_the_other_late():
    parts = doors("a", 10, "W1 W2", order="A", due_cycle=10) + doors("b", 11, "W1", order="B", due_cycle=11)
    plan = plan_parts(shop_of("W1 W2"), parts)
    assert (finishes(plan), plan.lateness, plan.optimal) == ({"A": 10, "B": 11}, 0, True)


def test_of_two_ways_to_be_as_late_the_one_with_fewer_late_orders_is_taken():
    small = [door for name in "XYZ" for door in doors(name, 1, order=name, due_cycle=4)]
    plan = plan_parts(shop_of("W1"), doors("big", 4, order="big", due_cycle=4) + small)
    assert {order.order: order.late_cycles for order in plan.orders} == {"big": 3, "X": 0, "Y": 0, "Z": 0}


def test_an_earlier_batch_makes_room_but_keeps_its_finish():
    desk = embedded_desk(shop_of("A B"))
    desk.inject(doors("tall", 6, "A") + doors("any", 2), "first")
    desk.settle()
    desk.inject(doors("low", 4, "B") + doors("more", 1, "A"), "second")
    assert finishes(desk.plan(settled=True)) == {"first": 6, "second": 7}


def test_only_a_due_date_lets_a_later_order_overtake():
    desk = embedded_desk(shop_of("A"))
    desk.inject(doors("p", 5), "first")
    desk.settle()
    desk.inject(doors("q", 2, order="K", due_cycle=3))
    plan = desk.plan(settled=True)
    assert (finishes(plan)["first"], plan.lateness) == (7, 0)


def test_parts_that_only_a_stopped_workstation_can_paint_are_planned_for_its_return():
    plan = plan_parts(shop_of("A B"), doors("tall", 4, "A") + doors("any", 6), stops=[("A", Stop(2, 4))])
    assert [row.cycle for row in plan.assignments if row.part.startswith("tall")] == [1, 5, 6, 7]
    assert plan.optimal and not plan.unplanned


@pytest.mark.parametrize("changeover", [0, 1])
def test_the_order_of_delivery_does_not_change_the_plan(monkeypatch, changeover):
    for seed in range(1, 11):
        shop, parts, _, stops = promised(seed)
        plans = []
        for shuffle in (1, 2):
            monkeypatch.setattr(embedded, "Post", lambda _, shuffle=shuffle: Post(shuffle))
            plans.append(plan_parts(replace(shop, changeover=changeover), parts, stops=stops).assignments)
        assert plans[0] == plans[1], seed


def test_the_scans_plan_stands_where_every_other_leaves_a_part_out():
    desk = embedded_desk(shop_of("A B"))
    desk.record(StationDown("A", begins=2))
    desk.inject([door("any", "A B", start="A"), door("only", "A", start="A")])
    with foresight("none", Random(0)):
        plan = desk.plan(settled=True)
    assert {row.part: row.workstation for row in plan.assignments} == {"only": "A", "any": "B"}


def test_before_a_stop_with_no_end_the_urgent_and_then_the_due_parts_get_the_last_slots():
    desk = embedded_desk(shop_of("A"))
    desk.record(StationDown("A", begins=3))
    desk.inject([door("plain"), door("due", order="K", due_cycle=9), door("rush", urgent=True)])
    plan = desk.plan(settled=True)
    assert ([it.part for it in plan.assignments], [it.part for it in plan.unplanned]) == (["rush", "due"], ["plain"])


def test_an_order_that_a_loaded_part_makes_late_anyway_lets_another_go_first():
    desk = embedded_desk(shop_of("A B", gate_every=3))
    desk.inject(doors("a", 3, "A", order="K", due_cycle=0))
    desk.gate()
    desk.inject([door("k", "B", order="K"), door("l", "B", order="L", due_cycle=1)])
    desk.gate()
    assert finishes(desk.plan(settled=True)) == {"K": 3, "L": 1}
