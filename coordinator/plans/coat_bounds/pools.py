"""Groups of workstations or of tools, whose time is counted together.

A coat *costs* a pool the least time that it can take from it. One that can go elsewhere costs nothing.

Workstations of unlike speed are counted with weights. Say that 12 coats take 1 cycle on A, or 2 on B. Unweighted, they
cost 12 and each cycle supplies 2, which proves 6 cycles. With A counted twice, they cost 24 and each cycle supplies 3,
which proves 8. Any weights give a true bound, so a rough search for good ones will do.
"""

from collections import Counter
from collections.abc import Mapping
from itertools import combinations
from math import exp, sqrt
from typing import NamedTuple

from blackboard.kinds import Kind

MOST_GROUPS = 24
MOST_ROUNDS = 300  # of the search for weights,
MOST_LOOKS = 200_000  # and how often in all it looks at a kind's time on a workstation
HEAVIEST = 10_000  # weights are whole numbers, so that no proof rests on rounding


class Pool(NamedTuple):
    """It has either workstations, with their weights, or tools."""

    weights: Mapping[str, int] = {}
    tools: frozenset[str] = frozenset()

    def cost(self, kind: Kind) -> int:
        if self.tools:
            return min(kind.lengths[name] * len(self.tools.intersection(tools)) for name, tools in kind.options.items())
        if not kind.lengths.keys() <= self.weights.keys():
            return 0
        return min(length * self.weights[name] for name, length in kind.lengths.items())


def pools_for(coats: Mapping[Kind, int]) -> list[Pool]:
    """Those that are likely to be short of time for so many coats of each kind."""
    kinds = sorted(coats, key=lambda kind: (-coats[kind] / len(kind.options), kind.key))
    weights = _good_weights(coats)
    dearest_first = sorted(weights, key=lambda name: (-weights[name], name))
    own = list(dict.fromkeys(frozenset(kind.options) for kind in kinds))[:MOST_GROUPS]
    dearest = [frozenset(dearest_first[:count]) for count in range(1, len(dearest_first))][:MOST_GROUPS]
    pairs = [one | other for one, other in combinations(own, 2)][:MOST_GROUPS]
    groups = dict.fromkeys((frozenset(weights), *own, *dearest, *pairs))
    pools = [Pool(dict.fromkeys(group, 1)) for group in groups]
    if any(len(set(kind.lengths.values())) > 1 for kind in kinds):
        pools.insert(1, Pool({name: weight for name, weight in weights.items() if weight}))
    needs = [frozenset().union(*kind.options.values()) for kind in kinds if all(kind.options.values())]
    single = (frozenset((tool,)) for tools in needs for tool in sorted(tools))
    return pools + [Pool(tools=tools) for tools in list(dict.fromkeys((*single, *needs)))[: 2 * MOST_GROUPS]]


def _good_weights(coats: Mapping[Kind, int]) -> dict[str, int]:
    """Like prices on a market: each coat goes where it costs least, and a workstation that is overrun gets dearer."""
    prices = {name: 1.0 for kind in coats for name in kind.options}
    best, most_proven = prices, 0.0
    for turn in range(min(MOST_ROUNDS, MOST_LOOKS // sum(len(kind.options) for kind in coats))):
        load = Counter[str]()
        for kind, count in coats.items():
            _, cheapest = min((length * prices[name], name) for name, length in kind.lengths.items())
            load[cheapest] += count * kind.lengths[cheapest]
        proven = sum(prices[name] * cycles for name, cycles in load.items()) / sum(prices.values())
        if proven > most_proven:
            best, most_proven = prices, proven
        step = 0.2 / sqrt(turn + 1)
        prices = {name: price * exp(step * min(1, load[name] / proven - 1)) for name, price in prices.items()}
    dearest = max(best.values())
    return {name: round(HEAVIEST * price / dearest) for name, price in best.items()}
