import pytest
from msgspec.structs import replace

from blackboard.errors import BadInput
from blackboard.stored.journal import PLANS_KEPT
from coordinator.floor.events.arrivals import Inject
from coordinator.floor.events.booths import PartDone
from coordinator.floor.events.decisions import PartCancel
from coordinator.floor.events.gate import Gate
from coordinator.floor.events.orders import BatchCancel, OrderDue
from coordinator.floor.events.repaints import PartRepaint
from coordinator.floor.events.stops import StationDown
from coordinator.floor.events.undo import Undo
from tests.floor.lines import FINE, journal, orders, rows, running
from tests.support.cases import door, doors


@pytest.fixture
def desk():
    """a1 to a6 on A and b1 to b6 on B, with three of each loaded."""
    desk = running([*doors("a", 6, "A"), *doors("b", 6, "B")])
    desk.gate()
    return desk


def test_a_cycle_that_ended_too_soon_is_in_progress_again(desk):
    before = rows(desk)
    entry = desk.advance(1).entry
    outcome = desk.record(Undo(by="Bo"))
    assert outcome.text == f"Undid entry {entry} (advance: Cycle 1 has ended). Cycle 1 is in progress again."
    assert outcome.warnings == tuple(
        f"put {it} back in the queue of {it[0].upper()}, as unpainted" for it in ("a1", "b1")
    )
    assert (rows(desk), desk.plan().cycle) == (before, 0)
    undone, undoing = journal(desk)[-2:]
    assert (undone.undone_by, undone.undoable, undoing.undoes, undoing.by) == (entry + 1, False, entry, "Bo")


def test_a_gate_is_taken_back_with_the_doors_to_carry(desk):
    desk.advance(3)
    before = rows(desk)
    desk.gate()
    outcome = desk.record(Undo())
    assert (rows(desk), desk.plan().gate_due) == (before, 3)
    assert {"bring a1, a2 and a3 back from the output area to A", "take b4, b5 and b6 out of the queue of B"} < set(
        outcome.warnings
    )


def test_undo_without_a_number_goes_back_one_entry_after_another(desk):
    desk.advance(1)
    desk.advance(1)
    for cycle in (1, 0):
        desk.record(Undo())
        assert desk.plan().cycle == cycle


def test_a_wrong_file_leaves_the_line_with_its_promise_and_frees_its_name(desk):
    desk.record(OrderDue("first", 20))
    entry = desk.inject([door("x", order="first", due_cycle=9)], "second").entry
    desk.advance(1)
    assert orders(desk)["first"].due_cycle == 9
    desk.record(Undo(entry))
    assert "x" not in rows(desk) and orders(desk)["first"].due_cycle == 20
    assert desk.inject([door("y")], "second").changed


def test_a_promise_that_a_later_batch_gave_holds_once_the_earlier_one_is_undone(desk):
    entry = desk.inject([door("x", order="K", due_cycle=9)]).entry
    desk.inject([door("y", order="K", due_cycle=12)])
    desk.record(Undo(entry))
    assert orders(desk)["K"].due_cycle == 12


def test_a_batch_cannot_be_undone_under_the_gate_that_loaded_it(desk):
    with pytest.raises(BadInput, match=r"entry 2 \(inject.*as entry 3 \(gate.*depends on it; undo that first"):
        desk.record(Undo(2))


def test_a_cancellation_is_taken_back_into_the_same_queues(desk):
    before = rows(desk)
    desk.record(BatchCancel("first"))
    assert "put a1, a2 and a3 back in the queue of A" in desk.record(Undo()).warnings
    assert {part: row for part, row in rows(desk).items() if row[2] == "loaded"}.items() < before.items()
    assert (len(rows(desk)), desk.plan().makespan) == (12, 6)


@pytest.mark.parametrize("meanwhile", ["advance", "gate"])
def test_a_door_whose_slot_has_gone_is_planned_anew(desk, meanwhile):
    entry = desk.record(PartCancel("a1")).entry
    getattr(desk, meanwhile)()
    desk.record(Undo(entry))
    assert rows(desk)["a1"][2] == "planned"


