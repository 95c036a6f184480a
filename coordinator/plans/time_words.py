"""Cycles in the shop's own terms: as times and durations where it has a calendar, and else by their numbers."""

from collections.abc import Callable
from datetime import datetime, timedelta
from functools import cache
from itertools import pairwise

from blackboard.stored.records import Stop
from coordinator.plans.plan import Plan, Stopped
from coordinator.plans.wording import counted, cycles_text, start_text, time_text
from coordinator.times.clock import Clock


class TimeWords:
    """For a shop with no calendar. Each method's example has this wording first, and then that of `ClockWords`."""

    has_calendar = False

    def figure(self, cycles: int) -> str:
        """Where the sentence has named the unit already: "3", or "30 min"."""
        return f"{cycles:,}"

    def length(self, cycles: int) -> str:
        """Of work itself, such as a changeover: "3 cycles", or "30 min"."""
        return counted(cycles, "cycle")

    def working_time(self, cycles: int) -> str:
        """Where a reader would count the nights too: "3 cycles", or "30 min of working time"."""
        return self.length(cycles)

    def every(self, cycles: int) -> str:
        """A rhythm: "every 3 cycles", or "every 30 min"."""
        return "every cycle" if cycles == 1 else f"every {self.length(cycles)}"

    def start(self, cycle: int) -> str:
        """To follow "before" or "from": "cycle 3", or "Mon 01 Mar 06:20"."""
        return f"cycle {cycle}"

    def ending(self, cycle: int) -> str:
        """To follow "ends": "in cycle 3", or "at Mon 01 Mar 06:30"."""
        return f"in cycle {cycle}"

    def opening(self, ended: int) -> str:
        """To follow "the gate opens": "after cycle 3", or "at Mon 01 Mar 06:30"."""
        return f"after cycle {ended}"

    def turn(self, cycle: int) -> str:
        """To follow "is planned": "for cycle 3", or "from Mon 01 Mar 06:20 to 06:30"."""
        return f"for cycle {cycle}"

    def period(self, first: int, last: int | None, begins: datetime | None = None, ends: datetime | None = None) -> str:
        """Both ends included: "in cycles 2–3", or "from Mon 01 Mar 06:10 to 06:30". Given times come first."""
        return cycles_text(first, last)

    def stop(self, stop: Stopped) -> str:
        return self.period(stop.first, stop.last, stop.begins, stop.ends)


class ClockWords(TimeWords):
    """`start_of` gives None for a cycle that has ended, since a line keeps no times for those."""

    has_calendar = True

    def __init__(self, cycle_seconds: float, start_of: Callable[[int], datetime | None]) -> None:
        self._cycle_seconds, self._start_of = cycle_seconds, start_of

    def figure(self, cycles: int) -> str:
        return self.length(cycles)

    def length(self, cycles: int) -> str:
        # Neither in days nor rounded to minutes: a working day is no 24 hours, and a bound must stay true.
        minutes, seconds = divmod(round(cycles * self._cycle_seconds), 60)
        units = (minutes // 60, "h"), (minutes % 60, "min"), (seconds, "s")
        return " ".join(f"{number:,} {unit}" for number, unit in units if number) or "0 min"

    def working_time(self, cycles: int) -> str:
        return f"{self.length(cycles)} of working time"

    def every(self, cycles: int) -> str:
        return f"every {self.length(cycles)}"

    def start(self, cycle: int) -> str:
        return start_text(self._start_of(cycle), cycle)

    def ending(self, cycle: int) -> str:
        end = self._end_of(cycle)
        return f"at {time_text(end)}" if end else "with what is painted already"

    def opening(self, ended: int) -> str:
        return f"at {self.start(ended + 1)}"

    def turn(self, cycle: int) -> str:
        return self.period(cycle, cycle)

    def period(self, first: int, last: int | None, begins: datetime | None = None, ends: datetime | None = None) -> str:
        begins, ends = begins or self._start_of(first), ends or (None if last is None else self._end_of(last))
        if begins is None:
            return f"until {time_text(ends)}" if ends else "until further notice" if last is None else "earlier"
        if ends is None:
            return f"from {start_text(begins, first)}"
        until = f"{ends:%H:%M}" if ends.date() == begins.date() else time_text(ends)
        return f"from {start_text(begins, first)} to {until}"

    def _end_of(self, cycle: int) -> datetime | None:
        start = self._start_of(cycle)
        return start + timedelta(seconds=self._cycle_seconds) if start else None


def words_of(source: Clock | Plan) -> TimeWords:
    """A clock knows the time of every cycle to come, and a plan only those that `starts_of` finds."""
    if isinstance(source, Clock):
        return ClockWords(source.cycle_seconds, source.start_of) if source.has_calendar else TimeWords()
    if source.gate_at is None or source.cycle_seconds is None:
        return TimeWords()
    starts = cache(lambda: starts_of(source))  # most sentences need none
    return ClockWords(source.cycle_seconds, lambda cycle: starts().get(cycle))


def stop_text(clock: Clock, stop: Stop) -> str:
    """To follow "is stopped"."""
    return words_of(clock).period(stop.first, stop.last, *clock.span_of(stop))


def starts_of(plan: Plan) -> dict[int, datetime]:
    """When cycles begin: those that the plan gives a time, and those between two such with no break in between."""
    length = timedelta(seconds=plan.cycle_seconds or 0)
    starts = {row.cycle: row.ends_at - length for row in plan.assignments if row.ends_at}
    starts |= {level.cycle: level.at for level in plan.rack_levels if level.at}
    starts |= {plan.gate_due + 1: plan.gate_at} if plan.gate_at else {}
    for first, last in pairwise(sorted(starts)):
        if starts[last] - starts[first] == (last - first) * length:
            starts |= {cycle: starts[first] + (cycle - first) * length for cycle in range(first + 1, last)}
    return starts
