"""People at the production Desk. After any doubt they send the same command again, as a careful client would."""

from itertools import count

from blackboard.board import Blackboard
from blackboard.errors import BadInput, TimedOut, Unreachable
from coordinator.floor.recording.desk import Desk
from tests.simulator.connection import Connection
from tests.simulator.rules import LOST, require
from tests.simulator.weather import Crash

TRIES = 3
PATIENCE_SECONDS = 3.0
ONCE = "a command is carried out once"


class Operator:
    alive = True

    def __init__(self, world):
        self._world = world
        self.desk = Desk(Blackboard(Connection(world, self)), self._settle)

    def __str__(self):
        return "operator"

    def _settle(self):
        world = self._world
        if not world.clock.run(PATIENCE_SECONDS, lambda: world.ledger.negotiation.settled):
            raise TimedOut("the plan did not settle")
        self.desk.board.read()


class Operators:
    def __init__(self, world):
        self._world = world
        self._ids = count(1)
        self._sent = {}
        self._promises = {}  # subject -> the last command on it that was stored
        self._cycle, self._negotiating = 0, False  # before the write that is being judged

    def carry_out(self, command):
        """True if it was acknowledged."""
        world, command_id = self._world, f"command-{next(self._ids)}"
        self._sent[command_id] = command
        if world.log:
            world.log(f"{command_id}: {command.kind} {command.detail}")
        acknowledged = self._send(command, command_id)
        if acknowledged:
            world.note("command acknowledged", command_id)
            require(command.carried_out, LOST, command_id)
        return acknowledged

    def command_of(self, change):
        return change.receipt and self._sent.get(change.receipt.command)

    def written(self, change):
        ledger, command = self._world.ledger, self.command_of(change)
        if change.anew:
            # A reset voids the keys, so a command that is sent again counts as new. One under way goes on.
            self._promises = {}
            for sent in self._sent.values():
                sent.steps_before_reset, sent.steps_done = sent.steps_before_reset + sent.steps_done, 0
        if command:
            self._stored(command, change)
        self._cycle, self._negotiating = ledger.floor.cycle, ledger.negotiation.current is not None
        if change.receipt or change.floor or change.parts:
            for command in self._promises.values():
                require(command.holds(command.at), LOST, (command.kind, command.detail))

    def _stored(self, command, change):
        ledger, receipt = self._world.ledger, change.receipt
        if self._negotiating and receipt.entry:
            self._world.counts[f"{command.kind} in mid-negotiation"] += 1
        if command.kind == "advance":
            command.steps_done += ledger.floor.cycle - self._cycle
        elif command.kind == "gate":
            command.steps_done += ledger.floor.gate_due > ledger.floor.cycle
        else:
            command.steps_done += 1
        require(command.steps_done <= command.steps, ONCE, receipt.command)
        command.at = self._cycle + 1
        if command.steps in (command.steps_done, command.steps_done + command.steps_before_reset):
            command.carried_out = True
            require(command.holds(command.at), LOST, (command.kind, command.detail))
        if command.kind in ("undo", "archive", "refit"):
            # The checker judges what an undo changes. An order's promise goes with its archive, a stop with its booth.
            ending = {"archive": ("order due",), "refit": ("station down",)}.get(command.kind)
            ended = [it for it in self._promises.values() if not it.holds(it.at) and it.kind in (ending or it.kind)]
            for promise in ended:
                del self._promises[promise.subject]
        if command.subject:
            self._promises[command.subject] = command

    def _send(self, command, command_id):
        world = self._world
        for _ in range(TRIES):
            try:
                command.send(Operator(world).desk, command_id)
            except BadInput as error:
                world.note("command refused", error)
                return False
            except (Crash, TimedOut, Unreachable):
                world.note("command in doubt", command_id)
            else:
                return True
        return False
