"""What a bound proves and what it takes as given, in the same words wherever it appears."""

from collections.abc import Iterable, Iterator

from blackboard.stored.records import NEVER
from coordinator.plans.plan import Bottleneck, Plan
from coordinator.plans.rack_levels import full_periods
from coordinator.plans.time_words import words_of
from coordinator.plans.wording import copies_text, counted, duration_text, listed, some_of, when_text

STOPS_SHOWN = 3
PERIODS_SHOWN = 2


def given(assumes: str) -> str:
    return f", {assumes}" if assumes else ""


def bound_text(plan: Plan) -> str:
    return when_text(plan.lower_bound_at, plan.lower_bound)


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
        bound = "" if plan.finish else f" (bound {plan.lower_bound})"
        return f"at most {words_of(plan).working_time(gap)} over the {shortest}{bound}{given(plan.assumes)}"
    return f"proven {rivals and 'the '}{shortest}{given(plan.assumes)}"


def least_text(plan: Plan, figure: int, bound: int) -> str:
    """The urgent wait or the lateness against its bound, to follow the figure."""
    if not plan.settled or not is_open(plan):
        return ""
    words = words_of(plan)
    gap = f"at most {words.figure(figure - bound)} over the least{from_here(plan)} (bound {words.figure(bound)})"
    return f", {f'proven least{from_here(plan)}' if figure == bound else gap}{given(plan.assumes)}"


def end_text(plan: Plan) -> str:
    return f"no plan{rivals_text(lateness_of(plan))} ends before {bound_text(plan)}{given(plan.assumes)}"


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
        return f"the loaded doors run until {bound_text(plan)}"
    return None


def evidence_text(plan: Plan) -> str:
    limit = plan.bottleneck
    if limit.coats:
        return coats_evidence_text(plan, limit)
    parts, tools = counted(limit.parts, "door"), limit.tools and listed(limit.tools, "or")
    if limit.cause == "rival tools":
        return f"any two of {parts} share a tool that exists only once ({tools})"
    if limit.cause == "shared tools":
        return f"{parts} may need {tools}, and no way of sharing out booths and tools is quicker"
    if tools:
        copies = copies_text(sum(plan.tools[tool] for tool in limit.tools))
        need = f"{parts} cannot do without {tools}, and the magazine has {copies}"
        return f"{need}{' of them in all' if limit.tools[1:] else ''}{losses_text(plan)}"
    if len(limit.workstations) == len(plan.workstations) > 1:
        return f"{parts} for the shop's {len(limit.workstations)} booths{losses_text(plan)}"
    return f"{parts} can only go to {some_of(limit.workstations, 12)}{losses_text(plan)}"


def coats_evidence_text(plan: Plan, limit: Bottleneck) -> str:
    if limit.cause == "one door":
        return _one_door_text(plan, limit)
    if limit.cause == "rack":
        places = counted(plan.rack or 0, "place")
        return f"the rack has {places} for {counted(limit.parts, 'door')}, and each keeps its place until it is dry"
    names, is_one = limit.workstations, limit.coats == 1
    coats = counted(limit.parts, "door")
    if limit.coats > limit.parts or plan.drying or any(row.coats > 1 for row in plan.assignments):
        coats = f"{counted(limit.coats, 'coat')} of {coats}"
    where = f"of {listed(limit.tools, 'or')}" if limit.tools else f"on {some_of(names, 12)}"
    if len(names) == len(plan.workstations) > 1:
        where = f"on the shop's {len(names)} booths"
    notes = []
    if limit.tools:
        notes.append(f"the magazine has {copies_text(sum(plan.tools[tool] for tool in limit.tools))}")
    if limit.first_cycle > max(plan.cycle, plan.gate_due) + 1:
        notes.append(f"none can begin {_not_before(plan, limit)}")
    if limit.more_to_follow:
        notes.append("each has another coat to follow")
    if limit.orders:
        notes.append(f"{some_of(limit.orders, 3)} {'have due times' if limit.orders[1:] else 'has a due time'}")
    notes += _losses(plan, limit)
    need = f"{coats} {'needs' if is_one else 'need'} at least {words_of(plan).length(limit.cycles)} {where}"
    return f"{need} ({'; '.join(notes)})" if notes else need


