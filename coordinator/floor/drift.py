"""A real line drifts against the clock, so the cycle that a promised time falls in depends on when one asks."""

from collections.abc import Iterable
from datetime import UTC, datetime

from blackboard.stored.records import Due
from blackboard.stored.shop import Shop


def by_the_clock(shop: Shop, ended: int, now: datetime, dues: Iterable[Due]) -> dict[Due, Due]:
    """Each promise with the cycle that its time falls in, if the cycle after `ended` begins now."""
    current = {due: due for due in dues}
    if shop.calendar and any(due.at is not None for due in current):
        from coordinator.times.clock import Clock  # not every run needs time zones

        clock = Clock(shop, ended, now)
        for due in current:
            if due.at is not None:
                current[due] = Due(clock.last_cycle_by(datetime.fromtimestamp(due.at, UTC)), due.at)
    return current