def test_a_wrong_scan_is_undone_while_other_booths_reports_stand(desk):
    entry = desk.record(PartDone("a1")).entry
    for part in ("b1", "b2"):
        desk.record(PartDone(part))
    desk.record(Undo(entry))
    assert [rows(desk)[part][2] for part in ("a1", "b1", "b2")] == ["loaded", "painted", "painted"]
    assert desk.plan().cycle == 0
    desk.record(PartDone("a1", "A", 1))
    assert desk.plan().cycle == 1


def test_a_door_that_a_booth_reported_stays_painted_when_the_cycle_is_undone(desk):
    desk.record(PartDone("a1"))
    desk.advance(1)
    desk.record(Undo())
    assert (rows(desk)["a1"][2], rows(desk)["b1"][2], desk.plan().cycle) == ("painted", "loaded", 0)


def test_cycles_that_later_reports_have_ended_stay_ended():
    desk = running(doors("a", 3, "A"))
    desk.station_down("A", 1)
    first = desk.gate().openings[0].load[0]
    entry = desk.advance(1).entry
    desk.record(PartDone(first.part))
    desk.record(Undo(entry))
    assert desk.plan().cycle == 2


def test_a_gate_is_not_undone_under_a_report_of_an_earlier_load(desk):
    desk.advance(1)
    entry = desk.gate().entry
    desk.record(PartDone("a2"))
    with pytest.raises(BadInput, match="A has painted a2"):
        desk.record(Undo(entry))


def test_a_cycle_is_not_undone_under_a_later_one(desk):
    entry = desk.advance(1).entry
    desk.advance(1)
    with pytest.raises(BadInput, match=r"Cycle 2 has ended\) depends on it"):
        desk.record(Undo(entry))


def test_a_repaint_is_taken_back_to_the_output_area(desk):
    desk.advance(4)
    desk.record(PartRepaint("a1", "run"))
    assert desk.record(Undo()).warnings == ("take a1 back to the output area",)
    assert (rows(desk)["a1"], desk.plan().repainted) == (("A", 1, "unloaded"), [])


def test_stops_tools_and_the_shop_are_taken_back_each_by_itself():
    desk = running(doors("p", 4, "", "fine"), **FINE)
    shop = desk.board.line.setup.shop
    entries = [desk.station_down("A").entry, desk.set_tool("S", 1).entry, desk.init(replace(shop, buffer=9)).entry]
    desk.station_down("B", 2)
    for entry in entries:
        desk.record(Undo(entry))
    plan = desk.plan(settled=True)
    assert (plan.workstations, plan.tools) == ({"A": "working", "B": "down"}, {"S": 2})
    assert desk.board.line.setup.shop == shop


def test_a_stop_is_not_undone_under_a_later_word_on_the_same_workstation(desk):
    entry = desk.station_down("A").entry
    desk.station_down("A", 2)
    with pytest.raises(BadInput, match="depends on it"):
        desk.record(Undo(entry))


def test_the_key_of_an_undone_event_stays_spent(desk):
    desk.advance(1, command="k")
    desk.record(Undo())
    assert not desk.advance(1, command="k").changed and desk.plan().cycle == 0


def test_what_is_archived_or_undone_or_never_was_cannot_be_undone(desk):
    desk.station_down("A")
    undoing = desk.record(Undo()).entry
    last = desk.advance(7).entry
    desk.archive((), lambda copy: None)
    for entry, cause in [
        (undoing - 1, "already undone"),
        (undoing, "of a kind that cannot"),
        (last, r"\(archive: .*depends on it$"),
        (None, "of a kind that cannot"),
        (0, "has no entry 0"),
        (99, "has no entry 99"),
    ]:
        with pytest.raises(BadInput, match=cause):
            desk.record(Undo(entry))


def test_a_door_whose_cycle_has_just_ended_is_not_sent_back_to_its_queue(desk):
    entry = desk.record(PartCancel("a1")).entry
    desk.advance(1)
    assert desk.record(Undo(entry)).warnings == ()


