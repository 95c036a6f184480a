"""Booths report their own work, each at its own pace. The last report that a cycle waits for ends it."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from msgspec.structs import replace

from blackboard.errors import BadInput
from blackboard.line import Line
from blackboard.stored.change import Change
from blackboard.stored.journal import Entry, Trail
from blackboard.stored.records import Part
from coordinator.floor.doors import answering, coats_painted, whereabouts
from coordinator.floor.event import Event, Ruling, Scene
from coordinator.floor.events.cycles import cycles_end, parts_inside, reported_until
from coordinator.floor.events.equipment import known_workstation
from coordinator.floor.events.repeats import is_too_soon
from coordinator.floor.moments import coming_cycle_text, ended_text
from coordinator.floor.opening import is_due
from coordinator.plans.codes import scanned_exactly
from coordinator.plans.wording import change_text, listed, some_of

ENTRIES_IN_A_MOMENT = 50


class _Painted(NamedTuple):
    """A coat that has been reported before."""

    cycle: int
    workstation: str
    door: Part
    number: int


class PartDone(Event, frozen=True):
    """A workstation has painted a coat."""

    words = "part done"

    part: str  # an id, a label's code, or a barcode that like doors may share
    station: str | None = None  # these three tell a repeat from the next door, and from the door's next coat
    cycle: int | None = None
    coat: int | None = None
    changed_over: bool = False  # the painter's word that the changeover before this door is done
    not_within: int = 0  # seconds after the booth's last report in which another is a double tap
    scanned: bool = False  # `cycle` is only that of the door on the booth's screen, and says nothing of the coat

    def rule(self, scene: Scene) -> Ruling:
        line = scene.line
        if self.station is not None:
            known_workstation(line, self.station)
        inside = parts_inside(line)
        found = [line.parts[self.part]] if self.part in line.parts else scanned_exactly(self.part, inside)
        found = found or answering(line, scene.store, self.part)
        awaited = self._awaited(line, found)
        if not awaited:
            return self._not_awaited(scene)
        if awaited[1:]:
            booths = some_of([part.curr_assignment or "" for part in awaited])
            when = "next" if line.setup.shop.calendar else f"in cycle {_turn(line)}"
            raise BadInput(f"{booths} each have a door {self.part} {when}; say which one reports")
        door = awaited[0]
        if self._is_double_tap(scene, door.curr_assignment or ""):
            return Ruling(f"{door.curr_assignment} has only just reported a door; nothing changed.")
        if self.coat is None and (self.cycle is None or self.scanned) and is_too_soon(scene, door):
            return _taken_as_a_repeat(door)
        if reason := held_back(line, door, scene.now, changed_over=self.changed_over):
            raise BadInput(reason)
        painted = replace(door, part_status="painted")
        ended = reported_until(line.floor, (painted if part is door else part for part in inside))
        text = f"{door.curr_assignment} has painted {_coat_text(door, door.coat)}."
        if ended == line.floor.cycle:
            return Ruling(text, Change(parts=(painted,)), plan="is untouched")
        text += f" {ended_text(scene, ended)}{', and the gate is due' if ended == line.floor.gate_due else ''}."
        return Ruling(text, cycles_end(scene, ended, [painted]), plan="carries on")

    def _is_double_tap(self, scene: Scene, name: str) -> bool:
        before = latest_report(scene, name, ENTRIES_IN_A_MOMENT) if self.not_within > 0 else None
        return bool(before and (scene.now - datetime.fromisoformat(before.time)).total_seconds() < self.not_within)

    def _awaited(self, line: Line, found: list[Part]) -> list[Part]:
        """Those of the doors that this report can be of. Each is the next in its booth's queue."""
        next_up = [door for door in next_doors(line).values() if any(door is other for other in found)]
        fitting = [door for door in self._here(next_up) if self.coat in (None, door.coat) and _may_begin(line, door)]
        if named := [door for door in fitting if (door.first_cycle or 0) <= (self.cycle or 0) <= (door.cycle or 0)]:
            return named
        if self._reported(found):
            return []
        # Cycles in which nobody paints end only with this report, so the booth may have seen any of them in progress.
        in_time = [door for door in fitting if self.cycle is None or line.floor.cycle < self.cycle <= (door.cycle or 0)]
        in_turn = [door for door in in_time if (door.first_cycle or 0) <= _turn(line)]
        return in_turn or (in_time if len(found) == 1 else [])  # ahead of the others, a shared code may be a repeat

    def _here(self, doors: list[Part]) -> list[Part]:
        return [door for door in doors if self.station in (None, door.curr_assignment)]

    def _painted(self, doors: list[Part]) -> list[_Painted]:
        """The coats of these doors that the booth has reported."""
        return [coat for door in doors for coat in _coats_reported(door) if self.station in (None, coat.workstation)]

    def _reported(self, doors: list[Part]) -> list[_Painted]:
        """Those that this very report has already told of."""
        if self.cycle is None or (self.station is None and len(doors) > 1):
            return []
        return [coat for coat in self._painted(doors) if coat.cycle >= self.cycle]

    def _not_awaited(self, scene: Scene) -> Ruling:
        """A repeat is harmless, and anything else is refused."""
        line = scene.line
        found = answering(line, scene.store, self.part)
        unpainted = [door for door in found if door.part_status in ("waiting", "planned", "loaded")]
        # Where like doors or further coats are still to come, only the cycle tells a repeat from a wrong door.
        may_be_wrong = unpainted and self.cycle is not None and self.station is not None
        painted = (coat for coat in self._painted(found) if self.coat in (None, coat.number))
        good = [coat for coat in painted if coat.number <= len(coats_painted(coat.door))]
        if repeated := self._reported(found) or ([] if may_be_wrong else good):
            coat = max(repeated, key=lambda coat: coat.cycle)
            return Ruling(
                f"{coat.workstation} has already painted {_coat_text(coat.door, coat.number)}; nothing changed."
            )
        for door in self._here([door for door in next_doors(line).values() if door in found]):
            if not _may_begin(line, door):
                raise BadInput(f"the gate must open before {coming_cycle_text(scene)}")
            if self.coat not in (None, door.coat):
                raise BadInput(f"{door.part_id} is in for coat {door.coat}, and this report is of coat {self.coat}")
            if self.cycle is None:
                raise BadInput(f"like doors share the code {self.part}; give the cycle too, or the id {door.part_id}")
            raise BadInput(f"{door.part_id} is painted in cycle {door.cycle}, and this report is of cycle {self.cycle}")
        door = min(self._here(unpainted) or unpainted or found, key=lambda door: (door.cycle is None, door.cycle))
        raise BadInput(f"wrong door: {door.part_id} {whereabouts(scene, door)}; {self._instead(line, door)}")

    def _instead(self, line: Line, door: Part) -> str:
        next_up, turn = next_doors(line), _turn(line)
        name = self.station or (door.curr_assignment if door.part_status == "loaded" else None)
        if name in next_up:
            return f"{name} is to paint {next_up[name].part_id} now"
        if owing := [name for name, other in next_up.items() if other.cycle == turn]:
            return f"{'the line' if line.setup.shop.calendar else f'cycle {turn}'} still waits for {some_of(owing)}"
        return "nothing is loaded, so the gate must open first"


