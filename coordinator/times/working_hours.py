"""Lay cycles out over a shop's working hours.

The calendar's spans become stretches of work with no break in them. Spans that touch, as "14:00-22:00" and
"22:00-06:00" do, are one stretch. Each is filled with cycles from its beginning, and what is left of it is not used.

Moments are whole microseconds since 1970, so no sum knows of zones.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import NamedTuple

from blackboard.stored.shop import Calendar, Span

SECOND = 1_000_000
_MINUTE = 60 * SECOND
_DAY_MINUTES = 24 * 60
_DAY = timedelta(1)
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_LONG_AGO = date(1969, 12, 1)  # before any due date
_HORIZON = date(2201, 1, 1)  # beyond any due date
_REACH = 2  # days; no span ends later than this after its day begins


class _Stretch(NamedTuple):
    start: int
    end: int


def zone_named(name: str) -> tzinfo:
    from zoneinfo import ZoneInfo  # not every run needs time zones

    return ZoneInfo(name)


def moment_of(instant: datetime) -> int:
    return (instant - _EPOCH) // timedelta(microseconds=1)


def instant_at(moment: int) -> datetime:
    return _EPOCH + timedelta(microseconds=moment)


class WorkingHours:
    """Cycle 1 is the first to end in the week of `origin`. Stretches are laid out only as far as somebody asks."""

    def __init__(self, calendar: Calendar, cycle: int, origin: int) -> None:
        self._cycle, self._days = cycle, _WorkingDays(calendar)
        today = self._days.day_of(origin)
        self._monday = today - timedelta(today.weekday())
        self._lay_out_from(self._monday)

    def ended_by(self, moment: int) -> int:
        if (index := self._last_begun_by(moment)) < 0:
            return -self._before_monday
        start, end = self._stretches[index]
        return self._before[index] + (min(moment, end) - start) // self._cycle - self._before_monday

    def end_of(self, cycle: int) -> int | None:
        """None beyond the horizon, and before cycle 1."""
        if cycle * self._cycle > ((_HORIZON - self._monday).days + 7) * _DAY_MINUTES * _MINUTE:  # even with no break
            return None
        count = cycle + self._before_monday
        while self._before[-1] < count and self._lay_out_next():
            pass
        if cycle < 1 or self._before[-1] < count:
            return None
        index = bisect_left(self._before, count) - 1
        return self._stretches[index].start + (count - self._before[index]) * self._cycle

    def end_of_span_at(self, moment: int) -> int:
        """When the next break begins: the moment itself during a break, and the horizon in a shop that never stops."""
        index = self._last_begun_by(moment)
        return moment if index < 0 else max(moment, self._stretches[index].end)

    def latest_end(self, moment: int, cycles_after: int) -> int:
        """Count so many cycles back from this moment, over any breaks. A moment in a break counts as overtime.

        Say that cycles take 10 minutes, and work stops at 14:00 and begins again at 06:00. Counting 3 back from 06:20
        takes two from the morning and one from the day before, and gives 13:50.
        """
        index = self._last_begun_by(moment)
        while index >= 0 and cycles_after:
            start = self._stretches[index].start
            held = (moment - start + self._cycle // 2) // self._cycle  # a drift of under half a cycle is none
            if held > cycles_after or (index := self._last_begun_by(start - 1)) < 0:
                break
            moment, cycles_after = self._stretches[index].end, cycles_after - held
        return moment - cycles_after * self._cycle

    def _last_begun_by(self, moment: int) -> int:
        """The index of that stretch, or -1."""
        if (day := max(self._days.day_of(moment), _LONG_AGO)) < self._first_day:
            self._lay_out_from(day)
        while (not self._stretches or self._stretches[-1].end < moment) and self._lay_out_next():
            pass
        return bisect_right(self._stretches, moment, key=lambda stretch: stretch.start) - 1

    def _lay_out_from(self, day: date) -> None:
        self._first_day, self._coming = day, self._days.stretches_from(day)
        self._stretches: list[_Stretch] = []
        self._before = [0]  # the cycles before each stretch, and then those up to the end of the last
        self._before_monday = 0
        self._before_monday = self.ended_by(self._days.moment(self._monday, 0))

    def _lay_out_next(self) -> bool:
        if (stretch := next(self._coming, None)) is None:
            return False
        self._stretches.append(stretch)
        self._before.append(self._before[-1] + (stretch.end - stretch.start) // self._cycle)
        return True


class _WorkingDays:
    """What the calendar says of each day, in moments."""

    def __init__(self, calendar: Calendar) -> None:
        self._zone, self._week = zone_named(calendar.timezone), calendar.hours
        unusual: dict[str, tuple[Span, ...]] = dict.fromkeys(calendar.holidays, ()) | calendar.dates
        self._unusual = {date.fromisoformat(day): spans for day, spans in unusual.items()}
        minutes = sum(end - start for spans in self._week for start, end in spans)
        self._round_the_clock = minutes == 7 * _DAY_MINUTES  # as spans do not overlap

    def day_of(self, moment: int) -> date:
        return min(instant_at(moment).astimezone(self._zone).date(), _HORIZON)

    def moment(self, day: date, minutes: int) -> int:
        """When the shop's clock first shows this time or a later one: it skips an hour, and shows another twice."""
        shown = datetime.combine(day, time(), self._zone) + timedelta(minutes=minutes)
        while moment_of(shown) > moment_of(shown.replace(fold=1)):  # true only of a skipped time
            shown += timedelta(minutes=1)
        return moment_of(shown)

    def stretches_from(self, day: date) -> Iterator[_Stretch]:
        """In order. They begin early enough for the one in progress on that day to be whole."""
        spans = (
            self._spans_round_the_clock() if self._round_the_clock else self._spans(self._well_before(day), _HORIZON)
        )
        start, end = next(spans, (0, 0))
        for span in spans:
            if span.start > end:
                yield _Stretch(start, end)
                start = span.start
            end = max(end, span.end)
        yield _Stretch(start, end)

    def _well_before(self, day: date) -> date:
        """Every usual week has a break, so go back over one."""
        usual_days = 0
        while usual_days < 7 + 2 * _REACH and day > _LONG_AGO:
            day -= _DAY
            usual_days = 0 if day in self._unusual else usual_days + 1
        return day

    def _spans_round_the_clock(self) -> Iterator[_Stretch]:
        """Work stops only near an unusual day, so all the days between two of those are taken as one span."""
        reached = _LONG_AGO
        for day in sorted(day for day in self._unusual if _LONG_AGO <= day < _HORIZON):
            near, past = max(reached, day - timedelta(_REACH)), day + timedelta(_REACH + 1)
            if reached < near:
                yield _Stretch(self.moment(reached, 0), self.moment(day, 0))
            yield from self._spans(near, past)
            reached = past
        if reached < _HORIZON:
            yield _Stretch(self.moment(reached, 0), self.moment(_HORIZON, 0))

    def _spans(self, day: date, until: date) -> Iterator[_Stretch]:
        """In order, those that begin on these days. Some belong to the shift of the day before."""
        yesterday = self._shift_of(day - _DAY)
        while day < until:
            today = self._shift_of(day)
            spans = [(start - _DAY_MINUTES, end - _DAY_MINUTES) for start, end in yesterday if start >= _DAY_MINUTES]
            spans += [(start, end) for start, end in today if start < _DAY_MINUTES]
            if spans:
                yield from self._in_moments(day, sorted(spans))
            day, yesterday = day + _DAY, today

    def _shift_of(self, day: date) -> tuple[Span, ...]:
        return self._unusual.get(day, self._week[day.weekday()])

    def _in_moments(self, day: date, spans: list[Span]) -> list[_Stretch]:
        number = day.toordinal()
        offset = self._zone.utcoffset(datetime.fromordinal(number - 1))
        if offset is None or offset != self._zone.utcoffset(datetime.fromordinal(number + _REACH + 1)):  # clocks change
            return [_Stretch(self.moment(day, start), self.moment(day, end)) for start, end in spans]
        begins = (number - _EPOCH.toordinal()) * _DAY_MINUTES * _MINUTE - int(offset.total_seconds()) * SECOND
        return [_Stretch(begins + start * _MINUTE, begins + end * _MINUTE) for start, end in spans]
