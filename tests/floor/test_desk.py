"""The desk against agents that write whenever it stops to think."""

import pytest

from blackboard.board import Blackboard
from blackboard.errors import BadInput
from coordinator.embedded import embedded_desk
from coordinator.floor.desk import RACES_BEFORE_HOLD
from coordinator.floor.stops import StationDown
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


def test_agents_go_on_by_themselves_when_the_event_that_held_them_never_comes(busy_line):
    desk, agent = busy_line

    class Doomed(StationDown, frozen=True):
        def rule(self, scene):
            if not step(agent):
                raise BadInput("no longer possible")
            return super().rule(scene)

    with pytest.raises(BadInput):
        desk.record(Doomed("A"))
    assert not step(agent)
    watchdog = Watchdog(agent)
    for second in range(3):
        watchdog.tick(second)
    while step(agent):
        pass
    plan = desk.plan()
    assert (plan.settled, plan.makespan) == (True, 100)
