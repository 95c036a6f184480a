"""The best that any plan could do, by the textbook methods for a bipartite graph."""

from collections import Counter
from itertools import combinations


def most_seated(choices):
    """How many parts can have a slot each, by Kuhn's augmenting paths. `choices` lists each part's slots."""
    seated = {}

    def seat(part, tried):
        slot = next((slot for slot in choices[part] if slot not in seated), None)
        if slot is None:
            untried = (slot for slot in choices[part] if slot not in tried and not tried.add(slot))
            slot = next((slot for slot in untried if seat(seated[slot], tried)), None)
        if slot is not None:
            seated[slot] = part
        return slot is not None

    return sum(seat(part, set()) for part in range(len(choices)))


def maximum_matching(options, names):
    """By König's theorem, the smallest cover: some workstations, and every part with an edge to another one."""
    kinds = Counter(kind.intersection(names) for kind in options)
    return min(len(cover) + sum(n for kind, n in kinds.items() if not kind <= cover) for cover in _subsets(names))


def _subsets(names):
    return (frozenset(subset) for size in range(len(names) + 1) for subset in combinations(names, size))
