"""When an order will be ready, and why it is late. A reason is given only where a count proves it."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime

from blackboard.coats import open_coats
from blackboard.line import Line
from blackboard.scheduling.work import Work
from blackboard.stored.change import Change
from blackboard.stored.records import NEVER, Due, Part
from coordinator.explaining.limit_words import described, opening
from coordinator.explaining.shortages import Shortage, shortage
from coordinator.floor.order_book import lateness_text
from coordinator.plans.bounds import coat_bounds, work_of
from coordinator.plans.claims import coats_evidence_text, drying_text, full_text
from coordinator.plans.plan import Assignment, Order, Plan
from coordinator.plans.time_words import words_of
from coordinator.plans.wording import counted, doors_text, duration_text, listed, some_of, time_text, when_text
from coordinator.times.in_cycles import as_of

_REASONS_SHOWN = 3


def explain_order(line: Line, plan: Plan, name: str, now: datetime | None = None) -> str:
    """A few sentences, one to a line. `plan` is the line's as of `now`, and has this order."""
    order = next(known for known in plan.orders if known.order == name)
    rows = [row for row in plan.assignments if row.order == name]
    lines = [_description(order), *_readiness(plan, order, rows)]
    if not line.negotiation.has_plan:
        lines.append("The agents are still negotiating, so this may change.")
    elif order.late_cycles and order.due_cycle is not None and order.painted < order.parts:
        lines += _why_late(as_of(line, now), plan, order, order.due_cycle, rows)
    return "\n".join(lines)


def _description(order: Order) -> str:
    due = "no due time" if order.due_cycle is None else f"due by {when_text(order.due, order.due_cycle)}"
    painted = f", {order.painted:,} painted" if order.painted else ""
    if order.coats > order.parts and order.coats_painted:
        painted = f" ({counted(order.coats_painted, 'coat')} painted)"
    cancelled = f", {order.cancelled:,} more cancelled" if order.cancelled else ""
    return f"{order.order}: {doors_text(order.parts, order.coats)}{painted}{cancelled}, {due}."


def _readiness(plan: Plan, order: Order, rows: list[Assignment]) -> Iterator[str]:
    words = words_of(plan)
    late = f", {words.working_time(order.late_cycles)} late" if order.late_cycles else ""
    if order.verdict == "late" and order.slack_seconds is not None:
        late = f", {lateness_text(order)}"
    if order.finish_cycle is None or order.dry_cycle is None:
        reasons = Counter(row.reason for row in plan.unplanned if row.order == order.order)
        yield f"It has no finish, with {counted(order.unplanned, 'door')} unplanned:"
        yield from (f"  {counted(n, 'door')}: {reason}" for reason, n in reasons.most_common(_REASONS_SHOWN))
        if rows and rows[-1].cycle <= plan.cycle:
            yield f"The rest is painted{late}."
        elif rows:
            yield f"The rest will be painted by {when_text(rows[-1].ends_at, rows[-1].cycle)}{late}."
        return
    if order.due_cycle is not None and not late:
        spare = order.due_cycle - order.dry_cycle
        late = f", on time with {words.working_time(spare) if spare else 'no time'} to spare"
        if order.slack_seconds:
            late = f", on time with {duration_text(order.slack_seconds)} to spare"
    if order.dry == order.parts:
        finished = f"at {time_text(order.dry_at)}" if order.dry_at else f"in cycle {order.dry_cycle}"
        yield f"It was finished {finished}{late}."
        return
    yield f"It will be ready by {when_text(order.dry_at, order.dry_cycle)}{late}."
    if order.painted == order.parts:
        yield "It has had all its coats, and is drying."
        return
    last = [f"{row.part} on {row.workstation}" for row in rows if row.cycle == order.finish_cycle]
    yield f"Last to be painted: {some_of(last, 3)}."
    yield from _waits(plan, order, rows)


def _waits(plan: Plan, order: Order, rows: list[Assignment]) -> Iterator[str]:
    """What its doors wait for besides a workstation."""
    last = rows[-1]
    if minutes := plan.drying.get(last.operation):
        ends = f"That coat ends {'at' if last.ends_at else 'with'} {when_text(last.ends_at, last.cycle)}"
        yield f"{ends}, and {last.operation} must dry for {duration_text(60 * minutes)}."
    if between := [row.operation for row in rows if row.coat < row.coats and row.state != "unloaded"]:
        yield f"Between its coats, {drying_text(plan, between)}."
    beginnings = [row.cycles[0] for row in rows if row.coat == 1 and row.state == "planned"]
    if beginnings and (full := full_text(plan, max(beginnings))):
        yield f"Before its last door begins, the rack is full {full}."
    if order.held:
        yield f"{counted(order.held, 'door')} of it {'are' if order.held > 1 else 'is'} on hold."


