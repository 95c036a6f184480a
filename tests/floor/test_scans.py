"""The loader scans doors at the gate: ticks, twins, doors that are missing, and doors that must come out."""

import pytest

from blackboard.errors import BadInput
from coordinator.floor.events.decisions import PartCancel, PartMove, PartReject
from coordinator.floor.events.gate import Advance, Gate
from coordinator.floor.events.holds import OrderHold, OrderResume, PartHold, PartResume
from coordinator.floor.events.orders import OrderDue
from coordinator.floor.events.scans import PartLoad, PartUnload
from coordinator.floor.events.stops import StationDown
from coordinator.floor.events.undo import Undo
from coordinator.plans.codes import code_of
from tests.floor.lines import COATED, TIMED, Wall, lists, orders, reasons, rows, running
from tests.support.cases import door, doors


@pytest.fixture
def desk():
    """The gate is due, and loads a1 to a3 into A and b1 into B. a4 and a5 are twins of the first three."""
    return running([*doors("a", 5, "A", order="K", due_cycle=9), door("b1", "B", size=(300.0, 700.0))])


def ticked(desk):
    last = lists(desk).last
    return [row.part for row in (*last.unload, *last.load) if row.scanned]


def test_the_first_scan_opens_the_gate_and_fixes_the_list(desk):
    outcome = desk.record(PartLoad(code_of("a1")))
    assert (outcome.text, len(outcome.openings[0].load)) == ("a1 goes into A, place 1.", 4)
    desk.inject([door("rush", "A", urgent=True)])
    assert desk.record(PartLoad("a3", "A")).warnings == ("a2 goes before it",)
    assert not desk.record(PartLoad("a3")).changed
    assert (ticked(desk), lists(desk).unscanned, rows(desk)["a2"]) == (["a1", "a3"], ["b1", "a2"], ("A", 2, "loaded"))


@pytest.mark.parametrize(
    ("scan", "refusal"),
    [
        (PartLoad("b1", "A"), "wrong booth: b1 goes into B, not A"),
        (PartUnload("a1"), "a1 is not on the list to take out: it belongs in the input area"),
        (PartLoad("a1", digest="another"), "the plan has changed"),
        (PartLoad("a1", "C"), "unknown booth"),
    ],
)
def test_a_wrong_scan_leaves_the_gate_shut(desk, scan, refusal):
    with pytest.raises(BadInput, match=refusal):
        desk.record(scan)
    assert lists(desk).due


def test_a_scan_between_openings_does_not_open_the_gate(desk):
    desk.advance(1)
    with pytest.raises(BadInput, match=r"not on the list to take out: it was painted at A .* The gate is not due"):
        desk.record(PartUnload("a1"))


def test_one_scanner_takes_a_door_out_and_then_straight_back_in():
    desk = running([door("d", "A", "white")], **COATED | {"drying": {}})
    desk.advance(3)
    texts = [desk.record(Gate(scan="d")).text for _ in range(3)]
    assert texts[:2] == ["d goes straight back in: A, place 1.", "d goes into A, place 1."]
    assert texts[2].endswith("already scanned; nothing changed.") and ticked(desk) == ["d", "d"]


def test_each_scan_of_a_shared_barcode_ticks_one_like_door():
    desk = running(doors("p", 4, "A", barcode="400"))
    assert [desk.record(PartLoad("400")).changed for _ in range(4)] == [True, True, True, False]
    assert ticked(desk) == ["p1", "p2", "p3"]


def test_a_tick_is_taken_back_by_itself_and_the_opening_only_after_its_ticks(desk):
    first, second, _ = (desk.record(PartLoad(part)).entry for part in ("a1", "a2", "a3"))
    desk.record(Undo(second))
    assert ticked(desk) == ["a1", "a3"]
    with pytest.raises(BadInput, match="a3 goes into A"):
        desk.record(Undo(first))
    desk.record(Undo()), desk.record(Undo())
    assert lists(desk).due and not desk.board.line.floor.scans


@pytest.mark.parametrize("opens", [True, False])
def test_a_twin_takes_the_place_of_the_listed_door(desk, opens):
    before = rows(desk)
    if not opens:
        desk.gate()
    outcome = desk.record(PartLoad("a5"))
    assert (outcome.text, outcome.warnings) == ("a5 goes into A, place 1. It takes the place of its twin a1.", ())
    assert (rows(desk)["a5"], rows(desk)["a1"]) == (("A", 1, "loaded"), before["a5"])
    first = lists(desk).last.load[0]
    assert (first.part, first.instead_of, first.scanned) == ("a5", "a1", True)
    assert [row.part for row in lists(desk).next.unload if row.unpainted] == []
    desk.record(Undo())
    assert {part: row[:2] for part, row in rows(desk).items()} == {part: row[:2] for part, row in before.items()}


@pytest.mark.parametrize(
    "other", [{"order": "L"}, {"size": (500.0, 716.0)}, {"operation": "grey"}, {"on": "B"}, {"hold": True}]
)
def test_a_door_that_differs_is_no_twin(other):
    desk = running([door("listed", "A", order="K")])
    desk.gate()
    is_held = other.get("hold")
    desk.inject([door("other", **{"on": "A", "order": "K"} | ({} if is_held else other))])
    if is_held:
        desk.record(PartHold("other"))
    with pytest.raises(BadInput, match="other is not on the list to load"):
        desk.record(PartLoad("other"))


