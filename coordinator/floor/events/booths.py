"""Booths report their own work, and the last report of a cycle ends it."""

from collections.abc import Collection

from msgspec.structs import replace

from blackboard.errors import BadInput
from blackboard.line import Line
from blackboard.stored.change import Change
from blackboard.stored.records import Part
from coordinator.floor.event import Event, Ruling, Scene
from coordinator.floor.events.decisions import answering
from coordinator.floor.events.equipment import known_workstation
from coordinator.floor.events.gate import floor_after, is_due
from coordinator.floor.outcome import unpainted_places
from coordinator.plans.codes import scanned
from coordinator.plans.wording import some_of


class PartDone(Event, frozen=True):
    """A workstation has painted its part."""

    words = "part done"

    part: str  # an id, a label's code, or a barcode that like doors may share
    station: str | None = None  # where and when the report was made
    cycle: int | None = None

    def rule(self, scene: Scene) -> Ruling:
        line = scene.line
        if self.station is not None:
            known_workstation(line, self.station)
        inside = parts_inside(line)
        turn = min((part.cycle or 0 for part in inside if part.part_status == "loaded"), default=0)
        found = [line.parts[self.part]] if self.part in line.parts else scanned(self.part, inside)
        awaited = [part for part in self._here(found) if part.part_status == "loaded" and part.cycle == turn]
        # Cycles in which nobody paints end only now, so the booth may have seen any of them in progress.
        in_time = self.cycle is None or line.floor.cycle < self.cycle <= turn
        if not awaited or not in_time or is_due(line) or self._reported(found):
            return self._out_of_turn(scene, turn, awaited)
        if awaited[1:]:
            booths = some_of([part.curr_assignment or "" for part in awaited])
            raise BadInput(f"{booths} each have a door {self.part} in cycle {turn}; say which one reports")
        painted = replace(awaited[0], part_status="painted")
        ended = reported_until(line, [painted if part is awaited[0] else part for part in inside])
        text = f"{painted.curr_assignment} has painted {painted.part_id}."
        if ended == line.floor.cycle:
            return Ruling(text, Change(parts=(painted,)), plan="is untouched")
        text += f" Cycle {ended} has ended{', and the gate is due' if ended == line.floor.gate_due else ''}."
        return Ruling(text, Change(parts=(painted,), floor=floor_after(line, ended)), plan="carries on")

    def _here(self, parts: list[Part]) -> list[Part]:
        return [part for part in parts if self.station in (None, part.curr_assignment)]

    def _painted(self, parts: list[Part]) -> list[Part]:
        return [part for part in self._here(parts) if part.part_status in ("painted", "unloaded")]

    def _reported(self, parts: list[Part]) -> list[Part]:
        """Those that this very report has already told of."""
        if self.cycle is None or self.station is None:
            return []
        return [part for part in self._painted(parts) if (part.cycle or 0) >= self.cycle]

    def _out_of_turn(self, scene: Scene, turn: int, awaited: list[Part]) -> Ruling:
        """A repeat is harmless, and anything else is refused."""
        line = scene.line
        found = answering(line, scene.store, self.part)
        unpainted = [part for part in found if part.part_status in ("waiting", "planned", "loaded")]
        # Where like doors are still to come, only the cycle tells a repeat from a wrong door.
        may_be_wrong = unpainted and self.cycle is not None and self.station is not None
        if repeated := self._reported(found) or ([] if may_be_wrong else self._painted(found)):
            part = max(repeated, key=lambda part: part.cycle or 0)
            return Ruling(f"{part.curr_assignment} has already painted {part.part_id}; nothing changed.")
        if awaited and is_due(line):
            raise BadInput(f"the gate must open before cycle {line.floor.cycle + 1}")
        if awaited:
            raise BadInput(f"{awaited[0].part_id} is painted in cycle {turn}, and this report is of cycle {self.cycle}")
        part = min(self._here(unpainted) or unpainted or found, key=lambda part: (part.cycle is None, part.cycle))
        raise BadInput(f"wrong door: {part.part_id} {_whereabouts(line, part)}{self._instead(line, turn)}")

    def _instead(self, line: Line, turn: int) -> str:
        owing = {name: it for name, queue in line.inside.items() if (it := queue.get(turn)) and _is_loaded(it)}
        if self.station in owing:
            return f"; {self.station} is to paint {owing[self.station].part_id} now"
        if owing:
            return f"; cycle {turn} still waits for {some_of(list(owing))}"
        return "; nothing is loaded, so the gate must open first"


def parts_inside(line: Line) -> list[Part]:
    return [part for queue in line.inside.values() for part in queue.values()]


def reported_until(line: Line, inside: Collection[Part]) -> int:
    """The last cycle that the reports have ended: nothing up to it is left unreported, and a booth has got that far."""
    reached = max((part.cycle or 0 for part in inside if not _is_loaded(part)), default=0)
    complete = min((part.cycle or 0 for part in inside if _is_loaded(part)), default=reached + 1) - 1
    return max(line.floor.cycle, min(reached, complete, line.floor.gate_due))


def _is_loaded(part: Part) -> bool:
    return part.part_status == "loaded"


def _whereabouts(line: Line, part: Part) -> str:
    match part.part_status:
        case "cancelled":
            return "was cancelled"
        case "painted" | "unloaded":
            return f"was painted at {part.curr_assignment} in cycle {part.cycle}"
        case "loaded":
            return f"belongs to {part.curr_assignment}, in cycle {part.cycle}"
    if place := unpainted_places(line).get(part.part_id):
        return "belongs in the input area, and is planned for {} in cycle {}".format(*place)
    return "belongs in the input area, and has no place in the plan"
