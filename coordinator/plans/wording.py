"""Names and numbers within a sentence."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from math import ceil


def listed(names: Iterable[str], joint: str = "and") -> str:
    *others, last = names
    return f"{', '.join(others)} {joint} {last}" if others else last


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def doors_text(doors: int, coats: int) -> str:
    return counted(doors, "door") + ("" if coats == doors else f", {counted(coats, 'coat')}")


def some_of(names: Sequence[str], shown: int = 8) -> str:
    """Never ends in "and 1 more", which is no shorter than the name."""
    if len(names) <= shown + 1:
        return listed(names)
    return listed([*names[:shown], f"{len(names) - shown:,} more"])


def copies_text(copies: int) -> str:
    return f"{copies:,} {'copy' if copies == 1 else 'copies'}"


def time_text(end: datetime) -> str:
    """For the end of something: midnight belongs to the day that it ends, as a due date without a time does."""
    if (end.hour, end.minute) == (0, 0):
        return f"{end - timedelta(days=1):%a %d %b} 24:00"
    return f"{end:%a %d %b %H:%M}"


def when_text(end: datetime | None, cycle: int) -> str:
    return time_text(end) if end else f"cycle {cycle}"


def start_text(start: datetime | None, cycle: int) -> str:
    return f"{start:%a %d %b %H:%M}" if start else f"cycle {cycle}"


def duration_text(seconds: float) -> str:
    """Its two largest units, such as "16 h 12 min". Part of a minute counts as one."""
    hours, minutes = divmod(ceil(abs(seconds) / 60), 60)
    days, hours = divmod(hours, 24) if hours >= 48 else (0, hours)
    units = ((days, "d"), (hours, "h")) if days else ((hours, "h"), (minutes, "min"))
    return " ".join(f"{number:,} {unit}" for number, unit in units if number) or "0 min"


def length_text(seconds: float | None, cycles: int) -> str:
    return counted(abs(cycles), "cycle") if seconds is None else duration_text(seconds)


def cycles_text(first: int, last: int | None) -> str:
    if last is None:
        return f"from cycle {first}"
    return f"in cycle {first}" if first == last else f"in cycles {first}–{last}"


def sooner_text(cycles: int, before: datetime | None, after: datetime | None) -> str:
    """For something that is so many cycles sooner, or later if that is negative. By the clock where it has times."""
    seconds = (before - after).total_seconds() if before and after else None
    gain = cycles if seconds is None else seconds
    return f"{length_text(seconds, cycles)} {'sooner' if gain > 0 else 'later'}" if gain else "no sooner"


def change_text(before: str, after: str) -> str:
    return f"from {before or 'no operation'} to {after or 'no operation'}"
