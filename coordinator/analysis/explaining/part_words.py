"""Where one part can go, and why it is in its cycle or has none."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from blackboard.line import Line
from blackboard.records import Part
from coordinator.analysis.reasons import why_unavailable, why_unplanned, why_unsuitable
from coordinator.analysis.wording import copies_text, counted, listed, some_of

_REFUSALS_SHOWN = 12


def explain_part(line: Line, part: Part) -> str:
    """A few sentences, one to a line."""
    name, cycle = part.curr_assignment, part.cycle
    lines = [_description(part)]
    if part.part_status == "cancelled":
        lines.append("It was cancelled, and will not be painted.")
    elif part.part_status in ("painted", "unloaded"):
        fate = "has been unloaded" if part.part_status == "unloaded" else "leaves at the next gate opening"
        lines.append(f"{name} painted it in cycle {cycle}{_with(part.tools)}, and it {fate}.")
    elif part.part_status == "loaded":
        lines.append(f"It is loaded in the queue of {name} for cycle {cycle}{_with(part.tools)}.")
        lines.append("The agents do not move a part that has passed the gate.")
        lines += _choices(line, part)
    else:
        lines += [*_place(line, part), *_choices(line, part)]
    return "\n".join(lines)


def _description(part: Part) -> str:
    facts = (part.label, "{:g} × {:g} mm".format(*part.part_dim), part.opn_type, "urgent" if part.urgent else "")
    return f"{part.part_id}: {', '.join(filter(None, facts))}."


def _with(tools: tuple[str, ...]) -> str:
    return f", with {listed(tools)}" if tools else ""


def _place(line: Line, part: Part) -> Iterator[str]:
    queues = {name: line.booked[name] for name in line.working}
    name = part.curr_assignment or ""
    cycle = next((cycle for cycle, it in queues.get(name, {}).items() if it.part_id == part.part_id), None)
    if cycle is None:
        yield f"It is unplanned: {why_unplanned(line, part)}."
        return
    yield f"It is planned on {name} for cycle {cycle}{_with(line.setup.shop.tools_for(name, part.opn_type))}."
    if not line.negotiation.settled:
        yield "The agents are still negotiating, so this may change."
    first = line.availability(name).first
    if cycle == first:
        yield "That is the first cycle of all." if first == 1 else f"No earlier cycle can still be loaded on {name}."
    elif first > 1:
        yield f"Nothing more can be loaded on {name} before cycle {first}, because parts enter only through the gate."
    if ahead := [other for at, other in queues[name].items() if at < cycle]:
        yield f"{name} has {counted(len(ahead), 'part')} planned before it: {_who_is_ahead(part, ahead)}."
    earlier = range(min(line.availability(it).first for it in line.working), cycle)
    for tool in line.kinds.of(part).options[name]:
        if earlier and not any(line.has_tools([tool], at) for at in earlier):
            yield f"Other parts use {tool} ({copies_text(line.tools[tool])}) in every earlier cycle{_still_open(line)}."
    yield from _earlier_slots(line, part, cycle, queues)


def _who_is_ahead(part: Part, ahead: list[Part]) -> str:
    def rank(other: Part) -> str:
        if other.urgent:
            return "also urgent" if part.urgent else "urgent"
        if part.urgent:
            return "not urgent"
        if other.batch_number == part.batch_number:
            return "of the same batch"
        return "of earlier batches" if other.batch_number < part.batch_number else "of later batches"

    return listed(f"{n:,} {words}" for words, n in Counter(map(rank, ahead)).items())


def _earlier_slots(line: Line, part: Part, cycle: int, queues: dict[str, dict[int, Part]]) -> Iterator[str]:
    """What stands in the way on each workstation that could paint the part sooner."""
    findings: defaultdict[str, list[str]] = defaultdict(list)
    for name, tools in line.kinds.of(part).options.items():
        earlier = range(line.availability(name).first, cycle)
        idle = [at for at in earlier if at not in queues[name] and line.availability(name).is_open(at)]
        if usable := next((at for at in idle if line.has_tools(tools, at)), None):
            findings[f"Cycle {usable} is free on {{}}."].append(name)
        elif idle:
            findings[f"Whenever there is room earlier on {{}}, {_busy_tools(line, tools, idle)}."].append(name)
        elif earlier:
            findings[f"Every earlier cycle{_still_open(line)} is taken on {{}}."].append(name)
    for sentence, names in findings.items():
        yield sentence.replace("{}", some_of(names), 1)


def _still_open(line: Line) -> str:
    return " that can still be loaded" if line.floor.gate_due else ""


def _busy_tools(line: Line, tools: tuple[str, ...], cycles: list[int]) -> str:
    busy = {tool: sum(not line.has_tools([tool], cycle) for cycle in cycles) for tool in tools}
    blamed = [tool for tool in tools if busy[tool] == len(cycles)][:1] or [tool for tool in tools if busy[tool]]
    return f"other parts are using {listed((f'{tool} ({copies_text(line.tools[tool])})' for tool in blamed), 'or')}"


def _choices(line: Line, part: Part) -> Iterator[str]:
    shop, options = line.setup.shop, list(line.kinds.of(part).options)
    if options:
        yield f"It can {'' if options[1:] else 'only '}go to {listed(options, 'or')}."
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
