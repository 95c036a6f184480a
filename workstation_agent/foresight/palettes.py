"""Each workstation's runs of one operation, in order. Given those, who paints how much is a flow again."""

from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from blackboard.kinds import Lot
from blackboard.scheduling.flow import Flow
from blackboard.scheduling.work import Work
from blackboard.stored.negotiation import Deadlines

Share = tuple[Lot, int]  # so many parts of a lot
Loads = dict[str, list[Share]]  # by workstation, in the order of painting
Run = tuple[str, int]  # an operation, and the mark of the earliest deadline that it may serve
Runs = tuple[Run, ...]


class Layout(NamedTuple):
    """What follows from one workstation's runs."""

    runs: Runs
    capacity: list[int]  # at each mark, less the changeovers up to then
    doors: dict[int, int]  # lot -> the mark by which its run is over, or its own if that is earlier
    run_of: dict[int, int]
    idle: int  # cycles spent on changeovers
    changes: int


class Snapshot(NamedTuple):
    layouts: list[Layout]
    held: list[dict[int, int]]
    room: list[list[int]]
    left: dict[int, int]
    full: list[int]


class Palettes:
    """Workstations, lots and deadlines are numbered. A lot goes in the last run of its operation that is in time."""

    def __init__(self, work: Work, deadlines: Deadlines, loads: Loads) -> None:
        self.lots, self.names = list(work.lots), list(work.availability)
        number, station = ({it: at for at, it in enumerate(things)} for things in (self.lots, self.names))
        cycles = [lot.deadline(deadlines) for lot in self.lots]
        marks = {cycle: at for at, cycle in enumerate(sorted(set(cycles)))}
        self.mark = [marks[cycle] for cycle in cycles]
        self.options = [[station[name] for name in lot.options] for lot in self.lots]
        self.fitting: list[dict[str, list[int]]] = [{} for _ in self.names]  # by workstation and operation
        for at, lot in enumerate(self.lots):
            for option in self.options[at]:
                self.fitting[option].setdefault(lot.operation, []).append(at)
        self._free = list(work.availability.values())
        self._time = [list(map(free.up_to, marks)) for free in self._free]
        self._changeover = work.line.changeover
        self._known: list[dict[Runs, Layout]] = [{} for _ in self.names]
        self._first_cost: dict[tuple[int, str], int] = {}
        self._sizes = list(work.lots.values())
        self.flow = Flow(self._sizes, [{} for _ in self.lots])
        self.layouts: list[Layout] = []
        for at, name in enumerate(self.names):
            wanted: dict[int, int] = {}
            runs: list[Run] = []
            for lot, parts in reversed(loads.get(name, ())):
                wanted[number[lot]] = wanted.get(number[lot], 0) + parts
                mark = min(self.mark[number[lot]], runs[-1][1] if runs else len(marks))
                if runs and runs[-1][0] == lot.operation:
                    runs.pop()
                runs.append((lot.operation, mark))
            self.layouts.append(self._layout(at, ()))
            self.set_runs(at, tuple(reversed(runs)), wanted)

    def set_runs(self, station: int, runs: Runs, wanted: dict[int, int] | None = None) -> None:
        """It keeps the parts that still fit. The others are left for `flow.fill`."""
        layout = self._layout(station, runs)
        self._open_doors(station, layout)
        self.flow.seat(station, layout.capacity, self.flow.held[station] if wanted is None else wanted)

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
        layout = self.layouts[station]
        sizes = [0] * len(layout.runs)
        for lot, parts in self.flow.held[station].items():
            sizes[layout.run_of[lot]] += parts
        return sizes

    def loads(self) -> Loads:
        return {name: list(self._shares(station)) for station, name in enumerate(self.names)}

    def loads_in_any_colour(self) -> Loads:
        """Loads that meet the deadlines if changes take no time, however many runs they need."""
        doors = [dict.fromkeys(options, mark) for options, mark in zip(self.options, self.mark, strict=True)]
        flow, loads = Flow(self._sizes, doors), {}
        for station, time in enumerate(self._time):
            flow.seat(station, time, self.flow.held[station])
        flow.fill()
        for name, held in zip(self.names, flow.held, strict=True):
            turns = sorted(held, key=lambda lot: (self.mark[lot], self.lots[lot].operation))
            loads[name] = [(self.lots[lot], held[lot]) for lot in turns]
        return loads

    def snapshot(self) -> Snapshot:
        flow = self.flow
        held, room = [it.copy() for it in flow.held], [it.copy() for it in flow.room]
        return Snapshot(self.layouts.copy(), held, room, flow.left.copy(), flow.full)

    def restore(self, snapshot: Snapshot) -> None:
        """The snapshot is used up."""
        for station, layout in enumerate(snapshot.layouts):
            if layout is not self.layouts[station]:
                self._open_doors(station, layout)
        _, self.flow.held, self.flow.room, self.flow.left, self.flow.full = snapshot

    def _shares(self, station: int) -> Iterator[Share]:
        held, run_of = self.flow.held[station], self.layouts[station].run_of
        for lot in sorted(held, key=lambda lot: (run_of[lot], self.mark[lot], self.lots[lot].order, lot)):
            yield self.lots[lot], held[lot]

    def _open_doors(self, station: int, layout: Layout) -> None:
        doors = self.flow.doors
        for lot in self.layouts[station].doors:
            del doors[lot][station]
        for lot, mark in layout.doors.items():
            doors[lot][station] = mark
        self.layouts[station] = layout
        self.flow.steps += len(layout.doors) // 4

    def _layout(self, station: int, runs: Runs) -> Layout:
        known = self._known[station]
        if (layout := known.get(runs)) is None:
            if len(known) > 200:
                known.clear()
            time, marks, fitting = self._time[station], self.mark, self.fitting[station]
            lost, doors, run_of, changes, before = [0] * len(time), {}, {}, 0, None
            for at, (operation, mark) in enumerate(runs):
                lost[mark] += self.cost(station, before, operation)
                changes += (self.set_up_for(station) if before is None else before) not in (None, operation)
                before, reach = operation, runs[at + 1][1] if at + 1 < len(runs) else len(time)
                for lot in fitting[operation]:
                    if (own := marks[lot]) >= mark:
                        doors[lot], run_of[lot] = own if own < reach else reach, at
            capacity = [slots - idle for slots, idle in zip(time, accumulate(lost), strict=True)]
            layout = known[runs] = Layout(runs, capacity, doors, run_of, sum(lost), changes)
            self.flow.steps += 10 + len(doors) // 2 + len(runs)
        return layout
