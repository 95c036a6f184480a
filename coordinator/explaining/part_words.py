"""Where one part can go, and why it is in its cycle or has none."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import datetime

from blackboard.coats import open_coats
from blackboard.line import Line
from blackboard.stored.records import Part
from coordinator.explaining.door_words import DoorStory, has_a_story, punctuality
from coordinator.explaining.neighbours import changeovers_before, what_comes_first
from coordinator.floor.moments import painted_text
from coordinator.plans.forecast import plan_of
from coordinator.plans.reasons import as_part, why_unavailable, why_unplanned, why_unsuitable
from coordinator.plans.time_words import words_of
from coordinator.plans.wording import counted, listed, some_of, when_text
from coordinator.times.clock import Clock
from coordinator.times.in_cycles import as_of
from coordinator.times.present import clock_of

_REFUSALS_SHOWN = 12


def explain_part(line: Line, part: Part, now: datetime | None = None) -> str:
    """A few sentences, one to a line."""
    line, name, cycle = as_of(line, now), part.curr_assignment or "", part.cycle or 0
    part = line.parts.get(part.part_id, part)
    clock = clock_of(line.setup.shop, line.floor, now)
    words, lines = words_of(clock), [_description(part)]
    for coat in part.passes:
        why = f" ({coat.reason})" if coat.reason else ""
        which = f"coat {coat.coat}" if part.coats > 1 else "coat"
        when = painted_text(clock, coat.cycle, coat.ended_at)
        lines.append(f"Its {which} from {coat.workstation} {when} failed the inspection{why}.")
    if has_a_story(line, part):
        lines += DoorStory(line, plan_of(line, [part], now=now), clock, part).sentences()
        for next_coat in open_coats(part)[:1]:
            subject = f"Coat {next_coat.number}" if part.coats > 1 else "It"
            lines += _choices(line, as_part(next_coat), subject, line.kinds.of_coat(next_coat).options)
    elif part.part_status == "cancelled":
        lines.append("It was cancelled, and will not be painted.")
    elif part.part_status in ("painted", "unloaded"):
        fate = "has been unloaded" if part.part_status == "unloaded" else "leaves at the next gate opening"
        if part.part_status == "painted" and cycle > line.floor.gate_due:
            fate = "leaves at the first gate opening after that cycle"
        when = painted_text(clock, cycle, part.ended_at)
        lines.append(f"{name} painted it {'again ' if part.passes else ''}{when}{_with(part.tools)}, and it {fate}.")
    elif part.part_status == "loaded":
        lines.append(f"It is loaded in the queue of {name} {words.turn(cycle)}{_with(part.tools)}.")
        lines += [*_promise(line, clock, part, cycle), *changeovers_before(line, words, part, name, cycle)]
        lines.append("The agents do not move a door that has passed the gate.")
        lines += _choices(line, part, "It", line.kinds.of(part).options)
    else:
        lines += [*_place(line, clock, part), *_choices(line, part, "It", line.kinds.of(part).options)]
    return "\n".join(lines)


def _description(part: Part) -> str:
    size, order = "{:g} × {:g} mm".format(*part.part_dim), part.order and f"order {part.order}"
    coats = counted(part.coats, "coat") if part.coats > 1 else ""
    facts = (part.label, size, part.finish or part.opn_type, coats, order, "rush door" if part.urgent else "")
    return f"{part.part_id}: {', '.join(filter(None, facts))}."


def _with(tools: tuple[str, ...]) -> str:
    return f", with {listed(tools)}" if tools else ""


def _place(line: Line, clock: Clock, part: Part) -> Iterator[str]:
    name, cycle = part.curr_assignment or "", part.cycle
    if cycle is None or name not in line.kinds.of(part).options:
        yield f"It is unplanned: {why_unplanned(line, part)}."
        return
    yield f"It is planned on {name} {words_of(clock).turn(cycle)}{_with(part.tools)}."
    if not line.negotiation.settled:
        yield "The agents are still negotiating, so this may change."
    yield from _promise(line, clock, part, cycle)
    yield from what_comes_first(line, clock, part, name, cycle)


def _promise(line: Line, clock: Clock, part: Part, cycle: int) -> Iterator[str]:
    if due := line.dues.get(part.order_name):
        at = clock.local(due.at) if due.at and clock.has_calendar else clock.end_of(due.cycle)
        how = punctuality(words_of(clock), cycle - due.cycle, clock.end_of(cycle), at)
        yield f"{part.order_name} is due by {when_text(at, due.cycle)}, so this door is {how}."


def _choices(line: Line, part: Part, subject: str, options: Collection[str]) -> Iterator[str]:
    shop = line.setup.shop
    if options:
        yield f"{subject} can {'' if len(options) > 1 else 'only '}go to {listed(options, 'or')}."
    refusals: defaultdict[str, list[str]] = defaultdict(list)
    for name in shop.workstations:
        if name not in options:
            refusals[_refusal(line, name, part)].append(name)
    for why, names in list(refusals.items())[:_REFUSALS_SHOWN]:
        yield f"{why}." if len(names) == 1 and why.startswith(f"{names[0]} ") else f"Not {some_of(names)}: {why}."
    if rest := [name for names in list(refusals.values())[_REFUSALS_SHOWN:] for name in names]:
        yield f"Nor {some_of(rest)}."


def _refusal(line: Line, name: str, part: Part) -> str:
    """Leaves out the workstation's name where it can, so that like workstations share a sentence."""
    workstation = line.setup.shop.workstations[name]
    if not workstation.takes(*part.part_dim) and not workstation.rotate:
        sides = zip(part.part_dim, (workstation.width, workstation.height), ("width", "height"), strict=True)
        for size, window, side in sides:
            if window and size > window[1]:
                return f"the greatest {side} there is {window[1]:g} mm"
            if window and size < window[0]:
                return f"the least {side} there is {window[0]:g} mm"
    if part.workstations and name not in part.workstations:
        return f"the part list allows only {listed(part.workstations)}"
    return why_unsuitable(line.setup.shop, name, part) or why_unavailable(line, name, part) or ""
