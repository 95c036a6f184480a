"""The desk against agents that write whenever it stops to think."""

from contextlib import suppress
from types import SimpleNamespace

import pytest

from blackboard.board import Blackboard
from blackboard.errors import BadInput, Unreachable
from blackboard.scheduling.reopening import hold
from blackboard.stores.memory import MemoryStore
from coordinator.floor.event import Ruling, Unsettled
from coordinator.floor.events.stops import StationDown
from coordinator.floor.recording import desk as desks
from coordinator.floor.recording.desk import RACES_BEFORE_HOLD
from coordinator.running.embedded import embedded_desk
from tests.support.cases import doors, shop_of
from workstation_agent.agent import Agent
from workstation_agent.watchdog import Watchdog


@pytest.fixture
def busy_line():
    desk = embedded_desk(shop_of("A"), "paper")
    desk.inject(doors("p", 100))
    agent = Agent("A", Blackboard(desk.board.store), lambda message: None)
    agent.join()
    return desk, agent


def step(agent):
    agent.board.read()
    return agent.look()


def test_an_event_does_not_have_to_wait_for_a_long_negotiation(busy_line):
    desk, agent = busy_line
    agent_wrote = []

    class Slow(StationDown, frozen=True):
        def rule(self, scene):
            agent_wrote.append(step(agent))
            return super().rule(scene)

    assert desk.record(Slow("A")).changed
    assert agent_wrote == [True] * RACES_BEFORE_HOLD + [False]


@pytest.mark.parametrize("ending", ["refused", "nothing to change", "needs a plan"])
def test_an_event_that_held_the_agents_lets_them_go_however_it_ends(busy_line, ending):
    desk, agent = busy_line

    class Overtaken(StationDown, frozen=True):
        def rule(self, scene):
            if step(agent):
                return super().rule(scene)
            if ending == "nothing to change":
                return Ruling("nothing changed")
            raise BadInput("no longer possible") if ending == "refused" else Unsettled

    def settle():
        assert not desk.board.read().negotiation.on_hold
        raise BadInput("no longer possible")

    desk.settle = settle
    with suppress(BadInput):
        desk.record(Overtaken("A"))
    assert step(agent)


def test_agents_go_on_by_themselves_when_the_event_that_held_them_never_comes(busy_line):
    desk, agent = busy_line
    step(agent)
    desk.board.update(hold)
    assert not step(agent)
    watchdog = Watchdog(agent)
    for second in range(3):
        watchdog.tick(second)
    while step(agent):
        pass
    plan = desk.plan()
    assert (plan.settled, plan.makespan) == (True, 100)


def test_the_wait_for_a_failover_is_bounded_by_the_clock_however_long_a_try_takes(monkeypatch):
    passed = [0.0]

    def spend(seconds):
        passed[0] += seconds

    class Frozen(MemoryStore):
        def snapshot(self):
            spend(5)
            raise Unreachable("no answer.")

    monkeypatch.setattr(desks, "time", SimpleNamespace(sleep=spend, monotonic=lambda: passed[0]))
    with pytest.raises(Unreachable):
        desks.Desk(Blackboard(Frozen()), lambda: None, fails_over=True).gate()
    assert desks.FAILOVER_SECONDS <= passed[0] <= desks.FAILOVER_SECONDS + 11
