"""How far each order has got, when it will be painted, out and dry, and whether that keeps its promise."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from datetime import datetime
from itertools import starmap
from typing import NamedTuple

from msgspec import Struct

from blackboard.drying import Drying
from blackboard.stored.records import Due, Floor, Part
from blackboard.stored.shop import Shop
from coordinator.plans.plan import Order, Verdict
from coordinator.times.clock import Clock
from coordinator.times.in_cycles import dried_by_count, dry_at, is_painted


class End(NamedTuple):
    """Of a door's last coat. The times are seconds since 1970, and 0 where they are not known."""

    cycle: int
    dry_cycle: int
    painted_at: float = 0
    dry_at: float = 0


class _Reckoning(Struct):
    """Of one order."""

    doors: list[Part] = []  # without the cancelled ones
    painted: list[Part] = []  # with all their coats
    ends: list[End] = []
    unplanned: int = 0
    cancelled: int = 0


def last_booked(door: Part) -> int | None:
    """The cycle in which its last coat ends."""
    return door.later[-1].cycle if door.later else door.cycle


def last_operation(door: Part) -> str:
    return door.later[-1].operation if door.later else door.opn_type


def orders_of(
    shop: Shop,
    floor: Floor,
    clock: Clock,
    doors: Iterable[Part],
    dues: Mapping[str, Due],
    last_cycle: Callable[[Part], int | None] = last_booked,
) -> list[Order]:
    """In the order of their first doors. One that is wholly cancelled is no order any more."""

    def forecast(operation: str, cycle: int) -> End:
        if (end := clock.end_of(cycle)) is None:
            return End(cycle, dried_by_count(shop, operation, cycle))
        dry = end.timestamp() + 60 * shop.drying_minutes(operation)
        return End(cycle, clock.begun_before(dry), end.timestamp(), dry)

    def reckoned(listed: list[Part]) -> _Reckoning:
        reckoning = _Reckoning()
        latest: dict[str, int] = {}  # by operation, since only the last door of each can be the last to be dry
        for door in listed:
            if door.part_status == "cancelled":
                continue
            reckoning.doors.append(door)
            if door.cycle and is_painted(door):
                reckoning.painted.append(door)
                dry_cycle = max(door.cycle, door.wet_until)
                reckoning.ends.append(End(door.cycle, dry_cycle, door.ended_at or 0, dry_at(shop, door) or 0))
            elif not (cycle := last_cycle(door)):
                reckoning.unplanned += 1
            elif cycle > latest.get(operation := last_operation(door), 0):
                latest[operation] = cycle
        reckoning.ends += starmap(forecast, latest.items())
        reckoning.cancelled = len(listed) - len(reckoning.doors)
        return reckoning

    by_order: defaultdict[str, list[Part]] = defaultdict(list)
    for door in doors:
        by_order[door.order_name].append(door)
    opening_from = Drying(shop, floor, ()).opening_from
    return [
        _order(shop, clock, reckoning, dues.get(name), opening_from)
        for name, listed in by_order.items()
        if (reckoning := reckoned(listed)).doors
    ]


def _order(
    shop: Shop, clock: Clock, reckoning: _Reckoning, due: Due | None, opening_from: Callable[[int], int]
) -> Order:
    def shown(seconds: float | None) -> datetime | None:
        return clock.local(seconds) if seconds and clock.has_calendar else None

    doors, painted, ends = reckoning.doors, reckoning.painted, reckoning.ends
    out = [door for door in painted if door.part_status != "painted"]
    so_far = End(*map(max, zip(*ends, strict=True))) if ends else None  # the latest of each
    end = None if reckoning.unplanned else so_far
    dry_time = shown(end.dry_at) if end else None
    out_cycle = opening_from(end.cycle) if end and len(out) < len(doors) else None
    out_time = None if out_cycle is None else clock.start_of(out_cycle + 1)
    if len(out) == len(doors):
        out_time = shown(max(door.out_at or 0 for door in out))

    due_time = (shown(due.at) if due.at else clock.end_of(due.cycle)) if due else None
    slack = due.cycle - end.dry_cycle if due and end else None
    spare = round((due_time - dry_time).total_seconds()) if due_time and dry_time else None
    late_cycles = max(0, so_far.dry_cycle - due.cycle) if due and so_far else 0
    verdict: Verdict | None = None
    stays_inside = False
    if due:
        # A door that dries in the night may be dry within its due cycle, and yet after its due time.
        dries_too_late = due.at is not None and spare is not None and spare < 0 and len(painted) < len(doors)
        is_overdue = end is None and due.cycle <= clock.cycles_ended
        is_tight = slack is not None and len(painted) < len(doors) and 2 * slack < shop.margin
        is_late = late_cycles or dries_too_late or is_overdue
        verdict = "late" if is_late else "at risk" if end is None else "tight" if is_tight else "on time"
        if out_cycle is not None and not is_late:
            stays_inside = out_time > due_time if due.at and out_time and due_time else out_cycle > due.cycle
    up_to_present = len(doors) + sum(len(door.earlier) for door in doors)  # coats, with each door's present one
    return Order(
        order=doors[0].order_name,
        parts=len(doors),
        painted=len(painted),
        unplanned=reckoning.unplanned,
        due_cycle=due.cycle if due else None,
        due=due_time,
        finish_cycle=end.cycle if end else None,
        finish=shown(end.painted_at) if end else None,
        late_cycles=late_cycles,
        cancelled=reckoning.cancelled,
        held=sum(_is_held(door, clock.cycles_ended) for door in doors if door.hold),
        out=len(out),
        dry=sum(door.wet_until <= max(clock.cycles_ended, door.cycle or 0) for door in painted),
        coats=up_to_present + sum(len(door.later) for door in doors),
        coats_painted=up_to_present - sum(door.part_status in ("waiting", "planned", "loaded") for door in doors),
        dry_cycle=end.dry_cycle if end else None,
        dry_at=dry_time,
        out_cycle=out_cycle,
        out_at=out_time,
        slack_cycles=slack,
        slack_seconds=spare,
        verdict=verdict,
        open_gate_early=stays_inside,
    )


def _is_held(door: Part, cycles_ended: int) -> bool:
    return door.hold is not None and (door.hold.until is None or door.hold.until > cycles_ended)
