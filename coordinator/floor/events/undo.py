"""Taking back an entry of the journal. One rule serves every event, since each leaves the same kind of trail."""

from collections.abc import Iterator
from typing import NamedTuple

from msgspec.structs import replace

from blackboard.errors import BadInput
from blackboard.line import Line
from blackboard.stored.change import Change, has_left
from blackboard.stored.journal import TRAILS_KEPT, Entry, Trail
from blackboard.stored.records import Due
from coordinator.floor import dues
from coordinator.floor.event import Event, Ruling, Scene
from coordinator.floor.events import restoring
from coordinator.floor.events.archive import Archive
from coordinator.floor.events.booths import PartDone, latest_report, reporter
from coordinator.floor.events.equipment import check_operations, fitted, known_workstation
from coordinator.plans.wording import counted


class _Past(NamedTuple):
    entry: Entry
    trail: Trail

    @property
    def is_report(self) -> bool:
        return self.entry.event == PartDone.words

    @property
    def leaves_the_plan(self) -> bool:
        return self.trail.plan is not None and self.trail.plan.queues is None and not self.trail.loadings


class Undo(Event, frozen=True):
    """Take back an entry of the journal: the one named, a booth's latest report, or else the latest that stands."""

    words = "undo"

    entry: int | None = None
    station: str | None = None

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
        shop = (trail.setup or line.setup).shop
        # Only the booths' reports can have ended cycles that may be in progress again.
        moved_on = any(later.trail.time and not later.is_report for later in since)
        output = scene.store.output([part_id for part_id in trail.parts if part_id not in line.parts])
        present = [*output, *(line.parts[part_id] for part_id in trail.parts if part_id in line.parts)]
        floor, parts = restoring.before(
            line, entry, trail, present, [later.trail for later in since], moved_on=moved_on
        )
        check_operations(shop, (line.parts | parts if trail.setup else parts).values())
        withdrawn = [part for part in line.parts.values() if part.batch == trail.arrived] if trail.arrived else []
        tools = line.tools | trail.tools
        change = Change(
            setup=trail.setup,
            tools={tool: copies for tool, copies in tools.items() if copies is not None} if trail.tools else None,
            floor=fitted(floor, shop),
            parts=tuple(parts.values()),
            withdrawn=tuple(part.part_id for part in withdrawn),
            forgotten=(trail.arrived,) if trail.arrived else (),
            entries={entry.number: replace(entry, undone_by=floor.entries + 1)},
            trails={entry.number: None},
        )
        # Doors that an opening or a twin's scan moved never went in, or are carried back at once.
        was_outside = (part_id for part_id, was in trail.parts.items() if was.part_status in ("waiting", "planned"))
        ruling = Ruling(
            " ".join(_told(entry, line, change)),
            change,
            plan="reopens",
            promised=_promises_before(scene, trail),
            recalled=tuple(part for part in output if not has_left(parts[part.part_id])),
            concerns=entry.batches,
            undoes=entry.number,
            outside=tuple(was_outside),
        )
        plan_stands = all(later.leaves_the_plan for later in since) and not _earlier_one_undone(scene, entry)
        if plan_stands and (as_planned := restoring.with_plan_from_before(line, change, trail)):
            with_plan = replace(ruling, change=as_planned, plan="comes back")
            if restoring.leaves_a_valid_plan(scene, with_plan):
                return with_plan
        return ruling

    def _with_later_ones(self, scene: Scene) -> list[_Past]:
        """The entry, and those after it that still stand."""
        store, latest, wanted = scene.store, scene.line.floor.entries, self._wanted(scene)
        reach = range(max(0, latest - TRAILS_KEPT) + 1, latest + 1)
        if wanted is not None and wanted not in reach:
            if not 1 <= wanted <= latest:
                raise BadInput(f"the journal has no entry {wanted}; see `paintline log`")
            raise BadInput(f"entry {wanted} is too long ago: undo reaches the last {TRAILS_KEPT:,} entries")
        entries = store.entries(range(wanted or reach.start, reach.stop))
        standing = [number for number, entry in entries.items() if not entry.undoes and not entry.undone_by]
        number = wanted or max(standing, default=0)
        if number not in entries:
            raise BadInput(f"entry {number} went with a reset" if number else "the journal has nothing to undo")
        if by := entries[number].undone_by:
            raise BadInput(f"entry {number} was already undone, by entry {by}")
        standing = [later for later in standing if later >= number]
        trails = store.trails(standing)
        if number not in trails:
            raise BadInput(f"{_named(entries[number])} is of a kind that cannot be undone")
        return [_Past(entries[at], trails.get(at) or Trail(gate_openings=0)) for at in standing]

    def _wanted(self, scene: Scene) -> int | None:
        if self.station is None:
            return self.entry
        known_workstation(scene.line, self.station)
        report = latest_report(scene, self.station, TRAILS_KEPT)
        if report is None:
            raise BadInput(f"{self.station} has no report to take back")
        if self.entry not in (None, report.number):
            raise BadInput(f"the latest report of {self.station} is entry {report.number}, not entry {self.entry}")
        for trail in scene.store.trails([report.number]).values():
            for part_id, was in trail.parts.items():
                door = scene.line.inside[self.station].get(was.cycle or 0)
                if was.part_status == "loaded" and (door is None or door.part_id != part_id):
                    raise BadInput(f"{part_id} has left the queue of {self.station}; if it is unpainted, repaint it")
        return report.number


