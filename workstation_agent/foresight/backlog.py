"""A rough forecast of how long the earliest batch will keep each workstation busy, whoever holds its parts now."""

from collections import Counter
from typing import NamedTuple

from blackboard.kinds import Kind
from blackboard.line import Line
from blackboard.records import URGENT

SWEEPS = 10


class Basin(NamedTuple):
    """Workstations that share their work, so that a part added to one raises the level of all."""

    workstations: tuple[str, ...]
    level: float


def basins(line: Line) -> list[Basin]:
    """Pour each kind, like water, over the workstations that take it, and repeat to let the levels even out."""
    # Later batches are left out, or they could push an urgent part into the earliest one's way.
    earliest = min(set(line.priorities()) - {URGENT}, default=URGENT + 1)
    counts: Counter[Kind] = Counter()
    for holder in (None, *line.working):
        if pile := line.piles(holder).get(earliest):
            counts.update({kind: len(parts) for kind, parts in pile.kinds.items()})
    kinds = sorted(counts, key=lambda kind: (len(kind.options), kind.key))
    level = {name: float(line.first_free(name) - 1) for name in line.working}
    poured: dict[Kind, dict[str, float]] = {kind: {} for kind in kinds}
    for _ in range(SWEEPS):
        for kind in kinds:
            for name, share in poured[kind].items():
                level[name] -= share
            surface = _surface(sorted(level[name] for name in kind.options), counts[kind])
            poured[kind] = {name: surface - level[name] for name in kind.options if level[name] < surface}
            level.update(dict.fromkeys(poured[kind], surface))
    joined = [{name} for name in line.working]
    for shares in poured.values():
        wet = {name for name, share in shares.items() if share > 0.01}
        if len(wet) > 1:
            merged = wet.union(*(names for names in joined if names & wet))
            joined = [names for names in joined if not names & wet] + [merged]
    return [Basin(tuple(sorted(names)), max(level[name] for name in names)) for names in joined]


def _surface(levels: list[float], water: float) -> float:
    for wet, level in enumerate(levels):
        if wet and water / wet <= level:
            return water / wet
        water += level
    return water / len(levels)
