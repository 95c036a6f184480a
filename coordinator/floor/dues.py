"""Promises. People give clock times, agents see cycles, and only orders with a part on the line are kept there."""

from collections.abc import Iterable, Iterator, Mapping

from msgspec.structs import replace

from blackboard.line import Line
from blackboard.stored.change import Change, has_left
from blackboard.stored.records import Due, Part
from coordinator.floor.drift import by_the_clock
from coordinator.floor.event import Ruling, Scene
from coordinator.floor.outcome import finishes, unpainted_places
from coordinator.plans.wording import some_of


def given_by(scene: Scene, parts: Iterable[Part], held: Mapping[str, Due] | None = None) -> dict[str, Due]:
    """The orders that these parts make due, or due sooner than is `held`: by default, than the line has it."""
    given = {(part.order_name, part.due_cycle, part.due_at) for part in parts}
    offers = [(order, Due(cycle)) for order, cycle, _ in given if cycle is not None]
    if scene.line.setup.shop.calendar:
        offers += [(order, Due(0, at)) for order, _, at in given if at is not None]
    if held is None:
        held = scene.dues({order for order, _ in offers})
    line = scene.line
    now = by_the_clock(line.setup.shop, line.floor.cycle, scene.now, [*held.values(), *(due for _, due in offers)])

    def rank(due: Due) -> tuple[int, bool, int]:
        return now[due].cycle, due.at is None, due.at or 0

    sooner = (it for it in offers if it[0] not in held or rank(it[1]) < rank(held[it[0]]))
    return {order: now[due] for order, due in sorted(sooner, key=lambda it: (rank(it[1]), it[0]), reverse=True)}


def overdue(line: Line, promised: Mapping[str, Due]) -> Iterator[str]:
    if past := sorted(order for order, due in promised.items() if due.cycle <= line.floor.cycle):
        yield f"the due time of {some_of(past)} has already passed"


def kept_up(scene: Scene, ruling: Ruling, change: Change) -> tuple[Change, bool]:
    """Add the line's dues as the event leaves them. True if the clock has changed which orders are late."""
    line, shop = scene.line, (change.setup or scene.line.setup).shop
    if change.anew or ruling.plan == "is untouched":
        return change, False
    arriving = {part.order_name for part in change.parts if part.part_id not in line.parts}
    wanted = scene.dues(arriving) | line.dues | ruling.promised
    dues = {order: due for order, due in wanted.items() if due is not None}
    now = by_the_clock(shop, (change.floor or line.floor).cycle, scene.now, dues.values())
    past: dict[str, Due | None] = dict.fromkeys(wanted.keys() - line.dues.keys())
    if dues and (past or change.withdrawn or any(map(has_left, change.parts))):
        for order in dues.keys() - _orders_left(line, change):
            past[order] = now[dues.pop(order)]
    current = {order: now[due] for order, due in dues.items()}
    # A new promise is read from today's clock, and must not be weighed against others from yesterday's.
    afresh = bool(change.setup or dues.items() - line.dues.items())
    drifted = not afresh and current != dues and _differ_in_lateness(line, change, dues, current)
    if afresh or drifted:
        dues = current
    return replace(change, dues=None if dues == line.dues else dues, past_dues=past), drifted


def _orders_left(line: Line, change: Change) -> set[str]:
    parts, gone = line.parts | {part.part_id: part for part in change.parts}, set(change.withdrawn)
    return {part.order_name for part in parts.values() if not has_left(part) and part.part_id not in gone}


def _differ_in_lateness(line: Line, change: Change, stored: dict[str, Due], current: dict[str, Due]) -> bool:
    """An order that is painted to its end needs no new plan, whatever the clock says."""
    ended = (change.floor or line.floor).cycle
    return any(
        (finish > stored[order].cycle) != (finish > current[order].cycle)
        for order, finish in finishes(line, unpainted_places(line)).items()
        if order in stored and finish > ended
    )
