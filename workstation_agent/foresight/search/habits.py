"""All that one foreman might see differently from another. `dispatch` acts on it, and the search changes it.

Habits are given in *points*, which count against a task. They start from when the task should begin. Say an order is
due at 100, its top coat dries for 10 cycles, and its primer for 20. Then the top coat has about 90 points and the
primer about 70, so the primer is the more pressing.
"""

from bisect import bisect_right
from dataclasses import dataclass

from workstation_agent.foresight.search.problem import Problem, Task
from workstation_agent.foresight.search.shares import Shares

RUSH = 10**7  # the points by which an urgent door is ahead


@dataclass(frozen=True, slots=True, kw_only=True)
class Habits:
    shares: Shares
    begin_by: list[float]  # points, by task
    hurry: list[float]  # points taken off, by task
    dislikes: list[dict[int, float]]  # points, by workstation and operation
    loyalty: float = 10  # points for work that is another workstation's share
    caution: float = 2  # more points for it, for each cycle by which the helper would be done after the owner
    thrift: float = 60  # points for work that would be all waste
    stickiness: float = 7  # points for a cycle of changeover
    impatience: float = 12  # points for a cycle of waiting
    narrowness: float = 3  # points taken off a task that has one workstation; half of them if it has two, and so on
    stride: float = 0.7  # how long it goes on with one task before it looks up, in intervals of the gate


# The values that are worth trying, for each habit that is one number.
RANGES = {
    "loyalty": (0.5, 500.0),
    "caution": (0.1, 20.0),
    "thrift": (3.0, 200.0),
    "stickiness": (1.0, 60.0),
    "impatience": (2.0, 120.0),
    "narrowness": (0.3, 40.0),
    "stride": (0.2, 3.0),
}


def begin_by(problem: Problem, finish: float, foresight: float) -> list[float]:
    """When each task should begin, for its doors to keep their promise and be painted by `finish`.

    With a `foresight` of 1, the coats that follow count in full. With 0 they do not count. Below that, a door that is
    nearly done goes first, which empties the rack.
    """
    starts, ends = [0.0] * len(problem.tasks), [0.0] * len(problem.tasks)  # of the task, and of its doors' last coat
    for task in reversed(problem.tasks):
        if task.then:
            ends[task.number] = ends[task.then.number]
            end = _to_be_dry_by(problem, task, starts[task.then.number]) - problem.gate_every // 2
        else:
            end = problem.now + (finish - problem.now) * (task.batch + 1) / len(problem.finishes)
            if task.order is not None:
                end = min(end, _to_be_dry_by(problem, task, problem.orders[task.order].due - problem.margin))
            ends[task.number] = end
        starts[task.number] = end - min(task.lengths.values())
    return [
        end + foresight * (start - end) - RUSH * task.urgent
        for task, start, end in zip(problem.tasks, starts, ends, strict=True)
    ]


def _to_be_dry_by(problem: Problem, task: Task, time: float) -> float:
    """When a coat has to end. If it is too late for that, the answer lies in the past."""
    soonest = problem.now + 1
    in_time = bisect_right(range(soonest, int(time) + 1), time, key=task.dry.__getitem__)
    return soonest + in_time - 1 if in_time else time - (task.dry[soonest] - soonest)
