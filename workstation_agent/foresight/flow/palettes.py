"""A workstation's *palette* is its runs of one operation, in order. Given all palettes, who paints how much is a flow.

A palette decides which lots a workstation can take, and how many of its cycles go on changeovers. It does not say how
long a run is. The flow works that out for all workstations at once, so a search need only choose palettes.

Say that W1 runs white and then grey, W2 runs grey, a change takes 2 cycles, and the finish is cycle 10. W1 then has
room for 8 parts and W2 for 10. Of 5 white parts and 13 grey, the flow gives W1 the white and 3 of the grey.

Workstations and lots are numbered here, and deadlines go by their marks, as in blackboard/scheduling/flow.py.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple

from blackboard.kinds import Lot
from blackboard.scheduling.flow import Flow
from blackboard.scheduling.hall import numbered
from blackboard.scheduling.work import Work
from blackboard.stored.negotiation import Deadlines

MOST_REMEMBERED = 200  # palettes, for each workstation


class Share(NamedTuple):
    lot: Lot
    parts: int


class Run(NamedTuple):
    operation: str
    mark: int  # the earliest that it may serve


Loads = dict[str, list[Share]]  # by workstation, in the order of painting
Runs = tuple[Run, ...]


class Palette(NamedTuple):
    """One workstation's runs, and what follows. A lot goes in the last run of its operation that is in time."""

    runs: Runs
    capacity: list[int]  # at each mark, less the changeovers up to then
    entries: dict[int, int]  # lot -> the mark by which its run is over, or its own if that is earlier
    run_of: dict[int, int]
    idle: int  # cycles spent on changeovers
    changes: int


class Snapshot(NamedTuple):
    palettes: list[Palette]
    held: list[dict[int, int]]
    room: list[list[int]]
    left: dict[int, int]
    full: list[int]


