"""The airtight gate and the machine cycle, by which parts move on."""

from msgspec.structs import replace

from blackboard.coats import on_to_next_coat
from blackboard.errors import BadInput
from blackboard.line import Line
from blackboard.scheduling.changeovers import after_cycles, listed_at_opening
from blackboard.stored.change import Change
from blackboard.stored.records import NEVER, Floor, Part
from coordinator.floor.event import MOST_CYCLES, Event, Ruling, Scene, Unsettled
from coordinator.floor.loading import digest_of, next_loading


class Gate(Event, frozen=True):
    """Open the gate: unload what is painted, and fill the queues."""

    words = "gate"

    digest: str | None = None  # of the list that the loader went by; another list is not loaded

    def rule(self, scene: Scene) -> Ruling:
        line = scene.line
        if is_due(line):
            ruling = _load(line)
            if ruling.loading and self.digest not in (None, digest_of(ruling.loading)):
                raise BadInput("the plan has changed since that loading list was shown; look at the new one")
            return ruling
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
                raise BadInput(f"the gate must open before cycle {floor.cycle + 1}")
            return replace(_load(line), done=scene.done, to_come=self.steps - scene.done)
        most = MOST_CYCLES if self.to_gate and self.cycles is None else self.steps - scene.done
        ended = min(floor.cycle + most, floor.gate_due)
        painted = tuple(
            replace(part, part_status="painted", wet_until=line.drying.wet_until(part.opn_type, cycle))
            for queue in line.inside.values()
            for cycle, part in queue.items()
            if cycle <= ended and part.part_status == "loaded"
        )
        done = None if self.to_gate else scene.done + ended - floor.cycle
        to_come = 0 if done is None else self.steps - done
        change = Change(parts=painted, floor=floor_after(line, ended))
        return Ruling(f"Cycle {ended} has ended.", change, plan="carries on", done=done, to_come=to_come)


def is_due(line: Line) -> bool:
    return line.floor.gate_due <= line.floor.cycle


def floor_after(line: Line, ended: int) -> Floor:
    """The floor once the cycles up to this one have ended. The clock decides when a stop by the clock is over."""
    left = (
        (name, tuple(it for it in its if it.is_timed or (it.last or NEVER) > ended))
        for name, its in line.floor.stops.items()
    )
    stops = {name: its for name, its in left if its}
    return replace(after_cycles(line, ended), cycle=ended, stops=stops)


def _call_early(line: Line) -> Ruling:
    """Make the gate due now. Queues that were not full gain slots, which the agents get to plan first."""
    floor = line.floor
    gains = not line.is_simple or any(floor.gate_due not in line.inside[name] for name in line.working)
    return Ruling(
        f"The gate is due early, before cycle {floor.cycle + 1}.",
        Change(floor=replace(floor, gate_due=floor.cycle)),
        plan="reopens" if gains else "carries on",
        done=0,
    )


def _taken_out(line: Line, part: Part) -> Part:
    if part.later:
        return on_to_next_coat(part)
    return replace(part, part_status="drying" if part.wet_until > line.floor.cycle else "unloaded")


def _load(line: Line) -> Ruling:
    if not line.negotiation.settled:
        raise Unsettled("the gate is due, and no cycle can end before it has loaded")
    shop, loading = line.setup.shop, next_loading(line)
    parts = {part_id: _taken_out(line, line.parts[part_id]) for part_id, _, _ in loading.unload}
    for part_id, _, _ in loading.load:  # it may have come out only now, and go straight back in
        parts[part_id] = replace(parts.get(part_id) or line.parts[part_id], part_status="loaded")
    until = loading.cycle + shop.gate_every
    floor = replace(
        line.floor, gate_due=until, gate_openings=loading.number, changeovers=listed_at_opening(line, until)
    )
    text = f"The gate opened before cycle {loading.cycle + 1}."
    return Ruling(text, Change(parts=tuple(parts.values()), floor=floor), plan="carries on", loading=loading)
