"""What a finished shift is judged by."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise

from msgspec import Struct

from blackboard.stored.shop import Shop
from coordinator.experiments.shift_time import ShiftTime
from coordinator.plans.plan import Plan


class Figures(Struct, frozen=True, kw_only=True):
    """Keys of the JSON and columns of the CSV: add at the end, never rename."""

    cycles: int  # the last one in which a part was painted
    painted: int
    unpainted: int
    urgent_parts: int  # painted
    urgent_wait: int  # summed, each from the part's arrival or from when it was made urgent
    urgent_wait_mean: float
    urgent_wait_longest: int
    utilisation: float  # of all workstations up to the last cycle, downtime included
    changeovers: int
    gate_openings: int  # those that let a part in or out
    messages: int
    changeover_cycles: int = 0  # summed over the workstations
    due_orders: int = 0  # those with a due time
    late_orders: int = 0  # one that is left with an unpainted part is late too
    lateness: int = 0  # of the order that is painted latest after its due cycle
    hours: float | None = None  # of work, where the shop says how long a cycle is
    finish: str | None = None  # the end of the last cycle, where it has a calendar


def figures_of(
    shop: Shop, plan: Plan, time: ShiftTime, dues: Mapping[str, int], urgent_since: Mapping[str, int], openings: int
) -> Figures:
    waits = [row.cycle - urgent_since[row.part] for row in plan.assignments if row.urgent]
    changes = list(_changes(plan))
    late = {row.order: row.cycle - dues[row.order] for row in plan.assignments if row.order in dues}
    unfinished = {row.order for row in plan.unplanned if row.order in dues}
    finish = time.end_of(plan.makespan)
    return Figures(
        cycles=plan.makespan,
        painted=len(plan.assignments),
        unpainted=len(plan.unplanned),
        urgent_parts=len(waits),
        urgent_wait=sum(waits),
        urgent_wait_mean=round(sum(waits) / max(len(waits), 1), 3),
        urgent_wait_longest=max(waits, default=0),
        utilisation=round(len(plan.assignments) / max(plan.makespan * len(plan.workstations), 1), 4),
        changeovers=len(changes),
        gate_openings=openings,
        messages=sum(plan.messages.values()),
        changeover_cycles=sum(shop.changeover_cycles(*change) for change in changes),
        due_orders=len(late.keys() | unfinished),
        late_orders=len({order for order, cycles in late.items() if cycles > 0} | unfinished),
        lateness=max([0, *late.values()]),
        hours=round(plan.makespan * shop.cycle_seconds / 3600, 2) if shop.cycle_seconds else None,
        finish=finish.isoformat() if finish else None,
    )


def _changes(plan: Plan) -> Iterator[tuple[str, str]]:
    """From one operation to another. A coat that failed its inspection counts like any other."""
    operations = {row.part: row.operation for row in (*plan.assignments, *plan.unplanned, *plan.cancelled)}
    queues: defaultdict[str, dict[int, str]] = defaultdict(dict)
    for coats in (plan.assignments, plan.repainted):
        for coat in coats:
            queues[coat.workstation][coat.cycle] = operations[coat.part]
    for queue in queues.values():
        yield from (change for change in pairwise(map(queue.__getitem__, sorted(queue))) if change[0] != change[1])
