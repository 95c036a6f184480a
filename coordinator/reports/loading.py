"""What goes through the gate at each opening."""

from collections import defaultdict
from typing import NamedTuple

from coordinator.plans import Assignment, Plan
from coordinator.reports.summary import queues_of


class LoadingList(NamedTuple):
    cycles: range  # the gate opens just before the first of them
    rows: list[Assignment]  # by workstation, each in the order of its queue


def loading_lists(plan: Plan) -> list[LoadingList]:
    """The openings still to come, if the gate keeps its rhythm."""
    openings = defaultdict(list)
    for row in by_workstation(plan, "planned"):
        openings[row.cycle - (row.cycle - plan.gate_due - 1) % plan.gate_every].append(row)
    return [LoadingList(range(first, first + plan.gate_every), openings[first]) for first in sorted(openings)]


def by_workstation(plan: Plan, *states: str) -> list[Assignment]:
    return [row for queue in queues_of(plan).values() for row in queue if row.state in states]
