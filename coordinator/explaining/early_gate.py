"""What opening the gate now would gain, found by opening it on a private copy of the line."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from blackboard.coats import coat_id, open_coats
from blackboard.line import Line
from blackboard.stored.change import Change
from coordinator.floor.event import Scene
from coordinator.floor.outcome import unpainted_places
from coordinator.floor.recording.rehearsal import private_desk
from coordinator.plans.bounds import makespan_bound, urgent_wait_bound
from coordinator.plans.orders import last_operation, orders_of
from coordinator.plans.time_words import words_of
from coordinator.plans.wording import counted, listed, some_of, sooner_text
from coordinator.times.clock import Clock
from coordinator.times.in_cycles import as_of


class EarlyGate(Struct, frozen=True, kw_only=True):
    """The plan after a `gate` now. Part of the JSON of `explain`."""

    makespan: int
    finish: datetime | None
    cycles_saved: int  # any of these three may be negative, where an earlier aim gains
    urgent_wait_saved: int
    lateness_saved: int
    orders: dict[str, int]  # those that would be ready in another cycle, with that cycle
    ready_at: dict[str, datetime]  # the same orders by the clock; only with a calendar
    text: str


class _Outlook(NamedTuple):
    """Of the unpainted parts, in the order of a plan's aims."""

    unplanned: int
    urgent_wait: int
    lateness: int
    late_orders: int
    total_lateness: int
    makespan: int


def early_gate(scene: Scene) -> EarlyGate | None:
    """None unless it would help. `scene` is only read."""
    line = scene.line
    if not line.negotiation.settled or not _has_idle_slots(line):
        return None
    before, ends_before, late_before = _outlook(line, scene.now)
    if not before.unplanned and not late_before and _is_beyond_help(line):
        return None
    desk = private_desk(scene)
    desk.gate()
    desk.settle()
    after, ends, late = _outlook(desk.board.line, scene.now)
    if after >= before:
        return None
    # Work begins anew once the gate has opened, so the cycles may then lie later on the clock.
    opened, clock = as_of(desk.board.line, scene.now), desk.scene().clock()
    moved = {order: end for order, end in ends.items() if end != ends_before.get(order)}
    orders = orders_of(opened.setup.shop, opened.floor, clock, opened.parts.values(), opened.dues)
    effects = [*_effects(before, after, scene.clock(), clock), *_promises(late_before, late, clock)]
    return EarlyGate(
        makespan=after.makespan,
        finish=clock.end_of(after.makespan),
        cycles_saved=before.makespan - after.makespan,
        urgent_wait_saved=before.urgent_wait - after.urgent_wait,
        lateness_saved=before.lateness - after.lateness,
        orders=moved,
        ready_at={order.order: order.dry_at for order in orders if order.dry_at and order.order in moved},
        text=f"Opening the gate now would {listed(effects)}.",
    )


def _has_idle_slots(line: Line) -> bool:
    """Whether a workstation with work to come runs dry before the gate is due."""
    due, waiting = line.floor.gate_due, any(map(open_coats, line.parts.values()))
    return waiting and due > line.floor.cycle and any(max(line.inside[name], default=0) < due for name in line.working)


def _is_beyond_help(line: Line) -> bool:
    """Counting is much quicker than planning, and often shows that the slots gained are of no use."""
    opened = line.with_change(Change(floor=replace(line.floor, gate_due=line.floor.cycle)))
    booked = [(cycle, coat) for queue in line.booked.values() for cycle, coat in queue.items()]
    wait = sum(cycle for cycle, coat in booked if coat.part.urgent and coat.is_last)
    end = max((cycle for cycle, _ in booked), default=0)
    return makespan_bound(opened)[0] >= end and urgent_wait_bound(opened) >= wait


def _outlook(line: Line, now: datetime) -> tuple[_Outlook, dict[str, int], dict[str, int]]:
    """With the cycle by which each order is dry, and by how much the late ones are."""
    places, dues = unpainted_places(line), as_of(line, now).dues
    last_coats = ((door, places.get(coat_id(door.part_id, door.coats))) for door in line.parts.values())
    finishing = [(door, place[1]) for door, place in last_coats if place]
    ends: dict[str, int] = {}
    for door, cycle in finishing:
        ends[door.order_name] = max(line.drying.wet_until(last_operation(door), cycle), ends.get(door.order_name, 0))
    late = {order: over for order, end in ends.items() if order in dues and (over := end - dues[order].cycle) > 0}
    waiting = (door for door in line.parts.values() if any(coat.holder is None for coat in open_coats(door)))
    outlook = _Outlook(
        # Only those that a workstation might still get to before it stops for good.
        unplanned=sum(door.stranded or bool(line.kinds.lots_of(door)[0].options) for door in waiting),
        urgent_wait=sum(cycle for door, cycle in finishing if door.urgent),
        lateness=max(late.values(), default=0),
        late_orders=len(late),
        total_lateness=sum(late.values()),
        makespan=max((cycle for _, cycle in places.values()), default=0),
    )
    return outlook, ends, late


def _effects(before: _Outlook, after: _Outlook, clock_before: Clock, clock: Clock) -> Iterator[str]:
    words = words_of(clock)
    if placed := before.unplanned - after.unplanned:
        yield f"let {counted(placed, 'more door')} be painted"
    if saved := before.makespan - after.makespan:
        was, finish = clock_before.end_of(before.makespan), clock.end_of(after.makespan)
        gain = f" ({sooner_text(saved, was, finish)})" if was or not words.has_calendar else ""
        yield f"end the plan {words.ending(after.makespan)}{gain}"
    if not placed and (saved := before.urgent_wait - after.urgent_wait):
        yield f"cut the rush doors' total wait by {words.working_time(saved)}"


def _promises(late_before: dict[str, int], late: dict[str, int], clock: Clock) -> Iterator[str]:
    words = words_of(clock)
    if rescued := sorted(late_before.keys() - late.keys()):
        yield f"put {some_of(rescued, 4)} on time"
    if harmed := sorted(late.keys() - late_before.keys()):
        yield f"make {some_of(harmed, 4)} late"
    still = [
        name for name in sorted(late, key=lambda name: -late[name]) if late_before.get(name) not in (None, late[name])
    ]
    told = [
        f"{name} late by {words.figure(late[name])} instead of {words.working_time(late_before[name])}"
        for name in still
    ]
    if told:
        yield f"leave {some_of(told, 2)}"