def test_the_plan_from_before_an_entry_does_not_come_back_once_an_earlier_entry_is_undone():
    desk = running(doors("p", 6))
    stop = desk.record(StationDown("B", 3))
    desk.settle()
    desk.record(PartCancel("p1"))
    desk.settle()
    desk.record(Undo(stop.entry))
    desk.settle()
    desk.record(Undo())
    assert desk.plan(settled=True).makespan == 3


def test_a_tool_is_not_set_back_under_a_later_word_on_it():
    desk = running(doors("p", 4, "", "fine"), **FINE)
    entry = desk.set_tool("S", 1).entry
    desk.set_tool("S", 0)
    with pytest.raises(BadInput, match=r"tool set: The magazine now has 0.* depends on it"):
        desk.record(Undo(entry))


def test_a_shop_is_not_set_back_under_a_later_one(desk):
    shop = desk.board.line.setup.shop
    entry = desk.init(replace(shop, buffer=8)).entry
    desk.init(replace(shop, buffer=9))
    with pytest.raises(BadInput, match=r"init: Shop updated\) depends on it"):
        desk.record(Undo(entry))


def colourful_day():
    parts = [door(f"p{n}", "", ("white", "grey", "black")[n * n % 7 % 3], order=f"K{n % 5}") for n in range(40)]
    desk = running(parts, names="A B C", changeover=2)
    desk.advance(4)
    return desk


@pytest.mark.parametrize("settles", [True, False])
def test_undoing_the_latest_events_gives_exactly_the_plans_from_before_them(settles):
    desk, plans = colourful_day(), []
    for event in (StationDown("B"), OrderDue("K3", 9), Inject([door("rush", "", "red")], urgent=True), Gate()):
        plans.append(desk.plan(settled=True))
        desk.record(event)
    for plan in reversed(plans):
        if settles:
            desk.settle()
        desk.record(Undo())
        again = desk.plan(settled=True)
        assert (again.assignments, again.changes) == (plan.assignments, plan.changes)
        assert desk.board.line.negotiation.decided_by is None


def test_the_plan_comes_back_though_a_booth_has_reported_since():
    desk = colourful_day()
    before, entry = rows(desk), desk.record(OrderDue("K3", 9)).entry
    assert rows(desk) != before
    desk.record(PartDone(next(part for part, row in before.items() if row[2] == "loaded")))
    desk.record(Undo(entry))
    assert {part: row[:2] for part, row in rows(desk).items()} == {part: row[:2] for part, row in before.items()}


def test_only_the_latest_entries_keep_a_whole_plan(desk):
    for cycle in range(20, 20 + 2 * PLANS_KEPT):
        desk.record(OrderDue("first", cycle))
        desk.settle()
    trails = desk.board.store.trails(range(1, 50)).values()
    assert sum(bool(trail.plan and trail.plan.queues) for trail in trails) == PLANS_KEPT


@pytest.mark.parametrize("undone", [0, 1])
def test_a_stop_that_ended_with_a_cycle_is_back_when_that_cycle_is_in_progress_again(undone):
    desk = running([door("a", "A"), door("b", "B")], names="A B C")
    desk.station_down("C", 1)
    desk.gate()
    entries = [desk.record(PartDone(part)).entry for part in "ab"]
    assert desk.plan().stops == []
    desk.record(Undo(entries[undone]))
    assert [(stop.workstation, stop.last) for stop in desk.plan().stops] == [("C", 1)]


def test_a_stop_stays_over_when_its_cycle_stays_ended():
    desk = running([door("a", "A")])
    desk.station_down("B", 1)
    desk.gate()
    entry = desk.record(PartDone("a")).entry
    desk.advance(1)
    desk.record(Undo(entry))
    assert (desk.plan().cycle, desk.plan().stops) == (2, [])


def test_a_door_that_was_flagged_inside_is_put_back_only_until_an_opening_has_taken_it_out(desk):
    desk.advance(1)
    first, second = (desk.record(PartRepaint(part)).entry for part in ("a1", "b1"))
    desk.record(Undo(first))
    assert rows(desk)["a1"] == ("A", 1, "painted")
    desk.station_down("B")
    desk.gate()
    with pytest.raises(BadInput, match=r"\(gate: .* depends on it"):
        desk.record(Undo(second))
