"""People at the production Desk. After any doubt they send the same command again, as a careful client would."""

from itertools import count

from blackboard.board import Blackboard
from blackboard.errors import BadInput, TimedOut, Unreachable
from coordinator.floor.desk import Desk
from tests.simulator.checker import require
from tests.simulator.connection import Connection
from tests.simulator.weather import Crash

TRIES = 3
PATIENCE_SECONDS = 3.0
LOST = "no acknowledged command is lost"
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
        self._open = {}
        self._promises = {}  # subject -> the last command on it that was stored
        self._cycle, self._negotiating = 0, False  # before the write that is being judged

    def carry_out(self, command):
        """True if it was acknowledged."""
        world, command_id = self._world, f"command-{next(self._ids)}"
        self._sent[command_id] = self._open[command_id] = command
        command.came_true = bool(command.holds())
        if world.log:
            world.log(f"{command_id}: {command.kind} {command.detail}")
        acknowledged = self._send(command, command_id)
        del self._open[command_id]
        if acknowledged:
            world.note("command acknowledged", command_id)
            require(command.came_true and command.cycles_ended == command.cycles, LOST, command_id)
        return acknowledged

    def written(self, change):
        ledger = self._world.ledger
        if change.anew:
            self._promises = {}
        if change.receipt:
            self._stored(self._sent[change.receipt.command], change)
        self._cycle, self._negotiating = ledger.floor.cycle, ledger.negotiation.current is not None
        if change.receipt or change.floor or change.parts:
            for command in self._open.values():
                command.came_true |= bool(command.holds())
            for command in self._promises.values():
                require(command.holds(), LOST, (command.kind, command.detail))

    def _stored(self, command, change):
        ledger = self._world.ledger
        command.writes += 1
        if self._negotiating:
            self._world.counts[f"{command.kind} in mid-negotiation"] += 1
        if change.setup:
            # A workstation that leaves the shop takes its stoppage with it.
            retired = {name for name, it in self._promises.items() if it.kind == "station down"} - set(ledger.names)
            self._promises = {subject: it for subject, it in self._promises.items() if subject not in retired}
        if command.cycles:
            command.cycles_ended += ledger.floor.cycle - self._cycle
            require(command.cycles_ended <= command.cycles, ONCE, change.receipt.command)
        else:
            require(command.writes == 1, ONCE, change.receipt.command)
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
