"""Find the time of day in a text that also holds a date. The text is in lower case and has no accents."""

import re
from collections.abc import Mapping
from datetime import timedelta, timezone, tzinfo
from typing import NamedTuple

from coordinator.reading.date_words import halves_of_day, month_named

_ZONE = r"(?: ?(?P<zone>z|utc|gmt|(?:utc|gmt)?[+-]\d\d?(?::?\d\d)?))?(?![a-z\d])"
_HALF = r" ?(?P<half>[ap])\.? ?m\b\.?"
_OCLOCK = r"(?:h|u|uhr|uur|ч|点|时|時)"
_TIMES = (  # each is tried in turn, since only a colon marks a time wherever it stands
    rf"(?<![\d:])(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?(?:{_HALF}| ?h)?{_ZONE}",
    rf"(?<=\d{{8}})t(?P<hour>\d\d)(?P<minute>\d\d)(?P<second>\d\d)?{_ZONE}",
    rf"(?<= )(?P<hour>\d\d?)(?:\.(?P<minute>\d\d))?{_HALF}",
    rf"(?<=[ 日号午])(?P<hour>\d\d?) ?{_OCLOCK} ?(?:(?P<minute>\d\d?)分?)?$",
    r"(?<= )(?P<hour>\d\d?)\.(?P<minute>\d\d)(?:\.(?P<second>\d\d))?(?= ?[^\W\d]*\.?$)",
)
_WINDOW = (
    rf"(?:\b(?:from|between|von|zwischen|dalle|entre|van|od|с) )?"  # noqa: RUF001
    rf"(?<![^ (,t])(?P<hour>\d\d?)(?:[:.h](?P<minute>\d\d)(?::(?P<second>\d\d))?)?(?:{_HALF}| ?{_OCLOCK})?"
    r" ?(?P<dash>[-–—−~]|to|till|until|and|bis|und|alle|a|et|tot|do|до) ?"  # noqa: RUF001
    r"(?P<last_hour>\d\d?)(?:[:.h](?P<last_minute>\d\d)(?::(?P<last_second>\d\d))?)?"
    rf"(?: ?(?P<last_half>[ap])\.? ?m\b\.?| ?{_OCLOCK})?\)?(?=$|,? )"
)
_WESTMOST_OFFSET = 11  # hours behind UTC


class TimeOfDay(NamedTuple):
    """Since midnight. A day or a morning begins and ends; a time like 14:00 does both at once."""

    begins: timedelta
    ends: timedelta
    zone: tzinfo | None = None
    is_window: bool = False  # "08:00-12:00", of which only the beginning is kept: the van may come then
    may_be_window: bool = False  # "08:00-05:00", where it is read as a time with an offset

    @classmethod
    def at(cls, since_midnight: timedelta, zone: tzinfo | None = None) -> "TimeOfDay":
        return cls(since_midnight, since_midnight, zone)


ZULU = timezone(timedelta(), "Z")  # UTC by name, as programs write it whatever the place, and not by its offset
_NOON = timedelta(hours=12)
WHOLE_DAY = TimeOfDay(timedelta(), timedelta(1))
MIDNIGHT = TimeOfDay.at(timedelta())
_HALVES = {"a": TimeOfDay(timedelta(), _NOON), "p": TimeOfDay(_NOON, timedelta(1))}


