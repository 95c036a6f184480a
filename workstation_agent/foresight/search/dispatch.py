"""Makes an order of work as a foreman would: whichever workstation is free first takes the work that suits it best.

Each task that has a door on its way gets points by the foreman's `Habits`, and the fewest win. Say white should begin
by 30 and navy by 20, the hoses hold white, and a changeover takes 2 cycles. At 7 points a cycle, navy has 34, so the
workstation goes on with white.

A workstation prefers its own share of the work. It helps with another's only if it is done sooner than the owner would
be with everything. That evens out the end of the plan, whatever happened on the way.
"""

from bisect import bisect_left, insort
from collections.abc import Iterable
from heapq import heappop, heappush
from math import inf
from typing import NamedTuple

from blackboard.stored.records import NEVER
from workstation_agent.foresight.search.habits import Habits
from workstation_agent.foresight.search.prices import Market, Sort
from workstation_agent.foresight.search.problem import Task
from workstation_agent.foresight.search.schedule import Schedule, Stint

FUSS = 0.1  # a changeover seems so many cycles longer than it is, so that one that takes no time is still avoided
MOST_LOOKS = 200  # for one choice, or a week with hundreds of like orders would take all day
Offer = tuple[float, int]  # a task's points on one workstation, as far as they never change, and its number


class Choice(NamedTuple):
    task: Task
    start: int


