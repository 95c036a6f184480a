"""A door goes in and out of the room several times: the gate, the rack, the booths and the events, with coats."""

import pytest
from msgspec.structs import replace

from blackboard.errors import BadInput
from blackboard.invariants import violations
from blackboard.stored.change import Change
from blackboard.stored.shop import Workstation
from coordinator.floor.door_card import card_text, door_cards
from coordinator.floor.events.booths import PartDone
from coordinator.floor.events.decisions import PartCancel, PartMove, PartReject, PartUrgent
from coordinator.floor.events.equipment import Init, ToolSet
from coordinator.floor.events.gate import Advance
from coordinator.floor.events.orders import OrderCancel
from coordinator.floor.events.repaints import PartRepaint
from coordinator.floor.events.stops import StationDown
from coordinator.floor.events.undo import Undo
from coordinator.floor.opening_text import opening_text
from coordinator.floor.rack import rack_of, rack_text
from coordinator.running.embedded import embedded_desk
from tests.floor.lines import COATED, Wall, at, coats, lists, running
from tests.support.cases import door, doors, shop_of


@pytest.fixture
def wall():
    return Wall()


def kitchen(wall, count=1, **settings):
    """On A alone, with an opening every 30 minutes. Primer dries for 40 minutes, and the top coat for 20."""
    return running(doors("d", count, "", "white", order="K"), names="A", clock=wall, **COATED | settings)


def to_next_opening(desk, wall):
    """Work until the gate is due, on the dot, and open it."""
    wall.wait(10 * (desk.board.read().floor.gate_due - desk.board.line.floor.cycle))
    if desk.board.line.floor.gate_due:
        desk.record(Advance(to_gate=True))
    return desk.gate().openings[0]


def status(desk, part_id):
    return door_cards(desk.scene(), part_id).doors[0].state


def test_the_gate_says_where_each_door_goes_and_when_its_kitchen_is_complete(wall):
    desk = kitchen(wall, drying={"primer": 40, "top": 35})
    told = [opening_text(to_next_opening(desk, wall)).splitlines() for _ in range(4)]
    assert told[0][2] == "    until 06:10  d1  596 × 716    primer  coat 1 of 2"
    assert told[1][1] == "  Out, to the rack until Mon 01 Mar 06:50: d1 (A)"
    assert "    until 07:10  d1  596 × 716    top  coat 2 of 2" in told[2]
    assert told[3][1:] == [
        "  Out, to the rack until Mon 01 Mar 07:45: d1 (A)",
        "  Order K is complete, and dry at Mon 01 Mar 07:45.",
    ]
    assert status(desk, "d1") == "drying"
    wall.wait(10)
    desk.advance(1)
    assert status(desk, "d1") == "drying"
    wall.wait(10)
    desk.advance(1)
    assert status(desk, "d1") == "unloaded"


def test_a_door_that_is_dry_goes_straight_back_in_and_then_to_dispatch(wall):
    desk = kitchen(wall, 2, drying={"primer": 10})
    _, second, third = (to_next_opening(desk, wall) for _ in range(3))
    assert [(row.goes_to, row.coat) for row in second.unload] == [("back in", 1)] * 2
    assert [row.coat for row in second.load] == [2, 2] and not second.complete
    assert [row.where for row in third.unload] == ["to dispatch"] * 2
    assert [(order.order, order.dry_at) for order in third.complete] == [("K", None)]


def test_the_list_of_a_coming_opening_is_the_one_that_the_gate_then_prints(wall):
    desk = kitchen(wall)
    desk.gate()
    [row] = lists(desk).next.unload
    assert (row.goes_to, row.dry_cycle, row.dry_at) == ("rack", 5, at(6, 50))
    assert to_next_opening(desk, wall).unload[0].where == row.where


def test_an_early_opening_leaves_a_wet_door_on_the_rack(wall):
    desk = kitchen(wall)
    to_next_opening(desk, wall), to_next_opening(desk, wall)
    wall.wait(10)
    desk.advance(1)
    assert not desk.gate().openings[0].load
    assert coats(desk)["d1", 2] == ("A", 8, "planned")