def _not_before(plan: Plan, limit: Bottleneck) -> str:
    words = words_of(plan)
    if not words.has_calendar:
        return f"before cycle {limit.first_cycle}"
    return f"in the next {words.length(limit.first_cycle - 1 - plan.cycle)} of work"


def drying_text(plan: Plan, operations: Iterable[str]) -> str:
    """What keeps a door waiting after such coats: "primer must dry for 45 min and the gate opens every 20 min"."""
    wet = [operation for operation in dict.fromkeys(operations) if operation in plan.drying]
    times = [
        f"{operation} {'for' if at else 'must dry for'} {duration_text(60 * plan.drying[operation])}"
        for at, operation in enumerate(wet)
    ]
    return f"{listed(times)}{',' * (len(times) > 1)} and {gate_text(plan)}" if times else gate_text(plan)


def gate_text(plan: Plan) -> str:
    if plan.cycle_seconds and not plan.gate_every * plan.cycle_seconds % 60:
        return f"the gate opens every {duration_text(plan.gate_every * plan.cycle_seconds)}"
    return f"the gate opens {words_of(plan).every(plan.gate_every)}"


def rack_text(plan: Plan) -> str | None:
    """None where the plan has nothing to say of a rack."""
    if not plan.rack_levels:
        return None
    text = f"at most {counted(plan.rack_peak, 'door')} at a time"
    if plan.rack:
        text += f", on {counted(plan.rack, 'place')}"
    return f"{text}; full {when}" if (when := full_text(plan)) else text


def full_text(plan: Plan, before: int = NEVER) -> str | None:
    """When the rack is full, to follow "full"."""
    periods = list(full_periods(plan, before))
    if len(periods) > PERIODS_SHOWN:
        return f"{len(periods):,} times, first {periods[0]} and last {periods[-1]}"
    return listed(periods) if periods else None


def _one_door_text(plan: Plan, limit: Bottleneck) -> str:
    coats = [row for row in plan.assignments if row.part == limit.part]
    text = f"{limit.part} needs {counted(limit.coats, 'more coat' if len(coats) > limit.coats else 'coat')}"
    if limit.first_cycle > max(plan.cycle, plan.gate_due) + 1:
        text += f" and cannot {'go on' if len(coats) > limit.coats else 'begin'} {_not_before(plan, limit)}"
    if waits := [row.operation for row in coats[-limit.coats - 1 : -1]]:
        return f"{text} ({drying_text(plan, waits)})"
    return f"{text}, and no booth can end it sooner"


def losses_text(plan: Plan) -> str:
    """What takes slots from the bottleneck besides its parts, to follow the count of them."""
    return f" ({'; '.join(losses)})" if (losses := [*_losses(plan, plan.bottleneck)]) else ""


def _losses(plan: Plan, limit: Bottleneck) -> Iterator[str]:
    first = max(plan.cycle, plan.gate_due) + 1
    if limit.cause == "changeovers" or any(
        step.cycles and step.workstation in limit.workstations for step in plan.changes
    ):
        yield f"changeovers take {'time' if plan.gate_at else 'cycles'} too"
    if limit.cause == "due times":
        yield "due times keep some of them from the later cycles"
    stops = [
        f"{stop.workstation} is stopped {words_of(plan).stop(stop)}"
        for stop in plan.stops
        if stop.workstation in limit.workstations
        and (stop.last is None or (stop.first <= plan.lower_bound and stop.last >= first))
    ]
    yield from stops[:STOPS_SHOWN]
    if more := len(stops[STOPS_SHOWN:]):
        yield f"and {counted(more, 'more stop')}"
