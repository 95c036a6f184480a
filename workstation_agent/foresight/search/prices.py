"""Which workstation suits which coat, found by giving each workstation's cycles a price.

Say A takes 1 cycle for a drawer front and 2 for a door, and B takes 2 and 6. A is the quicker for both, and cannot do
everything. So its price rises, round by round, while more than its part of the work would come to it. At twice B's
price, a front costs the same on both, and a door costs 4 on A and 6 on B. A door on B is then one third *waste*.
"""

from collections import Counter
from dataclasses import dataclass, field
from statistics import fmean

from blackboard.stored.records import NEVER
from workstation_agent.foresight.search.problem import Problem

MOST_ROUNDS = 150


@dataclass(slots=True, eq=False)
class Sort:
    """Coats of one operation that take equally long everywhere, whatever their order or their place in a finish."""

    number: int
    operation: int
    lengths: dict[int, int]  # by workstation
    coats: int = 0
    waste: dict[int, float] = field(default_factory=dict)  # by workstation, from 0 on the cheapest towards 1


class Market:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        sorts: dict[tuple[object, ...], Sort] = {}
        self.sort_of: list[Sort] = []  # by task
        for task in problem.tasks:
            key = (task.operation, *task.lengths.items())
            self.sort_of.append(sorts.setdefault(key, Sort(len(sorts), task.operation, task.lengths)))
            sorts[key].coats += task.doors
        self.sorts = list(sorts.values())
        self.idle = _idle_cycles(problem)
        self.prices = self._find_prices()
        for sort in self.sorts:
            costs = {workstation: self.prices[workstation] * length for workstation, length in sort.lengths.items()}
            least = min(costs.values())
            sort.waste = {workstation: 1 - least / cost for workstation, cost in costs.items()}

    def _find_prices(self) -> list[float]:
        coats_by_lengths = Counter[tuple[tuple[int, int], ...]]()
        for sort in self.sorts:
            coats_by_lengths[tuple(sort.lengths.items())] += sort.coats
        prices, rounds = [1.0] * len(self.idle), min(MOST_ROUNDS, 2 * self.problem.coats)
        for done in range(rounds):
            loads = list(self.idle)
            for lengths, coats in coats_by_lengths.items():
                _, cheapest, length = min((prices[number] * length, number, length) for number, length in lengths)
                loads[cheapest] += coats * length
            usual_load, pace = fmean(loads), 0.15 * (1 - done / rounds) ** 2
            for number, load in enumerate(loads):
                prices[number] *= 1 + pace * min(3, load / usual_load - 1)
            usual_price = fmean(prices)
            prices = [max(0.1, price / usual_price) for price in prices]
        return prices


def _idle_cycles(problem: Problem) -> list[int]:
    """What each workstation loses anyway. One for colours waits for the first primer, and one for primer ends early."""
    tasks = problem.tasks
    heads = [min(task.arrivals, default=NEVER) for task in tasks]  # the soonest that a task can start
    tails = [0] * len(tasks)  # about how long its doors take once it has ended
    for task in tasks:
        if task.then:
            end = heads[task.number] + min(task.lengths.values())
            heads[task.then.number] = min(heads[task.then.number], task.back[end])
            tails[task.number] = task.back[end] - end + min(task.then.lengths.values())
    for task in reversed(tasks):
        tails[task.number] += tails[task.then.number] if task.then else 0
    idle, horizon = [], problem.now + problem.even_load
    for number, workstation in enumerate(problem.workstations):
        own = [task.number for task in tasks if number in task.lengths]
        start = max(workstation.free, min((heads[task] for task in own), default=0))
        stopped = max(0, horizon - workstation.free - workstation.stops.up_to(horizon)) if workstation.stops else 0
        idle.append(start - problem.now + stopped + min((tails[task] for task in own), default=0))
    return idle
