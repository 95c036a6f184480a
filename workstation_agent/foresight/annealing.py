"""A seeded search over palettes: drop a run, add one, or exchange two, and let the flow settle again."""

from collections.abc import Collection
from math import log
from random import Random
from typing import NamedTuple

from blackboard.stored.records import NEVER
from workstation_agent.foresight.palettes import Palettes, Runs, Snapshot


class Weights(NamedTuple):
    """What a state costs, in units of one part that has no slot in time."""

    idle: float  # a cycle spent on a changeover
    change: float
    temperature: float  # a move that costs this much more is kept about one time in three


FOR_TIME = Weights(idle=0.15, change=0.0, temperature=0.6)
FOR_FEW_CHANGES = Weights(idle=0.0, change=1.0, temperature=0.5)
ADD, DROP, EXCHANGE, RECOLOUR = 0.1, 0.4, 0.85, 0.92  # the chances of the moves, summed; the rest shift a run in time
WARMING_MOVES = 150
WAYS_WEIGHED = 3
FEW = 10


class Annealing:
    def __init__(self, palettes: Palettes, random: Random, weights: Weights) -> None:
        self.palettes, self.flow = palettes, palettes.flow
        self._random, self._weights = random, weights
        self.left = self.flow.fill()
        self._lowest = self._energy = self.left + self._overhead()
        self._stuck = 0  # moves since the energy was last at a new low

    @property
    def changes(self) -> int:
        return sum(layout.changes for layout in self.palettes.layouts)

    def add_runs_until_all_fit(self) -> None:
        """Where changes take no time this succeeds whenever the deadlines can be met at all."""
        while self.left and self._add():
            self.left = self.flow.fill()
        self._lowest = self._energy = self.left + self._overhead()

    def drop_needless_runs(self, steps: int) -> None:
        """The smallest first, as they are the likeliest to fit elsewhere."""
        palettes, end = self.palettes, self.flow.steps + steps
        runs = [
            (size, station, run)
            for station, layout in enumerate(palettes.layouts)
            for run, size in zip(layout.runs, palettes.sizes(station), strict=True)
        ]
        for _, station, run in sorted(runs):
            if run in (present := palettes.layouts[station].runs) and self.flow.steps < end:
                before = palettes.snapshot()
                palettes.set_runs(station, _without(present, present.index(run)))
                self._settle(before, self._energy - 1e-6, most_left=self.left)
        self._lowest = self._energy

    def nudge(self) -> None:
        """Add a run or drop a small one, if more parts then fit. Few parts move either way."""
        palettes, station = self.palettes, self._crowded_station()
        before, runs = palettes.snapshot(), palettes.layouts[station].runs
        self.flow.steps += 20 + len(palettes.layouts)
        if runs and self._random.random() < 0.5 and palettes.sizes(station)[at := self._small_run(station)] <= FEW:
            palettes.set_runs(station, _without(runs, at))
        else:
            self._add()
        self._settle(before, NEVER, most_left=self.left - 1)

    def step(self) -> None:
        palettes, draw = self.palettes, self._random.random
        # It warms up only while it is stuck, or it would give away what an earlier search had won.
        self._stuck += 1
        temperature = self._weights.temperature * min(1.0, self._stuck / WARMING_MOVES)
        before, ceiling = palettes.snapshot(), self._energy - temperature * log(1 - draw())
        self.flow.steps += 20 + len(palettes.layouts)
        station, choice = self._crowded_station(), draw()
        runs = palettes.layouts[station].runs
        if (choice < ADD and self.left) or not runs:
            self._add()
        elif choice < DROP:
            at = self._small_run(station)
            palettes.set_runs(station, _without(runs, at))
            if self.flow.fill() + self._overhead() > ceiling:
                self._add(runs[at][0] if draw() < 0.7 else None)
        elif choice < EXCHANGE:
            self._exchange(station, self._small_run(station))
        elif choice < RECOLOUR or (len(runs) == 1 and not runs[0][1]):
            lots = palettes.fitting[station][self._random.choice(list(palettes.fitting[station]))]
            lot = self._random.choice(lots)
            others = _without(runs, self._small_run(station))
            palettes.set_runs(station, self._with(station, others, palettes.lots[lot].operation, palettes.mark[lot]))
        else:
            at = int(draw() * len(runs))
            mark = palettes.mark[self._random.choice(palettes.fitting[station][runs[at][0]])]
            mark = mark if draw() < 0.5 else runs[at][1]
            palettes.set_runs(station, self._with(station, _without(runs, at), runs[at][0], mark))
        self._settle(before, ceiling)
        if self._energy < self._lowest:
            self._lowest, self._stuck = self._energy, 0

    def _settle(self, before: Snapshot, ceiling: float, most_left: float = float("inf")) -> None:
        """Keep the move if its energy stays under the ceiling."""
        palettes = self.palettes
        allowed = min(ceiling - self._overhead(), most_left)
        if allowed < 0 or palettes.layouts == before.layouts or (left := self.flow.fill(int(allowed) + 1)) > allowed:
            palettes.restore(before)
            return
        dropped = False
        for station, layout in enumerate(palettes.layouts):
            if len({layout.run_of[lot] for lot in self.flow.held[station]}) < len(layout.runs):
                runs = tuple(run for run, size in zip(layout.runs, palettes.sizes(station), strict=True) if size)
                palettes.set_runs(station, runs)
                dropped = True
        self.left = self.flow.fill() if dropped else left
        self._energy = self.left + self._overhead()

    def _overhead(self) -> float:
        idle, change, _ = self._weights
        return sum(idle * layout.idle + change * layout.changes for layout in self.palettes.layouts)

    def _crowded_station(self) -> int:
        stations = range(len(self.palettes.layouts))
        first, second = self._random.choice(stations), self._random.choice(stations)
        return first if self.flow.full[first] >= self.flow.full[second] else second

    def _small_run(self, station: int) -> int:
        sizes = self.palettes.sizes(station)
        return min(self._random.choices(range(len(sizes)), k=2), key=sizes.__getitem__)

    def _add(self, operation: str | None = None) -> bool:
        """Give a lot that lacks room a run on a workstation that has some."""
        palettes, flow = self.palettes, self.flow
        ways = self._ways(flow.left) if self._random.random() < 0.5 else []
        if not ways:
            stuck = (lot for at, held in enumerate(flow.held) for lot in held if flow.doors[lot][at] < flow.full[at])
            ways = self._ways((*flow.left, *stuck))
        ways = [way for way in ways if palettes.lots[way[0]].operation == operation] or ways
        if not ways:
            return False
        some = self._random.choices(ways, k=WAYS_WEIGHED)
        lot, station = max(some, key=lambda way: min(flow.room[way[1]][palettes.mark[way[0]] : -1]))
        runs = palettes.layouts[station].runs
        palettes.set_runs(
            station,
            self._with(station, runs, palettes.lots[lot].operation, palettes.mark[lot], latest=operation is None),
        )
        return True

    def _ways(self, lots: Collection[int]) -> list[tuple[int, int]]:
        palettes, full = self.palettes, self.flow.full
        self.flow.steps += 2 * len(lots)
        return [(lot, at) for lot in lots for at in palettes.options[lot] if palettes.mark[lot] >= full[at]]

    def _exchange(self, station: int, at: int) -> None:
        palettes = self.palettes
        ours = palettes.layouts[station].runs
        operation, mark = ours[at]
        held = [lot for lot in self.flow.held[station] if palettes.lots[lot].operation == operation]
        other = self._random.choice(palettes.options[self._random.choice(held)]) if held else station
        theirs = palettes.layouts[other].runs
        fitting = [it for it, run in enumerate(theirs) if run[0] != operation and run[0] in palettes.fitting[station]]
        if other != station and fitting:
            there = self._random.choice(fitting)
            palettes.set_runs(station, self._with(station, _without(ours, at), *theirs[there]))
            palettes.set_runs(other, self._with(other, _without(theirs, there), operation, mark))

    def _with(self, station: int, runs: Runs, operation: str, mark: int, *, latest: bool = False) -> Runs:
        """Insert a run where its changeovers cost least: among the runs of its mark, or now and then earlier."""
        palettes, draw, places = self.palettes, self._random.random, []
        earlier = not latest and draw() < 0.25
        for at in range(len(runs) + 1):
            before = runs[at - 1][0] if at else None
            if at and runs[at - 1][1] > mark:
                break
            if at == len(runs) or runs[at][1] >= mark or earlier:
                cost = palettes.cost(station, before, operation) + 0.9 * draw()
                cost -= operation in (before or palettes.set_up_for(station), runs[at][0] if at < len(runs) else None)
                if at < len(runs):
                    cost += palettes.cost(station, operation, runs[at][0]) - palettes.cost(station, before, runs[at][0])
                    cost += before == runs[at][0]
                places.append((cost, at))
        at = min(places)[1]
        return (*runs[:at], (operation, min(mark, runs[at][1]) if at < len(runs) else mark), *runs[at:])


def _without(runs: Runs, at: int) -> Runs:
    return (*runs[:at], *runs[at + 1 :])
