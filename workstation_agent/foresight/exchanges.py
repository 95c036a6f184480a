"""Improve a small timetable by exchanges: put one part somewhere else, and find room for those it pushes out.

Workstations and tools are both just numbered resources here, and cycles count from 0.
"""

from collections import defaultdict
from random import Random
from typing import NamedTuple

SETBACK_CHANCE = 0.1  # of keeping an exchange that costs one cycle of wait, to get out of a local optimum


class Option(NamedTuple):
    uses: tuple[int, ...]  # a workstation, then its tools
    basin: int
    price: int  # on top of the basin's


Place = tuple[Option, int]
_BLOCKED = -1


class Draft:
    def __init__(self, options: list[list[Option]], copies: list[int], slot_prices: list[list[int]]) -> None:
        """Prices only break ties in the wait."""
        self._options = [sorted(some, key=lambda it: slot_prices[it.basin][0] + it.price) for some in options]
        self._slot_prices = slot_prices
        self._in_basin = [0] * len(slot_prices)
        self._copies = copies
        self._full = [0] * len(copies)  # per resource, a bit for each cycle with no copy left
        self._users: list[defaultdict[int, list[int]]] = [defaultdict(list) for _ in copies]
        self._places: dict[int, Place] = {}
        self._wait = self._price = 0

    def block(self, uses: tuple[int, ...], cycle: int) -> None:
        self._occupy(_BLOCKED, uses, cycle)

    def place_earliest(self, part: int) -> None:
        full, best, earliest = self._full, self._options[part][0], 0
        for option in self._options[part]:
            taken = 0
            for resource in option.uses:
                taken |= full[resource]
            free = ~taken & (taken + 1)  # the lowest clear bit
            if not earliest or free < earliest:
                best, earliest = option, free
        self._put(part, best, earliest.bit_length() - 1)

    def improve(self, random: Random, exchanges: int) -> list[Place]:
        """Wander among timetables of about equal wait, then spend the last third on the price."""
        best, least = dict(self._places), (self._wait, self._price)
        for turn in range(exchanges):
            pricing = 3 * turn >= 2 * exchanges
            if pricing and (self._wait, self._price) > least:
                self._restore(best)
            wait, price = self._wait, self._price
            undo = self._exchange(random)
            if (self._wait, self._price) < least:
                best, least = dict(self._places), (self._wait, self._price)
            elif pricing:
                if (self._wait, self._price) > (wait, price):
                    self._restore(undo)
            elif self._wait > wait and (self._wait > wait + 1 or random.random() > SETBACK_CHANCE):
                self._restore(undo)
        return [best[part] for part in range(len(best))]

    def _exchange(self, random: Random) -> dict[int, Place]:
        """Returns where the parts that it moved were before."""
        draw = random.random
        part = int(draw() * len(self._options))
        option = self._options[part][int(draw() * len(self._options[part]))]
        before = {part: self._lift(part)}
        cycle = int(draw() * (before[part][1] + 1))
        for resource in option.uses:
            if self._full[resource] >> cycle & 1:
                users = self._users[resource][cycle]
                other = users[int(draw() * len(users))]
                if other == _BLOCKED:
                    self.place_earliest(part)
                    break
                before[other] = self._lift(other)
        else:
            self._put(part, option, cycle)
        for other in before:
            if other != part:
                self.place_earliest(other)
        return before

    def _restore(self, places: dict[int, Place]) -> None:
        for part in places:
            self._lift(part)
        for part, (option, cycle) in places.items():
            self._put(part, option, cycle)

    def _put(self, part: int, option: Option, cycle: int) -> None:
        self._places[part] = option, cycle
        self._wait += cycle
        self._price += option.price + self._slot_prices[option.basin][self._in_basin[option.basin]]
        self._in_basin[option.basin] += 1
        self._occupy(part, option.uses, cycle)

    def _occupy(self, part: int, uses: tuple[int, ...], cycle: int) -> None:
        for resource in uses:
            users = self._users[resource][cycle]
            users.append(part)
            if len(users) >= self._copies[resource]:
                self._full[resource] |= 1 << cycle

    def _lift(self, part: int) -> Place:
        option, cycle = place = self._places[part]
        self._wait -= cycle
        self._in_basin[option.basin] -= 1
        self._price -= option.price + self._slot_prices[option.basin][self._in_basin[option.basin]]
        for resource in option.uses:
            self._users[resource][cycle].remove(part)
            self._full[resource] &= ~(1 << cycle)
        return place
