"""Turns the order of aims into deadlines: each is made as tight as it can be, given those before it.

The order is that of `merit.py`: the worst lateness, each late order, the rush doors' cycles where those are still open,
the margin, and each batch's finish. A judge says what can be met. A deadline that it has agreed to is never loosened.

Say that one workstation has 4 doors of order A, due in cycle 5, and 3 of order B, due in cycle 12, with a margin of 3.
Nothing need be late. The least slack can be 1 and no more, so A must end by cycle 4 and B by 11. B can have its whole
margin as well, and gets cycle 9. Last, the finish comes down to 7.
"""

from collections import Counter
from collections.abc import Callable, Mapping
from typing import Literal, NamedTuple, Protocol, TypeVar

from msgspec.structs import replace

from blackboard.scheduling.hall import Aim, Hall
from blackboard.scheduling.merit import Ends
from blackboard.scheduling.work import Work
from blackboard.stored.negotiation import Deadlines
from blackboard.stored.records import NEVER, Queues

K = TypeVar("K")
Subject = Literal["all orders", "one order", "one batch", "finish"]  # the finish is the last thing asked about
MOST_STEPS = 3_000_000  # of counting, which takes a core about two seconds


class Judge(Protocol):
    """Says which deadlines can be met: by counting, or by finding a plan that meets them."""

    @property
    def is_spent(self) -> bool:
        """Whether it has worked so long that it should no longer be asked about single orders or batches."""

    def fits(self, deadlines: Deadlines) -> bool: ...

    def least(self, aim: Aim, low: int, subject: Subject) -> int: ...


class ByCounting:
    """The judge where changeovers take no time."""

    def __init__(self, work: Work) -> None:
        self._hall = Hall.of(work)

    @property
    def is_spent(self) -> bool:
        return self._hall.steps > MOST_STEPS

    def fits(self, deadlines: Deadlines) -> bool:
        return self._hall.fits(deadlines)

    def least(self, aim: Aim, low: int, subject: Subject) -> int:
        return self._hall.least(aim, low)


class Leeway(NamedTuple):
    """For a rush door that is a batch of its own: the cycle that it should have, and the last that it may."""

    soonest: int
    latest: int


def tightest(work: Work, judge: Judge, rival: Queues, rush: Mapping[int, Leeway] = {}) -> Deadlines:
    """What the `rival` plan achieves for each order is tried first. `rush` goes by the number of each door's batch."""
    aims = _Tightening(work, judge, Deadlines(batches={batch: leeway.latest for batch, leeway in rush.items()}))
    rival_ends = Ends(work.line, rival).orders if rival and aims.orders else {}
    if aims.orders:
        aims.settle_worst_lateness()
    if 0 < aims.deadlines.lateness < NEVER:
        aims.settle_late_orders(rival_ends)
    aims.settle_rush({batch: leeway.soonest for batch, leeway in rush.items()})
    if work.line.setup.shop.margin and aims.deadlines.lateness < NEVER:
        aims.settle_margin(rival_ends)
    aims.settle_finishes(sorted({lot.batch for lot in work.lots} - rush.keys()))
    return aims.deadlines


def for_lateness(deadlines: Deadlines) -> Aim:
    return lambda cycles: replace(deadlines, lateness=cycles)


def for_finish(deadlines: Deadlines) -> Aim:
    return lambda cycle: replace(deadlines, finish=cycle)


def for_batch(deadlines: Deadlines, batch: int) -> Aim:
    return lambda cycle: _with_batches(deadlines, {batch: cycle})


def soonest_finish(work: Work, batch: int) -> int:
    return max(work.floors.batches.get(batch, 0), work.line.floor.cycle)


def slack_to_aim_at(work: Work) -> int:
    """The shop's margin, unless a door that already has its cycle leaves a punctual order less."""
    slacks = (work.line.dues[order].cycle - end for order, end in work.floors.orders.items())
    return min([work.line.setup.shop.margin, *(slack for slack in slacks if slack >= 0)])


