"""How people plan by hand: the yardsticks that the agents must not fall short of.

`made_valid` is here too, since it completes any plan by the operators' rule.
"""

from collections.abc import Iterable
from itertools import chain
from operator import itemgetter

from blackboard.kinds import Kind, Lot, Tools
from blackboard.line import Line
from blackboard.scheduling.foreman import keep_booths_busy
from blackboard.scheduling.timetable import Timetable
from blackboard.stored.records import NEVER, Part, Queues


def has_operators_solution(line: Line) -> bool:
    return any(door.start and door.part_id in line.coats for door in line.parts.values())


def operators_solution(line: Line) -> Queues:
    """The part list's own plan: each part in file order goes to its `start`, or else to the shortest queue."""
    if not line.is_simple:
        return made_valid(line, {})
    table = Timetable(line)
    for lot, part in _unplaced(table):
        names = table.by_the_list(table.line.coats[part.part_id], lot)
        table.append(min(names, key=lambda name: table.earliest(name, lot)), part.part_id)
    return table.queues


def by_hand(line: Line) -> list[Queues]:
    """What people would plan: by the operators' rule, and by the part list's own solution if it has one."""

    def work_out() -> list[Queues]:
        has_starts = line.is_simple and has_operators_solution(line)
        return [made_valid(line, {}), *([operators_solution(line)] if has_starts else [])]

    return line.until_reopened("by hand", work_out)


def made_valid(line: Line, plan: Queues) -> Queues:
    """Keep as much of any plan as can be kept, and add the other coats by the operators' rule.

    A workstation may stop for good before it gets to a door's last coat. Such a door is left out as a whole.
    """
    left_out: set[str] = set()
    while True:
        table = Timetable(line, left_out).follow(plan)
        if len(table.placed) == len(line.coats):
            return table.queues
        queues = shortest_queue(table)
        unfinished = {coat.part.part_id for coat in line.coats.values() if coat.id not in table.placed}
        if not (begun := unfinished & {line.coats[coat].part.part_id for coat in table.placed}):
            return queues
        # Half of them at a time, as those that are left out make room for the others.
        least_pressing_last = sorted(begun, key=lambda door: (not line.parts[door].urgent, line.parts[door].file_order))
        left_out.update(least_pressing_last[len(begun) // 2 :])


def checked(line: Line, advice: Queues) -> Queues:
    """A draft made valid. Whoever drafts it and then follows it as advice does that once in a negotiation."""
    known: list[tuple[Queues, Queues]] = line.until_reopened("checked", list)
    for draft, valid in known:
        if draft == advice:
            return valid
    known.append((advice, valid := made_valid(line, advice)))
    return valid


def carried_over(line: Line) -> Queues:
    """The plan from before the event, with as little done about the event as can be."""
    if not line.former_plan:
        return by_hand(line)[0]
    return line.until_reopened("carried over", lambda: made_valid(line, line.former_plan))


def shortest_queue(table: Timetable) -> Queues:
    """The operators' rule: each part that has no place yet gets the earliest slot, or the earliest on its `start`.

    Urgent parts go first, then the earliest due, then each batch, and within those one colour after another.
    """
    if not table.line.is_simple:
        keep_booths_busy(table)
        return table.queues
    colours: dict[tuple[bool, int, int, str], dict[str, list[tuple[Lot, Part]]]] = {}
    for lot, part in _unplaced(table):
        orders = colours.setdefault((not lot.urgent, lot.due, lot.batch, lot.operation), {})
        orders.setdefault(part.order, []).append((lot, part))
    slots = EarliestSlots(table)
    for colour in sorted(colours, key=itemgetter(0, 1)):
        for lot, part in chain.from_iterable(colours[colour].values()):
            slots.place(part, lot, table.by_the_list(table.line.coats[part.part_id], lot))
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


def _unplaced(table: Timetable) -> list[tuple[Lot, Part]]:
    """In file order."""
    piles = table.line.negotiable()
    left = [(lot, coat.part) for lot, coats in piles for coat in coats.values() if coat.id not in table.placed]
    return sorted(left, key=lambda pair: pair[1].file_order)
