"""The loading list as people and programs get it, before the gate opens and afterwards."""

from collections.abc import Iterable
from datetime import UTC, datetime

from msgspec import Struct
from msgspec.structs import asdict, replace

from blackboard.coats import Coat, all_coats, coat_id, door_and_number, open_coats
from blackboard.line import Line
from blackboard.scheduling.changeovers import ChangeStep
from blackboard.stored.journal import Destination, Exit, Loading, Slot
from blackboard.stored.records import Anchor, GateScan, Part
from blackboard.stores import Store
from coordinator.floor.dryness import dry_text
from coordinator.floor.mix import Mix, mix_for_the_day, mix_of
from coordinator.floor.opening import digest_of, is_due, latest_loading, next_loading, unscanned, with_twins
from coordinator.plans.forecast import rows_of
from coordinator.plans.plan import Assignment
from coordinator.plans.wording import some_of
from coordinator.times.clock import Clock
from coordinator.times.in_cycles import as_of
from coordinator.times.present import clock_from, clock_of


class Changing(ChangeStep, frozen=True, gc=False):
    starts_at: datetime | None = None  # as all clock times here: only with a calendar
    ends_at: datetime | None = None


class Entering(Assignment, frozen=True, kw_only=True, gc=False):
    scanned: bool = False
    scan_entry: int | None = None  # in the journal, to undo the scan
    instead_of: str | None = None  # the twin that the list had at first


class Leaving(Assignment, frozen=True, kw_only=True, gc=False):
    goes_to: Destination
    where: str  # the same in words, with the time
    dry_cycle: int | None  # the last in which it is wet; None for a door that is dry
    dry_at: datetime | None
    unpainted: bool  # it lost its place before it was painted
    scanned: bool = False
    scan_entry: int | None = None


class CompleteOrder(Struct, frozen=True):
    order: str
    dry_cycle: int | None  # None if all its doors are dry
    dry_at: datetime | None


class Opening(Struct, frozen=True):
    cycle: int  # cycles that had ended
    unload: list[Leaving]
    load: list[Entering]
    changes: list[Changing]  # those that begin before the opening after it
    number: int
    digest: str  # of what is loaded where
    at: datetime | None = None
    complete: list[CompleteOrder] = []
    warnings: tuple[str, ...] = ()
    mix: list[Mix] = []
    day_mix: list[Mix] = []  # for the rest of that day


class GateLists(Struct, frozen=True, kw_only=True):
    due: bool  # no cycle can end before the gate opens
    settled: bool
    next: Opening | None  # None until the plan has settled
    last: Opening | None
    unscanned: list[str] = []  # loaded by the last opening, and not scanned in though others were


