"""The one account of when a workstation can paint: the gate, its stops, and its changeovers."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable
from copy import copy
from itertools import accumulate

from blackboard.stored.records import NEVER, Hoses

ChangeTime = Callable[[str | None, str], int]  # from one operation to another, in cycles


def cycles_to_change(hoses: Hoses | None, operation: str, changeover: ChangeTime) -> int:
    """What a workstation must still spend before it can paint this. One that has never painted is ready for any."""
    if hoses is None:
        return 0
    cycles = changeover(hoses.operation, operation)
    if hoses.towards == operation:
        return max(0, cycles - hoses.done)
    # A change that is given up half-way leaves either paint in the hoses.
    return max(cycles, changeover(hoses.towards, operation))


class Availability:
    """A workstation's future, from the end of cycle `since`, when it is set up as `set_up` says.

    It can change over in any open cycle after that, and paint from `first`.
    """

    __slots__ = ("_changeover", "_closed_before", "_firsts", "_lasts", "_open_before", "first", "set_up", "since")

    def __init__(
        self,
        first: int,
        since: int,
        set_up: Hoses | None,
        closed: Iterable[tuple[int, int]],
        changeover: ChangeTime,
    ) -> None:
        self.first, self.since, self.set_up = first, since, set_up
        self._changeover = changeover
        self._firsts: list[int] = []
        self._lasts: list[int] = []
        for start, end in sorted(closed):
            if self._lasts and start <= self._lasts[-1] + 1:
                self._lasts[-1] = max(self._lasts[-1], end)
            else:
                self._firsts.append(start)
                self._lasts.append(end)
        lengths = (end + 1 - start for start, end in zip(self._firsts, self._lasts, strict=True))
        self._closed_before = list(accumulate(lengths, initial=0))
        self._open_before = [
            start - 1 - closed for start, closed in zip(self._firsts, self._closed_before, strict=False)
        ]

    @property
    def operation(self) -> str | None:
        return self.set_up.operation if self.set_up else None

    @property
    def stops_for_good(self) -> bool:
        return bool(self._lasts) and self._lasts[-1] >= NEVER

    def is_open(self, cycle: int) -> bool:
        at = bisect_right(self._firsts, cycle)
        return not at or self._lasts[at - 1] < cycle

    def up_to(self, cycle: int) -> int:
        """How many parts it could paint by the end of a cycle, were there no changeovers."""
        return max(0, self.open_until(min(cycle, NEVER)) - self.open_until(self.first - 1))

    def nth(self, n: int) -> int:
        """The cycle of its nth slot, counting from 1, or NEVER."""
        return self.after(self.first - 1, n)

    def after(self, cycle: int, n: int = 1) -> int:
        """The nth open cycle after this one, or NEVER."""
        if not self._firsts:
            return cycle + n
        wanted = self.open_until(cycle) + n
        return min(NEVER, wanted + self._closed_before[bisect_left(self._open_before, wanted)])

    def changeover_to(self, operation: str) -> int:
        """The cycles that it must still spend before it can paint this."""
        return cycles_to_change(self.set_up, operation, self._changeover)

    def changeover_before(self, operation: str, cycle: int) -> list[int]:
        """The cycles in which it changes over for a part: as late as can be, so that plans may still change."""
        start = self.open_until(cycle - 1) - self.open_until(self.since) - (cycles := self.changeover_to(operation))
        return [self.after(self.since, n) for n in range(max(0, start) + 1, start + cycles + 1)]

    def earliest(self, operation: str) -> int:
        return max(self.nth(1), self.after(self.since, self.changeover_to(operation) + 1))

    def start(
        self,
        operation: str,
        length: int = 1,
        not_before: int = 0,
        ahead: tuple[str, int] | None = None,
        has_tools: Callable[[int], bool] | None = None,
    ) -> int:
        """The first cycle in which a coat can begin, or NEVER. It needs its cycles in a row, and its tools in each.

        `ahead` is the operation and the last cycle of the coat ahead of it, where the queue has one.
        """
        if ahead is None:
            cycle = self.earliest(operation)
        else:
            cycle = self.after(ahead[1], 1 if ahead[0] == operation else self._changeover(ahead[0], operation) + 1)
        if cycle < not_before:
            cycle = self.after(not_before - 1)
        while cycle < NEVER:
            obstacle = self._next_stop(cycle) if length > 1 else NEVER
            if obstacle >= cycle + length and has_tools:
                obstacle = next((at for at in reversed(range(cycle, cycle + length)) if not has_tools(at)), NEVER)
            if obstacle >= cycle + length:
                return cycle
            cycle = self.after(obstacle)
        return NEVER

    def allows(self, operation: str, cycle: int, length: int = 1) -> bool:
        """Whether a coat can begin in this cycle."""
        return cycle < NEVER and self.start(operation, length, cycle) == cycle

    def then(self, operation: str, cycle: int) -> "Availability":
        """What is left once it has painted this operation in that cycle."""
        later = self.not_before(cycle + 1)
        later.since, later.set_up = cycle, Hoses(operation)
        return later

    def not_before(self, cycle: int) -> "Availability":
        later = copy(self)
        later.first = max(self.first, cycle)
        return later

    def without(self, cycles: Iterable[int]) -> "Availability":
        closed = (*zip(self._firsts, self._lasts, strict=True), *((cycle, cycle) for cycle in cycles))
        return Availability(self.first, self.since, self.set_up, closed, self._changeover)

    def __copy__(self) -> "Availability":
        twin = object.__new__(Availability)
        for name in self.__slots__:
            setattr(twin, name, getattr(self, name))
        return twin

    def _next_stop(self, cycle: int) -> int:
        at = bisect_right(self._firsts, cycle)
        return self._firsts[at] if at < len(self._firsts) else NEVER

    def open_until(self, cycle: int) -> int:
        """How many of the cycles up to this one are open."""
        at = bisect_right(self._firsts, cycle)
        return cycle - self._closed_before[at] + max(0, self._lasts[at - 1] - cycle) if at else cycle
