"""Finished batches leave the blackboard, so that it does not grow with the line's history.

That takes two steps: a copy is made, and only once it has been delivered whole is its token handed in.
"""

import hashlib
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import msgspec
from msgspec.structs import asdict, replace

from blackboard.coats import door_and_number
from blackboard.errors import BadInput, unknown
from blackboard.line import Line
from blackboard.stored.change import Change
from blackboard.stored.journal import ENTRIES_KEPT, TRAILS_KEPT, Entry, Slot, Trail
from blackboard.stored.records import Batch, Part
from coordinator.floor.dryness import is_dry
from coordinator.floor.event import Event, Ruling, Scene
from coordinator.floor.events.equipment import empty_line
from coordinator.plans.forecast import plan_of
from coordinator.plans.plan import Plan
from coordinator.plans.wording import counted, some_of
from coordinator.times.in_cycles import as_of

NOTHING_FINISHED = "There is no finished batch left to archive; nothing changed."


class Archived(Plan, frozen=True, kw_only=True):
    journal: list[Entry]  # about these batches, and about the line while they were on it


class Copy(NamedTuple):
    plan: Archived
    token: str  # names the batches, and tells whether they are still as the copy has them


class Archive(Event, frozen=True):
    """Drop the batches of a copy that has been kept."""

    words = "archive"

    copy: str  # its token; empty where nothing was finished

    @property
    def final(self) -> bool:
        return True

    def rule(self, scene: Scene) -> Ruling:
        if not self.copy:
            return Ruling(NOTHING_FINISHED)
        numbers, output = set(self.copy.partition("-")[0].split(".")), _done_with(scene)
        batches = _in_order(batch for batch in scene.store.batches() if str(batch.number) in numbers)
        names = [batch.name for batch in batches]
        parts = _parts_of(batches, output)
        if _token(batches, parts) != self.copy:
            raise BadInput("those batches are no longer as that copy has them, so nothing was dropped; make a new one")
        orders = {part.order_name for part in parts}
        staying = {part.order_name for part in (*scene.line.parts.values(), *output) if part.batch not in set(names)}
        on_the_rack = tuple(part.part_id for part in parts if part.part_id in scene.line.parts)
        return Ruling(
            f"Archived {some_of(names, 20)}: {counted(len(parts), 'door')}.",
            Change(
                archived=tuple(part.part_id for part in parts if part.part_id not in scene.line.parts),
                withdrawn=on_the_rack,
                batches=tuple(replace(batch, archived=True) for batch in batches),
                past_dues=dict.fromkeys(orders - staying),
                trails=_trails_without(scene, names, {part.part_id for part in parts}),
            ),
            plan="carries on" if on_the_rack else "is untouched",
            promised=dict.fromkeys(orders - staying),
        )

    def details(self) -> dict[str, object]:
        return {}

    def essence(self) -> object:
        return None  # a retry makes a copy of its own, or finds nothing left to copy


def copy_of(scene: Scene, names: Sequence[str] = ()) -> Copy | None:
    """The record of the named batches, or of all finished ones. None if there is nothing to archive."""
    line, store = scene.line, scene.store
    output, strays = _done_with(scene), {stray.part for stray in line.floor.strays}
    done = {part.part_id for part in output} - strays
    unfinished = {part.batch for part in (*line.parts.values(), *output) if part.part_id not in done}
    batches = store.batches(set(names) or {part.batch for part in output} - unfinished)
    for name in names:
        if name in unfinished:
            raise BadInput(f"batch {name!r} is not finished: some of its doors are not yet unloaded and dry")
        if all(batch.name != name for batch in batches):
            raise BadInput(unknown("batch", name, (batch.name for batch in store.batches())))
    if not (batches := _in_order(batches)):
        return None
    parts = _parts_of(batches, output)
    idle = Line(replace(empty_line(line.setup), floor=line.floor, tools=line.tools))
    promises = scene.dues({part.order_name for part in parts})
    plan = replace(plan_of(idle, parts, past_dues=promises, now=scene.now), settled=True)
    return Copy(Archived(**asdict(plan), journal=_journal_of(scene, batches)), _token(batches, parts))


def _done_with(scene: Scene) -> list[Part]:
    """The output area, and the doors that have dried since the last event."""
    line = as_of(scene.line, scene.now)
    dry = (door for door in line.last_coat_wet.values() if is_dry(line, door, line.floor.cycle, scene.now))
    return [*scene.store.output(), *(replace(door, part_status="unloaded") for door in dry)]


def _in_order(batches: Iterable[Batch]) -> list[Batch]:
    return sorted((batch for batch in batches if not batch.archived), key=lambda batch: batch.number)


def _parts_of(batches: list[Batch], output: list[Part]) -> list[Part]:
    names = {batch.name for batch in batches}
    return sorted((part for part in output if part.batch in names), key=lambda part: part.file_order)


def _token(batches: list[Batch], parts: list[Part]) -> str:
    digest = hashlib.sha256(msgspec.json.encode(parts)).hexdigest()[:16]
    return f"{'.'.join(str(batch.number) for batch in batches)}-{digest}"


def _trails_without(scene: Scene, batches: list[str], gone: set[str]) -> dict[int, Trail | None]:
    """Nothing brings these parts back. The rest of a trail stays, to tell which earlier entries depend on it."""

    def staying(slots: tuple[Slot, ...]) -> tuple[Slot, ...]:
        return tuple(slot for slot in slots if door_and_number(slot[0])[0] not in gone)

    latest = scene.line.floor.entries
    entries = scene.store.entries(range(max(0, latest - TRAILS_KEPT) + 1, latest + 1)).values()
    trails = scene.store.trails([entry.number for entry in entries if not set(entry.batches).isdisjoint(batches)])
    return {
        number: replace(
            trail,
            parts={part_id: was for part_id, was in trail.parts.items() if part_id not in gone},
            strays=tuple(stray for stray in trail.strays if stray.part not in gone),
            loadings=tuple(
                replace(
                    loading,
                    unload=staying(loading.unload),
                    load=staying(loading.load),
                    strays=tuple(stray for stray in loading.strays if stray.part not in gone),
                    changes=tuple(change for change in loading.changes if change[-1] not in gone),
                )
                for loading in trail.loadings
            ),
        )
        for number, trail in trails.items()
    }


def _journal_of(scene: Scene, batches: list[Batch]) -> list[Entry]:
    latest, names = scene.line.floor.entries, {batch.name for batch in batches}
    entries = scene.store.entries(range(max(0, latest - ENTRIES_KEPT) + 1, latest + 1)).values()
    own = {entry.number for entry in entries if names.intersection(entry.batches)}
    meanwhile = range(min(own, default=0), max(own, default=0))
    return [entry for entry in entries if entry.number in own or (entry.number in meanwhile and not entry.batches)]
