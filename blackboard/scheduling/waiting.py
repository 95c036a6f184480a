"""The least that urgent parts must wait."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from itertools import chain, repeat

from blackboard.kinds import Kind, Lot
from blackboard.scheduling.flow import Flow
from blackboard.scheduling.hall import Crowd, on_tools, on_workstations
from blackboard.scheduling.programs import Answer, Row, at_most, exactly, minimise
from blackboard.scheduling.work import Work
from blackboard.stored.records import NEVER

MOST_SLOTS = 8_000

Group = tuple[Kind, str]  # like parts, with their operation where changeovers take time


def least_wait(work: Work) -> int:
    """Every cycle adds to the sum of their cycles at least the urgent parts that cannot have been painted before it."""
    rush = work.with_lots({lot: parts for lot, parts in work.lots.items() if lot.urgent})
    if not rush.lots:
        return 0
    # No workstation paints an urgent part before it has changed over for one.
    for name, free in work.availability.items():
        operations = {lot.operation for lot in rush.lots if name in lot.options}
        ready = min((work.soonest(name, it) for it in operations), default=free.first)
        rush.availability[name] = free.not_before(ready)
    rush.first = cycle = min(free.nth(1) for free in rush.availability.values())
    crowds = [on_workstations(rush, rush.lots), *map(_one_need_each, on_tools(rush))]
    flows = list(map(_flow_of, crowds))
    wait, late, before = 0, sum(rush.lots.values()), 0
    while late and cycle < NEVER:
        wait += late * (cycle - before)
        for flow, crowd in zip(flows, crowds, strict=True):
            for at, supply in enumerate(crowd.supplies.values()):
                flow.seat(at, [supply(cycle)], flow.held[at] if at < len(flow.held) else {})
        late, before = max(flow.fill() for flow in flows), cycle
        # Nothing changes until a workstation is open that one of those left over could use.
        needs = (
            (flow, at, lot) for flow, its in zip(flows, crowds, strict=True) for at, (lot, _) in enumerate(its.needs)
        )
        waiting = [rush.availability[name] for flow, at, lot in needs if flow.is_crowded(at) for name in lot.options]
        cycle = min((free.after(max(cycle, free.first - 1)) for free in waiting), default=NEVER)
    return wait


class RushProgram:
    """Which urgent part has which slot up to cycle `last`. A later one needs nothing, so the least cost is a bound.

    It has no slots at all where it would be too large.
    """

    def __init__(self, work: Work, last: int) -> None:
        self._work, self._last = work, last
        self._slow_changes = work.line.setup.shop.changeovers_take_time
        self._groups: Counter[Group] = Counter()
        for lot, parts in work.lots.items():
            if lot.urgent:
                self._groups[self.group_of(lot)] += parts
        ways = [(group, name, work.availability[name]) for group in self._groups for name in group[0].options]
        self.slots: list[tuple[Group, str, int]] = []
        if sum(free.up_to(last) for _, _, free in ways) <= MOST_SLOTS:
            for group, name, free in ways:
                numbers = range(free.up_to(work.soonest(name, group[1]) - 1), free.up_to(last))
                self.slots += ((group, name, free.nth(n + 1)) for n in numbers)

    def group_of(self, lot: Lot) -> Group:
        return lot.kind, lot.operation if self._slow_changes else ""

    def solve(self, prices: Iterable[float] = (), more: Iterable[Row] = ()) -> Answer:
        work, rows = self._work, list(more)
        members = {group: [len(self.slots) + at] for at, group in enumerate(self._groups)}
        users: defaultdict[tuple[Hashable, int], list[int]] = defaultdict(list)
        for at, (group, name, cycle) in enumerate(self.slots):
            members[group].append(at)
            for resource in work.resources(name, group[0].options[name]):
                users[resource, cycle].append(at)
        rows += (exactly(self._groups[group], columns) for group, columns in members.items())
        for (resource, cycle), columns in users.items():
            copies = work.line.tools[resource] - work.reserved[resource, cycle] if isinstance(resource, str) else 1
            rows.append(at_most(copies, columns))
        costs = [cycle + price for (_, _, cycle), price in zip(self.slots, chain(prices, repeat(0.0)), strict=False)]
        return minimise(costs + [self._last + 1.0] * len(members), rows, gap=0.5)


def _one_need_each(crowd: Crowd) -> Crowd:
    """A part that needs two tools still waits only once, so it counts against the busier one."""
    uses: Counter[tuple[Hashable, ...]] = Counter()
    for lot, need in crowd.needs:
        uses[need] += crowd.sizes[lot]
    return crowd._replace(needs=list(dict(sorted(crowd.needs, key=lambda it: uses[it[1]])).items()))


def _flow_of(crowd: Crowd) -> Flow:
    number = {resource: at for at, resource in enumerate(crowd.supplies)}
    doors = [{number[resource]: 0 for resource in resources} for _, resources in crowd.needs]
    return Flow([crowd.sizes[lot] for lot, _ in crowd.needs], doors)
