"""Turns an order of work into cycles, under all the rules. Nothing else in the search gives a coat its time.

An order of work is a list of stints, such as "workstation 2 paints five doors of task 7". Each coat goes at the end of
its workstation's queue, as early as the changeover, the stops, its tools, its door and the rack allow.

Doors and places on the rack are only counted. If a task's doors come back at 10, 10 and 15, then the third coat to be
planned starts at 15 or later, whichever door it turns out to be for. So does the third door that wants a place, if
places come free at those times.
"""

from bisect import bisect_right, insort
from collections.abc import Iterable
from typing import NamedTuple

from blackboard.stored.records import NEVER
from workstation_agent.foresight.search.problem import Problem, Task


class Stint(NamedTuple):
    task: Task
    workstation: int
    doors: int = 1


class Slot(NamedTuple):
    """One coat in a schedule."""

    start: int
    end: int
    task: Task
    workstation: int


class Schedule:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.stints: list[Stint] = []
        self.ends: list[int] = []  # of each coat, in the order of the stints
        self.changeovers = 0
        # By workstation:
        self.free = [workstation.free for workstation in problem.workstations]
        self.operations = [workstation.operation for workstation in problem.workstations]
        self.changeover_to = [workstation.changeovers for workstation in problem.workstations]
        # By task:
        self.arrivals = [list(task.arrivals) for task in problem.tasks]
        self.painted = [0] * len(problem.tasks)
        self.finishes = [0] * len(problem.tasks)
        self.rush_ends: list[int] = []  # of the urgent doors' last coats
        self.places = list(problem.places)
        self.places_taken = problem.overfull
        self._tools = [sorted(copies) for copies in problem.tools]
        self._stops = [workstation.stops for workstation in problem.workstations]

    def next_place(self) -> int:
        """When one more door can have a place on the rack. NEVER until a door on it has its last coat planned."""
        return self.places[self.places_taken] if self.places_taken < len(self.places) else NEVER

    def start(self, task: Task, workstation: int) -> int:
        """When the task's next door could start there. NEVER if no door is on its way, or if it finds no room."""
        arrivals, painted = self.arrivals[task.number], self.painted[task.number]
        if painted == len(arrivals):
            return NEVER
        start = arrivals[painted]
        if task.takes_place and (start := max(start, self.next_place())) >= NEVER:
            return NEVER
        if task.tools:
            for tool in task.tools.get(workstation, ()):
                start = max(start, self._tools[tool][0])
        free, changeover = self.free[workstation], self.changeover_to[workstation][task.operation]
        if (stops := self._stops[workstation]) is None:
            return start if start > free + changeover else free + changeover
        start, length = max(start, stops.after(free, changeover) if changeover else free), task.lengths[workstation]
        while start + length < (end := stops.after(start, length)) < NEVER:
            start = end - length  # a coat cannot run across a stop
        return start if end < NEVER else NEVER

    def follow(self, stints: Iterable[Stint]) -> "Schedule":
        """Coats that cannot start are left out."""
        for stint in stints:
            self.take(stint)
        return self

    def take(self, stint: Stint) -> None:
        """Several doors only where `doors_at` allows them."""
        task, workstation, doors = stint
        if (start := self.start(task, workstation)) >= NEVER:
            return
        length, number = task.lengths[workstation], task.number
        assert self.arrivals[number][self.painted[number] + doors - 1] <= start, "its doors are there as it starts"
        self.stints.append(stint)
        if (before := self.operations[workstation]) != task.operation:
            self.changeovers += before is not None
            self.operations[workstation] = task.operation
        self.changeover_to[workstation] = self.problem.changeovers[task.operation]
        end = start + doors * length
        ends = range(start + length, end + 1, length)
        self.ends += ends
        self.free[workstation] = end
        self.painted[number] += doors
        if end > self.finishes[number]:
            self.finishes[number] = end
        if task.takes_place:
            self.places_taken += doors
        if task.tools:
            for tool in task.tools.get(workstation, ()):
                del self._tools[tool][0]
                insort(self._tools[tool], end)
        if task.then:
            arrivals, back = self.arrivals[task.then.number], task.back
            for end in ends:
                insort(arrivals, back[end])
            return
        if task.urgent:
            self.rush_ends += ends
        if self.problem.has_rack:
            for end in ends:
                insort(self.places, task.dry[end])

    def doors_at(self, task: Task, workstation: int, start: int, most: int) -> int:
        """How many of the task's doors, up to `most`, could follow each other there from `start` without a pause."""
        length, stops = task.lengths[workstation], self._stops[workstation]
        most = min(most, bisect_right(self.arrivals[task.number], start) - self.painted[task.number])
        if task.takes_place:
            most = min(most, bisect_right(self.places, start) - self.places_taken)
        while stops and stops.after(start, most * length) > start + most * length:
            most -= 1
        return most

    def slots(self) -> list[Slot]:
        """In the order in which they start."""
        coats = (stint for stint in self.stints for _ in range(stint.doors))
        slots = (
            Slot(end - task.lengths[workstation], end, task, workstation)
            for (task, workstation, _), end in zip(coats, self.ends, strict=True)
        )
        return sorted(slots, key=lambda slot: slot.start)
