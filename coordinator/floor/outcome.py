"""What a command did, and what the agents then made of it."""

from msgspec import Struct

from blackboard.line import Line
from coordinator.floor.loading import Opening
from coordinator.plans import Places


class Stranded(Struct, frozen=True):
    part: str
    reason: str


class Baseline(Struct, frozen=True):
    """The last settled plan before a command."""

    places: Places  # of every unpainted part
    late: dict[str, int]  # by how many cycles, for the orders that were


class Outcome(Struct, frozen=True, kw_only=True):
    text: str
    changed: bool
    warnings: tuple[str, ...] = ()
    openings: tuple[Opening, ...] = ()
    entry: int | None = None  # in the journal; the last one, if there are several
    unplanned: tuple[Stranded, ...] = ()  # the event's own parts that no workstation can take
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
    late: list[LateOrder] = []  # orders that it made late, or later; the worst first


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


def baseline_of(line: Line) -> Baseline:
    places = unpainted_places(line)
    return Baseline(places, _lateness(line, places))


def effect_of(outcome: Outcome, line: Line) -> Effect:
    """Compare the plan before a command with the line as it is now."""
    after, moves = baseline_of(line), []
    before = outcome.before or after
    for part_id, (source, _) in before.places.items():
        if (part := line.parts.get(part_id)) and part.curr_assignment != source:
            moves.append(Move(part_id, source, part.curr_assignment))
    late = [
        LateOrder(order=order, due_cycle=due, finish_cycle=due + cycles, late_cycles=cycles, late_before=was)
        for order, cycles in sorted(after.late.items(), key=lambda it: (-it[1], it[0]))
        for due, was in [(line.dues[order].cycle, before.late.get(order, 0))]
        if cycles > was
    ]
    return Effect(moves=moves, finish_before=_finish(before), finish_after=_finish(after), late=late)


def _lateness(line: Line, places: Places) -> dict[str, int]:
    over = ((order, finish - line.dues[order].cycle) for order, finish in finishes(line, places).items())
    return {order: cycles for order, cycles in over if cycles > 0}


def _finish(plan: Baseline) -> int:
    return max((cycle for _, cycle in plan.places.values()), default=0)
