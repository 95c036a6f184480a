"""Turns the order of aims into deadlines: each is made as tight as it can be, given those before it."""

from collections import Counter
from collections.abc import Callable
from typing import Protocol

from msgspec.structs import replace

from blackboard.scheduling.hall import Aim
from blackboard.scheduling.merit import Ends
from blackboard.scheduling.work import Work
from blackboard.stored.negotiation import Deadlines
from blackboard.stored.records import NEVER, Queues


class Judge(Protocol):
    """Says which deadlines can be met: by counting, or by finding a plan that meets them."""

    @property
    def is_spent(self) -> bool:
        """Whether it has worked so long that only the last aim should still be asked about."""

    def fits(self, deadlines: Deadlines) -> bool: ...

    def least(self, aim: Aim, low: int) -> int: ...


def tightest(work: Work, judge: Judge, rival: Queues) -> Deadlines:
    """The worst lateness, then each late order, then each batch. What the `rival` plan achieves is tried first."""
    deadlines = Deadlines()
    if any(lot.order for lot in work.lots):
        lateness = judge.least(for_lateness(deadlines), work.floors.lateness)
        # An order gains nothing from parts that are done before one that already has its cycle.
        later = {it: end for it, end in work.floors.orders.items() if end > work.line.dues[it].cycle + lateness}
        deadlines = Deadlines(lateness=lateness, orders=later)
    if 0 < deadlines.lateness < NEVER:
        deadlines = _late_orders(work, judge, deadlines, Ends(work.line, rival).orders if rival else {})
    batches = sorted({lot.batch for lot in work.lots})
    for batch in batches:
        if batch == batches[-1] or not judge.is_spent:
            aim = for_finish(deadlines) if batch == batches[-1] else for_batch(deadlines, batch)
            deadlines = aim(judge.least(aim, soonest_finish(work, batch)))
    return deadlines


def soonest_finish(work: Work, batch: int) -> int:
    return max(work.floors.batches.get(batch, 0), work.line.floor.cycle)


def for_lateness(deadlines: Deadlines) -> Aim:
    return lambda cycles: replace(deadlines, lateness=cycles)


def for_finish(deadlines: Deadlines) -> Aim:
    return lambda cycle: replace(deadlines, finish=cycle)


def for_batch(deadlines: Deadlines, batch: int) -> Aim:
    return lambda cycle: replace(deadlines, batches=deadlines.batches | {batch: cycle})


def _for_order(deadlines: Deadlines, order: str) -> Aim:
    return lambda cycle: replace(deadlines, orders=deadlines.orders | {order: cycle})


def _late_orders(work: Work, judge: Judge, deadlines: Deadlines, former: dict[str, int]) -> Deadlines:
    """Keep to the `former` ends, then put small orders on time, then bring each of the rest forward."""
    line, sizes = work.line, Counter[str]()
    for lot, parts in work.lots.items():
        sizes[lot.order] += parts
    sizes.pop("", None)
    soonest = {order: max(line.dues[order].cycle, work.floors.orders.get(order, 0)) for order in sizes}

    def allowed(order: str) -> int:
        return deadlines.orders.get(order, line.dues[order].cycle + deadlines.lateness)

    def promise(orders: list[str], cycle_of: Callable[[str], int]) -> None:
        """All at once if that works, and otherwise half by half."""
        nonlocal deadlines
        orders = [order for order in orders if cycle_of(order) < allowed(order)]
        wish = replace(deadlines, orders=deadlines.orders | {order: cycle_of(order) for order in orders})
        if orders and judge.fits(wish):
            deadlines = wish
        elif len(orders) > 1 and not judge.is_spent:
            promise(orders[: len(orders) // 2], cycle_of)
            promise(orders[len(orders) // 2 :], cycle_of)

    orders = sorted(sizes, key=lambda order: (sizes[order], order))
    kept = {order: max(soonest[order], former[order]) for order in orders if order in former}
    promise([order for order in kept if kept[order] == soonest[order]], kept.__getitem__)
    if (
        all(cycle - line.dues[order].cycle <= deadlines.lateness for order, cycle in kept.items())
        and kept.keys() == sizes.keys()
    ):
        promise(list(kept), kept.__getitem__)
    promise(orders, soonest.__getitem__)
    for order in sorted(orders, key=lambda order: (soonest[order], sizes[order])):
        if soonest[order] < allowed(order) and not judge.is_spent:
            aim = _for_order(deadlines, order)
            deadlines = aim(judge.least(aim, max(soonest[order], line.floor.cycle)))
    return deadlines
