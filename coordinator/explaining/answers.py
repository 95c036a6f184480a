"""The answers of `explain`, for programs and as text. Their JSON is a stored format: add fields, never rename."""

from collections import Counter
from collections.abc import Callable, Iterator
from datetime import datetime

from msgspec import Struct
from msgspec.structs import asdict

from blackboard.errors import BadInput, unknown
from blackboard.line import Line
from blackboard.stored.records import Part
from coordinator.explaining.early_gate import EarlyGate, early_gate
from coordinator.explaining.limit_words import limit_text
from coordinator.explaining.order_words import explain_order
from coordinator.explaining.part_words import explain_part
from coordinator.explaining.what_if import Figures, WhatIf, figures_of, replanned, what_ifs
from coordinator.explaining.what_if_words import what_if_lines
from coordinator.floor.doors import find_part
from coordinator.floor.event import Scene
from coordinator.plans.claims import drying_text, end_text, full_text, is_open, least_text
from coordinator.plans.codes import scanned
from coordinator.plans.forecast import plan_of
from coordinator.plans.plan import Bottleneck, Order, Plan
from coordinator.plans.time_words import words_of
from coordinator.plans.wording import counted, some_of, sooner_text, time_text

_REASONS_SHOWN = 5


class BatchExplanation(Figures, frozen=True, kw_only=True):
    format: int = 1
    settled: bool
    limit: str
    bottleneck: Bottleneck
    reasons: dict[str, int]  # why parts are unplanned, and how many
    baseline: Figures  # what the what-ifs are measured against
    what_if: list[WhatIf]
    proof: list[str]  # what is proven of the plan, in sentences
    assumes: str
    early_gate: EarlyGate | None
    waits: list[str]  # what doors wait for besides a workstation, in sentences
    cycle_times: dict[int, datetime]  # when the last cycles named here end; only with a calendar
    gains: list[str]  # the what-ifs, as lines of text


class OrderExplanation(Order, frozen=True, kw_only=True):
    format: int = 1
    early_gate: EarlyGate | None  # only if it would bring this order forward
    text: str


class PartExplanation(Struct, frozen=True, kw_only=True):
    format: int = 1
    part: str
    state: str  # as in a plan, or unplanned or cancelled
    workstation: str | None
    cycle: int | None
    can_go_to: list[str]
    text: str
    coat: int = 1  # which of the door's coats the state and the place are about
    coats: int = 1


def about_batch(scene: Scene, progress: Callable[[str], None] | None = None) -> BatchExplanation:
    line, output = scene.line, scene.store.output()
    plan = plan_of(line, output, past_dues=scene.store.past_dues(), now=scene.now)
    present, baseline = figures_of(plan), replanned(line, output, scene.now)
    trials, clock = what_ifs(line, output, progress, scene.now), scene.clock()
    ends = {figures.makespan: clock.end_of(figures.makespan) for figures in (baseline, *trials)}
    return BatchExplanation(
        **asdict(present),
        settled=plan.settled,
        limit=limit_text(line, plan),
        bottleneck=plan.bottleneck,
        reasons=dict(Counter(row.reason for row in plan.unplanned).most_common()),
        baseline=baseline,
        what_if=trials,
        proof=[*_proof(plan)],
        assumes=plan.assumes,
        early_gate=early_gate(scene),
        waits=[*_waits(plan)],
        cycle_times={cycle: end for cycle, end in ends.items() if end},
        gains=[*what_if_lines(present, baseline, trials, clock)],
    )


def about_name(scene: Scene, name: str, *, is_order: bool = False) -> PartExplanation | OrderExplanation:
    """A part's id comes first, then an order's name, and then a barcode or a label's code."""
    parts = {part.part_id: part for part in scene.store.output()} | scene.line.parts
    orders = {part.order_name for part in parts.values()}
    if is_order or (name in orders and name not in parts):
        return about_order(scene, name)
    if name not in parts and not (name.isprintable() and scanned(name, parts.values())):
        raise BadInput(unknown("door or order", name[:100], [*orders, *(parts if len(parts) <= 5000 else ())]))
    return about_part(scene.line, find_part(scene.line, scene.store, name), scene.now)


def about_order(scene: Scene, name: str) -> OrderExplanation:
    line = scene.line
    plan = plan_of(line, scene.store.output(), past_dues=scene.store.past_dues(), now=scene.now)
    if (order := next((known for known in plan.orders if known.order == name), None)) is None:
        if any(row.order == name for row in plan.cancelled):
            raise BadInput(f"order {name!r} was cancelled")
        raise BadInput(unknown("order", name[:100], [known.order for known in plan.orders]))
    text, end = explain_order(line, plan, name, scene.now), order.dry_cycle or 0
    gate = early_gate(scene) if order.painted < order.parts else None
    if gate and (sooner := gate.orders.get(name, end)) < end:
        ready = gate.ready_at.get(name)
        when = f"by {time_text(ready)}" if ready else f"in cycle {sooner}"
        text += f"\nOpening the gate now would have it ready {when}, {sooner_text(end - sooner, order.dry_at, ready)}."
    else:
        gate = None
    return OrderExplanation(**asdict(order), early_gate=gate, text=text)


def about_part(line: Line, part: Part, now: datetime | None = None) -> PartExplanation:
    workstation, cycle = part.curr_assignment, part.cycle
    state = "unloaded" if part.part_status == "drying" else part.part_status
    return PartExplanation(
        part=part.part_id,
        state=state if cycle or state == "cancelled" else "unplanned",
        workstation=workstation if cycle else None,
        cycle=cycle,
        can_go_to=list(line.kinds.of(part).options) if part.part_status in ("waiting", "planned", "loaded") else [],
        text=explain_part(line, part, now),
        coat=part.coat,
        coats=part.coats,
    )


def batch_text(told: BatchExplanation) -> str:
    gate = [told.early_gate.text] if told.early_gate else []
    sections = ([f"{told.limit}.", *told.proof], told.waits, gate, [*_unplanned(told)], told.gains)
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def _proof(plan: Plan) -> Iterator[str]:
    if plan.bottleneck.parts:
        yield f"So {end_text(plan)}."
    if not plan.settled:
        yield "The agents have not settled this plan yet."
        return
    words = words_of(plan)
    if is_open(plan) and (gap := plan.makespan - plan.lower_bound):
        yield f"This one ends {words.ending(plan.makespan)}, at most {words.working_time(gap)} over the shortest."
    elif is_open(plan):
        yield "This one ends then."
    if late := [
        order.order for order in sorted(plan.orders, key=lambda order: -order.late_cycles) if order.late_cycles
    ]:
        worst = words.working_time(plan.lateness) + least_text(plan, plan.lateness, plan.lateness_bound)
        yield f"Late: {some_of(late)}. The worst lateness is {worst}."


def _waits(plan: Plan) -> Iterator[str]:
    between = [row.operation for row in plan.assignments if row.coat < row.coats and row.state != "unloaded"]
    if between and is_open(plan):
        commonest = [operation for operation, _ in Counter(between).most_common(_REASONS_SHOWN)]
        yield f"Between coats, {drying_text(plan, commonest)}."
    if full := full_text(plan):
        yield f"The rack is full {full}."


def _unplanned(told: BatchExplanation) -> Iterator[str]:
    if told.reasons:
        yield f"{counted(told.unplanned, 'door')} unplanned:"
    for reason, parts in list(told.reasons.items())[:_REASONS_SHOWN]:
        yield f"  {counted(parts, 'door')}: {reason}"
    if len(told.reasons) > _REASONS_SHOWN:
        yield "  and more; --json lists all the reasons"
