"""Moves of single coats in the order of work. They matter where all doors differ, in small plans, and after an event.

Say a rush door's top coat waits behind a tall door on W1, while W2 stands idle. `Relocate` sees from the slack that the
coat is tight and that W2 has a gap, and puts it there. All other coats keep their workstation and their turn.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import groupby
from random import Random
from typing import NamedTuple

from workstation_agent.foresight.search.annealing import Candidate, Move
from workstation_agent.foresight.search.prices import Market
from workstation_agent.foresight.search.problem import Problem
from workstation_agent.foresight.search.schedule import Schedule, Stint
from workstation_agent.foresight.search.slack import NONE, Slack

TIGHT = 0.8  # how often the coat to move is a tight one
COATS_TRIED = 3
NOISE = 0.7  # in lengths of the coat; without it, the same few gaps would be tried again and again


class Listed(Candidate):
    """What an order of work comes to."""

    def __init__(self, problem: Problem, stints: Iterable[Stint]) -> None:
        super().__init__(Schedule(problem).follow(stints), 3 * problem.coats)
        self.problem = problem

    @cached_property
    def slack(self) -> Slack:
        return Slack(self.schedule, self.aims)

    def any_coat(self, rng: Random) -> int:
        """Mostly a tight one. Moving the others makes room for them."""
        slack = self.slack
        return rng.choice(slack.tight) if slack.tight and rng.random() < TIGHT else rng.randrange(len(slack.slots))


class Gap(NamedTuple):
    """A place for a coat, between two others."""

    overrun: float  # about how much later the plan would be; below 0 where there is time to spare
    coat: int
    workstation: int
    ahead: int
    behind: int


class Relocate:
    """Put one of a few coats into the gap, on any workstation, that looks best for it."""

    weight = 12

    def __init__(self, market: Market) -> None:
        self._market = market

    def apply(self, candidate: Listed, rng: Random) -> Listed | None:
        gaps = (gap for _ in range(COATS_TRIED) for gap in self._gaps(candidate.slack, candidate.any_coat(rng), rng))
        if (gap := min(gaps, default=None)) is None:
            return None
        stints = candidate.slack.moved(gap.coat, gap.workstation, gap.ahead, gap.behind)
        return Listed(candidate.problem, stints) if stints else None

    def _gaps(self, slack: Slack, coat: int, rng: Random) -> Iterator[Gap]:
        problem, (own_start, own_end, task, home) = self._market.problem, slack.slots[coat]
        arrival, door_limit, own_length = slack.arrival[coat], slack.door_limit[coat], own_end - own_start
        for workstation, waste in self._market.sort_of[task.number].waste.items():
            station, length = problem.workstations[workstation], task.lengths[workstation]
            ahead, free, changeover_to = NONE, station.free, station.changeovers
            for behind in (*slack.queues[workstation], NONE):
                if behind == coat:
                    continue
                start, end, other, _ = slack.slots[behind]
                is_home = workstation == home  # there the coat leaves a gap, which the others can close
                if (behind == NONE or end > arrival) and not (is_home and behind == slack.next_in_queue[coat]):
                    limit = door_limit
                    if behind != NONE:
                        other_limit = min(
                            slack.limit[behind] + own_length * (is_home and behind < coat), slack.door_limit[behind]
                        )
                        limit = min(
                            limit, other_limit - (end - start) - problem.changeovers[task.operation][other.operation]
                        )
                    overrun = max(arrival, free + changeover_to[task.operation]) + length - limit
                    yield Gap(
                        overrun + length * waste + NOISE * own_length * rng.random(), coat, workstation, ahead, behind
                    )
                if start > door_limit:
                    break
                ahead, free, changeover_to = behind, end, problem.changeovers[other.operation]
                if is_home and behind > coat:
                    free = max(end - own_length, slack.arrival[behind] + end - start)


class Jump:
    """Put a coat anywhere in the order of work, on any workstation. It finds what slack cannot see, such as tools."""

    weight = 2

    def apply(self, candidate: Listed, rng: Random) -> Listed:
        slack, coat = candidate.slack, candidate.any_coat(rng)
        stints, following = list(slack.stints), slack.next_of_door[coat]
        task = stints.pop(coat).task
        place = rng.randint(slack.before_of_door[coat] + 1, len(stints) if following == NONE else following - 1)
        stints.insert(place, Stint(task, rng.choice(list(task.lengths))))
        return Listed(candidate.problem, stints)


class Exchange:
    """Let two coats trade places, where each door is free at the other's time."""

    weight = 3

    def apply(self, candidate: Listed, rng: Random) -> Listed | None:
        slack, coat = candidate.slack, candidate.any_coat(rng)
        one = slack.slots[coat]
        partners = [
            partner
            for partner, (start, end, task, workstation) in enumerate(slack.slots)
            if end > slack.arrival[coat] and start < slack.door_limit[coat] and task is not one.task
            if workstation in one.task.lengths and one.workstation in task.lengths
            if one.end > slack.arrival[partner] and one.start < slack.door_limit[partner]
        ]
        if not partners:
            return None

        def cycles_added(partner: int) -> int:
            start, end, task, workstation = slack.slots[partner]
            return one.task.lengths[workstation] + task.lengths[one.workstation] - (end - start)

        partner = min(rng.choices(partners, k=3), key=cycles_added)
        stints, other = list(slack.stints), slack.slots[partner]
        stints[coat], stints[partner] = Stint(other.task, one.workstation), Stint(one.task, other.workstation)
        return Listed(candidate.problem, stints)


class JoinRuns:
    """Put a whole run of one operation next to another coat of it, which saves a changeover."""

    weight = 1

    def apply(self, candidate: Listed, rng: Random) -> Listed | None:
        slack, stints = candidate.slack, candidate.slack.stints
        runs = [
            list(run) for queue in slack.queues for _, run in groupby(queue, lambda coat: stints[coat].task.operation)
        ]
        run = rng.choice(runs)
        tasks = [stints[coat].task for coat in run]
        hosts = [
            other
            for other in runs
            if other is not run and stints[other[0]].task.operation == tasks[0].operation
            if all(stints[other[0]].workstation in task.lengths for task in tasks)
        ]
        if not hosts:
            return None
        host, leaving = rng.choice(hosts), set(run)
        place = min(max(run[0], host[0]), host[-1] + 1)
        return Listed(
            candidate.problem,
            [
                *(stints[coat] for coat in range(place) if coat not in leaving),
                *(Stint(task, stints[host[0]].workstation) for task in tasks),
                *(stints[coat] for coat in range(place, len(stints)) if coat not in leaving),
            ],
        )


def coat_moves(market: Market) -> list[Move[Listed]]:
    return [Relocate(market), Jump(), Exchange(), JoinRuns()]
