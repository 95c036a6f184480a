"""The loading list: what to carry through the gate, before it opens and afterwards."""

import hashlib
from collections.abc import Iterable

import msgspec
from msgspec import Struct

from blackboard.journal import TRAILS_KEPT, Loading, Slot
from blackboard.line import Line
from blackboard.stores import Store
from coordinator.forecast import assignments_of
from coordinator.plans import Assignment

TRAILS_AT_ONCE = 50


class Opening(Struct, frozen=True):
    cycle: int  # cycles that had ended
    unload: list[Assignment]
    load: list[Assignment]
    changes: list[str]
    number: int
    digest: str  # of what is loaded where


class GateLists(Struct, frozen=True, kw_only=True):
    due: bool  # no cycle can end before the gate opens
    settled: bool
    next: Opening | None  # None until the plan has settled
    last: Opening | None


def next_loading(line: Line) -> Loading:
    """Unload what is painted by then, and fill the queues up to the opening after it and no further."""
    cycle = max(line.floor.cycle, line.floor.gate_due)
    until = cycle + line.setup.shop.gate_every
    inside = ((part.part_id, name, at) for name, queue in line.inside.items() for at, part in queue.items())
    planned = ((part_id, name, at) for name, queue in line.queues().items() for part_id, at in queue.items())
    return Loading(
        cycle=cycle,
        number=line.floor.gate_openings + 1,
        unload=tuple(slot for slot in inside if slot[2] <= cycle),
        load=tuple(slot for slot in planned if slot[2] <= until),
    )


def digest_of(loading: Loading) -> str:
    return hashlib.sha256(msgspec.json.encode((loading.number, sorted(loading.load)))).hexdigest()[:16]


def opening_of(line: Line, store: Store, loading: Loading) -> Opening:
    """Each row has its place at that opening, and the state that its part is in now."""
    ids = {part_id for part_id, _, _ in (*loading.unload, *loading.load)}
    parts = {part.part_id: part for part in store.output(ids - line.parts.keys())}

    def rows(slots: Iterable[Slot]) -> list[Assignment]:
        places = {part_id: (name, cycle) for part_id, name, cycle in slots}
        return assignments_of(line, filter(None, (line.parts.get(it) or parts.get(it) for it in places)), places)

    return Opening(loading.cycle, rows(loading.unload), rows(loading.load), [], loading.number, digest_of(loading))


def gate_lists(line: Line, store: Store) -> GateLists:
    settled, last = line.negotiation.has_plan, _last_loading(line, store)
    return GateLists(
        due=line.floor.gate_due <= line.floor.cycle,
        settled=settled,
        next=opening_of(line, store, next_loading(line)) if settled else None,
        last=opening_of(line, store, last) if last else None,
    )


def _last_loading(line: Line, store: Store) -> Loading | None:
    newest_first = range(line.floor.entries, 0, -1)[: TRAILS_KEPT if line.floor.gate_openings else 0]
    for at in range(0, len(newest_first), TRAILS_AT_ONCE):
        for trail in store.trails(newest_first[at : at + TRAILS_AT_ONCE]).values():
            if trail.loadings:
                return trail.loadings[-1]
    return None
