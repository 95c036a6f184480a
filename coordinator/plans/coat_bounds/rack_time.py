"""The rack's places, times the cycles that there are, must hold every door's least stay.

Say that the rack has 10 places, and each of 40 doors is on it for 12 cycles at least. That is 480 cycles for 10 places,
so the last door is not dry before cycle 48.

A night shortens a stay that it falls in, so with breaks a stay is counted as little more than its painting. A second
count holds then too: some place must take 4 of those doors one after the other, none quicker than the quickest.
"""

from collections.abc import Sequence
from functools import cache

from blackboard.coats import has_begun, has_rack_place
from blackboard.drying import Drying
from blackboard.stored.records import NEVER
from coordinator.plans.coat_bounds.chains import Chain, Chains, Leg, Target

MOST_STEPS = 50_000  # in following one place through its doors


class RackTime:
    def __init__(self, chains: Chains, places: int) -> None:
        line = chains.line
        self._drying, self._places = line.drying, places
        self._has_breaks = any(pause.after > line.floor.cycle for pause in line.breaks)
        fresh = [chain for chain in chains.all if not chain.has_begun]
        self._first = min((chain.links[0].first for chain in fresh), default=NEVER)
        # A door that has begun keeps its place even on a rack that is too full, and then it is not counted.
        is_overfull = sum(map(has_begun, line.parts.values())) > places
        begun = [chain for chain in chains.all if self._is_there(chain) and fresh and not is_overfull]
        least_stay = cache(self._least_stay)
        self._stays = [(chain, least_stay(chain.links[0].rest.legs)) for chain in fresh]
        self._stays += [(chain, chain.dry + 1 - self._first) for chain in begun if chain.dry >= self._first]
        self._turns = self._one_after_the_other(fresh)

    def too_many(self, target: Target) -> list[Chain]:
        """Doors that the rack cannot take in time for the target. Empty if the counts find none."""
        wet_until = cache(self._drying.wet_until)

        def dry_by(chain: Chain) -> int:
            lot = chain.links[-1].lot
            return min(target.dry_by(lot.due), wet_until(lot.operation, target.finish))

        needed = beginning = 0
        for chain, stay in sorted(self._stays, key=lambda pair: dry_by(pair[0])):
            if (last := dry_by(chain)) >= NEVER:
                break
            needed += stay * len(chain.doors)
            beginning += 0 if chain.has_begun else len(chain.doors)
            turns = min(-(-beginning // self._places), len(self._turns) - 1)
            if needed > self._places * (last + 1 - self._first) or (turns and self._turns[turns] > last):
                return [other for other, _ in self._stays if dry_by(other) <= last]
        return []

    def _is_there(self, chain: Chain) -> bool:
        """Whether these doors are on the rack by the time that the first of the others can be."""
        return chain.has_begun and all(
            has_rack_place(door) or (door.first_cycle or 0) <= self._first for door in chain.doors
        )

    def _least_stay(self, legs: Sequence[Leg]) -> int:
        if self._has_breaks:
            return sum(leg.length for leg in legs)
        # The first coat is best painted so that it is dry just as the gate opens.
        operation, length = legs[0]
        opening = self._drying.next_coat_from(operation, self._first + length - 1) - 1
        first = self._drying.latest_end(operation, opening) + 1 - length
        return _dry_after(self._drying, legs, first) + 1 - first

    def _one_after_the_other(self, fresh: list[Chain]) -> list[int]:
        """The last cycle of a place's first door, its second, and so on. The list begins with none."""
        quickest: dict[tuple[str, ...], tuple[Leg, ...]] = {}
        for chain in fresh:
            legs = chain.links[0].rest.legs
            finish = tuple(leg.operation for leg in legs)
            quickest[finish] = tuple(map(min, legs, quickest.get(finish, legs)))
        turns = -(-sum(len(chain.doors) for chain in fresh) // self._places)
        ends = [self._first - 1]
        for _ in range(min(turns, MOST_STEPS // max(1, sum(map(len, quickest))))):
            ends.append(min(_dry_after(self._drying, legs, ends[-1] + 1) for legs in quickest.values()))
        return ends


def _dry_after(drying: Drying, legs: Sequence[Leg], first: int) -> int:
    """The last wet cycle of a door that begins in cycle `first`, and never waits for a workstation."""
    for leg in legs[:-1]:
        first = drying.next_coat_from(leg.operation, first + leg.length - 1)
    return drying.wet_until(legs[-1].operation, first + legs[-1].length - 1)
