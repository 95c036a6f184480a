"""The production code keeps every rule, under faults that really strike."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.simulator.runs import run_seeds
from tests.simulator.weather import CHANCES

COMMANDS = ["inject", "station down", "station up", "tool set", "advance", "refit", "reset"]
COMMANDS += ["part reject", "part move", "part cancel", "part urgent", "part done", "part repaint"]
COMMANDS += ["order due", "order cancel", "batch cancel", "undo", "part hold"]
MUST_HAPPEN = [
    *CHANCES,
    *(f"{command} in mid-negotiation" for command in COMMANDS),
    *(f"paper pass: {task}" for task in ("start", "claim", "search")),
    *(f"lookahead pass: {task}" for task in ("start", "claim", "search", "think", "wish", "unbook", "book")),
    *("killed", "frozen", "frozen and replaced", "started twice", "cut off", "clock set back", "fenced off", "retired"),
    *("crash between a write and its messages", "path broken half-way", "pass timed out", "write refused as stale"),
    *("lease expired with parts loaded", "back after a silence", "junk dropped", "command in doubt"),
    *("gate opened early", "part changed hands", "part painted", "part archived", "shift finished"),
    *("entry undone", "part painted again", "part painted where changeovers take time", "parts left out checked"),
    *("plan kept", "plan compared with the one before", "agents held"),
    *("plan with coats checked", "later coat painted", "part changed hands on a path that mends"),
    *("decided by negotiation", "decided by foresight"),
]


def passed(seeds):
    counts, failures = run_seeds(seeds)
    assert not failures, "\n".join(map(str, failures))
    return counts


def simulator(*args, hash_seed="0"):
    command = [sys.executable, "-m", "tests.simulator", *args]
    environment = os.environ | {"PYTHONHASHSEED": hash_seed}
    root = Path(__file__).parents[2]
    return subprocess.run(command, cwd=root, env=environment, capture_output=True, text=True, check=True).stdout


def test_a_few_seeds():
    counts = passed(range(50))
    assert counts["crashed"] and counts["part changed hands"] and counts["least makespan checked"]


@pytest.mark.faults
def test_many_seeds_in_which_every_fault_strikes():
    counts = passed(range(2000))
    assert [what for what in MUST_HAPPEN if not counts[what]] == []
    assert counts["least makespan checked"] > 1000 and counts["maximum matchings checked"] > 400
    assert counts["least lateness checked"] > 400


def test_a_replay_is_the_same_whatever_the_hash_seed():
    log = simulator("--seed", "7", hash_seed="1")
    assert log == simulator("--seed", "7", hash_seed="2")
    assert "settled" in log and log.endswith("seed 7 passed\n")


@pytest.mark.faults
def test_a_run_of_many_seeds_is_the_same_whatever_the_hash_seed_and_the_jobs():
    report = simulator("--seeds", "300", "--first", "5000", "--jobs", "1", hash_seed="1")
    assert report == simulator("--seeds", "300", "--first", "5000", "--jobs", "2", hash_seed="2")
    assert report.endswith("300 of 300 seeds passed, from seed 5000\n")
