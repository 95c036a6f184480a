"""The plan as people and programs get it. Its JSON is a stored format: add fields with defaults, never rename."""

from collections.abc import Iterable
from typing import Any, Literal

import msgspec
from msgspec import Struct

from blackboard.line import Line
from blackboard.operators import operators_solution
from blackboard.queues import Places, planned_places, score
from blackboard.records import Part, Policy
from coordinator.analysis.bounds import Bottleneck, makespan_bound, urgent_wait_bound
from coordinator.analysis.reasons import why_unplanned
from workstation_agent.protocol.messages import TYPES

PLAN_FORMAT = 1


class Row(Struct, frozen=True, gc=False):
    part: str
    label: str
    width: float
    height: float
    operation: str
    urgent: bool
    batch: str


class Assignment(Row, frozen=True, gc=False):
    workstation: str
    cycle: int
    tools: tuple[str, ...]
    state: str  # planned, loaded, painted or unloaded
    pinned: bool = False


class Unplanned(Row, frozen=True, gc=False):
    reason: str


class Score(Struct, frozen=True):
    urgent_wait: int
    makespan: int


class Plan(Struct, frozen=True, kw_only=True):
    format: int = PLAN_FORMAT
    policy: Policy
    settled: bool
    cycle: int  # cycles that have ended
    makespan: int
    lower_bound: int
    bottleneck: Bottleneck  # the evidence for `lower_bound`, among the parts not yet loaded
    urgent_wait: int
    urgent_wait_bound: int
    optimal: bool  # proven: both figures meet their bounds
    operators: Score | None  # of the operators' solution, where the part list has one
    gate_due: int  # the gate next opens once this many cycles have ended
    gate_every: int
    cycle_seconds: float | None
    workstations: dict[str, Literal["working", "down", "silent"]]
    tools: dict[str, int]
    assignments: list[Assignment]  # by cycle, then in the shop's order
    unplanned: list[Unplanned]
    cancelled: list[Row]
    messages: dict[str, int]
    warnings: list[str] = []  # from reading the part list

    def to_dict(self) -> dict[str, Any]:
        """The plan as `--json` prints it."""
        plain: dict[str, Any] = msgspec.json.decode(msgspec.json.encode(self))
        return plain


def plan_of(line: Line, output: Iterable[Part] = ()) -> Plan:
    """`output` holds the parts that have left the line, for a plan with its history."""
    shop, floor, places = line.setup.shop, line.floor, planned_places(line)
    parts = {part.part_id: part for part in output} | line.parts
    assignments = assignments_of(line, parts.values(), places)
    unplanned = [
        Unplanned(*_row(part), why_unplanned(line, part))
        for part in sorted(
            (part for part in line.parts.values() if part.cycle is None and part.part_id not in places),
            key=lambda part: part.file_order,
        )
    ]
    fixed = [row for row in assignments if row.state != "planned"]
    fixed_wait, fixed_end = sum(row.cycle for row in fixed if row.urgent), fixed[-1].cycle if fixed else 0
    bound, bottleneck = makespan_bound(line)
    ours = Score(sum(row.cycle for row in assignments if row.urgent), assignments[-1].cycle if assignments else 0)
    best = Score(fixed_wait + urgent_wait_bound(line), max(bound, fixed_end))
    operators = None
    if any(part.start for part in line.parts.values() if part.part_id in places):
        wait, end = score(line, operators_solution(line))
        operators = Score(fixed_wait + wait, max(fixed_end, end))
    return Plan(
        policy=line.setup.policy,
        settled=line.negotiation.settled,
        cycle=floor.cycle,
        makespan=ours.makespan,
        lower_bound=best.makespan,
        bottleneck=bottleneck,
        urgent_wait=ours.urgent_wait,
        urgent_wait_bound=best.urgent_wait,
        optimal=line.negotiation.settled and ours == best,
        operators=operators,
        gate_due=floor.gate_due,
        gate_every=shop.gate_every,
        cycle_seconds=shop.cycle_seconds,
        workstations={
            name: "down" if name in floor.down else "silent" if name in floor.silent else "working"
            for name in shop.workstations
        },
        tools=dict(sorted(line.tools.items())),
        assignments=assignments,
        unplanned=unplanned,
        cancelled=[Row(*_row(part)) for part in parts.values() if part.part_status == "cancelled"],
        messages={name: line.messages.get(name, 0) for name in TYPES},
    )


def assignments_of(line: Line, parts: Iterable[Part], places: Places) -> list[Assignment]:
    shop, rows = line.setup.shop, []
    for part in parts:
        if place := places.get(part.part_id):
            tools = shop.tools_for(place[0], part.opn_type)
        elif part.curr_assignment and part.cycle:
            place, tools = (part.curr_assignment, part.cycle), part.tools
        else:
            continue
        rows.append(Assignment(*_row(part), *place, tools, part.part_status, part.pin is not None))
    rank = {name: at for at, name in enumerate(shop.workstations)}
    return sorted(rows, key=lambda row: (row.cycle, rank.get(row.workstation, len(rank))))


def _row(part: Part) -> tuple[str, str, float, float, str, bool, str]:
    return part.part_id, part.label, *part.part_dim, part.opn_type, part.urgent, part.batch
