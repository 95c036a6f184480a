"""What goes through the gate at each opening, with the changeovers in between."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import NamedTuple

from coordinator.plans.plan import Assignment, Plan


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
    at: datetime | None  # known only with a calendar, and if something is painted in the first cycle
    steps: list[QueueEntry]  # by workstation, each in the order of its queue

    @property
    def rows(self) -> list[Assignment]:
        return [step for step in self.steps if isinstance(step, Assignment)]


def changes_of(plan: Plan) -> list[QueuedChange]:
    cycles = {row.part: row.cycle for row in plan.assignments} if plan.changes else {}
    return [
        QueuedChange(
            it.workstation, it.cycles[0] if it.cycles else cycles[it.part], it.cycles, it.before, it.after, it.part
        )
        for it in plan.changes
    ]


def loading_lists(plan: Plan) -> list[LoadingList]:
    """The openings still to come, if the gate keeps its rhythm. A change is on the list under which it begins."""
    planned, early = [row for row in plan.assignments if row.state == "planned"], set(_under_way(plan))
    changes = (it for it in changes_of(plan) if it.part not in early)
    openings, starts = defaultdict(list), starts_of(plan)
    for step in in_queue_order(plan, (*planned, *changes)):
        openings[step.cycle - (step.cycle - plan.gate_due - 1) % plan.gate_every].append(step)
    return [
        LoadingList(range(first, first + plan.gate_every), starts.get(first), openings[first])
        for first in sorted(openings)
    ]


def in_the_queues(plan: Plan) -> list[QueueEntry]:
    """What needs no further opening: the loaded parts, their changeovers, and those that begin before the next."""
    loaded = (row for row in plan.assignments if row.state == "loaded")
    return in_queue_order(plan, (*loaded, *_under_way(plan).values()))


def in_queue_order(plan: Plan, steps: Iterable[QueueEntry]) -> list[QueueEntry]:
    rank = {name: at for at, name in enumerate(plan.workstations)}
    return sorted(
        steps,
        key=lambda it: (
            rank.get(it.workstation, len(rank)),
            it.workstation,
            it.cycle,
            not isinstance(it, QueuedChange),
        ),
    )


def _under_way(plan: Plan) -> dict[str, QueuedChange]:
    inside = {row.part for row in plan.assignments if row.state != "planned"}
    return {it.part: it for it in changes_of(plan) if it.part in inside or it.cycle <= plan.gate_due}


def starts_of(plan: Plan) -> dict[int, datetime]:
    """When cycles begin, as far as the plan's clock times tell."""
    length = timedelta(seconds=plan.cycle_seconds or 0)
    starts = {row.cycle: row.ends_at - length for row in plan.assignments if row.ends_at}
    return starts | ({plan.gate_due + 1: plan.gate_at} if plan.gate_at else {})
