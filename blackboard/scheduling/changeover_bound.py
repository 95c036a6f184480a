"""Hall's condition with changeovers: each operation costs a run on some workstation that its parts are confined to.

Take a group of workstations, and the parts that can go nowhere else. The group needs a cycle for each part, and a
changeover for each run but the first on each workstation. Not every group is tried, so the bound may be too low.

Say that 18 doors in 4 colours fit only W1 and W2, and a change takes 2 cycles. Two of the 4 runs come first and are
free. That makes 18 + 2 × 2 = 22 cycles on two workstations, so no plan ends before cycle 11.
"""

from collections import defaultdict
from itertools import combinations

from blackboard.kinds import Lot
from blackboard.scheduling.hall import Aim, first_from, samples_of
from blackboard.scheduling.work import Work
from blackboard.stored.records import NEVER

MOST_GROUPS = 60
MOST_DEADLINES = 6


def least_with_changeovers(work: Work, aim: Aim, low: int) -> int:
    value, _ = crowded_by_changeovers(work, aim, low)
    return value


def crowded_by_changeovers(work: Work, aim: Aim, low: int) -> tuple[int, frozenset[str]]:
    """The least value from `low` that every group of workstations allows, and the group that forces it, if one does."""
    if low >= NEVER or not work.line.setup.shop.changeovers_take_time:
        return low, frozenset()
    low, evidence = _least_to_be_set_up(work, aim, low)
    quickest, at_first = _quickest_changes(work), aim(low)
    deadlines = {lot: lot.deadline(at_first) for lot in work.lots}
    distinct = sorted(set(deadlines.values()) - {NEVER})
    for group in _groups(work):
        confined = [lot for lot in work.lots if lot.options.keys() <= group]
        for deadline in distinct[:: -max(1, len(distinct) // MOST_DEADLINES)]:
            lots = [lot for lot in confined if deadlines[lot] <= deadline]
            needed = sum(work.lots[lot] for lot in lots) + _idle(group, lots, quickest)
            if lots and low < (value := _least_for(work, group, lots, needed, aim, low)):
                low, evidence = value, group
    return low, evidence


def _least_to_be_set_up(work: Work, aim: Aim, low: int) -> tuple[int, frozenset[str]]:
    """No part is painted before some workstation has changed over for it."""
    operations = {lot.operation for lot in work.lots}
    ready = {(name, operation): work.soonest(name, operation) for name in work.availability for operation in operations}
    soonest = {lot: min(ready[name, lot.operation] for name in lot.options) for lot in work.lots}
    late = [lot for lot, cycle in soonest.items() if cycle > lot.deadline(aim(low))]
    if not late:
        return low, frozenset()
    value = first_from(low, lambda value: all(soonest[lot] <= lot.deadline(aim(value)) for lot in late))
    return value, frozenset(max(late, key=soonest.__getitem__).options)


def _quickest_changes(work: Work) -> dict[str, int]:
    """For each operation, the fewest cycles that a change to it can take."""
    operations = {lot.operation for lot in work.lots}
    known = operations | {free.operation for free in work.availability.values() if free.operation is not None}
    return {
        after: min((work.line.changeover(before, after) for before in known - {after}), default=0)
        for after in operations
    }


def _least_for(work: Work, group: frozenset[str], lots: list[Lot], cycles: int, aim: Aim, low: int) -> int:
    assert all(lot.options.keys() <= group for lot in lots), "a part that can go elsewhere proves nothing"
    samples = samples_of(lots).values()

    def is_enough(value: int) -> bool:
        deadlines = aim(value)
        end = max(lot.deadline(deadlines) for lot in samples)
        return sum(work.availability[name].up_to(end) for name in group) >= cycles

    return first_from(low, is_enough)


def _groups(work: Work) -> list[frozenset[str]]:
    """All workstations, those of each lot, and those of two lots."""
    singles = list(dict.fromkeys(frozenset(lot.options) for lot in work.lots))[:MOST_GROUPS]
    pairs = (one | other for one, other in combinations(singles, 2))
    return list(dict.fromkeys((frozenset().union(*singles), *singles, *pairs)))[:MOST_GROUPS]


def _idle(group: frozenset[str], lots: list[Lot], quickest: dict[str, int]) -> int:
    """Lots with no workstation in common need a run each. Every workstation's first run is taken to cost nothing."""
    covered: defaultdict[str, set[str]] = defaultdict(set)
    runs = []
    for lot in sorted(lots, key=lambda lot: len(lot.options)):
        if covered[lot.operation].isdisjoint(lot.options):
            covered[lot.operation].update(lot.options)
            runs.append(quickest[lot.operation])
    return sum(sorted(runs)[: max(0, len(runs) - len(group))])
