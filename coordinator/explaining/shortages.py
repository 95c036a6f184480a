"""Counts that show why an order is late: more parts than there are slots in time for them."""

from collections.abc import Hashable
from typing import Literal, NamedTuple

from blackboard.kinds import Lot
from blackboard.scheduling.aims import for_finish
from blackboard.scheduling.changeover_bound import crowded_by_changeovers
from blackboard.scheduling.hall import Crowd, Hall, on_tools, on_workstations
from blackboard.scheduling.work import Work
from blackboard.stored.negotiation import Deadlines


class Shortage(NamedTuple):
    lots: frozenset[Lot]
    cause: Literal["slots", "tools", "rival tools", "changeovers"]
    names: list[str]  # of workstations or of tools
    slots: int  # that are early enough; for a tool, its uses
    excess: int = 0  # a part that needs two of the tools counts twice


def shortage(work: Work, order: str, deadlines: dict[str, int]) -> Shortage | None:
    """Among the orders that have a deadline here, one in which `order` has a share."""
    work = work.with_lots({lot: parts for lot, parts in work.lots.items() if lot.order in deadlines})
    wish = Deadlines(orders=deadlines)
    for whole in (on_workstations(work, work.lots), *on_tools(work)):
        found = Hall([whole]).too_many(wish)
        if found and (crowd := _around(found, order)).needs and (excess := crowd.excess(wish)) > 0:
            slots = sum(work.lots[lot] for lot, _ in crowd.needs) - excess
            return Shortage(frozenset(lot for lot, _ in crowd.needs), crowd.cause, _names(work, crowd), slots, excess)
    if len(set(deadlines.values())) > 1:
        return None
    due = deadlines[order]
    # Without an order's own deadline a lot falls back on its due cycle plus any lateness, so only the finish counts.
    _, group = crowded_by_changeovers(work, for_finish(Deadlines()), max(0, due))
    lots = frozenset(lot for lot in work.lots if lot.options.keys() <= group)
    if not any(lot.order == order for lot in lots):
        return None
    names = [name for name in work.availability if name in group]
    return Shortage(lots, "changeovers", names, sum(work.availability[name].up_to(due) for name in names))


def _around(crowd: Crowd, order: str) -> Crowd:
    """Leave out those that are crowded somewhere else altogether."""
    wanted, reached = {needs for _, needs in crowd.needs}, set[Hashable]()
    more = {resource for lot, needs in crowd.needs if lot.order == order for resource in needs}
    while more:
        reached |= more
        more = {resource for needs in wanted if not reached.isdisjoint(needs) for resource in needs} - reached
    return crowd._replace(needs=[need for need in crowd.needs if not reached.isdisjoint(need.choice)])


def _names(work: Work, crowd: Crowd) -> list[str]:
    used = {resource for _, needs in crowd.needs for resource in needs}
    if crowd.cause == "rival tools":
        return sorted({tool for clash in work.clashes if clash in used for tools in clash for tool in tools})
    return [name for name in (work.availability if crowd.cause == "slots" else work.line.tools) if name in used]
