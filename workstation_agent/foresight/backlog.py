"""A rough forecast of when each workstation will finish, whoever holds the parts at the moment."""

from collections import Counter

from blackboard.kinds import Kind
from blackboard.line import Line

SWEEPS = 10


def backlogs(line: Line) -> dict[str, float]:
    """Pour each kind, like water, over the workstations that take it, and repeat to let the levels even out."""
    counts: Counter[Kind] = Counter()
    for holder in (None, *line.working):
        for pile in line.piles(holder).values():
            counts.update({kind: len(parts) for kind, parts in pile.kinds.items()})
    for booked in line.booked.values():
        counts.update(map(line.kinds.of, booked.values()))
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
    return level


def _surface(levels: list[float], water: float) -> float:
    for wet, level in enumerate(levels):
        if wet and water / wet <= level:
            return water / wet
        water += level
    return water / len(levels)