def _taken_as_a_repeat(door: Part) -> Ruling:
    before = max(_coats_reported(door), key=lambda coat: coat.cycle)
    return Ruling(
        f"{before.workstation} has already painted {_coat_text(door, before.number)}; nothing changed. "
        f"It has only just gone in for coat {door.coat}. If that is painted, press Painted or say --coat {door.coat}."
    )


def next_doors(line: Line) -> dict[str, Part]:
    """By workstation, the first door of its queue that it has not reported."""
    queues = {
        name: [door for door in queue.values() if door.part_status == "loaded"] for name, queue in line.inside.items()
    }
    return {name: min(doors, key=lambda door: door.cycle or 0) for name, doors in queues.items() if doors}


def latest_report(scene: Scene, name: str, reach: int) -> Entry | None:
    """A booth's latest report that stands, among so many of the journal's last entries."""
    entries = scene.store.entries(range(scene.line.floor.entries, 0, -1)[:reach])
    trails = scene.store.trails([number for number, entry in entries.items() if entry.event == PartDone.words])
    own = [number for number, trail in trails.items() if reporter(trail) == name]
    return entries[max(own)] if own else None


def reporter(trail: Trail) -> str | None:
    """The booth whose report left this trail."""
    return next((was.curr_assignment for was in trail.parts.values() if was.part_status == "loaded"), None)


def held_back(line: Line, door: Part, now: datetime, *, changed_over: bool = False) -> str | None:
    """Why a booth that is ahead of the others cannot paint its next door yet, if it cannot."""
    name, first = door.curr_assignment or "", door.first_cycle or 0
    if first <= _turn(line):
        return None
    # Of two booths that want one tool, the one that the plan has first gets it. So they never wait for each other.
    earlier = [
        other for other in next_doors(line).values() if (other.first_cycle, other.curr_assignment) < (first, name)
    ]
    for tool in door.tools:
        users = [other.curr_assignment or "" for other in earlier if tool in other.tools]
        if len(users) >= line.tools[tool]:
            return f"{name} must wait with {door.part_id}: the tool {tool} is in use at {listed(users)}"
    before = _last_painted(line, name)
    for change in () if changed_over else line.floor.listed(name):
        is_next = (before.cycle or 0 if before else 0) < change.ready <= first
        if is_next and change.cycles and _turn(line) <= change.cycles[-1]:
            takes = len(change.cycles) * (line.setup.shop.cycle_seconds or 0)
            if not (takes and before and before.ended_at and now.timestamp() >= before.ended_at + takes):
                return (
                    f"{name} must change {change_text(change.before, change.after)} before {door.part_id}; "
                    "if that is done, say so (--changed-over)"
                )
    return None


def _turn(line: Line) -> int:
    """The first cycle that waits for a report."""
    return min((door.cycle or 0 for door in next_doors(line).values()), default=0)


def _may_begin(line: Line, door: Part) -> bool:
    """Nobody begins a coat while the gate is due. One that runs across the opening may end."""
    return not is_due(line) or (door.first_cycle or 0) <= line.floor.cycle


def _last_painted(line: Line, name: str) -> Part | None:
    painted = (door for door in line.inside[name].values() if door.part_status == "painted")
    return max(painted, key=lambda door: door.cycle or 0, default=None)


def _coats_reported(door: Part) -> Iterator[_Painted]:
    for number, coat in enumerate(coats_painted(door), 1):
        yield _Painted(coat.cycle or 0, coat.workstation or "", door, number)
    for failed in door.passes:
        yield _Painted(failed.cycle, failed.workstation, door, failed.coat)


def _coat_text(door: Part, number: int) -> str:
    return f"coat {number} of {door.coats} on {door.part_id}" if door.coats > 1 else door.part_id