class Dispatcher:
    def __init__(self, market: Market, habits: Habits, kept: Iterable[Stint]) -> None:
        """It goes on from the stints that are `kept`."""
        problem = market.problem
        self.schedule = Schedule(problem)
        self.effort = 0
        self._problem, self._habits, self._sort_of = problem, habits, market.sort_of
        self._shares = [list(share) for share in habits.shares]  # what is left of them
        self._loads = [0] * len(problem.workstations)  # the same in cycles
        for sort in market.sorts:
            for workstation, length in sort.lengths.items():
                self._loads[workstation] += length * self._shares[workstation][sort.number]
        for stint in kept:
            self._take(stint)
        # What each workstation could go on with, and what it could begin if the rack has room. The best come first.
        self._menus: list[tuple[list[Offer], list[Offer]]] = [([], []) for _ in problem.workstations]
        self._offers: list[list[tuple[list[Offer], Offer]]] = [[] for _ in problem.tasks]
        self._is_offered = [False] * len(problem.tasks)
        for task in problem.tasks:
            self._update_menus(task)

    def run(self) -> Schedule:
        schedule, gate_every = self.schedule, self._problem.gate_every
        turns = sorted((time, workstation) for workstation, time in enumerate(schedule.free))
        resting: list[int] = []
        while turns:
            now, workstation = heappop(turns)
            best, at_once = self._choose(workstation, now)
            if best is None:
                resting.append(workstation)
                continue
            wait = best.start - schedule.changeover_to[workstation][best.task.operation] - now
            if at_once is None and wait > gate_every:  # something else may turn up before then
                heappush(turns, (now + max(gate_every, wait // 2), workstation))
                continue
            stint = self._stint(workstation, best, at_once)
            self._take(stint)
            self._update_menus(stint.task)
            if stint.task.then:
                self._update_menus(stint.task.then)
            heappush(turns, (schedule.free[workstation], workstation))
            while resting:
                heappush(turns, (now + gate_every // 2, resting.pop()))
        self.effort += 12 * len(schedule.stints) + 6 * len(self._problem.tasks) + len(schedule.ends) // 2
        return schedule

    def _choose(self, workstation: int, now: int) -> tuple[Choice | None, Choice | None]:
        """The best task, and the best that needs no waiting. Most of the search's time is spent here."""
        schedule, habits, tasks, sort_of = self.schedule, self._habits, self._problem.tasks, self._sort_of
        share, changeover_to = self._shares[workstation], schedule.changeover_to[workstation]
        paint, free = schedule.operations[workstation], schedule.free[workstation]
        best = at_once = None
        best_points = points_at_once = inf
        looks = 5
        for menu, not_before in zip(self._menus[workstation], (0, schedule.next_place()), strict=True):
            if not_before >= NEVER or (best and not_before > now + self._problem.gate_every):
                break
            for points, number in menu:
                # Points are only ever added, so once they are too many, none of the rest can win.
                if points >= points_at_once or (looks > MOST_LOOKS and at_once):
                    break
                looks += 1
                task, sort = tasks[number], sort_of[number]
                changeover = changeover_to[task.operation]
                if task.operation != paint:
                    points += habits.stickiness * (changeover + FUSS)
                if is_help := not share[sort.number] and not task.urgent:
                    points += habits.loyalty
                if points >= points_at_once:
                    continue
                start = schedule.start(task, workstation)
                looks += 2
                points += habits.impatience * (start - free - changeover)
                waits = start > now + changeover
                if start >= NEVER or points >= (best_points if waits else points_at_once):
                    continue
                end = start + task.lengths[workstation]
                looks += 6 * is_help
                if is_help:
                    owner_done = self._owner(task, start - changeover)[1]
                    points += habits.caution * max(0, end + self._loads[workstation] - owner_done)
                    if end >= owner_done or points >= (best_points if waits else points_at_once):
                        continue
                if task.urgent and any(
                    schedule.start(task, other) + cycles < end for other, cycles in task.lengths.items()
                ):
                    continue
                choice = Choice(task, start)
                if points < best_points:
                    best, best_points = choice, points
                if not waits:
                    at_once, points_at_once = choice, points
        self.effort += looks // 2
        return best, at_once

    def _stint(self, workstation: int, best: Choice, at_once: Choice | None) -> Stint:
        """The best task, unless it has to be waited for and the other fits in before it."""
        (task, start), room = best, self._habits.stride * self._problem.gate_every
        if at_once and at_once is not best:
            gap = start - self._problem.changeovers[at_once.task.operation][task.operation] - at_once.start
            if gap >= at_once.task.lengths[workstation]:
                (task, start), room = at_once, min(gap, room)
        length = task.lengths[workstation]
        if task.urgent:
            return Stint(task, workstation)
        if not (most := self._shares[workstation][self._sort_of[task.number].number]):
            owner, done = self._owner(task, start - self.schedule.changeover_to[workstation][task.operation])
            most = (done - start) // (length + task.lengths[owner])  # so that both are done at the same time
        most = max(1, min(most, int(room // length)))
        return Stint(task, workstation, self.schedule.doors_at(task, workstation, start, most))

    def _owner(self, task: Task, now: int) -> tuple[int, int]:
        """Of the workstations with a share in such coats, the one that will be done last, and about when."""
        schedule, sort = self.schedule, self._sort_of[task.number].number
        owner = latest = -1
        for workstation in task.lengths:
            if self._shares[workstation][sort]:
                start = max(now, schedule.free[workstation])
                cycles = self._loads[workstation] + schedule.changeover_to[workstation][task.operation]
                done = start + cycles
                if stops := self._problem.workstations[workstation].stops:
                    done = stops.after(start, cycles) if schedule.start(task, workstation) < NEVER else NEVER
                if done > latest:
                    owner, latest = workstation, done
        assert owner >= 0, "every coat that is left is in somebody's share"
        return owner, latest

    def _take(self, stint: Stint) -> None:
        task, workstation, doors = stint
        sort = self._sort_of[task.number]
        while doors:
            has_share = self._shares[workstation][sort.number]
            owner = workstation if has_share else self._owner(task, self.schedule.free[workstation])[0]
            taken = min(doors, self._shares[owner][sort.number])
            self._shares[owner][sort.number] -= taken
            self._loads[owner] -= taken * sort.lengths[owner]
            doors -= taken
        self.schedule.take(stint)

    def _update_menus(self, task: Task) -> None:
        """A task is on the menus while one of its doors is waiting, or is known to come."""
        number = task.number
        has_door = self.schedule.painted[number] < len(self.schedule.arrivals[number])
        if has_door == self._is_offered[number]:
            return
        self._is_offered[number] = has_door
        if not self._offers[number]:
            self._offers[number] = self._offers_of(task, self._sort_of[number])
        for menu, offer in self._offers[number]:
            if has_door:
                insort(menu, offer)
            else:
                del menu[bisect_left(menu, offer)]

    def _offers_of(self, task: Task, sort: Sort) -> list[tuple[list[Offer], Offer]]:
        habits, number = self._habits, task.number
        points = habits.begin_by[number] - habits.hurry[number] - habits.narrowness / len(task.lengths)
        return [
            (
                self._menus[workstation][task.takes_place],
                (points + habits.thrift * waste + habits.dislikes[workstation].get(task.operation, 0), number),
            )
            for workstation, waste in sort.waste.items()
        ]
