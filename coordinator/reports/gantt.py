"""The layout of the Gantt chart. It wraps like a score into bands, so a cell stays legible in a plan of any length."""

from collections import Counter, defaultdict
from typing import NamedTuple

from coordinator.plans.looks import ink_on
from coordinator.plans.plan import Plan, Stopped
from coordinator.reports.loading import QueueEntry, changes_of

WIDEST_BANDS = (60, 40, 30)  # cycles that an upright sheet of paper can show, with marks of 1, 2 and 3 characters


class Key(NamedTuple):
    """How one operation is drawn. The mark alone is enough to tell it."""

    number: int
    mark: str
    colour: str
    ink: str
    parts: int


class Band(NamedTuple):
    cycles: range
    rows: dict[str, dict[int, QueueEntry | Stopped]]  # by workstation, if it has something to show, and cycle


def legend_of(plan: Plan) -> dict[str, Key]:
    operations = Counter(row.operation for row in plan.assignments)
    return {
        name: Key(number, look.mark, look.colour, ink_on(look.colour), operations[name])
        for number, name in enumerate(sorted(operations))
        for look in [plan.looks[name]]
    }


def bands_of(plan: Plan) -> list[Band]:
    """Cycles in which nothing but stops happen get no band of their own."""
    steps: list[tuple[int, QueueEntry]] = [(cycle, change) for change in changes_of(plan) for cycle in change.cycles]
    steps += ((row.cycle, row) for row in plan.assignments)
    if not steps:
        return []
    first = min(plan.cycle + 1, *(cycle for cycle, _ in steps))
    longest = max(len(key.mark) for key in legend_of(plan).values())
    width = min(plan.makespan - first + 1, WIDEST_BANDS[min(longest, len(WIDEST_BANDS)) - 1])
    bands: defaultdict[int, defaultdict[str, dict[int, QueueEntry | Stopped]]] = defaultdict(lambda: defaultdict(dict))
    for cycle, step in steps:
        bands[cycle - (cycle - first) % width][step.workstation][cycle] = step
    for start, rows in bands.items():
        for stop in plan.stops:
            end = min(start + width - 1, plan.makespan, stop.last or plan.makespan)
            for cycle in range(max(start, stop.first), end + 1):
                rows[stop.workstation].setdefault(cycle, stop)
    rank = {name: at for at, name in enumerate(plan.workstations)}
    return [
        Band(range(start, start + width), dict(sorted(rows.items(), key=lambda it: rank.get(it[0], len(rank)))))
        for start, rows in sorted(bands.items())
    ]
