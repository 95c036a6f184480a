"""People give instants, and agents see cycles. Here the one becomes the other: due times, stops, holds and drying."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import UTC, datetime
from math import ceil

from msgspec.structs import replace

from blackboard.line import Line
from blackboard.stored.change import Change
from blackboard.stored.records import Due, OtherCoat, Part, Stop
from blackboard.stored.shop import Shop
from coordinator.times.clock import Clock
from coordinator.times.present import clock_of, half_cycle, keeps_time


def as_of(line: Line, now: datetime | None) -> Line:
    """The line with the due cycles and the drying that the clock gives now, though no event may have stored them."""
    shop = line.setup.shop
    if not keeps_time(shop):
        return line
    clock = clock_of(shop, line.floor, now)
    dried = {door.part_id: door for door in doors_now(shop, clock, line.parts.values(), wet_since=line.floor.cycle)}
    dues = dues_now(shop, clock, line.dues, (line.parts | dried).values())
    return line.with_change(Change(dues=dues, parts=tuple(dried.values()))) if dried or dues != line.dues else line


def is_painted(door: Part) -> bool:
    """Whether it has had all its coats."""
    return door.part_status in ("painted", "drying", "unloaded") and not door.later


def dry_at(shop: Shop, door: Part) -> float | None:
    """When the latest coat that a door has had is really dry, in seconds since 1970. None where that is not known."""
    coat = latest_coat(door)
    return None if coat is None or coat.ended_at is None else coat.ended_at + 60 * shop.drying_minutes(coat.operation)


def dried_by_count(shop: Shop, operation: str, cycle: int) -> int:
    """The last wet cycle of a coat that ends with `cycle`, if nothing but cycles pass."""
    minutes = shop.drying_minutes(operation)
    return cycle + (ceil(round(60 * minutes / shop.cycle_seconds, 9)) if minutes and shop.cycle_seconds else 0)


def doors_now(
    shop: Shop,
    clock: Clock,
    doors: Iterable[Part],
    *,
    wet_since: int,
    opening: float | None = None,
    drying_is_new: bool = False,
) -> list[Part]:
    """The doors whose drying or hold now ends in another cycle.

    One that was dry before cycle `wet_since` stays dry, unless the shop's drying times have just changed.
    An opening usually takes place as the next cycle begins. `opening` is the time of one that is taking place now.
    """
    is_early = opening is not None and opening <= clock.begins(clock.cycles_ended + 1) - half_cycle(shop)

    def last_cycle_before(moment: float) -> int:
        cycle = clock.begun_before(moment)
        return max(cycle, clock.cycles_ended + 1) if is_early and opening and opening < moment else cycle

    changed = []
    for door in doors:
        if door.part_status == "cancelled":
            continue
        updated = door
        may_be_wet = door.wet_until >= wet_since or drying_is_new
        if shop.drying and may_be_wet and door.part_status != "loaded":
            coat, dry = latest_coat(door), dry_at(shop, door)
            if coat and coat.cycle and dry is not None:
                by_count = dried_by_count(shop, coat.operation, coat.cycle)
                latest = door.wet_until if door.part_status == "unloaded" else by_count
                by_clock = max(wet_since, last_cycle_before(dry))
                updated = replace(updated, wet_until=max(coat.cycle, min(latest, by_clock)))
        if (hold := door.hold) and hold.at and shop.calendar and (hold.until is None or hold.until >= wet_since):
            updated = replace(updated, hold=replace(hold, until=max(0, last_cycle_before(hold.at))))
        if updated is not door and updated != door:
            changed.append(updated)
    return changed


def stops_now(clock: Clock, stops: Mapping[str, tuple[Stop, ...]]) -> dict[str, tuple[Stop, ...]]:
    """By workstation, those that are not over. A stop by the clock covers every cycle that it touches."""
    table = {}
    for name, own in stops.items():
        moved = (_stop_now(clock, stop) if stop.is_timed else stop for stop in own)
        left = (stop for stop in moved if stop.last is None or stop.last >= max(stop.first, clock.cycles_ended + 1))
        table[name] = in_order(left)
    return {name: own for name, own in table.items() if own}


def in_order(stops: Iterable[Stop]) -> tuple[Stop, ...]:
    return tuple(sorted(stops, key=lambda stop: (stop.first, stop.last is None, stop.last)))


def dues_now(shop: Shop, clock: Clock, dues: Mapping[str, Due], doors: Iterable[Part]) -> dict[str, Due]:
    """Each promise with the cycle that its time falls in. For an order that is painted, the clock stopped then."""
    timed = {order: due.at for order, due in dues.items() if due.at is not None} if shop.calendar else {}
    orders: defaultdict[str, list[Part]] = defaultdict(list)
    for door in doors if timed else ():
        if door.order_name in timed and door.part_status != "cancelled":
            orders[door.order_name].append(door)
    current = dict(dues)
    for order, due_at in timed.items():
        if not (own := orders[order]) or not all(map(is_painted, own)):
            current[order] = due_now(clock, dues[order])
        elif (slack := _final_slack(shop, own, due_at)) is not None:
            current[order] = Due(max(max(door.wet_until, door.cycle or 0) for door in own) + slack, due_at)
    return current


def due_now(clock: Clock, due: Due) -> Due:
    if due.at is None or not clock.has_calendar:
        return due
    return Due(clock.last_cycle_by(datetime.fromtimestamp(due.at, UTC)), due.at)


def _final_slack(shop: Shop, doors: list[Part], due_at: int) -> int | None:
    """In cycles, from the real times of a painted order. It is negative exactly if the order was dry too late."""
    dry, ended = max((dry_at(shop, door) or 0, door.ended_at or 0) for door in doors)
    if not ended:
        return None  # painted under a release that kept no times
    since_painted = Clock(shop, 0, datetime.fromtimestamp(ended, UTC))
    slack = due_now(since_painted, Due(0, due_at)).cycle - since_painted.begun_before(dry)
    return max(slack, 0) if dry <= due_at else min(slack, -1)


def _stop_now(clock: Clock, stop: Stop) -> Stop:
    if not clock.has_calendar:
        return Stop(stop.first, stop.last)
    first, in_progress = stop.first, clock.cycles_ended + 1
    if stop.begins_at is not None:
        first = clock.cycle_at(datetime.fromtimestamp(stop.begins_at, UTC))
        if first <= in_progress:  # it has begun, and the cycles that have ended stay as they were
            first = min(stop.first, in_progress)
    return replace(stop, first=first, last=stop.last if stop.ends_at is None else clock.begun_before(stop.ends_at))


def latest_coat(door: Part) -> OtherCoat | None:
    """The paint that is on top, whether or not it has failed."""
    if door.part_status in ("painted", "drying", "unloaded"):
        return OtherCoat(door.opn_type, cycle=door.cycle, ended_at=door.ended_at)
    failed = (
        OtherCoat(coat.operation or door.opn_type, cycle=coat.cycle, ended_at=coat.ended_at) for coat in door.passes
    )
    return max((*door.earlier[-1:], *failed), key=lambda coat: coat.cycle or 0, default=None)
