"""The least that urgent parts must wait, which is the sum of their cycles.

Each cycle adds one to the sum for every part that cannot have been painted before it, and a flow counts those. Where
parts need several tools that count may be too low, and an integer program over single slots does better.

Say that 5 urgent parts fit two workstations. All 5 wait for cycle 1, at least 3 for cycle 2, and 1 for cycle 3. So the
sum is at least 9, as in the plan 1 + 1 + 2 + 2 + 3.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from blackboard.kinds import Kind, Lot
from blackboard.scheduling.flow import Flow
from blackboard.scheduling.hall import Choice, Crowd, numbered, on_tools, on_workstations
from blackboard.scheduling.programs import Answer, Constraint, at_most, exactly, minimise
from blackboard.scheduling.work import Resource, Work
from blackboard.stored.records import NEVER

MOST_SLOTS = 8_000


class Group(NamedTuple):
    """Urgent parts that can trade places."""

    kind: Kind
    operation: str  # "" where changeovers take no time


class RushSlot(NamedTuple):
    group: Group
    workstation: str
    cycle: int


def least_wait(work: Work) -> int:
    rush = work.with_lots({lot: parts for lot, parts in work.lots.items() if lot.urgent})
    if not rush.lots:
        return 0
    # No workstation paints an urgent part before it has changed over for one.
    for name, free in work.availability.items():
        operations = {lot.operation for lot in rush.lots if name in lot.options}
        ready = min((work.soonest(name, operation) for operation in operations), default=free.first)
        rush.availability[name] = free.not_before(ready)
    rush.first = cycle = min(free.nth(1) for free in rush.availability.values())
    counts = [_Count(on_workstations(rush, rush.lots)), *(_Count(_one_need_each(crowd)) for crowd in on_tools(rush))]
    wait, waiting, before = 0, sum(rush.lots.values()), 0
    while waiting and cycle < NEVER:
        assert cycle > before
        wait += waiting * (cycle - before)
        waiting, before = max([count.left_after(cycle) for count in counts]), cycle
        # Nothing changes until a workstation is open that one of those left over could use.
        wanted = [rush.availability[name] for count in counts for lot in count.crowded() for name in lot.options]
        cycle = min((free.after(max(cycle, free.first - 1)) for free in wanted), default=NEVER)
    return wait


class RushProgram:
    """Which urgent part has which slot up to cycle `last`. A later one needs nothing, so the least cost is a bound.

    It has a column for each of `slots`, and no slots at all where it would be too large.
    """

    def __init__(self, work: Work, last: int) -> None:
        self._work, self._last = work, last
        self._sizes: Counter[Group] = Counter()
        for lot, parts in work.lots.items():
            if lot.urgent:
                self._sizes[self.group_of(lot)] += parts
        ways = [(group, name) for group in self._sizes for name in group.kind.options]
        self.slots: list[RushSlot] = []
        if sum(work.availability[name].up_to(last) for _, name in ways) <= MOST_SLOTS:
            for group, name in ways:
                free = work.availability[name]
                too_soon = free.up_to(work.soonest(name, group.operation) - 1)
                self.slots += (RushSlot(group, name, free.nth(n + 1)) for n in range(too_soon, free.up_to(last)))

    def group_of(self, lot: Lot) -> Group:
        return Group(lot.kind, lot.operation if self._work.line.setup.shop.changeovers_take_time else "")

    def solve(self, prices: Sequence[float] = (), more: Iterable[Constraint] = ()) -> Answer:
        """A slot costs its cycle, and its price if there are prices."""
        work, rows = self._work, list(more)
        # Each group has one more column, for its parts that come after the last cycle.
        members = {group: [column] for column, group in enumerate(self._sizes, len(self.slots))}
        users: defaultdict[tuple[Resource, int], list[int]] = defaultdict(list)
        for column, (group, name, cycle) in enumerate(self.slots):
            members[group].append(column)
            for resource in work.resources(name, group.kind.options[name]):
                users[resource, cycle].append(column)
        rows += (exactly(self._sizes[group], columns) for group, columns in members.items())
        rows += (at_most(work.free_copies(resource, cycle), columns) for (resource, cycle), columns in users.items())
        costs = [slot.cycle + price for slot, price in zip(self.slots, prices or [0.0] * len(self.slots), strict=True)]
        return minimise(costs + [self._last + 1.0] * len(members), rows, gap=0.5)


class _Count:
    """How many of a crowd cannot be painted by a cycle, for one cycle after another."""

    def __init__(self, crowd: Crowd) -> None:
        self._crowd, number = crowd, numbered(crowd.supplies)
        entries = [{number[resource]: 0 for resource in need.choice} for need in crowd.needs]
        self._flow = Flow([crowd.sizes[need.lot] for need in crowd.needs], entries, len(number))

    def left_after(self, cycle: int) -> int:
        for resource, supply in enumerate(self._crowd.supplies.values()):
            self._flow.seat(resource, [supply(cycle)])
        return self._flow.fill()

    def crowded(self) -> list[Lot]:
        return [need.lot for number, need in enumerate(self._crowd.needs) if self._flow.is_crowded(number)]


def _one_need_each(crowd: Crowd) -> Crowd:
    """A part that needs two tools still waits only once, so it counts against the busier one."""
    uses: Counter[Choice] = Counter()
    for lot, choice in crowd.needs:
        uses[choice] += crowd.sizes[lot]
    busiest = {need.lot: need for need in sorted(crowd.needs, key=lambda need: uses[need.choice])}
    return crowd._replace(needs=list(busiest.values()))