def split_time(text: str) -> tuple[str, TimeOfDay]:
    """The text without its time, and that time."""
    text = re.sub("上午 ?12:", " 0:", text)  # the "12:00 AM" of a Chinese spreadsheet
    text, part_of_day = _without_half(re.sub(r" 12(?::00)? ?(noon|midday)\b", " 12:00", text))
    half = "p" if part_of_day == "p" else None  # 12:00 in the morning is no midnight
    may_be_window = False
    for found in re.finditer(rf"(?=({_WINDOW}))", text):  # they may overlap, as a date has dashes too
        rest = f"{text[: found.start(1)]} {text[found.end(1) :]}"
        if int(found["hour"]) < 24 and _holds_date(rest, whole=True):
            if not _is_offset(found, rest):
                return rest.strip(), TimeOfDay.at(_window_begins(found, half))._replace(is_window=True)
            may_be_window = not found["second"]
    for pattern in _TIMES:
        if found_time := re.search(pattern, text):
            rest = f"{text[: found_time.start()]} {text[found_time.end() :]}"
            if ":" in found_time[0] or _holds_date(rest, whole=False):
                given = found_time.groupdict()
                time = TimeOfDay.at(_time(given, given.get("half") or half), _zone(given.get("zone")))
                return rest.strip(), time._replace(may_be_window=may_be_window)
    # At the end only, because the German "am" stands before a date.
    if alone := re.search(rf"(?<=\d)[ ,(-]*{_HALF}\)?$", text):
        return text[: alone.start()], _HALVES[alone["half"]]
    return text, _HALVES[part_of_day] if part_of_day else WHOLE_DAY


def _without_half(text: str) -> tuple[str, str | None]:
    """Take out a word like "morning"."""
    for found in re.finditer(r"[上下]午|晚上|[^\W\d_]+", re.sub("[年月日号]", " ", text)):
        if half := halves_of_day().get(found[0]):
            return f"{text[: found.start()]} {text[found.end() :]}".strip(), half
    return text, None


def _holds_date(rest: str, *, whole: bool) -> bool:
    """Whether the numbers that were taken for a time are not needed for the date."""
    numbers = re.findall(r"\d+", rest)
    has_month = any(map(month_named, re.findall(r"[^\W\d_]+", rest)))
    return len(numbers) >= (3 if whole and not has_month else 2) or any(len(number) == 8 for number in numbers)


def _is_offset(found: re.Match[str], rest: str) -> bool:
    """Where a program wrote it, "14:00-05:00" is New York's time. But "08:00-12:00" and "9:00-5:00" are ranges."""
    first, last = int(found["hour"]), int(found["last_hour"])
    if not re.fullmatch(r"[\d:]+:\d\d(?: ?[ap]m)? ?-\d\d?(?::\d\d)?", found[1]) or last > _WESTMOST_OFFSET:
        return False
    by_program = bool(found["second"]) or bool(re.search(r"\dt\b", rest) or re.search(r"-0\d$", found[1]))
    padded = len(found["hour"]) == len(found["last_hour"]) == 2
    return by_program or (padded and last <= first and bool(re.search(r"\d{4}-\d\d-\d\d", rest)))


def _window_begins(found: re.Match[str], half: str | None) -> timedelta:
    given = found.groupdict()
    _time({name: given[f"last_{name}"] for name in ("hour", "minute", "second")}, None)
    # "1-3 pm" begins in the afternoon, and "8-12 pm" and "11-1 pm" before it.
    shares_half = int(found["hour"]) % 12 <= int(found["last_hour"]) % 12
    return _time(given, found["half"] or (found["last_half"] if shares_half else None) or half)


def _time(given: Mapping[str, str | None], half: str | None) -> timedelta:
    hour, minute, second = (int(given.get(name) or 0) for name in ("hour", "minute", "second"))
    if half and hour <= 12:
        hour = hour % 12 + 12 * (half == "p")
    since_midnight = timedelta(hours=hour, minutes=minute, seconds=second)
    if max(minute, second) > 59 or since_midnight > timedelta(1):
        raise ValueError("has a time that no clock shows")
    return since_midnight


def _zone(text: str | None) -> tzinfo | None:
    if text is None:
        return None
    if (found := re.search(r"([+-])(\d\d??):?(\d\d)?$", text)) is None:
        return ZULU
    offset = timedelta(hours=int(found[2]), minutes=int(found[3] or 0))
    if offset > timedelta(hours=14):
        raise ValueError("has an offset from UTC that no place has")
    return timezone(-offset if found[1] == "-" else offset)
