"""Read a date, with or without a time, as people write it and as workbooks store it.

A text that is no date raises ValueError, whose message goes on from that text: "... is not a date".
"""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta, timezone, tzinfo
from typing import NamedTuple

from coordinator.reading.date_words import month_named, says_nothing
from coordinator.reading.options import DateOrder
from coordinator.reading.spelling import plain, trim

YEARS = range(1970, 2200)
_NO_DATE = "is not a date like 2027-03-01 or 2027-03-01 14:00"
_LONGEST = 80
_SERIAL_EPOCH = datetime(1899, 12, 30)  # spreadsheets count days from here
_SERIAL_DAYS = range(36_526, 73_051)  # the years 2000 to 2099

_ZONE = r"(?: ?(?P<zone>z|utc|gmt|(?:utc|gmt)?[+-]\d\d?(?::?\d\d)?))?(?![a-z\d])"
_HALF = r" ?(?P<half>[ap])\.? ?m\b\.?"
_TIMES = (  # each is tried in turn, since only a colon marks a time wherever it stands
    rf"(?<![\d:])(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?(?:{_HALF}| ?h)?{_ZONE}",
    rf"(?<=\d{{8}})t(?P<hour>\d\d)(?P<minute>\d\d)(?P<second>\d\d)?{_ZONE}",
    rf"(?<= )(?P<hour>\d\d?)(?:\.(?P<minute>\d\d))?{_HALF}",
    r"(?<=[ 日号午])(?P<hour>\d\d?) ?(?:h|u|uhr|uur|ч|点|时|時) ?(?:(?P<minute>\d\d?)分?)?$",
    r"(?<= )(?P<hour>\d\d?)\.(?P<minute>\d\d)(?:\.(?P<second>\d\d))?(?= ?[^\W\d]*\.?$)",
)


class Written(NamedTuple):
    """What a text says by itself."""

    days: dict[DateOrder | None, date]  # under None if the order of day and month is beyond doubt
    time: timedelta | None = None
    zone: tzinfo | None = None
    usual: DateOrder | None = None  # the order of nearly everybody who writes dates in this way
    year_in_doubt: bool = False  # 27-03-01 may begin with its year

    def instant(self, zone: tzinfo, order: DateOrder | None, *, day_begins: bool = False) -> datetime:
        since_midnight = timedelta(0 if day_begins else 1) if self.time is None else self.time
        shown = (datetime.combine(self._day(order), time()) + since_midnight).replace(tzinfo=self.zone or zone)
        return shown.astimezone(timezone(shown.utcoffset() or timedelta()))

    def _day(self, order: DateOrder | None) -> date:
        if None in self.days:
            return self.days[None]
        if order is not None:
            if order not in self.days:
                raise ValueError(f"is not a date with the {'day' if order == 'dmy' else 'month'} first")
            return self.days[order]
        first, *other = dict.fromkeys(self.days.values())
        if self.year_in_doubt:
            raise ValueError("may begin or end with its year; write the year in full, or add --dates dmy or mdy")
        if other and self.usual is None:
            readings = " or ".join(f"{day.day} {day:%B}" for day in self.days.values())
            raise ValueError(f"could be {readings}; say which comes first with --dates dmy or --dates mdy")
        return first


def read_instant(text: str, zone: tzinfo, order: DateOrder | None, *, day_begins: bool = False) -> datetime:
    return written(text).instant(zone, order, day_begins=day_begins)


def order_shown(dates: Iterable[Written]) -> DateOrder | None:
    """The order that a column shows with a date like 13/04/2027, if it shows just one."""
    shown = {next(iter(it.days)) for it in dates if len(it.days) == 1 and not it.year_in_doubt} - {None}
    return shown.pop() if len(shown) == 1 else None


