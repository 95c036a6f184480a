"""Every event leaves an entry, and a trail by which it can be undone, in the write that records it."""

from collections.abc import Mapping
from datetime import UTC
from operator import attrgetter
from typing import TypeVar

from msgspec.structs import asdict, replace

from blackboard.board import Blackboard
from blackboard.stored.change import Change
from blackboard.stored.journal import ENTRIES_KEPT, TRAILS_KEPT, Entry, Standing, Trail
from blackboard.stored.records import Part
from coordinator.floor.event import Event, Ruling, Scene

T = TypeVar("T")
OPENINGS_IN_AN_ENTRY = 10  # a longer `advance` goes on in a new entry, so that no write grows with it
_standing = attrgetter(*Standing.__struct_fields__)


class Logged(Entry, frozen=True, kw_only=True):
    undoable: bool  # unless a later event depends on it


def journalled(
    scene: Scene, event: Event, ruling: Ruling, change: Change, altered: list[tuple[Part, Part]], begun: int | None
) -> Change:
    """Add the entry. `begun` is that of the command's step before, which it goes on with if nothing came between."""
    line, store, floor = scene.line, scene.store, change.floor or scene.line.floor
    batches = {*ruling.concerns, *(batch.name for batch in change.batches), *(part.batch for part, _ in altered)}
    entry = Entry(
        number=floor.entries + 1,
        time=f"{scene.now.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}",
        cycle=line.floor.cycle,
        by=event.by,
        event=event.words,
        text=ruling.text,
        warnings=ruling.warnings,
        details=event.details(),
        batches=tuple(sorted(batches)),
        undoes=ruling.undoes,
    )
    trail = None if event.final or change.anew else _trail(scene, ruling, change, altered)
    so_far = store.trails([begun]).get(begun) if begun == floor.entries else None
    if trail and so_far and len(so_far.loadings) < OPENINGS_IN_AN_ENTRY:
        for first in store.entries([floor.entries]).values():
            batches.update(first.batches)
            warnings = first.warnings + entry.warnings
            entry = replace(first, text=entry.text, warnings=warnings, batches=tuple(sorted(batches)))
            trail = _joined(so_far, trail)
    number = entry.number
    entries = change.entries | {number: entry} | dict.fromkeys([number - ENTRIES_KEPT][: number > ENTRIES_KEPT])
    trails = change.trails | {number: trail} | dict.fromkeys([number - TRAILS_KEPT][: number > TRAILS_KEPT])
    return replace(change, floor=replace(floor, entries=number), entries=entries, trails=trails)


def read_log(board: Blackboard, after: int = 0, limit: int | None = None) -> list[Logged]:
    """The newest entries after a number, oldest first, up to the line as the board last saw it."""
    latest = board.line.floor.entries
    numbers = range(max(after, latest - min(ENTRIES_KEPT if limit is None else limit, ENTRIES_KEPT), 0) + 1, latest + 1)
    standing = board.store.trails(numbers[-TRAILS_KEPT:])
    return [Logged(**asdict(entry), undoable=at in standing) for at, entry in board.store.entries(numbers).items()]


def _trail(scene: Scene, ruling: Ruling, change: Change, altered: list[tuple[Part, Part]]) -> Trail:
    line, before, after = scene.line, scene.line.floor, change.floor or scene.line.floor
    paints = any(part.part_status == "painted" for _, part in altered)
    moves_on = ruling.loading or (before.cycle, before.gate_due) != (after.cycle, after.gate_due)
    stops = _differences(before.stops, after.stops)
    held = scene.dues(ruling.promised)
    return Trail(
        gate_openings=before.gate_openings,
        parts={part.part_id: Standing(*_standing(part)) for part, _ in altered},
        stops={name: were or () for name, were in stops.items()},
        tools={} if change.tools is None else _differences(line.tools, change.tools),
        dues={order: held.get(order) for order in ruling.promised},
        setup=change.setup and line.setup,
        time=before if paints or moves_on else None,
        arrived=next((batch.name for batch in change.batches), None),
        loadings=(ruling.loading,) if ruling.loading else (),
    )


def _differences(before: Mapping[str, T], after: Mapping[str, T]) -> dict[str, T | None]:
    return {name: before.get(name) for name in (*before, *after) if before.get(name) != after.get(name)}


def _joined(first: Trail, then: Trail) -> Trail:
    """Only the gate and the cycles take several steps."""
    parts, stops = then.parts | first.parts, then.stops | first.stops
    return replace(first, parts=parts, stops=stops, loadings=first.loadings + then.loadings)
