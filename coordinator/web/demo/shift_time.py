"""The demo's own time. It begins on the morning of a working day, and goes on as cycles end."""

import time
from collections.abc import Callable
from datetime import UTC, datetime

from blackboard.line import Line
from blackboard.stored.shop import Shop
from coordinator.times.clock import Clock, zone_of


class ShiftTime:
    """A store's clock. Under a shop with no calendar it is the real one."""

    def __init__(self, shop: Shop) -> None:
        self._line: Callable[[], Line] | None = None
        self._shop, self._era = shop, 0
        self.clock = _from_this_morning(shop)

    def follow(self, line: Callable[[], Line]) -> None:
        self._line = line

    def __call__(self) -> float:
        begins = self._present_cycle(self._line()) if self._line else self.clock.start_of(1)
        return begins.timestamp() if begins else time.time()

    def _present_cycle(self, line: Line) -> datetime | None:
        shop, floor = line.setup.shop, line.floor
        begins = self.clock.start_of(floor.cycle + 1)
        if floor.era != self._era:
            self.clock = _from_this_morning(shop)
        elif begins is None or (shop.calendar, shop.cycle_seconds) != (self._shop.calendar, self._shop.cycle_seconds):
            self.clock = Clock(shop, floor.cycle, begins or datetime.now(UTC))
        self._shop, self._era = shop, floor.era
        return self.clock.start_of(floor.cycle + 1)


def _from_this_morning(shop: Shop) -> Clock:
    return Clock(shop, 0, datetime.now(zone_of(shop)).replace(hour=0, minute=0, second=0))
