"""Plans and events as a few lines of text."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import pairwise

from coordinator.analysis.wording import copies_text, counted, listed
from coordinator.plans import Assignment, Plan

BAR_WIDTH = 30
ROWS_SHOWN = 8


def summary(plan: Plan, now: datetime | None = None) -> str:
    sections = ([*_headlines(plan, now)], [*_loads(plan)], [*_unplanned(plan)], [_messages(plan)])
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def verdict(plan: Plan) -> str:
    """The finish against its bound."""
    if not plan.settled:
        return "not settled yet"
    if all(row.state != "planned" for row in plan.assignments):
        return "with nothing left to plan"
    # The bound counts only on workstations that are working, even if one is due back.
    away = [name for name, state in plan.workstations.items() if state != "working"]
    proviso = _from_here(plan) + (f" without {listed(away)}" if away else "")
    if gap := plan.makespan - plan.lower_bound:
        return f"at most {counted(gap, 'cycle')} over the shortest{proviso} (bound {plan.lower_bound})"
    return f"proven shortest{proviso}"


def bottleneck_text(plan: Plan) -> str | None:
    limit, parts = plan.bottleneck, counted(plan.bottleneck.parts, "part")
    if limit.tools:
        copies = sum(plan.tools[tool] for tool in limit.tools)
        return f"{parts} cannot do without {listed(limit.tools, 'or')} ({copies_text(copies)})"
    if len(limit.workstations) == len(plan.workstations) > 1:
        return f"{parts} for {counted(len(limit.workstations), 'workstation')}, none of which stands out"
    return f"{parts} can only go to {listed(limit.workstations)}" if limit.workstations else None


def finish_time(plan: Plan, now: datetime | None = None) -> datetime | None:
    """When the last part will be painted, if the next cycle starts now and the line does not pause."""
    if plan.cycle_seconds is None or plan.makespan <= plan.cycle:
        return None
    seconds = (plan.makespan - plan.cycle) * plan.cycle_seconds
    return (now or datetime.now().astimezone()) + timedelta(seconds=min(seconds, 1e10))


def changeovers(queue: list[Assignment]) -> int:
    return sum(before.operation != after.operation for before, after in pairwise(queue))


def queues_of(plan: Plan) -> dict[str, list[Assignment]]:
    """Each workstation's parts in order, retired workstations included."""
    queues: dict[str, list[Assignment]] = {name: [] for name in plan.workstations}
    for row in plan.assignments:
        queues.setdefault(row.workstation, []).append(row)
    return queues


def _from_here(plan: Plan) -> str:
    """The bounds take what is loaded or painted as given, so they prove nothing about the choices behind it."""
    return " from here" if plan.cycle or any(row.state != "planned" for row in plan.assignments) else ""


def _against(ours: int, theirs: int) -> str:
    return f"{abs(theirs - ours)} {'less' if ours < theirs else 'more'}" if ours != theirs else "the same"


def _headlines(plan: Plan, now: datetime | None) -> Iterator[str]:
    if not plan.assignments:
        yield "No part is planned." if plan.settled else "No part is planned yet; the plan has not settled."
        return
    parts = counted(len(plan.assignments), "part")
    yield f"{parts} in {counted(plan.makespan, 'cycle')}, {verdict(plan)}. Policy: {plan.policy}."
    if limit := bottleneck_text(plan):
        yield f"Bottleneck: {limit}, so no plan ends before cycle {plan.lower_bound}."
    if urgent := [row for row in plan.assignments if row.urgent]:
        least = plan.urgent_wait == plan.urgent_wait_bound
        proof = f" (proven least{_from_here(plan)})" if least else f" (bound {plan.urgent_wait_bound})"
        done = f"{counted(len(urgent), 'part')} done by cycle {urgent[-1].cycle}"
        still_open = plan.settled and any(row.state == "planned" for row in urgent)
        yield f"Urgent: {done}, with a total wait of {plan.urgent_wait}{proof if still_open else ''}."
    if theirs := plan.operators:
        figures = [f"{counted(theirs.makespan, 'cycle')} (this plan: {_against(plan.makespan, theirs.makespan)})"]
        if urgent:
            ours = _against(plan.urgent_wait, theirs.urgent_wait)
            figures.append(f"an urgent wait of {theirs.urgent_wait} (this plan: {ours})")
        in_order = len({row.batch for row in plan.assignments if row.state == "planned"}) > 1
        yield f"The operators' solution has {listed(figures)}.{' Batches are served in order.' if in_order else ''}"
    states = Counter(row.state for row in plan.assignments)
    if plan.cycle or states.keys() != {"planned"}:
        counts = ", ".join(f"{n} {state}" for state, n in states.items())
        yield f"After cycle {plan.cycle}: {counts}. The gate next opens before cycle {plan.gate_due + 1}."
    if finish := finish_time(plan, now):
        yield f"Expected finish: {finish:%a %d %b %H:%M}, at {plan.cycle_seconds:g} s a cycle from now."


def _loads(plan: Plan) -> Iterator[str]:
    queues = queues_of(plan)
    width, longest = max(map(len, ["workstation", *queues])), max(map(len, queues.values()), default=0)
    if longest or set(plan.workstations.values()) != {"working"}:
        yield f"{'workstation':<{width}}  parts  last cycle  changeovers"
        for name, queue in queues.items():
            state = plan.workstations.get(name, "retired")
            bar = "#" * -(-BAR_WIDTH * len(queue) // max(longest, 1))
            figures = f"{len(queue):>5}  {queue[-1].cycle if queue else '-':>10}  {changeovers(queue):>11}"
            yield f"{name:<{width}}  {figures}  {bar}{'' if state == 'working' else f' ({state})'}".rstrip()


def _unplanned(plan: Plan) -> Iterator[str]:
    by_reason = defaultdict(list)
    for row in plan.unplanned:
        by_reason[row.reason].append(row.part)
    if by_reason:
        yield f"{counted(len(plan.unplanned), 'part')} unplanned:"
    for reason, ids in list(by_reason.items())[:ROWS_SHOWN]:
        yield f"  {', '.join(ids[:5])}{f' and {len(ids) - 5} more' if ids[5:] else ''}: {reason}"
    if len(by_reason) > ROWS_SHOWN:
        yield "  and more; --json lists them all"


def _messages(plan: Plan) -> str:
    return "Messages: " + ", ".join(counted(n, name) for name, n in plan.messages.items()) + "."
