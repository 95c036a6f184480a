import pytest

from blackboard.errors import BadInput
from coordinator.floor.events.booths import PartDone
from coordinator.plans.codes import code_of
from tests.floor.lines import rows, running
from tests.support.cases import door, doors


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
        (("a1", "C"), "unknown workstation 'C'"),
        (("zz",), "unknown part 'zz'"),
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
