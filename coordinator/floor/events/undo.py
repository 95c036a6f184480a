"""Taking back an entry of the journal. One rule serves every event, since each leaves the same kind of trail."""

from collections.abc import Iterator
from typing import NamedTuple, TypeVar

from msgspec.structs import asdict, replace

from blackboard.coats import expose
from blackboard.errors import BadInput
from blackboard.line import Line
from blackboard.stored.change import Change, has_left
from blackboard.stored.journal import TRAILS_KEPT, Entry, Standing, Trail
from blackboard.stored.records import Due, Floor, Part
from coordinator.floor import dues
from coordinator.floor.event import Event, Ruling, Scene
from coordinator.floor.events.archive import Archive
from coordinator.floor.events.booths import PartDone, parts_inside, reported_until
from coordinator.floor.events.equipment import check_operations, fitted
from coordinator.floor.events.gate import floor_after
from coordinator.plans.wording import counted

T = TypeVar("T")
_NEGOTIABLE = ("waiting", "planned")


class _Past(NamedTuple):
    entry: Entry
    trail: Trail


class Undo(Event, frozen=True):
    """Take back an entry of the journal: the one named, or the latest that still stands."""

    words = "undo"

    entry: int | None = None

    @property
    def final(self) -> bool:
        return True

    def rule(self, scene: Scene) -> Ruling:
        line = scene.line
        undone, *since = self._with_later_ones(scene)
        if obstacle := next((later.entry for later in reversed(since) if _depends(later, undone)), None):
            advice = "" if obstacle.event == Archive.words else "; undo that first"
            raise BadInput(f"{_named(undone.entry)} cannot be undone, as {_named(obstacle)} depends on it{advice}")
        entry, trail = undone
        setup, floor = trail.setup or line.setup, _floor_before(line, trail)
        output = scene.store.output([it for it in trail.parts if it not in line.parts])
        present = [*output, *(line.parts[part_id] for part_id in trail.parts if part_id in line.parts)]
        parts = {part.part_id: _restored(part, trail.parts[part.part_id], trail, floor) for part in present}
        check_operations(setup.shop, (line.parts | parts if trail.setup else parts).values())
        withdrawn = [part for part in line.parts.values() if part.batch == trail.arrived] if trail.arrived else []
        change = Change(
            setup=trail.setup,
            tools=_overlaid(line.tools, trail.tools) if trail.tools else None,
            floor=fitted(_with_reports(line, floor, parts), setup.shop),
            parts=tuple(parts.values()),
            withdrawn=tuple(part.part_id for part in withdrawn),
            forgotten=(trail.arrived,) if trail.arrived else (),
            entries={entry.number: replace(entry, undone_by=floor.entries + 1)},
            trails={entry.number: None},
        )
        return Ruling(
            " ".join(_told(entry, line, change)),
            change,
            promised=_promises_before(scene, trail),
            recalled=tuple(part for part in output if not has_left(parts[part.part_id])),
            concerns=entry.batches,
            undoes=entry.number,
        )

    def _with_later_ones(self, scene: Scene) -> list[_Past]:
        """The entry, and those after it that still stand."""
        store, latest = scene.store, scene.line.floor.entries
        reach = range(max(0, latest - TRAILS_KEPT) + 1, latest + 1)
        if self.entry is not None and self.entry not in reach:
            if not 1 <= self.entry <= latest:
                raise BadInput(f"the journal has no entry {self.entry}; see `paintline log`")
            raise BadInput(f"entry {self.entry} is too long ago: undo reaches the last {TRAILS_KEPT:,} entries")
        entries = store.entries(range(self.entry or reach.start, reach.stop))
        standing = [number for number, it in entries.items() if not it.undoes and not it.undone_by]
        number = self.entry or max(standing, default=0)
        if number not in entries:
            raise BadInput(f"entry {number} went with a reset" if number else "the journal has nothing to undo")
        if by := entries[number].undone_by:
            raise BadInput(f"entry {number} was already undone, by entry {by}")
        standing = [later for later in standing if later >= number]
        trails = store.trails(standing)
        if number not in trails:
            raise BadInput(f"{_named(entries[number])} is of a kind that cannot be undone")
        return [_Past(entries[at], trails.get(at) or Trail(gate_openings=0)) for at in standing]


