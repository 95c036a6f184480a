"""How many parts fit into resources of given capacities, and which resources are too few."""

from collections import defaultdict, deque
from collections.abc import Mapping

Demand = tuple[str, ...]  # the resources of which each such part needs one


class Flow:
    """A maximum flow that carries on from where it was when the capacities grow."""

    def __init__(self, demands: Mapping[Demand, int]) -> None:
        self._left = dict(sorted(demands.items(), key=lambda item: (len(item[0]), item[0])))
        self._placed: defaultdict[str, dict[Demand, int]] = defaultdict(dict)
        self._load: defaultdict[str, int] = defaultdict(int)

    @property
    def left_over(self) -> int:
        return sum(self._left.values())

    def fill(self, capacity: Mapping[str, int]) -> set[str]:
        """Place all that fit. Returns the resources that the rest are confined to, all of them full."""
        full: set[str] = set()
        for demand in self._left:
            while self._left[demand] and self._augment(demand, capacity, full):
                pass
        self._left = {demand: left for demand, left in self._left.items() if left}
        return full

    def _augment(self, demand: Demand, capacity: Mapping[str, int], full: set[str]) -> bool:
        came_by: dict[str, tuple[Demand, str | None]] = {}
        frontier: deque[tuple[Demand, str | None]] = deque([(demand, None)])
        while frontier:
            step = frontier.popleft()
            fresh = [resource for resource in step[0] if resource not in came_by and resource not in full]
            came_by.update(dict.fromkeys(fresh, step))
            roomiest = max(fresh, key=lambda resource: capacity[resource] - self._load[resource], default=None)
            if roomiest is not None and (room := capacity[roomiest] - self._load[roomiest]) > 0:
                self._push(demand, roomiest, room, came_by)
                return True
            frontier.extend((other, resource) for resource in fresh for other in self._placed[resource])
        full.update(came_by)
        return False

    def _push(self, demand: Demand, end: str, room: int, came_by: dict[str, tuple[Demand, str | None]]) -> None:
        path = []
        at: str | None = end
        while at is not None:
            moved, source = came_by[at]
            path.append((moved, source, at))
            at = source
        amount = min(room, *(self._left[it] if source is None else self._placed[source][it] for it, source, _ in path))
        for moved, source, target in path:
            self._placed[target][moved] = self._placed[target].get(moved, 0) + amount
            if source is not None:
                self._placed[source][moved] -= amount
                if not self._placed[source][moved]:
                    del self._placed[source][moved]
        self._left[demand] -= amount
        self._load[end] += amount
