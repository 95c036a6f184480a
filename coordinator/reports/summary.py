"""Plans and events as a few lines of text."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from math import ceil

from coordinator.plans.claims import bottleneck_text, least_text, rack_text, verdict, work_text
from coordinator.plans.plan import Assignment, Plan, Stopped
from coordinator.plans.wording import counted, cycles_text, doors_text, listed, some_of, start_text, time_text
from coordinator.reports.orders import order_lines, promises_text

__all__ = [
    "busy_cycles",
    "changeovers",
    "has_coats",
    "queues_of",
    "stops_text",
    "summary",
    "urgent_text",
    "verdict",
    "work_left",
]

BAR_WIDTH = 30
ROWS_SHOWN = 8


def summary(plan: Plan) -> str:
    sections = ([*_headlines(plan)], [*order_lines(plan)], [*_loads(plan)], [*_unplanned(plan)], [_messages(plan)])
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def has_coats(plan: Plan) -> bool:
    """Whether any door has several, so that doors and coats must be counted apart."""
    return any(row.coats > 1 for row in (*plan.assignments, *plan.unplanned, *plan.cancelled))


def busy_cycles(queue: list[Assignment]) -> int:
    return sum(len(row.cycles) for row in queue)


def work_left(plan: Plan) -> str | None:
    """For a shop with no calendar, which says nothing of nights and breaks."""
    if plan.cycle_seconds is None or plan.makespan <= plan.cycle or plan.finish:
        return None
    hours, minutes = divmod(ceil((plan.makespan - plan.cycle) * plan.cycle_seconds / 60), 60)
    length = " ".join(f"{n:,} {unit}" for n, unit in ((hours, "h"), (minutes, "min")) if n)
    return f"{length}, at {plan.cycle_seconds:g} s a cycle and not counting breaks or nights"


def urgent_text(plan: Plan) -> str | None:
    if not (urgent := [row for row in plan.assignments if row.urgent and row.coat == row.coats]):
        return None
    doors = counted(len(urgent), "door" if has_coats(plan) else "part")
    is_open = any(row.state == "planned" for row in urgent)
    proof = least_text(plan, plan.urgent_wait, plan.urgent_wait_bound) if is_open else ""
    if end := urgent[-1].ends_at:
        proven = plan.urgent_wait == plan.urgent_wait_bound
        return f"{doors} done by {time_text(end)}{proof if proven else ''}"
    done = f"{doors} done by cycle {urgent[-1].cycle}"
    return f"{done}, with a total wait of {plan.urgent_wait}{proof}"


def stops_text(plan: Plan, shown: int = ROWS_SHOWN) -> str | None:
    stops = [f"{stop.workstation} {_span_text(stop)}" for stop in plan.stops]
    return some_of(stops, shown) if stops else None


def _span_text(stop: Stopped) -> str:
    begins = f"from {start_text(stop.begins, stop.first)}" if stop.begins else ""
    ends = f"until {time_text(stop.ends)}" if stop.ends else ""
    return f"{begins} {ends}".strip() or cycles_text(stop.first, stop.last)


def changeovers(queue: list[Assignment]) -> int:
    return sum(before.operation != after.operation for before, after in pairwise(queue))


def queues_of(plan: Plan) -> dict[str, list[Assignment]]:
    """Each workstation's coats in order, retired workstations included."""
    queues: dict[str, list[Assignment]] = {name: [] for name in plan.workstations}
    for row in plan.assignments:
        queues.setdefault(row.workstation, []).append(row)
    return queues


def _against(ours: int, theirs: int) -> str:
    return f"{abs(theirs - ours)} {'less' if ours < theirs else 'more'}" if ours != theirs else "the same"


