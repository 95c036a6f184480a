"""What a chart needs beside the plan: where the cycles lie on the clock, and which doors are wet."""

from datetime import datetime

from msgspec import Struct

from blackboard.line import Line
from coordinator.plans.plan import Plan
from coordinator.times.clock import Clock
from coordinator.times.in_cycles import as_of, dry_at
from coordinator.times.present import clock_of

MOST_BREAKS = 2000
LEAST_CYCLES = 20


class Run(Struct, frozen=True):
    """Cycles that follow each other with no break."""

    first: int
    begins: datetime


class Wet(Struct, frozen=True):
    cycle: int  # the last in which the door is wet
    dry_at: datetime | None


class Timeline(Struct, frozen=True, kw_only=True):
    last: int  # cycle that it covers: the plan, its drying, and the due times that follow soon after
    runs: list[Run]  # from the cycle in progress on; none without a calendar
    wet: dict[str, Wet]  # by part, the doors that are drying now


def timeline_of(line: Line, plan: Plan, now: datetime) -> Timeline:
    shop, clock = line.setup.shop, clock_of(line.setup.shop, line.floor, now)
    end = max(plan.cycle + 1, plan.makespan, *(order.dry_cycle or 0 for order in plan.orders))
    reach = end + max(LEAST_CYCLES, end - plan.cycle)
    last = max([end, *(order.due_cycle for order in plan.orders if order.due_cycle and order.due_cycle <= reach)])
    breaks = clock.breaks(last, MOST_BREAKS)
    firsts = (plan.cycle + 1, *(pause.after + 1 for pause in breaks))
    return Timeline(
        last=last,
        runs=[Run(first, begins) for first in firsts if (begins := clock.start_of(first))],
        wet=_wet(as_of(line, now), clock) if shop.drying else {},
    )


def _wet(line: Line, clock: Clock) -> dict[str, Wet]:
    wet = {}
    for door in line.parts.values():
        if door.wet_until > line.floor.cycle:
            seconds = dry_at(line.setup.shop, door) if clock.has_calendar else None
            wet[door.part_id] = Wet(door.wet_until, clock.local(seconds) if seconds else None)
    return wet
