"""Operators overrule the agents on one part."""

from msgspec.structs import replace

from blackboard.coats import expose
from blackboard.errors import BadInput, unknown
from blackboard.line import Line
from blackboard.stored.change import Change
from blackboard.stored.records import EarlierPass, Part
from blackboard.stores import Store
from coordinator.floor.event import Event, Ruling, Scene, check_text
from coordinator.floor.events.equipment import check_operations, known_workstation
from coordinator.plans.codes import scanned
from coordinator.plans.reasons import why_unsuitable
from coordinator.plans.wording import counted, some_of

LONGEST_REASON = 200


class PartReject(Event, frozen=True):
    """The part does not fit its workstation after all, and never gets there again."""

    words = "part reject"

    part: str

    def rule(self, scene: Scene) -> Ruling:
        part = _unpainted(find_part(scene.line, scene.store, self.part), "rejected")
        name = part.curr_assignment
        if name is None:
            raise BadInput(f"{part.part_id} is on no workstation, so none can reject it")
        rejected = replace(expose(part), rejected_by=(*part.rejected_by, name), pin=None)
        warnings = (f"{part.part_id} is no longer pinned to {name}",) if part.pin else ()
        return Ruling(f"{part.part_id} will never return to {name}.", Change(parts=(rejected,)), warnings)


class PartMove(Event, frozen=True):
    """Pin a part to a workstation."""

    words = "part move"

    part: str
    workstation: str

    def rule(self, scene: Scene) -> Ruling:
        line, name = scene.line, self.workstation
        part = _unpainted(find_part(line, scene.store, self.part), "moved")
        known_workstation(line, name)
        if part.pin == name:
            return Ruling(f"{part.part_id} is already pinned to {name}; nothing changed.")
        pinned = replace(part if part.curr_assignment == name else expose(part), pin=name)
        if why := why_unsuitable(line.setup.shop, name, pinned):
            raise BadInput(f"{part.part_id} cannot go to {name}: {why}")
        return Ruling(f"{part.part_id} is pinned to {name}.", Change(parts=(pinned,)))


class PartCancel(Event, frozen=True):
    """Take an unpainted part off the line."""

    words = "part cancel"

    part: str

    def rule(self, scene: Scene) -> Ruling:
        part = find_part(scene.line, scene.store, self.part)
        if part.part_status == "cancelled":
            return Ruling(f"{part.part_id} is already cancelled; nothing changed.")
        return Ruling(f"{part.part_id} is cancelled.", Change(parts=(cancelled(_unpainted(part, "cancelled")),)))


class PartUrgent(Event, frozen=True):
    """Paint a part first after the next gate opening."""

    words = "part urgent"

    part: str

    def rule(self, scene: Scene) -> Ruling:
        part = _unpainted(find_part(scene.line, scene.store, self.part), "made urgent")
        if part.urgent:
            return Ruling(f"{part.part_id} is already urgent; nothing changed.")
        change = Change(parts=(replace(part, urgent=True),))
        if part.part_status == "loaded":
            text = f"{part.part_id} is urgent; it is loaded and keeps cycle {part.cycle}."
            return Ruling(text, change, plan="carries on")
        return Ruling(f"{part.part_id} is urgent.", change)


class PartRepaint(Event, frozen=True):
    """A part that has come out through the gate failed its inspection, and goes round again."""

    words = "part repaint"

    part: str
    reason: str = ""
    urgent: bool = False

    def rule(self, scene: Scene) -> Ruling:
        check_text("a reason", self.reason, LONGEST_REASON)
        found = answering(scene.line, scene.store, self.part)
        out = [part for part in found if part.part_status == "unloaded"]
        if not out:
            return _not_out(found[0])
        if len({(part.order_name, part.part_dim, part.opn_type) for part in out}) > 1:
            raise _ambiguous(self.part, out)
        part = max(out, key=lambda part: (part.cycle, part.file_order))
        assert part.curr_assignment and part.cycle
        passes = (*part.passes, EarlierPass(part.curr_assignment, part.cycle, self.reason))
        again = replace(expose(part), passes=passes, urgent=part.urgent or self.urgent)
        check_operations(scene.line.setup.shop, [again])
        alike = f"{counted(len(out), 'like door')} carry that code; this is the one painted last"
        return Ruling(
            f"{part.part_id} failed its inspection{f' ({self.reason})' if self.reason else ''}, and goes round again.",
            Change(parts=(again,)),
            (alike,) if out[1:] else (),
            recalled=(part,),
        )


def answering(line: Line, store: Store, code: str) -> list[Part]:
    """The parts with this id, barcode or label code; at least one. Only an id is found without a search."""
    if part := line.parts.get(code):
        return [part]
    searchable = code.isprintable()  # or it may not even be text that a store can be asked for
    if found := searchable and (store.output([code]) or scanned(code, (*line.parts.values(), *store.output()))):
        return sorted(found, key=lambda part: part.file_order)
    raise BadInput(unknown("part", code[:100], line.parts if len(line.parts) <= 5000 else ()))


def find_part(line: Line, store: Store, code: str) -> Part:
    first, *others = found = answering(line, store, code)
    if others:
        raise _ambiguous(code, found)
    return first


def cancelled(part: Part) -> Part:
    return replace(expose(part), part_status="cancelled")


def _ambiguous(code: str, parts: list[Part]) -> BadInput:
    return BadInput(f"{some_of([part.part_id for part in parts])} all answer to {code!r}; give one of these ids")


def _unpainted(part: Part, verb: str) -> Part:
    if part.part_status == "cancelled":
        raise BadInput(f"{part.part_id} was cancelled, so it cannot be {verb}")
    if part.part_status in ("painted", "unloaded"):
        raise BadInput(f"{part.part_id} was painted in cycle {part.cycle}, so it cannot be {verb}")
    return part


def _not_out(part: Part) -> Ruling:
    if part.part_status == "painted":
        raise BadInput(f"{part.part_id} is still in the painting room; it can go round again once the gate has opened")
    if _unpainted(part, "repainted").passes:
        return Ruling(f"{part.part_id} is already going round again; nothing changed.")
    raise BadInput(f"{part.part_id} has not been painted yet, so it cannot be repainted")