def test_an_opening_before_a_break_does_not_count_on_the_break(wall):
    wall.wait(210)  # three cycles are left before lunch, which is from 10:00 to 10:30
    desk = kitchen(wall)
    desk.gate()
    wall.wait(30)
    desk.record(Advance(to_gate=True))
    coming = lists(desk).next
    assert [row.part for row in coming.load] == ["d1"]
    assert coming.warnings == ("d1 will be dry in 20 min; if the gate opens sooner, this list changes",)
    [opened] = desk.gate().openings
    assert not opened.load and opened.unload[0].where == "to the rack until Mon 01 Mar 10:20"


def test_a_line_that_runs_ahead_of_the_clock_is_warned_of_a_door_that_is_dry_only_by_count(wall):
    desk = kitchen(wall)
    desk.advance(6)
    outcome = desk.gate()
    assert [row.coat for row in outcome.openings[0].load] == [2]
    assert outcome.warnings == ("d1 is dry only by the count of cycles; by the clock it takes 40 min more",)


def test_a_door_dries_while_the_line_stands_still(wall):
    desk = kitchen(wall)
    desk.gate()
    wall.wait(30)
    desk.record(Advance(to_gate=True))
    wall.wait(60)
    outcome = desk.gate()
    assert ([row.coat for row in outcome.openings[0].load], outcome.warnings) == ([2], ())


@pytest.mark.parametrize("event", [StationDown("A", 4), Undo(), PartUrgent("d2")])
def test_no_door_begins_while_the_rack_is_full(wall, event):
    desk = kitchen(wall, 3, rack=1)
    to_next_opening(desk, wall), to_next_opening(desk, wall)
    desk.record(event)
    desk.gate()
    desk.advance(45)
    stays = sorted((coats(desk)[f"d{n}", 1][1], coats(desk)[f"d{n}", 2][1] + 2) for n in (1, 2, 3))
    assert stays[0][1] < stays[1][0] and stays[1][1] < stays[2][0]


def test_the_rack_says_what_is_drying_and_what_comes_next(wall):
    desk = kitchen(wall, 2, rack=5)
    desk.settle()
    assert rack_text(rack_of(desk.board.line, wall.now)).startswith("Rack: 1 of 5 places taken; it fills to 2 by Mon")
    to_next_opening(desk, wall), to_next_opening(desk, wall)
    wall.wait(20)
    desk.advance(2)
    rack = rack_of(desk.board.read(), wall.now)
    assert sorted((it.coat, it.dry, it.dry_cycle, it.dry_at, it.next_operation) for it in rack.doors) == [
        (1, False, 6, at(7), "top"),
        (1, True, 5, at(6, 50), "top"),
    ]
    assert [(step.cycle, step.doors) for step in rack.forecast] == [(6, 2), (10, 1), (11, 0)]
    assert rack_text(rack).splitlines()[0] == "Rack: 2 of 5 places taken. 1 door wet."


def test_a_scan_tells_which_coats_a_door_has_had_and_whether_it_is_dry(wall):
    desk = kitchen(wall)
    to_next_opening(desk, wall), to_next_opening(desk, wall)
    assert card_text(door_cards(desk.scene(), "D1").doors[0]).splitlines() == [
        "d1 has had 1 of 2 coats, and is wet until Mon 01 Mar 06:50. It belongs on the rack, and is planned for A, by "
        "Mon 01 Mar 07:10.",
        "coat  paint   booth  ends",
        "1     primer  A      Mon 01 Mar 06:10  painted",
        "2     top     A      Mon 01 Mar 07:10  planned",
    ]
    wall.wait(20)
    assert door_cards(desk.scene(), "d1").doors[0].dry


