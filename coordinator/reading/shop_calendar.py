"""Read the [calendar] of a shop file."""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from itertools import pairwise
from typing import Any, NamedTuple

from blackboard.errors import unknown
from blackboard.stored.shop import Calendar, Span
from coordinator.reading.limits import MAX_CALENDAR_DAYS
from coordinator.reading.shop_values import ShopValues
from coordinator.reading.spelling import quoted

DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
DAY_MINUTES = 24 * 60
_SPAN = r"\s*(\d\d?)[:.]([0-5]\d)\s*[-–—]\s*(\d\d?)[:.]([0-5]\d)\s*"


class _Hours(NamedTuple):
    """A span, with the key and the text that gave it."""

    start: int
    end: int
    key: str
    text: str


class _Day(NamedTuple):
    number: int  # one more than the day before
    name: str
    hours: list[_Hours]


class CalendarReader(ShopValues):
    def calendar(self, table: Any, cycle_seconds: float | None) -> Calendar:
        given = self.keyed("calendar", table, ("timezone", "hours", "holidays", "dates"))
        if cycle_seconds is None:
            self.fault("calendar", "needs the length of a cycle: add cycle_seconds to [line]")
        timezone = self._timezone(given.get("timezone"))
        week = self._week(given.get("hours", {}), cycle_seconds or 0)
        holidays = self._holidays(given.get("holidays", []))
        dates = self._dates(given.get("dates", {}))
        if not self.faults:
            self._refuse_overlaps(_days_around(dates, holidays, week))
        return Calendar(
            timezone=timezone,
            hours=tuple(map(_spans_of, week)),
            holidays=tuple(day.isoformat() for day in sorted(holidays)),
            dates={day.isoformat(): _spans_of(dates[day]) for day in sorted(dates)},
        )

    def _timezone(self, name: Any) -> str:
        if name is None:
            self.fault("calendar.timezone", 'is missing; name the shop\'s time zone, like "Europe/Rome"')
        elif not isinstance(name, str):
            self.expected("calendar.timezone", 'a time zone like "Europe/Rome"', name)
        else:
            try:
                return _zone_named(name.strip())
            except ValueError as error:
                self.fault("calendar.timezone", str(error))
        return "UTC"

    def _holidays(self, value: Any) -> set[date]:
        holidays: set[date] = set()
        for written in value if isinstance(value, list) else [value]:
            expected = 'a list of dates like [2026-12-25, "2027-08-09..2027-08-20"]'
            holidays.update(self._run_of_days("calendar.holidays", written, expected))
            if self._too_many("calendar.holidays", len(holidays)):
                break
        return holidays

    def _dates(self, table: Any) -> dict[date, list[_Hours]]:
        dates: dict[date, list[_Hours]] = {}
        for written, spans in self.table("calendar.dates", table).items():
            key = f"calendar.dates.{written}"
            days = self._run_of_days(key, written, 'a date like 2027-03-06 or "2027-03-06..2027-03-07"')
            if twice := next((day for day in days if day in dates), None):
                self.fault(key, f"{twice} is given twice")
            dates |= dict.fromkeys(days, self._hours(key, spans))
            if self._too_many("calendar.dates", len(dates)):
                break
        return dates

    def _run_of_days(self, key: str, written: Any, expected: str) -> list[date]:
        """One day, or all from a first to a last."""
        try:
            ends = [date.fromisoformat(end.strip()) for end in str(written).split("..", 1)]
        except ValueError:
            self.expected(key, expected, written)
            return []
        count = (ends[-1] - ends[0]).days + 1
        if count < 1:
            self.fault(key, f"{quoted(written)} ends before it begins")
        return [] if self._too_many(key, count) else [ends[0] + timedelta(step) for step in range(count)]

    def _too_many(self, key: str, days: int) -> bool:
        if days > MAX_CALENDAR_DAYS:
            self.fault(key, f"more than the limit of {MAX_CALENDAR_DAYS:,} days")
        return days > MAX_CALENDAR_DAYS

    def _week(self, table: Any, cycle_seconds: float) -> list[list[_Hours]]:
        faults_before = self.faults
        week: list[list[_Hours]] = [[] for _ in DAYS]
        for days, spans in self.table("calendar.hours", table).items():
            key = f"calendar.hours.{days}"
            weekdays, hours = self._weekdays(key, days), self._hours(key, spans)
            for weekday in weekdays:
                week[weekday] += hours
        # Sunday's shift may reach as far as Tuesday.
        days_in_turn = [_Day(number, DAYS[number % 7].title(), week[number % 7]) for number in range(9)]
        self._refuse_overlaps(days_in_turn)
        if self.faults == faults_before and not any(week):
            self.fault("calendar.hours", 'the shop never works; add hours like mon-fri = ["06:00-14:00"]')
        elif self.faults == faults_before and _longest_minutes(days_in_turn) * 60 < cycle_seconds:
            self.fault("calendar.hours", f"no span is as long as a cycle, which takes {cycle_seconds:g} seconds")
        return week

    def _refuse_overlaps(self, days: Iterable[_Day]) -> None:
        said = set()
        for (earlier, earlier_day), (later, day) in pairwise(_in_order(days)):
            if later.start < earlier.end and (pair := (later.key, later.text, earlier.text)) not in said:
                said.add(pair)
                self.fault(later.key, f"{quoted(later.text)} on {day} overlaps {quoted(earlier.text)} on {earlier_day}")

    def _weekdays(self, key: str, text: str) -> list[int]:
        """`mon`, `mon-thu`, `sun-thu` or `"mon,wed"`."""
        found: list[int] = []
        for run in text.lower().split(","):
            ends = [_weekday(name.strip()) for name in re.split("[-–]", run)]
            if len(ends) > 2 or -1 in ends:
                self.fault(key, "expected a day or a run of days, like fri or mon-thu: mon tue wed thu fri sat sun")
                return []
            found += [(ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1)]
        return sorted(set(found))

    def _hours(self, key: str, value: Any) -> list[_Hours]:
        texts = value if isinstance(value, list) else [value]
        return [_Hours(*span, key, text) for text in texts if (span := self._span(key, text))]

    def _span(self, key: str, text: Any) -> Span | None:
        if not (isinstance(text, str) and (found := re.fullmatch(_SPAN, text, re.ASCII))):
            self.expected(key, 'spans of the day like ["06:00-10:00", "10:15-14:00"]', text)
            return None
        start, end = (int(found[group]) * 60 + int(found[group + 1]) for group in (1, 3))
        if end < min(start, DAY_MINUTES):  # as in "22:00-06:00"
            end += DAY_MINUTES
        if start == end:
            self.fault(key, f'{quoted(text)} ends when it begins; a whole day is "00:00-24:00"')
        elif not start < end <= 2 * DAY_MINUTES:
            self.fault(key, f"{quoted(text)} must end after it begins, and by 48:00, which is the end of the next day")
        else:
            return start, end
        return None


