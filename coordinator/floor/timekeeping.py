"""What the clock adds to every event: real times on the doors, and the cycles that people's instants now fall in."""

from collections.abc import Iterable
from typing import NamedTuple

from msgspec.structs import replace

from blackboard.coats import open_coats
from blackboard.line import Line
from blackboard.stored.change import Change
from blackboard.stored.records import Anchor, Floor, Part
from blackboard.stored.shop import Shop
from coordinator.floor.event import Ruling, Scene
from coordinator.times import present
from coordinator.times.breaks import breaks_ahead, furthest_cycle
from coordinator.times.clock import Clock
from coordinator.times.in_cycles import doors_now, stops_now


class Timed(NamedTuple):
    change: Change
    clock: Clock  # as the event leaves it
    shifted: bool = False  # something lies in other cycles than the plan took it to, so the plan may be invalid
    freed: bool = False  # a door or a workstation is free a whole opening sooner, as after a long standstill


def timed(scene: Scene, ruling: Ruling, change: Change, *, opens: bool) -> Timed:
    """`opens` says that the gate is opening now."""
    line = scene.line
    shop, floor = (change.setup or line.setup).shop, change.floor or line.floor
    timing = present.timing_of(line.setup.shop, line.floor, scene.now, ruling.to_come)
    if not ruling.undoes:
        change = replace(change, parts=tuple(_stamped(line, timing, floor, door) for door in change.parts))
    if ruling.plan == "is untouched" or not (present.keeps_time(shop) or floor.anchor):
        return Timed(change, scene.clock())

    anchor = _anchor(scene, ruling, timing, shop, floor, opens=opens)
    clock = present.clock_from(shop, floor.cycle, anchor)
    doors = line.parts | {door.part_id: door for door in change.parts}
    for part_id in change.withdrawn:
        del doors[part_id]
    opening = timing.opening_after(floor.cycle) if opens else None
    wet_since, drying_is_new = min(floor.cycle, line.floor.cycle), shop.drying != line.setup.shop.drying
    moved = doors_now(shop, clock, doors.values(), wet_since=wet_since, opening=opening, drying_is_new=drying_is_new)
    after = replace(floor, anchor=anchor if present.keeps_time(shop) else None, stops=stops_now(clock, floor.stops))
    updated = {door.part_id: door for door in (*change.parts, *moved)}
    breaks = line.breaks if shop.drying and shop.calendar else ()
    if shop.drying and shop.calendar:
        breaks = breaks_ahead(clock, breaks, furthest_cycle(shop, after, (doors | updated).values()))
    change = replace(
        change,
        parts=tuple(updated.values()),
        floor=after if change.floor or after != floor else None,
        breaks=None if breaks == line.breaks else breaks,
    )
    shifted = bool(moved) or change.breaks is not None or _cycles_stopped(after) != _cycles_stopped(floor)
    sooner = max(_doors_sooner(doors, moved, floor.cycle), _stops_sooner(floor, after))
    freed = sooner >= max(2, shop.gate_every) or (opens and any(_may_go_in(doors, door, floor) for door in moved))
    return Timed(change, clock, shifted, freed=anchor != line.floor.anchor and freed)


def with_its_time(scene: Scene, ruling: Ruling) -> Ruling:
    """Date an opening's list. One that a late report makes up for took place before now."""
    shop, floor = scene.line.setup.shop, scene.line.floor
    if ruling.loading is None or not shop.calendar:
        return ruling
    anchor = present.anchor_once_begun(present.timing_of(shop, floor, scene.now, ruling.to_come), floor)
    begins = present.clock_from(shop, floor.cycle, anchor).begins(floor.cycle + 1)
    return replace(ruling, loading=replace(ruling.loading, at=int(begins)))


def _anchor(scene: Scene, ruling: Ruling, timing: present.Timing, shop: Shop, floor: Floor, *, opens: bool) -> Anchor:
    line = scene.line
    if opens:
        return present.anchor_once_begun(timing, line.floor)
    if floor.cycle > line.floor.cycle and not ruling.undoes:
        return present.anchor_once_ended(timing, line.floor, floor.cycle)
    if not line.parts and not ruling.undoes:  # an undo brings no new work, only what was there
        return present.anchor_once_begun(present.timing_of(shop, floor, scene.now), floor)
    return present.anchor_for(shop, line, floor, scene.now)


def _stamped(line: Line, timing: present.Timing, floor: Floor, door: Part) -> Part:
    """Note when a coat has ended, and when a door has come out for the last time."""
    was = line.parts.get(door.part_id)
    if was is None or door.cycle is None:
        return door
    if was.part_status == "loaded" and door.part_status == "painted":
        ended_at = int(timing.end_of(door.cycle, floor.cycle) if present.keeps_time(timing.shop) else timing.now)
        return replace(door, ended_at=ended_at, wet_until=line.drying.wet_until(door.opn_type, door.cycle))
    if was.part_status == "painted" and door.part_status in ("drying", "unloaded") and timing.shop.calendar:
        return replace(door, out_at=int(timing.opening_after(floor.cycle)))
    return door


def _cycles_stopped(floor: Floor) -> set[tuple[str, int, int | None]]:
    """Without the stops that are over, which change no plan."""
    stops = ((name, stop) for name, own in floor.stops.items() for stop in own)
    return {(name, stop.first, stop.last) for name, stop in stops if stop.last is None or stop.last > floor.cycle}


def _doors_sooner(before: dict[str, Part], moved: Iterable[Part], ended: int) -> int:
    """The most cycles by which a door that waits for a coat is ready for it sooner."""

    def ready(door: Part) -> int:
        return max(ended, door.wet_until, (door.hold and door.hold.until) or 0)

    waiting = (door for door in moved if door.later or door.part_status in ("waiting", "planned"))
    return max((ready(before[door.part_id]) - ready(door) for door in waiting), default=0)


def _may_go_in(before: dict[str, Part], door: Part, floor: Floor) -> bool:
    """Whether it has dried in time for this very opening, which the plan did not count on."""
    return bool(open_coats(door)) and door.wet_until <= floor.cycle < before[door.part_id].wet_until


def _stops_sooner(before: Floor, after: Floor) -> int:
    """The most cycles by which a workstation that is down is back sooner."""

    def back(floor: Floor, name: str) -> int:
        return ((stop := floor.stop_of(name)) and stop.last) or floor.cycle

    return max((back(before, name) - back(after, name) for name in before.stops), default=0)
