"""The line at a glance. It stays small however many parts there are, as every open page asks for it each second."""

from collections import Counter

from msgspec import Struct

from blackboard.line import Line
from coordinator.analysis.explaining.limit_words import limit_text
from coordinator.plans import Assignment, Plan, Unplanned
from coordinator.reports.summary import queues_of, verdict

QUEUE_SHOWN = 12
UNPLANNED_SHOWN = 50


class Booth(Struct, frozen=True, kw_only=True):
    name: str
    state: str  # working, down or silent
    down_until: int | None  # it returns at the end of this cycle
    limiting: bool  # it is part of the bottleneck, and not every workstation is
    loaded: int
    planned: int
    last_cycle: int | None
    queue: list[Assignment]  # its first unpainted parts


class Tool(Struct, frozen=True, kw_only=True):
    name: str
    copies: int
    stocked: int  # copies in the shop file
    in_use: list[str]  # the workstations that have one in the present cycle
    needed_by: int  # unpainted parts


class Overview(Struct, frozen=True, kw_only=True):
    policy: str
    settled: bool
    cycle: int  # cycles that have ended
    gate_due: int
    gate_every: int
    cycle_seconds: float | None
    makespan: int
    lower_bound: int
    verdict: str
    bottleneck: str
    parts: dict[str, int]  # by state
    urgent: int  # unpainted
    operations: list[str]
    workstations: list[Booth]
    tools: list[Tool]
    unplanned: list[Unplanned]  # the first few
    messages: dict[str, int]


def overview_of(line: Line, plan: Plan) -> Overview:
    shop = line.setup.shop
    unpainted = [row for row in plan.assignments if _is_unpainted(row)]
    present = [row for row in unpainted if row.state == "loaded" and row.cycle == plan.cycle + 1]
    needs = Counter(tool for row in unpainted for tool in row.tools)
    states = Counter(row.state for row in plan.assignments)
    queues = queues_of(plan)
    return Overview(
        policy=plan.policy,
        settled=plan.settled,
        cycle=plan.cycle,
        gate_due=plan.gate_due,
        gate_every=plan.gate_every,
        cycle_seconds=plan.cycle_seconds,
        makespan=plan.makespan,
        lower_bound=plan.lower_bound,
        verdict=verdict(plan),
        bottleneck=limit_text(line),
        parts={"unplanned": len(plan.unplanned)}
        | {state: states[state] for state in ("planned", "loaded", "painted", "unloaded")},
        urgent=sum(row.urgent for row in unpainted),
        operations=list(shop.operations) or sorted({row.operation for row in plan.assignments} - {""})[:100],
        workstations=[_booth(line, plan, name, queues[name]) for name in shop.workstations],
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


def _booth(line: Line, plan: Plan, name: str, rows: list[Assignment]) -> Booth:
    queue, limit = [row for row in rows if _is_unpainted(row)], plan.bottleneck.workstations
    loaded = sum(row.state == "loaded" for row in queue)
    return Booth(
        name=name,
        state=plan.workstations[name],
        down_until=stop.last if (stop := line.floor.stop_of(name)) else None,
        limiting=name in limit and len(limit) < len(line.working),
        loaded=loaded,
        planned=len(queue) - loaded,
        last_cycle=queue[-1].cycle if queue else None,
        queue=queue[:QUEUE_SHOWN],
    )


def _is_unpainted(row: Assignment) -> bool:
    return row.state in ("planned", "loaded")
