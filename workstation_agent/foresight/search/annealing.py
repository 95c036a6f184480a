"""The one search: try a move, keep it if it is better, and keep it now and then if it is a little worse.

At a heat of 1, a move that adds a cycle of strain is kept about one time in three. The heat falls as the effort is used
up, so the search roams at first and settles at the end. It knows nothing about paint. That is all in the moves.

*Effort* is counted, never timed, so that a seed gives the same plan on any machine. A unit is 1 to 2 microseconds.
"""

from collections.abc import Sequence
from math import log
from random import Random
from typing import Protocol, TypeVar

from workstation_agent.foresight.search.aims import Aims, aims_of, strain
from workstation_agent.foresight.search.schedule import Schedule

EFFORT_OF_A_TRY = 40


class Candidate:
    """A schedule, judged. Each family of moves adds what it has to know about one."""

    def __init__(self, schedule: Schedule, effort: int) -> None:
        self.schedule = schedule
        self.effort = effort  # that it took to make
        self.aims = aims_of(schedule)
        self.strain = strain(schedule, self.aims)

    @property
    def rank(self) -> tuple[Aims, float]:
        return self.aims, self.strain

    @property
    def span(self) -> int:
        return max(self.schedule.free) - self.schedule.problem.now


C = TypeVar("C", bound=Candidate)


class Move(Protocol[C]):
    weight: int  # how often it is tried, against the others

    def apply(self, candidate: C, rng: Random) -> C | None:
        """A neighbour of the candidate, which stays as it is. None if the move found nothing to change."""


def anneal(start: C, moves: Sequence[Move[C]], effort: float, heat: float, ideal: Aims, rng: Random) -> tuple[C, C]:
    """The best that it meets, and the least strained. It stops at the ideal, and hurries once it is as quick."""
    best = easiest = current = start
    weights, spent = [move.weight for move in moves], 0
    while spent < effort and best.aims > ideal:
        found = rng.choices(moves, weights)[0].apply(current, rng)
        cost = EFFORT_OF_A_TRY + (found.effort if found else current.effort // 8)
        spent += 4 * cost if best.aims.is_as_quick_as(ideal) else cost
        if found is None:
            continue
        if found.rank < best.rank:
            best = found
        if found.strain < easiest.strain:
            easiest = found
        if found.strain <= current.strain - heat * 0.1 ** (spent / effort) * log(1 - rng.random()):
            current = found
    return best, easiest
