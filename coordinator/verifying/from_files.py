"""The situation that a shop file, a part list, `--down` and `--now` describe."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime

from msgspec.structs import replace

from blackboard.stored.records import Due, Floor, Part, Stop
from blackboard.stored.shop import Shop
from coordinator.plans.wording import listed, some_of
from coordinator.times.clock import Clock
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
    by_id = {part.part_id: replace(part, batch=FIRST_BATCH) for part in parts}
    clock = Clock(shop, cycles_ended(proposal), now or datetime.now(UTC))
    plain = Situation(
        shop=shop,
        tools=shop.tools,
        floor=Floor(stops={name: tuple(stop for it, stop in stops if it == name) for name, _ in stops}),
        parts=by_id,
        dues=_dues(list(by_id.values()), clock),
    )
    is_running = proposal.of_running_line
    by_the_clock = shop.calendar and any(part.due_at is not None for part in parts)
    if by_the_clock and now is None and (proposal.orders is None or not is_running):
        plain = replace(plain, notes=("due times are counted from the present; --now says when the plan starts",))
    return as_told(plain, proposal) if is_running else replace(plain, notes=(*_unlike(plain, proposal), *plain.notes))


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
        it for it in proposal.all_stops if Stop(it.first, it.last) not in plain.floor.stops.get(it.workstation, ())
    ]
    if stops:
        flags = some_of([f"{it.workstation}={it.first}-{it.last}" for it in stops])
        yield f"the plan was made with stops that count here only if --down gives them: {flags}"
