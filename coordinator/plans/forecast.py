"""Reads the plan off a line: what happens if nothing else does, as seen from one moment."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import datetime
from functools import cache
from itertools import chain
from operator import attrgetter
from typing import Any, TypeVar

from blackboard.coats import Coat, all_coats, open_coats
from blackboard.line import Line
from blackboard.scheduling.changeovers import change_steps
from blackboard.scheduling.merit import changes, urgent_cycles
from blackboard.scheduling.yardsticks import has_operators_solution, operators_solution
from blackboard.stored.records import NEVER, Due, Part, in_file_order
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
    parts = in_file_order(({part.part_id: part for part in output} | line.parts).values())
    assignments = rows_of(line, chain.from_iterable(map(all_coats, parts)), clock)
    dues = {**past_dues, **line.dues}
    unplanned = [part for part in parts if _lacks_a_cycle(part)]
    fixed = [row for row in assignments if row.state != "planned"]
    orders = orders_of(shop, floor, clock, parts, dues)
    beyond_planning = orders_of(shop, floor, clock, filter(_is_past_planning, parts), dues)
    ours, so_far, lateness = _score(assignments), _score(fixed), _lateness(orders)
    # The bounds dry paint by the stored breaks. Until an event stores a slip, they prove nothing about lateness.
    has_slipped = bool(line.breaks) and breaks_ahead(clock, line.breaks, line.breaks[-1].after) != line.breaks
    allowed = NEVER if has_slipped else lateness
    bound, bottleneck = makespan_bound(line, allowed, ours.makespan if line.negotiation.has_plan else 0)
    rush = [row.cycle for row in _last_of_rush(assignments) if row.state == "planned" and line.negotiation.has_plan]
    best = Score(so_far.urgent_wait + urgent_wait_bound(line, rush), max(bound, so_far.makespan))
    least_late = max(_lateness(beyond_planning), 0 if has_slipped else lateness_bound(line) % NEVER)
    is_whole = line.negotiation.settled and not any(line.kinds.lots_of(part)[0].options for part in unplanned)
    operations: defaultdict[str, list[str]] = defaultdict(list)
    for row in assignments:
        operations[row.workstation].append(row.operation)
    paints = {part.opn_type for part in parts}
    paints |= {coat.operation for part in parts for coat in part.earlier + part.later}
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
    queues: dict[str, list[Assignment]] = {name: [] for name in line.setup.shop.workstations}
    end_of = cache(clock.end_of)
    for coat in coats:
        if coat.holder and coat.cycle:
            door, present = coat.part, coat.part.coat
            if coat.number == present:
                state = "unloaded" if door.part_status == "drying" else door.part_status
            else:
                state = "unloaded" if coat.number < present else "planned"
            row = Assignment(
                door.part_id,
                door.label,
                door.part_dim[0],
                door.part_dim[1],
                coat.operation,
                door.urgent,
                door.batch,
                coat.holder,
                coat.cycle,
                coat.tools,
                state,
                door.pin is not None and coat.number == present,
                end_of(coat.cycle),
                coat.cycle + 1 - coat.length,
                order=door.order_name,
                barcode=door.barcode,
                finish=door.finish,
                coat=coat.number,
                coats=present + len(door.later),
            )
            queues.setdefault(coat.holder, []).append(row)
    return sorted(chain.from_iterable(queues.values()), key=attrgetter("cycle"))


def assumptions(line: Line) -> str:
    shop, floor, given = line.setup.shop, line.floor, []
    if floor.gate_due > floor.cycle and any(line.negotiable()):
        until = "it is next due" if shop.calendar else f"cycle {floor.gate_due} has ended"
        given.append(f"the gate stays shut until {until}")
    waits = any(not lot.is_last for lot, _ in line.negotiable()) or any(
        line.drying.door_ready_from(part) > floor.gate_due + 1 for part in filter(_waits, line.parts.values())
    )
    if waits and shop.gate_every > 1:
        seconds = shop.gate_every * shop.cycle_seconds if shop.calendar and shop.cycle_seconds else None
        given.append(f"{'then' if given else 'the gate'} opens only every {length_text(seconds, shop.gate_every)}")
    if any(part.hold and (part.hold.until or NEVER) > floor.gate_due for part in line.parts.values()):
        given.append("doors on hold stay away as announced")
    if any(part.part_status == "loaded" for queue in line.inside.values() for part in queue.values()):
        given.append("loaded doors stay where they are")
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


def _lacks_a_cycle(door: Part) -> bool:
    if door.later and door.part_status != "cancelled" and not all(coat.cycle for coat in door.later):
        return True
    return door.cycle is None and door.part_status in ("waiting", "planned")


def _last_of_rush(rows: list[Assignment]) -> list[Assignment]:
    return [row for row in rows if row.urgent and row.coat == row.coats]


def _operations(door: Part) -> tuple[str, ...]:
    return tuple(coat.operation for coat in all_coats(door)) if door.coats > 1 else ()


def _score(rows: list[Assignment]) -> Score:
    return Score(sum(row.cycle for row in _last_of_rush(rows)), rows[-1].cycle if rows else 0)


def _lateness(orders: list[Order]) -> int:
    return max((order.late_cycles for order in orders), default=0)


def _operators(line: Line, so_far: Score) -> Score | None:
    if not has_operators_solution(line):
        return None
    queues = operators_solution(line)
    cycles = [cycle for queue in queues.values() for cycle in queue.values()]
    wait = sum(urgent_cycles(line, queues))
    return Score(so_far.urgent_wait + wait, max([so_far.makespan, *cycles]))


def _row(kind: type[R], door: Part, *more: Any) -> R:
    """For a door with no place."""
    known = door.part_id, door.label, *door.part_dim, door.opn_type, door.urgent, door.batch
    return kind(
        *known, *more, order=door.order_name, barcode=door.barcode, finish=door.finish, coat=door.coat, coats=door.coats
    )
