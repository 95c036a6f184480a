"""Reads the plan off a line: what happens if nothing else does, as seen from one moment."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import UTC, datetime
from functools import cache
from typing import TYPE_CHECKING, Any, TypeVar

from blackboard.line import Line
from blackboard.scheduling.changeovers import change_steps
from blackboard.scheduling.merit import changes
from blackboard.scheduling.rules_of_thumb import operators_solution
from blackboard.stored.change import Change
from blackboard.stored.records import NEVER, Due, Part
from coordinator.plans.bounds import lateness_bound, makespan_bound, urgent_wait_bound
from coordinator.plans.looks import looks_of
from coordinator.plans.plan import Assignment, Order, Places, Plan, Repainted, Row, Score, Stopped, Unplanned
from coordinator.plans.reasons import why_unplanned
from coordinator.plans.wording import listed
from workstation_agent.protocol.messages import TYPES

if TYPE_CHECKING:
    from coordinator.times.clock import Clock

R = TypeVar("R", bound=Row)


def plan_of(
    line: Line, output: Iterable[Part] = (), *, past_dues: Mapping[str, Due] = {}, now: datetime | None = None
) -> Plan:
    """`output` holds the parts that have left the line, and `past_dues` their orders' promises."""
    clock = _clock(line, now)
    line, shop, floor = as_of(line, now), line.setup.shop, line.floor
    parts = sorted(({part.part_id: part for part in output} | line.parts).values(), key=lambda part: part.file_order)
    assignments, dues = assignments_of(line, parts, {}, now), {**past_dues, **line.dues}
    unplanned = [part for part in parts if part.cycle is None and part.part_status != "cancelled"]
    fixed = [row for row in assignments if row.state != "planned"]
    ours, so_far, lateness = _score(assignments), _score(fixed), _lateness(assignments, dues)
    bound, bottleneck = makespan_bound(line, lateness, ours.makespan if line.negotiation.has_plan else 0)
    rush = [row.cycle for row in assignments if row.urgent and row.state == "planned" and line.negotiation.has_plan]
    best = Score(so_far.urgent_wait + urgent_wait_bound(line, rush), max(bound, so_far.makespan))
    least_late = max(_lateness(fixed, dues), lateness_bound(line) % NEVER)
    is_whole = line.negotiation.settled and not any(line.lot_of(part.part_id) for part in unplanned)
    operations: defaultdict[str, list[str]] = defaultdict(list)
    for row in assignments:
        operations[row.workstation].append(row.operation)
    return Plan(
        policy=line.setup.policy,
        settled=line.negotiation.settled,
        cycle=floor.cycle,
        makespan=ours.makespan,
        finish=clock.end_of(ours.makespan) if clock else None,
        lower_bound=best.makespan,
        bottleneck=bottleneck,
        urgent_wait=ours.urgent_wait,
        urgent_wait_bound=best.urgent_wait,
        lateness=lateness,
        lateness_bound=least_late,
        changeovers=sum(map(changes, operations.values())),
        optimal=is_whole and ours == best and lateness == least_late,
        assumes=assumptions(line),
        operators=_operators(line, so_far),
        gate_due=floor.gate_due,
        gate_at=clock.start_of(floor.gate_due + 1) if clock else None,
        gate_every=shop.gate_every,
        cycle_seconds=shop.cycle_seconds,
        workstations={
            name: "down" if floor.stop_of(name) else "silent" if name in floor.silent else "working"
            for name in shop.workstations
        },
        stops=[Stopped(name, it.first, it.last) for name in shop.workstations for it in floor.stops.get(name, ())],
        tools=dict(sorted(line.tools.items())),
        looks=looks_of(shop, {part.opn_type for part in parts}),
        orders=list(_orders(parts, dues, clock)),
        assignments=assignments,
        changes=[step for name in shop.workstations for step in change_steps(line, name)],
        repainted=[
            Repainted(part.part_id, it.workstation, it.cycle, it.reason) for part in parts for it in part.passes
        ],
        unplanned=[_row(Unplanned, part, why_unplanned(line, part)) for part in unplanned],
        cancelled=[_row(Row, part) for part in parts if part.part_status == "cancelled"],
        messages={name: line.messages.get(name, 0) for name in TYPES},
    )