def _headlines(plan: Plan) -> Iterator[str]:
    if not plan.assignments:
        yield "No part is planned." if plan.settled else "No part is planned yet; the plan has not settled."
        return
    parts = doors_text(len({row.part for row in plan.assignments}), len(plan.assignments))
    length = work_text(plan, plan.makespan) + " of work" * bool(plan.gate_at)
    yield f"{parts} in {length}, {verdict(plan)}. Policy: {plan.policy}."
    if plan.finish:
        yield f"Expected finish: {time_text(plan.finish)}."
    facts = {
        "Working time left": work_left(plan),
        "Bottleneck": bottleneck_text(plan),
        "Urgent": (urgent := urgent_text(plan)),
        "Orders with a due time": promises_text(plan),
        "Rack": rack_text(plan),
        "Stops": stops_text(plan),
    }
    yield from (f"{title}: {fact}." for title, fact in facts.items() if fact)
    if theirs := plan.operators:
        figures = [f"{counted(theirs.makespan, 'cycle')} (this plan: {_against(plan.makespan, theirs.makespan)})"]
        if urgent:
            ours = _against(plan.urgent_wait, theirs.urgent_wait)
            figures.append(f"an urgent wait of {theirs.urgent_wait} (this plan: {ours})")
        in_order = len({row.batch for row in plan.assignments if row.state == "planned"}) > 1 and not promises_text(
            plan
        )
        yield f"The operators' solution has {listed(figures)}.{' Batches are served in order.' if in_order else ''}"
    states = Counter(row.state for row in plan.assignments)
    if plan.cycle or states.keys() != {"planned"}:
        noun = "coat" if has_coats(plan) else ""
        counts = ", ".join(f"{counted(n, noun) if noun else n} {state}" for state, n in states.items())
        so_far, at = ("So far", "at") if plan.gate_at else (f"After cycle {plan.cycle}", "before")
        yield f"{so_far}: {counts}. The gate next opens {at} {start_text(plan.gate_at, plan.gate_due + 1)}."


def _loads(plan: Plan) -> Iterator[str]:
    queues = queues_of(plan)
    width, longest = max(map(len, ["workstation", *queues])), max(map(busy_cycles, queues.values()), default=0)
    shows_cycles = any(row.cycles[1:] for row in plan.assignments)
    if longest or set(plan.workstations.values()) != {"working"}:
        last = {name: _end_text(plan, queue) for name, queue in queues.items()}
        title = "done by" if plan.finish else "last cycle"
        room = max(map(len, [title, *last.values()]))
        counts = ("coats" if has_coats(plan) else "parts") + "  cycles" * shows_cycles
        yield f"{'workstation':<{width}}  {counts}  {title:>{room}}  changeovers"
        for name, queue in queues.items():
            state = plan.workstations.get(name, "retired")
            bar = "#" * -(-BAR_WIDTH * busy_cycles(queue) // max(longest, 1))
            counts = f"{len(queue):>5}" + f"  {busy_cycles(queue):>6}" * shows_cycles
            figures = f"{counts}  {last[name]:>{room}}  {changeovers(queue):>11}"
            yield f"{name:<{width}}  {figures}  {bar}{'' if state == 'working' else f' ({state})'}".rstrip()


def _end_text(plan: Plan, queue: list[Assignment]) -> str:
    if queue and (end := queue[-1].ends_at):
        return time_text(end)
    return str(queue[-1].cycle) if queue and not plan.finish else "-"


def _unplanned(plan: Plan) -> Iterator[str]:
    by_reason = defaultdict(list)
    for row in plan.unplanned:
        by_reason[row.reason].append(row.part)
    if by_reason:
        yield f"{counted(len(plan.unplanned), 'door' if has_coats(plan) else 'part')} unplanned:"
    for reason, ids in list(by_reason.items())[:ROWS_SHOWN]:
        yield f"  {', '.join(ids[:5])}{f' and {len(ids) - 5} more' if ids[5:] else ''}: {reason}"
    if len(by_reason) > ROWS_SHOWN:
        yield "  and more; --json lists them all"


def _messages(plan: Plan) -> str:
    return "Messages: " + ", ".join(counted(n, name) for name, n in plan.messages.items()) + "."
