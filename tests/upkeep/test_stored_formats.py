"""A line of format 1 opens, from a file and from Redis, and its work can be finished."""

from collections import Counter

import pytest
from msgspec.structs import replace

from blackboard.stores import Head
from coordinator.upkeep import saved_line
from coordinator.upkeep.files import read_saved
from tests.support.cases import doors
from tests.support.deployed import until
from tests.upkeep.stored import KEYS, SAVED, put_keys


@pytest.mark.parametrize("source", ["file", "keys"])
def test_agents_finish_the_stored_negotiation_and_the_work(deployed, store, source):
    if source == "file":
        deployed.run("restore", SAVED)
    else:
        put_keys(store)
    desk = deployed.desk
    plan = desk.plan()
    assert (plan.settled, plan.cycle, plan.gate_due, plan.tools) == (False, 10, 12, {"S1": 1, "S2": 1})
    assert plan.workstations == {"W2": "working", "W1": "working", "Kabine ü": "working", "W4": "down"}
    assert list(plan.workstations) == ["W2", "W1", "Kabine ü", "W4"]
    assert [row.part for row in plan.cancelled] == ["B7"]
    fixed = {row.part: (row.workstation, row.cycle) for row in plan.assignments if row.state != "planned"}
    assert (len(fixed), fixed["B5"], fixed["G4"]) == (18, ("W1", 11), ("Kabine ü", 12))
    assert not desk.advance(4, command="shift-1").changed
    assert not desk.inject(doors("A", 4, operation="white"), "monday").changed

    deployed.start_agents()
    until(lambda: not desk.board.read().floor.silent)
    desk.advance(15)
    plan = desk.plan(settled=True)
    assert Counter(row.state for row in plan.assignments) == {"unloaded": 40}
    assert [row.part for row in plan.unplanned] == ["WIDE"]
    places = {row.part: (row.workstation, row.cycle) for row in plan.assignments}
    assert fixed.items() <= places.items()
    assert places["U1"][1] == 13 and places["B8"][0] == "W1" and places["B9"][0] != "W1"


def test_the_keys_and_the_file_hold_the_same_line(stored):
    in_file = read_saved(SAVED)
    assert replace(saved_line.save(stored), saved_at=in_file.saved_at) == in_file


def test_the_stored_log_is_read(stored):
    _, after, _ = KEYS["LOG"][0]
    missed = stored.exchange(Head(127, after), None)
    assert [change.version for change in missed] == list(range(128, 136))
    assert missed[-1].negotiation == stored.snapshot().negotiation