def _why_late(line: Line, plan: Plan, order: Order, due: int, rows: list[Assignment]) -> Iterator[str]:
    if due <= plan.cycle:
        yield "No cycle that is still to come ends by its due time, so no plan has it on time."
        return
    if fixed := len({row.part for row in rows if row.state != "planned" and row.cycle > due}):
        yield f"The gate has let in {counted(fixed, 'door')} of it for later cycles, and the agents move none of those."
        return
    if due <= plan.gate_due:
        yield f"It is due before the gate next opens, {words_of(plan).opening(plan.gate_due)}."
        return
    if wet := [door for door in _past_the_gate(line, order.order) if line.drying.door_wet_until(door) > due]:
        yield f"{counted(len(wet), 'door')} of it will still be wet then, from paint that has passed the gate."
        return
    if not (proof := [*(_counts if line.is_simple else _counts_of_coats)(line, plan, order, due)]):
        yield "No count of doors and slots proves that it must be late, so a better plan may exist."
        if plan.policy == "paper":
            yield "Policy paper does not plan for due times."
        return
    yield from proof
    if plan.assumes:
        yield f"That holds {plan.assumes}."


def _past_the_gate(line: Line, order: str) -> Iterator[Part]:
    """The doors that have no coat left to load."""
    return (door for door in line.parts.values() if door.order_name == order and not open_coats(door))


def _counts_of_coats(line: Line, plan: Plan, order: Order, due: int) -> Iterator[str]:
    """The bound on the lateness, first with this order's promise alone, then with the others as planned."""
    name = order.order
    cycles, evidence = coat_bounds(line.with_change(Change(dues={name: Due(due)}))).lateness()
    if 0 < cycles < NEVER:
        yield f"{opening(coats_evidence_text(plan, evidence), evidence)}."
        yield f"So it would be at least {words_of(plan).working_time(cycles)} late even with the line to itself."
        return
    dated = (other for other in plan.orders if other.order in line.dues)
    promised = {other.order: Due(line.dues[other.order].cycle + other.late_cycles) for other in dated}
    cycles, evidence = coat_bounds(line.with_change(Change(dues=promised | {name: Due(due)}))).lateness()
    if 0 < cycles < NEVER:
        yield f"{opening(coats_evidence_text(plan, evidence), evidence)}."
        yield f"So {name} could be on time only by making another order late, or a late one later."


def _counts(line: Line, plan: Plan, order: Order, due: int) -> Iterator[str]:
    """From the strongest claim to the weakest: alone, with all that is due by then, with the others as planned."""
    work, name, by = work_of(line), order.order, f"by {when_text(order.due, due)}"
    if alone := shortage(work, name, {name: due}):
        yield f"{_count_text(line, alone, f'due {by}')}."
        yield "So it would be late even with the line to itself."
        return
    dated = [(other, other.due_cycle) for other in plan.orders if other.due_cycle is not None]
    if crowd := shortage(work, name, {other.order: due for other, cycle in dated if cycle <= due}):
        yield f"{_count_text(line, crowd, f'due {by}')}."
        yield f"So at least one of {_orders(crowd)} must be late."
    promised = {other.order: cycle + other.late_cycles for other, cycle in dated} | {name: due}
    if forced := shortage(work, name, promised):
        if not crowd:
            yield f"{_count_text(line, forced, f'needed for {_orders(forced)}')}."
        yield f"{name} could be on time only by making another order late, or a late one later."
    elif rushed := _with_urgent_parts(work, plan, name, promised):
        yield f"{_count_text(line, rushed, f'needed for {_orders(rushed)}')} that rush doors leave free."
        yield f"{name} could be on time only by moving a rush door or delaying another order."
    elif crowd:
        yield f"No count proves that it has to be {name}, so a better plan may exist."


def _with_urgent_parts(work: Work, plan: Plan, name: str, promised: dict[str, int]) -> Shortage | None:
    """They come first, so their slots are no order's to count on."""
    rest = work.with_lots({lot: parts for lot, parts in work.lots.items() if not lot.urgent})
    for row in plan.assignments:
        if row.urgent and row.state == "planned":
            rest.availability[row.workstation] = rest.availability[row.workstation].without([row.cycle])
    found = shortage(rest, name, promised) if rest.lots != work.lots else None
    return found if found and found.cause == "slots" else None


def _orders(short: Shortage) -> str:
    return some_of(sorted({lot.order for lot in short.lots}), 6)


def _count_text(line: Line, short: Shortage, wanted: str) -> str:
    parts = [part for part in line.negotiable_parts() if line.lots.get(part.part_id) in short.lots]
    verb, names = "are" if parts[1:] else "is", short.names
    if short.cause == "rival tools":
        subject = f"{described(line, parts)} {verb} {wanted}, any two share a tool that exists only once"
        return f"{subject} ({listed(names, 'or')}), and there is time for {short.slots:,}"
    if short.cause == "tools":
        uses = f"{counted(short.slots + short.excess, 'use')} of {listed(names, 'or')}"
        return f"{described(line, parts)} {verb} {wanted}: that takes {uses}, and there is time for {short.slots:,}"
    have = f"{some_of(names, 12)} {'have' if names[1:] else 'has'} {counted(short.slots, 'slot')}"
    if len(names) == len(line.setup.shop.workstations) > 2:
        have = f"the {len(names)} booths have {counted(short.slots, 'slot')}"
    if any(work_of(line).availability[name].first > line.availability(name).first for name in names):
        have += " left after changing over"
    text = f"{described(line, parts, names)} {verb} {wanted}, and {have}"
    if short.cause == "changeovers":
        operations = len({lot.operation for lot in short.lots})
        changes = f"the changeovers between their {operations} operations" if operations > 1 else "a changeover"
        return f"{text}, too few for {'them' if parts[1:] else 'it'} and {changes}"
    return text if wanted.startswith("due") else f"{text} in time for them"
