"""A maximum flow of parts into resources that have so much room by each deadline.

Lots and resources are numbered. So are the distinct deadlines, from the earliest, and such a number is a *mark*. A part
that enters a resource at a mark takes room there, and at every later mark. A part that finds no room pushes out one
that can go elsewhere, which may push out another: an augmenting path. Like parts go along a path together.

Say that W1 and W2 have room for 2 parts each, and W1 holds 2 parts of lot A, which fit both. Then come 3 parts of lot
B, which fit only W1. Two of them push A over to W2. The search for the third reaches no room, and what it has seen is
the proof that there is none: W1 is full of parts that can go nowhere else.
"""

from collections.abc import Mapping, Sequence
from itertools import accumulate

Entries = dict[int, int]  # for one lot: each resource that it may use, and the mark at which its parts enter it
_Pushes = dict[int, tuple[int, int] | None]  # for each lot that a search reached: who pushes it out, and of where


class Flow:
    """It carries on from where it was when entries or capacities change."""

    def __init__(self, sizes: Sequence[int], entries: list[Entries], resources: int) -> None:
        self.entries = entries
        self.left = {lot: size for lot, size in enumerate(sizes) if size}  # without a place, and served in this order
        self.held: list[dict[int, int]] = [{} for _ in range(resources)]  # by resource: lot -> parts
        # By resource and mark, with a last 0 that ends every search for a full mark.
        self.room: list[list[int]] = [[] for _ in range(resources)]
        self.full: list[int] = []  # after `fill`: by resource, how many marks the parts that are left run up against
        self.steps = 0  # a measure of the work that it has done

    def seat(self, resource: int, capacity: Sequence[int], wanted: Mapping[int, int] | None = None) -> None:
        """Give a resource its capacity at each mark, and as many of the `wanted` parts as are left and fit.

        By default it wants those that it holds.
        """
        left, entries = self.left, self.entries
        wanted = self.held[resource] if wanted is None else wanted
        for lot, parts in self.held[resource].items():
            left[lot] = left.get(lot, 0) + parts
        entering: list[list[int]] = [[] for _ in capacity]
        for lot in wanted:
            if resource in entries[lot] and lot in left:
                entering[entries[lot][resource]].append(lot)
        ceilings = list(accumulate(reversed(capacity), min))[::-1]
        held, room, load = {}, [], 0
        for lots, ceiling, slots in zip(entering, ceilings, capacity, strict=True):
            for lot in lots:
                if (parts := min(wanted[lot], left[lot], ceiling - load)) > 0:
                    held[lot] = parts
                    load += parts
                    left[lot] -= parts
                    if not left[lot]:
                        del left[lot]
            room.append(slots - load if slots > load else 0)
        room.append(0)
        self.held[resource], self.room[resource] = held, room
        self.steps += len(wanted) + len(room)

    def fill(self, give_up_at: float = float("inf")) -> int:
        """Place all that fit, and return how many do not. It stops early once `give_up_at` are known not to."""
        assert all(self.room), "every resource must be seated first"
        self.full, stuck = [0] * len(self.held), 0
        for lot in list(self.left):
            while lot in self.left and self._augment(lot):
                pass
            stuck += self.left.get(lot, 0)
            if stuck >= give_up_at:
                break
        return stuck

    def is_crowded(self, lot: int) -> bool:
        """After `fill`: whether the lot is among those that together have too little room."""
        return all(mark < self.full[resource] for resource, mark in self.entries[lot].items())

    def _augment(self, start: int) -> bool:
        """Search breadth first for room. What a failed search has seen stays full, so later ones keep out of it."""
        entries, seen = self.entries, self.full.copy()
        pushes: _Pushes = {start: None}
        frontier = [start]
        for lot in frontier:
            for resource, mark in entries[lot].items():
                if mark < seen[resource]:
                    continue
                room = self.room[resource]
                first_full = room.index(0, mark)
                if first_full == len(room) - 1:
                    self.steps += len(frontier)
                    self._push(lot, resource, pushes)
                    return True
                # Any part that enters by the full mark would make room by leaving.
                unseen, seen[resource] = seen[resource], first_full + 1
                self.steps += len(self.held[resource]) >> 4
                for other in self.held[resource]:
                    if other not in pushes and unseen <= entries[other][resource] <= first_full:
                        pushes[other] = lot, resource
                        frontier.append(other)
        self.steps += len(frontier)
        self.full = seen
        return False

    def _push(self, lot: int, resource: int, pushes: _Pushes) -> None:
        """Move as many parts as can go along the path that ends where this lot enters that resource."""
        entries, held, rooms = self.entries, self.held, self.room
        amount = min(rooms[resource][entries[lot][resource] : -1])
        moves = [(lot, resource, 1)]
        while push := pushes[lot]:
            pusher, resource = push
            room_between = rooms[resource][entries[pusher][resource] : entries[lot][resource]]
            amount = min(amount, held[resource][lot], *room_between)
            moves += (lot, resource, -1), (pusher, resource, 1)
            lot = pusher
        amount = min(amount, self.left[lot])
        assert amount > 0
        self.left[lot] -= amount
        if not self.left[lot]:
            del self.left[lot]
        for lot, resource, sign in moves:
            parts, room = sign * amount, rooms[resource]
            if total := held[resource].get(lot, 0) + parts:
                held[resource][lot] = total
            else:
                del held[resource][lot]
            for mark in range(entries[lot][resource], len(room) - 1):
                room[mark] -= parts
        self.steps += len(moves) * (2 + len(room) // 8)
