"""The line at a glance. It stays small however many parts there are, as every open page asks for it each second."""

from collections import Counter
from datetime import datetime

from msgspec import Struct

from blackboard.line import Line
from blackboard.scheduling.changeovers import ChangeStep
from coordinator.explaining.limit_words import limit_text
from coordinator.floor.events.booths import held_back
from coordinator.floor.order_book import order_book
from coordinator.plans.claims import end_text, is_open, lateness_of, rivals_text, verdict
from coordinator.plans.looks import ink_on
from coordinator.plans.plan import Assignment, Order, Plan, Unplanned
from coordinator.plans.wording import time_text
from coordinator.reading.operation_names import OperationNames
from coordinator.reports.summary import queues_of
from coordinator.times.clock import Clock
from coordinator.times.present import clock_of
from coordinator.web.lately import LastReport, Lately, Notice
from coordinator.web.progress import present_rows

QUEUE_SHOWN = 16
ORDERS_SHOWN = 6
UNPLANNED_SHOWN = 50
HELD_SHOWN = 50


class Swatch(Struct, frozen=True):
    colour: str
    mark: str
    ink: str  # to write the mark with


class Pause(Struct, frozen=True):
    """A stop of a workstation, under way or announced."""

    first: int
    last: int | None
    begins: datetime | None  # with a calendar
    ends: datetime | None


class Booth(Struct, frozen=True, kw_only=True):
    name: str
    state: str  # working, down or silent
    down_until: int | None  # it returns at the end of this cycle
    limiting: bool  # it is part of the bottleneck, and not every workstation is
    loaded: int
    planned: int
    last_cycle: int | None
    queue: list[Assignment]  # its first unpainted coats
    changes: list[ChangeStep]  # before those
    reported: Assignment | None  # what it has already painted in the cycle under way
    stops: list[Pause]
    painted: list[Assignment]  # its latest coats whose doors are still inside
    last_report: LastReport | None  # which it can take back
    held_back: str | None  # why it cannot go on to the first of its queue, whatever its painter does


class Held(Struct, frozen=True):
    part: str
    order: str
    reason: str
    until_cycle: int | None  # the last in which it is away
    until: datetime | None


class RackUse(Struct, frozen=True):
    taken: int
    places: int | None


class Tool(Struct, frozen=True, kw_only=True):
    name: str
    copies: int
    stocked: int  # copies in the shop file
    in_use: list[str]  # the workstations that have one in the present cycle
    needed_by: int  # unpainted parts


class Overview(Struct, frozen=True, kw_only=True):
    now: datetime  # from which the clock times are reckoned
    timezone: str | None  # the calendar's
    policy: str
    negotiation: int  # rises whenever the agents take up the plan again
    settled: bool
    cycle: int  # cycles that have ended
    gate_due: int
    gate_at: datetime | None
    gate_every: int
    gate_openings: int
    cycle_seconds: float | None
    makespan: int
    finish: datetime | None
    lower_bound: int
    optimal: bool
    assumes: str
    verdict: str
    proof: str  # the same as a sentence for the floor; empty where no choice is left
    bottleneck: str
    parts: dict[str, int]  # doors, by the state of the coat that they have got to
    coats: int
    coats_painted: int
    urgent: int  # unpainted
    urgent_waiting: int  # of those, for the gate
    open_orders: int  # with parts still to paint, or still wet
    late_orders: int  # of those
    tight_orders: list[str]  # those whose margin is mostly spent
    open_early: list[Order]  # the first few that would still be inside when they are due
    orders: list[Order]  # the first few of those: the late ones, then the next to be ready
    operations: list[str]
    finishes: list[str]  # what a part list may name, the finishes first
    takes_any: bool  # and any other name too
    looks: dict[str, Swatch]
    workstations: list[Booth]
    tools: list[Tool]
    unplanned: list[Unplanned]  # the first few
    messages: dict[str, int]
    starts: list[datetime]  # of the cycle in progress and the next few; none without a calendar
    held: list[Held]  # the first few
    held_doors: int
    unplanned_held: int  # those with no known return, which count as unplanned too
    rack: RackUse | None  # None in a shop with no drying, finishes or rack
    notices: list[Notice]


