"""What an agent does when nothing has been written for a while."""

import pytest

from coordinator.running.embedded import embedded_desk
from tests.support.cases import doors, shop_of
from workstation_agent.agent import Agent
from workstation_agent.watchdog import Watchdog


@pytest.mark.parametrize(("task", "is_abandoned"), [("wish", True), ("think", False)])
def test_a_long_thought_is_not_taken_for_a_stalled_pass(task, is_abandoned):
    now = [0.0]
    desk = embedded_desk(shop_of("A"), clock=lambda: now[0])
    desk.inject(doors("w", 2, "", "white") + doors("g", 2, "", "grey"))
    agent = Agent("A", desk.board, lambda message: None)
    agent.join()
    while not (current := desk.board.line.negotiation.current) or current.task != task:
        assert agent.look()
    number, watchdog = desk.board.line.negotiation.number, Watchdog(agent)
    for now[0] in range(30):
        watchdog.tick(now[0])
    assert (desk.board.line.negotiation.number > number) == is_abandoned
