"""What a command did, and what the agents then made of it."""

from datetime import UTC, datetime

from msgspec import Struct

from blackboard.line import Line
from coordinator.floor.drift import by_the_clock
from coordinator.floor.loading import Opening
from coordinator.plans.plan import Order, Places


class LeftOut(Struct, frozen=True):
    part: str
    reason: str


class Baseline(Struct, frozen=True, kw_only=True):
    """The last settled plan, as seen from one moment."""

    now: datetime
    places: Places  # of the unpainted parts that have one
    unplaced: dict[str, str]  # the others, with their orders
    dues: dict[str, int]  # by order, the cycle that its promise falls in
    late: dict[str, int]  # by how many cycles, for the orders that are
    slipped: set[str]  # those among them that only the clock has made late, which no event has told of yet


class Outcome(Struct, frozen=True, kw_only=True):
    text: str
    changed: bool
    warnings: tuple[str, ...] = ()
    openings: tuple[Opening, ...] = ()
    entry: int | None = None  # in the journal; the last one, if there are several
    unplanned: tuple[LeftOut, ...] = ()  # the event's own parts that no workstation can take
    before: Baseline | None = None  # None where it left the plan untouched


class Move(Struct, frozen=True):
    part: str
    source: str | None  # None where it had, or now has, no place
    target: str | None


class LateOrder(Struct, frozen=True, kw_only=True):
    order: str
    due_cycle: int
    finish_cycle: int
    late_cycles: int
    late_before: int


class Effect(Struct, frozen=True, kw_only=True):
    moves: list[Move]  # of parts that were on the line before
    finish_before: int
    finish_after: int
    late: list[LateOrder] = []  # orders that it made late or later, or that have slipped; the worst first
    held_up: list[str] = []  # promised orders that it left with an unplanned part
    placed: int = 0  # parts that were on the line before, but had no place


class Forecast(Struct, frozen=True, kw_only=True):
    orders: list[Order]  # those that the batch brings or adds to, the late ones first
    broken: list[LateOrder]  # other orders that it would make late, or later; the worst first
    finish_before: int
    finish_after: int


def unpainted_places(line: Line) -> Places:
    """In the last settled plan: one that is half negotiated says nothing."""
    queues = line.queues() if line.negotiation.has_plan else line.former[0] if line.former else {}
    places = {it: (name, cycle) for name, queue in queues.items() for it, cycle in queue.items() if it in line.parts}
    loaded = ((name, cycle, part) for name, queue in line.inside.items() for cycle, part in queue.items())
    return places | {part.part_id: (name, cycle) for name, cycle, part in loaded if part.part_status == "loaded"}


def finishes(line: Line, places: Places) -> dict[str, int]:
    """The last cycle of each order that has a due time and an unpainted part."""
    last: dict[str, int] = {}
    for part_id, (_, cycle) in places.items() if line.dues else ():
        if (part := line.parts.get(part_id)) and (order := part.order_name) in line.dues and cycle > last.get(order, 0):
            last[order] = cycle
    return last


def baseline_of(line: Line, now: datetime) -> Baseline:
    places = unpainted_places(line)
    current = by_the_clock(line.setup.shop, line.floor.cycle, now, line.dues.values())
    ends = finishes(line, places)
    dues = {order: current[line.dues[order]].cycle for order in ends}
    late = {order: ends[order] - due for order, due in dues.items() if ends[order] > due}
    unplaced = (part for part in line.parts.values() if part.part_id not in places and part.part_status != "painted")
    return Baseline(
        now=now,
        places=places,
        unplaced={part.part_id: part.order_name for part in unplaced},
        dues=dues,
        late=late,
        slipped={order for order in late if ends[order] <= line.dues[order].cycle},
    )


def effect_of(outcome: Outcome, line: Line) -> Effect:
    """Compare the plan before a command with the line as it is now, both by the clock of that command."""
    after = baseline_of(line, outcome.before.now if outcome.before else datetime.now(UTC))
    before, moves = outcome.before or after, []
    for part_id, (source, _) in before.places.items():
        if (part := line.parts.get(part_id)) and part.curr_assignment != source:
            moves.append(Move(part_id, source, part.curr_assignment))
    late = [
        LateOrder(order=order, due_cycle=due, finish_cycle=due + cycles, late_cycles=cycles, late_before=was)
        for order, cycles in sorted(after.late.items(), key=lambda it: (-it[1], it[0]))
        for due, was in [(after.dues[order], before.late.get(order, 0))]
        if cycles > was or order in before.slipped
    ]
    return Effect(
        moves=moves,
        finish_before=_finish(before),
        finish_after=_finish(after),
        late=late,
        held_up=sorted((line.dues.keys() & after.unplaced.values()) - set(before.unplaced.values())),
        placed=len(before.unplaced.keys() & after.places.keys()),
    )


def _finish(plan: Baseline) -> int:
    return max((cycle for _, cycle in plan.places.values()), default=0)
