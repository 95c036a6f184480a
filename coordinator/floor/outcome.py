"""What a command did, and what the agents then made of it."""

from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Literal

from msgspec import Struct

from blackboard.coats import coat_id, door_and_number, open_coats, present_coat
from blackboard.drying import Drying
from blackboard.line import Line
from blackboard.stored.records import Due, Floor, Part
from blackboard.stored.shop import Shop
from coordinator.floor.loading import Opening
from coordinator.plans.orders import last_operation, orders_of
from coordinator.plans.plan import Order, Places, Verdict
from coordinator.times.clock import Clock
from coordinator.times.in_cycles import doors_now, dues_now, is_painted
from coordinator.times.present import clock_of

Decider = Literal["negotiation", "foresight"]


class LeftOut(Struct, frozen=True):
    part: str
    reason: str


class Baseline(Struct, frozen=True, kw_only=True):
    """The last settled plan. Its orders have no times of their own, so that two plans can be read by one clock."""

    shop: Shop
    drying: Drying
    doors: list[Part]
    places: Places  # of the unpainted coats that have one
    dues: dict[str, Due]
    finish_at: datetime | None = None  # only before a command that may move the cycles on the clock

    def orders(self, floor: Floor, clock: Clock) -> dict[str, Order]:
        dried = {door.part_id: door for door in doors_now(self.shop, clock, self.doors, wet_since=floor.cycle)}
        doors = [dried.get(door.part_id, door) for door in self.doors] if dried else self.doors
        dues = dues_now(self.shop, clock, self.dues, doors)
        return {order.order: order for order in orders_of(self.shop, floor, clock, doors, dues, self._last_cycle)}

    def late_as_planned(self) -> set[str]:
        """The orders that the agents knew to be late."""
        return {
            door.order_name
            for door in self.doors
            if (due := self.dues.get(door.order_name)) and self._dry_as_planned(door) > due.cycle
        }

    @property
    def finish(self) -> int:
        return max((cycle for _, cycle in self.places.values()), default=0)

    def _last_cycle(self, door: Part) -> int | None:
        place = self.places.get(coat_id(door.part_id, door.coats))
        return place[1] if place else None

    def _dry_as_planned(self, door: Part) -> int:
        if is_painted(door):
            return self.drying.door_wet_until(door)
        return self.drying.wet_until(last_operation(door), cycle) if (cycle := self._last_cycle(door)) else -1


class Outcome(Struct, frozen=True, kw_only=True):
    text: str
    changed: bool
    warnings: tuple[str, ...] = ()
    openings: tuple[Opening, ...] = ()
    entry: int | None = None  # in the journal; the last one, if there are several
    unplanned: tuple[LeftOut, ...] = ()  # the event's own parts that no workstation can take
    before: Baseline | None = None  # None where it left the plan untouched
    now: datetime | None = None  # of its last step
    departed: tuple[Part, ...] = ()  # the doors that it took off the line, as they are now
    decided_by: Decider | None = None  # of a plan that was made between its steps


class Move(Struct, frozen=True):
    part: str
    source: str | None  # None where it had, or now has, no place
    target: str | None
    coat: int = 1


class LateOrder(Struct, frozen=True, kw_only=True):
    order: str
    due_cycle: int
    finish_cycle: int  # in which it is dry
    late_cycles: int
    late_before: int
    late_seconds: int | None = None  # by the wall clock, where there is a calendar
    late_seconds_before: int | None = None
    due: datetime | None = None


class OrderChange(Struct, frozen=True, kw_only=True):
    """An order before and after an event. None where it was not on the line, or has no forecast."""

    order: str
    before: int | None  # the cycle in which it is dry
    after: int | None
    before_at: datetime | None = None
    after_at: datetime | None = None
    due_cycle: int | None = None
    due: datetime | None = None
    verdict_before: Verdict | None = None
    verdict: Verdict | None = None
    slack_cycles: int | None = None
    slack_seconds: int | None = None
    cancelled: bool = False  # nothing of it is left


class Effect(Struct, frozen=True, kw_only=True):
    moves: list[Move]  # of coats that were on the line before
    finish_before: int
    finish_after: int
    late: list[LateOrder] = []  # orders that it made late or later, or that have slipped; the worst first
    held_up: list[str] = []  # promised orders that it left with an unplanned part
    placed: int = 0  # parts that were on the line before, but had no place
    finish_before_at: datetime | None = None
    finish_after_at: datetime | None = None
    orders: list[OrderChange] = []  # those that are dry in another cycle, the most delayed first
    promises: list[OrderChange] = []  # the others whose due time or verdict has changed
    open_early: list[Order] = []  # on time, but only if the gate opens before it is next due
    decided_by: Decider | None = None


class Forecast(Struct, frozen=True, kw_only=True):
    orders: list[Order]  # those that the batch brings or adds to, the late ones first
    broken: list[LateOrder]  # other orders that it would make late, or later; the worst first
    finish_before: int
    finish_after: int
    effect: Effect


def unpainted_places(line: Line) -> Places:
    """By coat, in the last settled plan: one that is half negotiated says nothing."""
    if line.negotiation.has_plan:
        places = {queue[cycle].id: (name, cycle) for name, queue in line.booked.items() for cycle in sorted(queue)}
    else:
        booked = ((coat, name, cycle) for name, queue in line.former_plan.items() for coat, cycle in queue.items())
        places = {coat: (name, cycle) for coat, name, cycle in booked if door_and_number(coat)[0] in line.parts}
    inside = ((name, cycle, part) for name, queue in line.inside.items() for cycle, part in queue.items())
    return places | {present_coat(part).id: (name, at) for name, at, part in inside if part.part_status == "loaded"}


