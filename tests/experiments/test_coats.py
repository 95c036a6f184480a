"""Shifts whose doors have coats and fail inspections, and what a margin does for their promises."""

import json

import pytest
from msgspec.structs import replace

from blackboard.stored.shop import Shop, Workstation
from coordinator.experiments.event_file import read_events
from coordinator.experiments.shift import RULES, play_under
from coordinator.experiments.shortest_queue import operators_desk
from coordinator.reading.options import ReadOptions
from tests.explaining.helpers import paintline, rome, with_calendar
from tests.support.cases import door, doors, shop_of

# Primer in cycle 1 is wet until 8, so white gets cycle 11 and is wet until 13.
SHOP = Shop(
    workstations={"A": Workstation()},
    finishes={"matt": ("primer", "white")},
    drying={"primer": 28, "white": 8},
    cycle_seconds=240,
)


@pytest.mark.parametrize("rule", RULES)
def test_a_repaint_breaks_a_promise_that_has_no_time_to_spare(rule):
    parts = [door("d", "", "matt", order="K", due_cycle=13, urgent=True)]
    calm = play_under(rule, SHOP, parts).figures
    assert (calm.cycles, calm.painted, calm.coats, calm.urgent_wait, calm.changeovers) == (11, 1, 2, 11, 1)
    assert (calm.promises, calm.broken_promises, calm.repaints) == (1, 0, 0)
    # It comes out after cycle 15, fails in 16, and goes in again after 20.
    failed = play_under(rule, SHOP, parts, fails=lambda _: True).figures
    assert (failed.cycles, failed.repaints, failed.broken_promises, failed.lateness) == (21, 1, 1, 10)


@pytest.mark.parametrize("rule", RULES)
def test_doors_dry_in_the_night_of_a_simulated_shift(rule):
    shop = replace(with_calendar(SHOP), drying={"primer": 600}, gate_every=1)
    figures = play_under(rule, shop, doors("d", 2, "", "matt"), start=rome(1, 12)).figures
    assert (figures.cycles, figures.finish) == (4, "2027-03-02T08:00:00+01:00")


def test_an_event_file_holds_resumes_and_repaints(tmp_path):
    (events := tmp_path / "shift.txt").write_text(
        "0 part hold d --reason missing\n3 order resume K\n21 part repaint d --from-coat 1\n"
    )
    parts = [door("d", "", "matt", order="K")]
    result = play_under("operators", SHOP, parts, read_events(events, SHOP, parts, ReadOptions())[0])
    assert (result.skipped, result.figures.repaints, result.figures.cycles) == ([], 2, 36)


def test_the_foreman_washes_no_booth_for_a_door_that_another_finishes_as_soon():
    desk = operators_desk(shop_of("A B", changeover=3, rack=9))
    desk.inject([door("g", "A", "grey", urgent=True), *doors("w", 3, "", "white")])
    plan = desk.plan(settled=True)
    assert (plan.makespan, plan.changeovers) == (3, 0)


def test_margins_are_compared_on_the_same_shifts(tmp_path):
    (shop := tmp_path / "shop.toml").write_text("[line]\ngate_every = 1\n[workstations.A]\n")
    (parts := tmp_path / "parts.csv").write_text("id,width,height,order,due_cycle\na,500,500,K,2\n")
    calm = ("--rush", 0, "--arrivals", 0, "--breakdowns", 0)
    told = paintline("simulate", shop, parts, "--margins", "0,1", "--shifts", 2, "--repaints", 100, *calm, "--json")
    runs = [(run["margin"], run["seed"], run["figures"]["broken_promises"]) for run in json.loads(told.stdout)["runs"]]
    assert runs == [(0, 1, 1), (0, 2, 1), (1, 1, 1), (1, 2, 1)]
    assert "promises broken" in paintline("simulate", shop, parts, "--margins", "0", *calm).stdout
    assert "such as 0,10,20" in paintline("simulate", shop, parts, "--margins", "ten", status=2).stderr
