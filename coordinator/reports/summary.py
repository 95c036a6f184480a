"""Plans and events as a few lines of text."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from math import ceil

from coordinator.plans.claims import bottleneck_text, least_text, rack_text, verdict
from coordinator.plans.plan import Assignment, Plan
from coordinator.plans.time_words import TimeWords, words_of
from coordinator.plans.wording import counted, doors_text, listed, some_of, start_text, time_text
from coordinator.reports.orders import order_lines, promises_text

__all__ = [
    "busy_cycles",
    "changeovers",
    "done_text",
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
    doors = counted(len(urgent), "door")
    is_open = any(row.state == "planned" for row in urgent)
    proof = least_text(plan, plan.urgent_wait, plan.urgent_wait_bound) if is_open else ""
    if end := urgent[-1].ends_at:
        proven = plan.urgent_wait == plan.urgent_wait_bound
        return f"{doors} done by {time_text(end)}{proof if proven else ''}"
    if words_of(plan).has_calendar:
        return f"{doors} painted"
    done = f"{doors} done by cycle {urgent[-1].cycle}"
    return f"{done}, with a total wait of {plan.urgent_wait}{proof}"


def stops_text(plan: Plan, shown: int = ROWS_SHOWN) -> str | None:
    words = words_of(plan)
    stops = [f"{stop.workstation} {words.stop(stop)}" for stop in plan.stops]
    return some_of(stops, shown) if stops else None


def changeovers(queue: list[Assignment]) -> int:
    return sum(before.operation != after.operation for before, after in pairwise(queue))


def queues_of(plan: Plan) -> dict[str, list[Assignment]]:
    """Each workstation's coats in order, retired workstations included."""
    queues: dict[str, list[Assignment]] = {name: [] for name in plan.workstations}
    for row in plan.assignments:
        queues.setdefault(row.workstation, []).append(row)
    return queues


def _against(words: TimeWords, ours: int, theirs: int) -> str:
    return f"{words.figure(abs(theirs - ours))} {'less' if ours < theirs else 'more'}" if ours != theirs else "the same"


def _headlines(plan: Plan) -> Iterator[str]:
    if not plan.assignments:
        yield "No door is planned." if plan.settled else "No door is planned yet; the plan has not settled."
        return
    parts = doors_text(len({row.part for row in plan.assignments}), len(plan.assignments))
    words = words_of(plan)
    length = words.length(plan.makespan) + " of work" * words.has_calendar
    yield f"{parts} in {length}, {verdict(plan)}. Policy: {plan.policy}."
    if plan.finish:
        yield f"Expected finish: {time_text(plan.finish)}."
    facts = {
        "Working time left": work_left(plan),
        "Bottleneck": bottleneck_text(plan),
        "Rush": (urgent := urgent_text(plan)),
        "Orders with a due time": promises_text(plan),
        "Rack": rack_text(plan),
        "Stops": stops_text(plan),
    }
    yield from (f"{title}: {fact}." for title, fact in facts.items() if fact)
    if theirs := plan.operators:
        ours = _against(words, plan.makespan, theirs.makespan)
        figures = [f"{words.working_time(theirs.makespan)} (this plan: {ours})"]
        if urgent:
            ours = _against(words, plan.urgent_wait, theirs.urgent_wait)
            figures.append(f"a rush wait of {words.figure(theirs.urgent_wait)} (this plan: {ours})")
        batches = {row.batch for row in plan.assignments if row.state == "planned"}
        in_order = len(batches) > 1 and not promises_text(plan)
        yield f"The operators' solution has {listed(figures)}.{' Batches are served in order.' if in_order else ''}"
    states = Counter(row.state for row in plan.assignments)
    if plan.cycle or states.keys() != {"planned"}:
        noun = "coat" if has_coats(plan) else ""
        counts = ", ".join(f"{counted(n, noun) if noun else n} {state}" for state, n in states.items())
        so_far, at = ("So far", "at") if plan.gate_at else (f"After cycle {plan.cycle}", "before")
        yield f"{so_far}: {counts}. The gate next opens {at} {start_text(plan.gate_at, plan.gate_due + 1)}."


def _loads(plan: Plan) -> Iterator[str]:
    queues, words = queues_of(plan), words_of(plan)
    longest = max(map(busy_cycles, queues.values()), default=0)
    if not longest and set(plan.workstations.values()) == {"working"}:
        return
    columns = {"coats" if has_coats(plan) else "doors": [str(len(queue)) for queue in queues.values()]}
    if any(row.cycles[1:] for row in plan.assignments):
        busy = [words.figure(busy_cycles(queue)) for queue in queues.values()]
        columns["painting" if words.has_calendar else "cycles"] = busy
    columns["done by" if words.has_calendar else "last cycle"] = [done_text(words, queue) for queue in queues.values()]
    columns["changeovers"] = [str(changeovers(queue)) for queue in queues.values()]
    width = max(map(len, ["booth", *queues]))
    widths = [max(map(len, [title, *cells])) for title, cells in columns.items()]
    yield "  ".join(["booth".ljust(width), *map(str.rjust, columns, widths)])
    for (name, queue), *cells in zip(queues.items(), *columns.values(), strict=True):
        state = plan.workstations.get(name, "retired")
        bar = "#" * -(-BAR_WIDTH * busy_cycles(queue) // max(longest, 1)) + (
            "" if state == "working" else f" ({state})"
        )
        yield "  ".join([name.ljust(width), *map(str.rjust, cells, widths), bar]).rstrip()


def done_text(words: TimeWords, queue: list[Assignment]) -> str:
    """When a workstation is done, for a table."""
    if queue and (end := queue[-1].ends_at):
        return time_text(end)
    return str(queue[-1].cycle) if queue and not words.has_calendar else "-"


def _unplanned(plan: Plan) -> Iterator[str]:
    by_reason = defaultdict(list)
    for row in plan.unplanned:
        by_reason[row.reason].append(row.part)
    if by_reason:
        yield f"{counted(len(plan.unplanned), 'door')} unplanned:"
    for reason, ids in list(by_reason.items())[:ROWS_SHOWN]:
        yield f"  {', '.join(ids[:5])}{f' and {len(ids) - 5} more' if ids[5:] else ''}: {reason}"
    if len(by_reason) > ROWS_SHOWN:
        yield "  and more; --json lists them all"


def _messages(plan: Plan) -> str:
    return "Messages: " + ", ".join(counted(n, name) for name, n in plan.messages.items()) + "."
