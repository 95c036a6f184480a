"""Every event leaves an entry, and a trail by which it can be undone, in the write that records it."""

from datetime import UTC

from msgspec import UNSET
from msgspec.structs import asdict, replace

from blackboard.board import Blackboard
from blackboard.stored.change import Change
from blackboard.stored.journal import ENTRIES_KEPT, PLANS_KEPT, TRAILS_KEPT, Entry, Tally
from blackboard.stored.records import Part
from coordinator.floor.event import Event, Ruling, Scene
from coordinator.floor.recording.tally import added_up, batches_forecast, tally_of
from coordinator.floor.recording.trails import joined, trail_of

OPENINGS_IN_AN_ENTRY = 10  # a longer `advance` goes on in a new entry, so that no write grows with it


class Logged(Entry, frozen=True, kw_only=True):
    undoable: bool  # unless a later event depends on it


def journalled(
    scene: Scene, event: Event, ruling: Ruling, change: Change, altered: list[tuple[Part, Part]], begun: int | None
) -> Change:
    """Add the entry. `begun` is that of the command's step before, which it goes on with if nothing came between."""
    line, store, floor = scene.line, scene.store, change.floor or scene.line.floor
    batches = {*ruling.concerns, *(batch.name for batch in change.batches), *(part.batch for part, _ in altered)}
    tally = tally_of(scene, change, altered)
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
    trail = None if event.final or change.anew else trail_of(scene, ruling, change, altered)
    so_far = store.trails([begun]).get(begun) if begun == floor.entries else None
    if trail and so_far and len(so_far.loadings) < OPENINGS_IN_AN_ENTRY:
        for first in store.entries([floor.entries]).values():
            batches.update(first.batches)
            warnings = first.warnings + entry.warnings
            entry = replace(first, text=entry.text, warnings=warnings, batches=tuple(sorted(batches)))
            trail, tally = joined(so_far, trail, line), added_up(first.tally or Tally(), tally)
    number, entry = entry.number, replace(entry, tally=UNSET if tally == Tally() else tally)
    floor = replace(floor, entries=number, batches_forecast=0 if change.anew else batches_forecast(line))
    entries = change.entries | {number: entry} | dict.fromkeys([number - ENTRIES_KEPT][: number > ENTRIES_KEPT])
    trails = change.trails | {number: trail} | dict.fromkeys([number - TRAILS_KEPT][: number > TRAILS_KEPT])
    for old, kept in store.trails([number - PLANS_KEPT][: number > PLANS_KEPT]).items():
        if (stays := trails.get(old, kept)) and stays.plan and stays.plan.queues is not None:
            trails[old] = replace(stays, plan=None)
    return replace(change, floor=floor, entries=entries, trails=trails)


def read_log(board: Blackboard, after: int = 0, limit: int | None = None) -> list[Logged]:
    """The newest entries after a number, oldest first, up to the line as the board last saw it."""
    latest = board.line.floor.entries
    numbers = range(max(after, latest - min(ENTRIES_KEPT if limit is None else limit, ENTRIES_KEPT), 0) + 1, latest + 1)
    standing = board.store.trails(numbers[-TRAILS_KEPT:])
    entries = (replace(entry, tally=UNSET) for entry in board.store.entries(numbers).values())
    return [Logged(**asdict(entry), undoable=entry.number in standing) for entry in entries]
