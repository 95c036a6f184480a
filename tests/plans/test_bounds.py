"""A bound above the optimum would be a false proof, so they are held against exhaustive search."""

from collections import Counter
from functools import cache
from itertools import product

from coordinator.floor.events.stops import StationDown
from coordinator.running.embedded import embedded_desk, plan_parts
from tests.support.cases import door, doors, random_case, shop_of


def optimum(shop, parts):
    """The least urgent wait and the least makespan, each on its own, over every choice in every cycle."""

    @cache
    def best(left):
        if not left:
            return 0, 0
        waits, spans = [], []
        choices = [[None, *(at for at in left if name in parts[at].workstations)] for name in shop.workstations]
        for choice in product(*choices):
            chosen = [(name, at) for name, at in zip(shop.workstations, choice, strict=True) if at is not None]
            painted = {at for _, at in chosen}
            uses = Counter(tool for name, at in chosen for tool in shop.tools_for(name, parts[at].opn_type))
            if chosen and len(painted) == len(chosen) and all(n <= shop.tools[tool] for tool, n in uses.items()):
                wait, span = best(left - painted)
                waits.append(wait + sum(parts[at].urgent for at in left))
                spans.append(span + 1)
        return min(waits), min(spans)

    return best(frozenset(range(len(parts))))


def test_no_bound_is_above_the_optimum_and_most_meet_it():
    met = 0
    for seed in range(200):
        shop, parts = random_case(seed, most_workstations=4, most_parts=7, tools=True, urgent=0.5)
        plan, (wait, makespan) = plan_parts(shop, parts), optimum(shop, parts)
        assert plan.urgent_wait_bound <= wait <= plan.urgent_wait, seed
        assert plan.lower_bound <= makespan <= plan.makespan, seed
        met += (plan.urgent_wait_bound, plan.lower_bound) == (wait, makespan)
    assert met > 150


def test_a_gap_is_never_called_optimal():
    # A ring of five, each sharing a tool with its neighbours, needs three cycles. No count sees more than two.
    operations = {it: tuple(it) for it in ("VW", "WX", "XY", "YZ", "ZV")}
    shop = shop_of("A B C", tools=dict.fromkeys("VWXYZ", 1), operations=operations)
    plan = plan_parts(shop, [door(operation, "", operation) for operation in shop.operations])
    assert (plan.makespan, plan.lower_bound, plan.optimal) == (3, 2, False)


def test_parts_that_need_one_of_two_tools_are_bound_by_both():
    shop = shop_of("A B C D", tools={"S": 1, "T": 1}, operations={"fine": ("S",)})
    shop.workstations["D"].tools["fine"] = ("T",)
    plan = plan_parts(shop, doors("p", 12, "", "fine"))
    assert (plan.lower_bound, plan.makespan, plan.bottleneck.tools) == (6, 6, ["S", "T"])


def test_on_a_running_line_the_bound_counts_from_the_next_gate_opening():
    desk = embedded_desk(shop_of("A B", gate_every=5))
    desk.inject(doors("early", 2))
    desk.advance(2)
    desk.inject(doors("late", 4, urgent=True))
    plan = desk.plan(settled=True)
    assert (plan.lower_bound, plan.urgent_wait_bound, plan.optimal) == (7, 6 + 6 + 7 + 7, True)


def test_an_urgent_part_that_can_never_be_painted_does_not_keep_the_count_going():
    desk = embedded_desk(shop_of("A B", changeover=2, gate_every=1))
    desk.inject([door("w", "A", "white")])
    desk.advance()
    desk.record(StationDown("A", begins=4))
    desk.inject([door("g", "A", "grey", urgent=True), door("b", "B", "grey", urgent=True)])
    assert not desk.plan().optimal
    plan = desk.plan(settled=True)
    assert (plan.urgent_wait, plan.urgent_wait_bound, [it.part for it in plan.unplanned]) == (2, 2, ["g"])