class Palettes:
    """Every workstation's palette, with the flow through them. It starts with the runs that the `loads` have."""

    def __init__(self, work: Work, deadlines: Deadlines, loads: Loads) -> None:
        self.lots, self.names = list(work.lots), list(work.availability)
        self._numbers, stations = numbered(self.lots), numbered(self.names)
        cycles = [lot.deadline(deadlines) for lot in self.lots]
        marks = numbered(sorted(cycles))
        self.mark = [marks[cycle] for cycle in cycles]  # by lot
        self.options = [[stations[name] for name in lot.options] for lot in self.lots]
        self.fitting: list[dict[str, list[int]]] = [{} for _ in self.names]  # lots, by workstation and operation
        for lot, number in self._numbers.items():
            for station in self.options[number]:
                self.fitting[station].setdefault(lot.operation, []).append(number)
        self._free = list(work.availability.values())
        self._slots = [list(map(free.up_to, marks)) for free in self._free]  # by workstation and mark
        self._changeover = work.line.changeover
        self._remembered: list[dict[Runs, Palette]] = [{} for _ in self.names]
        self._first_cost: dict[tuple[int, str], int] = {}
        self._sizes, self._own_steps = list(work.lots.values()), 0
        self.flow = Flow(self._sizes, [{} for _ in self.lots], len(self.names))
        self.of = [self._palette(station, ()) for station in stations.values()]
        self.idle = self.changes = 0  # of all palettes together
        for name, station in stations.items():
            backwards = loads.get(name, [])[::-1]
            self.set_runs(station, self._runs_of(backwards), self.counted(backwards))

    @property
    def steps(self) -> int:
        """A measure of the work done so far."""
        return self._own_steps + self.flow.steps

    def set_runs(self, station: int, runs: Runs, wanted: dict[int, int] | None = None) -> None:
        """It keeps the parts that still fit, or takes the `wanted`. The others are left for `flow.fill`."""
        palette = self._palette(station, runs)
        self._install(station, palette)
        self.flow.seat(station, palette.capacity, wanted)

    def cost(self, station: int, before: str | None, operation: str) -> int:
        """Slots lost to a change. None stands for the start, where some of it may be done before the gate opens."""
        if before is not None:
            return self._changeover(before, operation)
        if (station, operation) not in self._first_cost:
            free = self._free[station]
            self._first_cost[station, operation] = free.up_to(free.earliest(operation) - 1)
        return self._first_cost[station, operation]

    def set_up_for(self, station: int) -> str | None:
        return self._free[station].operation

    def sizes(self, station: int) -> list[int]:
        """The parts in each run."""
        palette = self.of[station]
        sizes = [0] * len(palette.runs)
        for lot, parts in self.flow.held[station].items():
            sizes[palette.run_of[lot]] += parts
        return sizes

    def counted(self, shares: Iterable[Share]) -> Counter[int]:
        """The parts, by the number of their lot."""
        parts: Counter[int] = Counter()
        for share in shares:
            parts[self._numbers[share.lot]] += share.parts
        return parts

    def loads(self) -> Loads:
        return {name: list(self._shares(station)) for station, name in enumerate(self.names)}

    def loads_in_any_colour(self) -> Loads:
        """Loads that meet the deadlines if changes take no time, however many runs they need."""
        entries = [dict.fromkeys(options, mark) for options, mark in zip(self.options, self.mark, strict=True)]
        flow, loads = Flow(self._sizes, entries, len(self.names)), {}
        for station, slots in enumerate(self._slots):
            flow.seat(station, slots, self.flow.held[station])
        flow.fill()
        for name, held in zip(self.names, flow.held, strict=True):
            in_order = sorted(held, key=lambda lot: (self.mark[lot], self.lots[lot].operation))
            loads[name] = [Share(self.lots[lot], held[lot]) for lot in in_order]
        return loads

    def snapshot(self) -> Snapshot:
        flow = self.flow
        held, room = list(map(dict.copy, flow.held)), list(map(list.copy, flow.room))
        return Snapshot(self.of.copy(), held, room, flow.left.copy(), flow.full)

    def restore(self, snapshot: Snapshot) -> None:
        """The snapshot is used up."""
        for station, palette in enumerate(snapshot.palettes):
            if palette is not self.of[station]:
                self._install(station, palette)
        flow = self.flow
        flow.held, flow.room, flow.left, flow.full = snapshot.held, snapshot.room, snapshot.left, snapshot.full

    def _runs_of(self, backwards: list[Share]) -> Runs:
        """A run must be in time for its own parts, and for all that come behind it."""
        runs: list[Run] = []
        for lot, _ in backwards:
            mark = self.mark[self._numbers[lot]]
            if runs:
                mark = min(mark, runs[-1].mark)
                if runs[-1].operation == lot.operation:
                    runs.pop()
            runs.append(Run(lot.operation, mark))
        return tuple(reversed(runs))

    def _shares(self, station: int) -> Iterator[Share]:
        held, run_of = self.flow.held[station], self.of[station].run_of
        for lot in sorted(held, key=lambda lot: (run_of[lot], self.mark[lot], self.lots[lot].order, lot)):
            yield Share(self.lots[lot], held[lot])

    def _install(self, station: int, palette: Palette) -> None:
        entries = self.flow.entries
        for lot in self.of[station].entries:
            del entries[lot][station]
        for lot, mark in palette.entries.items():
            entries[lot][station] = mark
        self.idle += palette.idle - self.of[station].idle
        self.changes += palette.changes - self.of[station].changes
        self.of[station] = palette
        self._own_steps += len(palette.entries) // 4

    def _palette(self, station: int, runs: Runs) -> Palette:
        remembered = self._remembered[station]
        if (palette := remembered.get(runs)) is None:
            if len(remembered) > MOST_REMEMBERED:
                remembered.clear()
            palette = remembered[runs] = self._worked_out(station, runs)
            self._own_steps += 10 + len(palette.entries) // 2 + len(runs)
        return palette

    def _worked_out(self, station: int, runs: Runs) -> Palette:
        slots, marks, fitting = self._slots[station], self.mark, self.fitting[station]
        lost, entries, run_of, changes, before = [0] * len(slots), {}, {}, 0, None
        for at, (operation, mark) in enumerate(runs):
            over_by = runs[at + 1].mark if at + 1 < len(runs) else len(slots)
            assert mark <= over_by, "runs are in the order of their marks"
            lost[mark] += self.cost(station, before, operation)
            changes += (self.set_up_for(station) if before is None else before) not in (None, operation)
            before = operation
            for lot in fitting[operation]:
                if (own := marks[lot]) >= mark:
                    entries[lot], run_of[lot] = own if own < over_by else over_by, at
        capacity = [cycles - idle for cycles, idle in zip(slots, accumulate(lost), strict=True)]
        return Palette(runs, capacity, entries, run_of, sum(lost), changes)
