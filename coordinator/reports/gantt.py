"""The layout of the Gantt chart. It wraps like a score into bands, so a cell stays legible in a plan of any length."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import count, product
from string import ascii_uppercase
from typing import NamedTuple

from coordinator.plans import Assignment, Plan

WIDEST_BAND = 60  # cycles; what an upright sheet of paper can show
COLOURS = 10  # the style sheet has as many


class Key(NamedTuple):
    """How one operation is drawn. The letter alone is enough to tell it."""

    letter: str
    colour: int
    parts: int


class Band(NamedTuple):
    cycles: range
    rows: dict[str, dict[int, Assignment]]  # by workstation and cycle; only the workstations with work in the band


def legend_of(plan: Plan) -> dict[str, Key]:
    operations = Counter(row.operation for row in plan.assignments)
    return {
        operation: Key(letter, at % COLOURS, operations[operation])
        for at, (operation, letter) in enumerate(zip(sorted(operations), _letters(), strict=False))
    }


def bands_of(plan: Plan) -> list[Band]:
    if not plan.assignments:
        return []
    first = plan.assignments[0].cycle
    span = plan.makespan - first + 1
    width = min(span, WIDEST_BAND)
    bands: defaultdict[int, defaultdict[str, dict[int, Assignment]]] = defaultdict(lambda: defaultdict(dict))
    rank = {name: at for at, name in enumerate(plan.workstations)}
    for row in sorted(plan.assignments, key=lambda row: rank.get(row.workstation, len(rank))):
        bands[row.cycle - (row.cycle - first) % width][row.workstation][row.cycle] = row
    return [Band(range(start, start + width), dict(bands[start])) for start in sorted(bands)]


def _letters() -> Iterator[str]:
    for length in count(1):
        yield from map("".join, product(ascii_uppercase, repeat=length))