def opening_of(line: Line, store: Store, loading: Loading, *, is_past: bool = False) -> Opening:
    """Each row has its place at that opening, and the state that its coat is in now.

    A past list keeps the times that it had. `is_past` says so of one whose first cycle is about to be reported.
    """
    loading, now = with_twins(loading, line.floor), _now(store)
    clock = present = clock_of(line.setup.shop, line.floor, now)
    if loading.at is not None and (is_past or loading.cycle < line.floor.cycle):
        clock = clock_from(line.setup.shop, loading.cycle, Anchor(loading.cycle, loading.at))
    strays = [(coat_id(stray.part, stray.coat), stray.workstation, stray.cycle) for stray in loading.strays]
    ids = {door_and_number(coat)[0] for coat, _, _ in (*loading.unload, *strays, *loading.load)}
    doors = {door.part_id: door for door in store.output(ids - line.parts.keys())}
    doors |= {part_id: line.parts[part_id] for part_id in ids & line.parts.keys()}
    is_latest = loading.number == line.floor.gate_openings
    scans = {(scan.way, scan.part): scan for scan in line.floor.scans if is_latest}
    unpainted = {stray.part for stray in loading.strays if not stray.painted}
    going_in = _coats(line, doors, loading.load)

    def leaving(row: Assignment) -> Leaving:
        way = loading.exits.get(row.part, Exit())
        return Leaving(
            **asdict(row),
            goes_to=way.goes_to,
            where=exit_text(way, clock),
            dry_cycle=way.dry_cycle,
            dry_at=_local(clock, way.dry_at),
            unpainted=row.part in unpainted,
            scanned=("out", row.part) in scans,
            scan_entry=_entry(scans.get(("out", row.part))),
        )

    def entering(row: Assignment) -> Entering:
        if scan := scans.get(("in", row.part)):
            return Entering(**asdict(row), scanned=True, scan_entry=scan.entry, instead_of=scan.instead_of)
        return Entering(**asdict(row))

    def timed(name: str, before: str, after: str, cycles: tuple[int, ...], part: str) -> Changing:
        starts_at, ends_at = (clock.start_of(cycles[0]), clock.end_of(cycles[-1])) if cycles else (None, None)
        begins = (coat.cycles[0] for coat in going_in if coat.part.part_id == part)
        ready = cycles[-1] + 1 if cycles else next(begins, loading.cycle + 1)
        return Changing(name, before, after, list(cycles), part, ready, starts_at=starts_at, ends_at=ends_at)

    return Opening(
        cycle=loading.cycle,
        unload=list(map(leaving, rows_of(line, _coats(line, doors, (*loading.unload, *strays)), clock))),
        load=list(map(entering, rows_of(line, going_in, clock))),
        changes=[timed(*change) for change in loading.changes],
        number=loading.number,
        digest=digest_of(loading),
        at=clock.start_of(loading.cycle + 1),
        complete=[CompleteOrder(done.order, done.dry_cycle, _local(clock, done.dry_at)) for done in loading.complete],
        warnings=loading.warnings,
        mix=mix_of(line, going_in),
        day_mix=mix_for_the_day(line, present, loading.cycle),
    )


def gate_lists(line: Line, store: Store) -> GateLists:
    settled, last = line.negotiation.has_plan, latest_loading(line, store)
    return GateLists(
        due=is_due(line),
        settled=settled,
        next=opening_of(line, store, _coming_loading(line, _now(store))) if settled else None,
        last=opening_of(line, store, last) if last else None,
        unscanned=[door.part_id for door in unscanned(line, store)],
    )


def _coming_loading(line: Line, now: datetime) -> Loading:
    """Doors dry on through a standstill. The agents plan for that only as the gate opens, so the list warns of it."""
    present = as_of(line, now)
    loading = next_loading(present, now)
    dried = [
        part_id
        for part_id, door in present.parts.items()
        if door.wet_until <= loading.cycle < line.parts[part_id].wet_until and open_coats(door)
    ]
    if not dried:
        return loading
    warning = f"{some_of(dried)} will be dry sooner than planned, so this list may change when the gate opens"
    return replace(loading, warnings=(*loading.warnings, warning))


def exit_text(way: Exit, clock: Clock) -> str:
    """Where a door goes that has come out."""
    if way.dry_cycle is not None:
        return f"to the rack until {dry_text(_local(clock, way.dry_at), way.dry_cycle)}"
    return {
        "rack": "to the rack",
        "back in": "straight back in",
        "dispatch": "to dispatch",
        "input area": "to the input area",
        "scrap": "off the line, as it is cancelled",
    }[way.goes_to]


def _coats(line: Line, doors: dict[str, Part], slots: Iterable[Slot]) -> list[Coat]:
    """Each in the place that the list gave it, wherever it is now."""
    shop, coats = line.setup.shop, []
    for named, name, cycle in slots:
        part_id, number = door_and_number(named)
        if door := doors.get(part_id):
            coat = all_coats(door)[number - 1]
            if (coat.holder, coat.cycle) != (name, cycle):
                is_retired = name not in shop.workstations
                coat = replace(coat, holder=name, cycle=cycle) if is_retired else coat.booked(shop, name, cycle)
            coats.append(coat)
    return coats


def _entry(scan: GateScan | None) -> int | None:
    return scan.entry if scan else None


def _local(clock: Clock, seconds: int | None) -> datetime | None:
    return None if seconds is None else clock.local(seconds)


def _now(store: Store) -> datetime:
    return datetime.fromtimestamp(store.now(), UTC)
