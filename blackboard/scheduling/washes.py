"""Hall's condition with changeovers: each operation costs a run on some workstation that its parts are confined to."""

from bisect import bisect_left
from collections import defaultdict
from itertools import combinations

from blackboard.kinds import Lot
from blackboard.records import NEVER
from blackboard.scheduling.hall import Aim
from blackboard.scheduling.work import Work

MOST_GROUPS = 60
MOST_MARKS = 6
MOST_CYCLES_MORE = 4096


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
    by_deadline = sorted(work.lots, key=lambda lot: lot.deadline(aim(low)))
    marks = sorted({lot.deadline(aim(low)) for lot in by_deadline} - {NEVER})
    for group in _groups(work):
        for mark in marks[:: -max(1, len(marks) // MOST_MARKS)]:
            lots = [lot for lot in by_deadline if lot.deadline(aim(low)) <= mark and lot.options.keys() <= group]
            needed = sum(work.lots[lot] for lot in lots) + _idle(work, group, lots, cheapest)

            def is_enough(
                value: int, lots: list[Lot] = lots, needed: int = needed, group: frozenset[str] = group
            ) -> bool:
                deadlines = aim(value)
                end = max((lot.deadline(deadlines) for lot in lots), default=0)
                return sum(work.availability[name].up_to(end) for name in group) >= needed

            if not is_enough(low):
                low += bisect_left(range(low, low + MOST_CYCLES_MORE), True, key=is_enough)
                evidence = group
    return low, evidence


def _groups(work: Work) -> list[frozenset[str]]:
    kinds = list(dict.fromkeys(frozenset(lot.options) for lot in work.lots))[:MOST_GROUPS]
    pairs = (one | other for one, other in combinations(kinds, 2))
    return list(dict.fromkeys((frozenset().union(*kinds), *kinds, *pairs)))[:MOST_GROUPS]


def _idle(work: Work, group: frozenset[str], lots: list[Lot], cheapest: dict[str, int]) -> int:
    """Lots with no workstation in common need a run each. Every workstation's first run is taken to cost nothing."""
    covered: defaultdict[str, set[str]] = defaultdict(set)
    runs = []
    for lot in sorted(lots, key=lambda lot: len(lot.options)):
        if covered[lot.operation].isdisjoint(lot.options):
            covered[lot.operation].update(lot.options)
            runs.append(cheapest[lot.operation])
    return sum(sorted(runs)[: max(0, len(runs) - len(group))])
