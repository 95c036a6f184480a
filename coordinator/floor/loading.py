"""The loading list: what to carry through the gate, before it opens and afterwards."""

import hashlib
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime

import msgspec
from msgspec import Struct

from blackboard.line import Line
from blackboard.scheduling.changeovers import ChangeStep, changes_with_doors, first_cycle_of, is_over
from blackboard.stored.journal import TRAILS_KEPT, ChangeoverRow, Loading, Slot
from blackboard.stores import Store
from coordinator.floor.event import Scene
from coordinator.plans.forecast import assignments_of
from coordinator.plans.plan import Assignment

TRAILS_AT_ONCE = 50


class Changing(ChangeStep, frozen=True, gc=False):
    starts_at: datetime | None = None  # as all clock times here: only with a calendar, and for a cycle still to end
    ends_at: datetime | None = None


class Opening(Struct, frozen=True):
    cycle: int  # cycles that had ended
    unload: list[Assignment]
    load: list[Assignment]
    changes: list[Changing]  # before the parts that it loads, or begun before the opening after it
    number: int
    digest: str  # of what is loaded where
    at: datetime | None = None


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
    planned = (
        (coat.part.part_id, name, at)
        for name, queue in line.booked.items()
        for at, coat in sorted(queue.items())
        if at - coat.length < until
    )
    return Loading(
        cycle=cycle,
        number=line.floor.gate_openings + 1,
        unload=tuple(slot for slot in inside if slot[2] <= cycle),
        load=tuple(planned),
        changes=tuple(_changes(line, cycle, until)),
    )


def _changes(line: Line, ended: int, until: int) -> Iterator[ChangeoverRow]:
    """Those that begin before the opening after this one. One that an earlier list began is shown again."""
    for name in line.setup.shop.workstations:
        for change, part_id in changes_with_doors(line, name):
            if first_cycle_of(change) > until:
                break
            if not is_over(change, ended):
                yield name, change.before, change.after, tuple(at for at in change.cycles if at > ended), part_id


def digest_of(loading: Loading) -> str:
    return hashlib.sha256(msgspec.json.encode((loading.number, sorted(loading.load)))).hexdigest()[:16]


def opening_of(line: Line, store: Store, loading: Loading) -> Opening:
    """Each row has its place at that opening, and the state that its part is in now."""
    ids = {part_id for part_id, _, _ in (*loading.unload, *loading.load)}
    parts = {part.part_id: part for part in store.output(ids - line.parts.keys())}
    now = datetime.fromtimestamp(store.now(), UTC)
    clock = Scene(line, store, now).clock() if line.setup.shop.calendar else None

    def rows(slots: Iterable[Slot]) -> list[Assignment]:
        places = {part_id: (name, cycle) for part_id, name, cycle in slots}
        return assignments_of(line, filter(None, (line.parts.get(it) or parts.get(it) for it in places)), places, now)

    def timed(name: str, before: str, after: str, cycles: tuple[int, ...], part: str) -> Changing:
        span = (clock.start_of(cycles[0]), clock.end_of(cycles[-1])) if clock and cycles else ()
        return Changing(name, before, after, list(cycles), part, *span)

    return Opening(
        cycle=loading.cycle,
        unload=rows(loading.unload),
        load=rows(loading.load),
        changes=[timed(*change) for change in loading.changes],
        number=loading.number,
        digest=digest_of(loading),
        at=clock.start_of(loading.cycle + 1) if clock else None,
    )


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
