"""The demo's own time. It begins on the morning of a working day, and goes on as cycles end."""

import time
from collections.abc import Callable
from datetime import UTC, datetime

from blackboard.board import Blackboard
from blackboard.line import Line
from blackboard.stored.records import Floor
from blackboard.stored.shop import Shop
from coordinator.floor.event import MOST_CYCLES, Event
from coordinator.floor.events.booths import PartDone
from coordinator.floor.events.gate import Advance
from coordinator.floor.outcome import Outcome
from coordinator.floor.recording.desk import Desk, Opened
from coordinator.times.clock import Clock, zone_of


class DemoTime:
    """A store's clock. Under a shop with no calendar it is the real one."""

    def __init__(self, shop: Shop) -> None:
        self._line: Callable[[], Line] | None = None
        self._shop, self._era = shop, 0
        self.clock = _from_this_morning(shop)
        self.reported: datetime | None = None  # the end of the cycle that a report under way is about

    def follow(self, line: Callable[[], Line]) -> None:
        self._line = line

    def __call__(self) -> float:
        begins = self._present_cycle(self._line()) if self._line else self.clock.start_of(1)
        return moment.timestamp() if (moment := self.reported or begins) else time.time()

    def _present_cycle(self, line: Line) -> datetime | None:
        shop, floor = line.setup.shop, line.floor
        begins = self.clock.start_of(floor.cycle + 1)
        if floor.era != self._era:
            self.clock = _from_this_morning(shop)
        elif begins is None or (shop.calendar, shop.cycle_seconds) != (self._shop.calendar, self._shop.cycle_seconds):
            self.clock = Clock(shop, floor.cycle, begins or datetime.now(UTC))
        self._shop, self._era = shop, floor.era
        return self.clock.start_of(floor.cycle + 1)


class PunctualDesk(Desk):
    """Whoever reports the end of a cycle here does so just as it ends, however soon that is in real time."""

    def __init__(self, board: Blackboard, settle: Callable[[], None], demo_time: DemoTime) -> None:
        super().__init__(board, settle)
        self._time = demo_time

    def record(self, event: Event, command: str | None = None, opened: Opened | None = None) -> Outcome:
        if isinstance(event, Advance | PartDone):
            self._time.reported = self._time.clock.end_of(_last_cycle(event, self.board.line.floor))
        try:
            return super().record(event, command, opened)
        finally:
            self._time.reported = None


def _last_cycle(event: Advance | PartDone, floor: Floor) -> int:
    if isinstance(event, Advance) and event.to_gate:
        return min(floor.gate_due, floor.cycle + (event.cycles or MOST_CYCLES))
    return floor.cycle + min(event.steps, MOST_CYCLES)


def _from_this_morning(shop: Shop) -> Clock:
    return Clock(shop, 0, datetime.now(zone_of(shop)).replace(hour=0, minute=0, second=0))
