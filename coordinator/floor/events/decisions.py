"""Operators overrule the agents on one door."""

from msgspec.structs import replace

from blackboard.coats import expose, has_work_left, on_to_next_coat
from blackboard.errors import BadInput
from blackboard.stored.change import Change
from blackboard.stored.records import Part
from coordinator.floor.doors import find_part
from coordinator.floor.event import Event, Ruling, Scene
from coordinator.floor.events.equipment import known_workstation
from coordinator.plans.reasons import why_unsuitable


class PartReject(Event, frozen=True):
    """The door does not fit its workstation after all, and never gets there again, for any coat."""

    words = "part reject"

    part: str

    def rule(self, scene: Scene) -> Ruling:
        part = _awaiting_a_coat(find_part(scene.line, scene.store, self.part), "rejected")
        name = part.curr_assignment
        if name is None:
            raise BadInput(f"{part.part_id} is on no booth, so none can reject it")
        rejected = replace(expose(part), rejected_by=(*part.rejected_by, name), pin=None)
        warnings = (f"{part.part_id} is no longer pinned to {name}",) if part.pin else ()
        return Ruling(f"{part.part_id} will never return to {name}.", Change(parts=(rejected,)), warnings)


class PartMove(Event, frozen=True):
    """Pin a door's next coat to a workstation."""

    words = "part move"

    part: str
    workstation: str

    def rule(self, scene: Scene) -> Ruling:
        line, name = scene.line, self.workstation
        part = _awaiting_a_coat(find_part(line, scene.store, self.part), "moved")
        known_workstation(line, name)
        if part.pin == name:
            return Ruling(f"{part.part_id} is already pinned to {name}; nothing changed.")
        pinned = replace(part if part.curr_assignment == name else expose(part), pin=name)
        if why := why_unsuitable(line.setup.shop, name, pinned):
            raise BadInput(f"{part.part_id} cannot go to {name}: {why}")
        coat = f" for coat {part.coat}" if part.coats > 1 else ""
        return Ruling(f"{part.part_id} is pinned to {name}{coat}.", Change(parts=(pinned,)))


class PartCancel(Event, frozen=True):
    """Take a door that still has a coat to get off the line."""

    words = "part cancel"

    part: str

    def rule(self, scene: Scene) -> Ruling:
        part = find_part(scene.line, scene.store, self.part)
        if part.part_status == "cancelled":
            return Ruling(f"{part.part_id} is already cancelled; nothing changed.")
        return Ruling(f"{part.part_id} is cancelled.", Change(parts=(cancelled(unfinished(part, "cancelled")),)))


class PartUrgent(Event, frozen=True):
    """Give a door its coats as soon as the gate and the drying allow."""

    words = "part urgent"

    part: str

    def rule(self, scene: Scene) -> Ruling:
        part = unfinished(find_part(scene.line, scene.store, self.part), "rushed")
        if part.urgent:
            return Ruling(f"{part.part_id} is already a rush door; nothing changed.")
        change = Change(parts=(replace(part, urgent=True),))
        if part.part_status == "loaded":
            place = "its place" if scene.line.setup.shop.calendar else f"cycle {part.cycle}"
            text = f"{part.part_id} is a rush door; it is loaded and keeps {place}."
            return Ruling(text, change, plan="reopens" if part.later else "carries on")
        return Ruling(f"{part.part_id} is a rush door.", change)


def cancelled(part: Part) -> Part:
    """The coats that it has had stay on record."""
    outside = on_to_next_coat(part) if part.part_status == "painted" else part
    return replace(expose(outside), part_status="cancelled", hold=None)


def unfinished(part: Part, verb: str) -> Part:
    if part.part_status == "cancelled":
        raise BadInput(f"{part.part_id} was cancelled, so it cannot be {verb}")
    if not has_work_left(part):
        raise BadInput(f"{part.part_id} is already painted, so it cannot be {verb}")
    return part


def _awaiting_a_coat(part: Part, verb: str) -> Part:
    """A door that is painted and still inside moves on to its next coat now, and the next list takes it out."""
    return on_to_next_coat(part) if unfinished(part, verb).part_status == "painted" else part
