"""Every kind of floor event, each with what an operator may rely on once it is acknowledged."""

from collections.abc import Callable
from dataclasses import dataclass

from blackboard.stored.records import Setup
from coordinator.floor.events.arrivals import Inject
from coordinator.floor.events.booths import PartDone
from coordinator.floor.events.decisions import PartCancel, PartMove, PartReject, PartUrgent
from coordinator.floor.events.equipment import Init, ToolSet
from coordinator.floor.events.gate import Advance, Gate
from coordinator.floor.events.holds import PartHold, PartResume
from coordinator.floor.events.orders import BatchCancel, OrderCancel, OrderDue
from coordinator.floor.events.repaints import PartRepaint
from coordinator.floor.events.stops import StationDown, StationUp
from coordinator.floor.events.undo import Undo
from tests.simulator.ledger import FOREVER, PAINTED, UNPAINTED, order_of
from tests.simulator.scenario import SPARE


@dataclass
class Command:
    kind: str
    detail: str
    send: Callable  # given a desk and the command's id
    holds: Callable  # given the cycle that was in progress when it was stored
    subject: object = None  # `holds` must stay true until a later command on the same subject
    about: object = None  # what it allows: the part to repaint, the report, or the entry to undo
    steps: int = 1
    steps_done: int = 0
    steps_before_reset: int = 0
    at: int = 0
    carried_out: bool = False


def _command(event, holds=lambda _: True, subject=None, *, kind=None, detail=None, **more):
    def send(desk, command):
        return desk.record(event, command)

    return Command(kind or event.words, detail or str(event.details()), send, holds, subject, **more)


