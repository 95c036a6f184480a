"""The drying rack. A door has a place there from its first coat until it is dry after its last.

The limit only ever keeps a door from beginning. A door that has begun keeps its place, however full the rack is.
One that has left the rack and comes back for a repaint begins again, with whichever coat: its `rack_coat`.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from blackboard.coats import has_begun, has_rack_place, open_coats
from blackboard.line import Line
from blackboard.stored.records import NEVER, Part


class Stay(NamedTuple):
    part: Part
    first: int  # 0 for a door that is on the rack already
    last: int  # NEVER while its last coat has no cycle


def stay_of(line: Line, part: Part) -> Stay | None:
    """As the door's coats are booked. None if it has not begun, and has no cycle to begin in."""
    if has_rack_place(part):
        return Stay(part, 0, last_on_the_rack(line, part))
    if (first := part.first_cycle) is None:
        return None
    return Stay(part, first if first > line.floor.cycle else 0, last_on_the_rack(line, part))


def last_on_the_rack(line: Line, part: Part) -> int:
    if part.later and part.part_status != "cancelled":
        return line.drying.wet_until(part.later[-1].operation, part.later[-1].cycle or NEVER)
    if part.part_status in ("waiting", "planned"):
        return line.drying.wet_until(part.opn_type, part.cycle or NEVER)
    return line.drying.door_wet_until(part)


def stays(line: Line) -> list[Stay]:
    return [stay for part in line.parts.values() if (stay := stay_of(line, part))]


class Occupancy:
    """How many doors are on the rack in a cycle."""

    def __init__(self, all_stays: Iterable[Stay]) -> None:
        known = list(all_stays)
        self._firsts, self._lasts = sorted(stay.first for stay in known), sorted(stay.last for stay in known)

    def in_cycle(self, cycle: int) -> int:
        return bisect_right(self._firsts, cycle) - bisect_left(self._lasts, cycle)

    def next_leaving(self, cycle: int) -> int:
        """The first cycle after this one in which a door has left."""
        at = bisect_left(self._lasts, cycle)
        return min(NEVER, self._lasts[at] + 1) if at < len(self._lasts) else NEVER


def begun_without_a_place(line: Line) -> Iterator[Stay]:
    """The doors that are to begin in a cycle in which the rack holds too many."""
    if (places := line.setup.shop.rack) is not None:
        occupancy = Occupancy(known := stays(line))
        yield from (stay for stay in known if stay.first and occupancy.in_cycle(stay.first) > places)


class RackPlaces:
    """Hands out places while a plan is built, door by door, before it is known when each door will leave.

    Say that the rack holds 2. A and B have begun, so C must wait. Once A's last coat has a cycle and is known to be wet
    until cycle 30, C can have its place from cycle 31.
    """

    def __init__(self, line: Line) -> None:
        self._places = line.setup.shop.rack
        self._free_from = 0
        self._staying = 0  # doors whose last coat has no cycle yet
        self._leaving: list[int] = []  # for each of the others, its last cycle here
        for part in line.parts.values() if self._places else ():
            if has_begun(part) and open_coats(part):
                self._staying += 1
            elif has_begun(part):
                self._leaving.append(line.drying.door_wet_until(part))
        heapify(self._leaving)

    def free_from(self) -> int:
        """The first cycle in which one more door may begin. NEVER until enough of the others have their last coat."""
        if self._places is None:
            return 0
        if self._staying >= self._places:
            return NEVER
        while self._staying + len(self._leaving) >= self._places:
            self._free_from = max(self._free_from, heappop(self._leaving) + 1)
        return self._free_from

    def enter(self) -> None:
        self._staying += 1

    def leave_after(self, cycle: int) -> None:
        self._staying -= 1
        if self._places is not None:
            heappush(self._leaving, cycle)
