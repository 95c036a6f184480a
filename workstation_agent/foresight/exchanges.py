"""Improve a small timetable by exchanges: put one part somewhere else, and find room for those it pushes out.

Workstations and tools are both just numbered resources here, cycles count from 0, and a set of them is a bit mask.
"""

from collections import defaultdict
from collections.abc import Callable
from random import Random
from typing import NamedTuple

SETBACK_CHANCE = 0.1  # of keeping an exchange that costs one cycle of wait, to get out of a local optimum


class Option(NamedTuple):
    uses: tuple[int, ...]  # a workstation, then its tools
    operation: str
    barred: int  # cycles in which it can never be used
    price: int  # which only breaks ties in the wait


class Limit(NamedTuple):
    """Every part beyond `parts` on these workstations delays other work."""

    workstations: frozenset[int]
    parts: int


Place = tuple[Option, int]
Shadow = Callable[
    [int, str, int, str], int
]  # where an operation on a workstation in a cycle leaves no time for another


class Draft:
    def __init__(self, options: list[list[Option]], free: Callable[[int, int], int], shadow: Shadow | None) -> None:
        """`free` gives the copies of a resource in a cycle."""
        self.places: dict[int, Place] = {}
        self.wait = self._price = 0
        self.limits: list[Limit] = []
        self._options = options
        self._free, self._shadow = free, shadow
        self._full: defaultdict[int, int] = defaultdict(int)
        self._users: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
        self._on: defaultdict[int, list[int]] = defaultdict(list)

    def place_earliest(self, part: int) -> None:
        full, best, earliest = self._full, self._options[part][0], 0
        for option in self._options[part]:
            taken = option.barred
            for resource in option.uses:
                taken |= full[resource]
            if self._shadow:
                for other in self._on[option.uses[0]]:
                    taken |= self._shadow_of(other, option)
            free = ~taken & (taken + 1)  # the lowest clear bit
            if not earliest or free < earliest:
                best, earliest = option, free
        self._put(part, best, earliest.bit_length() - 1)

    def shorten(self, random: Random, exchanges: int, least_wait: int) -> None:
        """Wander among timetables of about equal wait, and end on the best."""
        best, least = dict(self.places), (self.wait, self._price)
        for _ in range(exchanges):
            if least[0] <= least_wait:
                break
            wait = self.wait
            undo = self._exchange(random)
            if (self.wait, self._price) < least:
                best, least = dict(self.places), (self.wait, self._price)
            elif self.wait > wait and (self.wait > wait + 1 or random.random() > SETBACK_CHANCE):
                self.restore(undo)
        self.restore(best)

    def keep_within_limits(self, random: Random, exchanges: int) -> bool:
        """Exchanges that add nothing to the wait. True if all limits then hold."""
        cost = self.wait, self._excess(), self._price
        for _ in range(exchanges):
            if not cost[1]:
                break
            undo = self._exchange(random)
            # Crossing plateaus matters more than the price, which is given a chance only now and then.
            if (
                self.wait > cost[0]
                or (now := (self.wait, self._excess(), self._price))[:2] > cost[:2]
                or (now > cost and random.random() > 3 * SETBACK_CHANCE)
            ):
                self.restore(undo)
            else:
                cost = now
        return not cost[1]

    def restore(self, places: dict[int, Place]) -> None:
        for part in places:
            self._lift(part)
        for part, (option, cycle) in places.items():
            self._put(part, option, cycle)

    def parts_on(self, workstations: frozenset[int]) -> int:
        return sum(len(self._on[it]) for it in workstations)

    def _excess(self) -> int:
        return sum(max(0, self.parts_on(workstations) - parts) for workstations, parts in self.limits)

    def _exchange(self, random: Random) -> dict[int, Place]:
        """Returns where the parts that it moved were before."""
        draw = random.random
        part = int(draw() * len(self._options))
        option = self._options[part][int(draw() * len(self._options[part]))]
        before = {part: self._lift(part)}
        cycle = int(draw() * (before[part][1] + 1))
        if option.barred >> cycle & 1:
            self.place_earliest(part)
            return before
        for resource in option.uses:
            if self._full[resource] >> cycle & 1:
                users = self._users[resource, cycle]
                other = users[int(draw() * len(users))]
                before[other] = self._lift(other)
        if self._shadow:
            for other in [it for it in self._on[option.uses[0]] if self._shadow_of(it, option) >> cycle & 1]:
                before[other] = self._lift(other)
        self._put(part, option, cycle)
        for other in before:
            if other != part:
                self.place_earliest(other)
        return before

    def _shadow_of(self, part: int, option: Option) -> int:
        assert self._shadow is not None
        its, cycle = self.places[part]
        return self._shadow(option.uses[0], its.operation, cycle, option.operation)

    def _put(self, part: int, option: Option, cycle: int) -> None:
        self.places[part] = option, cycle
        self.wait += cycle
        self._price += option.price
        self._on[option.uses[0]].append(part)
        for resource in option.uses:
            users = self._users[resource, cycle]
            users.append(part)
            if len(users) >= self._free(resource, cycle):
                self._full[resource] |= 1 << cycle

    def _lift(self, part: int) -> Place:
        option, cycle = place = self.places[part]
        self.wait -= cycle
        self._price -= option.price
        self._on[option.uses[0]].remove(part)
        for resource in option.uses:
            self._users[resource, cycle].remove(part)
            self._full[resource] &= ~(1 << cycle)
        return place
