"""Read the [calendar] of a shop file."""

import re
from datetime import date
from itertools import pairwise
from typing import Any

from blackboard.errors import unknown
from blackboard.stored.shop import Calendar, Span
from coordinator.reading.shop_values import ShopValues
from coordinator.reading.spelling import quoted

_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DAY = 24 * 60
_SPAN = r"\s*(\d\d?)[:.]([0-5]\d)\s*[-–—]\s*(\d\d?)[:.]([0-5]\d)\s*"


class CalendarReader(ShopValues):
    def calendar(self, table: Any, cycle_seconds: float | None) -> Calendar:
        given = self.keyed("calendar", table, ("timezone", "hours", "holidays"))
        if cycle_seconds is None:
            self.fault("calendar", "needs the length of a cycle: add cycle_seconds to [line]")
        return Calendar(
            timezone=self._timezone(given.get("timezone")),
            hours=self._hours(given.get("hours", {}), cycle_seconds or 0),
            holidays=self._holidays(given.get("holidays", [])),
        )

    def _timezone(self, name: Any) -> str:
        from zoneinfo import ZoneInfo, available_timezones

        if name is None:
            self.fault("calendar.timezone", 'is missing; name the shop\'s time zone, like "Europe/Rome"')
        elif not isinstance(name, str):
            self.expected("calendar.timezone", 'a time zone like "Europe/Rome"', name)
        else:
            try:
                if name not in ("localtime", "posixrules"):  # these differ from one machine to the next
                    return ZoneInfo(name.strip()).key
            except (LookupError, ValueError, OSError):
                pass
            zones = sorted(available_timezones() - {"localtime"})
            in_that_city = [zone for zone in zones if zone.casefold().endswith(f"/{name.casefold()}")]
            hint = f"unknown time zone {name!r}; did you mean {in_that_city[0]!r}?" if in_that_city else None
            self.fault("calendar.timezone", hint or unknown("time zone", name[:100], zones))
        return "UTC"

    def _holidays(self, value: Any) -> tuple[str, ...]:
        days = set()
        for day in value if isinstance(value, list) else [value]:
            try:
                days.add(date.fromisoformat(str(day)).isoformat())
            except ValueError:
                self.expected("calendar.holidays", "a list of dates like [2026-12-25]", day)
        return tuple(sorted(days))

    def _hours(self, table: Any, cycle_seconds: float) -> tuple[tuple[Span, ...], ...]:
        faults_before = self.faults
        week: list[tuple[int, int, str, str]] = []  # in minutes from Monday, with the key and the text of each
        for days, spans in self.table("calendar.hours", table).items():
            key = f"calendar.hours.{days}"
            weekdays = self._weekdays(key, days)
            for text in spans if isinstance(spans, list) else [spans]:
                if span := self._span(key, text):
                    week += [(day * _DAY + span[0], day * _DAY + span[1], key, text) for day in weekdays]
        week.sort()
        self._refuse_overlaps(week)
        if self.faults == faults_before and not week:
            self.fault("calendar.hours", 'the shop never works; add hours like mon-fri = ["06:00-14:00"]')
        elif self.faults == faults_before and all((end - start) * 60 < cycle_seconds for start, end, *_ in week):
            self.fault("calendar.hours", f"no span is as long as a cycle, which takes {cycle_seconds:g} seconds")
        return tuple(
            tuple((start - day * _DAY, end - day * _DAY) for start, end, *_ in week if start // _DAY == day)
            for day in range(7)
        )

    def _refuse_overlaps(self, week: list[tuple[int, int, str, str]]) -> None:
        next_week = [(start + 7 * _DAY, end, key, text) for start, end, key, text in week[:1]]
        overlaps: dict[tuple[str, str, str], tuple[int, int]] = {}
        for (begun, end, _, earlier), (start, _, key, later) in pairwise(week + next_week):
            if start < end:
                overlaps.setdefault((key, later, earlier), (start // _DAY % 7, begun // _DAY))
        for (key, later, earlier), days in overlaps.items():
            day, earlier_day = (_DAYS[day].title() for day in days)
            self.fault(key, f"{quoted(later)} on {day} overlaps {quoted(earlier)} on {earlier_day}")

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

    def _span(self, key: str, text: Any) -> Span | None:
        if isinstance(text, str) and (found := re.fullmatch(_SPAN, text, re.ASCII)):
            start, end = (int(found[group]) * 60 + int(found[group + 1]) for group in (1, 3))
            if start == end:
                self.fault(key, f'{quoted(text)} ends when it begins; a whole day is "00:00-24:00"')
                return None
            if start < _DAY and end <= _DAY:
                return start, end if end > start else end + _DAY
        self.expected(key, 'spans of the day like ["06:00-10:00", "10:15-14:00"]', text)
        return None


def _weekday(name: str) -> int:
    return next((number for number, day in enumerate(_DAYS) if len(name) >= 3 and day.startswith(name)), -1)
