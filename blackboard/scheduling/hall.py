"""Hall's condition: deadlines can be met only if no set of parts outnumbers the slots that it can use.

Without urgent parts, scarce tools or changeover time that is also enough.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import cache
from typing import Literal, NamedTuple

from blackboard.kinds import Lot
from blackboard.scheduling.flow import Flow
from blackboard.scheduling.work import Supply, Work, tool_needs
from blackboard.stored.negotiation import Deadlines
from blackboard.stored.records import NEVER

Aim = Callable[[int], Deadlines]  # deadlines that depend on one number, and never fall as it rises
MOST_STEPS = 20_000_000


class Crowd(NamedTuple):
    """Lots, each with the resources of which its parts need one."""

    needs: list[tuple[Lot, tuple[Hashable, ...]]]
    sizes: Mapping[Lot, int]
    supplies: Mapping[Hashable, Supply]
    cause: Literal["slots", "tools", "rival tools"] = "slots"

    def excess(self, deadlines: Deadlines) -> int:
        """By how many these parts outnumber their slots."""
        return self._excess()(deadlines)

    def _excess(self) -> Callable[[Deadlines], int]:
        """A resource serves them until the last deadline among those that may use it."""
        promises = {(lot.order, lot.batch): lot for lot, _ in self.needs}
        alike: defaultdict[tuple[Hashable, ...], set[Lot]] = defaultdict(set)
        for lot, resources in self.needs:
            alike[resources].add(promises[lot.order, lot.batch])
        users: defaultdict[Hashable, set[Lot]] = defaultdict(set)
        for resources, lots in alike.items():
            for resource in resources:
                users[resource] |= lots
        parts = sum(self.sizes[lot] for lot, _ in self.needs)

        def excess(deadlines: Deadlines) -> int:
            until = {lot: lot.deadline(deadlines) for lot in promises.values()}
            return parts - sum(self.supplies[it](max(map(until.__getitem__, lots))) for it, lots in users.items())

        return excess

    def least(self, aim: Aim, low: int) -> int:
        """The least value from `low` at which these parts have slots enough, or NEVER. True of any crowd at all."""
        excess = self._excess()
        return first_from(low, lambda value: excess(aim(value)) <= 0)


def first_from(low: int, is_enough: Callable[[int], bool]) -> int:
    """NEVER if there is none. The answer is usually near `low`."""
    step = 1
    while not is_enough(low + step - 1):
        if (low := low + step) >= NEVER:
            return NEVER
        step *= 4
    return low + bisect_left(range(low, low + step - 1), True, key=is_enough)


def on_workstations(work: Work, lots: Iterable[Lot]) -> Crowd:
    supplies: dict[Hashable, Supply] = {name: free.up_to for name, free in work.availability.items()}
    return Crowd([(lot, tuple(lot.options)) for lot in lots], work.lots, supplies)


def on_tools(work: Work) -> list[Crowd]:
    """All the lots that need tools, and for each rivalry those that cannot escape it."""
    lots = [lot for lot in work.lots if lot.kind.needs_tools]
    supplies: dict[Hashable, Supply] = {tool: work.tool_supply(tool) for tool in work.line.tools} if lots else {}
    crowds = [Crowd([(lot, need) for lot in lots for need in tool_needs(lot.kind)], work.lots, supplies, "tools")]
    for rivals in work.rivalries:
        caught = [lot for lot in lots if rivals.issuperset(map(work.unique, lot.options.values()))]
        supplies = {rivals: work.rivalry_supply(rivals)}
        crowds.append(Crowd([(lot, (rivals,)) for lot in caught], work.lots, supplies, "rival tools"))
    return [crowd for crowd in crowds if crowd.needs]


class Hall:
    """Tests the condition for every subset of some crowds, by a maximum flow for each."""

    def __init__(self, crowds: Iterable[Crowd]) -> None:
        self._tests = [_Test(crowd) for crowd in crowds]
        self.evidence: Crowd | None = None  # what forced the last result of `least` up from its `low`

    @classmethod
    def of(cls, work: Work) -> "Hall":
        return cls([on_workstations(work, work.lots), *on_tools(work)])

    @property
    def is_spent(self) -> bool:
        return sum(test.steps for test in self._tests) > MOST_STEPS

    def fits(self, deadlines: Deadlines) -> bool:
        return self.too_many(deadlines) is None

    def too_many(self, deadlines: Deadlines) -> Crowd | None:
        return next(filter(None, (test.too_many(deadlines) for test in self._tests)), None)

    def least(self, aim: Aim, low: int) -> int:
        """Jump to the value that the last too-large set needs, until there is none."""
        self.evidence = None
        for test in self._tests:
            while crowd := test.too_many(aim(low)):
                # A lone resource is the plainer evidence, where it is enough.
                lone = Counter[tuple[Hashable, ...]]()
                for lot, resources in crowd.needs:
                    lone[resources] += crowd.sizes[lot] * (len(resources) == 1)
                [(busiest, _)] = lone.most_common(1)
                choice = crowd._replace(needs=[it for it in crowd.needs if it[1] == busiest]), crowd
                values = [it.least(aim, low) for it in choice]
                low, self.evidence = max(values), choice[values.index(max(values))]
                if low >= NEVER:
                    return NEVER
        return low


class _Test:
    def __init__(self, crowd: Crowd) -> None:
        self._crowd, self.steps = crowd, 0
        self._supplies = [cache(supply) for supply in crowd.supplies.values()]
        number = {resource: at for at, resource in enumerate(crowd.supplies)}
        distinct = {resources: at for at, resources in enumerate(dict.fromkeys(it for _, it in crowd.needs))}
        self._options = [[number[resource] for resource in resources] for resources in distinct]
        promises = {(lot.order, lot.batch): lot for lot, _ in crowd.needs}
        promise, self._promises = {it: at for at, it in enumerate(promises)}, list(promises.values())
        self._needs = [(promise[lot.order, lot.batch], distinct[its], crowd.sizes[lot]) for lot, its in crowd.needs]
        self._before: list[dict[tuple[int, int], int]] = [{} for _ in number]  # the last flow, to start from

    def too_many(self, deadlines: Deadlines) -> Crowd | None:
        until = [lot.deadline(deadlines) for lot in self._promises]
        keys = [(options, until[promise]) for promise, options, _ in self._needs]
        sizes = dict.fromkeys(keys, 0)
        for key, (_, _, parts) in zip(keys, self._needs, strict=True):
            sizes[key] += parts
        if not sizes:
            return None
        groups, marks = list(sizes), sorted({deadline for _, deadline in sizes})
        group, mark = ({it: at for at, it in enumerate(things)} for things in (groups, marks))
        flow = Flow(list(sizes.values()), [dict.fromkeys(self._options[it], mark[cycle]) for it, cycle in groups])
        for resource, supply in enumerate(self._supplies):
            wanted = {group[key]: parts for key, parts in self._before[resource].items() if key in group}
            flow.seat(resource, list(map(supply, marks)), wanted)
        left = flow.fill()
        self.steps += flow.steps + 4 * len(keys)
        self._before = [{groups[at]: parts for at, parts in held.items()} for held in flow.held]
        if not left:
            return None
        crowded = {key for key, at in group.items() if flow.is_crowded(at)}
        return self._crowd._replace(
            needs=[it for it, key in zip(self._crowd.needs, keys, strict=True) if key in crowded]
        )
