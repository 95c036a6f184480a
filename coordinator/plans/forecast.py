"""Reads the plan off a line: what happens if nothing else does, as seen from one moment."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import datetime
from functools import cache
from typing import Any, TypeVar

from blackboard.coats import Coat, all_coats, open_coats
from blackboard.line import Line
from blackboard.scheduling.changeovers import change_steps
from blackboard.scheduling.merit import changes, urgent_cycles
from blackboard.scheduling.rules_of_thumb import operators_solution
from blackboard.stored.records import NEVER, Due, Part
from coordinator.plans.bounds import lateness_bound, makespan_bound, urgent_wait_bound
from coordinator.plans.looks import looks_of
from coordinator.plans.orders import orders_of
from coordinator.plans.plan import Assignment, Order, Plan, Repainted, Row, Score, Stopped, Unplanned
from coordinator.plans.rack_levels import rack_levels
from coordinator.plans.reasons import why_unplanned
from coordinator.plans.wording import length_text, listed
from coordinator.times.breaks import breaks_ahead
from coordinator.times.clock import Clock
from coordinator.times.in_cycles import as_of
from coordinator.times.present import clock_of
from workstation_agent.protocol.messages import TYPES

R = TypeVar("R", bound=Row)


def plan_of(
    line: Line, output: Iterable[Part] = (), *, past_dues: Mapping[str, Due] = {}, now: datetime | None = None
) -> Plan:
    """`output` holds the parts that have left the line, and `past_dues` their orders' promises."""
    clock = clock_of(line.setup.shop, line.floor, now)
    line, shop, floor = as_of(line, now), line.setup.shop, line.floor
    parts = sorted(({part.part_id: part for part in output} | line.parts).values(), key=lambda part: part.file_order)
    assignments = rows_of(line, (coat for part in parts for coat in all_coats(part)), clock)
    dues = {**past_dues, **line.dues}
    in_doubt = (part for part in parts if part.cycle is None or not all(coat.cycle for coat in part.later))
    unplanned = [part for part in in_doubt if any(coat.cycle is None for coat in open_coats(part))]
    fixed = [row for row in assignments if row.state != "planned"]
    orders = orders_of(shop, floor, clock, parts, dues)
    beyond_planning = orders_of(shop, floor, clock, (part for part in parts if _is_past_planning(part)), dues)
    ours, so_far, lateness = _score(assignments), _score(fixed), _lateness(orders)
    # The bounds dry paint by the stored breaks. Until an event stores a slip, they prove nothing about lateness.
    has_slipped = bool(line.breaks) and breaks_ahead(clock, line.breaks, line.breaks[-1].after) != line.breaks
    allowed = NEVER if has_slipped else lateness
    bound, bottleneck = makespan_bound(line, allowed, ours.makespan if line.negotiation.has_plan else 0)
    rush = [
        row.cycle
        for row in assignments
        if _is_last_of_rush(row) and row.state == "planned" and line.negotiation.has_plan
    ]
    best = Score(so_far.urgent_wait + urgent_wait_bound(line, rush), max(bound, so_far.makespan))
    least_late = max(_lateness(beyond_planning), 0 if has_slipped else lateness_bound(line) % NEVER)
    is_whole = line.negotiation.settled and not any(line.kinds.lots_of(part)[0].options for part in unplanned)
    operations: defaultdict[str, list[str]] = defaultdict(list)
    for row in assignments:
        operations[row.workstation].append(row.operation)
    paints = {part.opn_type for part in parts}
    paints.update(coat.operation for part in parts for coat in (*part.earlier, *part.later))
    levels = rack_levels(line, parts, clock)
    return Plan(
        policy=line.setup.policy,
        settled=line.negotiation.settled,
        cycle=floor.cycle,
        makespan=ours.makespan,
        finish=clock.end_of(ours.makespan),
        lower_bound=best.makespan,
        lower_bound_at=clock.end_of(best.makespan),
        bottleneck=bottleneck,
        urgent_wait=ours.urgent_wait,
        urgent_wait_bound=best.urgent_wait,
        lateness=lateness,
        lateness_bound=least_late,
        changeovers=sum(map(changes, operations.values())),
        rack_peak=max((level.doors for level in levels), default=0),
        rack=shop.rack,
        rack_levels=levels if shop.finishes or shop.drying or shop.rack else [],
        drying={operation: minutes for operation in sorted(paints) if (minutes := shop.drying_minutes(operation))},
        optimal=is_whole and ours == best and lateness == least_late,
        assumes=assumptions(line),
        operators=_operators(line, so_far),
        gate_due=floor.gate_due,
        gate_at=clock.start_of(floor.gate_due + 1),
        gate_every=shop.gate_every,
        cycle_seconds=shop.cycle_seconds,
        workstations={
            name: "down" if floor.stop_of(name) else "silent" if name in floor.silent else "working"
            for name in shop.workstations
        },
        stops=[
            Stopped(name, stop.first, stop.last, *clock.span_of(stop))
            for name in shop.workstations
            for stop in floor.stops.get(name, ())
        ],
        tools=dict(sorted(line.tools.items())),
        looks=looks_of(shop, paints),
        orders=orders,
        assignments=assignments,
        changes=[step for name in shop.workstations for step in change_steps(line, name)],
        repainted=[
            Repainted(part.part_id, failed.workstation, failed.cycle, failed.reason, failed.coat, paint, failed.length)
            for part in parts
            for failed in part.passes
            for paint in [failed.operation or part.opn_type]
        ],
        unplanned=[_row(Unplanned, part, why_unplanned(line, part), _operations(part)) for part in unplanned],
        cancelled=[_row(Row, part) for part in parts if part.part_status == "cancelled"],
        messages={name: line.messages.get(name, 0) for name in TYPES},
    )


