"""What opening the gate now would gain, found by opening it on a private copy of the line."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from blackboard.line import Line
from blackboard.stored.change import Change
from coordinator.floor.event import Scene
from coordinator.floor.outcome import unpainted_places
from coordinator.floor.recording.rehearsal import private_desk
from coordinator.plans.bounds import makespan_bound, urgent_wait_bound
from coordinator.plans.wording import counted, listed, some_of, time_text
from coordinator.times.in_cycles import as_of


class EarlyGate(Struct, frozen=True, kw_only=True):
    """The plan after a `gate` now. Part of the JSON of `explain`."""

    makespan: int
    finish: datetime | None
    cycles_saved: int  # any of these three may be negative, where an earlier aim gains
    urgent_wait_saved: int
    lateness_saved: int
    orders: dict[str, int]  # those that would be ready in another cycle, with that cycle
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
    finish = scene.clock().end_of(after.makespan)
    return EarlyGate(
        makespan=after.makespan,
        finish=finish,
        cycles_saved=before.makespan - after.makespan,
        urgent_wait_saved=before.urgent_wait - after.urgent_wait,
        lateness_saved=before.lateness - after.lateness,
        orders={order: end for order, end in ends.items() if end != ends_before.get(order)},
        text=f"Opening the gate now would {listed(_effects(before, after, finish, late_before, late))}.",
    )


def _has_idle_slots(line: Line) -> bool:
    """Whether a workstation with work to come runs dry before the gate is due."""
    due, waiting = line.floor.gate_due, any(it.part_status in ("waiting", "planned") for it in line.parts.values())
    return waiting and due > line.floor.cycle and any(due not in line.inside[name] for name in line.working)


def _is_beyond_help(line: Line) -> bool:
    """Counting is much quicker than planning, and often shows that the slots gained are of no use."""
    opened = line.with_change(Change(floor=replace(line.floor, gate_due=line.floor.cycle)))
    booked = [(cycle, coat.part.urgent) for queue in line.booked.values() for cycle, coat in queue.items()]
    wait, end = sum(cycle for cycle, urgent in booked if urgent), max(booked, default=(0, False))[0]
    return makespan_bound(opened)[0] >= end and urgent_wait_bound(opened) >= wait


def _outlook(line: Line, now: datetime) -> tuple[_Outlook, dict[str, int], dict[str, int]]:
    """With each order's last cycle, and by how much the late ones are."""
    places, dues = unpainted_places(line), as_of(line, now).dues
    ends: dict[str, int] = {}
    for part_id, (_, cycle) in places.items():
        order = line.parts[part_id].order_name
        ends[order] = max(cycle, ends.get(order, 0))
    late = {order: over for order, end in ends.items() if order in dues and (over := end - dues[order].cycle) > 0}
    waiting = (part for part in line.parts.values() if part.part_status == "waiting")
    outlook = _Outlook(
        # Only those that a workstation might still get to before it stops for good.
        unplanned=sum(part.stranded or bool(line.lot_of(part.part_id)) for part in waiting),
        urgent_wait=sum(cycle for part_id, (_, cycle) in places.items() if line.parts[part_id].urgent),
        lateness=max(late.values(), default=0),
        late_orders=len(late),
        total_lateness=sum(late.values()),
        makespan=max(ends.values(), default=0),
    )
    return outlook, ends, late


def _effects(
    before: _Outlook, after: _Outlook, finish: datetime | None, late_before: dict[str, int], late: dict[str, int]
) -> Iterator[str]:
    if placed := before.unplanned - after.unplanned:
        yield f"let {counted(placed, 'more part')} be painted"
    if saved := before.makespan - after.makespan:
        at, way = f"{time_text(finish)}, " if finish else "", "sooner" if saved > 0 else "later"
        yield f"end the plan in cycle {after.makespan} ({at}{counted(abs(saved), 'cycle')} {way})"
    if not placed and (saved := before.urgent_wait - after.urgent_wait):
        yield f"cut the urgent parts' total wait by {counted(saved, 'cycle')}"
    if rescued := sorted(late_before.keys() - late.keys()):
        yield f"put {some_of(rescued, 4)} on time"
    if harmed := sorted(late.keys() - late_before.keys()):
        yield f"make {some_of(harmed, 4)} late"
    still = [it for it in sorted(late, key=lambda it: -late[it]) if late_before.get(it, late[it]) != late[it]]
    if told := [f"{it} late by {late[it]} instead of {counted(late_before[it], 'cycle')}" for it in still]:
        yield f"leave {some_of(told, 2)}"
