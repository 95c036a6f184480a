"""Operators overrule the agents on one part."""

from msgspec.structs import replace

from blackboard.change import Change
from blackboard.errors import BadInput, unknown
from blackboard.line import Line
from blackboard.records import URGENT, Part
from blackboard.reopening import expose, reopen
from blackboard.stores import Store
from coordinator.analysis.reasons import why_unavailable, why_unsuitable
from coordinator.floor.equipment import known_workstation
from coordinator.floor.event import Event


def find_part(line: Line, store: Store, part_id: str) -> Part:
    part = line.parts.get(part_id) or next(iter(store.output([part_id])), None)
    if part is None:
        raise BadInput(unknown("part", part_id, line.parts if len(line.parts) <= 5000 else ()))
    return part


def reject(line: Line, part: Part) -> Event:
    _check_unpainted(part, "rejected")
    name = part.curr_assignment
    if name is None:
        raise BadInput(f"{part.part_id} is on no workstation, so none can reject it")
    rejected = replace(expose(part), rejected_by=(*part.rejected_by, name), pin=None)
    warnings = (f"{part.part_id} is no longer pinned to {name}",) if part.pin else ()
    return Event(f"{part.part_id} will never return to {name}.", _rewrite(line, rejected), warnings)


def move(line: Line, part: Part, name: str) -> Event:
    _check_unpainted(part, "moved")
    known_workstation(line, name)
    if part.pin == name:
        return Event(f"{part.part_id} is already pinned to {name}; nothing changed.")
    pinned = replace(part, pin=name)
    if why := why_unsuitable(line.setup.shop, name, pinned):
        raise BadInput(f"{part.part_id} cannot go to {name}: {why}")
    warnings = [f"it waits because {why}"] if (why := why_unavailable(line, name, part)) else []
    if part.curr_assignment != name:
        warnings += _take_out(part)
        pinned = expose(pinned)
    return Event(f"{part.part_id} is pinned to {name}.", _rewrite(line, pinned), tuple(warnings))


def cancel(line: Line, part: Part) -> Event:
    if part.part_status == "cancelled":
        return Event(f"{part.part_id} is already cancelled; nothing changed.")
    _check_unpainted(part, "cancelled")
    cancelled = replace(expose(part), part_status="cancelled")
    return Event(f"{part.part_id} is cancelled.", _rewrite(line, cancelled), _take_out(part))


def make_urgent(line: Line, part: Part) -> Event:
    _check_unpainted(part, "made urgent")
    if part.urgent:
        return Event(f"{part.part_id} is already urgent; nothing changed.")
    loaded = part.part_status == "loaded"
    text = f"{part.part_id} is urgent{f'; it is loaded and keeps cycle {part.cycle}' if loaded else ''}."
    return Event(text, reopen(line, Change(parts=(replace(part, urgent=True),)), None if loaded else URGENT))


def _check_unpainted(part: Part, verb: str) -> None:
    if part.part_status == "cancelled":
        raise BadInput(f"{part.part_id} was cancelled, so it cannot be {verb}")
    if part.part_status in ("painted", "unloaded"):
        raise BadInput(f"{part.part_id} was painted in cycle {part.cycle}, so it cannot be {verb}")


def _take_out(part: Part) -> tuple[str, ...]:
    return (f"take {part.part_id} out of the queue of {part.curr_assignment}",) if part.part_status == "loaded" else ()


def _rewrite(line: Line, part: Part) -> Change:
    # While the gate stands open, a part taken from a queue frees a slot that any priority may want.
    frees_slot = line.parts[part.part_id].part_status == "loaded" and line.floor.gate_due <= line.floor.cycle
    return reopen(line, Change(parts=(part,)), URGENT if frees_slot else part.priority)
