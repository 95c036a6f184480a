"""When a coat is dry, and when the gate can next let its door in.

Paint dries by the clock, and agents see only cycles. So the coordinator writes the *breaks*: after which cycles the
shop stands still, and for how long. With 4-minute cycles, primer that needs 45 minutes and ends with cycle 10 is wet
until cycle 22. If the night follows cycle 12, it is wet only until cycle 12.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import cache
from itertools import accumulate

from blackboard.stored.records import NEVER, Break, Floor, Part
from blackboard.stored.shop import Shop

_TICKS_PER_SECOND = 1_000_000  # whole numbers, so that a coat that is dry on the dot is dry


class Drying:
    """Valid for one state of the floor and its breaks."""

    def __init__(self, shop: Shop, floor: Floor, breaks: Sequence[Break]) -> None:
        self._gate_due, self._gate_every = max(floor.gate_due, floor.cycle), shop.gate_every
        self._cycle_ticks = max(1, round((shop.cycle_seconds or 0) * _TICKS_PER_SECOND))
        self._break_after = [pause.after for pause in breaks]
        lengths = (round(pause.seconds * _TICKS_PER_SECOND) for pause in breaks)
        self._paused = list(accumulate(lengths, initial=0))  # before the first break, the second, and so on
        self._break_ends = [
            after * self._cycle_ticks + paused
            for after, paused in zip(self._break_after, self._paused[1:], strict=True)
        ]
        self._ticks = cache(lambda operation: round(shop.drying_minutes(operation) * 60 * _TICKS_PER_SECOND))

    def dries(self, operation: str) -> bool:
        """Whether a coat of it needs any time to dry."""
        return bool(self._ticks(operation))

    def wet_until(self, operation: str, cycle: int) -> int:
        """The last cycle in which a coat that ends with `cycle` is still being painted, or is wet."""
        if cycle >= NEVER or not (drying := self._ticks(operation)):
            return cycle
        dry = cycle * self._cycle_ticks + self._paused[bisect_left(self._break_after, cycle)] + drying
        breaks_over = bisect_left(self._break_ends, dry)
        begun = -((self._paused[breaks_over] - dry) // self._cycle_ticks)  # cycles begun by then, rounded up
        return min(begun, self._break_after[breaks_over]) if breaks_over < len(self._break_after) else begun

    def door_wet_until(self, part: Part) -> int:
        """The same for the latest coat that a door has had or is loaded for. 0 if there is none."""
        if part.part_status == "loaded":
            return self.wet_until(part.opn_type, part.cycle or 0)
        if part.part_status in ("waiting", "planned", "cancelled"):
            return part.wet_until
        return max(part.wet_until, part.cycle or 0)

    def opening_from(self, ended: int) -> int:
        """The first opening once so many cycles have ended. An opening goes by the cycles that have ended before it."""
        if ended <= self._gate_due:
            return self._gate_due
        return min(NEVER, ended + (self._gate_due - ended) % self._gate_every)

    def next_coat_from(self, operation: str, cycle: int) -> int:
        """The first cycle in which a door can be painted again, after a coat that ends with `cycle`."""
        return self.opening_from(self.wet_until(operation, cycle)) + 1

    def latest_end(self, operation: str, wet_until: int) -> int:
        """The last cycle in which a coat may end, if it must not be wet after that one."""
        if wet_until >= NEVER or not self.dries(operation):
            return wet_until
        return bisect_right(range(1, wet_until + 1), wet_until, key=lambda cycle: self.wet_until(operation, cycle))

    def opening_before(self, cycle: int) -> int:
        """The opening that loads a coat that begins in this cycle."""
        return cycle if cycle >= NEVER else cycle - 1 - (cycle - 1 - self._gate_due) % self._gate_every

    def door_ready_from(self, part: Part) -> int:
        """The first cycle in which a door's first open coat may begin: it must be there, outside, and dry."""
        away_until = 0 if part.hold is None else NEVER if part.hold.until is None else part.hold.until
        return self.opening_from(max(self.door_wet_until(part), away_until)) + 1
