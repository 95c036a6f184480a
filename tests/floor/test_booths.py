import pytest

from blackboard.errors import BadInput
from coordinator.floor.events.booths import PartDone
from coordinator.floor.events.undo import Undo
from coordinator.plans.codes import code_of
from tests.floor.lines import FINE, Wall, rows, running
from tests.support.cases import door, doors

ONE_GUN = FINE | {"tools": {"S": 1}}


@pytest.fixture
def desk():
    desk = running([*doors("a", 4, "A", barcode="400"), *doors("b", 4, "B", barcode="400")])
    desk.gate()
    return desk


def test_the_last_report_of_a_cycle_ends_it_and_none_opens_the_gate(desk):
    texts = [desk.record(PartDone(f"{booth}{n}")).text for n in (1, 2, 3) for booth in "ab"]
    assert texts[:2] == ["A has painted a1.", "B has painted b1. Cycle 1 has ended."]
    assert texts[-1] == "B has painted b3. Cycle 3 has ended, and the gate is due."
    assert (rows(desk)["a3"][2], rows(desk)["a4"][2]) == ("painted", "planned")
    with pytest.raises(BadInput, match="the gate must open first"):
        desk.record(PartDone("a4", "A", 4))


def test_a_report_within_a_cycle_leaves_the_plan_settled(desk):
    desk.settle()
    desk.record(PartDone("a1"))
    assert desk.plan().settled


def test_cycles_in_which_nobody_paints_end_with_the_next_report():
    desk = running([door("w", "A", "white"), door("g", "A", "grey")], changeover=2, gate_every=4)
    desk.gate()
    first, second = rows(desk)
    desk.record(PartDone(first, "A", 1))
    assert desk.plan().cycle == 1
    assert desk.record(PartDone(second, "A", 2)).text.endswith("Cycle 4 has ended, and the gate is due.")


@pytest.mark.parametrize(
    ("report", "refusal"),
    [
        (("b1", "A", 1), "wrong door: b1 belongs to B, in cycle 1; A is to paint a1 now"),
        (("a2", "A", 1), "wrong door: a2 belongs to A, in cycle 2; A is to paint a1 now"),
        (("a4",), "wrong door: a4 belongs in the input area, and is planned for A in cycle 4; cycle 1 still waits"),
        (("a1", "A", 2), "a1 is painted in cycle 1, and this report is of cycle 2"),
        (("a1", "A", 0), "a1 is painted in cycle 1, and this report is of cycle 0"),
        (("400",), "A and B each have a door 400 in cycle 1; say which one reports"),
        (("a1", "C"), "unknown booth 'C'"),
        (("zz",), "unknown door 'zz'"),
    ],
)
def test_a_wrong_report_says_where_the_door_belongs_and_changes_nothing(desk, report, refusal):
    version = desk.board.read().version
    with pytest.raises(BadInput, match=refusal):
        desk.record(PartDone(*report))
    assert desk.board.read().version == version


def test_a_repeated_scan_of_a_shared_barcode_does_not_paint_the_next_door(desk):
    for booth in "AB":
        assert desk.record(PartDone("400", booth, 1)).changed
    assert desk.record(PartDone("400", "B", 1)).text == "B has already painted b1; nothing changed."
    assert desk.record(PartDone("400", "B", 2)).text == "B has painted b2."


def test_a_repeat_is_harmless_even_after_the_door_has_left(desk):
    desk.record(PartDone(code_of("a1").lower()))
    desk.advance(4)
    assert not desk.record(PartDone("a1")).changed


def test_advance_ends_a_cycle_that_some_booths_have_reported(desk):
    desk.record(PartDone("a1"))
    desk.advance(1)
    assert (rows(desk)["b1"][2], desk.plan().cycle) == ("painted", 1)


def test_a_quick_booth_goes_on_through_its_queue_and_the_cycles_wait_for_the_slow_one(desk):
    assert [desk.record(PartDone(f"a{n}", "A")).text for n in (1, 2, 3)] == [f"A has painted a{n}." for n in (1, 2, 3)]
    assert desk.record(PartDone("b1")).text == "B has painted b1. Cycle 1 has ended."


def test_ahead_of_the_others_a_shared_barcode_counts_only_with_its_cycle(desk):
    desk.record(PartDone("400", "A"))
    assert not desk.record(PartDone("400", "A")).changed
    assert desk.record(PartDone("400", "A", 2)).text == "A has painted a2."


