"""Lay cycles out over a shop's working hours. Moments are whole microseconds since 1970, so no sum knows of zones."""

from bisect import bisect_left
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from blackboard.stored.shop import Calendar

SECOND = 1_000_000
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_HORIZON = date(2201, 1, 1)  # beyond any due date, and near enough to be reached in milliseconds

Stretch = tuple[int, int]  # the first moment of a span on one day, and the moment at which it ends


def moment_of(instant: datetime) -> int:
    return (instant - _EPOCH) // timedelta(microseconds=1)


def instant_at(moment: int) -> datetime:
    return _EPOCH + timedelta(microseconds=moment)


class WorkingHours:
    """Each span is filled with cycles from its beginning. Cycle 1 is the first in the week of `origin`."""

    def __init__(self, calendar: Calendar, cycle: int, origin: int) -> None:
        self._hours, self._cycle, self._zone = calendar.hours, cycle, ZoneInfo(calendar.timezone)
        today = instant_at(origin).astimezone(self._zone).date()
        self._monday = today - timedelta(today.weekday())
        self._holidays = frozenset(map(date.fromisoformat, calendar.holidays))
        self._holiday_weeks = frozenset(map(self._week_of, self._holidays))
        self._plain_week = sum((end - start) * 60 * SECOND // cycle for day in self._hours for start, end in day)
        self._stretches: dict[int, list[Stretch]] = {}
        self._before = [0]  # the cycles before week 0, 1, 2...
        self._since = [0]  # and those from week 0, -1, -2... up to week 0

    def ended_by(self, moment: int) -> int:
        week = self._first_week_near(moment)
        stretches = self._stretches_in(week) + self._stretches_in(week + 1)
        worked = (min(moment, end) - start for start, end in stretches if start < moment)
        return self._cycles_before(week) + sum(length // self._cycle for length in worked)

    def end_of(self, cycle: int) -> int | None:
        """None beyond the horizon, and before cycle 1."""
        while self._before[-1] < cycle and len(self._before) <= self._week_of(_HORIZON):
            self._cycles_before(len(self._before))
        if not 0 < cycle <= self._before[-1]:
            return None
        week = bisect_left(self._before, cycle) - 1
        left = cycle - self._before[week]
        for start, end in self._stretches_in(week):
            if start + left * self._cycle <= end:
                return start + left * self._cycle
            left -= (end - start) // self._cycle
        return None

    def end_of_span_at(self, moment: int) -> int:
        """The moment itself, outside the working hours."""
        week = self._first_week_near(moment)
        stretches = self._stretches_in(week) + self._stretches_in(week + 1)
        return next((end for start, end in stretches if start <= moment < end), moment)

    def _first_week_near(self, moment: int) -> int:
        """The week before the moment's own, because Sunday's night shift reaches into Monday."""
        return self._week_of(min(instant_at(moment).astimezone(self._zone).date(), _HORIZON)) - 1

    def _week_of(self, day: date) -> int:
        return (day - self._monday).days // 7

    def _cycles_before(self, week: int) -> int:
        while len(self._before) <= week:
            self._before.append(self._before[-1] + self._cycles_in(len(self._before) - 1))
        while len(self._since) <= -week:
            self._since.append(self._since[-1] + self._cycles_in(-len(self._since)))
        return self._before[week] if week >= 0 else -self._since[-week]

    def _cycles_in(self, week: int) -> int:
        first = datetime.combine(self._monday + timedelta(weeks=week), time())
        clocks_change = self._zone.utcoffset(first - timedelta(1)) != self._zone.utcoffset(first + timedelta(9))
        if not clocks_change and week not in self._holiday_weeks:
            return self._plain_week
        return sum((end - start) // self._cycle for start, end in self._stretches_in(week))

    def _stretches_in(self, week: int) -> list[Stretch]:
        if week not in self._stretches:
            days = [self._monday + timedelta(7 * week + weekday) for weekday in range(7)]
            self._stretches[week] = [
                (self._moment(day, start), self._moment(day, end))
                for day, spans in zip(days, self._hours, strict=True)
                if day not in self._holidays
                for start, end in spans
            ]
        return self._stretches[week]

    def _moment(self, day: date, minutes: int) -> int:
        """When the shop's clock first shows this time or a later one: it skips an hour, and shows another twice."""
        shown = datetime.combine(day, time(), self._zone) + timedelta(minutes=minutes)
        while moment_of(shown) > moment_of(shown.replace(fold=1)):  # true only of a skipped time
            shown += timedelta(minutes=1)
        return moment_of(shown)
