"""What a finished shift is judged by."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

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
    lateness: int = 0  # of the order that is dry latest after its due cycle
    hours: float | None = None  # of work, where the shop says how long a cycle is
    finish: str | None = None  # the end of the last cycle, where it has a calendar
    coats: int = 0  # of the painted doors, without those that failed
    repaints: int = 0  # coats that failed their inspection
    promises: int = 0  # orders that were on time in the first plan that had them
    broken_promises: int = 0  # those of them that were late in the end


class Course(NamedTuple):
    """What a shift's last plan does not show of it."""

    dues: Mapping[str, int]  # by order
    promised: set[str]
    urgent_since: Mapping[str, int]  # by door
    openings: int


def figures_of(shop: Shop, plan: Plan, time: ShiftTime, course: Course) -> Figures:
    last_coats, dues = [row for row in plan.assignments if row.coat == row.coats], course.dues
    waits = [row.cycle - course.urgent_since[row.part] for row in last_coats if row.urgent]
    changes, dated = list(_changes(plan)), [order for order in plan.orders if order.order in dues]
    ends = {row.order: row.cycle for row in last_coats} | {
        order.order: order.dry_cycle for order in dated if order.dry_cycle
    }
    overruns = {order.order: ends[order.order] - dues[order.order] for order in dated if order.order in ends}
    late = {order.order for order in dated if order.unplanned or order.verdict == "late" or overruns[order.order] > 0}
    busy = sum(len(row.cycles) for row in plan.assignments)
    finish = time.end_of(plan.makespan)
    return Figures(
        cycles=plan.makespan,
        painted=len(last_coats),
        unpainted=len(plan.unplanned),
        urgent_parts=len(waits),
        urgent_wait=sum(waits),
        urgent_wait_mean=round(sum(waits) / max(len(waits), 1), 3),
        urgent_wait_longest=max(waits, default=0),
        utilisation=round(busy / max(plan.makespan * len(plan.workstations), 1), 4),
        changeovers=len(changes),
        gate_openings=course.openings,
        messages=sum(plan.messages.values()),
        changeover_cycles=sum(shop.changeover_cycles(*change) for change in changes),
        due_orders=len(dated),
        late_orders=len(late),
        lateness=max([0, *overruns.values()]),
        hours=round(plan.makespan * shop.cycle_seconds / 3600, 2) if shop.cycle_seconds else None,
        finish=finish.isoformat() if finish else None,
        coats=sum(row.coats for row in last_coats),
        repaints=len(plan.repainted),
        promises=len(course.promised),
        broken_promises=len(course.promised & late),
    )


def _changes(plan: Plan) -> Iterator[tuple[str, str]]:
    """From one operation to another. A coat that failed its inspection counts like any other."""
    queues: defaultdict[str, dict[int, str]] = defaultdict(dict)
    for coats in (plan.assignments, plan.repainted):
        for coat in coats:
            queues[coat.workstation][coat.cycle] = coat.operation
    for queue in queues.values():
        yield from (change for change in pairwise(map(queue.__getitem__, sorted(queue))) if change[0] != change[1])
