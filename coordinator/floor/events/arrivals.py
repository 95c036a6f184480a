"""Batches arrive in the input area."""

import hashlib
from collections.abc import Iterator, Sequence
from itertools import count
from operator import attrgetter
from typing import Any

import msgspec
from msgspec.structs import replace

from blackboard.coats import with_finish
from blackboard.errors import BadInput
from blackboard.line import Line
from blackboard.stored.change import Change
from blackboard.stored.records import Batch, Part
from coordinator.floor import dues
from coordinator.floor.event import LONGEST_NAME, Event, Ruling, Scene
from coordinator.floor.order_names import joining_their_orders
from coordinator.plans.reasons import why_unsuitable
from coordinator.plans.wording import counted, some_of


class Inject(Event, frozen=True):
    """Add a batch, all of it or none."""

    words = "inject"

    parts: Sequence[Part]
    batch: str | None = None
    urgent: bool = False

    def rule(self, scene: Scene) -> Ruling:
        line, store, name = scene.line, scene.store, self.batch
        parts = [replace(part, urgent=True) for part in self.parts] if self.urgent else self.parts
        number, (digest, terms) = line.floor.batches + 1, _digests(parts)
        if name is None:
            name = next(made for n in count(number) if not store.batches([made := f"batch-{n}"]))
        elif not 0 < len(name.strip()) <= len(name) <= LONGEST_NAME or not name.isprintable():
            raise BadInput(f"a batch's name must be 1 to {LONGEST_NAME} printable characters")
        elif known := store.batches([name]):
            if known[0].digest != digest:
                raise BadInput(f"batch {name!r} was already injected with other doors; choose another name")
            if known[0].terms not in ("", terms):
                raise BadInput(
                    f"batch {name!r} was already injected with other orders, due times or barcodes; "
                    "take it back with `paintline undo`, or change a promise with `paintline order due`"
                )
            return Ruling(f"Batch {name} was already injected; nothing changed.")
        parts = [with_finish(line.setup.shop, part) for part in parts]
        _check(line, parts)
        renamed = _new_ids(scene, parts, name)
        arrived = tuple(
            replace(part, part_id=renamed.get(part.part_id, part.part_id), batch=name, batch_number=number, position=at)
            for at, part in enumerate(joining_their_orders(scene, parts))
        )
        rush, promised = sum(part.urgent for part in arrived), dues.given_by(scene, arrived)
        batch = Batch(name=name, number=number, digest=digest, terms=terms, parts=len(arrived))
        called = f"Batch {name}" if self.batch else f"Part list {name}"
        return Ruling(
            f"{called} accepted: {counted(len(arrived), 'door')}{f', {rush} rush' if rush else ''}.",
            Change(parts=arrived, floor=replace(line.floor, batches=number), batches=(batch,)),
            (*_repeats(scene, digest, renamed), *_misfits(line, arrived), *dues.overdue(line, promised)),
            promised={**promised},
        )

    def doubts(self, scene: Scene) -> tuple[str, ...]:
        """For a dry run: what it would warn of, or why it would do nothing."""
        try:
            ruling = self.rule(scene)
        except BadInput as refusal:
            return (f"it would be refused: {refusal}",)
        return ruling.warnings if ruling.change else (f"the same list was already injected as batch {self.batch}",)

    def details(self) -> dict[str, Any]:
        return Event.details(replace(self, parts=())) | {"parts": len(self.parts)}


def _digests(parts: Sequence[Part]) -> tuple[str, str]:
    """Stored with the batch, so these lists of fields must stay as they are."""
    rows = [
        (p.part_id, *map(float, p.part_dim), p.opn_type, p.label, p.urgent, p.workstations, p.start, p.pin)
        for p in parts
    ]
    terms = list(map(attrgetter("order", "due_cycle", "due_at", "barcode"), parts))
    return hashlib.sha256(msgspec.json.encode(rows)).hexdigest(), hashlib.sha256(msgspec.json.encode(terms)).hexdigest()


def _check(line: Line, parts: Sequence[Part]) -> None:
    """The reader has checked these too, but the shop may have changed since."""
    if len({part.part_id for part in parts}) < len(parts):
        raise BadInput("two doors of the batch have the same id")
    if operations := line.setup.shop.operations:
        coats = {part.opn_type for part in parts} | {coat.operation for part in parts for coat in part.later}
        for operation in coats - {"", *operations}:
            raise BadInput(f"the shop has no operation {operation!r}")


def _new_ids(scene: Scene, parts: Sequence[Part], batch: str) -> dict[str, str]:
    def on_line(ids: set[str]) -> set[str]:
        return (ids & scene.line.parts.keys()) | {part.part_id for part in scene.store.output(ids)}

    own = {part.part_id for part in parts}
    renamed: dict[str, str] = {}
    clashing, prefix = on_line(own), f"{batch}/"
    for attempt in count(2):
        if not clashing:
            break
        taken = on_line({prefix + old for old in clashing}) | own | set(renamed.values())
        renamed |= {old: prefix + old for old in clashing if prefix + old not in taken}
        clashing, prefix = clashing - renamed.keys(), f"{batch}.{attempt}/"
    return renamed


def _repeats(scene: Scene, digest: str, renamed: dict[str, str]) -> Iterator[str]:
    """Ids that clash are the sign of a list that is sent twice, and only then are all batches read."""
    if not renamed:
        return
    if twins := sorted(batch.name for batch in scene.store.batches() if batch.digest == digest and not batch.archived):
        yield f"the same list is already on the line as batch {some_of(twins, 3)}; this one adds its doors again"
    old = min(renamed)
    yield f"renamed {counted(len(renamed), 'id')} already on the line, such as {old} to {renamed[old]}"


def _misfits(line: Line, parts: Sequence[Part]) -> Iterator[str]:
    misfits = [(p, why) for p in parts if p.start and (why := why_unsuitable(line.setup.shop, p.start, p))]
    if misfits:
        part, why = misfits[0]
        yield f"ignored the start of {counted(len(misfits), 'door')}, such as {part.part_id}: {why}"
