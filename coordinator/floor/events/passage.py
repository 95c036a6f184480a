"""The gate opens, by whichever event: doors come out, move on to their next coat, and go in."""

from msgspec.structs import replace

from blackboard.coats import door_and_number, on_to_next_coat
from blackboard.errors import BadInput
from blackboard.scheduling.changeovers import listed_at_opening
from blackboard.stored.change import Change
from blackboard.stored.records import Part
from coordinator.floor.event import Ruling, Scene, Unsettled
from coordinator.floor.opening import digest_of, next_loading


def opened(scene: Scene, digest: str | None = None) -> Ruling:
    """For a gate that is due. `digest` is that of the list that the loader went by; another list is not loaded."""
    line = scene.line
    if not line.negotiation.settled:
        raise Unsettled("the gate is due, and no cycle can end before it has loaded")
    loading = next_loading(line, scene.now)
    if digest not in (None, digest_of(loading)):
        raise BadInput("the plan has changed since that loading list was shown; look at the new one")

    def done_with(door: Part) -> Part:
        return replace(door, part_status="drying" if door.wet_until > loading.cycle else "unloaded")

    doors = {door.part_id: done_with(door) for door in line.last_coat_wet.values() if door.wet_until <= loading.cycle}
    for coat, _, _ in loading.unload:
        door = line.parts[door_and_number(coat)[0]]
        doors[door.part_id] = on_to_next_coat(door) if door.later else done_with(door)
    for coat, _, _ in loading.load:
        part_id = door_and_number(coat)[0]
        doors[part_id] = replace(doors.get(part_id) or line.parts[part_id], part_status="loaded", hold=None)
    until = loading.cycle + line.setup.shop.gate_every
    floor = replace(
        line.floor,
        gate_due=until,
        gate_openings=loading.number,
        changeovers=listed_at_opening(line, until),
        strays=(),
        scans=(),
    )
    text = "The gate opened." if line.setup.shop.calendar else f"The gate opened before cycle {loading.cycle + 1}."
    change = Change(parts=tuple(doors.values()), floor=floor)
    return Ruling(text, change, loading.warnings, plan="carries on", loading=loading)
