"""The bounds for doors with coats: examples that are worked out, and tiny lines held against all their plans."""

from collections import Counter
from datetime import timedelta

import pytest

from blackboard.stored.shop import Shop, Workstation
from coordinator.plans.bounds import lateness_bound, makespan_bound, urgent_wait_bound
from coordinator.plans.claims import bottleneck_text
from coordinator.plans.coat_bounds import chains, crowding, rack_time
from coordinator.plans.forecast import plan_of
from coordinator.running.embedded import plan_parts, stopped_desk
from tests.support.cases import door, doors, shop_of
from tests.support.mutating import mutate
from tests.support.tiny_coats import MONDAY, SHORT_DAYS, every_plan, tiny_line

SEEDS = range(120)
MOST_OPEN = 5
PRIMED = {"finishes": {"matt": ("primer", "white")}, "drying": {"primer": 28}, "cycle_seconds": 240}


def judge(seed):
    """The cause of the bound on the finish, if that is met by some plan."""
    desk = tiny_line(seed, "paper")
    line = desk.board.line
    if not 0 < len(line.coats) <= MOST_OPEN:
        return None
    possible = set(every_plan(line))
    assert urgent_wait_bound(line) <= min(figures.wait for figures in possible), f"wait bound, seed {seed}"
    assert lateness_bound(line) <= min(figures.lateness for figures in possible), f"lateness bound, seed {seed}"
    for lateness in sorted({figures.lateness for figures in possible})[:3]:
        shortest = min(figures.makespan for figures in possible if figures.lateness <= lateness)
        bound, evidence = makespan_bound(line, lateness)
        assert bound <= shortest, f"finish bound, seed {seed}"
    if (plan := desk.plan(settled=True)).optimal and not plan.cycle:
        assert (plan.urgent_wait, plan.lateness, plan.makespan) == min(possible), f"optimal, seed {seed}"
    return evidence.cause if bound == shortest else None


def test_no_bound_is_above_the_optimum_and_each_kind_often_meets_it():
    met = Counter(map(judge, SEEDS))
    assert min(met["one door"], met["coats"], met["rack"]) >= 5, met


MUTATIONS = {
    "the slowest workstation": (chains.Chains._chain, "min(lot.lengths.values())", "max(lot.lengths.values())"),
    "a window that is a cycle short": (chains.Chains.last_chance, "end + 1 - legs", "end - legs"),
    "a changeover for the first paint": (crowding.Crowding.crush, "len(paints) - len(pool.weights)", "len(paints)"),
    "a stay that is a cycle too long": (rack_time.RackTime._least_stay, "+ 1 - first", "+ 2 - first"),
}


@pytest.mark.parametrize("name", MUTATIONS)
def test_an_unsound_bound_is_caught(monkeypatch, name):
    mutate(monkeypatch, *MUTATIONS[name])
    with pytest.raises(AssertionError, match="bound"):
        for seed in range(1000):
            judge(seed)


def test_a_lone_door_waits_for_its_primer_and_the_gate():
    plan = plan_parts(shop_of("A B", **PRIMED), [door("d", "", "matt", urgent=True, due_cycle=8)])
    assert (plan.lower_bound, plan.urgent_wait_bound, plan.lateness_bound, plan.optimal) == (11, 11, 3, True)
    assert bottleneck_text(plan) == (
        "d needs 2 coats (primer must dry for 28 min and the gate opens every 20 min), "
        "so no plan that is at most as late ends before cycle 11, if the gate opens only every 5 cycles"
    )


def test_top_coats_crowd_a_workstation_that_cannot_begin_them_at_once():
    booths = {"W1": Workstation(cycles={"white": 2}), "W2": Workstation(operations=("primer",))}
    plan = plan_parts(Shop(workstations=booths, **PRIMED), doors("d", 6, "", "matt"))
    assert (plan.lower_bound, plan.makespan) == (22, 22)
    assert bottleneck_text(plan).startswith(
        "6 coats of 6 doors need at least 12 cycles on W1 (none can begin before cycle 11)"
    )


def test_workstations_of_unlike_speed_are_weighted():
    plan = plan_parts(Shop(workstations={"A": Workstation(), "B": Workstation(cycles={"*": 2})}), doors("d", 12))
    assert (plan.lower_bound, plan.makespan, plan.optimal) == (8, 8, True)


def test_the_rack_takes_its_doors_in_turns():
    shop = shop_of("A B C D", rack=2, drying={"white": 20}, cycle_seconds=240)
    plan = plan_parts(shop, doors("d", 6, "", "white"))
    assert (plan.lower_bound, plan.makespan, plan.bottleneck.cause) == (13, 13, "rack")


def test_a_night_frees_the_rack_however_long_the_paint_needs():
    shop = shop_of("A", rack=1, drying={"white": 600}, cycle_seconds=600, calendar=SHORT_DAYS)
    plan = plan_parts(shop, doors("d", 3, "", "white"), now=MONDAY)
    assert (plan.lower_bound, plan.makespan) == (19, 19)  # a door a day, of 9 cycles


def test_a_line_that_slips_towards_the_night_is_not_called_late_by_its_old_schedule():
    shop = shop_of("A", drying={"white": 60}, cycle_seconds=600, calendar=SHORT_DAYS)
    desk = stopped_desk(shop, now=MONDAY)
    desk.inject([door("d", "", "white", due_cycle=2)])
    assert desk.plan(settled=True).lateness_bound == 4
    later = plan_of(desk.board.line, now=MONDAY + timedelta(minutes=95))  # its one cycle is now the day's last
    assert (later.lateness, later.lateness_bound) == (0, 0)


def test_a_tool_is_held_for_all_the_cycles_of_a_coat():
    slow = Workstation(cycles={"*": 3})
    shop = Shop(workstations={"A": slow, "B": slow}, tools={"S": 1}, operations={"fine": ("S",)})
    plan = plan_parts(shop, doors("d", 4, "", "fine", urgent=True))
    assert (plan.lower_bound, plan.urgent_wait_bound, plan.bottleneck.tools) == (12, 3 + 6 + 9 + 12, ["S"])
