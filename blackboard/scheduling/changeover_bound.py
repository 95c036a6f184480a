"""Hall's condition with changeovers: each operation costs a run on some workstation that its parts are confined to."""

from collections import defaultdict
from itertools import combinations

from blackboard.kinds import Lot
from blackboard.scheduling.hall import Aim, first_from
from blackboard.scheduling.work import Work
from blackboard.stored.records import NEVER

MOST_GROUPS = 60
MOST_MARKS = 6


def least_with_changeovers(work: Work, aim: Aim, low: int) -> int:
    return crowded_by_changeovers(work, aim, low)[0]


def crowded_by_changeovers(work: Work, aim: Aim, low: int) -> tuple[int, frozenset[str]]:
    """The least value from `low` that every group of workstations allows, and the group that forces it, if one does."""
    evidence: frozenset[str] = frozenset()
    if low >= NEVER or not work.line.setup.shop.changeovers_take_time:
        return low, evidence
    operations = {lot.operation for lot in work.lots}
    set_ups = {it for free in work.availability.values() if (it := free.operation) is not None}
    cheapest = {
        after: min(
            (work.line.changeover(before, after) for before in operations | set_ups if before != after), default=0
        )
        for after in operations
    }
    ready = {(name, it): work.soonest(name, it) for name in work.availability for it in operations}
    soonest = {lot: min(ready[name, lot.operation] for name in lot.options) for lot in work.lots}
    if late := [lot for lot, cycle in soonest.items() if cycle > lot.deadline(aim(low))]:
        low = first_from(low, lambda value: all(soonest[lot] <= lot.deadline(aim(value)) for lot in late))
        evidence = frozenset(max(late, key=soonest.__getitem__).options)
    first = aim(low)
    deadline = {lot: lot.deadline(first) for lot in work.lots}
    marks = sorted(set(deadline.values()) - {NEVER})
    for group in _groups(work):
        confined = [lot for lot in work.lots if lot.options.keys() <= group]
        for mark in marks[:: -max(1, len(marks) // MOST_MARKS)]:
            lots = [lot for lot in confined if deadline[lot] <= mark]
            needed = sum(work.lots[lot] for lot in lots) + _idle(group, lots, cheapest)
            if lots and low < (value := _least_for(work, group, lots, needed, aim, low)):
                low, evidence = value, group
    return low, evidence


def _least_for(work: Work, group: frozenset[str], lots: list[Lot], cycles: int, aim: Aim, low: int) -> int:
    promises = {(lot.order, lot.batch): lot for lot in lots}.values()

    def is_enough(value: int) -> bool:
        deadlines = aim(value)
        end = max(lot.deadline(deadlines) for lot in promises)
        return sum(work.availability[name].up_to(end) for name in group) >= cycles

    return first_from(low, is_enough)


def _groups(work: Work) -> list[frozenset[str]]:
    kinds = list(dict.fromkeys(frozenset(lot.options) for lot in work.lots))[:MOST_GROUPS]
    pairs = (one | other for one, other in combinations(kinds, 2))
    return list(dict.fromkeys((frozenset().union(*kinds), *kinds, *pairs)))[:MOST_GROUPS]


def _idle(group: frozenset[str], lots: list[Lot], cheapest: dict[str, int]) -> int:
    """Lots with no workstation in common need a run each. Every workstation's first run is taken to cost nothing."""
    covered: defaultdict[str, set[str]] = defaultdict(set)
    runs = []
    for lot in sorted(lots, key=lambda lot: len(lot.options)):
        if covered[lot.operation].isdisjoint(lot.options):
            covered[lot.operation].update(lot.options)
            runs.append(cheapest[lot.operation])
    return sum(sorted(runs)[: max(0, len(runs) - len(group))])
