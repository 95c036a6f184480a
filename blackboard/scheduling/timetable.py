"""Builds a valid plan part by part, whatever it is asked for."""

from collections import Counter
from collections.abc import Iterable

from blackboard.kinds import Lot
from blackboard.line import Line
from blackboard.stored.records import NEVER, Queues


def loaded_tools(line: Line) -> Counter[tuple[str, int]]:
    queued = ((cycle, part) for queue in line.inside.values() for cycle, part in queue.items())
    return Counter((tool, cycle) for cycle, part in queued if cycle > line.floor.cycle for tool in part.tools)


class Timetable:
    """Starts with the loaded parts alone, and honours the gate, stops, changeovers and tools."""

    def __init__(self, line: Line, around: str | None = None) -> None:
        """`around` names a workstation that plans for itself alone, around the tools that the others have booked."""
        self.line = line
        self.queues: Queues = {name: {} for name in line.working}
        self.placed: set[str] = set()
        self.in_use = loaded_tools(line) if around is None else line.in_use.copy()
        if around is not None:
            self.in_use.subtract((tool, at) for at, part in line.booked[around].items() for tool in part.tools)
        self.free = {name: line.availability(name) for name in ([around] if around else line.working)}
        self._last: dict[str, tuple[str, int]] = {}  # the operation and the cycle at the end of each queue

    def operation_of(self, name: str) -> str | None:
        return self._last[name][0] if name in self._last else self.free[name].operation

    def earliest(self, name: str, lot: Lot, not_before: int = 0) -> int:
        """The first cycle at the end of this queue in which it could paint such a part, or NEVER."""
        free = self.free[name]
        if (last := self._last.get(name)) is None:
            cycle = free.earliest(lot.operation)
        elif last[0] == lot.operation:
            cycle = free.after(last[1])
        else:
            cycle = free.after(last[1], self.line.changeover(last[0], lot.operation) + 1)
        if cycle < not_before:
            cycle = free.after(not_before - 1)
        if tools := lot.options[name]:
            while cycle < NEVER and not self.has_tools(tools, cycle):
                cycle = free.after(cycle)
        return cycle

    def has_tools(self, tools: Iterable[str], cycle: int) -> bool:
        return all(self.in_use[tool, cycle] < self.line.tools[tool] for tool in tools)

    def put(self, name: str, part_id: str, lot: Lot, cycle: int) -> None:
        """Only for a cycle that is known to be free."""
        self.queues[name][part_id] = cycle
        self.placed.add(part_id)
        if (last := self._last.get(name)) is None or last[1] < cycle:
            self._last[name] = lot.operation, cycle
        for tool in lot.options[name]:
            self.in_use[tool, cycle] += 1

    def append(self, name: str, part_id: str, not_before: int = 0) -> int | None:
        """The cycle that the part gets. None if it cannot go there, or has a place already."""
        lot = self.line.lot_of(part_id)
        if lot is None or name not in lot.options or part_id in self.placed:
            return None
        if (cycle := self.earliest(name, lot, not_before)) >= NEVER:
            return None
        self.put(name, part_id, lot, cycle)
        return cycle

    def follow(self, queues: Queues) -> "Timetable":
        """Take a plan's parts in its order. If that plan is valid, none of them gets a later cycle than it had."""
        for _, name, part_id in sorted((at, name, it) for name, queue in queues.items() for it, at in queue.items()):
            self.append(name, part_id)
        return self
