"""Read a date, with or without a time, as people write it and as workbooks store it.

A text that is no date raises ValueError, whose message goes on from that text: "... is not a date".
"""

import re
import unicodedata
from contextlib import suppress
from datetime import date, datetime, time, timedelta, timezone, tzinfo
from typing import NamedTuple

from coordinator.reading.date_words import month_named, says_nothing, weekdays_named
from coordinator.reading.options import DateOrder
from coordinator.reading.spelling import plain, trim
from coordinator.reading.times_of_day import WHOLE_DAY, TimeOfDay, split_time

YEARS = range(1970, 2200)
_NO_DATE = "is not a date like 2027-03-01 or 2027-03-01 14:00"
_LONGEST = 80
_SERIAL_EPOCH = datetime(1899, 12, 30)  # spreadsheets count days from here
_SERIAL_DAYS = range(36_526, 73_051)  # the years 2000 to 2099


class Written(NamedTuple):
    """What a text says by itself."""

    days: dict[DateOrder | None, date]  # under None if the order of day and month is beyond doubt
    time: TimeOfDay = WHOLE_DAY
    usual: DateOrder | None = None  # the order of nearly everybody who writes dates in this way
    year_in_doubt: bool = False  # 27-03-01 may begin with its year
    weekdays: frozenset[int] = frozenset()  # those that its weekday's name may stand for

    @property
    def order_shown(self) -> DateOrder | None:
        """As 13/04/2027 does by its numbers, and "Fri 3/5/2027" by its weekday."""
        weekdays = () if self.usual else self.weekdays  # a wrong weekday is likelier than an unusual order
        by_weekday = [order for order, day in self.days.items() if day.weekday() in weekdays]
        fitting = by_weekday or ([] if self.year_in_doubt else list(self.days))
        return fitting[0] if len(fitting) == 1 else None

    def instant(self, zone: tzinfo, order: DateOrder | None, *, day_begins: bool = False) -> datetime:
        since_midnight = self.time.begins if day_begins else self.time.ends
        shown = (datetime.combine(self.day(order), time()) + since_midnight).replace(tzinfo=self.time.zone or zone)
        return shown.astimezone(timezone(shown.utcoffset() or timedelta()))

    def day(self, order: DateOrder | None) -> date:
        if None in self.days:
            return self.days[None]
        if (order := order or self.order_shown) is not None:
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


def written(text: str) -> Written:
    if len(text) > _LONGEST:
        raise ValueError(_NO_DATE)
    text = _tidy(text)
    if re.fullmatch(r"\d{5}([.,]\d+)?", text, re.ASCII):
        return _serial(float(text.replace(",", ".")))
    rest, time_of_day = split_time(re.sub(r"(星期|周|週)\w", " ", text))
    weekdays = [weekdays_named(word) for word in re.findall(r"[^\W\d_]+", rest) if not month_named(word)]
    return _date(rest)._replace(time=time_of_day, weekdays=frozenset().union(*weekdays))


def written_time(text: str) -> TimeOfDay:
    """A time that has a cell of its own, where "14", "1400" and a spreadsheet's 0.5833 are all 14:00."""
    text = _tidy(text[: _LONGEST + 1])
    if re.fullmatch(r"0[.,](\d|25|75|\d{3,})", text, re.ASCII):
        return TimeOfDay.at(_within_day(float(text.replace(",", "."))))
    if found := re.fullmatch(r"(\d\d?)(?:[.,]?(\d\d)|[.,](\d))?", text, re.ASCII):
        text = f"{found[1]}:{found[2] or found[3] or '':0<2}"  # a workbook keeps 14.30 as the number 14.3
    # Spreadsheets may put a day, or the one from which they count, before the time.
    dated = text if re.search(r"\d{4}-\d|\d[./]\d+[./]\d{4}", text) else f"2000-01-01 {text}"
    rest, time_of_day = split_time(dated)
    if time_of_day == WHOLE_DAY or len(re.findall(r"\d+", rest)) != 3 or len(text) > _LONGEST:
        raise ValueError("is not a time like 14:00")
    return time_of_day


def _tidy(text: str) -> str:
    return " ".join(plain(unicodedata.normalize("NFKC", trim(text))).strip("=\"'").split())


def _serial(days: float) -> Written:
    if int(days) not in _SERIAL_DAYS:
        raise ValueError(_NO_DATE)
    day = (_SERIAL_EPOCH + timedelta(int(days))).date()
    return Written({None: day}, TimeOfDay.at(_within_day(days)) if days % 1 else WHOLE_DAY)


def _within_day(days: float) -> timedelta:
    return timedelta(minutes=round(days % 1 * 1440))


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