def test_a_door_that_has_lost_its_place_but_is_still_inside_is_no_twin():
    desk = running([door("stays", "A", order="K"), door("leaves", "A B", order="K")])
    desk.gate()
    desk.record(StationDown("B"))
    with pytest.raises(BadInput, match="leaves is not on the list to load"):
        desk.record(PartLoad("leaves"))


def test_a_wet_door_is_no_twin():
    wall = Wall()
    desk = running(doors("d", 2, "A", "white"), clock=wall, **COATED | {"gate_every": 1})
    for _ in range(5):
        desk.gate()
        wall.wait(10)
        desk.advance(1)
    [listed] = lists(desk).next.load
    with pytest.raises(BadInput, match="It is wet until Mon 01 Mar 07:00"):
        desk.record(PartLoad({"d1": "d2", "d2": "d1"}[listed.part]))


def test_a_shop_that_scans_is_asked_about_the_other_doors_and_one_that_does_not_is_not(desk):
    desk.record(PartLoad("a1")), desk.record(PartLoad("a2"))
    with pytest.raises(BadInput, match="b1 and a3 were not scanned in"):
        desk.advance(1)
    desk.record(Advance(unscanned="inside"))
    assert rows(desk)["b1"][2] == "painted"
    assert desk.advance(5).text == "Cycle 6 has ended."


def test_a_door_that_never_came_in_is_held_and_not_painted(desk):
    for part in ("a1", "a3", "b1"):
        desk.record(PartLoad(part))
    before = rows(desk)
    desk.record(Advance(3, unscanned="missing"))
    assert list(reasons(desk)) == ["a2"] and "a2" not in [row.part for row in lists(desk).next.unload]
    desk.record(Undo())
    assert (rows(desk), lists(desk).unscanned) == (before, ["a2"])


@pytest.mark.parametrize(
    ("event", "goes_to"),
    [
        (PartReject("b1"), "input area"),
        (PartCancel("b1"), "scrap"),
        (StationDown("B", 1), "back in"),
        (OrderHold("first"), "input area"),
    ],
)
def test_a_door_that_is_inside_and_has_lost_its_place_is_on_the_list_to_take_out(desk, event, goes_to):
    desk.gate()
    desk.record(event)
    desk.advance(3)
    [row] = [row for row in lists(desk).next.unload if row.unpainted]
    assert (row.part, row.workstation, row.goes_to) == ("b1", "B", goes_to)
    assert desk.record(PartUnload("b1")).changed and ticked(desk) == ["b1"]
    assert not [row for row in lists(desk).next.unload if row.unpainted]
    desk.record(Undo())
    assert [row.part for row in lists(desk).next.unload if row.unpainted] == ["b1"]


def test_such_a_door_may_be_taken_out_at_once_and_keeps_its_batch_from_the_archive_until_then():
    desk = running([door("p", "A B", start="A")])
    desk.gate()
    desk.record(PartMove("p", "B")), desk.record(PartCancel("p"))
    assert not desk.archive((), lambda copy: None).changed
    assert desk.record(PartUnload("p")).text == "p goes off the line, as it is cancelled."
    assert not lists(desk).next.unload and desk.archive((), lambda copy: None).changed


def test_a_missing_door_is_not_on_the_list_to_take_out_unless_it_was_scanned_in(desk):
    desk.record(PartLoad("a1"))
    assert desk.record(PartHold("a2")).warnings[0] == "if a2 is in the queue of A after all, take it out"
    assert desk.record(PartHold("a1")).warnings[0] == "take a1 out of the queue of A"
    assert [row.part for row in lists(desk).next.unload if row.unpainted] == ["a1"]


def test_an_order_with_a_held_door_is_on_time_only_if_its_return_is_known(desk):
    desk.record(PartHold("a1", reason="missing"))
    assert (orders(desk)["K"].verdict, orders(desk)["K"].held) == ("at risk", 1)
    assert desk.record(PartHold("a1", 4)).text == "a1 is held until cycle 4 has ended."
    assert (orders(desk)["K"].verdict, rows(desk)["a1"][1]) == ("on time", 7)
    assert not desk.record(PartHold("a1", 4)).changed
    desk.advance(7)
    assert (rows(desk)["a1"][2], orders(desk)["K"].held) == ("painted", 0)


def test_a_held_door_is_planned_again_once_it_is_there(desk):
    desk.record(OrderHold("k"))
    assert len(reasons(desk)) == 5
    desk.record(PartResume("a2"))
    assert rows(desk)["a2"] == ("A", 1, "planned")
    assert desk.record(OrderResume("K")).text == "Order K can be loaded again: 4 doors."
    assert not reasons(desk) and not desk.record(OrderResume("K")).changed


def test_doors_that_come_from_the_saw_on_tuesday_are_loaded_on_tuesday_morning():
    desk = running(doors("p", 2, "A", order="K"), **TIMED)
    desk.record(OrderDue("K", "2027-03-02T12:00"))
    assert desk.record(OrderHold("K", "2027-03-02")).text == "Order K is held until Tue 02 Mar 00:00: 2 doors."
    assert sorted(cycle for _, cycle, _ in rows(desk).values()) == [46, 47]
    with pytest.raises(BadInput, match="already over"):
        desk.record(OrderHold("K", "2027-03-01T05:00"))
