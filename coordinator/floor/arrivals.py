"""Batches arrive in the input area."""

import hashlib
from collections.abc import Sequence
from itertools import count

import msgspec
from msgspec.structs import replace

from blackboard.change import Change
from blackboard.errors import BadInput
from blackboard.line import Line
from blackboard.records import URGENT, Batch, Part
from blackboard.reopening import reopen
from blackboard.stores import Store
from coordinator.analysis.reasons import why_unsuitable
from coordinator.analysis.wording import counted
from coordinator.floor.event import Event

LONGEST_NAME = 60


def inject(line: Line, store: Store, parts: Sequence[Part], name: str | None, *, urgent: bool) -> Event:
    if urgent:
        parts = [replace(part, urgent=True) for part in parts]
    number, digest = line.floor.batches + 1, _digest(parts)
    if name is None:
        name = next(made for n in count(number) if not store.batches([made := f"batch-{n}"]))
    elif not 0 < len(name.strip()) <= len(name) <= LONGEST_NAME or not name.isprintable():
        raise BadInput(f"a batch's name must be 1 to {LONGEST_NAME} printable characters")
    elif known := store.batches([name]):
        if known[0].digest != digest:
            raise BadInput(f"batch {name!r} was already injected with other parts; choose another name")
        return Event(f"Batch {name} was already injected; nothing changed.")
    _check(line, parts)
    renamed = _new_ids(line, store, parts, name)
    arrived = tuple(
        replace(part, part_id=renamed.get(part.part_id, part.part_id), batch=name, batch_number=number, position=at)
        for at, part in enumerate(parts)
    )
    rush = sum(part.urgent for part in arrived)
    change = Change(
        parts=arrived,
        floor=replace(line.floor, batches=number),
        batches=(Batch(name=name, number=number, digest=digest, parts=len(arrived)),),
    )
    text = f"Batch {name} accepted: {counted(len(arrived), 'part')}{f', {rush} urgent' if rush else ''}."
    return Event(text, reopen(line, change, URGENT if rush else number), _warnings(line, arrived, renamed))


def _digest(parts: Sequence[Part]) -> str:
    """Stored with the batch, so this list of fields must stay as it is."""
    rows = [
        (p.part_id, *map(float, p.part_dim), p.opn_type, p.label, p.urgent, p.workstations, p.start, p.pin)
        for p in parts
    ]
    return hashlib.sha256(msgspec.json.encode(rows)).hexdigest()


def _check(line: Line, parts: Sequence[Part]) -> None:
    """The reader has checked these too, but the shop may have changed since."""
    if len({part.part_id for part in parts}) < len(parts):
        raise BadInput("two parts of the batch have the same id")
    if operations := line.setup.shop.operations:
        for operation in {part.opn_type for part in parts} - {"", *operations}:
            raise BadInput(f"the shop has no operation {operation!r}")


def _new_ids(line: Line, store: Store, parts: Sequence[Part], batch: str) -> dict[str, str]:
    def on_line(ids: set[str]) -> set[str]:
        return (ids & line.parts.keys()) | {part.part_id for part in store.output(ids)}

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


def _warnings(line: Line, parts: Sequence[Part], renamed: dict[str, str]) -> tuple[str, ...]:
    warnings = []
    if renamed:
        old = min(renamed)
        warnings.append(f"renamed {counted(len(renamed), 'id')} already on the line, such as {old} to {renamed[old]}")
    misfits = [(p, why) for p in parts if p.start and (why := why_unsuitable(line.setup.shop, p.start, p))]
    if misfits:
        part, why = misfits[0]
        warnings.append(f"ignored the start of {counted(len(misfits), 'part')}, such as {part.part_id}: {why}")
    return tuple(warnings)
