"""Drives the core for one workstation: decide, write, and only then speak.

The embedded run, the simulator and the deployed process all use this class. They differ in when they call it.
"""

from collections import Counter
from collections.abc import Callable

from msgspec.structs import replace

from blackboard.board import Blackboard
from blackboard.errors import BadInput, unknown
from blackboard.line import Line
from blackboard.stored.change import Change
from workstation_agent import trace
from workstation_agent.protocol import core, membership
from workstation_agent.protocol.messages import Message, Unreadable, decode
from workstation_agent.protocol.scan import Memory, Step


class Agent:
    """A method that returns True has written something, and the agent should then `look` again."""

    def __init__(
        self, name: str, board: Blackboard, send: Callable[[Message], None], note: trace.Tracer | None = None
    ) -> None:
        self.name = name
        self.board = board
        self.incarnation = 0
        self.dropped = 0
        self._has_joined = False
        self._send = send
        self._note = note
        self._memory = Memory()
        self._unreported: Counter[str] = Counter()

    def incarnate(self, age_seconds: float = 0.0) -> None:
        """Number this process, once, by its start on the store's clock.

        Of two processes the newer then wins, even if it joined first or the blackboard was emptied in between.
        """
        if not self.incarnation:
            now, holder = int(self.board.store.now() * 1e6), self.board.line.agents.get(self.name, 0)
            clock_was_set_back = holder >= now
            self.incarnation = holder + 1 if clock_was_set_back else now - int(age_seconds * 1e6)

    def join(self) -> bool:
        """Make sure that this process speaks for its workstation. Safe to call at any time."""
        line = self.board.read()
        if not self.incarnation and self.name not in line.setup.shop.workstations:
            raise BadInput(unknown("workstation", self.name, line.setup.shop.workstations))
        self.incarnate()
        wrote = self.write(self._join)
        self._has_joined = True
        return wrote

    def look(self) -> bool:
        """Act on the line as last read."""
        return self._step(lambda line: core.look(line, self.name, self._memory))

    def receive(self, data: bytes) -> bool:
        try:
            message = decode(data)
        except Unreadable:
            self.dropped += 1
            return False
        if message.version > self.board.line.version:
            self.board.read()
        return self._step(lambda line: core.receive(line, self.name, self._memory, message))

    def write(self, decide: Callable[[Line], Change | None]) -> bool:
        return self._step(lambda line: Step(self._memory, change=decide(line)))

    def _join(self, line: Line) -> Change | None:
        if not self._has_joined and line.agents.get(self.name) == self.incarnation:
            # Our own write, whose reply was lost, or another process chose the same number. A new one cures both.
            self.incarnation += 1
        return membership.join(line, self.name, self.incarnation)

    def _step(self, decide: Callable[[Line], Step]) -> bool:
        while True:
            line = self.board.line
            membership.check_fence(line, self.name, self.incarnation)
            step = decide(line)
            if step.change is None or self._commit(line, step.change):
                break
        self._memory = step.memory
        for message in step.messages:
            self._unreported[message.type] += 1
            self._send(message)
        return step.change is not None

    def _commit(self, line: Line, change: Change) -> bool:
        if self._unreported:
            change = replace(change, messages=dict(self._unreported + Counter(line.messages)))
        entries = list(trace.of_change(line, self.name, change)) if self._note else ()
        if not self.board.write(change):
            return False
        self._unreported.clear()
        if self._note:
            for entry in entries:
                self._note(entry)
        return True