def rows_of(line: Line, coats: Iterable[Coat], clock: Clock) -> list[Assignment]:
    """Those of the coats that have a place, by cycle."""
    shop, rows, end_of = line.setup.shop, [], cache(clock.end_of)
    for coat in coats:
        if coat.holder and (last := coat.cycle):
            is_pinned = bool(coat.part.pin) and coat.number == coat.part.coat
            place = coat.holder, last, coat.tools, _state(coat), is_pinned, end_of(last), last + 1 - coat.length
            rows.append(_row(Assignment, coat.part, *place, coat=coat))
    rank = {name: at for at, name in enumerate(shop.workstations)}
    return sorted(rows, key=lambda row: (row.cycle, rank.get(row.workstation, len(rank))))


def assumptions(line: Line) -> str:
    shop, floor, given = line.setup.shop, line.floor, []
    if floor.gate_due > floor.cycle and any(line.negotiable()):
        until = "it is next due" if shop.calendar else f"cycle {floor.gate_due} has ended"
        given.append(f"the gate stays shut until {until}")
    waits = any(not lot.is_last for lot, _ in line.negotiable()) or any(
        line.drying.door_ready_from(part) > floor.gate_due + 1 for part in line.parts.values() if _waits(part)
    )
    if waits and shop.gate_every > 1:
        seconds = shop.gate_every * shop.cycle_seconds if shop.calendar and shop.cycle_seconds else None
        given.append(f"{'then' if given else 'the gate'} opens only every {length_text(seconds, shop.gate_every)}")
    if any(part.hold and (part.hold.until or NEVER) > floor.gate_due for part in line.parts.values()):
        given.append("doors on hold stay away as announced")
    if any(part.part_status == "loaded" for queue in line.inside.values() for part in queue.values()):
        given.append("loaded parts stay where they are")
    if away := [name for name in line.setup.shop.workstations if name in floor.absent]:
        given.append(f"{listed(away)} {'stay' if away[1:] else 'stays'} out")
    if floor.stops.keys() - floor.absent:
        given.append("the stops last as announced")
    return f"if {listed(given)}" if given else ""


def _is_past_planning(door: Part) -> bool:
    return door.part_status not in ("waiting", "planned") and not open_coats(door)


def _waits(door: Part) -> bool:
    """Whether more than a workstation may keep its next coat waiting."""
    return bool(door.later or door.earlier or door.hold or door.passes) and bool(open_coats(door))


def _is_last_of_rush(row: Assignment) -> bool:
    return row.urgent and row.coat == row.coats


def _operations(door: Part) -> tuple[str, ...]:
    return tuple(coat.operation for coat in all_coats(door)) if door.coats > 1 else ()


def _score(rows: list[Assignment]) -> Score:
    return Score(sum(row.cycle for row in rows if _is_last_of_rush(row)), rows[-1].cycle if rows else 0)


def _lateness(orders: list[Order]) -> int:
    return max((order.late_cycles for order in orders), default=0)


def _operators(line: Line, so_far: Score) -> Score | None:
    if not any(coat.start for coat in line.coats.values()):
        return None
    queues = operators_solution(line)
    cycles = [cycle for queue in queues.values() for cycle in queue.values()]
    wait = sum(urgent_cycles(line, queues))
    return Score(so_far.urgent_wait + wait, max([so_far.makespan, *cycles]))


def _state(coat: Coat) -> str:
    part = coat.part
    if coat.number != part.coat:
        return "unloaded" if coat.number < part.coat else "planned"
    return "unloaded" if part.part_status == "drying" else part.part_status


def _row(kind: type[R], part: Part, *more: Any, coat: Coat | None = None) -> R:
    operation, number = (coat.operation, coat.number) if coat else (part.opn_type, part.coat)
    known = part.part_id, part.label, *part.part_dim, operation, part.urgent, part.batch
    return kind(
        *known, *more, order=part.order_name, barcode=part.barcode, finish=part.finish, coat=number, coats=part.coats
    )
