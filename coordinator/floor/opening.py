"""What goes through the gate at the coming opening: who comes out and where to, who goes in, and the changeovers."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime

import msgspec

from blackboard.coats import door_and_number, has_begun, present_coat
from blackboard.line import Line
from blackboard.scheduling.changeovers import changes_with_doors, first_cycle_of, is_over
from blackboard.stored.journal import TRAILS_KEPT, ChangeoverRow, Complete, Destination, Exit, Loading
from blackboard.stored.records import Floor, Part
from blackboard.stores import Store
from coordinator.floor.dryness import by_count_warnings, drying_once_out
from coordinator.times.clock import Clock
from coordinator.times.present import clock_of

TRAILS_AT_ONCE = 50


def is_due(line: Line) -> bool:
    return line.floor.gate_due <= line.floor.cycle


def next_loading(line: Line, now: datetime) -> Loading:
    """Unload what is painted by then, and load the coats that begin before the opening after it."""
    cycle = max(line.floor.cycle, line.floor.gate_due)
    until, clock = cycle + line.setup.shop.gate_every, clock_of(line.setup.shop, line.floor, now)
    coming_out = [door for queue in line.inside.values() for last, door in queue.items() if last <= cycle]
    going_in = [coat for queue in line.booked.values() for last, coat in queue.items() if last - coat.length < until]
    going_in.sort(key=lambda coat: coat.cycles[0])
    loaded = {coat.part.part_id for coat in going_in}
    leaving = (*(door.part_id for door in coming_out), *(stray.part for stray in line.floor.strays))
    exits = {
        part_id: Exit("back in") if part_id in loaded else exit_of(line, part_id, cycle, clock) for part_id in leaving
    }
    dispatched = (door for door in coming_out if exits[door.part_id].goes_to == "dispatch")
    taken_as_dry = (*(coat.part for coat in going_in), *dispatched)
    return Loading(
        cycle=cycle,
        number=line.floor.gate_openings + 1,
        unload=tuple((present_coat(door).id, door.curr_assignment or "", door.cycle or 0) for door in coming_out),
        load=tuple((coat.id, coat.holder or "", coat.cycle or 0) for coat in going_in),
        changes=tuple(_changes(line, cycle, until)),
        strays=line.floor.strays,
        exits={part_id: way for part_id, way in exits.items() if way != Exit()},
        complete=tuple(_complete(line, coming_out, cycle, clock)),
        warnings=by_count_warnings(line, taken_as_dry, cycle, now) if is_due(line) else (),
        at=int(clock.begins(cycle + 1)) if clock.has_calendar else None,
    )


def latest_loading(line: Line, store: Store) -> Loading | None:
    """It is kept with the entry of the journal that opened the gate."""
    newest_first = range(line.floor.entries, 0, -1)[: TRAILS_KEPT if line.floor.gate_openings else 0]
    for at in range(0, len(newest_first), TRAILS_AT_ONCE):
        for trail in store.trails(newest_first[at : at + TRAILS_AT_ONCE]).values():
            if trail.loadings:
                return trail.loadings[-1]
    return None


def with_twins(loading: Loading, floor: Floor) -> Loading:
    """The list with each twin that a loader has scanned in the place of the door that it stands in for."""
    load = loading.load
    for scan in floor.scans if loading.number == floor.gate_openings else ():
        if scan.instead_of:
            load = tuple((_swapped(coat, scan.part, scan.instead_of), name, last) for coat, name, last in load)
    return msgspec.structs.replace(loading, load=load)


def unscanned(line: Line, store: Store) -> list[Part]:
    """The doors that the latest opening loaded, and that nobody has seen since. None where nothing was scanned."""
    if not line.floor.scans or not (loading := latest_loading(line, store)):
        return []
    scanned = {scan.part for scan in line.floor.scans if scan.way == "in"}
    doors = (line.parts.get(door_and_number(coat)[0]) for coat, _, _ in with_twins(loading, line.floor).load)
    return [door for door in doors if door and door.part_status == "loaded" and door.part_id not in scanned]


def digest_of(loading: Loading) -> str:
    return hashlib.sha256(msgspec.json.encode((loading.number, sorted(loading.load)))).hexdigest()[:16]


def _swapped(coat: str, one: str, other: str) -> str:
    part_id, _ = door_and_number(coat)
    return {one: other, other: one}.get(part_id, part_id) + coat.removeprefix(part_id)


def exit_of(line: Line, part_id: str, cycle: int, clock: Clock) -> Exit:
    """Where a door goes that comes out once so many cycles have ended, unless it goes straight back in."""
    if (door := line.parts.get(part_id)) is None:
        return Exit("scrap")
    if (drying := drying_once_out(line, door, clock)).cycle > cycle:
        return Exit("rack", drying.cycle, drying.at)
    if door.part_status in ("loaded", "painted", "drying") and not door.later:
        return Exit("dispatch")
    goes_to: Destination = "rack" if has_begun(door) else "input area"
    return Exit(goes_to)


def _complete(line: Line, coming_out: list[Part], cycle: int, clock: Clock) -> Iterator[Complete]:
    """The orders whose last door comes out after its last coat."""
    finished = {door.part_id: door.order_name for door in coming_out if not door.later}
    orders: defaultdict[str, list[Part]] = defaultdict(list)
    for door in line.parts.values() if finished else ():
        orders[door.order_name].append(door)
    for order in dict.fromkeys(finished.values()):
        doors = orders[order]
        if all(door.part_id in finished or door.part_status == "drying" for door in doors):
            last = max(
                (drying_once_out(line, door, clock) for door in doors),
                key=lambda drying: (drying.cycle, drying.at or 0),
            )
            yield Complete(order, last.cycle, last.at) if last.cycle > cycle else Complete(order)


def _changes(line: Line, ended: int, until: int) -> Iterator[ChangeoverRow]:
    """What is left of each change that begins before the opening after this one."""
    for name in line.setup.shop.workstations:
        for change, part_id in changes_with_doors(line, name):
            if first_cycle_of(change) > until:
                break
            if not is_over(change, ended):
                yield name, change.before, change.after, tuple(at for at in change.cycles if at > ended), part_id
