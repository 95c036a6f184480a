"""A changeover is a step of the queue, whatever happens around it."""

import pytest
from msgspec.structs import replace

from blackboard.stored.records import Hoses
from blackboard.stored.shop import Changeover
from coordinator.floor.events.booths import PartDone
from coordinator.floor.events.decisions import PartCancel, PartReject
from coordinator.floor.events.equipment import Init
from coordinator.floor.events.gate import Advance
from coordinator.floor.events.repaints import PartRepaint
from coordinator.floor.events.stops import StationDown
from coordinator.floor.events.undo import Undo
from coordinator.floor.loading import gate_lists
from coordinator.floor.opening_text import opening_text
from coordinator.floor.recording.desk import Desk
from tests.floor.lines import TIMED, at, rows, running
from tests.support.cases import door, doors
from workstation_agent.embedded import EmbeddedLine


def line_of(*operations, **settings):
    """One workstation, whose parts p1, p2 … come in this order because each is due before the next."""
    parts = [door(f"p{n}", "", it, order=f"K{n}", due_cycle=n) for n, it in enumerate(operations, 1)]
    return running(parts, names="A", **{"changeover": 2} | settings)


def cycles(desk):
    return {part: cycle for part, (_, cycle, _) in rows(desk).items()}


def test_a_loading_list_shows_a_changeover_as_a_step_with_its_clock_times():
    opening = line_of("white", "grey", gate_every=4, **TIMED).gate().openings[0]
    assert opening_text(opening).splitlines() == [
        "Gate at Mon 01 Mar 06:00: unload 0, load 2",
        "  A",
        "    until 06:10  p1  596 × 716    white",
        "    until 06:30  change from white to grey",
        "    until 06:40  p2  596 × 716    grey",
        "  Mix for this opening",
        "    A: 0.43 m² white, 0.43 m² grey",
        "  Mix for the rest of the day",
        "    A: 0.43 m² white, 0.43 m² grey",
    ]
    assert (opening.changes[0].starts_at, opening.changes[0].ends_at) == (at(6, 10), at(6, 30))


@pytest.mark.parametrize(
    ("gate_every", "listed"), [(1, [[], [[2, 3]], [[3]], []]), (2, [[[2, 3]], [[3]]]), (3, [[[2, 3]], []])]
)
def test_a_changeover_goes_on_across_an_opening_and_each_list_has_what_is_left(gate_every, listed):
    desk, seen = line_of("white", "grey", gate_every=gate_every), []
    for _ in listed:
        desk.settle()
        seen.append([change.cycles for change in gate_lists(desk.board.line, desk.board.store).next.changes])
        if desk.plan().cycle < desk.plan().gate_due:
            desk.advance(gate_every)
        assert [change.cycles for change in desk.gate().openings[0].changes] == seen[-1]
    assert (seen, cycles(desk)) == (listed, {"p1": 1, "p2": 4})


def test_a_stop_does_not_count_towards_a_changeover():
    desk = line_of("white", "grey", gate_every=1)
    desk.advance(2)
    desk.record(StationDown("A", 3))
    assert cycles(desk)["p2"] == 7
    desk.advance(5)
    assert rows(desk)["p2"] == ("A", 7, "painted")


def test_an_idle_workstation_remembers_its_operation_and_idle_cycles_do_not_count():
    desk = line_of("white", gate_every=1)
    desk.advance(9)
    desk.inject([door("later", "", "grey")])
    assert cycles(desk)["later"] == 12


def test_new_agents_and_a_new_desk_go_on_with_a_changeover_half_done():
    desk = line_of("white", "grey", gate_every=1)
    desk.advance(2)
    again = EmbeddedLine(store=desk.board.store)
    desk = Desk(again.board, again.settle)
    desk.inject([door("rush", "", "grey")], urgent=True)
    assert cycles(desk) == {"p1": 1, "rush": 4, "p2": 5}


def test_undoing_a_cycle_takes_back_its_part_of_the_changeover():
    desk = line_of("white", "grey", gate_every=1)
    desk.advance(1)
    desk.advance(2)
    desk.record(Undo())
    desk.inject([door("rush", "", "grey")], urgent=True)
    assert cycles(desk)["rush"] == 4


def test_a_booths_report_sets_the_workstation_up_as_advance_does():
    desk = line_of("white", gate_every=1)
    desk.gate()
    desk.record(PartDone("p1"))
    desk.inject([door("next", "", "grey")])
    assert cycles(desk)["next"] == 4


@pytest.mark.parametrize("event", [PartCancel, PartReject])
def test_the_listed_changes_stand_when_the_door_between_them_is_taken_out(event):
    desk = line_of("black", "grey", "white", changeover=0, changeovers=(Changeover("black", "white", 2),))
    desk.gate()
    assert cycles(desk) == {"p1": 1, "p2": 2, "p3": 3}
    assert desk.record(event("p2")).warnings == ("take p2 out of the queue of A",)
    assert rows(desk)["p3"] == ("A", 3, "loaded")
    assert [(step.before, step.after) for step in desk.plan().changes][:2] == [("black", "grey"), ("grey", "white")]


def test_a_shop_whose_changeovers_get_longer_takes_out_what_follows_too_soon():
    desk = line_of("white", "grey", changeover=1)
    desk.gate()
    outcome = desk.init(replace(desk.board.line.setup.shop, changeover=4))
    assert outcome.warnings == (
        "take p2 out of the queue of A",
        "A: do not change from white to grey in cycle 2; a later list says what to do",
    )
    assert cycles(desk) == {"p1": 1, "p2": 8}  # no list can show the longer change before the gate opens again


