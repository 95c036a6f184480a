"""Faults that take a rare coincidence, each in its smallest form."""

import pytest

from blackboard.board import Blackboard
from blackboard.errors import BadInput, Unreachable
from blackboard.stored.change import Change
from blackboard.stored.records import Stop
from blackboard.stores.memory import MemoryStore
from coordinator.floor.events.stops import StationUp
from coordinator.floor.events.undo import Undo
from coordinator.floor.recording.desk import Desk
from coordinator.running.embedded import embedded_desk
from tests.floor.lines import COATED, Wall, running
from tests.support.cases import door, doors, shop_of
from workstation_agent.agent import Agent
from workstation_agent.protocol.membership import Fenced, give_up_on, join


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
    decided_long_ago = Change(floor=board.read().floor)
    for _ in range(300):  # more writes than the log keeps
        desk.record(StationUp("A"))
        desk.station_down("A")

    def refuse():
        monkeypatch.undo()
        raise Unreachable("The connection was refused.")

    monkeypatch.setattr(store, "snapshot", refuse)
    with pytest.raises(Unreachable):
        board.write(decided_long_ago)
    assert not board.write(decided_long_ago)
    assert board.line.floor.stops == {"A": (Stop(1),)}


def test_the_plan_after_an_undone_gate_has_the_parts_that_were_loaded():
    desk = embedded_desk(shop_of("A B", gate_every=2))
    desk.inject(doors("p", 7))
    desk.settle()
    before = desk.board.read().queues()
    desk.gate()
    desk.record(Undo())
    assert desk.board.read().queues() == before


def test_an_order_that_leaves_the_line_does_not_reopen_the_plan():
    desk = embedded_desk(shop_of("A", gate_every=1))
    desk.inject([door("first", order="K1", due_cycle=1), *doors("p", 3)])
    desk.advance()
    desk.gate()
    line = desk.board.read()
    assert not line.dues and line.negotiation.has_plan


def test_of_two_people_who_undo_one_batch_at_once_the_second_is_told_so(monkeypatch):
    store = MemoryStore()
    slow, quick = desk_on(store), desk_on(store)
    entry = slow.inject([door("p", order="K1", due_cycle=1)]).entry

    def let_the_other_in(names):
        monkeypatch.undo()
        quick.record(Undo(entry))
        return store.batches(names)

    monkeypatch.setattr(store, "batches", let_the_other_in)
    with pytest.raises(BadInput, match="was already undone"):
        slow.record(Undo(entry))


def test_doors_that_an_undo_brings_back_inside_are_no_new_batch_to_policy_paper():
    desk = embedded_desk(shop_of("A B", gate_every=1), "paper")
    desk.inject([door("a", "A"), door("b", "B")])
    desk.board.update(lambda line: give_up_on(line, ["B"]))
    agents = desk.settle.__self__
    desk.settle = lambda: agents.settle(without=["B"])
    desk.advance()
    opening = desk.gate()
    desk.board.update(lambda line: join(line, "B", line.agents.get("B", 0)))
    agents.settle()
    desk.record(Undo(opening.entry))
    agents.settle()
    assert desk.board.line.queues() == {"B": {"b": 2}}


@pytest.mark.parametrize("policy", ["lookahead", "paper"])
def test_a_door_that_is_dry_a_little_sooner_leaves_the_plan_standing(policy):
    wall = Wall()
    desk = running(doors("d", 4, "A", "white"), policy, clock=wall, **COATED)
    desk.advance()
    desk.settle()
    before = desk.board.line.queues()
    wall.wait(27)
    desk.advance()
    assert desk.board.line.negotiation.has_plan and desk.board.line.queues() == before
