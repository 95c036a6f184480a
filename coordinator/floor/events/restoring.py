"""From a trail, the floor, the doors and the plan as they were before its entry, as far as they can be so again."""

from collections.abc import Sequence

from msgspec.structs import asdict, replace

from blackboard.coats import expose, open_coats, with_coats, without_plan
from blackboard.invariants import violations
from blackboard.line import Line
from blackboard.stored.change import Change
from blackboard.stored.journal import Entry, Standing, Trail
from blackboard.stored.negotiation import Negotiation
from blackboard.stored.records import NEVER, Floor, Part
from blackboard.stores.format_2 import with_lists
from coordinator.floor import timekeeping
from coordinator.floor.event import Ruling, Scene
from coordinator.floor.events.cycles import floor_after, parts_inside, reported_until
from coordinator.times.in_cycles import in_order

_TIME = ("cycle", "gate_due", "gate_openings", "set_ups", "changeovers", "anchor")


def before(
    line: Line, entry: Entry, trail: Trail, doors: Sequence[Part], since: Sequence[Trail], *, moved_on: bool
) -> tuple[Floor, dict[str, Part]]:
    """`doors` are those of the trail, as they are now. Time goes back, unless it has `moved_on` for good."""
    then = None if moved_on or (trail.time and trail.time.cycle > line.floor.cycle) else trail.time
    floor = _floor_before(line.floor, entry, trail)
    if then:
        floor = replace(floor, **{name: getattr(then, name) for name in _TIME})
        floor = _with_stops_that_ran_out(floor, line.floor.cycle, [trail, *(later for later in since if later.time)])
    parts = {door.part_id: _restored(door, trail.parts[door.part_id], entry, trail, floor) for door in doors}
    inside = {part_id for part_id, part in parts.items() if part.part_status in ("loaded", "painted")}
    strays = {stray.part: stray for stray in (*floor.strays, *trail.strays) if stray.part not in inside}
    floor = replace(floor, strays=tuple(sorted(strays.values(), key=lambda stray: stray.part)))
    has_reports = any(later.time for later in since)
    return _with_reports(line, floor, parts, has_reports) if then else floor, parts


def with_plan_from_before(line: Line, change: Change, trail: Trail) -> Change | None:
    """The undoing change with every coat in its former place. None if that plan is not kept."""
    plan = trail.plan
    if plan is None or plan.silent != line.floor.silent or (plan.queues is None and not line.negotiation.has_plan):
        return None
    shop, parts = (change.setup or line.setup).shop, {part.part_id: part for part in change.parts}
    if plan.queues is None:
        parts |= {
            name: _as_it_stood(parts[name], was) for name, was in trail.parts.items() if _is_open(parts[name], was)
        }
    else:
        places = {coat: (name, cycle) for name, queue in plan.queues.items() for coat, cycle in queue.items()}
        stranded, withdrawn = set(plan.stranded), set(change.withdrawn)
        for part_id, part in (line.parts | parts).items():
            coats = (
                coat.booked(shop, *places[coat.id]) if coat.id in places else coat.held_by(None)
                for coat in open_coats(part)
            )
            placed = replace(with_coats(part, coats), stranded=part_id in stranded)
            if placed != part and part_id not in withdrawn:
                parts[part_id] = placed
    return replace(change, parts=tuple(parts.values()))


def leaves_a_valid_plan(scene: Scene, undoing: Ruling) -> bool:
    """By the clock as the undo leaves it: it may have moved on since, or go back with the cycles."""
    assert undoing.change is not None
    change = timekeeping.timed(scene, undoing, undoing.change, opens=False).change
    return not violations(scene.line.with_change(replace(change, negotiation=Negotiation(settled=True))))


def _floor_before(floor: Floor, entry: Entry, trail: Trail) -> Floor:
    """But for its time."""
    stops = floor.stops if trail.time else floor.stops | trail.stops
    floor = replace(
        floor,
        stops={name: own for name, own in stops.items() if own},
        batches_undone=floor.batches_undone + bool(trail.arrived),
        scans=tuple(scan for scan in (trail.scans if trail.loadings else floor.scans) if scan.entry != entry.number),
    )
    if trail.lists and (floor.cycle, floor.gate_openings) == (entry.cycle, trail.gate_openings):
        listed = (floor.changeovers or {}) | {name: was.changes for name, was in trail.lists.items()}
        hoses = floor.set_ups | {name: was.hoses for name, was in trail.lists.items()}
        floor = replace(
            floor,
            changeovers={name: changes for name, changes in listed.items() if changes},
            set_ups={name: paint for name, paint in hoses.items() if paint},
        )
    return floor


def _with_stops_that_ran_out(floor: Floor, ended: int, trails: Sequence[Trail]) -> Floor:
    """Those that ended with a cycle which is in progress again, or still to come."""
    stops = dict(floor.stops)
    for trail in trails:
        for name, were in trail.stops.items():
            known = {(stop.begins_at, stop.ends_at) for stop in stops.get(name, ()) if stop.is_timed}
            over = [stop for stop in were if floor.cycle < (stop.last or NEVER) <= ended]
            if over := [stop for stop in over if (stop.begins_at, stop.ends_at) not in known]:
                stops[name] = in_order({*stops.get(name, ()), *over})
    return replace(floor, stops=stops)


def _with_reports(line: Line, floor: Floor, restored: dict[str, Part], has_reports: bool) -> Floor:
    """Time goes back no further than it must: cycles that the booths' later reports have ended stay ended."""
    parts = {part.part_id: part for part in parts_inside(line)} | restored
    back = Line(Change(setup=line.setup, tools=line.tools, floor=floor, parts=tuple(parts.values())))
    floor = with_lists(back)  # for the trail of an earlier release
    back.apply(Change(floor=floor))
    ended = reported_until(floor, parts_inside(back)) if has_reports and floor.cycle < line.floor.cycle else floor.cycle
    return floor if ended == floor.cycle else floor_after(back, ended)


def _restored(door: Part, was: Standing, entry: Entry, trail: Trail, floor: Floor) -> Part:
    """Its open coats stay where they have got to in the plan."""
    before = _as_it_stood(door, was)
    if was.part_status == "loaded" and not _keeps_its_slot(door, before, entry, trail, floor):
        before = expose(before)
    still_open = {coat.number for coat in open_coats(before)}
    return with_coats(without_plan(before), (coat for coat in open_coats(door) if coat.number in still_open))


def _keeps_its_slot(door: Part, before: Part, entry: Entry, trail: Trail, floor: Floor) -> bool:
    if (before.cycle or 0) <= floor.cycle:
        return False
    if door.part_status == "painted" and door.cycle == before.cycle:
        return True  # it has never left it
    has_missed_cycles = entry.cycle < floor.cycle and (before.first_cycle or 0) <= floor.cycle
    return floor.gate_openings == trail.gate_openings and not has_missed_cycles


def _as_it_stood(door: Part, was: Standing) -> Part:
    operation = door.opn_type if was.opn_type is None else was.opn_type
    return replace(door, **asdict(was) | {"opn_type": operation})


def _is_open(restored: Part, was: Standing) -> bool:
    """Whether it is restored to what it was, but for the places of its open coats."""
    return was.part_status != "loaded" or restored.part_status == "loaded"
