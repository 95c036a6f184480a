"""One seed: a storm of faults and floor events, then calm, in which the plan must settle by itself."""

from collections import Counter
from itertools import count
from random import Random

from blackboard.board import Blackboard
from blackboard.invariants import violations
from blackboard.stores.memory import MemoryStore
from coordinator.floor.recording.desk import Desk
from tests.simulator import story
from tests.simulator.checker import Checker
from tests.simulator.clock import Clock
from tests.simulator.commands import Commands
from tests.simulator.foresight import foresight
from tests.simulator.network import HOP_SECONDS, Network
from tests.simulator.operators import Operators
from tests.simulator.process import Process
from tests.simulator.rules import LOST, require
from tests.simulator.scenario import Scenario
from tests.simulator.weather import Weather

MOST_STEPS = 5000  # writes and messages; a seed that needs more is going round in circles
DEEPEST = 3  # clients that can be held up inside one another's calls
LEASES_TO_SETTLE = 6


class World:
    def __init__(self, seed, log=None):
        self.random = Random(seed)
        self.clock = Clock()
        self.counts = Counter()
        self.log = log and (lambda text: log(f"{self.clock.now:9.4f}  {text}"))
        self.weather = Weather(self.random, self.note)
        self.network = Network(self)
        self.checker = Checker(self.counts)
        self.ledger = self.checker.ledger
        self.store = MemoryStore(lambda: self.clock.now + self._clock_error)
        self.store.listeners.append(self._written)
        self.processes = {}  # workstation -> those alive, oldest first
        self.writer = None
        self._scenario = Scenario(self.random)
        self._commands = Commands(self.random, self._scenario, self.ledger)
        self._operators = Operators(self)
        self._clock_error = 1000.0
        self._numbers = count(1)
        self._incidents = self.random.randint(5, 12) if self._scenario.long_day else self.random.randint(0, 4)
        self._in_flight = 0
        self._calm = False

    def run(self):
        """Returns the counts of what happened, or raises at the first broken rule."""
        quality = self.random.choice(("sound", "none", "none", "nonsense"))
        self.note(f"foresight: {quality}", "for this seed")
        self.checker.plans.has_foresight = quality == "sound"
        with foresight(quality, self.random):
            self._play()
        return self.counts

    def _play(self):
        scenario = self._scenario
        desk = Desk(Blackboard(self.store), lambda: None)
        desk.init(scenario.shop(scenario.names), scenario.policy, scenario.start)
        self.clock.run(self.random.choice((0, 10 * HOP_SECONDS)))
        self._operators.carry_out(self._commands.inject())
        if self.random.random() < 0.25:
            self._operators.carry_out(self.random.choice((self._commands.gate, self._commands.station_down))())
        while self._incidents:
            self._let_agents_work(self.random.choice((14, 120)) if scenario.long_day else 14)
            self._incident()
        self._let_agents_work(120)
        self._heal()
        if self.random.random() < 0.05:
            self._finish_shift()
        self._check_end(Blackboard(self.store).read())

    def note(self, what, who):
        self.counts[what] += 1
        if self.log:
            self.log(f"{what}: {who}")

    def in_flight(self, seconds, action, *args):
        """Something late, which the end of the run must wait for."""

        def arrive():
            self._in_flight -= 1
            action(*args)

        self._in_flight += 1
        self.clock.after(seconds, arrive)

    def hold_up(self):
        """Others act between a client's read and its next call."""
        if self.clock.depth < DEEPEST:
            if self.random.random() < 0.1:
                self._incident()
            self.clock.run(3 * HOP_SECONDS * self.random.random())

    def freeze_in_call(self, client):
        if self.clock.depth < DEEPEST:
            if isinstance(client, Process) and self.random.random() < 0.6:
                self._start(client.name)
            self.clock.run(self._outage())

    def ended(self, process):
        self.processes[process.name].remove(process)
        self.clock.after(0 if self._calm else self._outage(), self._staff, process.name)

    def _incident(self):
        if not self._incidents:
            return
        self._incidents -= 1
        random = self.random
        alive = [process for processes in self.processes.values() for process in processes]
        if not alive or random.random() < (0.9 if self._scenario.long_day else 0.55):
            self._operators.carry_out(self._commands.any())
            if not self.ledger.parts:
                self._operators.carry_out(self._commands.inject())
            return
        process = random.choice(alive)
        incident = random.choice(
            ("killed", "frozen", "frozen and replaced", "started twice", "cut off", "clock set back")
        )
        if incident == "killed":
            process.end(incident)
            return
        self.note(incident, process)
        if incident.startswith("frozen"):
            process.frozen = True
            self.clock.after(self._outage(), process.wake)
        if incident == "cut off":
            process.linked = False
            self.clock.after(self._outage(), process.reconnect)
        if incident == "clock set back":
            # Two processes then start together, with no help from the store's clock in telling them apart.
            self._clock_error -= self._lease
            self._start(process.name)
        if incident in ("frozen and replaced", "started twice", "clock set back"):
            self._start(process.name)

    def _let_agents_work(self, most_steps):
        """Counted in steps and not in seconds, so that what comes next tends to come in mid-negotiation."""
        kind = self.random.choice(("write", "message"))
        goal = self.counts[kind] + self.random.randint(1, most_steps)
        self.clock.run(2 * self._lease, lambda: self.counts[kind] >= goal or self.ledger.negotiation.settled)

    def _heal(self):
        self.note("calm", "no more faults")
        self.weather.clear()
        self._calm = True
        for name in self.ledger.names:
            self._staff(name)
        for process in [process for processes in self.processes.values() for process in processes]:
            process.wake()
            process.reconnect()
        self._settle()

    def _settle(self):
        at_rest = self.clock.run(LEASES_TO_SETTLE * self._lease, self._is_at_rest)
        require(at_rest, "settles by itself", self.ledger.negotiation)

    def _is_at_rest(self):
        ledger = self.ledger
        return (
            ledger.negotiation.settled
            and not (ledger.floor.silent or self._in_flight)
            and all(
                list(map(self._is_in_charge, processes)) == [True] * (name in ledger.setup.shop.workstations)
                for name, processes in self.processes.items()
            )
        )

    def _is_in_charge(self, process):
        """A process that was replaced by one that has since died is about to exit, and to be started again."""
        return not process.routine.in_doubt and process.agent.incarnation == self.ledger.agents.get(process.name)

    def _finish_shift(self):
        """The line must stay quiet past every time-out, and then paint all that it has planned."""
        steps, ledger = self._steps, self.ledger
        self.clock.run(2 * self._lease)
        require(self._steps == steps, "an idle line stays quiet", ledger.negotiation)
        for _ in range(12 * len(ledger.parts) + 4):
            if ledger.coats("planned", "loaded"):
                require(self._operators.carry_out(self._commands.advance(3)), "settles by itself", "advance timed out")
                self._settle()
        require(not ledger.coats("planned", "loaded"), "every part gets painted", ledger.coats("planned", "loaded"))
        for command in (self._commands.gate(), self._commands.archive()):
            self._operators.carry_out(command)
            self._settle()
        self.counts["part archived"] += len(ledger.archived)
        self.note("shift finished", f"cycle {ledger.floor.cycle}")

    def _check_end(self, line):
        ledger = self.ledger
        stored = line.parts | {part.part_id: part for part in self.store.output()}
        kept = {part_id: part for part_id, part in ledger.parts.items() if part_id not in ledger.archived}
        require(stored == kept, LOST, "the store differs from its history")
        require(not violations(line), "the product's own invariants", violations(line))
        for name in ledger.names:
            copy = self.processes[name][0].agent.board.read()
            require(_view(copy) == _view(line), "copies agree", name)

    def _written(self, change):
        self.counts["write"] += 1
        writer, ledger = self.writer, self.ledger
        process = writer if isinstance(writer, Process) else None
        for what in story.events(ledger, change, process):
            self.counts[what] += 1
        if self.log:
            self.log(f"{writer or 'operator'} writes {story.told(change)}")
        require(self._steps < MOST_STEPS, "settles by itself", f"still negotiating after {MOST_STEPS} steps")
        self.checker.written(change, process, self._operators.command_of(change))
        self._operators.written(change)
        if process:
            process.wrote()
        if change.setup:
            for name in ledger.names:
                self.processes.setdefault(name, [])
                self.clock.after(self._outage() if self.random.random() < 0.05 else 0, self._staff, name)
        self.network.ring(change)

    def _staff(self, name):
        if name in self.ledger.setup.shop.workstations and not self.processes[name]:
            self._start(name)

    def _start(self, name):
        self.processes[name].append(process := Process(self, name, next(self._numbers)))
        self.note("started", process)

    def _outage(self):
        """A blink, a stall that times a pass out, or a silence that outlasts the lease."""
        return self.random.choice((0.005, 0.02, 0.4, 2.0)) * self._lease * self.random.uniform(0.5, 1)

    @property
    def _steps(self):
        return self.counts["write"] + self.counts["message"]

    @property
    def _lease(self):
        return self.ledger.setup.shop.lease_seconds


def _view(line):
    """What a copy keeps up change by change, and a fresh one works out anew."""
    lots = {it: (lot.options, lot.due, lot.urgent) for it in line.coats if (lot := line.lots.get(it))}
    inside = {name: queue for name, queue in line.inside.items() if queue}
    free = [(it.first, it.nth(3), it.set_up) for it in map(line.availability, line.working)]
    return line.parts, line.dues, line.working, line.queues(), inside, +line.in_use, lots, free
