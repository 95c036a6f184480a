"""The line at a glance. It stays small however many parts there are, as every open page asks for it each second."""

from collections import Counter
from datetime import datetime

from msgspec import Struct

from blackboard.line import Line
from blackboard.scheduling.changeovers import ChangeStep
from coordinator.explaining.limit_words import limit_text
from coordinator.floor.order_book import order_book
from coordinator.plans.claims import end_text, is_open, verdict
from coordinator.plans.looks import ink_on
from coordinator.plans.plan import Assignment, Order, Plan, Unplanned
from coordinator.reading.operation_names import OperationNames
from coordinator.reports.summary import queues_of

QUEUE_SHOWN = 16
ORDERS_SHOWN = 6
UNPLANNED_SHOWN = 50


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
    queue: list[Assignment]  # its first unpainted parts
    changes: list[ChangeStep]  # before those
    reported: Assignment | None  # what it has already painted in the cycle under way
    stops: list[Pause]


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
    parts: dict[str, int]  # by state
    urgent: int  # unpainted
    urgent_waiting: int  # of those, for the gate
    open_orders: int  # with parts still to paint
    late_orders: int  # of those
    orders: list[Order]  # the first few of those: the late ones, then the next to be ready
    operations: list[str]
    finishes: list[str]  # what a part list may name, the finishes first
    takes_any: bool  # and any other name too
    looks: dict[str, Swatch]
    workstations: list[Booth]
    tools: list[Tool]
    unplanned: list[Unplanned]  # the first few
    messages: dict[str, int]


def overview_of(line: Line, plan: Plan, now: datetime) -> Overview:
    shop = line.setup.shop
    unpainted = [row for row in plan.assignments if _is_unpainted(row)]
    present = [row for row in unpainted if row.state == "loaded" and row.cycle == plan.cycle + 1]
    needs = Counter(tool for row in unpainted for tool in row.tools)
    states = Counter(row.state for row in plan.assignments)
    queues = queues_of(plan)
    orders = [order for order in order_book(plan).orders if order.painted < order.parts]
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
        proof=_proof(plan),
        bottleneck=limit_text(line, plan),
        parts={"unplanned": len(plan.unplanned)}
        | {state: states[state] for state in ("planned", "loaded", "painted", "unloaded")},
        urgent=sum(row.urgent for row in unpainted),
        urgent_waiting=sum(row.urgent and row.state == "planned" for row in unpainted),
        open_orders=len(orders),
        late_orders=sum(order.late_cycles > 0 for order in orders),
        orders=orders[:ORDERS_SHOWN],
        looks={name: Swatch(look.colour, look.mark, ink_on(look.colour)) for name, look in plan.looks.items()},
        operations=list(shop.operations) or sorted({row.operation for row in plan.assignments} - {""})[:100],
        workstations=[_booth(line, plan, name, queues[name]) for name in shop.workstations],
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
    )


def _proof(plan: Plan) -> str:
    if not plan.settled:
        return "The plan has not settled yet."
    if not is_open(plan):
        return ""
    claim = end_text(plan) if plan.makespan > plan.lower_bound else verdict(plan)
    return f"{claim[0].upper()}{claim[1:]}."


def _booth(line: Line, plan: Plan, name: str, rows: list[Assignment]) -> Booth:
    queue, limit = [row for row in rows if _is_unpainted(row)], plan.bottleneck.workstations
    loaded = sum(row.state == "loaded" for row in queue)
    shown = {row.part for row in queue[:QUEUE_SHOWN]}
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
        reported=next((row for row in rows if row.state == "painted" and row.cycle == plan.cycle + 1), None),
        stops=stops,
    )


def _is_unpainted(row: Assignment) -> bool:
    return row.state in ("planned", "loaded")
