"""What the end of a cycle changes, whoever reports it."""

from collections.abc import Iterable

from msgspec.structs import replace

from blackboard.line import Line
from blackboard.scheduling.changeovers import after_cycles
from blackboard.stored.change import Change
from blackboard.stored.records import NEVER, Floor, Part, Stop
from coordinator.floor.dryness import is_dry
from coordinator.floor.event import Scene


def cycles_end(scene: Scene, ended: int, painted: Iterable[Part]) -> Change:
    """With the doors that are painted by then, and those that are dry after their last coat and leave the rack."""
    line = scene.line
    dry = (
        replace(door, part_status="unloaded")
        for door in line.last_coat_wet.values()
        if door.wet_until <= ended and is_dry(line, door, ended, scene.now)
    )
    return Change(parts=(*painted, *dry), floor=floor_after(line, ended))


def floor_after(line: Line, ended: int) -> Floor:
    """The floor once the cycles up to this one have ended. The clock decides when a stop by the clock is over."""

    def goes_on(stop: Stop) -> bool:
        return stop.is_timed or (stop.last or NEVER) > ended

    stops = {name: left for name, own in line.floor.stops.items() if (left := tuple(filter(goes_on, own)))}
    return replace(after_cycles(line, ended), cycle=ended, stops=stops)


def parts_inside(line: Line) -> list[Part]:
    return [part for queue in line.inside.values() for part in queue.values()]


def reported_until(floor: Floor, inside: Iterable[Part]) -> int:
    """The last cycle that the reports have ended: no coat up to it is unreported, and some booth has got that far."""
    painted = [stray.cycle for stray in floor.strays if stray.painted]
    owed: list[int] = []
    for part in inside:
        (owed if part.part_status == "loaded" else painted).append(part.cycle or 0)
    return max(floor.cycle, min(max(painted, default=0), min(owed, default=NEVER) - 1, floor.gate_due))
