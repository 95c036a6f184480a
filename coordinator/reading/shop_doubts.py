"""Warn where a shop was read by the rules, but its author may have meant something else."""

from itertools import pairwise

from blackboard.stored.shop import Shop, Span
from coordinator.reading.shop_calendar import DAY_MINUTES, DAYS
from coordinator.reading.spelling import name_key, quoted, wildcard

_LONGEST_BREAK = 3 * 60  # minutes within one shift
_SMALL_HOURS = 5 * 60  # few shifts begin before this
_LONG_REST = 8 * 60


def doubt_shop(shop: Shop) -> list[str]:
    return _doubt_drying(shop) + _doubt_nights(shop)


def _doubt_drying(shop: Shop) -> list[str]:
    """No door waits for the drying time of a finish that is none of the coats."""
    coats = {finish if coat == "*" else coat for finish, own in shop.finishes.items() for coat in own}
    last_coats = {name_key(finish): own[-1] for finish, own in shop.finishes.items()}
    return [
        f"drying.{name}: this is a finish, but drying goes by the coat; give the time to one, such as {quoted(last)}"
        for name in shop.drying
        if (last := last_coats.get(name_key(name))) and name not in coats
        if "*" not in name or not any(map(wildcard(name), coats))
    ]


def _doubt_nights(shop: Shop) -> list[str]:
    """A night shift written as ["22:00-02:00", "02:30-06:00"] has its second half on the morning before its first."""
    if shop.calendar is None:
        return []
    week = shop.calendar.hours
    # Where the day before has the same night, the morning is in the right place after all.
    first_nights = [weekday for weekday, spans in enumerate(week) if not _runs_into(week[weekday - 1], spans)]
    doubtful = [("calendar.hours", DAYS[weekday].title(), week[weekday]) for weekday in first_nights]
    doubtful += [("calendar.dates", day, spans) for day, spans in shop.calendar.dates.items()]
    doubts = {
        (key, spans): f'{key}: "{_written(spans[0])}" is read as the morning of {day} itself, before '
        f'"{_written(spans[-1])}"; if it belongs to that night, write "{_written(spans[0], DAY_MINUTES)}"'
        for key, day, spans in reversed(doubtful)
        if _is_split_night(spans)
    }
    return list(reversed(doubts.values()))


def _is_split_night(spans: tuple[Span, ...]) -> bool:
    if len(spans) < 2 or not _runs_into(spans, spans):
        return False
    rests = [start - end for (_, end), (start, _) in pairwise(spans)]
    return 0 < spans[0][0] < _SMALL_HOURS or max(rests) > _LONG_REST


def _runs_into(night: tuple[Span, ...], morning: tuple[Span, ...]) -> bool:
    """Whether no more than a break lies between one day's last span and the next day's first."""
    return bool(night and morning) and 0 <= morning[0][0] + DAY_MINUTES - night[-1][1] <= _LONGEST_BREAK


def _written(span: Span, later_by: int = 0) -> str:
    start, end = span[0] + later_by, span[1] + later_by
    if start < DAY_MINUTES < end:
        end -= DAY_MINUTES
    return "{:02}:{:02}-{:02}:{:02}".format(*divmod(start, 60), *divmod(end, 60))