def test_what_to_mix_is_given_for_the_opening_and_for_the_day(wall):
    wall.wait(450)  # the day's last three cycles
    parts = doors("d", 4, "", "white", size=(500.0, 1000.0))
    opening = running(parts, names="A", clock=wall, **COATED).gate().openings[0]
    assert [(mix.operation, mix.square_metres, mix.coats) for mix in opening.day_mix] == [("primer", 1.5, 3)]
    opening = running(parts, names="A", clock=Wall(), **COATED).gate().openings[0]
    assert [(mix.workstation, mix.operation, mix.square_metres) for mix in opening.mix] == [("A", "primer", 1.5)]
    assert [(mix.operation, mix.square_metres) for mix in opening.day_mix] == [("primer", 2.0), ("top", 2.0)]


@pytest.fixture
def long_coat():
    """A has one coat of four cycles, which runs across the gate. B has a door for each cycle."""
    shop = shop_of("B", gate_every=3, tools={"gun": 1}, operations={"gloss": ("gun",)})
    desk = embedded_desk(replace(shop, workstations={"A": Workstation(cycles={"gloss": 4})} | shop.workstations))
    desk.inject([door("long", "A", "gloss"), *doors("b", 4, "B")])
    desk.gate()
    return desk


def test_a_booth_in_mid_coat_holds_up_no_cycle_and_one_report_ends_its_coat(long_coat):
    desk = long_coat
    assert [desk.record(PartDone(f"b{n}")).text[18:] for n in (1, 2)] == ["Cycle 1 has ended.", "Cycle 2 has ended."]
    desk.record(PartDone("b3"))
    assert "long" not in [row.part for row in desk.gate().openings[0].unload]
    assert desk.record(PartDone("b4")).text == "B has painted b4."
    assert desk.record(PartDone("long", "A", 1)).text == "A has painted long. Cycle 4 has ended."


@pytest.mark.parametrize("event", [StationDown("A", 1), ToolSet("gun", 0)])
def test_a_coat_that_is_interrupted_is_painted_again_from_its_start(long_coat, event):
    desk = long_coat
    desk.advance(2)
    assert desk.record(event).warnings[0] == "take long out of the queue of A"
    desk.record(Undo())
    assert coats(desk)["long", 1] == ("A", 4, "loaded")
    desk.record(event)
    desk.record(ToolSet("gun", 1))
    assert coats(desk)["long", 1] == ("A", 7, "planned")


def test_a_door_that_missed_cycles_of_its_coat_is_not_put_back_in_mid_coat(long_coat):
    entry = long_coat.record(PartCancel("long")).entry
    long_coat.advance(1)
    long_coat.record(Undo(entry))
    assert coats(long_coat)["long", 1] == ("A", 7, "planned")


@pytest.mark.parametrize("report", [PartDone("d1", "A", 1), PartDone("d1", cycle=1), PartDone("d1", coat=1)])
def test_a_repeated_scan_never_counts_as_the_next_coat(wall, report):
    desk = kitchen(wall, drying={}, gate_every=1)
    desk.gate()
    assert desk.record(report).text.startswith("A has painted coat 1 of 2 on d1.")
    assert not desk.record(PartDone("d1")).changed
    desk.gate()
    assert desk.record(report).text == "A has already painted coat 1 of 2 on d1; nothing changed."
    assert desk.record(PartDone("d1", "A", 2, 2)).changed


@pytest.mark.parametrize("report", [PartDone("d1"), PartDone("d1", "A"), PartDone("d1", "A", 7, scanned=True)])
def test_a_scan_that_names_no_coat_is_a_repeat_until_the_next_coat_can_have_been_painted(wall, report):
    desk = kitchen(wall)
    for _ in range(3):
        to_next_opening(desk, wall)
    wall.wait(2)
    repeat = desk.record(report)
    assert not repeat.changed and repeat.text.startswith("A has already painted coat 1 of 2 on d1; nothing changed.")
    wall.wait(1)
    assert desk.record(report).text.startswith("A has painted coat 2 of 2 on d1.")


