"""format_3/ holds one settled line as its release stored it: as a saved file, as the keys in Redis, and its plan.

It has doors between their coats, in mid-coat and drying after their last, a repaint from an earlier coat, a hold, a
door to take out, scans with a twin, a listed changeover and a journal. Every later release must open them all. Never
write them anew.
"""

import json
from pathlib import Path

import pytest
from msgspec.structs import replace

from coordinator.floor.events.gate import Advance
from coordinator.floor.events.undo import Undo
from coordinator.floor.loading import gate_lists
from coordinator.upkeep import saved_line
from coordinator.upkeep.files import read_saved
from tests.floor.lines import journal
from tests.upkeep.stored import put_keys

SAVED = Path(__file__).parent / "format_3" / "saved.json"
KEYS = json.loads(SAVED.with_name("redis_keys.json").read_text("utf-8"))
SHOWN = json.loads(SAVED.with_name("plan.json").read_bytes())


def places(plan):
    names = ("part", "coat", "operation", "workstation", "first_cycle", "cycle", "state")
    return {tuple(row[name] for name in names) for row in plan["assignments"]}


@pytest.mark.parametrize("source", ["file", "keys"])
def test_the_line_opens_whole_and_its_work_can_be_finished(deployed, store, source):
    if source == "file":
        deployed.run("restore", SAVED)
    else:
        put_keys(store, KEYS)
    desk = deployed.desk
    plan = desk.plan().to_dict()
    assert places(plan) == places(SHOWN)
    for name in ("stops", "repainted", "cancelled", "changes"):
        assert len(plan[name]) == len(SHOWN[name]) > 0
        assert all(now.items() >= then.items() for now, then in zip(plan[name], SHOWN[name], strict=True))
    assert [part.hold.reason for part in desk.board.line.parts.values() if part.hold] == ["at the saw"]
    gate = gate_lists(desk.board.line, desk.board.store)
    assert [bool(row.instead_of) for row in gate.last.load if row.scanned] == [True]
    assert [row.goes_to for row in gate.next.unload if row.unpainted] == ["scrap"]
    assert [entry.event for entry in journal(desk)[-3:]] == ["part load", "part cancel", "station down"]

    deployed.start_agents()
    for _ in range(3):
        desk.record(Undo())
    assert (desk.plan().stops, desk.plan().cancelled, desk.board.line.floor.scans) == ([], [], ())
    desk.record(Advance(90))
    assert [row.state for row in desk.plan().assignments] == ["unloaded"] * 28 and not desk.board.line.parts


def test_the_keys_and_the_file_hold_the_same_line(store):
    put_keys(store, KEYS)
    in_file = read_saved(SAVED)
    assert replace(saved_line.save(store), saved_at=in_file.saved_at) == in_file
