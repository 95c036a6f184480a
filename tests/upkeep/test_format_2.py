"""format_2/ holds one settled line as its release stored it, twice: as a saved file, and as the keys in Redis.

It has orders due by cycle and by the clock, stops ahead, a changeover half done, a booth's report, a repaint, an undone
batch and a journal. explaining/saved/with-orders.* is its plan. Every later release must open them all. Never write
them anew.
"""

import json
from pathlib import Path

import pytest
from msgspec.structs import replace

from blackboard.errors import BadInput
from coordinator.floor.events.orders import OrderDue
from coordinator.floor.events.undo import Undo
from coordinator.upkeep import saved_line
from coordinator.upkeep.files import read_saved
from coordinator.verifying.plan_file import parse_plan
from tests.floor.lines import journal, orders
from tests.upkeep.stored import put_keys

SAVED = Path(__file__).parent / "format_2" / "saved.json"
KEYS = json.loads(SAVED.with_name("redis_keys.json").read_text("utf-8"))
PLAN = Path(__file__).parents[1] / "explaining" / "saved" / "with-orders.json"
SHOWN = json.loads(PLAN.read_bytes())


def places(rows):
    return {(row["part"], row["workstation"], row["cycle"], row["state"]) for row in rows}


@pytest.mark.parametrize("source", ["file", "keys"])
def test_the_line_opens_whole_and_its_work_can_be_finished(deployed, store, source):
    if source == "file":
        deployed.run("restore", SAVED)
    else:
        put_keys(store, KEYS)
    desk = deployed.desk
    plan = desk.plan().to_dict()
    assert places(plan["assignments"]) == places(SHOWN["assignments"])
    for name in ("stops", "repainted", "cancelled"):
        assert len(plan[name]) == len(SHOWN[name]) > 0
        assert all(now.items() >= then.items() for now, then in zip(plan[name], SHOWN[name], strict=True))
    ahead = [[(it["part"], it["cycles"]) for it in each["changes"] if it["cycles"]] for each in (plan, SHOWN)]
    assert ahead[0] == ahead[1] != []
    dues = {it["order"]: it["due"] if it["order"] in ("K2", "K4") else it["due_cycle"] for it in plan["orders"]}
    assert dues == {"K1": 2, "K2": "2027-03-01T14:00:00+01:00", "K3": 6, "K4": "2027-03-03T00:00:00+01:00", "K5": 30}
    log = journal(desk)
    assert (len(log), log[3].event, log[3].by, log[6].undone_by) == (13, "part repaint", "Ann", 8)
    assert not desk.advance(4, command="shift-1").changed
    with pytest.raises(BadInput, match="another event"):
        desk.record(OrderDue("K5", 9), "shift-1")

    deployed.start_agents()
    for entry in (13, 12, 11):
        desk.record(Undo(entry))
    assert (orders(desk)["K5"].due_cycle, desk.plan().cycle) == (20, 4)
    desk.advance(30)
    assert [row.state for row in desk.plan().assignments] == ["unloaded"] * 36


def test_the_keys_and_the_file_hold_the_same_line(store):
    put_keys(store, KEYS)
    in_file = read_saved(SAVED)
    assert replace(saved_line.save(store), saved_at=in_file.saved_at) == in_file


@pytest.mark.parametrize("form", [".json", ".csv", ".xlsx"])
def test_its_plan_reads_back(form):
    proposal, warnings = parse_plan(PLAN.with_suffix(form).read_bytes(), "plan")
    assert {(it.part, it.workstation, it.cycle, it.state) for it in proposal.assignments} == places(
        SHOWN["assignments"]
    )
    assert warnings == []
