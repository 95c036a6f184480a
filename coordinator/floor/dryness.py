"""When a door is dry, for the people who handle it.

A door has dried for the time that has really passed, or for a cycle's length for each cycle since, if that is more. So
a line that runs ahead of the clock may count a door as dry that is not, and then the list says so.
"""

from collections.abc import Iterable
from datetime import datetime, timedelta
from math import ceil
from typing import NamedTuple

from blackboard.line import Line
from blackboard.stored.records import Part
from coordinator.plans.wording import duration_text, some_of, start_text
from coordinator.times.clock import Clock
from coordinator.times.in_cycles import dried_by_count, dry_at, latest_coat
from coordinator.times.present import half_cycle

GRACE_SECONDS = 60  # a report that comes a moment late is no reason to warn


class Dryness(NamedTuple):
    cycle: int  # the last in which the door is wet
    at: int | None  # when it is dry, in seconds since 1970; only with a calendar

    def local(self, clock: Clock) -> datetime | None:
        return None if self.at is None else clock.local(self.at)


def drying_of(line: Line, door: Part) -> Dryness:
    """Of the latest coat that a door has had."""
    shop, coat = line.setup.shop, latest_coat(door)
    dry = dry_at(shop, door) if shop.calendar else None
    return Dryness(max(door.wet_until, (coat and coat.cycle) or 0), None if dry is None else ceil(dry))


def drying_once_out(line: Line, door: Part, clock: Clock) -> Dryness:
    """The same for a door that is to come out: one that is loaded will have had that coat."""
    if door.part_status != "loaded":
        return drying_of(line, door)
    shop = line.setup.shop
    dry = ceil(clock.ends(door.cycle or 0) + 60 * shop.drying_minutes(door.opn_type)) if shop.calendar else None
    return Dryness(line.drying.door_wet_until(door), dry)


def dry_text(dry_at: datetime | None, dry_cycle: int) -> str:
    """To follow "until". Part of a minute counts as one."""
    return start_text(dry_at + timedelta(seconds=59), dry_cycle) if dry_at else f"cycle {dry_cycle} has ended"


def is_dry(line: Line, door: Part, ended: int, now: datetime) -> bool:
    """Whether it is dry at this very moment, by the clock or by the count of the cycles that have ended."""
    shop, coat = line.setup.shop, latest_coat(door)
    if coat is None or not shop.drying_minutes(coat.operation):
        return True
    dry = dry_at(shop, door)
    return dried_by_count(shop, coat.operation, coat.cycle or 0) <= ended or (
        dry is not None and dry <= now.timestamp()
    )


def seconds_left(line: Line, door: Part, now: datetime) -> float:
    """How long it really has to dry. 0 if that is not known, or next to nothing."""
    shop = line.setup.shop
    left = (dry_at(shop, door) or 0) - now.timestamp() if shop.drying else 0
    return left if left > min(GRACE_SECONDS, half_cycle(shop)) else 0


def by_count_warnings(line: Line, doors: Iterable[Part], ended: int, now: datetime) -> tuple[str, ...]:
    """For the doors that an opening takes to be dry."""
    wet = {door.part_id: (door, left) for door in doors if (left := seconds_left(line, door, now))}
    counted = {part_id: left for part_id, (door, left) in wet.items() if is_dry(line, door, ended, now)}
    early = {part_id: left for part_id, (_, left) in wet.items() if part_id not in counted}
    warnings = []
    if counted:
        verb, wait = "are" if len(counted) > 1 else "is", duration_text(max(counted.values()))
        warnings.append(
            f"{some_of(list(counted))} {verb} dry only by the count of cycles; by the clock it takes {wait} more"
        )
    if early:
        wait = duration_text(max(early.values()))
        warnings.append(f"{some_of(list(early))} will be dry in {wait}; if the gate opens sooner, this list changes")
    return tuple(warnings)
