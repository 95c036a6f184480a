"""Doors are scanned as they pass the gate. The first scan opens it and fixes the list, and each one ticks a row."""

from operator import attrgetter
from typing import NamedTuple

from msgspec.structs import replace

from blackboard.coats import all_coats, door_and_number, has_rack_place, present_coat
from blackboard.errors import BadInput
from blackboard.kinds import suitable
from blackboard.stored.change import Change
from blackboard.stored.journal import Exit, Loading
from blackboard.stored.records import GateScan, Part
from coordinator.floor.doors import answering, whereabouts
from coordinator.floor.dryness import dry_text, drying_of, is_dry
from coordinator.floor.event import Event, Ruling, Scene
from coordinator.floor.events.equipment import known_workstation
from coordinator.floor.events.passage import opened
from coordinator.floor.loading import exit_text
from coordinator.floor.opening import exit_of, is_due, latest_loading, with_twins

_PLACE = ("part_status", "curr_assignment", "cycle", "length", "tools", "later", "stranded")
_PLANNED_BY = attrgetter("workstations", "pin", "rejected_by", "batch")


class PartLoad(Event, frozen=True):
    """A door has gone in through the gate."""

    words = "part load"

    part: str
    station: str | None = None  # whose queue it was put in
    digest: str | None = None  # as for `gate`, where this scan opens it

    def rule(self, scene: Scene) -> Ruling:
        if self.station is not None:
            known_workstation(scene.line, self.station)
        return Scanning(scene, self.part, self.digest).going_in(self.station)


class PartUnload(Event, frozen=True):
    """A door has come out through the gate."""

    words = "part unload"

    part: str
    digest: str | None = None

    def rule(self, scene: Scene) -> Ruling:
        return Scanning(scene, self.part, self.digest).coming_out()


class _Row(NamedTuple):
    door: Part
    workstation: str
    place: int  # among the doors that this opening loads there, from 1