def test_a_door_that_goes_straight_back_in_needs_its_coats_number_to_be_reported_at_once(wall):
    desk = kitchen(wall, drying={}, gate_every=1)
    desk.gate(), desk.record(PartDone("d1")), desk.gate()
    assert desk.record(PartDone("d1")).text.endswith("press Painted or say --coat 2.")
    assert desk.record(PartDone("d1", coat=2)).changed


def test_somebody_who_steps_through_a_day_by_hand_is_not_kept_waiting_for_a_coat(wall):
    desk = kitchen(wall)
    desk.gate(), desk.record(PartDone("d1")), desk.advance(5), desk.gate()
    assert desk.record(PartDone("d1")).text.startswith("A has painted coat 2 of 2 on d1.")


@pytest.fixture
def begun():
    """d has had its primer on A in cycle 1, and is on the rack."""
    desk = running([door("d", "", "white", pin="A")], **COATED)
    desk.advance(4)
    return desk


def test_a_door_that_has_begun_is_moved_or_rejected_for_its_next_coat(begun):
    assert begun.record(PartMove("d", "B")).text == "d is pinned to B for coat 2."
    assert [coats(begun)["d", n][0] for n in (1, 2)] == ["A", "B"]
    begun.record(PartReject("d"))
    assert [coats(begun)["d", n][0] for n in (1, 2)] == ["A", "A"]


@pytest.mark.parametrize("how", ["move", "reject"])
def test_a_door_that_is_inside_between_its_coats_is_moved_or_rejected_for_the_next(how):
    desk = running([door("d", "", "white", pin="A")], **COATED)
    desk.advance(1)
    before = coats(desk)
    [other] = {"A", "B"} - {before["d", 2][0]}
    outcome = desk.record(PartMove("d", other) if how == "move" else PartReject("d"))
    assert outcome.warnings == ("take d out of A at the next opening",)
    assert [coats(desk)["d", n][:2] for n in (1, 2)] == [("A", 1), (other, 7)]
    assert [(row.part, row.goes_to, row.unpainted) for row in lists(desk).next.unload] == [("d", "rack", False)]
    desk.record(Undo())
    assert coats(desk) == before


def test_the_card_of_a_painted_door_offers_the_booths_for_its_next_coat():
    booths = {"A": Workstation(operations=("primer",)), "B": Workstation(operations=("top",))}
    desk = embedded_desk(replace(shop_of("A B", **COATED), workstations=booths), clock=Wall())
    desk.inject([door("d", "", "white")])
    desk.advance(1)
    [card] = door_cards(desk.scene(), "d").doors
    assert (card.state, card.suitable) == ("painted", ["B"])


def test_the_coming_list_knows_which_doors_have_dried_during_a_standstill(wall):
    parts = [door("d", "", "white", order="K"), door("t", "", "top", order="T")]
    desk = running(parts, names="A B", clock=wall, **COATED | {"drying": {"primer": 90, "top": 90}})
    desk.gate()
    wall.wait(30)
    desk.advance(3)
    assert lists(desk).next.warnings == ()
    wall.now = at(9)
    coming = lists(desk).next
    assert {row.part: row.where for row in coming.unload} == {"d": "to the rack", "t": "to dispatch"}
    assert [(done.order, done.dry_at) for done in coming.complete] == [("T", None)]
    assert coming.warnings == ("d will be dry sooner than planned, so this list may change when the gate opens",)
    [opening] = desk.gate().openings
    assert {row.part: row.where for row in opening.unload} == {"d": "straight back in", "t": "to dispatch"}


def test_cancelled_doors_are_taken_off_the_rack_as_others_get_their_places(wall):
    desk = kitchen(wall, 3, rack=2)
    to_next_opening(desk, wall)
    to_next_opening(desk, wall)
    assert desk.record(OrderCancel("K")).warnings == ("take d1 and d2 off the rack",)
    assert desk.record(Undo()).warnings == ("put d1 and d2 back on the rack",)
    assert desk.record(PartCancel("d3")).warnings == ()