def written(text: str) -> Written:
    if len(text) > _LONGEST:
        raise ValueError(_NO_DATE)
    text = " ".join(plain(unicodedata.normalize("NFKC", trim(text))).strip("=\"'").split())
    if re.fullmatch(r"\d{5}([.,]\d+)?", text, re.ASCII):
        return _serial(float(text.replace(",", ".")))
    text = re.sub(r"(星期|周|週)\w", " ", text)
    for pattern in _TIMES:
        for found in list(re.finditer(pattern, text))[:1]:
            rest = f"{text[: found.start()]} {text[found.end() :]}"
            if ":" in found[0] or len(re.findall(r"\d+", rest)) >= 2 or re.search(r"\d{8}", rest):
                half = "p" if re.search("下午|晚上", rest) else found.groupdict().get("half")
                dated = _date(re.sub("[上下]午|晚上", " ", rest).strip())
                return dated._replace(time=_time(found, half), zone=_zone(found.groupdict().get("zone")))
    return _date(text)


def _serial(days: float) -> Written:
    if int(days) not in _SERIAL_DAYS:
        raise ValueError(_NO_DATE)
    day = (_SERIAL_EPOCH + timedelta(int(days))).date()
    return Written({None: day}, timedelta(minutes=round(days % 1 * 1440)) if days % 1 else None)


def _time(found: re.Match[str], half: str | None) -> timedelta:
    hour, minute, second = (int(found.groupdict().get(name) or 0) for name in ("hour", "minute", "second"))
    if half and hour <= 12:
        hour = hour % 12 + 12 * (half == "p")
    since_midnight = timedelta(hours=hour, minutes=minute, seconds=second)
    if max(minute, second) > 59 or since_midnight > timedelta(1):
        raise ValueError("has a time that no clock shows")
    return since_midnight


def _zone(text: str | None) -> tzinfo | None:
    if text is None:
        return None
    found = re.search(r"([+-])(\d\d??):?(\d\d)?$", text)
    offset = timedelta(hours=int(found[2]), minutes=int(found[3] or 0)) if found else timedelta()
    if offset > timedelta(hours=14):
        raise ValueError("has an offset from UTC that no place has")
    return timezone(-offset if found and found[1] == "-" else offset)


def _date(text: str) -> Written:
    text = re.sub(r"(?<!\d)(\d{4})(\d\d)(\d\d)(?!\d)", r"\1-\2-\3", text)
    text = re.sub(r"(?<=\d)[o°](?= )", "", text)  # 1º marzo
    numbers, named = re.findall(r"\d+", text), re.findall(r"[^\W\d_]+", text)
    months = [month for word in named if (month := month_named(word))]
    if any(not month_named(word) and not says_nothing(word) for word in named):
        raise ValueError(_NO_DATE)
    if len(numbers) == 2 and months:  # the last one, because "mar" is also a Tuesday
        day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
        return _checked({None: (year, str(months[-1]), day)})
    if len(numbers) + bool(months) == 2 and all(len(number) <= 2 for number in numbers):
        raise ValueError("has no year")
    if len(numbers) != 3 or any(month_named(word) and not says_nothing(word) for word in named):
        raise ValueError(_NO_DATE)
    first, middle, last = numbers
    if len(first) == 4 or "年" in text:
        return _checked({None: (first, middle, last)})
    return _checked({"dmy": (last, middle, first), "mdy": (last, first, middle)})._replace(
        usual="dmy" if re.search(r"\d\. ?\d+\.", text) else None,
        year_in_doubt=bool(re.search(r"(?<!\d)[23]\d-\d\d-[0-3]\d(?!\d)", text)),
    )


def _checked(readings: dict[DateOrder | None, tuple[str, str, str]]) -> Written:
    days = {}
    for order, (year, month, day) in readings.items():
        if len(year) not in (2, 4) or max(len(month), len(day)) > 2:
            raise ValueError(_NO_DATE)
        with suppress(ValueError):
            days[order] = date(int(year) + 2000 * (len(year) == 2), int(month), int(day))
    if not days:
        raise ValueError("is a day that the calendar does not have")
    if any(day.year not in YEARS for day in days.values()):
        raise ValueError(f"is not in the years {YEARS[0]} to {YEARS[-1]}")
    return Written(days)
