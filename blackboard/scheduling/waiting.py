"""The least that urgent parts must wait, by counting."""

from collections import Counter
from collections.abc import Hashable

from blackboard.records import NEVER
from blackboard.scheduling.flow import Flow
from blackboard.scheduling.hall import Crowd, on_tools, on_workstations
from blackboard.scheduling.work import Work


def least_wait(work: Work) -> int:
    """Every cycle adds to the sum of their cycles at least the urgent parts that cannot have been painted before it."""
    rush = work.with_lots({lot: parts for lot, parts in work.lots.items() if lot.urgent})
    if not rush.lots:
        return 0
    # No workstation paints an urgent part before it has changed over for one.
    for name, free in work.availability.items():
        ready = min((free.earliest(lot.operation) for lot in rush.lots if name in lot.options), default=free.first)
        rush.availability[name] = free.not_before(ready)
    rush.first = cycle = min(free.nth(1) for free in rush.availability.values())
    crowds = [on_workstations(rush, rush.lots), *map(_one_need_each, on_tools(rush))]
    flows = [(_flow_of(crowd), list(crowd.supplies.values())) for crowd in crowds]
    wait, late = 0, sum(rush.lots.values())
    before = 0
    while late and cycle < NEVER:
        wait += late * (cycle - before)
        for flow, supplies in flows:
            for at, supply in enumerate(supplies):
                flow.seat(at, [supply(cycle)], flow.held[at] if at < len(flow.held) else {})
        late, before = max(flow.fill() for flow, _ in flows), cycle
        waiting = {name for lot in rush.lots for name in lot.options} if late else ()
        cycle = min(
            ((free := rush.availability[name]).after(max(cycle, free.first - 1)) for name in waiting), default=NEVER
        )
    return wait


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
