"""The clock of a running line: where its cycles lie, now that so many have ended.

The line keeps an *anchor*, such as "cycle 1 began at 06:00". The cycles that follow from it are its *schedule*. While
reports come within half a cycle of the schedule, nothing moves. With 10-minute cycles, cycle 1 may be reported at 06:06
or at 06:14, and cycle 2 still ends at 06:20. Reported at 06:17, it gives a new anchor: cycle 2 began at 06:17.
"""

from datetime import UTC, datetime
from typing import NamedTuple

from blackboard.line import Line
from blackboard.stored.records import Anchor, Floor
from blackboard.stored.shop import Shop
from coordinator.times.clock import Clock


def keeps_time(shop: Shop) -> bool:
    """Whether real time matters to this shop's plans."""
    return bool(shop.calendar or shop.drying)


def clock_of(shop: Shop, floor: Floor, now: datetime | None = None) -> Clock:
    moment = (now or datetime.now(UTC)).timestamp()
    return clock_from(shop, floor.cycle, _present_anchor(shop, floor, moment))


def clock_from(shop: Shop, cycles_ended: int, anchor: Anchor) -> Clock:
    return Clock(shop, cycles_ended, datetime.fromtimestamp(anchor.at, UTC), counted_from=anchor.cycle)


class Timing(NamedTuple):
    """When one step of a command took place. All times are seconds since 1970."""

    shop: Shop
    schedule: Clock  # as it was before the step
    now: float
    to_come: int  # cycles that the same command goes on to end, so the step itself lies that far back

    def end_of(self, cycle: int, ended: int) -> float:
        """When a cycle ended that is reported now, with all those up to `ended`."""
        last = max(cycle, ended) + self.to_come
        return self._took_place(self.schedule.ends(cycle), self.schedule.latest_end(self.now, last - cycle), last)

    def opening_after(self, ended: int) -> float:
        if not self.to_come:
            return self.now
        latest = self.schedule.latest_end(self.now, self.to_come - 1) - self.schedule.cycle_seconds
        return self._took_place(self.schedule.begins(ended + 1), latest, ended + self.to_come)

    def is_punctual(self, last: int) -> bool:
        """The last cycle before a break may be reported as it ends, or as work begins again."""
        marks = self.schedule.ends(last), self.schedule.begins(last + 1)
        return any(abs(self.now - mark) < half_cycle(self.shop) for mark in marks)

    def _took_place(self, scheduled: float, latest: float, last: int) -> float:
        """As scheduled, unless the line is behind. Then as late as can be, so that no door counts as dry too soon."""
        if self.now < self.schedule.ends(last) or self.is_punctual(last):
            return min(self.now, scheduled)
        return max(latest, scheduled)


def timing_of(shop: Shop, floor: Floor, now: datetime, to_come: int = 0) -> Timing:
    moment = now.timestamp()
    return Timing(shop, clock_from(shop, floor.cycle, _stored_anchor(shop, floor, moment)), moment, to_come)


def anchor_once_ended(timing: Timing, floor: Floor, ended: int) -> Anchor:
    """After a report that the cycles up to `ended` are over."""
    really = timing.end_of(ended, ended)
    if timing.is_punctual(ended + timing.to_come) or really == timing.schedule.ends(ended):
        return _stored_anchor(timing.shop, floor, timing.now)
    return Anchor(ended, int(really))


def anchor_once_begun(timing: Timing, floor: Floor) -> Anchor:
    """After the gate has opened, or work has come to an empty line: no cycle can have begun before that."""
    really = timing.opening_after(floor.cycle)
    if really < timing.schedule.begins(floor.cycle + 1) + half_cycle(timing.shop):
        return _stored_anchor(timing.shop, floor, timing.now)
    return Anchor(floor.cycle, int(really))


def anchor_for(shop: Shop, line: Line, floor: Floor, now: datetime) -> Anchor:
    """After any other event, which leaves the line with this shop and floor."""
    old = line.setup.shop
    anchor = _present_anchor(old, floor, now.timestamp())
    if (old.cycle_seconds, old.calendar) == (shop.cycle_seconds, shop.calendar):
        return anchor
    # The cycles since the anchor were those of the old shop.
    return Anchor(floor.cycle, int(min(now.timestamp(), clock_from(old, floor.cycle, anchor).begins(floor.cycle + 1))))


def half_cycle(shop: Shop) -> float:
    return (shop.cycle_seconds or 0) / 2


def _stored_anchor(shop: Shop, floor: Floor, now: float) -> Anchor:
    anchor = floor.anchor or Anchor(floor.cycle, int(now))
    if (undone := anchor.cycle - floor.cycle) > 0:
        return Anchor(floor.cycle, int(anchor.at - undone * (shop.cycle_seconds or 0)))
    return anchor


def _present_anchor(shop: Shop, floor: Floor, now: float) -> Anchor:
    """A cycle that has overrun by half a cycle of working time is taken to end now; or to begin, if the gate is due."""
    anchor = _stored_anchor(shop, floor, now)
    if now < clock_from(shop, floor.cycle, anchor).begins(floor.cycle + 2) + half_cycle(shop):
        return anchor
    under_way = (shop.cycle_seconds or 0) if floor.gate_due > floor.cycle else 0
    return Anchor(floor.cycle, int(now - under_way))
