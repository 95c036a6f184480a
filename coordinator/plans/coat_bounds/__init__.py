"""What no plan can beat where doors have several coats, take several cycles, dry, are on hold or share a rack.

Each count can refute a target, such as "all painted by cycle 60": a door's own chain (`chains`), the time of some
workstations or tools (`crowding`), or the rack's (`rack_time`). The bound is the first target that none refutes.
"""

from collections.abc import Callable
from functools import partial

from blackboard.line import Line
from blackboard.scheduling.hall import first_from
from blackboard.stored.records import NEVER
from coordinator.plans.coat_bounds.chains import Chain, Chains, Target
from coordinator.plans.coat_bounds.crowding import Crowding
from coordinator.plans.coat_bounds.rack_time import RackTime
from coordinator.plans.plan import Bottleneck


class CoatBounds:
    def __init__(self, line: Line) -> None:
        self._line, self.chains = line, Chains(line)
        self._crowding = Crowding(self.chains) if self.chains.all else None
        places = line.setup.shop.rack
        self._rack = RackTime(self.chains, places) if places else None

    def finish(self, lateness: int = NEVER) -> tuple[int, Bottleneck]:
        """Of a plan that is at most so late, with the evidence. 0 where workstations stop before all can be painted."""
        if not self.chains.all:
            return 0, Bottleneck()
        longest = max(self.chains.all, key=lambda chain: chain.links[-1].end)
        cycle, evidence = self._raised(longest.links[-1].end, Target, _own_chain(longest))
        if cycle < NEVER and lateness < NEVER and self._line.dues:
            later, reason = self._raised(cycle, partial(Target, lateness=lateness), evidence)
            if later < NEVER:
                cycle, evidence = later, reason
        return (cycle, evidence) if cycle < NEVER else (0, Bottleneck())

    def lateness(self) -> tuple[int, Bottleneck]:
        """The worst order's, with the evidence. It speaks only of doors that have a coat still to be loaded."""
        promised = [chain for chain in self.chains.all if chain.links[0].lot.order]
        if not promised:
            return 0, Bottleneck()
        latest = max(promised, key=lambda chain: chain.dry - chain.links[0].lot.due)
        alone = max(0, latest.dry - latest.links[0].lot.due)
        return self._raised(
            alone, lambda cycles: Target(lateness=cycles), _own_chain(latest) if alone else Bottleneck()
        )

    def urgent_wait(self) -> int:
        return self._crowding.least_wait() if self._crowding else 0

    def _raised(self, low: int, target: Callable[[int], Target], evidence: Bottleneck) -> tuple[int, Bottleneck]:
        """The least value from `low` whose target no count refutes. `evidence` is that for `low`."""
        crowding, rack = self._crowding, self._rack
        assert crowding is not None
        tightest = None
        for pool in range(len(crowding.pools)):
            if low < NEVER and crowding.crush(pool, target(low)):
                low = first_from(low + 1, lambda value, pool=pool: not crowding.crush(pool, target(value)))  # type: ignore[misc]
                tightest = pool
        if rack and low < NEVER and rack.too_many(target(low)):
            low = first_from(low + 1, lambda value: not rack.too_many(target(value)))
            return low, _full_rack(rack.too_many(target(low - 1)))
        if tightest is not None and low < NEVER:
            evidence = self._crush(crowding, tightest, target(low - 1))
        return low, evidence

    def _crush(self, crowding: Crowding, pool: int, refuted: Target) -> Bottleneck:
        crush = crowding.crush(pool, refuted)
        assert crush is not None
        caught = list(crowding.caught_in(crush, refuted))
        doors = {chain.doors[0].part_id: len(chain.doors) for _, chain in caught}
        used = {name for link, _ in caught for name in link.lot.options if name in crush.pool.weights}
        return Bottleneck(
            workstations=[name for name in self._line.working if name in used],
            tools=sorted(crush.pool.tools),
            parts=sum(doors.values()),
            cause="coats",
            coats=sum(len(chain.doors) for _, chain in caught),
            cycles=sum(link.rest.legs[0].length * len(chain.doors) for link, chain in caught),
            first_cycle=crush.first,
            more_to_follow=all(link.rest.legs[1:] for link, _ in caught),
            orders=sorted({link.lot.order for link, _ in caught} - {""}) if refuted.lateness < NEVER else [],
        )


def _own_chain(chain: Chain) -> Bottleneck:
    door, first = chain.doors[0].part_id, chain.links[0].first
    return Bottleneck(parts=1, cause="one door", coats=len(chain.links), first_cycle=first, part=door)


def _full_rack(chains: list[Chain]) -> Bottleneck:
    coats = sum(len(chain.doors) * len(chain.links) for chain in chains)
    return Bottleneck(parts=sum(len(chain.doors) for chain in chains), cause="rack", coats=coats)
