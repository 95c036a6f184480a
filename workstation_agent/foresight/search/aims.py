"""How good a schedule is, and how good one could be.

`Aims` ranks schedules as `Merit` ranks plans: a later aim counts only where all earlier ones are equal. That gives a
search little to go by, since most changes leave the last coat where it was. So it walks by *strain*, a weighted sum in
cycles. Workstations that end at 50, 50 and 40 have more strain than at 50, 45 and 45, though the finish is the same.
"""

from collections import Counter
from math import exp, log
from typing import NamedTuple

from blackboard.stored.records import NEVER
from workstation_agent.foresight.search.problem import Problem, Task
from workstation_agent.foresight.search.schedule import Schedule


class Aims(NamedTuple):
    """Less is better. All but the last mean what they do in `Merit`."""

    unplaced: int
    urgent_openings: int
    lateness: int
    late_orders: int
    total_lateness: int
    urgent_wait: int
    margin_lacking: int
    orders_lacking_margin: int
    finishes: tuple[int, ...]
    changeovers: int = 0
    moved: int = 0  # coats that leave the workstation where the standing plan has them

    def is_as_quick_as(self, other: "Aims") -> bool:
        return self._replace(changeovers=0, moved=0) <= other


def aims_of(schedule: Schedule) -> Aims:
    problem, moved = schedule.problem, 0
    if problem.homes:
        places = Counter[tuple[int, int]]()
        for task, workstation, doors in schedule.stints:
            places[task.number, workstation] += doors
        moved = (problem.homes - places).total()
    aims = _by_times(problem, schedule.finishes, schedule.rush_ends)
    return aims._replace(unplaced=problem.coats - len(schedule.ends), changeovers=schedule.changeovers, moved=moved)


def strain(schedule: Schedule, aims: Aims) -> float:
    last = max(schedule.free)
    blur = 1 + 0.02 * (last - schedule.problem.now)
    nearly_last = last + blur * log(sum(exp((free - last) / blur) for free in schedule.free))
    return (
        NEVER * aims.unplaced
        + 4 * (aims.urgent_openings + aims.lateness)
        + aims.late_orders
        + 0.3 * aims.total_lateness
        + 0.08 * sum(overdue(schedule).values())
        + (1 if schedule.problem.orders else 4) * aims.urgent_wait
        # An order that is just late lacks no margin, which must not make it look better than one that is just in time.
        + (schedule.problem.margin if aims.late_orders else aims.margin_lacking)
        + (aims.orders_lacking_margin + aims.late_orders)
        + 2 * sum(aims.finishes[:-1])
        + 0.3 * aims.finishes[-1]
        + 0.7 * nearly_last
        + 0.03 * aims.changeovers
        + 0.02 * aims.moved
    )


def overdue(schedule: Schedule) -> dict[Task, int]:
    """The last coats that are dry too late to leave the margin, with the cycles by which they are."""
    problem, late = schedule.problem, {}
    for task in problem.last_tasks if problem.orders else ():
        if task.order is not None and (end := schedule.finishes[task.number]):
            late[task] = task.dry[end] + problem.margin - problem.orders[task.order].due
    return {task: cycles for task, cycles in late.items() if cycles > 0}


def ideal(problem: Problem) -> Aims:
    """No schedule of all the coats is better. Each door has the shop to itself, but the work must be shared out."""
    alone = Schedule(problem)
    for task in problem.tasks:
        options = [(problem.workstations[number].free, length) for number, length in task.lengths.items()]
        arrivals = alone.arrivals[task.number]
        soonest = {at: min(max(at, free) + length for free, length in options) for at in set(arrivals)}
        ends = [soonest[at] for at in arrivals]
        alone.finishes[task.number] = max(ends)
        if task.then:
            alone.arrivals[task.then.number] += (task.back[end] for end in ends)
        elif task.urgent:
            alone.rush_ends += ends
    aims = _by_times(problem, alone.finishes, alone.rush_ends)
    if len(aims.finishes) == 1:
        aims = aims._replace(finishes=(max(*aims.finishes, problem.now + problem.even_load),))
    lacking = {task.operation for task in problem.tasks} - set(alone.operations)
    return aims._replace(changeovers=max(0, len(lacking) - alone.operations.count(None)))


def _by_times(problem: Problem, task_ends: list[int], rush_ends: list[int]) -> Aims:
    finishes, dry, lateness = list(problem.finishes), [order.dry for order in problem.orders], 0
    for task in problem.last_tasks:
        end = task_ends[task.number]
        if end > finishes[task.batch]:
            finishes[task.batch] = end
        if task.order is not None and end and task.dry[end] > dry[task.order]:
            dry[task.order] = task.dry[end]
            lateness = max(lateness, task.dry[end] - problem.orders[task.order].due)
    overruns = [end - order.due for end, order in zip(dry, problem.orders, strict=True)]
    late = [cycles for cycles in overruns if cycles > 0]
    lacking = [problem.margin + cycles for cycles in overruns if -problem.margin < cycles <= 0]
    return Aims(
        unplaced=0,
        urgent_openings=sum(problem.opening[end] for end in rush_ends) if problem.orders else 0,
        lateness=lateness,
        late_orders=len(late),
        total_lateness=sum(late),
        urgent_wait=sum(rush_ends),
        margin_lacking=max(lacking, default=0),
        orders_lacking_margin=len(lacking),
        finishes=tuple(finishes),
    )
