"""The headline figures that the workbook and the page both begin with."""

from collections import Counter

from coordinator.analysis.wording import counted
from coordinator.plans import Plan
from coordinator.reports.summary import bottleneck_text, verdict


def facts_of(plan: Plan) -> dict[str, str]:
    states = Counter(row.state for row in plan.assignments)
    states.update(unplanned=len(plan.unplanned), cancelled=len(plan.cancelled))
    facts = {"Parts": ", ".join(f"{n:,} {state}" for state, n in states.items() if n) or "none"}
    if not plan.settled:
        facts["Not settled"] = "the agents were still negotiating, so parts may move"
    if states["planned"] or states["loaded"]:
        facts["Finish"] = f"cycle {plan.makespan:,}, {verdict(plan)}"
    elif plan.assignments:
        facts["Finished"] = f"in cycle {plan.makespan:,}"
    if limit := bottleneck_text(plan):
        facts["Bottleneck"] = f"{limit}, so no plan ends before cycle {plan.lower_bound:,}"
    if urgent := [row for row in plan.assignments if row.urgent]:
        done = f"{counted(len(urgent), 'part')} done by cycle {urgent[-1].cycle:,}"
        facts["Urgent"] = f"{done}; total wait {plan.urgent_wait:,}, lower bound {plan.urgent_wait_bound:,}"
    if theirs := plan.operators:
        wait = f", urgent wait {theirs.urgent_wait:,}" if urgent else ""
        facts["Operators’ solution"] = f"finish in cycle {theirs.makespan:,}{wait}"
    if plan.tools:
        facts["Tools"] = ", ".join(f"{tool} × {copies}" for tool, copies in plan.tools.items())
    if plan.cycle:
        facts["Cycles ended"] = f"{plan.cycle:,}"
    seconds = f" of {plan.cycle_seconds:g} s" if plan.cycle_seconds else ""
    facts["Gate"] = f"opens every {counted(plan.gate_every, 'cycle')}{seconds}"
    return facts | {"Policy": plan.policy}
