"""The search from start to end: share the work out, find good habits for dispatching it, and then move single coats.

The stages get their effort by the shape of the work. 600 kitchen doors are a few dozen sorts, and nearly all goes into
habits. Twenty doors that all differ need their coats moved one by one. With one coat a door, the shares are most of it.
"""

import logging
from collections.abc import Sequence
from dataclasses import replace
from random import Random

from workstation_agent.foresight.search.aims import Aims, ideal
from workstation_agent.foresight.search.annealing import Candidate, anneal
from workstation_agent.foresight.search.coat_moves import Listed, coat_moves
from workstation_agent.foresight.search.habit_moves import Dispatched, habit_moves
from workstation_agent.foresight.search.habits import Habits, begin_by
from workstation_agent.foresight.search.prices import Market
from workstation_agent.foresight.search.problem import Problem
from workstation_agent.foresight.search.schedule import Schedule, Step
from workstation_agent.foresight.search.shares import share_out

log = logging.getLogger("paintline.search")
EFFORT_OF_A_DAY = 3_200_000  # for 2,000 coats
HABIT_HEAT, COAT_HEAT = 0.004, 0.012  # at the start, as parts of the length of the schedule
FOR_COATS = 0.85
AFTER_AN_EVENT = 0.3  # of the effort, where nothing is new
KEPT = (0, 0, 0.25, 0.5, 0.7)  # in each round of dispatching, the part of the best schedule that stays as it is


def search(problem: Problem, rival: Sequence[Step], new: float, rng: Random) -> Candidate:
    """No worse than `rival`, an order of work that may lack coats. `new` is the part that was never planned before."""
    novelty = min(1.0, 3 * new)
    effort = _full_effort(problem) * max(AFTER_AN_EVENT, novelty)
    for_shares = effort * (0.1 if len(problem.last_tasks) < len(problem.tasks) else 0.5)
    variety = max(len(problem.tasks), 40) / problem.coats
    for_coats = (effort - for_shares) * min(FOR_COATS, variety**2)
    if for_coats < 300 * problem.coats:  # too little for fifty moves
        for_coats = 0

    market, goal = Market(problem), ideal(problem)
    start = _first_dispatch(market, goal, for_shares, rng)
    best = _better(start, Dispatched(market, start.habits, Schedule(problem).follow(rival).steps)) if rival else start
    if not best.schedule.steps:
        return best
    moves, for_round = habit_moves(problem), (effort - for_shares - for_coats) / len(KEPT)
    for done, part in enumerate(KEPT):
        _report(for_shares + done * for_round, effort)
        if best.aims <= goal:
            break
        if part:
            start = Dispatched(market, start.habits, best.schedule.steps[: int(part * len(best.schedule.steps))])
        start = anneal(start, moves, for_round, HABIT_HEAT * best.span, goal, rng)
        best = _better(best, start)
    if not for_coats:
        return best
    _report(effort - for_coats, effort)
    heat = COAT_HEAT * best.span * max(0.02, novelty)  # a standing plan is not shaken, as doors would move for nothing
    return anneal(Listed(problem, best.schedule.steps), coat_moves(market), for_coats, heat, goal, rng)


def _full_effort(problem: Problem) -> float:
    """Small problems have few schedules to choose from, and large ones must not take all day."""
    by_choices = 3_000 + min(200, 6 * problem.coats) * problem.coats * len(problem.tasks)
    return float(min(by_choices, EFFORT_OF_A_DAY * max(1.0, problem.coats / 2_000) ** 0.75))


def _first_dispatch(market: Market, goal: Aims, for_shares: float, rng: Random) -> Dispatched:
    """The best of a few foremen: one who keeps strictly to the shares, and others who look more or less far ahead."""
    problem = market.problem
    shares, load = share_out(market, for_shares, rng)
    points = begin_by(problem, max(problem.now + load, *goal.finishes), 1)
    usual = Habits(shares=shares, begin_by=points, hurry=[0.0] * len(points), dislikes=[{} for _ in shares])
    best = Dispatched(market, replace(usual, loyalty=500))
    for foresight, loyalty in (1.2, 3), (1, 30), (0.4, 10):
        if best.aims > goal:
            points = begin_by(problem, problem.now + best.span, foresight)
            best = _better(best, Dispatched(market, replace(usual, begin_by=points, loyalty=loyalty)))
    return best


def _better(one: Dispatched, other: Dispatched) -> Dispatched:
    return min(one, other, key=lambda candidate: candidate.rank)


def _report(spent: float, effort: float) -> None:
    log.debug("searching for a good plan, %d%% done", 100 * spent / effort)
