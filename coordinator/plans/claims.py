"""What a bound proves and what it takes as given, in the same words wherever it appears."""

from collections.abc import Iterator

from coordinator.plans.plan import Plan
from coordinator.plans.wording import copies_text, counted, cycles_text, listed, some_of

STOPS_SHOWN = 3


def given(assumes: str) -> str:
    return f", {assumes}" if assumes else ""


def rivals_text(lateness: int | None) -> str:
    """Which plans a bound on the finish speaks of, to follow "plan". `lateness` is None where nothing is due."""
    return "" if lateness is None else " that is at most as late" if lateness else " that keeps every due time"


def lateness_of(plan: Plan) -> int | None:
    is_promised = any(order.due_cycle is not None and order.painted < order.parts for order in plan.orders)
    return plan.lateness if is_promised else None


def is_open(plan: Plan) -> bool:
    """Whether any choice is left to prove something about."""
    return any(row.state == "planned" for row in plan.assignments)


def from_here(plan: Plan) -> str:
    """The bounds take what is loaded or painted as given, so they prove nothing about the choices behind it."""
    return " from here" if plan.cycle or any(row.state != "planned" for row in plan.assignments) else ""


def verdict(plan: Plan) -> str:
    """The finish against its bound."""
    if not plan.settled:
        return "not settled yet"
    if not is_open(plan):
        return "with nothing left to plan"
    rivals = rivals_text(lateness_of(plan))
    shortest = f"shortest{rivals and ' plan'}{from_here(plan)}{rivals}"
    if gap := plan.makespan - plan.lower_bound:
        return f"at most {counted(gap, 'cycle')} over the {shortest} (bound {plan.lower_bound}){given(plan.assumes)}"
    return f"proven {rivals and 'the '}{shortest}{given(plan.assumes)}"


def least_text(plan: Plan, figure: int, bound: int) -> str:
    """The urgent wait or the lateness against its bound, to follow the figure."""
    if not plan.settled or not is_open(plan):
        return ""
    gap = f"at most {figure - bound:,} over the least{from_here(plan)} (bound {bound:,})"
    return f", {f'proven least{from_here(plan)}' if figure == bound else gap}{given(plan.assumes)}"


def end_text(plan: Plan) -> str:
    return f"no plan{rivals_text(lateness_of(plan))} ends before cycle {plan.lower_bound}{given(plan.assumes)}"


def bottleneck_text(plan: Plan) -> str | None:
    """The evidence with what follows from it. None where there is none."""
    if not plan.bottleneck.parts:
        return None
    if loaded := loaded_text(plan):
        return f"{loaded}, so {end_text(plan)}"
    return f"{evidence_text(plan)}, so {end_text(plan)}"


def loaded_text(plan: Plan) -> str | None:
    """After an early opening, the queues may reach further than all that is still to be loaded."""
    if any(row.state != "planned" and row.cycle >= plan.lower_bound for row in plan.assignments):
        return f"the loaded parts run until cycle {plan.lower_bound}"
    return None


def evidence_text(plan: Plan) -> str:
    limit = plan.bottleneck
    parts, tools = counted(limit.parts, "part"), limit.tools and listed(limit.tools, "or")
    if limit.cause == "rival tools":
        return f"any two of {parts} share a tool that exists only once ({tools})"
    if limit.cause == "shared tools":
        return f"{parts} may need {tools}, and no way of sharing out workstations and tools is quicker"
    if tools:
        copies = copies_text(sum(plan.tools[tool] for tool in limit.tools))
        need = f"{parts} cannot do without {tools}, and the magazine has {copies}"
        return f"{need}{' of them in all' if limit.tools[1:] else ''}{losses_text(plan)}"
    if len(limit.workstations) == len(plan.workstations) > 1:
        return f"{parts} for the shop's {len(limit.workstations)} workstations{losses_text(plan)}"
    return f"{parts} can only go to {some_of(limit.workstations, 12)}{losses_text(plan)}"


def losses_text(plan: Plan) -> str:
    """What takes slots from the bottleneck besides its parts, to follow the count of them."""
    return f" ({'; '.join(losses)})" if (losses := [*_losses(plan)]) else ""


def _losses(plan: Plan) -> Iterator[str]:
    limit, first = plan.bottleneck, max(plan.cycle, plan.gate_due) + 1
    if limit.cause == "changeovers" or any(it.cycles and it.workstation in limit.workstations for it in plan.changes):
        yield "changeovers take cycles too"
    if limit.cause == "due times":
        yield "due times keep some of them from the later cycles"
    stops = [
        f"{it.workstation} is stopped {cycles_text(it.first, it.last)}"
        for it in plan.stops
        if it.workstation in limit.workstations
        and (it.last is None or (it.first <= plan.lower_bound and it.last >= first))
    ]
    yield from stops[:STOPS_SHOWN]
    if more := len(stops[STOPS_SHOWN:]):
        yield f"and {counted(more, 'more stop')}"
