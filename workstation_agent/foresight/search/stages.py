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
from workstation_agent.foresight.search.schedule import Schedule, Stint
from workstation_agent.foresight.search.shares import share_out

log = logging.getLogger("paintline.search")
EFFORT_OF_A_DAY = 2_600_000  # for 2,000 coats
AFTER_AN_EVENT = 0.3  # of the effort, where nothing is new
HABIT_HEAT, COAT_HEAT = 0.004, 0.012  # at the start, as parts of the length of the schedule
# In each round of dispatching, so much of the best schedule stays as it is. A change of habits can then mend the end of
# a plan without upsetting a good beginning.
KEPT = (0, 0, 0.15, 0.3, 0.45, 0.7)


def search(problem: Problem, rival: Sequence[Stint], new: float, rng: Random) -> Candidate:
    """No worse than `rival`, an order of work that may lack coats. `new` is the part that was never planned before."""
    novelty = min(1.0, 3 * new)
    effort = _full_effort(problem) * max(AFTER_AN_EVENT, novelty)
    for_shares = effort * (0.1 if len(problem.last_tasks) < len(problem.tasks) else 0.5)
    variety = max(len(problem.tasks), 40) / problem.coats  # 1 where all doors differ, and in any small problem
    for_coats = (effort - for_shares) * min(0.85, variety**2) if variety > 0.35 else 0
    for_round = (effort - for_shares - for_coats) / len(KEPT)

    market, goal = Market(problem), ideal(problem)
    best = _first_dispatch(market, goal, for_shares, rng)
    if rival:
        best = _better(best, Dispatched(market, best.habits, Schedule(problem).follow(rival).stints))
    # Each round goes on from the least strained schedule. The best may have bought a cycle of lateness very dearly.
    easiest, moves = best, habit_moves(problem)
    for done, part in enumerate(KEPT):
        if best.aims <= goal or not best.schedule.stints:
            return best
        if easiest.effort > for_round:
            break  # not enough for a single move
        _report(for_shares + done * for_round, effort)
        stints = easiest.schedule.stints
        start = Dispatched(market, easiest.habits, stints[: int(part * len(stints))])
        found, eased = anneal(start, moves, for_round, HABIT_HEAT * best.span, goal, rng)
        best, easiest = _better(best, found), min(easiest, eased, key=lambda candidate: candidate.strain)
    if not for_coats:
        return best

    _report(effort - for_coats, effort)
    listed = Listed(problem, best.schedule.stints)
    # Roaming takes many moves for each coat. And a standing plan is not shaken, as doors would move for nothing.
    heat = COAT_HEAT * best.span * min(max(0.02, novelty), for_coats / listed.effort / problem.coats)
    return anneal(listed, coat_moves(market), for_coats, heat, goal, rng)[0]


def _full_effort(problem: Problem) -> float:
    """Small problems have few schedules to choose from, and large ones must not take all day."""
    by_choices = 3_000 + min(200, 3 * problem.coats) * problem.coats * len(problem.tasks)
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
            points = begin_by(problem, problem.now + (load + best.span) / 2, foresight)
            best = _better(best, Dispatched(market, replace(usual, begin_by=points, loyalty=loyalty)))
    return best


def _better(one: Dispatched, other: Dispatched) -> Dispatched:
    return min(one, other, key=lambda candidate: candidate.rank)


def _report(spent: float, effort: float) -> None:
    log.debug("searching for a good plan, %d%% done", 100 * spent / effort)
