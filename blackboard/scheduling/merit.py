"""What a plan aims at, in order. Of two plans, the one with the smaller `Merit` is better."""

from collections.abc import Iterable
from typing import NamedTuple

from blackboard.line import Line
from blackboard.stored.records import Queues


class Merit(NamedTuple):
    unplaced: int
    urgent_wait: int
    lateness: int  # the worst, among the orders whose last part is not yet loaded
    late_orders: int
    total_lateness: int
    finishes: tuple[int, ...]  # of each batch, in order of arrival
    changeovers: int


class Ends:
    """The last cycle of each batch, and of each order with a due cycle, given the loaded parts and these queues."""

    def __init__(self, line: Line, queues: Queues) -> None:
        self.orders: dict[str, int] = {}
        self.batches: dict[int, int] = {}
        self.lateness = 0
        for loaded in line.inside.values():
            for cycle, part in loaded.items():
                if cycle > line.floor.cycle:
                    self._note(part.order_name if part.order_name in line.dues else "", part.batch_number, cycle)
        anyway = dict(self.orders)
        for queue in queues.values():
            for lot, cycle in {line.lot_of(part_id): cycle for part_id, cycle in queue.items()}.items():
                if lot is not None:
                    self._note(lot.order, lot.batch, cycle)
                    if cycle > anyway.get(lot.order, 0):
                        self.lateness = max(self.lateness, cycle - lot.due)

    def _note(self, order: str, batch: int, cycle: int) -> None:
        self.batches[batch] = max(cycle, self.batches.get(batch, 0))
        if order:
            self.orders[order] = max(cycle, self.orders.get(order, 0))


def merit(line: Line, queues: Queues) -> Merit:
    """`queues` must be valid, as those of a `Timetable` are."""
    parts, ends = line.parts, Ends(line, queues)
    late = [cycles for order, end in ends.orders.items() if (cycles := end - line.dues[order].cycle) > 0]
    return Merit(
        unplaced=sum(len(held) for _, held in line.negotiable()) - sum(map(len, queues.values())),
        urgent_wait=sum(cycle for queue in queues.values() for it, cycle in queue.items() if parts[it].urgent),
        lateness=ends.lateness,
        late_orders=len(late),
        total_lateness=sum(late),
        finishes=tuple(end for _, end in sorted(ends.batches.items())),
        changeovers=sum(
            changes([parts[it].opn_type for it in queue], line.availability(name).operation)
            for name, queue in queues.items()
        ),
    )


def changes(operations: Iterable[str], before: str | None = None) -> int:
    count = 0
    for operation in operations:
        if operation != before:
            count, before = count + (before is not None), operation
    return count
