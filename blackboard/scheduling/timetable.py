"""Gives coats their cycles, under every rule of the shop. Whatever it is asked for, the plan that it builds is valid.

Coats are added one by one, each at the end of a queue and as early as it can be. A coat waits for its workstation (the
gate, stops, the changeover), for its door (dry, outside, not on hold), for its tools, and, if it is a door's first, for
a place on the rack. So a plan is no more than an order of work, and any order at all can be turned into a valid plan.

Say that the gate opens every 5 cycles, and primer is wet for 3. Primer in cycle 4 is wet until cycle 7, the opening
after cycle 10 is the first to find it dry, and the top coat gets cycle 11, even on a workstation that is idle before.

Mending, the scan in bulk and policy `paper` book coats without it. See "Adding a shop rule" in docs/contributing.md.
"""

from collections import Counter
from collections.abc import Collection
from functools import partial

from blackboard.coats import Coat, coat_id, present_coat
from blackboard.kinds import Lot
from blackboard.line import Line
from blackboard.scheduling.rack import RackPlaces
from blackboard.stored.records import NEVER, Queues


def loaded_tools(line: Line) -> Counter[tuple[str, int]]:
    coats = (present_coat(part) for queue in line.inside.values() for part in queue.values() if part.tools)
    return Counter((tool, at) for coat in coats for at in coat.cycles if at > line.floor.cycle for tool in coat.tools)


class Timetable:
    """Starts with the loaded doors alone. `left_out` names doors that are to get no place."""

    def __init__(self, line: Line, left_out: Collection[str] = (), *, heeds_rack: bool = True) -> None:
        self.line, self.left_out = line, left_out
        self.queues: Queues = {name: {} for name in line.working}
        self.placed: set[str] = set()
        self.in_use = loaded_tools(line)
        self.has_tools = partial(line.has_tools, in_use=self.in_use)
        self.free = {name: line.availability(name) for name in line.working}
        self.rack = RackPlaces(line) if heeds_rack and line.setup.shop.rack else None
        self._last: dict[str, tuple[str, int]] = {}  # the operation and the cycle at the end of each queue
        self._ready: dict[str, int] = {}  # for a coat that follows one placed here, the first cycle that it may have

    def operation_of(self, name: str) -> str | None:
        return self._last[name][0] if name in self._last else self.free[name].operation

    def busy_until(self, name: str) -> int:
        return self._last[name][1] if name in self._last else self.free[name].first - 1

    def by_the_list(self, coat: Coat, lot: Lot) -> Collection[str]:
        """Where the operators would put a coat: on its `start`, unless that may stop for good before it gets to it."""
        start = coat.start
        return [start] if start and start in lot.options and not self.free[start].stops_for_good else lot.options

    def dry_from(self, coat: Coat) -> int:
        """The first cycle in which its door is ready for it. NEVER while the coat before it has no place."""
        if coat.number > 1 and coat_id(coat.part.part_id, coat.number - 1) in self.line.coats:
            return self._ready.get(coat.id, NEVER)
        return self.line.drying.door_ready_from(coat.part)

    def earliest(self, name: str, lot: Lot, not_before: int = 0) -> int:
        """The first cycle at the end of this queue in which it could begin such a coat, or NEVER."""
        has_tools = partial(self.has_tools, tools) if (tools := lot.options[name]) else None
        return self.free[name].start(lot.operation, lot.lengths[name], not_before, self._last.get(name), has_tools)

    def first_cycle_for(self, name: str, coat: str, not_before: int = 0) -> int:
        """The cycle in which the coat would begin if it were added to this queue. NEVER if it cannot be."""
        lot = self.line.lots.get(coat)
        if lot is None or name not in lot.options or coat in self.placed:
            return NEVER
        known = self.line.coats[coat]
        if known.part.part_id in self.left_out:
            return NEVER
        if not lot.is_simple or known.part.wet_until:
            not_before = max(not_before, self.dry_from(known))
        if self.rack and known.begins_door:
            not_before = max(not_before, self.rack.free_from())
        return NEVER if not_before >= NEVER else self.earliest(name, lot, not_before)

    def put(self, name: str, coat: str, lot: Lot, first: int) -> int:
        """Only for a first cycle that is known to be allowed. Returns the coat's last."""
        self.queues[name][coat] = last = first + lot.lengths[name] - 1
        self.placed.add(coat)
        if (before := self._last.get(name)) is None or before[1] < last:
            self._last[name] = lot.operation, last
        for tool in lot.options[name]:
            self.in_use.update((tool, cycle) for cycle in range(first, last + 1))
        if self.rack or not lot.is_last:
            self._move_door_on(self.line.coats[coat], last)
        return last

    def append(self, name: str, coat: str, not_before: int = 0) -> int | None:
        """The coat's last cycle. None if it cannot go there now, or has a place already."""
        first = self.first_cycle_for(name, coat, not_before)
        return None if first >= NEVER else self.put(name, coat, self.line.lots[coat], first)

    def follow(self, queues: Queues) -> "Timetable":
        """Take a plan's coats in the order in which they begin. If that plan is valid, none gets a later cycle."""
        for _, name, coat in in_order_of_beginning(self.line, queues):
            self.append(name, coat)
        return self

    def _move_door_on(self, coat: Coat, last: int) -> None:
        drying = self.line.drying
        if self.rack and coat.begins_door:
            self.rack.enter()
        if not coat.is_last:
            self._ready[coat_id(coat.part.part_id, coat.number + 1)] = drying.next_coat_from(coat.operation, last)
        elif self.rack:
            self.rack.leave_after(drying.wet_until(coat.operation, last))


def kept_as_booked(line: Line) -> set[str]:
    """The booked coats that are valid where they are, given those before them. It does not look at the rack."""
    table, shop = Timetable(line, heeds_rack=False), line.setup.shop
    for first, name, booked in in_order_of_beginning(line, line.queues()):
        coat, lot = line.coats[booked], line.lots[booked]
        is_the_same = coat.length == lot.lengths[name] and coat.tools == shop.tools_for(name, coat.operation)
        if is_the_same and table.first_cycle_for(name, booked, first) == first:
            table.put(name, booked, lot, first)
    return table.placed


def in_order_of_beginning(line: Line, queues: Queues) -> list[tuple[int, str, str]]:
    """Each coat's first cycle, workstation and id. Those that cannot be where the plan has them are passed over."""
    return sorted(
        (last + 1 - lot.lengths[name], name, coat)
        for name, queue in queues.items()
        for coat, last in queue.items()
        if (lot := line.lots.get(coat)) and name in lot.lengths
    )
