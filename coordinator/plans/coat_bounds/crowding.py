"""Hall's condition, with windows: coats that must lie within some cycles cannot take more time than those supply.

Say that 6 doors need primer and then 2 cycles of gloss, which only W1 sprays. No gloss can begin before cycle 11, and
W1 needs 12 cycles for it, so no plan ends before cycle 22. Were a clear coat to follow, its time would come on top.

Each paint beyond one for each workstation takes a changeover as well.
"""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import accumulate
from typing import NamedTuple

from blackboard.kinds import Kind
from blackboard.scheduling.hall import first_from
from blackboard.stored.records import NEVER
from coordinator.plans.coat_bounds.chains import Chain, Chains, Link, Rest, Target
from coordinator.plans.coat_bounds.pools import Pool, pools_for

MOST_STARTS = 6  # first cycles of a window that are tried


class Crush(NamedTuple):
    """A pool has too little time for the coats that must lie within these cycles."""

    pool: Pool
    first: int
    last: int


class _Chances(NamedTuple):
    """The last cycles that a target leaves."""

    of_rest: list[int]  # by the rest's number
    of_workstation: dict[str, int]  # after which it has nothing that it could paint


class Crowding:
    def __init__(self, chains: Chains) -> None:
        self._chains, self._line = chains, chains.line
        numbers: dict[Rest, int] = {}
        self._cells: defaultdict[Kind, Counter[tuple[int, int]]] = defaultdict(Counter)  # by first cycle and rest
        for link, chain in chains.links():
            self._cells[link.lot.kind][link.first, numbers.setdefault(link.rest, len(numbers))] += len(chain.doors)
        self._rests = list(numbers)
        self._first_use: dict[str, int] = {}
        self._rests_on: defaultdict[str, set[int]] = defaultdict(set)
        for kind, cells in self._cells.items():
            first, rests = min(first for first, _ in cells), {rest for _, rest in cells}
            for name in kind.options:
                self._first_use[name] = min(first, self._first_use.get(name, NEVER))
                self._rests_on[name] |= rests
        self._cheapest_change = min(map(chains.cheapest_change, {rest.legs[0].operation for rest in self._rests}))
        self.pools = pools_for({kind: cells.total() for kind, cells in self._cells.items()})
        self._chances = lru_cache(8)(self._last_chances)
        self._open_cycles = cache(self._count_open_cycles)
        self._costs = cache(self._costs_from_each_start)

    def crush(self, number: int, target: Target) -> Crush | None:
        """Why the pool with this number refutes the target, if it does."""
        pool, chances = self.pools[number], self._chances(target)
        change = self._cheapest_change * min(pool.weights.values(), default=0)
        supply = cache(lambda first, last: self._supply(pool, first, last, chances.of_workstation))
        for first, costs in self._costs(number).items():
            needed, paints = 0, set()
            for rest in sorted(costs, key=chances.of_rest.__getitem__):
                if (last := chances.of_rest[rest]) >= NEVER:
                    break
                needed += costs[rest]
                paints.add(self._rests[rest].legs[0].operation)
                if needed + change * max(0, len(paints) - len(pool.weights)) > supply(first, last):
                    return Crush(pool, first, last)
        return None

    def caught_in(self, crush: Crush, target: Target) -> Iterator[tuple[Link, Chain]]:
        cost, last_chance = cache(crush.pool.cost), cache(self._chains.last_chance)
        for link, chain in self._chains.links():
            if link.first >= crush.first and cost(link.lot.kind) and last_chance(link.rest, target) <= crush.last:
                yield link, chain

    def least_wait(self) -> int:
        """The nth rush door to be done has waited for its own chain, and for a pool to paint n last coats."""
        last_coats = [chain.links[-1] for chain in self._chains.all if chain.doors[0].urgent for _ in chain.doors]
        alone = sum(link.end for link in last_coats)
        return alone + max((self._queueing(pool, last_coats) for pool in self.pools if last_coats), default=0)

    def _queueing(self, pool: Pool, last_coats: list[Link]) -> int:
        """What the pool adds to the sum of these coats' own earliest ends."""
        cost = cache(pool.cost)
        own = [link for link in last_coats if cost(link.lot.kind)]
        first, added, cycle = min((link.first for link in own), default=0), 0, 0
        supply = cache(lambda last: self._supply(pool, first, last, {}))
        totals = accumulate(sorted(cost(link.lot.kind) for link in own))
        for end, total in zip(sorted(link.end for link in own), totals, strict=True):
            cycle = first_from(max(cycle, end), lambda last, total=total: supply(last) >= total)  # type: ignore[misc]
            if cycle >= NEVER:
                break
            added += cycle - end
        return added

    def _supply(self, pool: Pool, first: int, last: int, last_use: dict[str, int]) -> int:
        supply = sum(self._line.tools[tool] for tool in pool.tools) * max(0, last + 1 - first)
        for name, weight in pool.weights.items():
            supply += weight * self._open_cycles(name, first, min(last, last_use.get(name, NEVER)))
        return supply

    def _count_open_cycles(self, name: str, first: int, last: int) -> int:
        free = self._line.availability(name)
        return max(0, free.up_to(max(0, last)) - free.up_to(max(first, self._first_use[name]) - 1))

    def _last_chances(self, target: Target) -> _Chances:
        of_rest = [self._chains.last_chance(rest, target) for rest in self._rests]
        return _Chances(of_rest, {name: max(map(of_rest.__getitem__, own)) for name, own in self._rests_on.items()})

    def _costs_from_each_start(self, number: int) -> dict[int, Counter[int]]:
        """For a few first cycles, what the coats that cannot begin sooner cost the pool, by their rest's number."""
        by_first: defaultdict[int, Counter[int]] = defaultdict(Counter)
        for kind, cells in self._cells.items():
            if cost := self.pools[number].cost(kind):
                for (first, rest), coats in cells.items():
                    by_first[first][rest] += cost * coats
        firsts = sorted(by_first)
        starts = firsts[:: -(-len(firsts) // MOST_STARTS) or 1]
        costs = {start: Counter[int]() for start in starts}
        for first, own in by_first.items():
            for start in starts[: bisect_right(starts, first)]:
                costs[start].update(own)
        return costs
