"""The layout of the Gantt chart. It wraps like a score into bands, so a cell stays legible in a plan of any length."""

from bisect import bisect_right
from collections import Counter, defaultdict
from typing import NamedTuple

from coordinator.plans.looks import ink_on
from coordinator.plans.plan import Assignment, Plan, Stopped
from coordinator.reports.loading import QueueEntry, changes_of

WIDEST_BANDS = (60, 40, 30)  # cycles that an upright sheet of paper can show, with marks of 1, 2 and 3 characters


class Key(NamedTuple):
    """How one operation is drawn. The mark alone is enough to tell it."""

    number: int
    mark: str
    colour: str
    ink: str
    parts: int


class Block(NamedTuple):
    """Cells side by side that show one thing. Only a coat is wider than one."""

    cycles: range
    step: QueueEntry | Stopped | None


class Band(NamedTuple):
    cycles: range
    rows: dict[str, list[Block]]  # only the workstations with something to show
    rack: list[int]  # the doors on it in each cycle; empty where the shop has no use for one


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
    steps += ((cycle, row) for row in plan.assignments for cycle in row.cycles)
    if not steps:
        return []
    first = min(plan.cycle + 1, *(cycle for cycle, _ in steps))
    has_numbers = any(row.coats > 1 for row in plan.assignments)
    longest = max((len(key.mark) for key in legend_of(plan).values()), default=1) + has_numbers
    width = min(max(cycle for cycle, _ in steps) - first + 1, WIDEST_BANDS[min(longest, len(WIDEST_BANDS)) - 1])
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
        Band(
            cycles := range(start, start + width),
            {name: _blocks(cycles, rows[name]) for name in sorted(rows, key=lambda name: rank.get(name, len(rank)))},
            [_on_the_rack(plan, cycle) for cycle in cycles] if plan.rack_levels else [],
        )
        for start, rows in sorted(bands.items())
    ]


def _blocks(cycles: range, steps: dict[int, QueueEntry | Stopped]) -> list[Block]:
    blocks: list[Block] = []
    for cycle in cycles:
        step = steps.get(cycle)
        goes_on = isinstance(step, Assignment) and blocks and blocks[-1].step is step
        blocks.append(Block(range(blocks.pop().cycles[0] if goes_on else cycle, cycle + 1), step))
    return blocks


def _on_the_rack(plan: Plan, cycle: int) -> int:
    at = bisect_right(plan.rack_levels, cycle, key=lambda level: level.cycle)
    return plan.rack_levels[at - 1].doors if at else 0
