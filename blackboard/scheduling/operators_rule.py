"""The operators' rule: each door in turn gets the earliest slot. For doors with coats to dry, see `foreman.py`."""

from collections.abc import Iterable, Iterator
from itertools import chain
from operator import attrgetter, itemgetter

from blackboard.coats import Coat
from blackboard.kinds import Kind, Lot, Tools
from blackboard.scheduling.foreman import keep_booths_busy
from blackboard.scheduling.timetable import Timetable
from blackboard.stored.records import NEVER, Part, Queues


def shortest_queue(table: Timetable) -> Queues:
    """The operators' rule: each part that has no place yet gets the earliest slot, or the earliest on its `start`.

    Urgent parts go first, then the earliest due, then each batch, and within those one colour after another.
    """
    if not table.line.is_simple:
        keep_booths_busy(table)
        return table.queues
    colours: dict[tuple[bool, int, int, str], dict[str, list[tuple[Lot, Coat]]]] = {}
    for lot, coat in unplaced(table):
        orders = colours.setdefault((not lot.urgent, lot.due, lot.batch, lot.operation), {})
        orders.setdefault(coat.part.order, []).append((lot, coat))
    slots = EarliestSlots(table)
    for colour in sorted(colours, key=itemgetter(0, 1)):
        for lot, coat in chain.from_iterable(colours[colour].values()):
            slots.place(coat.part, lot, table.by_the_list(coat, lot))
    return slots.queues()


class EarliestSlots:
    """Where changeovers take no time, a slot that stays empty while a part waits for a tool goes to a later part."""

    def __init__(self, table: Timetable) -> None:
        self._table = table
        self._fills_gaps = not table.line.setup.shop.changeovers_take_time
        self._taken = {name: set(queue.values()) for name, queue in table.queues.items()}
        self._searched: dict[tuple[str, Tools], int] = {}  # slots only fill up, so a search resumes where it ended
        self._operation = ""
        self._ranks: dict[str, int] = {}  # for parts of that operation; twice the cycle, and one more for a change
        self._ranked: set[Kind] = set()

    def queues(self) -> Queues:
        return {name: dict(sorted(queue.items(), key=itemgetter(1))) for name, queue in self._table.queues.items()}

    def place(self, part: Part, lot: Lot, names: Iterable[str]) -> None:
        """A tie goes to a workstation that has the colour already, and then to the first of these."""
        if lot.operation != self._operation or lot.kind.needs_tools:
            self._operation, self._ranks, self._ranked = lot.operation, {}, set()
        ranks = self._ranks
        if lot.kind not in self._ranked:
            ranks |= {name: self._rank(name, lot) for name in lot.options if name not in ranks}
            self._ranked.add(lot.kind)
        name = min(names, key=ranks.__getitem__)
        if (cycle := ranks[name] // 2) < NEVER:
            self._table.put(name, part.part_id, lot, cycle)
            self._taken[name].add(cycle)
            ranks[name] = self._rank(name, lot)
        if lot.kind.needs_tools:
            self._ranks, self._ranked = {}, set()

    def _rank(self, name: str, lot: Lot) -> int:
        table = self._table
        cycle = self._first_gap(name, lot.options[name]) if self._fills_gaps else table.earliest(name, lot)
        return 2 * cycle + (table.operation_of(name) != lot.operation)

    def _first_gap(self, name: str, tools: Tools) -> int:
        free, taken = self._table.free[name], self._taken[name]
        cycle = self._searched.get((name, tools)) or free.nth(1)
        while cycle < NEVER and (cycle in taken or (tools and not self._table.has_tools(tools, cycle))):
            cycle = free.after(cycle)
        self._searched[name, tools] = cycle
        return cycle


def unplaced(table: Timetable) -> Iterator[tuple[Lot, Coat]]:
    """In file order."""
    line = table.line
    left = [coat for coat in line.coats.values() if coat.id not in table.placed]
    left.sort(key=attrgetter("part.batch_number", "part.position"))
    return ((line.lots[coat.id], coat) for coat in left)
