"""Names and numbers within a sentence."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta


def listed(names: Iterable[str], joint: str = "and") -> str:
    *others, last = names
    return f"{', '.join(others)} {joint} {last}" if others else last


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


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


def cycles_text(first: int, last: int | None) -> str:
    if last is None:
        return f"from cycle {first}"
    return f"in cycle {first}" if first == last else f"in cycles {first}–{last}"


def change_text(before: str, after: str) -> str:
    return f"from {before or 'no operation'} to {after or 'no operation'}"
