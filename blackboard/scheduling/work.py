"""What is left to plan, with like parts counted together."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Mapping
from copy import copy
from functools import cached_property

from blackboard.kinds import Kind, Lot, Tools
from blackboard.line import Line
from blackboard.scheduling.merit import Ends
from blackboard.scheduling.timetable import loaded_tools
from blackboard.stored.records import NEVER, Queues

Supply = Callable[[int], int]  # how many parts a resource can serve by the end of a cycle
MOST_RIVALRIES = 12
MOST_RIVALRY_STEPS = 5_000


class Work:
    """The negotiable parts that are not in `fixed`, and the time and the tools that those leave to them."""

    def __init__(self, line: Line, fixed: Queues | None = None) -> None:
        self.line, self.fixed = line, fixed or {}
        self.floors = Ends(line, self.fixed)  # no order or batch ends before its parts that already have a cycle
        self.reserved = loaded_tools(line)
        self.availability = {name: line.availability(name) for name in line.working}
        lots: Counter[Lot] = Counter()
        for lot, parts in line.negotiable():
            lots[lot] += len(parts)
        for name, queue in self.fixed.items():
            for part_id, cycle in queue.items():
                if (taken := line.lot_of(part_id)) is not None:
                    lots[taken] -= 1
                    self.reserved.update((tool, cycle) for tool in taken.options[name])
                    if line.setup.shop.changeovers_take_time:  # the gaps before it are too short to be worth a search
                        self.availability[name] = self.availability[name].then(taken.operation, cycle)
            self.availability[name] = self.availability[name].without(queue.values())
        self.lots = _in_order(+lots)
        self._operations: dict[str, set[str]] = {name: set() for name in self.availability}
        for name, free in self.availability.items() if line.setup.shop.changeovers_take_time else ():
            self._operations[name] = {lot.operation for lot in self.lots if name in lot.options}
            self.availability[name] = free.not_before(min(map(free.earliest, self._operations[name]), default=0))
        self.first = min((free.nth(1) for free in self.availability.values()), default=NEVER)

    def with_lots(self, lots: Mapping[Lot, int]) -> "Work":
        other = copy(self)
        other.lots, other.availability = _in_order(lots), dict(self.availability)
        vars(other).pop("rivalries", None)
        return other

    @property
    def is_plain(self) -> bool:
        """Whether planning is a matching of parts to slots and no more, so that counting and the scan are exact."""
        is_hard = any(lot.urgent or lot.kind.needs_tools for lot in self.lots) or not self.line.is_simple
        has_colours = len({lot.operation for lot in self.lots}) > 1
        return not is_hard and not (has_colours and self.line.setup.shop.changeovers_take_time)

    def soonest(self, name: str, operation: str) -> int:
        """No plan paints it there before this cycle. The way through another colour may be the quicker one."""
        free, others = self.availability[name], self._operations[name] - {operation}
        if not others:
            return free.earliest(operation)
        change = min(self.line.changeover(other, operation) for other in others)
        return min(free.earliest(operation), free.after(free.nth(1), change + 1))

    def tool_supply(self, tool: str) -> Supply:
        copies = self.line.tools[tool]
        return self._supply(copies, [at for it, at in self.reserved.elements() if it == tool])

    def rivalry_supply(self, rivals: frozenset[Tools]) -> Supply:
        """One part in each cycle, unless all of them lack a tool then."""
        cycles = {cycle for _, cycle in self.reserved}
        return self._supply(1, [at for at in cycles if all(any(self.reserved[t, at] for t in it) for it in rivals)])

    def _supply(self, copies: int, taken: list[int]) -> Supply:
        taken = [cycle for cycle in taken if cycle >= self.first]
        return lambda cycle: copies * max(0, cycle + 1 - self.first) - sum(at <= cycle for at in taken)

    def unique(self, tools: Tools) -> Tools:
        return tuple(tool for tool in tools if self.line.tools[tool] == 1)

    def resources(self, name: str, tools: Tools) -> list[Hashable]:
        """All that a part takes for a cycle. The workstation is wrapped, as a tool may have the same name."""
        return [(name,), *(rivals for rivals in self.rivalries if self.unique(tools) in rivals), *tools]

    @cached_property
    def rivalries(self) -> list[frozenset[Tools]]:
        """Sets of unique tools of which any two overlap, with no tool common to all: one part a cycle can have any."""
        weight: Counter[Tools] = Counter()
        for lot, parts in self.lots.items():
            if lot.kind.needs_tools:
                weight.update(dict.fromkeys(filter(None, map(self.unique, lot.options.values())), parts))
        found = [it for it in _cliques([it for it, _ in weight.most_common()]) if not set.intersection(*map(set, it))]
        return [
            frozenset(it) for it in sorted(found, key=lambda it: -sum(map(weight.__getitem__, it)))[:MOST_RIVALRIES]
        ]


def work_of(line: Line) -> Work:
    """All the work of this negotiation. It does not depend on who holds what."""
    return line.until_reopened("work", lambda: Work(line))


def _in_order(lots: Mapping[Lot, int]) -> dict[Lot, int]:
    """The least flexible first, which spares a flow most of its searches. The rest makes the order reproducible."""
    order = sorted(
        lots, key=lambda it: (len(it.options), it.due, it.batch, it.kind.key, it.operation, it.order, it.urgent)
    )
    return {lot: lots[lot] for lot in order}


def tool_needs(kind: Kind) -> Iterator[Tools]:
    """Sets of tools, from each of which these parts need one wherever they go."""
    options = [set(tools) for tools in set(kind.options.values())]
    always = set.intersection(*options)
    yield from ((tool,) for tool in sorted(always))
    if all(tools - always for tools in options):
        yield tuple(sorted(set.union(*options) - always))


def _cliques(sets: list[Tools]) -> Iterator[tuple[Tools, ...]]:
    """The maximal ones, by Bron and Kerbosch's method, as far as the steps reach."""
    rivals = {it: {other for other in sets if other != it and not set(it).isdisjoint(other)} for it in sets}
    stack: list[tuple[tuple[Tools, ...], list[Tools], set[Tools]]] = [((), sets, set())] if sets else []
    for _ in range(MOST_RIVALRY_STEPS):
        if not stack:
            return
        clique, candidates, passed = stack.pop()
        if not candidates:
            if not passed:
                yield clique
            continue
        pivot, branches = max(candidates, key=lambda it: len(rivals[it])), []
        for one in [it for it in candidates if it not in rivals[pivot]]:
            branches.append(((*clique, one), [it for it in candidates if it in rivals[one]], passed & rivals[one]))
            candidates, passed = [it for it in candidates if it != one], passed | {one}
        stack += reversed(branches)
