"""Hall's condition: deadlines can be met only if no set of parts outnumbers the slots that it can use.

Without urgent parts, scarce tools or changeover time that is also enough. Nobody need try every set: a maximum flow
either places all parts, or ends with a set that is too large. Counting that set tells how far a deadline must give way.

Say that 7 parts fit only W1 and W2, and 2 more fit anywhere. With a finish in cycle 3 the flow leaves one part out, and
names the 7. They have slots enough from cycle 4, where a second flow places all. So 4 is the least finish.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import cache
from typing import Literal, NamedTuple, TypeVar

from blackboard.kinds import Lot
from blackboard.scheduling.flow import Flow
from blackboard.scheduling.work import Supply, Work, tool_needs
from blackboard.stored.negotiation import Deadlines
from blackboard.stored.records import NEVER

T = TypeVar("T")
Aim = Callable[[int], Deadlines]  # deadlines that depend on one number, and never fall as it rises
Choice = tuple[Hashable, ...]  # of workstations or tools, by name, or of one clash


class Need(NamedTuple):
    """Each part of the lot needs one of these."""

    lot: Lot
    choice: Choice


class Crowd(NamedTuple):
    """Parts that compete for the same workstations, or for the same tools."""

    needs: list[Need]
    sizes: Mapping[Lot, int]
    supplies: Mapping[Hashable, Supply]
    cause: Literal["slots", "tools", "rival tools"] = "slots"

    def excess(self, deadlines: Deadlines) -> int:
        """By how many these parts outnumber their slots."""
        return self._excess()(deadlines)

    def least(self, aim: Aim, low: int) -> int:
        """The least value from `low` at which these parts have slots enough, or NEVER. True of any crowd at all."""
        excess = self._excess()
        return first_from(low, lambda value: excess(aim(value)) <= 0)

    def _excess(self) -> Callable[[Deadlines], int]:
        """A resource serves them until the last deadline among those that may use it."""
        samples = samples_of(lot for lot, _ in self.needs)
        alike: defaultdict[Choice, set[Lot]] = defaultdict(set)
        for lot, choice in self.needs:
            alike[choice].add(samples[lot.order, lot.batch])
        users: defaultdict[Hashable, set[Lot]] = defaultdict(set)
        for choice, lots in alike.items():
            for resource in choice:
                users[resource] |= lots
        parts = sum(self.sizes[lot] for lot, _ in self.needs)

        def excess(deadlines: Deadlines) -> int:
            until = {lot: lot.deadline(deadlines) for lot in samples.values()}
            ends = {resource: max(map(until.__getitem__, lots)) for resource, lots in users.items()}
            return parts - sum(self.supplies[resource](end) for resource, end in ends.items())

        return excess


class Hall:
    """Tests the condition for every subset of some crowds, by a maximum flow for each."""

    def __init__(self, crowds: Iterable[Crowd]) -> None:
        self._tests = [_Test(crowd) for crowd in crowds]
        self.evidence: Crowd | None = None  # what forced the last result of `least` up from its `low`

    @classmethod
    def of(cls, work: Work) -> "Hall":
        return cls([on_workstations(work, work.lots), *on_tools(work)])

    @property
    def steps(self) -> int:
        """A measure of the work that it has done."""
        return sum(test.steps for test in self._tests)

    def fits(self, deadlines: Deadlines) -> bool:
        return self.too_many(deadlines) is None

    def too_many(self, deadlines: Deadlines) -> Crowd | None:
        return next(filter(None, (test.too_many(deadlines) for test in self._tests)), None)

    def least(self, aim: Aim, low: int) -> int:
        """Jump to the value that the last too-large set needs, until there is none."""
        self.evidence = None
        for test in self._tests:
            while low < NEVER and (crowd := test.too_many(aim(low))):
                plainest_first = _on_the_busiest(crowd), crowd
                values = [some.least(aim, low) for some in plainest_first]
                assert max(values) > low, "the flow names only a set that is too large"
                low, self.evidence = max(values), plainest_first[values.index(max(values))]
        return min(low, NEVER)


def on_workstations(work: Work, lots: Iterable[Lot]) -> Crowd:
    supplies: dict[Hashable, Supply] = {name: free.up_to for name, free in work.availability.items()}
    return Crowd([Need(lot, tuple(lot.options)) for lot in lots], work.lots, supplies)


def on_tools(work: Work) -> list[Crowd]:
    """All the lots that need tools, and for each clash those that cannot escape it."""
    lots = [lot for lot in work.lots if lot.kind.needs_tools]
    supplies: dict[Hashable, Supply] = {tool: work.tool_supply(tool) for tool in work.line.tools} if lots else {}
    crowds = [Crowd([Need(lot, tools) for lot in lots for tools in tool_needs(lot.kind)], work.lots, supplies, "tools")]
    for clash in work.clashes:
        caught = [Need(lot, (clash,)) for lot in lots if clash.issuperset(map(work.unique, lot.options.values()))]
        crowds.append(Crowd(caught, work.lots, {clash: work.clash_supply(clash)}, "rival tools"))
    return [crowd for crowd in crowds if crowd.needs]


def first_from(low: int, is_enough: Callable[[int], bool]) -> int:
    """NEVER if there is none. The answer is usually near `low`."""
    stride = 1
    while not is_enough(low + stride - 1):
        if (low := low + stride) >= NEVER:
            return NEVER
        stride *= 4
    return low + bisect_left(range(low, low + stride - 1), True, key=is_enough)


def samples_of(lots: Iterable[Lot]) -> dict[tuple[str, int], Lot]:
    """One lot for each order and batch. The others have the same deadline."""
    return {(lot.order, lot.batch): lot for lot in lots}


def numbered(things: Iterable[T]) -> dict[T, int]:
    """A number for each distinct thing, in order from 0."""
    return {thing: number for number, thing in enumerate(dict.fromkeys(things))}


def _on_the_busiest(crowd: Crowd) -> Crowd:
    """Those that have one resource and no other. They are the plainer evidence, where they are enough."""
    confined = Counter[Choice]()
    for lot, choice in crowd.needs:
        confined[choice] += crowd.sizes[lot] * (len(choice) == 1)
    busiest = max(confined, key=confined.__getitem__)
    return crowd._replace(needs=[need for need in crowd.needs if need.choice == busiest])


class _Test:
    """The flow for one crowd. Needs with the same choice and deadline go through it as one group."""

    def __init__(self, crowd: Crowd) -> None:
        self._crowd, self.steps = crowd, 0
        self._supplies = [cache(supply) for supply in crowd.supplies.values()]
        resources, choices = numbered(crowd.supplies), numbered(choice for _, choice in crowd.needs)
        self._choices = [[resources[resource] for resource in choice] for choice in choices]
        samples = samples_of(lot for lot, _ in crowd.needs)
        self._samples, promises = list(samples.values()), numbered(samples)
        self._needs = [(choices[choice], promises[lot.order, lot.batch]) for lot, choice in crowd.needs]
        self._sizes = [crowd.sizes[lot] for lot, _ in crowd.needs]
        self._last_held: list[dict[tuple[int, int], int]] = [{} for _ in resources]  # the next flow starts from it

    def too_many(self, deadlines: Deadlines) -> Crowd | None:
        until = [lot.deadline(deadlines) for lot in self._samples]
        groups = [(choice, until[promise]) for choice, promise in self._needs]
        sizes = dict.fromkeys(groups, 0)
        for group, parts in zip(groups, self._sizes, strict=True):
            sizes[group] += parts
        if not sizes:
            return None
        distinct, number, marks = list(sizes), numbered(sizes), numbered(sorted(until))
        entries = [dict.fromkeys(self._choices[choice], marks[deadline]) for choice, deadline in distinct]
        flow = Flow(list(sizes.values()), entries, len(self._supplies))
        for resource, supply in enumerate(self._supplies):
            wanted = {number[group]: parts for group, parts in self._last_held[resource].items() if group in number}
            flow.seat(resource, list(map(supply, marks)), wanted)
        left = flow.fill()
        self.steps += flow.steps + 4 * len(groups)
        self._last_held = [{distinct[at]: parts for at, parts in held.items()} for held in flow.held]
        if not left:
            return None
        crowded = {group for group, at in number.items() if flow.is_crowded(at)}
        needs = [need for need, group in zip(self._crowd.needs, groups, strict=True) if group in crowded]
        return self._crowd._replace(needs=needs)