def baseline_of(line: Line, outside: Iterable[Part] = (), past_dues: dict[str, Due] | None = None) -> Baseline:
    """`outside` holds doors that have left the line and still count, and `past_dues` their orders' promises."""
    doors = [*(door for door in outside if door.part_id not in line.parts), *line.parts.values()]
    dues = (past_dues or {}) | line.dues
    return Baseline(shop=line.setup.shop, drying=line.drying, doors=doors, places=unpainted_places(line), dues=dues)


def effect_of(outcome: Outcome, line: Line) -> Effect:
    """Compare the plan before a command with the line as it is now, both by the clock as that command left it."""
    floor, now = line.floor, outcome.now or datetime.now(UTC)
    before = outcome.before or baseline_of(line)
    outside = {door.part_id: door for door in before.doors if door.part_status == "unloaded"}
    on_line = {door.order_name for door in line.parts.values()}
    past_dues = {order: due for order, due in before.dues.items() if order not in on_line}
    after = baseline_of(line, (outside | {door.part_id: door for door in outcome.departed}).values(), past_dues)
    old_clock, clock = clock_of(before.shop, floor, now), clock_of(after.shop, floor, now)
    were, are = before.orders(floor, old_clock), after.orders(floor, clock)
    changes = [_change(were.get(name), are.get(name)) for name in were | are if _differs(were.get(name), are.get(name))]
    changes.sort(key=lambda change: (-_delay(change), change.order))
    unplaced = {door.part_id for door in before.doors if coat_id(door.part_id, door.coats) not in before.places}
    unplaced -= {door.part_id for door in before.doors if is_painted(door)}
    return Effect(
        moves=_moves(before, line),
        finish_before=before.finish,
        finish_after=after.finish,
        late=_late(were, are, before.late_as_planned()),
        held_up=sorted(
            name
            for name, order in are.items()
            if order.unplanned and order.due_cycle is not None and not (name in were and were[name].unplanned)
        ),
        placed=sum(
            coat_id(door.part_id, door.coats) in after.places for door in after.doors if door.part_id in unplaced
        ),
        finish_before_at=before.finish_at or old_clock.end_of(before.finish),
        finish_after_at=clock.end_of(after.finish),
        orders=[change for change in changes if change.before != change.after],
        promises=[change for change in changes if change.before == change.after],
        open_early=[order for order in are.values() if order.open_gate_early and order.out_cycle == floor.gate_due],
        decided_by=(line.negotiation.decided_by or outcome.decided_by) if outcome.before else None,
    )


def _moves(before: Baseline, line: Line) -> list[Move]:
    holders = {coat.id: coat.holder for door in line.parts.values() for coat in open_coats(door)}
    return [
        Move(door, source, holders[coat], number)
        for coat, (source, _) in before.places.items()
        if holders.get(coat, source) != source
        for door, number in [door_and_number(coat)]
    ]


def _differs(was: Order | None, now: Order | None) -> bool:
    if was is None or now is None:
        return True
    if now.painted == now.parts and now.finish_cycle == was.finish_cycle:
        return False  # painted as forecast, or long ago
    return (was.dry_cycle, was.due_cycle, was.verdict) != (now.dry_cycle, now.due_cycle, now.verdict)


def _change(was: Order | None, now: Order | None) -> OrderChange:
    known = now or was
    assert known is not None
    return OrderChange(
        order=known.order,
        before=was.dry_cycle if was else None,
        after=now.dry_cycle if now else None,
        before_at=was.dry_at if was else None,
        after_at=now.dry_at if now else None,
        due_cycle=known.due_cycle,
        due=known.due,
        verdict_before=was.verdict if was else None,
        verdict=now.verdict if now else None,
        slack_cycles=now.slack_cycles if now else None,
        slack_seconds=now.slack_seconds if now else None,
        cancelled=now is None,
    )


def _delay(change: OrderChange) -> float:
    if change.before is None or change.cancelled:
        return 0
    return float("inf") if change.after is None else change.after - change.before


def _late(were: dict[str, Order], are: dict[str, Order], known_late: set[str]) -> list[LateOrder]:
    """An order that only the clock has made late is named too, as no event has told of that yet."""

    def seconds(order: Order | None) -> int | None:
        return None if order is None or order.slack_seconds is None else max(0, -order.slack_seconds)

    late = []
    for name, order in sorted(are.items(), key=lambda named: (-named[1].late_cycles, named[0])):
        cycles_before = were[name].late_cycles if name in were else 0
        is_news = order.late_cycles > cycles_before or name not in known_late
        if order.late_cycles and order.due_cycle is not None and order.painted < order.parts and is_news:
            late.append(
                LateOrder(
                    order=name,
                    due_cycle=order.due_cycle,
                    finish_cycle=order.due_cycle + order.late_cycles,
                    late_cycles=order.late_cycles,
                    late_before=cycles_before,
                    late_seconds=seconds(order),
                    late_seconds_before=seconds(were.get(name)),
                    due=order.due,
                )
            )
    return late
