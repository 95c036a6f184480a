"""All of a line's agents in one process, with no servers and no threads."""

from collections.abc import Collection

from blackboard.board import Blackboard
from blackboard.stored.change import Change
from blackboard.stores.memory import MemoryStore
from workstation_agent import trace
from workstation_agent.agent import Agent
from workstation_agent.protocol.messages import Message
from workstation_agent.transports.in_process import Post


class EmbeddedLine:
    """The agents take turns, so they share one copy of the line, and with it what they have worked out."""

    def __init__(self, note: trace.Tracer | None = None, store: MemoryStore | None = None) -> None:
        store = store or MemoryStore()
        store.listeners.append(self._ring)
        self.board = Blackboard(store)
        self._note = note
        self._agents: dict[str, Agent] = {}
        self._post = Post(0)

    def settle(self, without: Collection[str] = ()) -> None:
        """Let the agents negotiate until they have nothing more to say. Those named in `without` keep silent."""
        line = self.board.read()
        self._post = Post(line.setup.seed)
        names = [name for name in line.setup.shop.workstations if name not in without]
        self._agents = {name: self._agents.get(name) or self._hire(name) for name in names}
        for name in self._agents:
            self._post.ring(name)
        while self._post:
            name, data = self._post.next()
            if agent := self._agents.get(name):
                wrote = agent.look() if data is None else agent.receive(data)
                if wrote:
                    self._post.ring(name)
        assert self.board.line.negotiation.settled, "with no message lost, the agents always settle"

    def _hire(self, name: str) -> Agent:
        agent = Agent(name, self.board, self._send, self._note)
        agent.join()
        return agent

    def _send(self, message: Message) -> None:
        if self._note:
            self._note(trace.of_message(message))
        self._post.send(message)

    def _ring(self, change: Change) -> None:
        for name in change.ring:
            self._post.ring(name)
