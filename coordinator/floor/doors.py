"""Finding the doors that somebody names or scans, and saying where one is."""

from collections.abc import Callable

from blackboard.coats import has_rack_place, present_coat
from blackboard.errors import BadInput, unknown
from blackboard.line import Line
from blackboard.stored.records import OtherCoat, Part
from blackboard.stores import Store
from coordinator.floor.event import Scene
from coordinator.floor.moments import painted_text, to_paint_text
from coordinator.floor.outcome import unpainted_places
from coordinator.plans.codes import scanned
from coordinator.plans.wording import some_of


def answering(line: Line, store: Store, code: str) -> list[Part]:
    """The parts with this id, barcode or label code; at least one. Only an id is found without a search."""
    if part := line.parts.get(code):
        return [part]
    searchable = code.isprintable()  # or it may not even be text that a store can be asked for
    if found := searchable and (store.output([code]) or scanned(code, (*line.parts.values(), *store.output()))):
        return sorted(found, key=lambda part: part.file_order)
    raise BadInput(unknown("door", code[:100], line.parts if len(line.parts) <= 5000 else ()))


def find_part(line: Line, store: Store, code: str) -> Part:
    first, *others = found = answering(line, store, code)
    if others:
        raise ambiguous(code, found)
    return first


def ambiguous(code: str, parts: list[Part]) -> BadInput:
    return BadInput(f"{some_of([part.part_id for part in parts])} all answer to {code!r}; give one of these ids")


def parts_of_order(scene: Scene, name: str) -> list[Part]:
    return _parts_of(scene, "order", name, lambda part: part.order_name)


def parts_of_batch(scene: Scene, name: str) -> list[Part]:
    return _parts_of(scene, "batch", name, lambda part: part.batch)


def coats_painted(door: Part) -> tuple[OtherCoat, ...]:
    """From its first, without those that failed."""
    if door.part_status not in ("painted", "drying", "unloaded"):
        return door.earlier
    present = OtherCoat(door.opn_type, door.curr_assignment, door.cycle, door.length, door.tools, door.ended_at)
    return (*door.earlier, present)


def whereabouts(scene: Scene, door: Part) -> str:
    """Where a door is or belongs, as the rest of a sentence that begins with it."""
    line, clock = scene.line, scene.clock()
    match door.part_status:
        case "cancelled":
            return "was cancelled"
        case "painted" | "drying" | "unloaded":
            return f"was painted at {door.curr_assignment} {painted_text(clock, door.cycle, door.ended_at)}"
        case "loaded":
            return f"belongs to {door.curr_assignment}, {to_paint_text(clock, door.cycle or 0)}"
    if door.hold and (door.hold.until is None or door.hold.until > line.floor.cycle):
        return f"is held{f' ({door.hold.reason})' if door.hold.reason else ''}"
    where = "belongs on the rack" if has_rack_place(door) else "belongs in the input area"
    if place := unpainted_places(line).get(present_coat(door).id):
        name, last_cycle = place
        comma = "," if clock.has_calendar else ""
        return f"{where}, and is planned for {name}{comma} {to_paint_text(clock, last_cycle)}"
    return f"{where}, and has no place in the plan"


def _parts_of(scene: Scene, what: str, name: str, name_of: Callable[[Part], str]) -> list[Part]:
    """Those on the line, or if there are none, those in the output area."""
    if parts := [part for part in scene.line.parts.values() if name_of(part) == name]:
        return parts
    output = scene.store.output()
    if parts := [part for part in output if name_of(part) == name]:
        return parts
    raise BadInput(unknown(what, name, sorted({name_of(part) for part in (*scene.line.parts.values(), *output)})))
