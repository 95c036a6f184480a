"""A maximum flow of parts into resources whose room is limited at a few marks in time.

Lots, resources and marks are numbered. A part that enters a resource at a mark takes room there and at all later marks.
"""

from collections.abc import Mapping, Sequence

Doors = dict[int, int]  # resource -> the mark at which a lot's parts enter it


class Flow:
    """It carries on from where it was when doors or capacities change. Seat every resource before the first `fill`."""

    def __init__(self, sizes: Sequence[int], doors: list[Doors]) -> None:
        self.doors = doors
        self.left = {lot: size for lot, size in enumerate(sizes) if size}  # without a place, and served in this order
        self.held: list[dict[int, int]] = []  # by resource: lot -> parts
        self.room: list[list[int]] = []  # by resource and mark, with a last 0 that ends every search for a full mark
        self.full: list[int] = []  # after `fill`: by resource, how many marks the parts that are left run up against
        self.steps = 0  # a measure of the work done, for searches that have a budget

    def seat(self, resource: int, capacity: Sequence[int], wanted: Mapping[int, int]) -> None:
        """Give a resource its capacity at each mark, and as many of the wanted parts as are left and fit."""
        if resource == len(self.held):
            self.held.append({})
            self.room.append([])
        left, doors = self.left, self.doors
        for lot, parts in self.held[resource].items():
            left[lot] = left.get(lot, 0) + parts
        entering: list[list[int]] = [[] for _ in capacity]
        for lot in wanted:
            if resource in doors[lot] and lot in left:
                entering[doors[lot][resource]].append(lot)
        held, room, load = {}, [], 0
        for mark, lots in enumerate(entering):
            ceiling = min(capacity[mark:]) if lots else 0
            for lot in lots:
                if (parts := min(wanted[lot], left[lot], ceiling - load)) > 0:
                    held[lot] = parts
                    load += parts
                    left[lot] -= parts
                    if not left[lot]:
                        del left[lot]
            room.append(max(0, capacity[mark] - load))
        room.append(0)
        self.held[resource], self.room[resource] = held, room
        self.steps += len(wanted) + len(room)

    def fill(self, give_up_at: float = float("inf")) -> int:
        """Place all that fit, and return how many do not. It stops early once `give_up_at` are known not to."""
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
        return all(mark < self.full[resource] for resource, mark in self.doors[lot].items())

    def _augment(self, start: int) -> bool:
        doors, seen = self.doors, self.full.copy()
        came_by: dict[int, tuple[int, int]] = {start: (-1, -1)}  # lot -> the lot that pushes it out, and from where
        frontier = [start]
        for lot in frontier:
            for resource, mark in doors[lot].items():
                if mark < seen[resource]:
                    continue
                room = self.room[resource]
                tight = room.index(0, mark)
                if tight == len(room) - 1:
                    self.steps += len(frontier)
                    self._push(lot, resource, came_by)
                    return True
                was, seen[resource] = seen[resource], tight + 1
                self.steps += len(self.held[resource]) >> 4
                for other in self.held[resource]:
                    if other not in came_by and was <= doors[other][resource] <= tight:
                        came_by[other] = lot, resource
                        frontier.append(other)
        self.steps += len(frontier)
        self.full = seen
        return False

    def _push(self, lot: int, resource: int, came_by: dict[int, tuple[int, int]]) -> None:
        doors, held, rooms = self.doors, self.held, self.room
        amount = min(rooms[resource][doors[lot][resource] : -1])
        moves = [(lot, resource, 1)]
        while (step := came_by[lot])[0] >= 0:
            pusher, resource = step
            amount = min(amount, held[resource][lot], *rooms[resource][doors[pusher][resource] : doors[lot][resource]])
            moves += (lot, resource, -1), (pusher, resource, 1)
            lot = pusher
        amount = min(amount, self.left[lot])
        self.left[lot] -= amount
        if not self.left[lot]:
            del self.left[lot]
        for lot, resource, sign in moves:
            parts, room = sign * amount, rooms[resource]
            if total := held[resource].get(lot, 0) + parts:
                held[resource][lot] = total
            else:
                del held[resource][lot]
            for mark in range(doors[lot][resource], len(room) - 1):
                room[mark] -= parts
        self.steps += len(moves) * (2 + len(room) // 8)