def _depends(later: _Past, earlier: _Past) -> bool:
    theirs, ours = later.trail, earlier.trail
    if any(getattr(theirs, it).keys() & getattr(ours, it).keys() for it in ("parts", "stops", "tools", "dues")):
        return True
    if ours.arrived in later.entry.batches or (ours.setup and theirs.setup):
        return True
    if later.entry.event == Archive.words:
        return not set(later.entry.batches).isdisjoint(earlier.entry.batches)
    # A report stands on its own, whichever cycle is in progress, but not without the opening before it.
    return bool(ours.time and theirs.time and (later.entry.event != PartDone.words or ours.loadings))


def _floor_before(line: Line, trail: Trail) -> Floor:
    floor = line.floor
    floor = replace(floor, stops={name: stops for name, stops in (floor.stops | trail.stops).items() if stops})
    floor = replace(floor, batches_undone=floor.batches_undone + bool(trail.arrived))
    if (then := trail.time) and then.cycle <= floor.cycle:
        return replace(
            floor,
            **{
                name: getattr(then, name)
                for name in ("cycle", "gate_due", "gate_openings", "set_ups", "changeovers", "anchor")
            },
        )
    return floor


def _with_reports(line: Line, floor: Floor, restored: dict[str, Part]) -> Floor:
    """Time goes back no further than it must: cycles that the booths' other reports have ended stay ended."""
    if floor.cycle == line.floor.cycle:
        return floor
    parts = {part.part_id: part for part in parts_inside(line)} | restored
    back = Line(Change(setup=line.setup, tools=line.tools, floor=floor, parts=tuple(parts.values())))
    ended = reported_until(back, parts_inside(back))
    return floor if ended == floor.cycle else floor_after(back, ended)


def _restored(part: Part, was: Standing, trail: Trail, floor: Floor) -> Part:
    before = replace(part, **asdict(was), stranded=False)
    if was.part_status == "loaded":
        slot_is_kept = floor.gate_openings == trail.gate_openings and (was.cycle or 0) > floor.cycle
        if slot_is_kept:
            return before
    elif was.part_status not in _NEGOTIABLE:
        return before
    if part.part_status in (*_NEGOTIABLE, "loaded") and not trail.loadings:  # it stays where it has got to
        place = {name: getattr(part, name) for name in ("part_status", "curr_assignment", "cycle", "tools")}
        return replace(before, **place)
    return expose(before)


def _promises_before(scene: Scene, trail: Trail) -> dict[str, Due | None]:
    """Batches that came later may have given a due time too, which did not count while this one was earlier."""
    # The batch is gone if somebody has just undone it too. This write then fails, and is decided again.
    if not (trail.arrived and trail.dues and (batches := scene.store.batches([trail.arrived]))):
        return trail.dues
    number = batches[0].number
    later = (part for part in scene.line.parts.values() if part.batch_number > number and part.order_name in trail.dues)
    held = {order: due for order, due in trail.dues.items() if due}
    return trail.dues | dues.given_by(scene, later, held)


def _overlaid(now: dict[str, T], before: dict[str, T | None]) -> dict[str, T]:
    return {name: value for name, value in {**now, **before}.items() if value is not None}


def _named(entry: Entry) -> str:
    return f"entry {entry.number} ({entry.event}{f', by {entry.by}' if entry.by else ''}: {entry.text.rstrip('.')})"


def _told(entry: Entry, line: Line, change: Change) -> Iterator[str]:
    yield f"Undid {_named(entry)}."
    if change.withdrawn:
        yield f"Its {counted(len(change.withdrawn), 'part')} left the line, and its name is free."
    if change.floor and change.floor.cycle != line.floor.cycle:
        yield f"Cycle {change.floor.cycle + 1} is in progress again."
