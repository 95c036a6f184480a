"""The simulator can fail: break the product, and some seed names the broken rule."""

import pytest
from click.testing import CliRunner
from msgspec.structs import replace

from blackboard.availability import Availability
from blackboard.board import Blackboard
from blackboard.coats import expose
from blackboard.scheduling import aims, reopening
from coordinator.floor.events import cycles, gate, undo
from coordinator.floor.recording.desk import Desk
from tests.simulator.__main__ import main
from tests.simulator.runs import run_seeds
from workstation_agent.protocol import deadlines, membership, paper
from workstation_agent.protocol.scan import Scan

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


def give_way_after_the_first_search(monkeypatch):
    next_pass = deadlines.next_pass

    def impatient(line, last):
        searched = last and last.task == "search"
        return next_pass(line, replace(last, exposed=0, fruitless=deadlines.MOST_FRUITLESS) if searched else last)

    monkeypatch.setattr(deadlines, "next_pass", impatient)


def search_once_whatever_the_deadline(monkeypatch):
    monkeypatch.setattr(Scan, "_has_searched", lambda scan, after: bool(scan.memory.searches))


def ignore_due_cycles(monkeypatch):
    monkeypatch.setattr(deadlines, "for_lateness", lambda met: lambda cycles: replace(met, lateness=cycles + 1))


def leave_late_orders_alone(monkeypatch):
    monkeypatch.setattr(aims._Tightening, "settle_late_orders", lambda *_: None)


def forget_the_former_plan(monkeypatch):
    monkeypatch.setattr(reopening, "_former", lambda line, changed: ())


def forget_what_was_painted_last(monkeypatch):
    monkeypatch.setattr(cycles, "after_cycles", lambda line, ended: replace(line.floor, changeovers={}))


def plan_through_stops(monkeypatch):
    monkeypatch.setattr(Availability, "is_open", lambda free, cycle: True)


def undo_despite_later_events(monkeypatch):
    monkeypatch.setattr(undo, "_depends", lambda later, earlier: False)


def paint_again_what_was_reported(monkeypatch):
    rule = gate.Advance.rule

    def forgetful(event, scene):
        ruling, line = rule(event, scene), scene.line
        reported = (it for it in line.parts.values() if it.part_status == "painted" and it.cycle > line.floor.cycle)
        again = tuple(map(expose, reported))
        return replace(ruling, change=replace(ruling.change, parts=ruling.change.parts + again))

    monkeypatch.setattr(gate.Advance, "rule", forgetful)


def stop_after_the_first_pass_of_a_cycle(monkeypatch):
    is_proven = paper._is_proven
    monkeypatch.setattr(
        paper, "_is_proven", lambda draft, last: is_proven(draft, last and replace(last, exposed=draft.exposed))
    )


def take_a_write_for_granted(monkeypatch):
    write = Desk._write

    def without_asking(desk, change):
        write(desk, change)
        desk.board.store.confirm = lambda key: change.receipt
        return True

    monkeypatch.setattr(Desk, "_write", without_asking)


@pytest.mark.parametrize(
    ("mutate", "rule"),
    [
        (remove_the_fence, "only the newest writes"),
        (claim_without_looking_again, "changes hands only after release"),
        (give_way_after_the_first_search, "least makespan"),
        (search_once_whatever_the_deadline, "least lateness"),
        (ignore_due_cycles, "least lateness"),
        (leave_late_orders_alone, "no order later than it needs to be"),
        (forget_the_former_plan, "never worse than before"),
        (forget_what_was_painted_last, "changeovers are planned for"),
        (plan_through_stops, "stops are obeyed"),
        (undo_despite_later_events, "undo takes back its entry and no more"),
        (paint_again_what_was_reported, "painted once unless an operator asks"),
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
