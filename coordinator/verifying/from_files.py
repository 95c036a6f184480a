"""The situation that a shop file, a part list, `--down` and `--now` describe."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime

from msgspec.structs import replace

from blackboard.stored.records import Due, Floor, Part, Stop
from blackboard.stored.shop import Shop
from coordinator.plans.wording import listed, some_of
from coordinator.times.clock import Clock, zone_of
from coordinator.verifying.finishes import as_listed
from coordinator.verifying.proposal import Proposal
from coordinator.verifying.situation import Situation
from coordinator.verifying.trusting import as_told, cycles_ended

FIRST_BATCH = "batch-1"  # as `plan` names it, and so the order of parts that name none


def of_files(
    shop: Shop,
    parts: Sequence[Part],
    proposal: Proposal,
    stops: Sequence[tuple[str, Stop]] = (),
    now: datetime | None = None,
) -> Situation:
    by_id = {part.part_id: as_listed(shop, replace(part, batch=FIRST_BATCH)) for part in parts}
    dries_by_the_clock = bool(shop.drying and shop.calendar)
    now = now or (_stated_start(shop, proposal) if dries_by_the_clock else None)
    clock = Clock(shop, cycles_ended(proposal), now or datetime.now(UTC))
    plain = Situation(
        shop=shop,
        tools=shop.tools,
        floor=Floor(stops={name: tuple(stop for stopped, stop in stops if stopped == name) for name, _ in stops}),
        parts=by_id,
        dues=_dues(list(by_id.values()), clock),
        clock=clock,
    )
    is_running = proposal.of_running_line
    by_the_clock = shop.calendar and any(part.due_at is not None for part in parts)
    if by_the_clock and now is None and (proposal.orders is None or not is_running):
        plain = replace(plain, notes=("due times are counted from the present; --now says when the plan starts",))
    if dries_by_the_clock and now is None:
        note = "drying is counted as if the plan started now; --now says when it does"
        plain = replace(plain, notes=(*plain.notes, note))
    return as_told(plain, proposal) if is_running else replace(plain, notes=(*_unlike(plain, proposal), *plain.notes))


def _stated_start(shop: Shop, proposal: Proposal) -> datetime | None:
    """When the next cycle begins, as far as the plan's earliest clock time shows. A night before that hides it."""
    ended = cycles_ended(proposal)
    timed = {entry.cycle: entry.ends_at for entry in proposal.assignments if entry.ends_at and entry.cycle > ended}
    if not timed or not 1970 < (end := timed[cycle := min(timed)]).year < 9000:
        return None
    end = end if end.tzinfo else end.replace(tzinfo=zone_of(shop))
    seconds = end.timestamp() - (cycle - ended) * (shop.cycle_seconds or 0)
    start = datetime.fromtimestamp(max(0, seconds), UTC)
    return start if Clock(shop, ended, start).end_of(cycle) == end else None


def _dues(parts: list[Part], clock: Clock) -> dict[str, Due]:
    """An order is due at the earliest time that any of its parts gives."""
    cycles = {(part.order_name, part.due_cycle) for part in parts if part.due_cycle is not None}
    times = {(part.order_name, part.due_at) for part in parts if part.due_at is not None and clock.has_calendar}
    cycles |= {(order, clock.last_cycle_by(clock.local(at))) for order, at in times}
    return {order: Due(cycle) for order, cycle in sorted(cycles, reverse=True)}


def _unlike(plain: Situation, proposal: Proposal) -> Iterator[str]:
    if counts := [f"{n} of {tool}" for tool, n in proposal.tools.items() if plain.tools.get(tool, n) != n]:
        yield f"the plan was made with {listed(counts)}, unlike the shop file"
    stops = [
        stop
        for stop in proposal.all_stops
        if Stop(stop.first, stop.last) not in plain.floor.stops.get(stop.workstation, ())
    ]
    if stops:
        flags = some_of([f"{stop.workstation}={stop.first}-{stop.last}" for stop in stops])
        yield f"the plan was made with stops that count here only if --down gives them: {flags}"