def _earlier_one_undone(scene: Scene, entry: Entry) -> bool:
    """The plan from before this entry counted on every entry before it."""
    later = scene.store.entries(range(entry.number + 1, scene.line.floor.entries + 1))
    return any(other.undoes and other.undoes < entry.number for other in later.values())


def _depends(later: _Past, earlier: _Past) -> bool:
    theirs, ours = later.trail, earlier.trail
    # A stop that merely ran out with a booth's report is no word on that workstation.
    tables = ("parts", "tools", "dues", *(() if later.is_report or earlier.is_report else ("stops",)))
    if any(getattr(theirs, table).keys() & getattr(ours, table).keys() for table in tables):
        return True
    if ours.arrived in later.entry.batches or (ours.setup and theirs.setup):
        return True
    if later.entry.event == Archive.words:
        return not set(later.entry.batches).isdisjoint(earlier.entry.batches)
    if (ours.loadings and theirs.ticks) or (ours.ticks and theirs.loadings):
        return True
    if theirs.loadings and any(was.part_status == "painted" for was in ours.parts.values()):
        return True  # that opening has taken the door out
    if earlier.is_report:
        return later.is_report and reporter(theirs) == reporter(ours)
    # A report stands on its own, whichever cycle is in progress, but not without the opening before it.
    return bool(ours.time and theirs.time and (not later.is_report or ours.loadings))


def _promises_before(scene: Scene, trail: Trail) -> dict[str, Due | None]:
    """Batches that came later may have given a due time too, which did not count while this one was earlier."""
    # The batch is gone if somebody has just undone it too. This write then fails, and is decided again.
    if not (trail.arrived and trail.dues and (batches := scene.store.batches([trail.arrived]))):
        return trail.dues
    number = batches[0].number
    later = (part for part in scene.line.parts.values() if part.batch_number > number and part.order_name in trail.dues)
    held = {order: due for order, due in trail.dues.items() if due}
    return trail.dues | dues.given_by(scene, later, held)


def _named(entry: Entry) -> str:
    return f"entry {entry.number} ({entry.event}{f', by {entry.by}' if entry.by else ''}: {entry.text.rstrip('.')})"


def _told(entry: Entry, line: Line, change: Change) -> Iterator[str]:
    yield f"Undid {_named(entry)}."
    if change.withdrawn:
        yield f"Its {counted(len(change.withdrawn), 'door')} left the line, and its name is free."
    if change.floor and change.floor.cycle != line.floor.cycle:
        cycle = "That cycle" if line.setup.shop.calendar else f"Cycle {change.floor.cycle + 1}"
        yield f"{cycle} is in progress again."
