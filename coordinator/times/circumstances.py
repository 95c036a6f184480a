"""What files leave open about the line that they describe: its stops, and the time."""

from collections.abc import Iterable
from datetime import datetime

from blackboard.errors import BadInput, unknown
from blackboard.stored.records import Stop
from blackboard.stored.shop import Shop
from coordinator.reading.spelling import quoted


def read_stops(given: Iterable[str], shop: Shop) -> list[tuple[str, Stop]]:
    stops = []
    for text in given:
        name, _, cycles = text.rpartition("=")
        ends = [end.strip() for end in cycles.split("-")]
        if not name or len(ends) > 2 or not all(end.isdecimal() and len(end) < 9 for end in ends):
            raise BadInput(f"--down {quoted(text)} is not NAME=FIRST-LAST, such as W3=10-14")
        if name not in shop.workstations:
            raise BadInput(f"--down: {unknown('booth', name, shop.workstations)}")
        if not 1 <= int(ends[0]) <= int(ends[-1]):
            raise BadInput(f"--down {quoted(text)}: cycles count from 1, and the first comes before the last")
        stops.append((name, Stop(int(ends[0]), int(ends[-1]))))
    return stops


def read_now(text: str | None, shop: Shop) -> datetime | None:
    if text is None:
        return None
    from coordinator.times.clock import read_time  # not every run needs time zones

    return read_time(text, shop)


def idle_now(now: datetime | None, shop: Shop) -> list[str]:
    """A warning, where the time that was given changes nothing."""
    return ["--now is ignored: clock times need a [calendar] in the shop file"] if now and not shop.calendar else []
