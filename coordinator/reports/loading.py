"""What goes through the gate at each opening, with the changeovers in between."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import datetime
from typing import NamedTuple

from coordinator.plans.plan import Assignment, Plan
from coordinator.plans.time_words import starts_of


class QueuedChange(NamedTuple):
    """A changeover as a step in a queue."""

    workstation: str
    cycle: int  # its first; where it takes no time, that of its part
    cycles: list[int]
    before: str
    after: str
    part: str


QueueEntry = Assignment | QueuedChange


class LoadingList(NamedTuple):
    cycles: range  # the gate opens just before the first of them
    at: datetime | None  # known only with a calendar, and not always next to a break
    steps: list[QueueEntry]  # by workstation, each in the order of its queue

    @property
    def rows(self) -> list[Assignment]:
        return [step for step in self.steps if isinstance(step, Assignment)]


def first_cycle_of(step: QueueEntry) -> int:
    return step.cycle if isinstance(step, QueuedChange) else step.cycles[0]


def changes_of(plan: Plan) -> list[QueuedChange]:
    return [
        QueuedChange(step.workstation, min([*step.cycles, step.ready]), step.cycles, step.before, step.after, step.part)
        for step in plan.changes
    ]


def loading_lists(plan: Plan) -> list[LoadingList]:
    """The openings still to come, if the gate keeps its rhythm. A step is on the list under which it begins."""
    planned, is_listed = [row for row in plan.assignments if row.state == "planned"], _listed_already(plan)
    changes = (change for change in changes_of(plan) if not is_listed(change))
    openings, starts = defaultdict(list), starts_of(plan)
    for step in in_queue_order(plan, (*planned, *changes)):
        first = first_cycle_of(step)
        openings[first - (first - plan.gate_due - 1) % plan.gate_every].append(step)
    return [
        LoadingList(range(first, first + plan.gate_every), starts.get(first), openings[first])
        for first in sorted(openings)
    ]


def in_the_queues(plan: Plan) -> list[QueueEntry]:
    """What needs no further opening: the loaded doors, their changeovers, and those that begin before the next."""
    loaded = (row for row in plan.assignments if row.state == "loaded")
    return in_queue_order(plan, (*loaded, *filter(_listed_already(plan), changes_of(plan))))


def in_queue_order(plan: Plan, steps: Iterable[QueueEntry]) -> list[QueueEntry]:
    rank = {name: at for at, name in enumerate(plan.workstations)}

    def place(step: QueueEntry) -> tuple[int, str, int, bool]:
        name = step.workstation
        return rank.get(name, len(rank)), name, first_cycle_of(step), not isinstance(step, QueuedChange)

    return sorted(steps, key=place)


def _listed_already(plan: Plan) -> Callable[[QueuedChange], bool]:
    """Whether a changeover begins before the next opening, or ahead of a door that is inside, or has lost its door."""
    inside = {row.workstation: row.cycle for row in plan.assignments if row.state != "planned"}
    return lambda change: not change.part or change.cycle <= max(plan.gate_due, inside.get(change.workstation, 0))
