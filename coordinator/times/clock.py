"""Turn cycles into clock times and back, as seen from one moment: the present."""

from datetime import UTC, datetime, timedelta, timezone, tzinfo

from blackboard.errors import BadInput
from blackboard.stored.records import Break, Stop
from blackboard.stored.shop import Shop
from coordinator.reading.dates import read_instant
from coordinator.reading.options import DateOrder
from coordinator.reading.spelling import quoted
from coordinator.reading.values import cycle_number
from coordinator.times.working_hours import SECOND, WorkingHours, instant_at, moment_of, zone_named

_NO_CALENDAR = "the shop has no [calendar], so it knows cycles but no clock times"


class Clock:
    """Cycle `cycles_ended + 1` begins at `now`, or when the shop next has time for a whole cycle.

    A running line may count from an earlier cycle: then `counted_from + 1` is the one that began at `now`.

    An instant without a zone is the shop's time. Those given back have a fixed offset, so that they compare and
    subtract rightly when the clocks change.
    """

    def __init__(self, shop: Shop, cycles_ended: int, now: datetime, *, counted_from: int | None = None) -> None:
        self._base = cycles_ended if counted_from is None else counted_from
        self._ended, self._zone = cycles_ended, zone_of(shop)
        self._cycle = max(1, round((shop.cycle_seconds or 0) * SECOND))
        self._now = self._moment(now.replace(microsecond=0))
        self._working_hours = WorkingHours(shop.calendar, self._cycle, self._now) if shop.calendar else None
        if self._working_hours:
            # What is left of the present span is filled from now, and the calendar takes over after it.
            self._span_end = self._working_hours.end_of_span_at(self._now)
            self._last_in_span = self._base + (self._span_end - self._now) // self._cycle
            self._shift = self._last_in_span - self._working_hours.ended_by(self._span_end)

    @property
    def has_calendar(self) -> bool:
        return self._working_hours is not None

    @property
    def cycle_seconds(self) -> float:
        return self._cycle / SECOND

    @property
    def cycles_ended(self) -> int:
        return self._ended

    def end_of(self, cycle: int) -> datetime | None:
        """None without a calendar, for a cycle that has ended, and for one that is centuries away."""
        end = self._end(cycle) if cycle > self._ended else None
        return None if end is None else self.local(instant_at(end))

    def start_of(self, cycle: int) -> datetime | None:
        end = self._end(cycle) if cycle > self._ended else None
        return None if end is None else self.local(instant_at(end - self._cycle))

    def span_of(self, stop: Stop) -> tuple[datetime | None, datetime | None]:
        """When a stop begins and ends: as that was given, or else as its cycles lie now."""
        begins = self.start_of(stop.first) if stop.begins_at is None else self.local(stop.begins_at)
        return begins, self.end_of(stop.last or 0) if stop.ends_at is None else self.local(stop.ends_at)

    def ends(self, cycle: int) -> float:
        """In seconds since 1970. Without a calendar, the shop is taken to work round the clock."""
        end = self._end(cycle)
        return (self._now + (cycle - self._base) * self._cycle if end is None else end) / SECOND

    def begins(self, cycle: int) -> float:
        return self.ends(cycle) - self.cycle_seconds

    def latest_end(self, seconds: float, cycles_after: int) -> float:
        """When a cycle ended if that many more had ended by then, with no pause but the calendar's."""
        if self._working_hours is None:
            return seconds - cycles_after * self.cycle_seconds
        return self._working_hours.latest_end(round(seconds * SECOND), cycles_after) / SECOND

    def begun_before(self, seconds: float) -> int:
        """The last cycle to begin before a time in seconds since 1970, with or without a calendar."""
        moment = round(seconds * SECOND)
        if self._working_hours is None:
            return self._base - (self._now - moment) // self._cycle
        return self.last_cycle_begun_before(instant_at(moment))

    def last_cycle_by(self, instant: datetime) -> int:
        """The last cycle to end by then. For a past instant it counts back from `cycles_ended`, even below 0."""
        if self._working_hours is None:
            raise BadInput(_NO_CALENDAR)
        moment = self._moment(instant)
        if moment < self._now:
            return self._base - self._working_hours.ended_by(self._now) + self._working_hours.ended_by(moment)
        if moment < self._span_end:
            return self._base + (moment - self._now) // self._cycle
        return self._working_hours.ended_by(moment) + self._shift

    def cycle_at(self, instant: datetime) -> int:
        """The cycle in progress then, or the next."""
        return self.last_cycle_by(instant) + 1

    def last_cycle_begun_before(self, instant: datetime) -> int:
        """The last cycle that a stop until then would touch."""
        cycle = self.cycle_at(instant)
        end = self._end(cycle)
        return cycle if end is not None and end - self._cycle < self._moment(instant) else cycle - 1

    def breaks(self, until: int, most: int) -> tuple[Break, ...]:
        """The first breaks to follow a cycle that is still to end, up to cycle `until`.

        What is left of a span, too short for a cycle, is part of the break after it.
        """
        found: list[Break] = []
        cycle = self._ended + 1
        while self._working_hours and len(found) < most and (end := self._end(cycle)) is not None:
            more_in_span = (self._working_hours.end_of_span_at(end - 1) - end) // self._cycle
            last = cycle + more_in_span
            if last > until or (next_end := self._end(last + 1)) is None:
                break
            if pause := next_end - end - (more_in_span + 1) * self._cycle:
                found.append(Break(last, pause / SECOND))
            cycle = last + 1
        return tuple(found)

    def local(self, instant: datetime | float) -> datetime:
        """An instant, or seconds since 1970, as the shop's clock shows it."""
        shown = (instant if isinstance(instant, datetime) else instant_at(round(instant * SECOND))).astimezone(
            self._zone
        )
        return shown.astimezone(timezone(shown.utcoffset() or timedelta()))

    def _end(self, cycle: int) -> int | None:
        if self._working_hours is None or cycle <= self._base:
            return None
        if cycle <= self._last_in_span:
            return self._now + (cycle - self._base) * self._cycle
        return self._working_hours.end_of(cycle - self._shift)

    def _moment(self, instant: datetime) -> int:
        return moment_of(instant if instant.tzinfo else instant.replace(tzinfo=self._zone))


def zone_of(shop: Shop) -> tzinfo:
    return zone_named(shop.calendar.timezone) if shop.calendar else UTC


def read_when(text: str, shop: Shop, dates: DateOrder | None = None, *, day_begins: bool = False) -> int | datetime:
    """A cycle's number or, with a calendar, a time. A date alone is the end of that day, unless `day_begins`."""
    try:
        return cycle_number(text)
    except ValueError:
        if shop.calendar is None:
            raise BadInput(f"{quoted(text)} is not a cycle's number, and {_NO_CALENDAR}") from None
    if text.strip().lstrip("+-").isdigit():
        raise BadInput(f"{quoted(text)} is neither a cycle's number nor a time like 2027-03-01T14:00")
    return read_time(text, shop, dates, day_begins=day_begins)


def read_time(text: str, shop: Shop, dates: DateOrder | None = None, *, day_begins: bool = True) -> datetime:
    """A time such as `--now` takes, in the shop's zone unless it names its own."""
    try:
        return read_instant(text, zone_of(shop), dates, day_begins=day_begins)
    except ValueError as error:
        raise BadInput(f"{quoted(text)} {error}") from None
