"""A seeded search over palettes: drop a run, add one or exchange two, and let the flow settle again.

A state's *energy* is the number of parts that have no slot in time, plus a little for the changeovers. A move that
lowers it is kept. One that raises it is kept now and then, so that the search gets out of a dead end.

Say that W1 and W2 both run white and then grey, a change takes 2 cycles, and 10 parts of each colour must be done by
cycle 10. Four parts are left over. Dropping W1's grey gives it 2 more slots, and two are left. Dropping W2's white
leaves none. The search never moves a part: after each move, the flow does.
"""

from collections.abc import Collection
from math import inf, log
from random import Random
from typing import NamedTuple

from workstation_agent.foresight.flow.palettes import Palettes, Run, Runs, Snapshot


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
SMALL_RUN = 10  # parts


class Annealing:
    def __init__(self, palettes: Palettes, random: Random, weights: Weights) -> None:
        self.palettes, self._flow = palettes, palettes.flow
        self._random, self._weights = random, weights
        self._own_steps = 0
        self.left = self._flow.fill()  # the parts without a slot in time
        self._lowest = self._energy = self.left + self._overhead()
        self._stuck = 0  # moves since the energy was last at a new low

    @property
    def steps(self) -> int:
        """A measure of the work done so far, by the search, the palettes and the flow."""
        return self._own_steps + self.palettes.steps

    @property
    def changes(self) -> int:
        return self.palettes.changes

    def add_runs_until_all_fit(self) -> None:
        """Where changes take no time this succeeds whenever the deadlines can be met at all."""
        while self.left and self._add():
            self.left = self._flow.fill()
        self._lowest = self._energy = self.left + self._overhead()

    def drop_needless_runs(self, steps: int) -> None:
        """The smallest first, as they are the likeliest to fit elsewhere."""
        palettes, end = self.palettes, self.steps + steps
        runs = [
            (size, station, run)
            for station, palette in enumerate(palettes.of)
            for run, size in zip(palette.runs, palettes.sizes(station), strict=True)
        ]
        for _, station, run in sorted(runs):
            if run in (present := palettes.of[station].runs) and self.steps < end:
                before = palettes.snapshot()
                palettes.set_runs(station, _without(present, present.index(run)))
                self._keep_or_undo(before, self._energy - 1e-6, most_left=self.left)
        self._lowest = self._energy

    def nudge(self) -> None:
        """Add a run or drop a small one, if more parts then fit. Few parts move either way."""
        palettes, station = self.palettes, self._crowded_station()
        before, runs = self._begin_move(), palettes.of[station].runs
        drops = runs and self._random.random() < 0.5
        if drops and palettes.sizes(station)[at := self._small_run(station)] <= SMALL_RUN:
            palettes.set_runs(station, _without(runs, at))
        else:
            self._add()
        self._keep_or_undo(before, inf, most_left=self.left - 1)

    def move(self) -> None:
        # It warms up only while it is stuck, or it would give away what an earlier search had won.
        self._stuck += 1
        temperature = self._weights.temperature * min(1.0, self._stuck / WARMING_MOVES)
        before, ceiling = self._begin_move(), self._energy - temperature * log(1 - self._random.random())
        station, chance = self._crowded_station(), self._random.random()
        runs = self.palettes.of[station].runs
        if (chance < ADD and self.left) or not runs:
            self._add()
        elif chance < DROP:
            self._drop(station, ceiling)
        elif chance < EXCHANGE:
            self._exchange(station)
        elif chance < RECOLOUR or (len(runs) == 1 and runs[0].mark == 0):
            self._recolour(station)
        else:
            self._shift(station)
        self._keep_or_undo(before, ceiling)
        if self._energy < self._lowest:
            self._lowest, self._stuck = self._energy, 0

    def _begin_move(self) -> Snapshot:
        self._own_steps += 20 + len(self.palettes.of)
        return self.palettes.snapshot()

    def _keep_or_undo(self, before: Snapshot, ceiling: float, most_left: float = inf) -> None:
        """Keep the move if its energy stays under the ceiling. Runs that the flow then leaves empty are dropped."""
        palettes = self.palettes
        allowed = min(ceiling - self._overhead(), most_left)
        if allowed < 0 or palettes.of == before.palettes or (left := self._flow.fill(int(allowed) + 1)) > allowed:
            palettes.restore(before)
            return
        dropped = False
        for station, palette in enumerate(palettes.of):
            if len({palette.run_of[lot] for lot in self._flow.held[station]}) < len(palette.runs):
                runs = tuple(run for run, size in zip(palette.runs, palettes.sizes(station), strict=True) if size)
                palettes.set_runs(station, runs)
                dropped = True
        self.left = self._flow.fill() if dropped else left
        self._energy = self.left + self._overhead()

    def _overhead(self) -> float:
        return self._weights.idle * self.palettes.idle + self._weights.change * self.palettes.changes

    def _crowded_station(self) -> int:
        stations = range(len(self.palettes.of))
        first, second = self._random.choice(stations), self._random.choice(stations)
        return first if self._flow.full[first] >= self._flow.full[second] else second

    def _small_run(self, station: int) -> int:
        sizes = self.palettes.sizes(station)
        return min(self._random.choices(range(len(sizes)), k=2), key=sizes.__getitem__)

    def _add(self, operation: str | None = None) -> bool:
        """Give a lot that lacks room a run on a workstation that has some: a lot of this operation, if there is one."""
        palettes, flow = self.palettes, self._flow
        ways = self._ways_out(flow.left) if self._random.random() < 0.5 else []
        if not ways:
            in_the_way = (
                lot
                for station, held in enumerate(flow.held)
                for lot in held
                if flow.entries[lot][station] < flow.full[station]
            )
            ways = self._ways_out((*flow.left, *in_the_way))
        ways = [(lot, station) for lot, station in ways if palettes.lots[lot].operation == operation] or ways
        if not ways:
            return False
        some = self._random.choices(ways, k=WAYS_WEIGHED)
        room = {(lot, station): min(flow.room[station][palettes.mark[lot] : -1]) for lot, station in some}
        lot, station = max(room, key=room.__getitem__)
        self._insert(station, palettes.of[station].runs, self._run_for(lot), may_be_early=operation is not None)
        return True

    def _ways_out(self, lots: Collection[int]) -> list[tuple[int, int]]:
        """Each of these lots, with each workstation that is not known to be full until the lot's deadline."""
        options, marks, full = self.palettes.options, self.palettes.mark, self._flow.full
        self._own_steps += 2 * len(lots)
        return [(lot, station) for lot in lots for station in options[lot] if marks[lot] >= full[station]]

    def _drop(self, station: int, ceiling: float) -> None:
        """Drop a run. If its parts find no room, add one: mostly of the same operation."""
        runs, at = self.palettes.of[station].runs, self._small_run(station)
        self.palettes.set_runs(station, _without(runs, at))
        if self._flow.fill() + self._overhead() > ceiling:
            self._add(runs[at].operation if self._random.random() < 0.7 else None)

    def _exchange(self, station: int) -> None:
        """Trade a run with a workstation that could paint some of its parts."""
        palettes, choose = self.palettes, self._random.choice
        ours, here = palettes.of[station].runs, self._small_run(station)
        operation = ours[here].operation
        held = [lot for lot in self._flow.held[station] if palettes.lots[lot].operation == operation]
        other = choose(palettes.options[choose(held)]) if held else station
        theirs, fitting = palettes.of[other].runs, palettes.fitting[station]
        offers = [at for at, run in enumerate(theirs) if run.operation != operation and run.operation in fitting]
        if other != station and offers:
            there = choose(offers)
            self._insert(station, _without(ours, here), theirs[there])
            self._insert(other, _without(theirs, there), ours[here])

    def _recolour(self, station: int) -> None:
        """Put a run of any operation in the place of a small one."""
        fitting, choose = self.palettes.fitting[station], self._random.choice
        lot = choose(fitting[choose(list(fitting))])
        self._insert(station, _without(self.palettes.of[station].runs, self._small_run(station)), self._run_for(lot))

    def _shift(self, station: int) -> None:
        """Take a run out and put it in again, perhaps for another deadline."""
        palettes, runs = self.palettes, self.palettes.of[station].runs
        at = int(self._random.random() * len(runs))
        other = self._run_for(self._random.choice(palettes.fitting[station][runs[at].operation]))
        self._insert(station, _without(runs, at), other if self._random.random() < 0.5 else runs[at])

    def _run_for(self, lot: int) -> Run:
        return Run(self.palettes.lots[lot].operation, self.palettes.mark[lot])

    def _insert(self, station: int, runs: Runs, new: Run, *, may_be_early: bool = True) -> None:
        """Give a workstation these runs, with the new one where its changeovers cost least.

        That is among the runs of its mark, or now and then earlier.
        """
        is_early, costs = may_be_early and self._random.random() < 0.25, {}
        for at in range(len(runs) + 1):
            if at and runs[at - 1].mark > new.mark:
                break
            if at == len(runs) or runs[at].mark >= new.mark or is_early:
                before, after = runs[at - 1].operation if at else None, runs[at].operation if at < len(runs) else None
                costs[at] = self._cost_between(station, before, new.operation, after)
        at = min(costs, key=costs.__getitem__)
        mark = min(new.mark, runs[at].mark) if at < len(runs) else new.mark
        self.palettes.set_runs(station, (*runs[:at], Run(new.operation, mark), *runs[at:]))

    def _cost_between(self, station: int, before: str | None, operation: str, after: str | None) -> float:
        """Cycles, with chance to break ties. Joining a run counts as one less, and splitting one as one more."""
        palettes = self.palettes
        cost = palettes.cost(station, before, operation) + 0.9 * self._random.random()
        cost -= operation in (before or palettes.set_up_for(station), after)
        if after is not None:
            cost += palettes.cost(station, operation, after) - palettes.cost(station, before, after)
            cost += before == after
        return cost


def _without(runs: Runs, at: int) -> Runs:
    return (*runs[:at], *runs[at + 1 :])
