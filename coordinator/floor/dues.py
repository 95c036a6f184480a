"""Promises. People give clock times, agents see cycles, and only orders with a part on the line are kept there."""

from collections.abc import Collection, Iterable, Iterator, Mapping

from msgspec.structs import replace

from blackboard.line import Line
from blackboard.stored.change import Change, has_left
from blackboard.stored.records import Due, Part
from coordinator.floor.event import Ruling, Scene
from coordinator.floor.outcome import baseline_of
from coordinator.plans.wording import some_of
from coordinator.times.clock import Clock
from coordinator.times.in_cycles import due_now, dues_now


def given_by(scene: Scene, parts: Iterable[Part], held: Mapping[str, Due] | None = None) -> dict[str, Due | None]:
    """The orders that these parts make due, or due sooner than is `held`: by default, than the line has it.

    An order that was wholly cancelled has no promise to keep, so its name starts afresh.
    """
    given = {(part.order_name, part.due_cycle, part.due_at) for part in parts}
    offers = [(order, Due(cycle)) for order, cycle, _ in given if cycle is not None]
    if scene.line.setup.shop.calendar:
        offers += [(order, Due(0, at)) for order, _, at in given if at is not None]
    promised: dict[str, Due | None] = {}
    if held is None:
        held = scene.dues({order for order, _, _ in given})
        promised = dict.fromkeys(_wholly_cancelled(scene, held.keys() - scene.line.dues.keys()))
    clock = scene.clock()

    def rank(due: Due) -> tuple[int, bool, int]:
        return due_now(clock, due).cycle, due.at is None, due.at or 0

    soonest = {order: due for order, due in held.items() if order not in promised}
    for order, due in sorted(offers, key=lambda offer: offer[0]):
        if order not in soonest or rank(due) < rank(soonest[order]):
            soonest[order] = promised[order] = due_now(clock, due)
    return promised


def overdue(line: Line, promised: Mapping[str, Due | None]) -> Iterator[str]:
    if past := sorted(order for order, due in promised.items() if due and due.cycle <= line.floor.cycle):
        yield f"the due time of {some_of(past)} has already passed"


def kept_up(scene: Scene, ruling: Ruling, change: Change, clock: Clock) -> Change:
    """Add the promises as the event leaves them, each in the cycle that the clock now gives it."""
    line, shop = scene.line, (change.setup or scene.line.setup).shop
    arriving = {part.order_name for part in change.parts if part.part_id not in line.parts}
    wanted = scene.dues(arriving) | line.dues | ruling.promised
    dues = {order: due for order in sorted(wanted) if (due := wanted[order])}  # alike in every process
    past: dict[str, Due | None] = dict.fromkeys(wanted.keys() - line.dues.keys())
    if dues:
        doors = line.parts | {part.part_id: part for part in change.parts}
        for part_id in change.withdrawn:
            del doors[part_id]
        leaving = dues.keys() - {door.order_name for door in doors.values() if not has_left(door)}
        timed = {order for order in leaving if dues[order].at is not None}
        painted_earlier = timed - {door.order_name for door in doors.values() if door.part_status == "unloaded"}
        earlier = (door for door in doors_out(scene, painted_earlier) if door.part_id not in doors)
        dues = dues_now(shop, clock, dues, (*doors.values(), *earlier))
        past |= {order: dues.pop(order) for order in leaving}
    return replace(change, dues=None if dues == line.dues else dues, past_dues=past)


def with_cycles_as_planned(line: Line, change: Change) -> Change:
    """For a plan that carries on: the agents keep the due cycles that they made it for."""
    if change.dues is None:
        return change
    dues = {
        order: old if (old := line.dues.get(order)) and old.is_same_promise(due) else due
        for order, due in change.dues.items()
    }
    return replace(change, dues=None if dues == line.dues else dues)


def lateness_differs(line: Line, change: Change, clock: Clock) -> bool:
    """Whether the clock has changed which orders are late. One that is painted needs no new plan, whatever it says."""
    if not line.dues:
        return False
    plan = baseline_of(line)
    doors = line.parts | {part.part_id: part for part in change.parts}
    orders = replace(plan, doors=list(doors.values())).orders(change.floor or line.floor, clock)
    as_planned = plan.late_as_planned()
    return any(
        bool(order.late_cycles) != (name in as_planned) for name, order in orders.items() if order.painted < order.parts
    )


def doors_out(scene: Scene, orders: Collection[str]) -> list[Part]:
    """The doors of these orders that have left the line. It reads the whole output area, unless there is no order."""
    return [door for door in scene.store.output() if door.order_name in orders] if orders else []


def _wholly_cancelled(scene: Scene, past: set[str]) -> set[str]:
    return past - {door.order_name for door in doors_out(scene, past) if door.part_status != "cancelled"}
