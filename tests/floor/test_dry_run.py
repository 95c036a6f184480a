"""Any event can be tried first. That changes nothing, and the event then does exactly what was said."""

import pytest
from msgspec.structs import replace

from coordinator.floor.events.archive import copy_of
from coordinator.floor.events.arrivals import Inject
from coordinator.floor.events.catalogue import EVENTS
from coordinator.floor.events.equipment import Init
from coordinator.floor.events.gate import Advance
from coordinator.floor.outcome import effect_of
from coordinator.floor.recording.rehearsal import dry_run_desk
from coordinator.floor.report import report_of
from tests.floor.lines import FINE, TIMED, Wall, at, running
from tests.support.cases import door, doors
from workstation_agent.transports.in_process import Post

RECORDS = {record.words: record for record in (*EVENTS, Init, Inject)}


def first(desk, status):
    return next(part for part in desk.board.line.parts.values() if part.part_status == status and part.order != "K0")


def next_to_paint(desk):
    loaded = (part for part in desk.board.line.parts.values() if part.part_status == "loaded")
    return min(loaded, key=lambda part: part.cycle)


def other_booth(part):
    return "B" if part.curr_assignment == "A" else "A"


# The fields of one event of each kind.
EXAMPLES = {
    "gate": lambda desk: (),
    "advance": lambda desk: (5,),
    "part done": lambda desk: (next_to_paint(desk).part_id,),
    "station down": lambda desk: ("A", 4),
    "station up": lambda desk: ("B", 12),
    "tool set": lambda desk: ("S", 1),
    "part reject": lambda desk: (first(desk, "planned").part_id,),
    "part move": lambda desk: (first(desk, "planned").part_id, other_booth(first(desk, "planned"))),
    "part cancel": lambda desk: (first(desk, "planned").part_id,),
    "part urgent": lambda desk: (first(desk, "planned").part_id,),
    "part repaint": lambda desk: ("old",),
    "part hold": lambda desk: (first(desk, "planned").part_id, "2027-03-01T08:00"),
    "part resume": lambda desk: ("away",),
    "part load": lambda desk: (next_to_paint(desk).part_id,),
    "part unload": lambda desk: ("old",),
    "order hold": lambda desk: ("K1",),
    "order resume": lambda desk: ("K2",),
    "order due": lambda desk: ("K2", "2027-03-01T07:30"),
    "order cancel": lambda desk: ("K1",),
    "batch cancel": lambda desk: ("second",),
    "undo": lambda desk: (),
    "archive": lambda desk: (copy_of(desk.scene()).token,),
    "init": lambda desk: (replace(desk.board.line.setup.shop, changeover=2),),
    "inject": lambda desk: (doors("r", 2, "", "plain", order="R"), None, True),
}


@pytest.fixture
def desk():
    """A line that is a little behind the clock, with a finished batch, loaded doors and a stop to come."""
    coats = {"finishes": {"fine": ("plain", "fine")}, "drying": {"plain": 15}}
    wall = Wall()
    desk = running([door("old", "", "plain", order="K0")], clock=wall, changeover=1, **FINE, **TIMED, **coats)
    desk.advance(3)
    kitchens = doors("a", 7, "", "fine", order="K1", due_at=int(at(9).timestamp()))
    desk.inject(
        [*kitchens, door("away", "", "plain", order="K2"), *doors("b", 8, "", "plain", order="K2", due_cycle=24)],
        "second",
    )
    desk.record(RECORDS["station down"]("B", 2, begins=12))
    desk.record(RECORDS["part hold"]("away"))
    desk.gate()
    wall.wait(17)
    desk.record(Advance(1))
    desk.settle()
    return desk


def report(desk, event):
    outcome = desk.record(event)
    desk.settle()
    return report_of(outcome, effect_of(outcome, desk.board.line)), replace(desk.plan(), messages={})


@pytest.mark.parametrize("words", RECORDS)
def test_an_event_does_what_its_dry_run_said_in_any_order_of_delivery(desk, words, monkeypatch):
    event, store = RECORDS[words](*EXAMPLES[words](desk)), desk.board.store
    before = store.snapshot(), store.output(), store.entries(range(99)), store.trails(range(99))
    tried = report(dry_run_desk(desk), event)
    assert (store.snapshot(), store.output(), store.entries(range(99)), store.trails(range(99))) == before
    monkeypatch.setattr("workstation_agent.embedded.Post", lambda seed: Post(seed + 1000))
    assert report(desk, event) == tried and tried[0].changed


def test_a_dry_run_knows_the_keys_that_are_spent(desk):
    desk.record(Advance(1), "once")
    assert not dry_run_desk(desk).record(Advance(1), "once").changed
