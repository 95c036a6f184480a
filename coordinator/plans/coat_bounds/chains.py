"""A door's own chain of coats, drying and openings, as if it had the shop to itself.

Say that the gate opens every 5 cycles, and a door gets primer that is wet for 7 cycles and then white. Its primer ends
with cycle 1 at best and is wet until cycle 8. The opening after cycle 10 lets it in again, so no plan ends before 11.

The same chain, read backwards, gives each coat its last chance. If all is to be painted by cycle 14, the white must be
loaded after cycle 10, so the primer must end by cycle 3. Every coat thus has a window that no plan can widen.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from blackboard.coats import has_begun
from blackboard.kinds import Kind, Lot
from blackboard.line import Line
from blackboard.stored.records import NEVER, Part


class Target(NamedTuple):
    """What a plan is asked to achieve. A bound is the first target that counting cannot refute."""

    finish: int = NEVER
    lateness: int = NEVER

    def dry_by(self, due: int) -> int:
        return min(NEVER, due + self.lateness) if due < NEVER and self.lateness < NEVER else NEVER


class Leg(NamedTuple):
    """A coat at its quickest."""

    operation: str
    length: int


class Rest(NamedTuple):
    """A coat and those that follow it, which is all that its last chance depends on."""

    legs: tuple[Leg, ...]
    due: int


class Link(NamedTuple):
    """One coat of a chain."""

    lot: Lot
    first: int  # the earliest cycle in which it can begin,
    end: int  # and end
    rest: Rest


class Chain(NamedTuple):
    """Doors that have the same coats ahead of them, from the same cycle on."""

    doors: list[Part]
    links: list[Link]
    dry: int  # the earliest that their last wet cycle can be
    has_begun: bool


class Chains:
    """Of the doors that a plan has to paint. What a settled plan leaves out cannot be painted, and does not count."""

    def __init__(self, line: Line) -> None:
        self.line = line
        self._operations = {lot.operation for lot, _ in line.negotiable()}
        self._latest_end = cache(line.drying.latest_end)
        self._earliest = cache(self._earliest_cycles)
        self._start = cache(self._soonest_start)
        self.cheapest_change = cache(self._cheapest_change)
        alike: defaultdict[tuple[tuple[Lot, ...], int, bool], list[Part]] = defaultdict(list)
        exposed = (coat for coats in line.exposed.values() for coat in coats.values())
        left_out = {coat.part.part_id for coat in exposed if line.negotiation.settled}
        for door in line.negotiable_parts():
            if door.part_id not in left_out:
                alike[line.kinds.lots_of(door), line.drying.door_ready_from(door), has_begun(door)].append(door)
        chains = (self._chain(doors, *traits) for traits, doors in alike.items())
        self.all = [chain for chain in chains if chain.dry < NEVER]

    def links(self) -> Iterator[tuple[Link, Chain]]:
        return ((link, chain) for chain in self.all for link in chain.links)

    def last_chance(self, rest: Rest, target: Target) -> int:
        """The last cycle in which the first of these coats may end."""
        legs = rest.legs
        end = min(target.finish, self._latest_end(legs[-1].operation, target.dry_by(rest.due)))
        for at in reversed(range(1, len(legs)) if end < NEVER else ()):
            opening = self.line.drying.opening_before(end + 1 - legs[at].length)
            end = self._latest_end(legs[at - 1].operation, opening)
        return end

    def _chain(self, doors: list[Part], lots: Sequence[Lot], ready: int, begun: bool) -> Chain:
        drying, links = self.line.drying, []
        legs = tuple(Leg(lot.operation, min(lot.lengths.values())) for lot in lots)
        for at, lot in enumerate(lots):
            first, end = self._earliest(lot.kind, lot.operation, ready)
            links.append(Link(lot, first, end, Rest(legs[at:], lot.due)))
            ready = drying.next_coat_from(lot.operation, end)
        return Chain(doors, links, drying.wet_until(legs[-1].operation, links[-1].end), begun)

    def _earliest_cycles(self, kind: Kind, operation: str, ready: int) -> tuple[int, int]:
        """The soonest that such a coat can begin, and end. The two may be on different workstations."""
        if ready >= NEVER:
            return NEVER, NEVER
        starts = [(self._start(name, operation, length, ready), length) for name, length in kind.lengths.items()]
        return min(start for start, _ in starts), min(NEVER, *(start + length - 1 for start, length in starts))

    def _soonest_start(self, name: str, operation: str, length: int, ready: int) -> int:
        free = self.line.availability(name)
        # The way through another colour may be quicker than the direct changeover.
        detour = free.after(free.nth(1), self.cheapest_change(operation) + 1)
        set_up = min(free.earliest(operation), detour)
        return NEVER if set_up >= NEVER else free.start(operation, length, ready, ahead=(operation, set_up - 1))

    def _cheapest_change(self, operation: str) -> int:
        """The fewest cycles that a changeover to it takes, from any other paint that is still to be sprayed."""
        if not self.line.setup.shop.changeovers:
            return self.line.setup.shop.changeover
        return min((self.line.changeover(other, operation) for other in self._operations - {operation}), default=0)