class _Tightening:
    def __init__(self, work: Work, judge: Judge, deadlines: Deadlines) -> None:
        self._work, self._judge, self.deadlines = work, judge, deadlines
        sizes = Counter[str]()
        for lot, parts in work.lots.items():
            sizes[lot.order] += parts
        # Those with a due cycle. Small ones come first, as more of them can be helped with the same slots.
        self.orders = sorted(sizes.keys() - {""}, key=lambda order: (sizes[order], order))
        self._due = {order: work.line.dues[order].cycle for order in self.orders}

    def settle_worst_lateness(self) -> None:
        floors, dues = self._work.floors, self._work.line.dues
        lateness = self._judge.least(for_lateness(self.deadlines), floors.lateness, "all orders")
        # An order gains nothing from parts that are done before one that already has its cycle.
        later = {order: end for order, end in floors.orders.items() if end > dues[order].cycle + lateness}
        self.deadlines = replace(self.deadlines, lateness=lateness, orders=later)

    def settle_late_orders(self, rival_ends: Mapping[str, int]) -> None:
        """Keep to the rival's ends, then put small orders on time, then bring each of the rest forward."""
        soonest = {order: self._end_with(order, slack=0) for order in self.orders}
        kept = {order: max(end, rival_ends[order]) for order, end in soonest.items() if order in rival_ends}
        self._grant_orders({order: end for order, end in kept.items() if end == soonest[order]})
        is_no_later = all(end - self._due[order] <= self.deadlines.lateness for order, end in kept.items())
        if is_no_later and len(kept) == len(soonest):
            self._grant_orders(kept)
        self._grant_orders(soonest)
        for order in sorted(soonest, key=soonest.__getitem__):
            if soonest[order] < self._allowed(order) and not self._judge.is_spent:
                low = max(soonest[order], self._work.line.floor.cycle)
                self._tighten(_for_order(self.deadlines, order), low, "one order")

    def settle_rush(self, soonest: Mapping[int, int]) -> None:
        self._grant(
            _with_batches, {batch: end for batch, end in soonest.items() if end < self.deadlines.batches[batch]}
        )
        for batch, end in soonest.items():
            if end < self.deadlines.batches[batch] and not self._judge.is_spent:
                self._tighten(for_batch(self.deadlines, batch), end + 1, "one order")

    def settle_margin(self, rival_ends: Mapping[str, int]) -> None:
        """The greatest least slack among the punctual orders. Then the whole margin for each that can still have it."""
        before, margin = self.deadlines, self._work.line.setup.shop.margin
        punctual = [order for order in self.orders if self._allowed(order) <= self._due[order]]

        def with_less_slack(lacking: int) -> Deadlines:
            slack = max(0, margin - lacking)
            return _with_orders(before, {order: self._end_with(order, slack) for order in punctual})

        if punctual:
            self._tighten(with_less_slack, margin - slack_to_aim_at(self._work), "all orders")
        ends = {order: self._due[order] - margin for order in punctual}
        within_reach = {order: end for order, end in ends.items() if end == self._end_with(order, margin)}
        self._grant_orders({order: end for order, end in within_reach.items() if rival_ends.get(order, NEVER) <= end})
        self._grant_orders(within_reach)

    def settle_finishes(self, batches: list[int]) -> None:
        for batch in batches[:-1]:
            if not self._judge.is_spent:
                self._tighten(for_batch(self.deadlines, batch), soonest_finish(self._work, batch), "one batch")
        if batches:
            self._tighten(for_finish(self.deadlines), soonest_finish(self._work, batches[-1]), "finish")

    def _allowed(self, order: str) -> int:
        return self.deadlines.orders.get(order, self._due[order] + self.deadlines.lateness)

    def _end_with(self, order: str, slack: int) -> int:
        """The cycle that leaves an order so much slack, or that of its last door that already has one."""
        return max(self._due[order] - slack, self._work.floors.orders.get(order, 0))

    def _tighten(self, aim: Aim, low: int, subject: Subject) -> None:
        if (value := self._judge.least(aim, low, subject)) < NEVER:
            self.deadlines = aim(value)

    def _grant_orders(self, ends: Mapping[str, int]) -> None:
        self._grant(_with_orders, {order: end for order, end in ends.items() if end < self._allowed(order)})

    def _grant(self, with_ends: Callable[[Deadlines, dict[K, int]], Deadlines], ends: dict[K, int]) -> None:
        """Agree to as many of these as can be met, the first ones first: all at once, or else half by half."""
        if ends and self._judge.fits(wish := with_ends(self.deadlines, ends)):
            self.deadlines = wish
        elif len(ends) > 1 and not self._judge.is_spent:
            wishes, half = list(ends.items()), len(ends) // 2
            self._grant(with_ends, dict(wishes[:half]))
            self._grant(with_ends, dict(wishes[half:]))


def _for_order(deadlines: Deadlines, order: str) -> Aim:
    return lambda cycle: _with_orders(deadlines, {order: cycle})


def _with_orders(deadlines: Deadlines, ends: dict[str, int]) -> Deadlines:
    return replace(deadlines, orders=deadlines.orders | ends)


def _with_batches(deadlines: Deadlines, ends: dict[int, int]) -> Deadlines:
    return replace(deadlines, batches=deadlines.batches | ends)