def test_a_quick_booth_is_held_back_for_a_tool_that_is_in_use():
    desk = running([door("b", "B", "fine", urgent=True), door("a1", "A", "plain"), door("a2", "A", "fine")], **ONE_GUN)
    desk.gate()
    desk.record(PartDone("a1"))
    with pytest.raises(BadInput, match="A must wait with a2: the tool S is in use at B"):
        desk.record(PartDone("a2"))


def test_a_tool_that_another_booth_needs_only_later_holds_nobody_back():
    parts = [door("b1", "B", "plain", urgent=True), door("b2", "B", "fine", urgent=True)]
    desk = running([*parts, *doors("a", 2, "A", "plain", urgent=True), door("a3", "A", "fine")], **ONE_GUN)
    assert all(
        desk.record(PartDone(row.part)).changed for row in desk.gate().openings[0].load if row.workstation == "A"
    )


@pytest.mark.parametrize("done_by", ["word", "clock", "cycles"])
def test_a_quick_booth_is_held_back_until_its_changeover_is_done(done_by):
    wall = Wall()
    parts = [door("w", "A", "white", urgent=True), door("g", "A", "grey"), *doors("b", 3, "B")]
    desk = running(parts, clock=wall, changeover=1, cycle_seconds=600)
    desk.gate()
    desk.record(PartDone("w"))
    wall.wait(9)
    with pytest.raises(BadInput, match="A must change from white to grey before g"):
        desk.record(PartDone("g"))
    wall.wait(done_by == "clock")
    for part in ("b1", "b2") if done_by == "cycles" else ():
        desk.record(PartDone(part))
    outcome = desk.record(PartDone("g", changed_over=done_by == "word"))
    assert (outcome.text, outcome.warnings) == ("A has painted g.", ())


def test_one_word_that_a_changeover_is_done_holds_for_the_doors_behind_it():
    parts = [door("w", "A", "white", urgent=True), *doors("g", 2, "A", "grey"), *doors("b", 4, "B")]
    desk = running(parts, changeover=1, gate_every=4)
    desk.gate()
    desk.record(PartDone("w"))
    desk.record(PartDone("g1", changed_over=True))
    assert desk.record(PartDone("g2")).text == "A has painted g2."


def test_a_double_tap_paints_one_door():
    wall = Wall()
    desk = running([*doors("a", 2, "A"), door("b", "B")], clock=wall)
    desk.gate()
    assert [desk.record(PartDone(part, not_within=2)).changed for part in ("a1", "a2", "b")] == [True, False, True]
    wall.wait(2 / 60)
    assert desk.record(PartDone("a2", not_within=2)).changed


def test_a_painter_takes_back_their_own_last_report_whoever_has_reported_since(desk):
    for part in ("a1", "a2", "b1", "b2"):
        desk.record(PartDone(part))
    desk.record(Undo(station="A"))
    assert [rows(desk)[part][2] for part in ("a1", "a2", "b2")] == ["painted", "loaded", "painted"]
    assert desk.plan().cycle == 1


def test_a_report_is_not_taken_back_under_the_same_booths_next(desk):
    entry = desk.record(PartDone("a1")).entry
    desk.record(PartDone("a2"))
    with pytest.raises(BadInput, match="A has painted a2"):
        desk.record(Undo(entry))
    with pytest.raises(BadInput, match=f"the latest report of A is entry {entry + 1}"):
        desk.record(Undo(entry, "A"))


def test_a_report_can_be_taken_back_after_its_cycle_has_ended_until_the_door_has_left(desk):
    desk.record(PartDone("a1")), desk.record(PartDone("b1"))
    desk.advance(2)
    assert desk.record(Undo(station="A")).warnings == ("take a1 out of A at the next opening",)
    assert (rows(desk)["a1"][2], desk.plan().cycle) == ("planned", 3)
    assert [row.part for row in desk.gate().openings[0].unload if row.unpainted] == ["a1"]
    with pytest.raises(BadInput, match="b1 has left the queue of B"):
        desk.record(Undo(station="B"))
    with pytest.raises(BadInput, match="A has no report to take back"):
        desk.record(Undo(station="A"))


def test_a_report_of_the_cycle_that_has_just_been_ended_is_not_undone_into_that_cycle(desk):
    desk.record(PartDone("a1"))
    desk.advance(1)
    desk.record(Undo(station="A"))
    assert rows(desk)["a1"][2] == "planned"
