"""What a plan aims at, in order. Of two plans, the one with the smaller `Merit` is better."""

from collections.abc import Iterable
from itertools import chain
from typing import NamedTuple, TypeVar

from blackboard.line import Line
from blackboard.stored.records import Queues

K = TypeVar("K")


class Merit(NamedTuple):
    unplaced: int
    # A rush door leaves at an opening. So where orders are due, its cycle within that opening counts after them.
    urgent_openings: int
    lateness: int  # the worst, among the orders whose last coat is not yet loaded
    late_orders: int
    total_lateness: int
    urgent_wait: int
    margin_lacking: int  # in the punctual order that has the least slack
    orders_lacking_margin: int
    finishes: tuple[int, ...]  # of each batch, in order of arrival
    changeovers: int


class Ends:
    """When each batch is painted, and each order with a due cycle is dry, given the loaded doors and these queues."""

    def __init__(self, line: Line, queues: Queues) -> None:
        self.orders: dict[str, int] = {}
        self.batches: dict[int, int] = {}
        self.lateness = 0
        inside = (part for queue in line.inside.values() for part in queue.values())
        for part in chain(inside, line.last_coat_wet.values()):
            if (part.cycle or 0) > line.floor.cycle:
                _note(self.batches, part.batch_number, part.cycle or 0)
            if part.order_name in line.dues and (dry := line.drying.door_wet_until(part)) > line.floor.cycle:
                _note(self.orders, part.order_name, dry)
        anyway = dict(self.orders)
        for queue in queues.values():
            last_of_lot = dict(zip(map(line.lots.get, queue), queue.values(), strict=True))
            for lot, cycle in last_of_lot.items():
                if lot is None:
                    continue
                _note(self.batches, lot.batch, cycle)
                if lot.order:
                    _note(self.orders, lot.order, dry := line.drying.wet_until(lot.operation, cycle))
                    if dry > anyway.get(lot.order, 0):
                        self.lateness = max(self.lateness, dry - lot.due)


def merit(line: Line, queues: Queues) -> Merit:
    """`queues` must be valid, as those of a `Timetable` are."""
    coats, ends, margin = line.coats, Ends(line, queues), line.setup.shop.margin
    overruns = [end - line.dues[order].cycle for order, end in ends.orders.items()]
    late = [cycles for cycles in overruns if cycles > 0]
    lacking = [margin + cycles for cycles in overruns if -margin < cycles <= 0]
    rush = urgent_cycles(line, queues)
    return Merit(
        unplaced=len(coats) - sum(map(len, queues.values())),
        urgent_openings=sum(map(line.drying.opening_from, rush)) if line.dues else 0,
        lateness=ends.lateness,
        late_orders=len(late),
        total_lateness=sum(late),
        urgent_wait=sum(rush),
        margin_lacking=max(lacking, default=0),
        orders_lacking_margin=len(lacking),
        finishes=tuple(end for _, end in sorted(ends.batches.items())),
        changeovers=sum(
            changes([coats[coat].operation for coat in queue], line.availability(name).operation)
            for name, queue in queues.items()
        ),
    )


def urgent_cycles(line: Line, queues: Queues) -> list[int]:
    """The cycle of each rush door's last coat."""
    if not any(lot.urgent for lot, _ in line.negotiable()):
        return []
    places = ((line.coats[coat], cycle) for queue in queues.values() for coat, cycle in queue.items())
    return [cycle for coat, cycle in places if coat.part.urgent and coat.is_last]


def changes(operations: Iterable[str], before: str | None = None) -> int:
    count = 0
    for operation in operations:
        if operation != before:
            count, before = count + (before is not None), operation
    return count


def _note(ends: dict[K, int], key: K, cycle: int) -> None:
    if cycle > ends.get(key, 0):
        ends[key] = cycle
