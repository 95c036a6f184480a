"""What is left to plan, with like parts counted together, and the resources that they compete for.

A resource is a workstation, a tool or a *clash*. Say that X, Y and Z exist once, and parts need X and Y, Y and Z, or X
and Z. Any two of them share a tool, so only one is painted in a cycle, though each tool alone would allow more. Such
sets of tools are a clash, and count as one more resource that all those parts need.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from copy import copy
from functools import cached_property
from typing import Literal, NamedTuple, cast

from blackboard.kinds import Kind, Lot, Tools
from blackboard.line import Line
from blackboard.scheduling.merit import Ends
from blackboard.scheduling.timetable import loaded_tools
from blackboard.stored.records import NEVER, Queues

Supply = Callable[[int], int]  # how many parts a resource can serve by the end of a cycle
Clash = frozenset[Tools]
MOST_CLASHES = 12
MOST_CLASH_STEPS = 5_000


class Resource(NamedTuple):
    sort: Literal["workstation", "tool", "clash"]  # a tool may have the name of a workstation
    name: str | Clash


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
                if (taken := line.lots.get(part_id)) is not None:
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
        vars(other).pop("clashes", None)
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

    def resources(self, name: str, tools: Tools) -> list[Resource]:
        """All that a part takes for a cycle, on this workstation and with these tools."""
        return [Resource("workstation", name), *self.clashes_of(tools), *(Resource("tool", tool) for tool in tools)]

    def clashes_of(self, tools: Tools) -> list[Resource]:
        return [Resource("clash", clash) for clash in self.clashes if self.unique(tools) in clash]

    def copies(self, resource: Resource) -> int:
        return self.line.tools[cast(str, resource.name)] if resource.sort == "tool" else 1

    def free_copies(self, resource: Resource, cycle: int) -> int:
        """Of a workstation, this speaks only for a cycle in which it is available."""
        taken = self.reserved[cast(str, resource.name), cycle] if resource.sort == "tool" else 0
        return self.copies(resource) - taken

    def supply(self, resource: Resource) -> Supply:
        if isinstance(resource.name, frozenset):
            return self.clash_supply(resource.name)
        return self.tool_supply(resource.name) if resource.sort == "tool" else self.availability[resource.name].up_to

    def tool_supply(self, tool: str) -> Supply:
        taken = [cycle for reserved, cycle in self.reserved.elements() if reserved == tool]
        return self._supply(self.line.tools[tool], taken)

    def clash_supply(self, clash: Clash) -> Supply:
        """One part in each cycle, unless each of its sets lacks a tool then."""

        def is_blocked(cycle: int) -> bool:
            return all(any(self.reserved[tool, cycle] for tool in tools) for tools in clash)

        return self._supply(1, list(filter(is_blocked, {cycle for _, cycle in self.reserved})))

    def _supply(self, copies: int, taken: list[int]) -> Supply:
        taken = [cycle for cycle in taken if cycle >= self.first]
        return lambda end: copies * max(0, end + 1 - self.first) - sum(cycle <= end for cycle in taken)

    def unique(self, tools: Tools) -> Tools:
        return tuple(tool for tool in tools if self.line.tools[tool] == 1)

    @cached_property
    def clashes(self) -> list[Clash]:
        """Those that hold up most parts. Where one tool is common to all sets, counting that tool says as much."""
        parts_of: Counter[Tools] = Counter()
        for lot, parts in self.lots.items():
            if lot.kind.needs_tools:
                parts_of.update(dict.fromkeys(filter(None, map(self.unique, lot.options.values())), parts))
        cliques = _cliques([tools for tools, _ in parts_of.most_common()])
        found = [frozenset(clique) for clique in cliques if not set.intersection(*map(set, clique))]
        return sorted(found, key=lambda clash: -sum(parts_of[tools] for tools in clash))[:MOST_CLASHES]


def work_of(line: Line) -> Work:
    """All the work of this negotiation. It does not depend on who holds what."""
    return line.until_reopened("work", lambda: Work(line))


def _in_order(lots: Mapping[Lot, int]) -> dict[Lot, int]:
    """The least flexible first, which spares a flow most of its searches. The rest makes the order reproducible."""
    order = sorted(
        lots, key=lambda lot: (len(lot.options), lot.due, lot.batch, lot.kind.key, lot.operation, lot.order, lot.urgent)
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
    """The largest groups of sets that overlap in pairs, by Bron and Kerbosch's method, as far as the steps reach."""
    overlaps = {one: {other for other in sets if other != one and not set(one).isdisjoint(other)} for one in sets}
    stack: list[tuple[tuple[Tools, ...], list[Tools], set[Tools]]] = [((), sets, set())] if sets else []
    for _ in range(MOST_CLASH_STEPS):
        if not stack:
            return
        clique, candidates, tried = stack.pop()
        if not candidates:
            if not tried:
                yield clique
            continue
        pivot, branches = max(candidates, key=lambda tools: len(overlaps[tools])), []
        for one in [tools for tools in candidates if tools not in overlaps[pivot]]:
            neighbours = [tools for tools in candidates if tools in overlaps[one]]
            branches.append(((*clique, one), neighbours, tried & overlaps[one]))
            candidates, tried = [tools for tools in candidates if tools != one], tried | {one}
        stack += reversed(branches)
