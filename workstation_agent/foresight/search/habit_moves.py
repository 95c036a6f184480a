"""Moves that change the foreman's habits, and dispatch again. They shape the whole plan.

Say navy ends last, because its primer came late. No move of a single coat mends that. `HurryLaggard` takes points off
navy's coats, and the next dispatch primes those doors sooner and arranges all else around them.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from random import Random
from typing import Any

from workstation_agent.foresight.search.aims import overdue
from workstation_agent.foresight.search.annealing import Candidate, Move
from workstation_agent.foresight.search.dispatch import Dispatcher
from workstation_agent.foresight.search.habits import RANGES, Habits, begin_by
from workstation_agent.foresight.search.prices import Market
from workstation_agent.foresight.search.problem import Problem, Task
from workstation_agent.foresight.search.schedule import Stint
from workstation_agent.foresight.search.shares import Shares


class Dispatched(Candidate):
    """What these habits make of the work that is left after the `kept` stints."""

    def __init__(self, market: Market, habits: Habits, kept: Sequence[Stint] = ()) -> None:
        dispatcher = Dispatcher(market, habits, kept)
        super().__init__(dispatcher.run(), dispatcher.effort)
        self.market, self.habits, self.kept = market, habits, kept

    def with_habits(self, habits: Habits) -> "Dispatched":
        return Dispatched(self.market, habits, self.kept)

    def hurried(self, tasks: Iterable[Task], points: float) -> "Dispatched":
        hurry = list(self.habits.hurry)
        for task in tasks:
            hurry[task.number] += points
        return self.with_habits(replace(self.habits, hurry=hurry))

    def any_stint(self, rng: Random) -> Stint:
        """One that is not kept, if there is any."""
        return rng.choice(self.schedule.stints[len(self.kept) :] or self.schedule.stints)

    def laggard(self, rng: Random) -> Task:
        """A last coat that is dry too late, or that is about the last of its batch."""
        problem, ends = self.schedule.problem, self.schedule.finishes
        if (late := list(overdue(self.schedule))) and rng.random() < 0.6:
            return rng.choice(late)
        finishes = self.aims.finishes
        return max(problem.last_tasks, key=lambda task: ends[task.number] - finishes[task.batch] + 3 * rng.random())


class ChangeTemper:
    """Change a few of the habits that are one number."""

    weight = 6

    def apply(self, candidate: Dispatched, rng: Random) -> Dispatched:
        changes: dict[str, Any] = {}
        for name in rng.sample(list(RANGES), rng.randint(1, 3)):
            least, most = RANGES[name]
            changes[name] = min(most, max(least, getattr(candidate.habits, name) * rng.lognormvariate(0, 1)))
        return candidate.with_habits(replace(candidate.habits, **changes))


class ChangeOutlook:
    """Aim at a sooner finish, and care more or less about the coats that follow."""

    weight = 2

    def apply(self, candidate: Dispatched, rng: Random) -> Dispatched:
        problem = candidate.market.problem
        points = begin_by(problem, problem.now + candidate.span * rng.uniform(0.75, 1.0), rng.uniform(-0.3, 1.6))
        return candidate.with_habits(replace(candidate.habits, begin_by=points))


class Hurry:
    """Make the doors of one colour and promise more pressing, or less: in all their coats, or up to one, or in one."""

    weight = 6

    def __init__(self, problem: Problem) -> None:
        self._coats_after = [0] * len(problem.tasks)
        self._kin: list[list[Task]] = [[] for _ in problem.tasks]  # by task: those of its colour and promise
        groups: dict[tuple[object, ...], list[Task]] = {}
        for task in reversed(problem.tasks):
            if task.then:
                self._coats_after[task.number] = self._coats_after[task.then.number] + 1
                self._kin[task.number] = self._kin[task.then.number]
            else:
                self._kin[task.number] = groups.setdefault((task.operation, task.order, task.batch, task.urgent), [])
            self._kin[task.number].append(task)

    def apply(self, candidate: Dispatched, rng: Random) -> Dispatched:
        chosen = candidate.any_stint(rng).task
        tasks, after = self._kin[chosen.number], self._coats_after
        if (reach := rng.random()) < 0.25:
            tasks = [task for task in tasks if after[task.number] == after[chosen.number]]
        elif reach < 0.5:
            tasks = [task for task in tasks if after[task.number] >= after[chosen.number]]
        return candidate.hurried(tasks, rng.gauss(0, 0.2) * candidate.span)


class HurryLaggard(Hurry):
    """Hurry doors that are late or last: alone, with their colour and promise, or with all as hard to place."""

    weight = 6

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._lasts = [(task, task.last) for task in problem.tasks]

    def apply(self, candidate: Dispatched, rng: Random) -> Dispatched:
        laggard = candidate.laggard(rng)
        if (reach := rng.random()) < 0.5:
            tasks = self._kin[laggard.number]
        elif reach < 0.75:
            tasks = [task for task, last in self._lasts if last.lengths.keys() <= laggard.lengths.keys()]
        else:
            tasks = [task for task, last in self._lasts if last is laggard]
        return candidate.hurried(tasks, abs(rng.gauss(0, 0.2)) * candidate.span)


class ChangeLiking:
    """Put a workstation off an operation that it paints, or draw another to it."""

    weight = 5

    def apply(self, candidate: Dispatched, rng: Random) -> Dispatched:
        task, workstation, _ = candidate.any_stint(rng)
        points = rng.uniform(0.1, 0.6) * candidate.span
        if rng.random() < 0.5:
            workstation, points = rng.choice(list(task.lengths)), -points
        dislikes = [dict(own) for own in candidate.habits.dislikes]
        dislikes[workstation][task.operation] = dislikes[workstation].get(task.operation, 0) + points
        return candidate.with_habits(replace(candidate.habits, dislikes=dislikes))


class HandOver:
    """Give some of a workstation's share to another that suits it: one sort, or all sorts of one operation."""

    weight = 6

    def apply(self, candidate: Dispatched, rng: Random) -> Dispatched | None:
        task, giver, _ = candidate.any_stint(rng)
        chosen = candidate.market.sort_of[task.number]
        taker = min(chosen.waste, key=lambda number: (number == giver) + chosen.waste[number] + 0.3 * rng.random())
        shares = [list(share) for share in candidate.habits.shares]
        for sort in candidate.market.sorts if rng.random() < 0.5 else [chosen]:
            if sort is chosen or (sort.operation == chosen.operation and sort.waste.get(taker, 1) < 0.4):
                coats = min(shares[giver][sort.number], max(1, candidate.span // 6))
                shares[giver][sort.number] -= coats
                shares[taker][sort.number] += coats
        if shares == candidate.habits.shares:
            return None
        return candidate.with_habits(replace(candidate.habits, shares=shares))


class AdoptShares:
    """Let each workstation's share be what it has really painted."""

    weight = 1

    def apply(self, candidate: Dispatched, rng: Random) -> Dispatched | None:
        if candidate.aims.unplaced:
            return None
        shares = shares_in(candidate.market, candidate.schedule.stints)
        return candidate.with_habits(replace(candidate.habits, shares=shares))


def shares_in(market: Market, stints: Iterable[Stint]) -> Shares:
    shares = [[0] * len(market.sorts) for _ in market.prices]
    for task, workstation, doors in stints:
        shares[workstation][market.sort_of[task.number].number] += doors
    return shares


def habit_moves(problem: Problem) -> list[Move[Dispatched]]:
    hurrying = Hurry(problem), HurryLaggard(problem)
    return [ChangeTemper(), ChangeOutlook(), *hurrying, ChangeLiking(), HandOver(), AdoptShares()]
