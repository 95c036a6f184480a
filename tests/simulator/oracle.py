"""The best that any plan could do, from Hall's condition over all subsets of a few workstations.

`options` has, for each part, the set of workstations that can paint it.
"""

from collections import Counter
from itertools import combinations


def least_makespan(options, first_free):
    """The first cycle by which every set of workstations has slots for all the parts that only it can paint."""
    kinds, cycle = Counter(options), 0
    for subset in _subsets(first_free):
        confined = sum(count for kind, count in kinds.items() if kind <= subset)
        while sum(max(0, cycle - first_free[name] + 1) for name in subset) < confined:
            cycle += 1
    return cycle


def maximum_matching(options, names):
    """By König's theorem, the smallest cover: some workstations, and every part with an edge to another one."""
    kinds = Counter(kind.intersection(names) for kind in options)
    return min(len(cover) + sum(n for kind, n in kinds.items() if not kind <= cover) for cover in _subsets(names))


def _subsets(names):
    return (frozenset(subset) for size in range(len(names) + 1) for subset in combinations(names, size))
