"""Shares the coats out among the workstations, before any has a time. This is where the search starts from.

A workstation's load is its coats, and a changeover for each operation that it has. The greatest load should be small.
Say A and B each have 10 white and 10 navy, and a changeover takes 3 cycles. Both have a load of 23. If A trades its
navy for B's white, both have 20.

Trades are drawn at random, and made if they cost little. The cost has three parts: the cycles at the market's prices, a
fine for a load above the target, and a charge for scattering an operation, which lets a small run melt away before its
changeover is saved. A trade is priced without a schedule, so hundreds can be tried in the time that one schedule takes.
"""

from math import log, sqrt
from random import Random
from statistics import fmean
from typing import NamedTuple

from workstation_agent.foresight.search.prices import Market, Sort

Shares = list[list[int]]  # by workstation and sort: how many coats
MOST_WASTE = 0.5
NEW_OPERATION = 0.15  # how often a trade is tried that costs a workstation another changeover
EFFORT_OF_A_TRADE = 8


class Trade(NamedTuple):
    giver: int
    taker: int
    given: Sort
    coats: int
    returned: Sort
    coats_returned: int


def share_out(market: Market, effort: float, rng: Random) -> tuple[Shares, float]:
    """The best shares that it meets, and their greatest load."""
    loads, tries = _Loads(market), int(effort / EFFORT_OF_A_TRADE)
    best, least = [list(share) for share in loads.shares], max(loads.cycles)
    for turn in range(tries):
        if turn % 64 == 0:
            if least <= market.problem.even_load:
                break
            loads.cool(1 - turn / tries, least)
        if (trade := loads.draw(rng)) and loads.cost(trade) <= -loads.heat * log(1 - rng.random()):
            loads.make(trade)
            if max(loads.cycles) <= least:
                best, least = [list(share) for share in loads.shares], max(loads.cycles)
    return best, least


class _Loads:
    def __init__(self, market: Market) -> None:
        problem, self._prices = market.problem, market.prices
        operations = sorted({sort.operation for sort in market.sorts})
        into = {  # the usual changeover to each, by a sample of the others
            after: fmean([problem.changeovers[before][after] for before in operations[:12] if before != after] or [0])
            for after in operations
        }
        usual = fmean(into.values())
        self._unit = max(usual, 0.5 * problem.even_load * len(market.idle) / problem.coats)  # what one trade is about
        self._takers = [[number for number in sort.waste if sort.waste[number] < MOST_WASTE] for sort in market.sorts]
        # By workstation. The paint in its hoses, or else the first that it takes, needs no changeover.
        hoses = [workstation.operation for workstation in problem.workstations]
        self._changeovers = [{after: into[after] * (after != paint) for after in operations} for paint in hoses]
        self.cycles = [idle - usual * (paint is None) for idle, paint in zip(market.idle, hoses, strict=True)]
        self.shares = [[0] * len(market.sorts) for _ in hoses]
        self._sorts: list[list[Sort]] = [[] for _ in hoses]
        self._work = [dict.fromkeys(operations, 0) for _ in hoses]  # cycles, by operation
        for sort in sorted(market.sorts, key=lambda sort: len(self._takers[sort.number])):
            cheap, portions = [number for number in sort.waste if sort.waste[number] < 0.1], min(sort.coats, 8)
            for portion in range(portions):
                emptiest = min(cheap, key=lambda number: self.cycles[number] + sort.lengths[number])
                self._add(emptiest, sort, (sort.coats + portion) // portions)

    def cool(self, left: float, best_load: float) -> None:
        """As `left` falls from 1 to 0, fewer dear trades are made, and balance comes to matter more than the rest."""
        self.heat = 0.08 * self._unit * 6**left
        self._fine = 0.5 / self._unit / 16**left
        self._scatter_charge = 0.3 * left
        spent = sum(price * cycles for price, cycles in zip(self._prices, self.cycles, strict=True))
        self._target = min(best_load - 1, spent / sum(self._prices))

    def draw(self, rng: Random) -> Trade | None:
        random = rng.random  # `choice` would take most of the time
        giver = int(random() * len(self.cycles))
        if not (own := self._sorts[giver]):
            return None
        given = own[int(random() * len(own))]
        takers = self._takers[given.number]
        taker = takers[int(random() * len(takers))]
        if taker == giver or not self._would_take(taker, given, random()):
            return None
        coats = self.shares[giver][given.number]
        if (size := random()) < 0.7:  # mostly a few, and else all
            coats = 1 + int(2 * coats * size**3)
        if (theirs := self._sorts[taker]) and random() < 0.75:
            for _ in range(4):
                back = theirs[int(random() * len(theirs))]
                if back is not given and giver in self._takers[back.number] and self._would_take(giver, back, random()):
                    as_long = int(coats * given.lengths[taker] / back.lengths[taker] + random()) or 1
                    return Trade(giver, taker, given, coats, back, min(as_long, self.shares[taker][back.number]))
        return Trade(giver, taker, given, coats, given, 0)

    def cost(self, trade: Trade) -> float:
        giver, taker, given, coats, returned, coats_returned = trade
        for_giver = self._cost_for(giver, returned, coats_returned, given, coats)
        return for_giver + self._cost_for(taker, given, coats, returned, coats_returned)

    def make(self, trade: Trade) -> None:
        self._add(trade.giver, trade.given, -trade.coats)
        self._add(trade.taker, trade.given, trade.coats)
        if trade.coats_returned:
            self._add(trade.taker, trade.returned, -trade.coats_returned)
            self._add(trade.giver, trade.returned, trade.coats_returned)

    def _would_take(self, workstation: int, sort: Sort, chance: float) -> bool:
        has_it = self._work[workstation][sort.operation] > 0
        return has_it or chance < NEW_OPERATION or not self._changeovers[workstation][sort.operation]

    def _cost_for(self, workstation: int, gained: Sort, coats_gained: int, lost: Sort, coats_lost: int) -> float:
        more, less = coats_gained * gained.lengths[workstation], coats_lost * lost.lengths[workstation]
        if gained.operation == lost.operation:
            more, less = more - less, 0
        longer: float = more - less
        scatter = 0.0
        for operation, cycles in (gained.operation, more), (lost.operation, -less):
            if cycles and (changeover := self._changeovers[workstation][operation]):
                had = self._work[workstation][operation]
                longer += changeover * ((had + cycles > 0) - (had > 0))
                scatter += changeover * (sqrt(had + cycles) - sqrt(had))
        was_over = self.cycles[workstation] - self._target
        over = was_over + longer
        fined = over * (over + self._unit) if over > 0 else 0
        was_fined = was_over * (was_over + self._unit) if was_over > 0 else 0
        return self._prices[workstation] * longer + self._fine * (fined - was_fined) + self._scatter_charge * scatter

    def _add(self, workstation: int, sort: Sort, coats: int) -> None:
        work, share = self._work[workstation], self.shares[workstation]
        had, cycles = work[sort.operation], coats * sort.lengths[workstation]
        work[sort.operation] += cycles
        changeovers = (had + cycles > 0) - (had > 0)
        self.cycles[workstation] += cycles + changeovers * self._changeovers[workstation][sort.operation]
        if not share[sort.number]:
            self._sorts[workstation].append(sort)
        share[sort.number] += coats
        assert share[sort.number] >= 0
        if not share[sort.number]:
            self._sorts[workstation].remove(sort)
