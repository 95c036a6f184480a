"""The clock of a simulated shift, on a line that keeps time exactly."""

from collections.abc import Sequence
from datetime import UTC, datetime

from msgspec.structs import replace

from blackboard.stored.records import Due, Part
from blackboard.stored.shop import Shop
from coordinator.times.clock import Clock


class ShiftTime:
    """Called, it gives the moment at which the cycle in progress begins, in seconds since 1970."""

    def __init__(self, shop: Shop, start: datetime | None = None) -> None:
        self._now = start or datetime.now(UTC)
        self._clock = Clock(shop, 0, self._now)

    def __call__(self) -> float:
        return self._now.timestamp()

    def reach(self, cycles_ended: int) -> None:
        self._now = self._clock.start_of(cycles_ended + 1) or self._now

    def end_of(self, cycle: int) -> datetime | None:
        return self._clock.end_of(cycle)

    def due_cycle(self, due: Due) -> int:
        if due.at is None or not self._clock.has_calendar:
            return due.cycle
        return self._clock.last_cycle_by(datetime.fromtimestamp(due.at, UTC))

    def in_cycles(self, parts: Sequence[Part]) -> list[Part]:
        """The same parts, with each due time given as a cycle."""
        cycles = {at: self.due_cycle(Due(0, at)) for at in {part.due_at for part in parts} if at is not None}
        return [
            part if part.due_at is None else replace(part, due_at=None, due_cycle=cycles[part.due_at]) for part in parts
        ]