class Scanning:
    """One scan, judged by the list of the opening that is under way. While the gate is due, that is the coming one."""

    def __init__(self, scene: Scene, code: str, digest: str | None) -> None:
        line = scene.line
        found = answering(line, scene.store, code)
        self._scene = scene
        self._opening = (
            opened(scene, digest) if is_due(line) else Ruling("", Change(floor=line.floor), plan="is untouched")
        )
        change = self._opening.change
        assert change and change.floor
        self._floor = change.floor
        self._changed = {door.part_id: door for door in change.parts}
        self._found = [self._changed.get(door.part_id, door) for door in found]
        loading = self._opening.loading or latest_loading(line, scene.store)
        self._list = with_twins(loading or Loading(cycle=0, number=0, unload=(), load=()), self._floor)
        self._ticked = {(scan.way, scan.part) for scan in self._floor.scans}

    def either_way(self) -> Ruling:
        ids, listed = {door.part_id for door in self._found}, self._listed_to_come_out()
        still_inside = {stray.part for stray in self._floor.strays}
        still_inside |= {part_id for part_id in listed if ("out", part_id) not in self._ticked}
        goes_in = any(row.door.part_id in ids or self._twin_of(row) for row in self._rows())
        return self.coming_out() if ids & still_inside or (ids & listed and not goes_in) else self.going_in(None)

    def coming_out(self) -> Ruling:
        ids, strays = [door.part_id for door in self._found], {stray.part for stray in self._floor.strays}
        listed = [part_id for part_id in ids if part_id in self._listed_to_come_out()]
        unticked = [part_id for part_id in listed if ("out", part_id) not in self._ticked]
        # A stray has lost its place since this opening, and need not wait for the next.
        part_id = next(iter([*filter(strays.__contains__, ids), *unticked]), None)
        if part_id is None and listed:
            return Ruling(f"{self._goes_out(listed[-1])} It was already scanned; nothing changed.")
        if part_id is None:
            raise self._not_listed("to take out")
        text = self._goes_out(part_id)
        self._floor = replace(self._floor, strays=tuple(stray for stray in self._floor.strays if stray.part != part_id))
        if part_id in unticked:
            return self._tick(text, GateScan(part_id, "out", self._floor.entries + 1))
        return Ruling(text, Change(floor=self._floor), plan="is untouched")

    def going_in(self, station: str | None) -> Ruling:
        ids, rows = {door.part_id for door in self._found}, self._rows()
        here = [row for row in rows if station in (None, row.workstation)]
        listed = [row for row in here if row.door.part_id in ids]
        if row := next((row for row in listed if self._is_open(row)), None):
            return self._load(row, row.door)
        for row in here if len(listed) < len(ids) else ():
            if twin := self._twin_of(row):
                return self._load(row, twin)
        if listed:
            return Ruling(f"{_goes_into(listed[-1], listed[-1].door)} It was already scanned; nothing changed.")
        if row := next((row for row in rows if row.door.part_id in ids), None):
            raise BadInput(f"wrong booth: {row.door.part_id} goes into {row.workstation}, not {station}")
        raise self._not_listed("to load")

    def _goes_out(self, part_id: str) -> str:
        """As the list has it, unless something has happened to the door since."""
        line, clock, way = self._scene.line, self._scene.clock(), self._list.exits.get(part_id, Exit())
        if row := next((row for row in self._rows() if row.door.part_id == part_id), None):
            return f"{part_id} goes straight back in: {row.workstation}, place {row.place}."
        if not self._opening.loading:
            door = next(door for door in self._found if door.part_id == part_id)
            way = Exit() if door.part_status == "unloaded" else exit_of(line, part_id, line.floor.cycle, clock)
        return f"{part_id} goes {exit_text(way, clock)}."

    def _load(self, row: _Row, door: Part) -> Ruling:
        queue = (other for other in self._rows() if other.workstation == row.workstation and other.place < row.place)
        skipped = next((other for other in queue if self._is_open(other) and other.door.part_status == "loaded"), None)
        warnings = (f"{skipped.door.part_id} goes before it",) if skipped else ()
        scan = GateScan(door.part_id, "in", self._floor.entries + 1)
        if door is row.door:
            return self._tick(_goes_into(row, door), scan, warnings)
        listed = row.door
        self._changed |= {door.part_id: _in_place_of(door, listed), listed.part_id: _in_place_of(listed, door)}
        text = f"{_goes_into(row, door)} It takes the place of its twin {listed.part_id}."
        return replace(
            self._tick(text, replace(scan, instead_of=listed.part_id), warnings),
            plan="carries on" if _PLANNED_BY(door) == _PLANNED_BY(listed) else "reopens",
            outside=(listed.part_id, door.part_id),
        )

    def _tick(self, text: str, scan: GateScan, warnings: tuple[str, ...] = ()) -> Ruling:
        floor = replace(self._floor, scans=(*self._floor.scans, scan))
        change = Change(parts=tuple(self._changed.values()), floor=floor)
        return replace(self._opening, text=text, change=change, warnings=warnings + self._opening.warnings)

    def _rows(self) -> list[_Row]:
        """Those of the list to load, without the doors that have lost their place since."""
        rows: list[_Row] = []
        for coat, name, cycle in sorted(self._list.load, key=lambda slot: slot[1:]):
            part_id = door_and_number(coat)[0]
            door = self._changed.get(part_id) or self._scene.line.parts.get(part_id)
            if (
                door
                and door.part_status in ("loaded", "painted")
                and (door.curr_assignment, door.cycle) == (name, cycle)
            ):
                rows.append(_Row(door, name, rows[-1].place + 1 if rows and rows[-1].workstation == name else 1))
        return rows

    def _is_open(self, row: _Row) -> bool:
        return ("in", row.door.part_id) not in self._ticked

    def _listed_to_come_out(self) -> set[str]:
        painted = {door_and_number(coat)[0] for coat, _, _ in self._list.unload}
        return painted | {stray.part for stray in self._list.strays}

    def _twin_of(self, row: _Row) -> Part | None:
        """A scanned door that can take this row's place: a like one that is outside, dry, and allowed in that booth."""
        line, listed = self._scene.line, row.door
        if listed.part_status != "loaded" or not self._is_open(row):
            return None
        taken = {stray.part for stray in self._floor.strays} | {part_id for way, part_id in self._ticked if way == "in"}
        on_the_list = {door_and_number(coat)[0] for coat, _, _ in self._list.load}
        for door in self._found:
            is_outside = door.part_status in ("waiting", "planned")
            is_outside |= door.part_status == "loaded" and door.part_id in on_the_list
            if not is_outside or door.part_id in taken or door.hold or _looks(door) != _looks(listed):
                continue
            if line.setup.shop.rack and has_rack_place(door) != has_rack_place(listed):
                continue  # the plan has counted the rack's places
            if not is_dry(line, door, self._list.cycle, self._scene.now) or door.wet_until > self._list.cycle:
                continue
            if row.workstation in suitable(line.setup.shop, door, present_coat(door)):
                return door
        return None

    def _not_listed(self, purpose: str) -> BadInput:
        scene, door = self._scene, self._found[0]
        door = scene.line.parts.get(door.part_id, door)
        words = f"{door.part_id} is not on the list {purpose}: it {whereabouts(scene, door)}"
        if not is_dry(scene.line, door, self._floor.cycle, scene.now):
            drying = drying_of(scene.line, door)
            words += f". It is wet until {dry_text(drying.local(scene.clock()), drying.cycle)}"
        if not self._opening.loading and self._list.cycle < self._floor.cycle:
            words += ". The gate is not due; `paintline gate` opens it early"
        return BadInput(words)


def _goes_into(row: _Row, door: Part) -> str:
    return f"{door.part_id} goes into {row.workstation}, place {row.place}."


def _looks(door: Part) -> tuple[object, ...]:
    """What twins have in common."""
    return door.order_name, door.part_dim, door.urgent, door.coat, [coat.operation for coat in all_coats(door)]


def _in_place_of(door: Part, twin: Part) -> Part:
    return replace(door, **{name: getattr(twin, name) for name in _PLACE})