def test_a_door_that_is_inside_between_its_coats_can_be_rushed_and_cancelled(wall):
    desk = kitchen(wall)
    desk.advance(1)
    assert desk.record(PartUrgent("d1")).changed
    assert desk.record(PartCancel("d1")).warnings == ("take d1 out of A at the next opening",)
    assert [(row.part, row.goes_to, row.unpainted) for row in lists(desk).next.unload] == [("d1", "scrap", False)]
    assert [coat.state for coat in door_cards(desk.scene(), "d1").doors[0].coats] == ["painted", "waiting"]


def test_a_door_keeps_its_coats_when_the_shop_changes_and_the_shop_must_keep_their_operations(begun):
    shop = begun.board.line.setup.shop
    with pytest.raises(BadInput, match="still need top"):
        begun.record(Init(replace(shop, finishes={}, operations={"primer": ()})))
    begun.record(Init(replace(shop, finishes={"white": ("top",)})))
    assert [row.operation for row in begun.plan(settled=True).assignments] == ["primer", "top"]


@pytest.mark.parametrize(("from_coat", "failed"), [(None, [2]), (2, [2]), (1, [1, 2])])
def test_a_repaint_goes_back_as_far_as_the_fault_needs_and_keeps_the_failed_coats(begun, from_coat, failed):
    begun.advance(8)
    before = coats(begun)
    begun.record(PartRepaint("d", "run", from_coat=from_coat))
    [card] = door_cards(begun.scene(), "d").doors
    assert [(coat.coat, coat.cycle, coat.reason) for coat in card.failed] == [
        (n, before["d", n][1], "run") for n in failed
    ]
    assert [n for n in (1, 2) if coats(begun)["d", n][2] == "planned"] == failed
    assert not begun.record(PartRepaint("d", "run", from_coat=from_coat)).changed, "a repeat goes no further back"
    begun.record(Undo())
    assert coats(begun) == before


@pytest.mark.parametrize("from_coat", [0, 2, 3])
def test_a_coat_that_has_not_been_painted_cannot_fail(begun, from_coat):
    with pytest.raises(BadInput, match=f"d has had 1 coat, so it cannot be repainted from coat {from_coat}"):
        begun.record(PartRepaint("d", from_coat=from_coat))


def test_a_painter_flags_a_spoiled_door_inside_and_it_dries_before_it_goes_in_again(wall):
    desk = kitchen(wall)
    desk.gate()
    desk.record(PartDone("d1"))
    desk.record(PartRepaint("d1", "run"))
    assert [(row.part, row.goes_to, row.dry_cycle) for row in lists(desk).next.unload] == [("d1", "rack", 5)]
    assert coats(desk)["d1", 1] == ("A", 7, "planned")


def on_the_rack(desk):
    desk.settle()
    return rack_of(desk.board.read(), desk.scene().now)


def whereabouts(desk, part_id):
    return door_cards(desk.scene(), part_id).doors[0].text


@pytest.mark.parametrize("policy", ["lookahead", "paper"])
def test_a_door_that_has_left_the_rack_waits_for_a_place_whichever_coat_it_is_repainted_from(policy):
    desk = running(doors("d", 2, "", "white"), policy, names="A", **COATED, rack=1)
    desk.advance(12)
    assert desk.record(PartRepaint("d1", urgent=True)).warnings == ("take d1 from the output area to the input area",)
    rack = on_the_rack(desk)
    assert (rack.peak, desk.plan().rack_peak, [row.part for row in rack.doors]) == (1, 1, ["d2"])
    assert "It belongs in the input area" in whereabouts(desk, "d1")
    assert coats(desk)["d1", 2][1] > coats(desk)["d2", 2][1] + 2


