"""What no plan can beat. These come from counting alone, and owe nothing to the agents' plan."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import count
from typing import NamedTuple

from msgspec import Struct

from blackboard.kinds import Kind
from blackboard.line import Line
from blackboard.operators import loaded_tools
from coordinator.analysis.flow import Demand, Flow


class Bottleneck(Struct, frozen=True):
    """So many parts can only use these workstations, or cannot do without these tools."""

    workstations: list[str] = []
    tools: list[str] = []
    parts: int = 0


class _Supply(NamedTuple):
    copies: int
    before: int  # cycles that can no longer be planned
    loaded: tuple[int, ...] = ()  # later cycles in which a loaded part has a copy

    def up_to(self, cycle: int) -> int:
        return self.copies * max(0, cycle - self.before) - sum(taken <= cycle for taken in self.loaded)


def open_kinds(line: Line, *, only_urgent: bool = False) -> Counter[Kind]:
    """The parts that are still to be loaded and can be, counted by kind."""
    parts = (part for part in line.parts.values() if part.part_status in ("waiting", "planned"))
    kinds = Counter(line.kinds.of(part) for part in parts if part.urgent or not only_urgent)
    return Counter({kind: n for kind, n in kinds.items() if kind.options})


def makespan_bound(line: Line) -> tuple[int, Bottleneck]:
    """The first cycle by which the unloaded parts could be painted, with the evidence. Exact without tools."""
    kinds = open_kinds(line)
    if not kinds:
        return 0, Bottleneck()
    cycle, crowded = _tightest(_demands((tuple(kind.options), n) for kind, n in kinds.items()), _workstations(line))
    tool_demands = _demands((need, n) for kind, n in kinds.items() for need in _tool_needs(kind))
    tool_cycle, scarce = _tightest(tool_demands, _tools(line))
    if tool_cycle > cycle:
        parts = sum(n for kind, n in kinds.items() if any(scarce.issuperset(need) for need in _tool_needs(kind)))
        return tool_cycle, Bottleneck(tools=sorted(scarce), parts=parts)
    parts = sum(n for kind, n in kinds.items() if crowded.issuperset(kind.options))
    return cycle, Bottleneck(workstations=[name for name in line.working if name in crowded], parts=parts)


def urgent_wait_bound(line: Line) -> int:
    """Every cycle adds to the wait at least the urgent parts that cannot have been painted before it."""
    kinds = open_kinds(line, only_urgent=True)
    if not kinds:
        return 0
    uses = _demands((need, n) for kind, n in kinds.items() for need in _tool_needs(kind))
    # A part that needs two tools still waits only once, so it counts against the busier one.
    one_each = ((max(needs, key=uses.__getitem__), n) for kind, n in kinds.items() if (needs := [*_tool_needs(kind)]))
    limits = (
        (Flow(_demands((tuple(kind.options), n) for kind, n in kinds.items())), _workstations(line)),
        (Flow(_demands(one_each)), _tools(line)),
    )
    start = min(map(line.first_free, line.working))
    wait = start * kinds.total()
    for cycle in count(start):
        for flow, supplies in limits:
            flow.fill({name: supply.up_to(cycle) for name, supply in supplies.items()})
        if not (late := max(flow.left_over for flow, _ in limits)):
            break
        wait += late
    return wait


def _tightest(demands: Counter[Demand], supplies: dict[str, _Supply]) -> tuple[int, set[str]]:
    """Hall's condition: jump to the cycle that the last too-small set of resources needs, until all parts fit."""
    flow, cycle, tightest = Flow(demands), 0, set[str]()
    while crowded := flow.fill({name: supply.up_to(cycle) for name, supply in supplies.items()}):
        # A lone resource is the plainer evidence, where it is enough.
        sets = [{name} for name in sorted(crowded) if (name,) in demands] + [crowded]
        cycles = [_enough_by(_confined(demands, names), [supplies[name] for name in names]) for names in sets]
        cycle = max(cycles)
        tightest = sets[cycles.index(cycle)]
    return cycle, tightest


def _confined(demands: Counter[Demand], names: set[str]) -> int:
    return demands[tuple(names)] if len(names) == 1 else sum(n for it, n in demands.items() if names.issuperset(it))


def _enough_by(parts: int, supplies: list[_Supply]) -> int:
    cycles = range(supplies[0].before + len(supplies[0].loaded) + parts + 1)
    return bisect_left(cycles, parts, key=lambda cycle: sum(supply.up_to(cycle) for supply in supplies))


def _tool_needs(kind: Kind) -> Iterator[Demand]:
    """Sets of tools, from each of which these parts need one wherever they go."""
    options = [set(tools) for tools in set(kind.options.values())]
    always = set.intersection(*options)
    yield from ((tool,) for tool in sorted(always))
    if all(tools - always for tools in options):
        yield tuple(sorted(set.union(*options) - always))


def _demands(counts: Iterable[tuple[Demand, int]]) -> Counter[Demand]:
    demands: Counter[Demand] = Counter()
    for demand, n in counts:
        demands[demand] += n
    return demands


def _workstations(line: Line) -> dict[str, _Supply]:
    return {name: _Supply(1, line.first_free(name) - 1) for name in line.working}


def _tools(line: Line) -> dict[str, _Supply]:
    before = min(map(line.first_free, line.working)) - 1
    loaded = [use for use in loaded_tools(line).elements() if use[1] > before]
    return {
        name: _Supply(copies, before, tuple(cycle for tool, cycle in loaded if tool == name))
        for name, copies in line.tools.items()
    }
