"""The search as a whole: valid in mid-shift, repeatable, steady after an event, and close to known optima."""

import logging
import os
import subprocess
import sys
from statistics import mean

import pytest

from blackboard.line import Line
from blackboard.scheduling.merit import merit
from blackboard.scheduling.validity import made_valid
from blackboard.scheduling.yardsticks import carried_over
from blackboard.stored.change import FACTS, Change
from coordinator.cli import logs
from tests.foresight.helpers import checked_draft, line_in, line_of, merit_of_draft
from tests.support.cases import doors, shop_of
from tests.support.finishing import DAYS, coats_in_mid_shift, job_shop, unlike_times, write_day, write_jobs
from workstation_agent.foresight.search import stages
from workstation_agent.foresight.search.aims import aims_of, ideal
from workstation_agent.foresight.search.schedule import Schedule
from workstation_agent.foresight.search.translation import Translation


@pytest.mark.parametrize("seed", range(20))
def test_in_mid_shift_a_draft_is_valid_and_no_worse_than_its_rival(seed):
    line = coats_in_mid_shift(seed).board.read()
    rival = carried_over(line)
    found = merit(line, made_valid(line, checked_draft(line, rival)))
    assert found <= merit(line, rival)

    # The search's own account of a plan is the line's, and its ideal is never beaten.
    translation = Translation(line, rival)
    aims = aims_of(Schedule(translation.problem).follow(translation.rival))
    assert aims[:-1] <= merit(line, rival)
    assert found.unplaced or ideal(translation.problem)[:-1] <= found


def test_the_order_in_which_parts_were_stored_changes_nothing():
    line = coats_in_mid_shift(3).board.read()
    facts = {fact: getattr(line, fact) for fact in ("tools", *FACTS)}
    backwards = Line(Change(parts=tuple(reversed(line.parts.values())), **facts))
    assert checked_draft(backwards) == checked_draft(line)


def test_the_hash_seed_changes_nothing():
    program = """
from tests.support.finishing import coats_in_mid_shift
from workstation_agent.foresight.search import draft
print([draft(coats_in_mid_shift(seed).board.read(), {}) for seed in (1, 2)])
"""
    outputs = {
        subprocess.check_output([sys.executable, "-c", program], env=os.environ | {"PYTHONHASHSEED": seed})
        for seed in "12"
    }
    assert len(outputs) == 1


def test_doors_stay_where_they_are_if_moving_them_gains_nothing():
    shop = shop_of("A B C", finishes={"white": ("*", "*")}, gate_every=1)
    line = line_of(shop, doors("d", 9, operation="white"))
    plan = checked_draft(line)
    rival = dict(zip("BCA", plan.values(), strict=True))
    assert {name: set(queue) for name, queue in checked_draft(line, rival).items()} == {
        name: set(queue) for name, queue in rival.items()
    }


def test_only_as_many_doors_move_as_it_takes():
    line = line_of(shop_of("A B", drying={"*": 5}, cycle_seconds=60), parts := doors("d", 10, operation="white"))
    ids = [part.part_id for part in parts]
    rival = {name: {coat: cycle for cycle, coat in enumerate(own, 1)} for name, own in (("A", ids[3:]), ("B", ids[:3]))}
    queues = checked_draft(line, rival)
    assert len(queues["A"]) == 5
    assert queues["A"].keys() < rival["A"].keys()


def test_the_search_stops_at_the_ideal(caplog):
    line = line_of(shop_of("A B", drying={"*": 5}, cycle_seconds=60), doors("d", 40, operation="white"))
    with caplog.at_level(logging.DEBUG, "paintline.search"):
        assert merit_of_draft(line).finishes == (20,)
    assert not caplog.records


# CP-SAT proved these optima, with tests/benchmarks/cp_sat_coats.py.
def test_job_shops_are_close_to_their_optimum(tmp_path):
    optima = 71, 69, 70
    lines = (line_in(write_jobs(tmp_path, job_shop(seed, 8, 5, 5, 3))) for seed in range(len(optima)))
    excess = [merit_of_draft(line).finishes[0] / optimum - 1 for line, optimum in zip(lines, optima, strict=True)]
    assert min(excess) >= 0
    assert mean(excess) <= 0.07


def test_doors_with_a_time_of_their_own_everywhere_are_close_to_their_optimum(tmp_path):
    optimum = 247
    [finish] = merit_of_draft(line_in(write_jobs(tmp_path, unlike_times(0, 40, 5)))).finishes
    assert optimum <= finish <= 1.04 * optimum


@pytest.mark.parametrize("family", DAYS)
def test_a_short_search_beats_the_operators_on_a_day_of_kitchens(family, tmp_path, monkeypatch):
    monkeypatch.setattr(stages, "EFFORT_OF_A_DAY", 200_000)
    line = line_in(write_day(tmp_path, family, 1, doors=180, workstations=6))
    ours, theirs = merit_of_draft(line), merit(line, made_valid(line, {}))
    assert ours.lateness <= theirs.lateness
    assert ours.finishes < theirs.finishes


@pytest.mark.parametrize("is_terminal", [True, False])
def test_progress_is_told_only_on_a_terminal(is_terminal, monkeypatch):
    told = []
    monkeypatch.setattr(logs, "Progress", lambda: told.append)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    line = line_of(shop_of("A B", finishes={"white": ("primer", "*")}, changeover=2), doors("d", 20, operation="white"))
    with logs.search_progress():
        checked_draft(line)
    assert bool(told) == is_terminal
    assert all(text.startswith("searching for a good plan, ") for text in told)