@pytest.mark.parametrize("policy", ["lookahead", "paper"])
def test_a_wet_door_keeps_its_place_when_it_goes_back_to_its_first_coat(policy):
    desk = running(doors("d", 2, "", "white"), policy, names="A", **COATED, rack=1)
    desk.advance(4)
    assert desk.record(PartRepaint("d1")).warnings == ()
    rack = on_the_rack(desk)
    assert (rack.taken, rack.peak, desk.plan().rack_peak, [row.part for row in rack.doors]) == (1, 1, 1, ["d1"])
    assert "It belongs on the rack" in whereabouts(desk, "d1")
    assert coats(desk)["d2", 1][1] > coats(desk)["d1", 2][1] + 2


@pytest.mark.parametrize("policy", ["lookahead", "paper"])
def test_an_early_opening_begins_no_door_in_the_place_of_a_repaint_that_is_loaded(policy):
    desk = running([door("d", "A", "white")], policy, names="A B", **COATED, rack=1)
    desk.advance(12)
    desk.record(PartRepaint("d"))
    desk.gate()
    desk.inject([door("e", "B", "top")])
    desk.gate()
    assert coats(desk)["d", 2] == ("A", 13, "loaded")
    assert coats(desk)["e", 1] == ("B", 16, "planned")


def test_a_dry_door_gives_up_its_place_when_it_goes_back_to_its_first_coat(begun):
    begun.advance(1)
    assert begun.record(PartRepaint("d")).warnings == ("take d from the rack to the input area",)
    assert on_the_rack(begun).taken == 0
    assert begun.record(Undo()).warnings == ("take d from the input area back to the rack",)
    assert on_the_rack(begun).taken == 1


def test_a_batch_is_archived_once_its_last_door_is_dry_though_no_cycle_has_ended_since(wall):
    desk, copies = kitchen(wall, drying={"top": 300}), []
    for _ in range(3):
        to_next_opening(desk, wall)
    with pytest.raises(BadInput, match="not yet unloaded and dry"):
        desk.archive(["first"], copies.append)
    wall.wait(300)
    assert desk.archive(["first"], copies.append).changed
    assert [row.state for row in copies[0].assignments] == ["unloaded"] * 2
    assert not desk.board.read().parts and not desk.plan(settled=True).assignments


def test_while_the_gate_is_due_a_coat_that_has_begun_may_end_but_no_other_begins(long_coat):
    desk = long_coat
    desk.advance(1)
    floor = replace(desk.board.read().floor, gate_due=1)  # as an early opening leaves it until the agents answer
    desk.board.write(Change(floor=floor))
    with pytest.raises(BadInput, match="the gate must open before cycle 2"):
        desk.record(PartDone("b2"))
    assert desk.record(PartDone("long")).text == "A has painted long."


def test_a_door_that_is_being_painted_is_reported_done_before_it_is_flagged(long_coat):
    with pytest.raises(BadInput, match=r"has not been painted yet.*; report it done first"):
        long_coat.record(PartRepaint("long"))


@pytest.mark.parametrize("mend", [Undo(), None])
def test_a_drying_time_that_was_too_short_for_a_moment_loads_no_wet_door(mend):
    wall = Wall()
    desk = running([door("d", "A", "white")], clock=wall, **COATED)
    desk.gate()
    wall.wait(30)
    desk.advance(3)
    shop, planned = desk.board.line.setup.shop, coats(desk)
    desk.record(Init(replace(shop, drying={"primer": 4, "top": 20})))
    assert coats(desk)["d", 2][1] == 4
    desk.record(mend or Init(shop))
    assert coats(desk) == planned and lists(desk).next.load == []


@pytest.mark.parametrize("policy", ["lookahead", "paper"])
def test_a_quick_booths_failed_door_that_needs_no_drying_goes_straight_back_in(policy):
    desk = running([door("a", "A"), door("b", "B")], policy)
    desk.gate()
    desk.record(PartDone("a"))
    desk.record(PartRepaint("a"))
    desk.gate()
    assert coats(desk)["a", 1] == ("A", 1, "loaded") and violations(desk.board.line) == []
