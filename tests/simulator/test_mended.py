"""Faults that take a rare coincidence, each in its smallest form."""

import pytest
from msgspec.structs import replace

from blackboard.board import Blackboard
from blackboard.errors import Unreachable
from blackboard.invariants import violations
from blackboard.negotiation import Pass
from blackboard.records import URGENT
from blackboard.stores.memory import MemoryStore
from coordinator.floor import gate
from coordinator.floor.desk import Desk
from tests.support.cases import door, doors, shop_of
from workstation_agent.agent import Agent
from workstation_agent.embedded import EmbeddedLine
from workstation_agent.protocol import lookahead
from workstation_agent.protocol.membership import Fenced


def desk_on(store):
    desk = Desk(Blackboard(store), lambda: None)
    desk.init(shop_of("A"))
    return desk


def test_of_two_processes_that_choose_the_same_incarnation_one_is_fenced_off(monkeypatch):
    store = MemoryStore(lambda: 1.0)
    desk_on(store)
    slow, quick = (Agent("A", Blackboard(store), lambda message: None) for _ in range(2))

    def let_the_other_in():
        monkeypatch.undo()
        quick.join()
        return store.now()

    monkeypatch.setattr(store, "now", let_the_other_in)
    slow.join()
    assert slow.look()
    with pytest.raises(Fenced):
        quick.join()


def test_a_write_that_is_tried_again_after_a_failed_snapshot_is_still_stale(monkeypatch):
    store = MemoryStore()
    desk, board = desk_on(store), Blackboard(store)
    decided_long_ago = gate.open_early(board.read())
    for _ in range(300):  # more writes than the log keeps
        desk.station_up("A")
        desk.station_down("A")

    def refuse():
        monkeypatch.undo()
        raise Unreachable("The connection was refused.")

    monkeypatch.setattr(store, "snapshot", refuse)
    with pytest.raises(Unreachable):
        board.write(decided_long_ago)
    assert not board.write(decided_long_ago)
    assert board.line.floor.down == {"A": None}


def test_an_event_during_the_fall_back_to_the_operators_leaves_no_urgent_part_unbooked(monkeypatch):
    embedded = EmbeddedLine()
    desk = Desk(Blackboard(embedded.board.store), embedded.settle)
    desk.init(shop_of("A B", tools={"S": 1}, operations={"plain": (), "fine": ("S",)}))
    desk.inject([*doors("p", 3, "A", "plain"), door("rush", "B", "fine", urgent=True)])
    desk.settle()

    def fall_back(line, last):
        """The fall-back reaches urgent parts even when the event that led to it did not."""
        if last is None:
            return Pass(stage="unbook", task="unbook", priority=URGENT, roots=("B",))
        monkeypatch.undo()
        desk.cancel("p2")
        return replace(last, task="sign-off")  # decided before the event, so never stored

    monkeypatch.setattr(lookahead, "next_pass", fall_back)
    desk.cancel("p1")
    desk.settle()
    line = desk.board.read()
    assert {part.part_id: part.cycle for part in line.parts.values()} == {"p3": None, "rush": 1}
    assert violations(line) == []
