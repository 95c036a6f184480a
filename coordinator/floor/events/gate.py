"""The airtight gate and the machine cycle, by which parts move on."""

from typing import Literal

from msgspec.structs import replace

from blackboard.errors import BadInput
from blackboard.line import Line
from blackboard.stored.change import Change
from blackboard.stored.records import GateScan, Hold, Part
from coordinator.floor.event import MOST_CYCLES, Event, Ruling, Scene, Unsettled
from coordinator.floor.events.cycles import cycles_end, parts_inside
from coordinator.floor.events.holds import held
from coordinator.floor.events.passage import opened
from coordinator.floor.events.scans import Scanning
from coordinator.floor.moments import coming_cycle_text, ended_text
from coordinator.floor.opening import is_due, unscanned
from coordinator.plans.wording import listed, some_of


class Gate(Event, frozen=True):
    """Open the gate: unload what is painted, and fill the queues."""

    words = "gate"

    digest: str | None = None  # of the list that the loader went by; another list is not loaded
    scan: str | None = None  # a door that passes: out if it has still to come out, and otherwise in

    def rule(self, scene: Scene) -> Ruling:
        line = scene.line
        if self.scan is not None:
            return Scanning(scene, self.scan, self.digest).either_way()
        if is_due(line):
            return opened(scene, self.digest)
        if self.digest is not None:
            raise BadInput("the gate is not due, so that is not the list that it would load now")
        if not line.negotiation.settled:
            raise Unsettled  # first, since a gate that is due holds up every cycle until the agents answer
        return _call_early(line)


class Advance(Event, frozen=True):
    """End machine cycles, opening the gate whenever it is due."""

    words = "advance"

    cycles: int | None = None  # one, or with `to_gate` all that are left before it
    cycle: int | None = None  # only if this one is in progress
    to_gate: bool = False  # stop where the gate falls due, and never open it
    unscanned: Literal["inside", "missing"] | None = None  # the doors that were not scanned in, though others were

    @property
    def steps(self) -> int:
        return max(1, self.cycles or 1)

    def rule(self, scene: Scene) -> Ruling:
        line, floor = scene.line, scene.line.floor
        if self.cycles is not None and not 1 <= self.cycles <= MOST_CYCLES:
            raise BadInput(f"advance by 1 to {MOST_CYCLES:,} cycles")
        if not scene.done and self.cycle not in (None, floor.cycle + 1):
            raise BadInput(f"cycle {floor.cycle + 1} is in progress, not cycle {self.cycle}")
        if is_due(line):
            if self.to_gate:
                raise BadInput(f"the gate must open before {coming_cycle_text(scene)}")
            return replace(opened(scene), done=scene.done, to_come=self.steps - scene.done)
        if doors := unscanned(line, scene.store):
            return replace(self._account_for(line, doors), done=scene.done)
        most = MOST_CYCLES if self.to_gate and self.cycles is None else self.steps - scene.done
        ended = min(floor.cycle + most, floor.gate_due)
        painted = (
            replace(part, part_status="painted")
            for part in parts_inside(line)
            if part.part_status == "loaded" and (part.cycle or 0) <= ended
        )
        done = None if self.to_gate else scene.done + ended - floor.cycle
        to_come = 0 if done is None else self.steps - done
        change = cycles_end(scene, ended, painted)
        return Ruling(f"{ended_text(scene, ended, to_come)}.", change, plan="carries on", done=done, to_come=to_come)

    def _account_for(self, line: Line, doors: list[Part]) -> Ruling:
        """A door that never came in must not become painted."""
        ids = [door.part_id for door in doors]
        if self.unscanned == "inside":
            scans = (*line.floor.scans, *(GateScan(part_id, "in", line.floor.entries + 1) for part_id in ids))
            text = f"{some_of(ids)} went in without a scan."
            return Ruling(text, Change(floor=replace(line.floor, scans=scans)), plan="carries on")
        if self.unscanned == "missing":
            change = Change(parts=tuple(held(door, Hold(reason="missing at the gate")) for door in doors))
            warning = f"held as missing: {listed(ids)}; `paintline part resume` brings a door back"
            return Ruling(f"{some_of(ids)} never came in.", change, (warning,), missing=tuple(ids))
        raise BadInput(
            f"{some_of(ids)} {'were' if ids[1:] else 'was'} not scanned in at the gate. Scan each door that is inside, "
            "and hold each that is missing. Or answer for all with `--unscanned inside` or `--unscanned missing`"
        )


def _call_early(line: Line) -> Ruling:
    """Make the gate due now. Queues may gain slots, and later openings move, so the agents plan for that first."""
    floor = line.floor
    gains = any(floor.gate_due not in line.inside[name] for name in line.working)
    return Ruling(
        f"The gate is due early{'' if line.setup.shop.calendar else f', before cycle {floor.cycle + 1}'}.",
        Change(floor=replace(floor, gate_due=floor.cycle)),
        plan="reopens" if gains or not line.is_simple else "carries on",
        done=0,
    )
