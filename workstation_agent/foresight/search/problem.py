"""What the search has to plan, with numbers in place of names.

Doors that need the same coats from here on, for the same promise, are alike, so the search only counts them. Twelve
drawer fronts that need primer and then white are two *tasks* of twelve doors each, and the first leads to the second.
A front that is primed already, and dry from cycle 20, is a thirteenth door of the second task.

A time is a number of cycles that have ended. A coat that starts at 4 and ends at 6 is painted in cycles 5 and 6.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from math import ceil
from typing import TypeVar

from blackboard.availability import Availability

T = TypeVar("T")


class Table(dict[int, T]):
    """Works out an entry when it is first read. Reading it again costs far less than a call would."""

    def __init__(self, work_out: Callable[[int], T]) -> None:
        self._work_out = work_out

    def __missing__(self, key: int) -> T:
        value = self[key] = self._work_out(key)
        return value


@dataclass(frozen=True, slots=True, eq=False)
class Task:
    """One coat, for a number of like doors."""

    number: int  # lower than that of the task that it leads to
    operation: int
    lengths: dict[int, int]  # by workstation, for those that can paint it
    tools: dict[int, tuple[int, ...]]  # the scarce ones, for those workstations that need any
    then: "Task | None"  # the doors' next coat
    doors: int
    arrivals: tuple[int, ...]  # when each door that needs no coat before this one can start, in order
    takes_place: bool  # its doors are not yet on the rack, and the rack has a limit
    dry: Table[int]  # by the time at which a coat ends: when it is dry
    back: Table[int]  # the same: the first opening that can let the door in again
    order: int | None  # None if nothing is promised
    batch: int
    urgent: bool

    @property
    def last(self) -> "Task":
        """The doors' last coat."""
        task = self
        while task.then:
            task = task.then
        return task


@dataclass(frozen=True, slots=True)
class Workstation:
    free: int  # when it can start on what is not yet loaded
    operation: int | None  # the paint in its hoses
    changeovers: Table[int]  # by operation: the cycles that it needs after `free`, before its first coat
    stops: Availability | None  # None if it never stops


@dataclass(frozen=True, slots=True)
class Order:
    due: int
    dry: int  # when those of its doors are dry that need no more planning


@dataclass(frozen=True, kw_only=True)
class Problem:
    tasks: list[Task]
    workstations: list[Workstation]
    changeovers: Table[Table[int]]  # from one operation to another, in cycles
    tools: list[list[int]]  # for each tool, when each of its copies is free
    places: list[int]  # when places on the rack are free, in order, as far as no plan can change that
    overfull: int  # so many of those are over the rack's limit, and are not given to another door
    orders: list[Order]
    finishes: list[int]  # of each batch's loaded coats, in order of arrival
    margin: int
    gate_every: int
    opening: Table[int]  # by time: the first opening from then on
    homes: Counter[tuple[int, int]]  # by task and workstation: the coats that the standing plan has there

    @cached_property
    def now(self) -> int:
        return min(workstation.free for workstation in self.workstations)

    @cached_property
    def has_rack(self) -> bool:
        return any(task.takes_place for task in self.tasks)

    @cached_property
    def coats(self) -> int:
        return sum(task.doors for task in self.tasks)

    @cached_property
    def even_load(self) -> int:
        """The cycles of each workstation, if all had the same and each coat were on its quickest."""
        return ceil(sum(task.doors * min(task.lengths.values()) for task in self.tasks) / len(self.workstations))

    @cached_property
    def last_tasks(self) -> list[Task]:
        return [task for task in self.tasks if task.then is None]