def overview_of(line: Line, plan: Plan, recent: Lately, now: datetime) -> Overview:
    shop, clock = line.setup.shop, clock_of(line.setup.shop, line.floor, now)
    unpainted = [row for row in plan.assignments if _is_unpainted(row)]
    present = [row for row in unpainted if row.state == "loaded" and row.first_cycle <= plan.cycle + 1]
    needs = Counter(tool for row in unpainted for tool in row.tools)
    doors = present_rows(plan)
    states = Counter(row.state for row in doors)
    held = _held(line, clock)
    has_rack = shop.drying or shop.finishes or shop.rack
    queues = queues_of(plan)
    orders = [order for order in order_book(plan).orders if order.dry < order.parts]
    return Overview(
        now=now,
        timezone=shop.calendar.timezone if shop.calendar else None,
        policy=plan.policy,
        negotiation=line.negotiation.number,
        settled=plan.settled,
        cycle=plan.cycle,
        gate_due=plan.gate_due,
        gate_at=plan.gate_at,
        gate_every=plan.gate_every,
        gate_openings=line.floor.gate_openings,
        cycle_seconds=plan.cycle_seconds,
        makespan=plan.makespan,
        finish=plan.finish,
        lower_bound=plan.lower_bound,
        optimal=plan.optimal,
        assumes=plan.assumes,
        verdict=verdict(plan),
        proof=_proof(plan, clock),
        bottleneck=limit_text(line, plan),
        parts={"unplanned": len(plan.unplanned)}
        | {state: states[state] for state in ("planned", "loaded", "painted", "unloaded")},
        coats=sum(order.coats for order in plan.orders),
        coats_painted=sum(order.coats_painted for order in plan.orders),
        urgent=len({row.part for row in unpainted if row.urgent}),
        urgent_waiting=sum(row.urgent and row.state == "planned" for row in doors),
        open_orders=len(orders),
        late_orders=sum(order.verdict == "late" for order in orders),
        tight_orders=[order.order for order in orders if order.verdict == "tight"],
        open_early=[order for order in plan.orders if order.open_gate_early][:ORDERS_SHOWN],
        orders=orders[:ORDERS_SHOWN],
        looks={name: Swatch(look.colour, look.mark, ink_on(look.colour)) for name, look in plan.looks.items()},
        operations=list(shop.operations) or sorted({row.operation for row in plan.assignments} - {""})[:100],
        workstations=[_booth(line, plan, name, queues[name], recent, now) for name in shop.workstations],
        finishes=sorted(OperationNames(shop).names, key=lambda name: shop.coats_of(name) == (name,)),
        takes_any=not shop.operations,
        tools=[
            Tool(
                name=name,
                copies=copies,
                stocked=shop.tools.get(name, copies),
                in_use=[row.workstation for row in present if name in row.tools],
                needed_by=needs[name],
            )
            for name, copies in plan.tools.items()
        ],
        unplanned=plan.unplanned[:UNPLANNED_SHOWN],
        messages=plan.messages,
        starts=[start for ahead in range(QUEUE_SHOWN) if (start := clock.start_of(plan.cycle + 1 + ahead))],
        held=held[:HELD_SHOWN],
        held_doors=len(held),
        unplanned_held=sum(door.until_cycle is None for door in held),
        rack=RackUse(_on_the_rack(plan), shop.rack) if has_rack else None,
        notices=recent.notices,
    )


def _on_the_rack(plan: Plan) -> int:
    return next((level.doors for level in reversed(plan.rack_levels) if level.cycle <= plan.cycle + 1), 0)


def _held(line: Line, clock: Clock) -> list[Held]:
    holds = [(door, door.hold) for door in line.parts.values() if door.hold and door.part_status != "cancelled"]
    return [
        Held(door.part_id, door.order_name, hold.reason, hold.until, clock.local(hold.at) if hold.at else None)
        for door, hold in sorted(holds, key=lambda pair: pair[0].file_order)
        if hold.until is None or hold.until > line.floor.cycle
    ]


def _proof(plan: Plan, clock: Clock) -> str:
    if not plan.settled:
        return "The plan is still being made."
    if not is_open(plan):
        return ""
    if soonest := clock.end_of(plan.lower_bound):
        end = f"before {time_text(soonest)}" if plan.makespan > plan.lower_bound else "sooner"
        condition = ", if the gate, the stops and the loaded or held doors stay as they are" if plan.assumes else ""
        return f"No plan{rivals_text(lateness_of(plan))} ends {end}{condition}."
    claim = end_text(plan) if plan.makespan > plan.lower_bound else verdict(plan)
    return f"{claim[0].upper()}{claim[1:]}."


def _booth(line: Line, plan: Plan, name: str, rows: list[Assignment], recent: Lately, now: datetime) -> Booth:
    queue, limit = [row for row in rows if _is_unpainted(row)], plan.bottleneck.workstations
    loaded = sum(row.state == "loaded" for row in queue)
    shown = {"", *(row.part for row in queue[:QUEUE_SHOWN])}  # a listed change may have lost its doors
    painted = [row for row in rows if row.state == "painted"]
    next_door = line.parts[queue[0].part] if loaded else None
    stops = [
        Pause(stop.first, stop.last, stop.begins, stop.ends)
        for stop in plan.stops
        if stop.workstation == name and (stop.last is None or stop.last > plan.cycle)
    ]
    return Booth(
        name=name,
        state=plan.workstations[name],
        down_until=next((stop.last for stop in stops if stop.first <= plan.cycle + 1), None),
        limiting=name in limit and len(limit) < len(line.working),
        loaded=loaded,
        planned=len(queue) - loaded,
        last_cycle=queue[-1].cycle if queue else None,
        queue=queue[:QUEUE_SHOWN],
        changes=[change for change in plan.changes if change.workstation == name and change.part in shown],
        reported=next((row for row in painted if row.first_cycle <= plan.cycle + 1 <= row.cycle), None),
        stops=stops,
        painted=painted[-QUEUE_SHOWN:],
        last_report=recent.reports.get(name),
        held_back=held_back(line, next_door, now, changed_over=True) if next_door else None,
    )


def _is_unpainted(row: Assignment) -> bool:
    return row.state in ("planned", "loaded")