@pytest.mark.parametrize("undone", [True, False])
def test_a_retired_workstation_comes_back_with_its_last_operation(undone):
    desk = running([door("w", "B", "white")], changeover=2, gate_every=1)
    shop = desk.board.line.setup.shop
    desk.advance(1)
    desk.init(replace(shop, workstations={"A": shop.workstations["A"]}))
    desk.record(Undo() if undone else Init(shop))
    desk.inject([door("g", "B", "grey")])
    assert cycles(desk)["g"] == 4


def listed_changes(outcome):
    return [(step.before, step.after, step.cycles) for opening in outcome.openings for step in opening.changes]


def test_a_change_that_no_list_has_shown_is_not_taken_as_done():
    desk = line_of("white", changeover=1)
    first = desk.gate()
    desk.inject([door("black", "", "black")])
    desk.record(Advance(to_gate=True))
    assert (listed_changes(first), listed_changes(desk.gate())) == ([], [("white", "black", [4])])
    assert cycles(desk)["black"] == 5


def test_a_listed_change_is_done_though_a_rush_door_needs_the_old_colour():
    desk = line_of("white", "black", changeover=1, gate_every=2)
    assert listed_changes(desk.gate()) == [("white", "black", [2])]
    desk.advance(1)
    assert desk.inject([door("rush", "", "white")], urgent=True).warnings == ()
    desk.advance(1)
    opening = desk.gate()
    assert listed_changes(opening)[0] == ("black", "white", [3])
    assert [(row.part, row.cycle) for row in opening.openings[0].load] == [("rush", 4)]


@pytest.mark.parametrize(("ended", "verb"), [(1, "do not change"), (2, "stop changing")])
def test_a_stop_that_withdraws_a_listed_change_says_so_and_so_does_its_undo(ended, verb):
    desk = line_of("white", "grey", gate_every=4)
    desk.advance(ended)
    assert desk.station_down("A", 1).warnings == (
        "take p2 out of the queue of A",
        f"A: {verb} from white to grey in cycles 2–3; a later list says what to do",
    )
    assert desk.record(Undo()).warnings == (
        "put p2 back in the queue of A",
        "A: change from white to grey in cycles 2–3 after all",
    )
    assert rows(desk)["p2"] == ("A", 4, "loaded")


def test_undoing_an_opening_withdraws_the_changes_that_it_listed():
    desk = line_of("white", "grey", gate_every=4)
    desk.gate()
    assert desk.record(Undo()).warnings[1].startswith("A: do not change from white to grey in cycles 2–3")


def test_undoing_cycles_says_which_paint_the_hoses_must_have():
    desk = line_of("white", "grey", gate_every=4)
    desk.advance(1)
    desk.advance(2)
    assert desk.record(Undo()).warnings == (
        "A must have white in its hoses",
        "A: change from white to grey in cycles 2–3 after all",
    )


def test_the_paint_of_a_booths_very_first_door_is_remembered_though_the_door_is_spoiled():
    desk = running([door("w", "A", "white"), door("b", "B")], changeover=2)
    desk.gate()
    desk.record(PartDone("w"))
    desk.record(PartRepaint("w")), desk.record(PartCancel("w"))
    desk.inject([door("g", "A", "grey")])
    assert cycles(desk)["g"] == 6


def test_a_booth_is_told_nothing_of_its_hoses_when_anothers_door_is_put_back():
    desk = running([*doors("w", 3, "A", "white"), *doors("g", 3, "B", "grey")])
    desk.advance(1)
    for part in ("g2", "g3"):
        desk.record(PartDone(part))
    desk.record(PartRepaint("g3"))
    assert desk.record(Undo()).warnings == ("put g3 back at B, as painted",)


def test_a_quick_booth_is_not_told_to_change_again_when_the_door_behind_its_change_is_spoiled():
    desk = running([door("w", "A", "white", urgent=True), door("g", "A", "grey"), door("b", "B")], changeover=1)
    desk.gate()
    desk.record(PartDone("w")), desk.record(PartDone("g", changed_over=True))
    assert desk.record(PartRepaint("g")).warnings == ("take g out of A at the next opening",)


def test_a_booth_that_is_retired_is_told_to_stop_changing_and_comes_back_with_both_paints_in_its_hoses():
    desk = running([door("w", "A", "white", urgent=True), door("g", "A", "grey")], changeover=2)
    shop = desk.board.line.setup.shop
    desk.advance(2)
    told = desk.record(Init(replace(shop, workstations={"B": shop.workstations["B"]}))).warnings
    assert any(warning.startswith("A: stop changing from white to grey") for warning in told)
    desk.record(Init(shop))
    assert desk.board.line.floor.set_ups["A"] == Hoses("white", "grey", 1)


def test_a_quick_booth_that_is_retired_comes_back_with_the_paint_that_it_last_used():
    desk = running([door("w", "A", "white", urgent=True), door("g", "A", "grey"), door("b", "B")])
    shop = desk.board.line.setup.shop
    desk.gate()
    desk.record(PartDone("w")), desk.record(PartDone("g", changed_over=True))
    desk.record(Init(replace(shop, workstations={"B": shop.workstations["B"]})))
    desk.advance(3)
    desk.record(Init(shop))
    assert desk.board.line.floor.set_ups["A"] == Hoses("grey")