def _zone_named(name: str) -> str:
    """In the spelling that every machine knows. Some would open "europe/rome" as it stands, and others would not."""
    from importlib.resources import files
    from zoneinfo import available_timezones

    if name in files("tzdata").joinpath("zones").read_text("utf-8").split():  # far quicker than the search below
        return name
    # "localtime" and "posixrules" differ from one machine to the next.
    zones = {zone.casefold(): zone for zone in sorted(available_timezones() - {"localtime", "posixrules"})}
    if zone := zones.get(name.casefold().removeprefix("posix/").removeprefix("right/")):
        return zone
    in_that_city = [zone for folded, zone in zones.items() if folded.endswith(f"/{name.casefold()}")]
    hint = f"unknown time zone {name!r}; did you mean {in_that_city[0]!r}?" if in_that_city else None
    raise ValueError(hint or unknown("time zone", name[:100], zones.values()))


def _weekday(name: str) -> int:
    return next((number for number, day in enumerate(DAYS) if len(name) >= 3 and day.startswith(name)), -1)


def _spans_of(hours: list[_Hours]) -> tuple[Span, ...]:
    return tuple(sorted((span.start, span.end) for span in hours))


def _days_around(dates: dict[date, list[_Hours]], holidays: set[date], week: list[list[_Hours]]) -> list[_Day]:
    """The dates and their neighbours, whose night shifts may run into each other."""
    near = {day.toordinal() + step for day in dates for step in (-1, 0, 1)}
    days = (date.fromordinal(number) for number in near if 0 < number <= date.max.toordinal())
    return [
        _Day(day.toordinal(), day.isoformat(), dates.get(day, [] if day in holidays else week[day.weekday()]))
        for day in days
    ]


def _in_order(days: Iterable[_Day]) -> list[tuple[_Hours, str]]:
    """Each span with the name of its day, in minutes from one and the same midnight."""
    return sorted(
        (span._replace(start=day.number * DAY_MINUTES + span.start, end=day.number * DAY_MINUTES + span.end), day.name)
        for day in days
        for span in day.hours
    )


def _longest_minutes(days: list[_Day]) -> int:
    """Of work with no break."""
    longest, began, ended = 0, 0, -1
    for span, _ in _in_order(days):
        began, ended = began if span.start == ended else span.start, span.end
        longest = max(longest, ended - began)
    return longest
