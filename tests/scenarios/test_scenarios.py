"""The scenarios in this folder, played by real agents. Each is a series of commands with what they must print.

    command
    ----
    what it prints, up to an empty line

After a change of behaviour that is meant, PAINTLINE_REWRITE=1 writes the new output into the files. Read the diff.
"""

import os
import re
from collections import deque
from pathlib import Path

import pytest

from blackboard.board import Blackboard
from blackboard.invariants import violations
from blackboard.stores.memory import MemoryStore
from coordinator.floor.events.repaints import PartRepaint
from coordinator.floor.recording.desk import Desk
from coordinator.traffic.sentences import sentence
from tests.support.cases import door, shop_of
from workstation_agent import trace
from workstation_agent.agent import Agent
from workstation_agent.protocol.messages import encode

BLOCK = re.compile(r"^(?P<command>[a-z].*)\n----\n(?P<output>(?:.+\n)*)", re.MULTILINE)


class Stage:
    """Messages arrive in the order in which they were sent. Each method is a command, and returns its output."""

    def __init__(self):
        store = MemoryStore()
        store.listeners.append(lambda change: self._pending.extend((name, None) for name in change.ring))
        self._board, self._agents = Blackboard(store), {}
        self._desk = Desk(self._board, self.negotiate)
        self._pending, self._said = deque(), []

    def shop(self, policy, *names):
        """The gate opens after every cycle."""
        self._desk.init(shop_of(" ".join(names), gate_every=1), policy)
        for name in names:
            self.restart(name)
        return self._quietly()

    def inject(self, *doors):
        """`a=W1,W2` fits W1 and W2. With a star, as in `a=W1*,W2`, the operators have started it there."""
        parts = []
        for name, _, fits in (text.partition("=") for text in doors):
            start = next((booth[:-1] for booth in fits.split(",") if booth.endswith("*")), None)
            parts.append(door(name, fits.replace("*", "").replace(",", " "), start=start))
        self._desk.inject(parts)
        return []

    def advance(self):
        """Paint one cycle, and open the gate after it."""
        self._desk.advance()
        self._desk.gate()
        return self._quietly()

    def repaint(self, name):
        return [self._desk.record(PartRepaint(name)).text]

    def negotiate(self, _until=None, receiver=None, _is_sent=None, message_type=None):
        """`negotiate until W3 gets acknowledgement` stops short of that message, and loses it."""
        while self._pending:
            name, message = self._pending.popleft()
            if message and (name, message.type) == (receiver, message_type):
                break
            if (agent := self._agents.get(name)) and (agent.receive(encode(message)) if message else agent.look()):
                self._pending.append((name, None))
            assert violations(self._board.line) == []
        said, self._said = self._said, []
        return [sentence(entry) for entry in said if entry.get("task") != "sign-off"]

    def restart(self, name):
        """A new process, which remembers nothing."""
        self._agents[name] = Agent(name, self._board, self._send, self._note)
        self._agents[name].join()
        self._pending.append((name, None))
        return []

    def plan(self):
        line = self._board.read()
        queues = {name: line.queues().get(name, {}) for name in line.working}
        rows = [
            f"{name}: " + (", ".join(f"{coat} in {at}" for coat, at in queue.items()) or "-")
            for name, queue in queues.items()
        ]
        exposed = sorted(coat for coats in line.exposed.values() for coat in coats)
        return rows + [f"exposed: {', '.join(exposed)}"] * bool(exposed)

    def _quietly(self):
        self.negotiate()
        return []

    def _send(self, message):
        self._note(trace.of_message(message))
        self._pending.append((message.receiver, message))

    def _note(self, entry):
        self._said.append(entry)


@pytest.mark.parametrize("path", sorted(Path(__file__).parent.glob("*.txt")), ids=lambda path: path.stem)
def test_scenario(path):
    stage, text = Stage(), path.read_text()

    def played(block):
        command, *words = block["command"].split()
        return "".join(f"{line}\n" for line in [block["command"], "----", *getattr(stage, command)(*words)])

    result, blocks = BLOCK.subn(played, text)
    if os.environ.get("PAINTLINE_REWRITE"):
        path.write_text(result)
    assert blocks and result == text
