"""How people plan by hand: the yardsticks that the agents must not fall short of."""

from collections.abc import Iterator

from blackboard.kinds import Lot, Tools
from blackboard.line import Line
from blackboard.records import NEVER, Part, Queues
from blackboard.scheduling.timetable import Timetable


def operators_solution(line: Line) -> Queues:
    """The part list's own plan: each part in file order goes to its `start`, or else to the shortest queue."""
    table = Timetable(line)
    for lot, part in sorted(_unplaced(table), key=lambda it: it[1].file_order):
        names = [part.start] if part.start and part.start in lot.options else lot.options
        table.append(min(names, key=lambda name: table.earliest(name, lot)), part.part_id)
    return table.queues


def shortest_queue(table: Timetable) -> Queues:
    """Give each part that has no place yet the earliest slot that it can get, or the earliest on its `start`.

    Urgent parts go first, then the earliest due, then each batch, and within those one colour after another.
    """
    parts = sorted(_unplaced(table), key=lambda it: it[1].file_order)
    first: dict[object, int] = {}
    for at, (lot, part) in enumerate(parts):
        first.setdefault((lot.urgent, lot.due, lot.batch, lot.operation), at)
        first.setdefault(part.order_name, at)

    def turn(entry: tuple[Lot, Part]) -> tuple[bool, int, int, int]:
        lot, part = entry
        return not lot.urgent, lot.due, first[lot.urgent, lot.due, lot.batch, lot.operation], first[part.order_name]

    slots = _Slots(table)
    for lot, part in sorted(parts, key=turn):
        cycle, name = slots.best(lot, part.start)
        if cycle < NEVER:
            slots.take(name, part, lot, cycle)
    return {name: dict(sorted(queue.items(), key=lambda it: it[1])) for name, queue in table.queues.items()}


class _Slots:
    """Where changeovers take no time, a slot that stays empty while a part waits for a tool goes to a later part."""

    def __init__(self, table: Timetable) -> None:
        self._table = table
        self._fills_gaps = not table.line.setup.shop.changeovers_take_time
        self._taken = {name: set(queue.values()) for name, queue in table.queues.items()}
        self._searched: dict[tuple[str, Tools], int] = {}  # slots only fill up, so a search resumes where it ended

    def best(self, lot: Lot, start: str | None) -> tuple[int, str]:
        """A tie goes to a workstation that has the colour already, and then to the first of the shop file."""
        table, best, chosen = self._table, NEVER, ""
        for name in [start] if start and start in lot.options else lot.options:
            cycle = self._first_gap(name, lot.options[name]) if self._fills_gaps else table.earliest(name, lot)
            if cycle < best or (
                cycle == best < NEVER and table.operation_of(name) == lot.operation != table.operation_of(chosen)
            ):
                best, chosen = cycle, name
        return best, chosen

    def take(self, name: str, part: Part, lot: Lot, cycle: int) -> None:
        self._table.put(name, part.part_id, lot, cycle)
        self._taken[name].add(cycle)

    def _first_gap(self, name: str, tools: Tools) -> int:
        cycle = self._searched.get((name, tools))
        if cycle is None or tools or cycle in self._taken[name]:
            free = self._table.line.availability(name)
            cycle = cycle or free.nth(1)
            while cycle < NEVER and (cycle in self._taken[name] or (tools and not self._table.has_tools(tools, cycle))):
                cycle = free.after(cycle)
            self._searched[name, tools] = cycle
        return cycle


def _unplaced(table: Timetable) -> Iterator[tuple[Lot, Part]]:
    for lot, parts in table.line.negotiable():
        yield from ((lot, part) for part_id, part in parts.items() if part_id not in table.placed)