class Commands:
    """Draws commands that make sense for the line as it stands. By the time they arrive, they may not."""

    def __init__(self, random, scenario, ledger):
        self._random, self._scenario, self._ledger = random, scenario, ledger

    def any(self):
        ledger, scenario = self._ledger, self._scenario
        kinds = [self.station_down] * 2 + [self.station_up, self.gate, self.refit, self.inject]
        kinds += [self.undo] * 3 + [self.advance] * (5 if scenario.long_day else 2)
        if ledger.having(*UNPAINTED):
            kinds += [self.reject, self.move, self.cancel, self.order_due, self.cancel_whole]
            kinds += [] if scenario.plain else [self.urgent, self.inject, self.hold]
        if ledger.having("loaded"):
            kinds += [self.report] * 6
        if ledger.having(*PAINTED):
            kinds += [self.repaint] * (4 if ledger.having("unloaded") else 1)
        if ledger.tools:
            kinds.append(self.set_tool)
        if self._random.random() < 0.2:
            kinds += [self.reset, self.archive]
        return self._random.choice(kinds)()

    def inject(self):
        ledger = self._ledger
        name, parts = self._scenario.batch(ledger.floor.cycle)
        return _command(
            Inject(parts, name),
            lambda _: all(part.part_id in ledger.parts for part in parts),
            name,
            detail=", ".join(map(_described, parts)),
        )

    def station_down(self):
        ledger, random, name = self._ledger, self._random, self._station()
        begins = random.choice((None, ledger.floor.cycle + random.randint(1, 5)))
        cycles = random.choice((None, 1, 2, 3))

        def holds(at):
            stopped = range(max(begins or at, at, ledger.floor.cycle + 1), (begins or at) + (cycles or 20))
            return all(ledger.is_stopped(name, cycle) for cycle in stopped)

        return _command(StationDown(name, cycles, begins), holds, name)

    def station_up(self):
        ledger, random = self._ledger, self._random
        name = random.choice(list(ledger.floor.stops) or ledger.names)
        begins = random.choice((None, *(stop.first for stop in ledger.floor.stops.get(name, ()))))

        def holds(at):
            return (begins or at) < at or not ledger.is_stopped(name, begins or at)

        return _command(StationUp(name, begins), holds, name)

    def set_tool(self):
        tool, copies = self._random.choice(list(self._ledger.tools)), self._random.randint(0, 3)
        return _command(ToolSet(tool, copies), lambda _: self._ledger.tools[tool] == copies, tool)

    def reject(self):
        return self._on_part(
            PartReject(self._part(*UNPAINTED).part_id), "pin", lambda it: it.rejected_by and not it.pin
        )

    def move(self):
        event = PartMove(self._part(*UNPAINTED).part_id, self._station())
        return self._on_part(event, "pin", lambda part: part.pin == event.workstation or part.earlier)

    def cancel(self):
        return self._on_part(
            PartCancel(self._part(*UNPAINTED).part_id), "end", lambda it: it.part_status == "cancelled"
        )

    def urgent(self):
        return self._on_part(PartUrgent(self._part(*UNPAINTED).part_id), "urgency", lambda part: part.urgent)

    def hold(self):
        """Or resume, for a door that is held."""
        part = self._part(*UNPAINTED)
        if part.hold:
            return self._on_part(PartResume(part.part_id), "hold", lambda door: door.hold is None)
        until = self._random.choice((None, self._ledger.floor.cycle + self._random.randint(1, 4)))
        ledger = self._ledger
        return self._on_part(
            PartHold(part.part_id, until),
            "hold",
            lambda door: door.hold or door.part_status == "cancelled" or (until or FOREVER) <= ledger.floor.cycle,
        )

    def repaint(self):
        part_id = self._part(*(("unloaded",) if self._ledger.having("unloaded") else PAINTED)).part_id
        event = PartRepaint(part_id, "run", urgent=not self._scenario.plain and self._random.random() < 0.3)
        return self._on_part(event, "coat", lambda part: part.passes, about=part_id)

    def report(self):
        """Mostly of a door whose turn it is. Otherwise of a wrong one, or a repeat."""
        random, loaded = self._random, self._ledger.having("loaded")
        turn = min(part.cycle for part in loaded)
        booth = part = random.choice([part for part in loaded if part.cycle == turn])
        if random.random() < 0.2:
            part = self._part("loaded", "painted", "planned")
        event = PartDone(part.part_id, booth.curr_assignment, turn)
        return self._on_part(
            event,
            "coat",
            lambda part: part.part_status in PAINTED or part.earlier or part.passes,
            about=(event.part, event.station, turn),
        )

    def order_due(self):
        ledger, order = self._ledger, order_of(self._part(*UNPAINTED))
        cycle = ledger.floor.cycle + self._random.randint(1, 6)
        doors = [part.part_id for part in ledger.parts.values() if order_of(part) == order]

        def holds(_):
            """A later batch may bring it forward, or use the name afresh once the order is wholly cancelled."""
            is_cancelled = {part.part_id for part in ledger.having("cancelled")}.issuperset(doors)
            return ledger.dues.get(order, cycle + 1) <= cycle or is_cancelled

        return _command(OrderDue(order, cycle), holds, ("due", order))

    def cancel_whole(self):
        record, name_of = self._random.choice(((OrderCancel, order_of), (BatchCancel, lambda part: part.batch)))
        name = name_of(self._part(*UNPAINTED))
        return _command(record(name), lambda _: name not in map(name_of, self._ledger.having(*UNPAINTED)))

    def undo(self):
        latest = self._ledger.floor.entries
        entry = self._random.choice((None, None, max(1, latest - self._random.randint(0, 3))))
        return _command(Undo(entry), about=entry)

    def gate(self):
        return _command(Gate(), lambda _: self._ledger.floor.gate_openings)

    def advance(self, cycles=None):
        cycles = cycles or self._random.randint(1, 2)
        return _command(Advance(cycles), steps=cycles)

    def refit(self):
        random, scenario = self._random, self._scenario
        names = [name for name in (*scenario.names, SPARE) if random.random() < 0.8] or scenario.names
        policy = random.choice((scenario.policy, scenario.policy, "paper", "lookahead"))
        setup = Setup(shop=scenario.shop(names), policy=policy, start=scenario.start)
        event = Init(setup.shop, setup.policy, setup.start)
        return _command(event, lambda _: self._ledger.setup == setup, "setup", kind="refit", detail=str(setup))

    def reset(self):
        setup = self._ledger.setup
        return _command(Init(setup.shop, seed=setup.seed, reset=True), lambda _: not self._ledger.parts, kind="reset")

    def archive(self):
        def send(desk, command):
            return desk.archive((), lambda plan: None, command=command)

        return Command("archive", "", send, lambda _: True)

    def _on_part(self, event, aspect, holds, **more):
        ledger = self._ledger
        return _command(
            event,
            lambda _: event.part in ledger.parts and holds(ledger.parts[event.part]),
            (event.part, aspect),
            **more,
        )

    def _part(self, *statuses):
        return self._random.choice(self._ledger.having(*statuses))

    def _station(self):
        return self._random.choice(self._ledger.names)


def _described(part):
    traits = filter(None, (part.opn_type, "urgent" * part.urgent, part.order))
    return f"{part.part_id} ({' '.join(traits)}) on {'/'.join(part.workstations)}"
