"""The simulator can fail: break the product, and some seed names the broken rule."""

import pytest
from click.testing import CliRunner
from msgspec.structs import replace

from blackboard.board import Blackboard
from coordinator.floor.desk import Desk
from tests.simulator.__main__ import main
from tests.simulator.runs import run_seeds
from workstation_agent.protocol import levels, membership, paper

pytestmark = pytest.mark.faults


def remove_the_fence(monkeypatch):
    monkeypatch.setattr(membership, "check_fence", lambda line, me, incarnation: None)


def claim_without_looking_again(monkeypatch):
    write = Blackboard.write

    def check_then_write(board, change):
        is_claim = change.parts and all(
            part.part_status == "planned" and board.line.parts[part.part_id].part_status == "waiting"
            for part in change.parts
        )
        if is_claim and not change.receipt:
            board.read()  # so the write is never stale
        return write(board, change)

    monkeypatch.setattr(Blackboard, "write", check_then_write)


def stop_after_the_first_pass_of_a_level(monkeypatch):
    next_pass = levels.next_pass
    monkeypatch.setattr(
        levels, "next_pass", lambda line, draft, last: next_pass(line, draft, last and replace(last, gained=()))
    )


def stop_after_the_first_pass_of_a_cycle(monkeypatch):
    is_proven = paper._is_proven
    monkeypatch.setattr(
        paper, "_is_proven", lambda draft, last: is_proven(draft, last and replace(last, exposed=draft.exposed))
    )


def take_a_write_for_granted(monkeypatch):
    write = Desk._write
    monkeypatch.setattr(Desk, "_write", lambda desk, change: write(desk, change) or True)


@pytest.mark.parametrize(
    ("mutate", "rule"),
    [
        (remove_the_fence, "only the newest writes"),
        (claim_without_looking_again, "changes hands only after release"),
        (stop_after_the_first_pass_of_a_level, "least makespan"),
        (stop_after_the_first_pass_of_a_cycle, "maximum matching"),
        (take_a_write_for_granted, "no acknowledged command is lost"),
    ],
)
def test_a_mutation_is_caught_by_a_seed_that_replays_it(monkeypatch, mutate, rule):
    mutate(monkeypatch)
    failures = (failure for seed in range(5000) for failure in run_seeds([seed])[1])
    failure = next((failure for failure in failures if f"Violation: {rule}: " in failure.reason), None)
    assert failure, "no seed caught it"
    assert f"--seed {failure.seed}" in str(failure)
    replay = CliRunner().invoke(main, ["--seed", str(failure.seed)])
    assert f"Violation: {replay.exception}" == failure.reason

    monkeypatch.undo()
    assert run_seeds([failure.seed])[1] == []
