"""The operators' rule where doors have coats to dry: a foreman walks the floor and keeps every booth busy.

Whenever a booth falls free, he gives it one of the doors that are dry by then: a rush door first, then the earliest
due, then the earliest batch. Among those he stays with the colour that is in the hoses, and finishes the earliest doors
of the list first. He begins a door only while the rack has a place, and does not look ahead.

He does not wash a booth out for a door that another booth, with that colour in its hoses, would finish as soon.
"""

from collections import defaultdict
from heapq import heappop, heappush
from operator import itemgetter
from typing import NamedTuple

from blackboard.coats import Coat, coat_id
from blackboard.scheduling.timetable import Timetable
from blackboard.stored.records import NEVER


class _Precedence(NamedTuple):
    """A coat's place in the foreman's order. The smallest goes first."""

    is_ordinary: bool
    due: int
    batch: int
    position: int
    coat: str


class _Stack(NamedTuple):
    """Names the dry doors that wait for one operation."""

    operation: str
    need_a_place: bool  # on the rack


def keep_booths_busy(table: Timetable) -> None:
    """Add all the coats that have no place yet, as far as they can have one."""
    _Foreman(table).work()


class _Foreman:
    def __init__(self, table: Timetable) -> None:
        self._table, self._line = table, table.line
        self._drying: list[tuple[int, str]] = []  # each door's next coat, by the cycle from which it can be painted
        self._stacks: dict[str, dict[_Stack, list[_Precedence]]] = {name: defaultdict(list) for name in table.queues}
        for coat in self._line.coats.values():
            if coat.id not in table.placed and coat.part.part_id not in table.left_out:
                self._expect(coat)

    def work(self) -> None:
        cycle = 0
        while (cycle := self._next_moment(cycle)) < NEVER:
            while self._drying and self._drying[0][0] <= cycle:
                self._stack(self._line.coats[heappop(self._drying)[1]])
            for name in self._stacks:
                while self._free_from(name) <= cycle and self._give_work(name, cycle):
                    pass

    def _next_moment(self, cycle: int) -> int:
        """When a door is dry, a booth falls free, or the rack has a place again."""
        moments = [self._free_from(name) for name in self._stacks]
        moments += (ready for ready, _ in self._drying[:1])
        if self._table.rack:
            moments.append(self._table.rack.free_from())
        return min((moment for moment in moments if moment > cycle), default=NEVER)

    def _free_from(self, name: str) -> int:
        return self._table.free[name].after(self._table.busy_until(name))

    def _expect(self, coat: Coat) -> None:
        if (ready := self._table.dry_from(coat)) < NEVER:
            heappush(self._drying, (ready, coat.id))

    def _stack(self, coat: Coat) -> None:
        lot = self._line.lots[coat.id]
        turn = _Precedence(not lot.urgent, lot.due, lot.batch, coat.part.position, coat.id)
        stack = _Stack(coat.operation, coat.begins_door)
        for name in self._table.by_the_list(coat, lot):
            heappush(self._stacks[name][stack], turn)

    def _give_work(self, name: str, cycle: int) -> bool:
        """False if there is nothing for this booth to do just now."""
        table, stacks = self._table, self._stacks[name]
        rack_is_full = table.rack is not None and table.rack.free_from() > cycle
        in_the_hoses, choices = table.operation_of(name), []
        for stack, turns in list(stacks.items()):
            while turns and turns[0].coat in table.placed:
                heappop(turns)
            if not turns:
                del stacks[stack]
            elif not (stack.need_a_place and rack_is_full):
                is_ordinary, due, batch, position, first = turns[0]
                waits, changes_colour = self._waits_for_a_tool(name, first, cycle), stack.operation != in_the_hoses
                choices.append(((waits, is_ordinary, due, batch, changes_colour, position), turns))
        if not choices:
            return False
        _, best = min(choices, key=itemgetter(0))
        coat = self._line.coats[heappop(best).coat]
        if table.append(self._booth_for(name, coat), coat.id) and not coat.is_last:
            self._expect(self._line.coats[coat_id(coat.part.part_id, coat.number + 1)])
        return True

    def _booth_for(self, name: str, coat: Coat) -> str:
        """This one, unless another saves it a changeover at no cost to the door."""
        table, lot = self._table, self._line.lots[coat.id]
        if coat.start or table.operation_of(name) == coat.operation:
            return name
        set_up = [other for other in lot.options if table.operation_of(other) == coat.operation]
        ends = {other: table.first_cycle_for(other, coat.id) + lot.lengths[other] for other in (*set_up, name)}
        return min(ends, key=ends.__getitem__)

    def _waits_for_a_tool(self, name: str, coat: str, cycle: int) -> bool:
        lot = self._line.lots[coat]
        return lot.kind.needs_tools and not self._table.has_tools(lot.options[name], cycle)
