import pytest

from blackboard.errors import BadInput
from coordinator.floor.events import undo
from coordinator.floor.events.decisions import PartCancel, PartUrgent
from coordinator.floor.events.gate import Advance
from coordinator.floor.events.stops import StationDown, StationUp
from coordinator.floor.events.undo import Undo
from coordinator.floor.recording import journal as journalling
from coordinator.floor.recording.journal import read_log
from tests.floor.lines import Wall, journal, running
from tests.support.cases import doors


def test_an_entry_says_when_who_what_and_its_effect_in_the_events_own_write():
    wall, writes = Wall(), []
    desk = running(doors("p", 6, "A"), clock=wall)
    desk.advance(2)
    wall.wait(25)
    desk.board.store.listeners.append(writes.append)
    desk.record(StationDown("A", 2, by="Ann"))
    entry = journal(desk)[-1]
    assert (entry.number, entry.time, entry.cycle, entry.by) == (4, "2027-03-01T06:25:00Z", 2, "Ann")
    assert (entry.event, entry.details) == ("station down", {"name": "A", "cycles": 2})
    assert (entry.text, entry.warnings) == ("A is down until the end of cycle 4.", ("take p3 out of the queue of A",))
    assert [(list(change.entries), list(change.floor.stops)) for change in writes] == [([4], ["A"])]


def test_what_was_refused_or_changed_nothing_leaves_no_entry():
    desk = running(doors("p", 2))
    desk.record(StationUp("A"))
    with pytest.raises(BadInput):
        desk.record(PartCancel("nobody"))
    with pytest.raises(BadInput, match="operator's name"):
        desk.record(PartCancel("p1", by="two\nlines"))
    assert [entry.event for entry in journal(desk)] == ["init", "inject"]


def test_an_advance_through_several_openings_is_one_entry():
    desk = running(doors("p", 30))
    desk.advance(8)
    assert [(entry.event, entry.text) for entry in journal(desk)[2:]] == [("advance", "Cycle 8 has ended.")]


def test_the_journal_and_the_reach_of_undo_are_bounded(monkeypatch):
    monkeypatch.setattr(journalling, "ENTRIES_KEPT", 5)
    for module in (journalling, undo):
        monkeypatch.setattr(module, "TRAILS_KEPT", 3)
    desk = running(doors("p", 8))
    for n in range(1, 9):
        desk.record(PartUrgent(f"p{n}"))
    store = desk.board.store
    assert (list(store.entries(range(99))), list(store.trails(range(99)))) == ([6, 7, 8, 9, 10], [8, 9, 10])
    assert [entry.undoable for entry in journal(desk)] == [False, False, True, True, True]
    assert [entry.number for entry in read_log(desk.board, after=7, limit=2)] == [9, 10]
    with pytest.raises(BadInput, match="undo reaches the last 3 entries"):
        desk.record(Undo(7))
    assert desk.record(Undo(8)).changed


def test_an_archive_takes_the_entries_of_its_batches_and_of_the_line_meanwhile():
    desk, copies = running(doors("p", 2, "A")), []
    desk.inject(doors("q", 20, "B"), "second")
    desk.station_down("A", 1)
    desk.record(PartCancel("q20"))
    desk.record(Advance(4))
    desk.station_down("A", 1)
    desk.archive(["first"], copies.append)
    assert [(entry.number, entry.event) for entry in copies[0].journal] == [
        (2, "inject"),
        (4, "station down"),
        (6, "advance"),
    ]


def test_an_archive_frees_what_undo_kept_of_its_parts_and_later_cycles_still_hold_earlier_ones():
    desk = running([])
    idle = desk.advance(1).entry
    desk.inject(doors("gone", 4, operation="white") + doors("gone-too", 2, operation="grey"))
    desk.advance(9)
    stop = desk.station_down("A").entry
    desk.archive((), lambda copy: None)
    assert "gone" not in repr(desk.board.store.trails(range(99)))
    with pytest.raises(BadInput, match="Cycle 10 has ended"):
        desk.record(Undo(idle))
    assert desk.record(Undo(stop)).changed
