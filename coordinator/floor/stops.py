"""Workstations stop and come back."""

from msgspec.structs import replace

from blackboard.change import Change
from blackboard.errors import BadInput
from coordinator.floor.equipment import known_workstation
from coordinator.floor.event import MOST_CYCLES, Event, Ruling, Scene


class StationDown(Event, frozen=True):
    """Stop a workstation, until further notice or for some cycles."""

    words = "station down"

    name: str
    cycles: int | None = None

    def rule(self, scene: Scene) -> Ruling:
        line, name, cycles = scene.line, self.name, self.cycles
        known_workstation(line, name)
        if cycles is not None and not 1 <= cycles <= MOST_CYCLES:
            raise BadInput(f"a workstation is down for at least one cycle, and at most {MOST_CYCLES:,}")
        until = None if cycles is None else line.floor.cycle + cycles
        if name in line.floor.down and line.floor.down[name] == until:
            return Ruling(f"{name} is already down; nothing changed.")
        text = f"{name} is down{'' if until is None else f' until the end of cycle {until}'}."
        return Ruling(text, Change(floor=replace(line.floor, down=line.floor.down | {name: until})))


class StationUp(Event, frozen=True):
    """Bring a workstation back."""

    words = "station up"

    name: str

    def rule(self, scene: Scene) -> Ruling:
        line, name = scene.line, self.name
        known_workstation(line, name)
        if name not in line.floor.down:
            return Ruling(f"{name} is already up; nothing changed.")
        down = {other: until for other, until in line.floor.down.items() if other != name}
        return Ruling(f"{name} is up.", Change(floor=replace(line.floor, down=down)))
