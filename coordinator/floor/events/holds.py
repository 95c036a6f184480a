"""A door is missing, or not yet cut. It stays on the line, but the gate does not load it."""

from datetime import datetime

from msgspec.structs import replace

from blackboard.coats import expose, has_work_left, without_plan
from blackboard.errors import BadInput
from blackboard.stored.change import Change
from blackboard.stored.records import Hold, Part
from coordinator.floor.doors import find_part, parts_of_order
from coordinator.floor.event import LONGEST_REASON, MOST_CYCLES, Event, Ruling, Scene, When, check_text
from coordinator.floor.events.decisions import unfinished
from coordinator.floor.opening import unscanned
from coordinator.floor.order_names import order_named
from coordinator.plans.wording import counted, start_text


class PartHold(Event, frozen=True):
    """A door is missing, or not yet cut, so it cannot be loaded."""

    words = "part hold"

    part: str
    until: When | None = None
    reason: str = ""

    def rule(self, scene: Scene) -> Ruling:
        line = scene.line
        door = unfinished(find_part(line, scene.store, self.part), "held")
        hold, until = _hold_of(scene, self.until, self.reason)
        if _is_same(door.hold, hold):
            return Ruling(f"{door.part_id} is already held{until}; nothing changed.")
        was_scanned = any((scan.way, scan.part) == ("in", door.part_id) for scan in line.floor.scans)
        change = Change(parts=(held(door, hold),))
        return Ruling(f"{door.part_id} is held{until}.", change, missing=() if was_scanned else (door.part_id,))


class PartResume(Event, frozen=True):
    """A held door is there."""

    words = "part resume"

    part: str

    def rule(self, scene: Scene) -> Ruling:
        door = find_part(scene.line, scene.store, self.part)
        if door.hold is None:
            return Ruling(f"{door.part_id} is not held; nothing changed.")
        return Ruling(f"{door.part_id} can be loaded again.", Change(parts=(replace(door, hold=None),)))


class OrderHold(Event, frozen=True):
    """Hold every door of an order that still has a coat to get."""

    words = "order hold"

    name: str
    until: When | None = None
    reason: str = ""

    def rule(self, scene: Scene) -> Ruling:
        name = order_named(scene, self.name)
        doors = [door for door in parts_of_order(scene, name) if has_work_left(door)]
        hold, until = _hold_of(scene, self.until, self.reason)
        if not doors:
            raise BadInput(f"order {name} has nothing left to paint, so it cannot be held")
        if all(_is_same(door.hold, hold) for door in doors):
            return Ruling(f"Order {name} is already held{until}; nothing changed.")
        return Ruling(
            f"Order {name} is held{until}: {counted(len(doors), 'door')}.",
            Change(parts=tuple(held(door, hold) for door in doors)),
            missing=tuple(door.part_id for door in unscanned(scene.line, scene.store)),
        )


class OrderResume(Event, frozen=True):
    """All of an order's held doors are there."""

    words = "order resume"

    name: str

    def rule(self, scene: Scene) -> Ruling:
        name = order_named(scene, self.name)
        doors = tuple(replace(door, hold=None) for door in parts_of_order(scene, name) if door.hold)
        if not doors:
            return Ruling(f"Order {name} has no held door; nothing changed.")
        return Ruling(f"Order {name} can be loaded again: {counted(len(doors), 'door')}.", Change(parts=doors))


def held(door: Part, hold: Hold) -> Part:
    """A door that will be back keeps its place in the plan, if that is late enough."""
    if door.part_status == "loaded":
        door = expose(door)
    return replace(without_plan(door) if hold.until is None else door, hold=hold)


def _hold_of(scene: Scene, until: When | None, reason: str) -> tuple[Hold, str]:
    """With its end in words."""
    check_text("a reason", reason, LONGEST_REASON)
    if until is None:
        return Hold(reason=reason), ""
    ended, when = scene.line.floor.cycle, scene.read_when(until, day_begins=True)
    if isinstance(when, datetime):
        clock = scene.clock()
        hold = Hold(max(0, clock.last_cycle_begun_before(when)), int(when.timestamp()), reason)
        words, is_over = start_text(clock.local(when), 0), when <= scene.now
    else:
        hold, words, is_over = Hold(when, None, reason), f"cycle {when} has ended", when <= ended
    if is_over:
        raise BadInput(f"a hold until {words} is already over")
    if (hold.until or 0) > ended + MOST_CYCLES:
        raise BadInput(f"a hold lasts at most {MOST_CYCLES:,} cycles; leave out its end if nobody knows it")
    return hold, f" until {words}"


def _is_same(old: Hold | None, new: Hold) -> bool:
    return old is not None and (old.at or old.until, old.reason) == (new.at or new.until, new.reason)
