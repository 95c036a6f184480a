"""A line of format 1 opens, from a file and from Redis, and its work can be finished."""

import json
from collections import Counter

import pytest
from msgspec.structs import replace

from blackboard.board import Blackboard
from blackboard.stores import Head
from coordinator.floor.events.undo import Undo
from coordinator.upkeep import saved_line
from coordinator.upkeep.files import read_saved
from tests.support.cases import doors
from tests.support.deployed import until
from tests.upkeep.stored import KEYS, SAVED, contents, put_keys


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


def test_a_reader_takes_a_snapshot_rather_than_follow_the_log_of_format_1(stored):
    _, after, _ = KEYS["LOG"][0]
    assert stored.exchange(Head(127, after), None) is None


def test_reading_leaves_format_1_alone_and_the_first_write_upgrades_all_of_it(deployed, stored):
    desk, before = deployed.desk, contents(stored)
    was = desk.plan()
    assert contents(stored) == before

    desk.set_tool("S2", 2)
    assert stored.client.hget(stored.keys.line, "format") == b"3"
    assert "down" not in json.loads(stored.client.hget(stored.keys.line, "floor"))
    fresh = Blackboard(stored).read()
    assert (fresh.parts, fresh.floor) == (desk.board.line.parts, desk.board.line.floor)
    assert (desk.plan().stops, desk.plan().cancelled) == (was.stops, was.cancelled) and was.stops
    assert len(saved_line.save(stored).parts) == len(read_saved(SAVED).parts)
    assert desk.record(Undo()).changed and desk.plan().tools == was.tools


def test_a_key_of_the_first_release_matches_any_event(deployed, stored):
    outcome = deployed.desk.station_down("W1", command="shift-1")
    assert (outcome.changed, deployed.desk.plan().workstations["W1"]) == (False, "working")


@pytest.mark.parametrize("policy", ["lookahead", "paper"])
def test_a_settled_plan_of_the_first_release_keeps_its_cycles(deployed, policy):
    """That release stored few cycles, so the plan is compared with what its own `show --json` printed."""

    def places(plan):
        return {row["part"]: (row["workstation"], row["cycle"], row["tools"]) for row in plan["assignments"]}

    shown = json.loads(SAVED.with_name(f"settled-{policy}.plan.json").read_bytes())
    deployed.run("restore", SAVED.with_name(f"settled-{policy}.json"))
    deployed.start_agents()
    assert places(deployed.json("show", "--wait")) == places(shown)
    deployed.desk.advance(shown["makespan"] - shown["cycle"])
    assert places(deployed.json("show", "--wait")) == places(shown)
