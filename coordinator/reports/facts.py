"""The headline figures that the workbook and the page both begin with."""

from collections import Counter
from collections.abc import Mapping

from coordinator.plans.claims import bottleneck_text, rack_text, verdict
from coordinator.plans.plan import Plan
from coordinator.plans.time_words import words_of
from coordinator.plans.wording import duration_text, time_text
from coordinator.reports.orders import promises_text
from coordinator.reports.summary import has_coats, stops_text, urgent_text, work_left


def facts_of(plan: Plan) -> dict[str, str]:
    states, words = Counter(row.state for row in plan.assignments), words_of(plan)
    left_out = {"unplanned": len(plan.unplanned), "cancelled": len(plan.cancelled)}
    facts = {"Doors": _tally({**states, **left_out})}
    if has_coats(plan):
        doors = {row.part for row in plan.assignments} - {row.part for row in (*plan.unplanned, *plan.cancelled)}
        facts = {"Doors": _tally({"in the plan": len(doors), **left_out}), "Coats": _tally(states)}
    if not plan.settled:
        facts["Not settled"] = "the agents were still negotiating, so doors may move"
    if states["planned"] or states["loaded"]:
        finish = time_text(plan.finish) if plan.finish else f"cycle {plan.makespan:,}"
        facts["Finish"] = f"{finish}, {verdict(plan)}"
    elif (ends := [order.finish for order in plan.orders if order.finish]) and not plan.unplanned:
        facts["Finished"] = time_text(max(ends))
    elif plan.assignments and not words.has_calendar:
        facts["Finished"] = f"in cycle {plan.makespan:,}"
    known = {
        "Working time left": work_left(plan),
        "Bottleneck": bottleneck_text(plan),
        "Rush": (urgent := urgent_text(plan)),
        "Orders with a due time": promises_text(plan),
        "Drying": ", ".join(f"{paint} {duration_text(60 * minutes)}" for paint, minutes in plan.drying.items()),
        "Rack": rack_text(plan),
        "Stops": stops_text(plan, len(plan.stops)),
        "Changeovers": _changeovers(plan),
    }
    facts |= {title: fact for title, fact in known.items() if fact}
    if theirs := plan.operators:
        wait = f", rush wait {words.figure(theirs.urgent_wait)}" if urgent else ""
        facts["Operators’ solution"] = f"takes {words.working_time(theirs.makespan)}{wait}"
    if plan.tools:
        facts["Tools"] = ", ".join(f"{tool} × {copies}" for tool, copies in plan.tools.items())
    if plan.cycle:
        facts["Working time so far" if words.has_calendar else "Cycles ended"] = words.figure(plan.cycle)
    seconds = f" of {plan.cycle_seconds:g} s" if plan.cycle_seconds and not words.has_calendar else ""
    facts["Gate"] = f"opens every {words.working_time(plan.gate_every)}{seconds}"
    return facts | {"Policy": plan.policy}


def _tally(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{number:,} {state}" for state, number in counts.items() if number) or "none"


def _changeovers(plan: Plan) -> str | None:
    cycles = sum(len(step.cycles) for step in plan.changes)
    taking = f"; those still to come take {words_of(plan).length(cycles)} in all" if cycles else ""
    return f"{plan.changeovers:,}{taking}" if plan.changeovers or cycles else None