def assignments_of(line: Line, parts: Iterable[Part], places: Places, now: datetime | None = None) -> list[Assignment]:
    """Each part in its place, or in the one that `places` gives it."""
    shop, rows, clock = line.setup.shop, [], _clock(line, now)
    end_of: Callable[[int], datetime | None] = cache(clock.end_of) if clock else lambda _: None
    for part in parts:
        name, cycle = places.get(part.part_id) or (part.curr_assignment, part.cycle)
        if name and cycle:
            elsewhere = name in shop.workstations and (name, cycle) != (part.curr_assignment, part.cycle)
            tools = shop.tools_for(name, part.opn_type) if elsewhere else part.tools
            rows.append(_row(Assignment, part, name, cycle, tools, part.part_status, bool(part.pin), end_of(cycle)))
    rank = {name: at for at, name in enumerate(shop.workstations)}
    return sorted(rows, key=lambda row: (row.cycle, rank.get(row.workstation, len(rank))))


def as_of(line: Line, now: datetime | None) -> Line:
    """The line with the due cycles that the clock gives now, for the orders that have a part to paint."""
    if not any(due.at for due in line.dues.values()) or not (clock := _clock(line, now)):
        return line
    unpainted = {part.order_name for part in line.parts.values() if part.part_status != "painted"}
    times = {order: due.at for order, due in line.dues.items() if due.at and order in unpainted}
    dues = line.dues | {it: Due(clock.last_cycle_by(datetime.fromtimestamp(at, UTC)), at) for it, at in times.items()}
    return line if dues == line.dues else line.with_change(Change(dues=dues))


def assumptions(line: Line) -> str:
    floor, given = line.floor, []
    if floor.gate_due > floor.cycle and any(line.negotiable()):
        given.append(f"the gate stays shut until cycle {floor.gate_due} has ended")
    if any(part.part_status == "loaded" for queue in line.inside.values() for part in queue.values()):
        given.append("loaded parts stay where they are")
    if away := [name for name in line.setup.shop.workstations if name in floor.absent]:
        given.append(f"{listed(away)} {'stay' if away[1:] else 'stays'} out")
    if floor.stops.keys() - floor.absent:
        given.append("the stops last as announced")
    return f"if {listed(given)}" if given else ""


def _clock(line: Line, now: datetime | None) -> "Clock | None":
    if line.setup.shop.calendar is None:
        return None
    from coordinator.times.clock import Clock  # not every run needs time zones

    return Clock(line.setup.shop, line.floor.cycle, now or datetime.now(UTC))


def _orders(parts: list[Part], dues: Mapping[str, Due], clock: "Clock | None") -> Iterator[Order]:
    orders: defaultdict[str, list[Part]] = defaultdict(list)
    for part in parts:
        if part.part_status != "cancelled":
            orders[part.order_name].append(part)
    for name, own in orders.items():
        due, cycles = dues.get(name), [part.cycle for part in own if part.cycle]
        finish = max(cycles) if len(cycles) == len(own) else None
        yield Order(
            order=name,
            parts=len(own),
            painted=sum(part.part_status in ("painted", "unloaded") for part in own),
            unplanned=len(own) - len(cycles),
            due_cycle=due.cycle if due else None,
            due=(clock.local(due.at) if due.at else clock.end_of(due.cycle)) if due and clock else None,
            finish_cycle=finish,
            finish=clock.end_of(finish) if clock and finish else None,
            late_cycles=max(0, max(cycles) - due.cycle) if due and cycles else 0,
        )


def _score(rows: list[Assignment]) -> Score:
    return Score(sum(row.cycle for row in rows if row.urgent), rows[-1].cycle if rows else 0)


def _lateness(rows: list[Assignment], dues: Mapping[str, Due]) -> int:
    return max([0, *(row.cycle - dues[row.order].cycle for row in rows if row.order in dues)])


def _operators(line: Line, so_far: Score) -> Score | None:
    if not any(part.start for _, parts in line.negotiable() for part in parts.values()):
        return None
    cycles = {it: cycle for queue in operators_solution(line).values() for it, cycle in queue.items()}
    wait = sum(cycle for it, cycle in cycles.items() if line.parts[it].urgent)
    return Score(so_far.urgent_wait + wait, max([so_far.makespan, *cycles.values()]))


def _row(kind: type[R], part: Part, *more: Any) -> R:
    known = part.part_id, part.label, *part.part_dim, part.opn_type, part.urgent, part.batch
    return kind(*known, *more, order=part.order_name, barcode=part.barcode)
