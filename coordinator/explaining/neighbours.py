"""Why a planned part is not in an earlier cycle: the gate, stops, changeovers, tools and other parts."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator

from blackboard.line import Line
from blackboard.scheduling.changeovers import change_steps
from blackboard.stored.records import NEVER, Part
from coordinator.plans.time_words import TimeWords, stop_text, words_of
from coordinator.plans.wording import change_text, copies_text, counted, listed, some_of
from coordinator.times.clock import Clock


def what_comes_first(line: Line, clock: Clock, part: Part, name: str, cycle: int) -> Iterator[str]:
    first, words = line.availability(name).first, words_of(clock)
    if cycle == first:
        yield "That is the first cycle of all." if first == 1 else f"No earlier cycle can still be loaded on {name}."
    elif first > 1:
        yield f"Nothing more can be loaded on {name} before {words.start(first)}, as doors enter only by the gate."
    known = line.floor.stops.get(name, ())
    if stops := [stop for stop in known if stop.first < cycle and (stop.last or NEVER) >= first]:
        yield f"{name} is stopped {some_of([stop_text(clock, stop) for stop in stops], 3)}."
    if ahead := [other.part for at, other in line.booked[name].items() if at < cycle]:
        yield f"{name} has {counted(len(ahead), 'door')} planned before it: {_who_is_ahead(line, part, ahead)}."
    yield from changeovers_before(line, words, part, name, cycle)
    earlier = range(min(line.availability(other).first for other in line.working), cycle)
    for tool in line.kinds.of(part).options[name]:
        if earlier and not any(line.has_tools([tool], at) for at in earlier):
            yield f"Other doors use {tool} ({copies_text(line.tools[tool])}) in every earlier cycle{_still_open(line)}."
    yield from _earlier_slots(line, words, part, cycle)


def changeovers_before(line: Line, words: TimeWords, part: Part, name: str, cycle: int) -> Iterator[str]:
    steps = [step for step in change_steps(line, name) if step.ready <= cycle]
    own = steps.pop() if steps and steps[-1].part == part.part_id else None
    if slow := [len(step.cycles) for step in steps if step.cycles]:
        yield f"{name} spends {words.length(sum(slow))} on {counted(len(slow), 'changeover')} for earlier doors."
    if own:
        when = f" {words.period(own.cycles[0], own.cycles[-1])}" if own.cycles else ""
        yield f"{name} changes over for it {change_text(own.before, own.after)}{when}."


def _who_is_ahead(line: Line, part: Part, ahead: list[Part]) -> str:
    def due(door: Part) -> int:
        return line.dues[door.order_name].cycle if door.order_name in line.dues else NEVER

    def rank(other: Part) -> str:
        if other.urgent:
            return "also in a rush" if part.urgent else "in a rush"
        if part.urgent:
            return "in no rush"
        if due(other) < due(part):
            return "with a due time" if due(part) == NEVER else "due sooner"
        if part.order and other.order == part.order:
            return "of the same order"
        if other.batch_number == part.batch_number:
            return "of other orders in its batch" if part.order else "of the same batch"
        return "of earlier batches" if other.batch_number < part.batch_number else "of later batches"

    return listed(f"{n:,} {words}" for words, n in Counter(map(rank, ahead)).items())


def _earlier_slots(line: Line, words: TimeWords, part: Part, cycle: int) -> Iterator[str]:
    """What stands in the way on each workstation that could paint the part sooner."""
    findings: defaultdict[str, list[str]] = defaultdict(list)
    for name, tools in line.kinds.of(part).options.items():
        free = line.availability(name)
        earlier = range(free.first, cycle)
        running = [at for at in earlier if free.is_open(at)]
        idle = [at for at in running if at not in line.booked[name]]
        roomy = _with_time_to_change(line, part, name, idle)
        if usable := next((at for at in roomy if line.has_tools(tools, at)), None):
            findings[f"There is room on {{}} {words.period(usable, usable)}."].append(name)
        elif roomy:
            findings[f"Whenever there is room earlier on {{}}, {_busy_tools(line, tools, roomy)}."].append(name)
        elif idle:
            findings["No earlier gap on {} is long enough for it and the changeovers."].append(name)
        elif earlier:
            how = "taken" if len(running) == len(earlier) else "taken or stopped" if running else "stopped"
            findings[f"Every earlier cycle{_still_open(line)} is {how} on {{}}."].append(name)
    for sentence, names in findings.items():
        yield sentence.replace("{}", some_of(names), 1)


def _with_time_to_change(line: Line, part: Part, name: str, idle: list[int]) -> list[int]:
    """The cycles that the part could take with no other part moving."""
    if not line.setup.shop.changeovers_take_time:
        return idle
    free, queue = line.availability(name), line.booked[name]
    others = sorted(at for at, other in queue.items() if other.part.part_id != part.part_id)

    def fits(cycle: int) -> bool:
        at = bisect_left(others, cycle)
        before = free.then(queue[others[at - 1]].operation, others[at - 1]) if at else free
        after = free.then(part.opn_type, cycle)
        return before.allows(part.opn_type, cycle) and all(
            after.allows(queue[following].operation, following) for following in others[at : at + 1]
        )

    return list(filter(fits, idle))


def _still_open(line: Line) -> str:
    return " that can still be loaded" if line.floor.gate_due else ""


def _busy_tools(line: Line, tools: tuple[str, ...], cycles: list[int]) -> str:
    busy = {tool: sum(not line.has_tools([tool], cycle) for cycle in cycles) for tool in tools}
    blamed = [tool for tool in tools if busy[tool] == len(cycles)][:1] or [tool for tool in tools if busy[tool]]
    return f"other doors are using {listed((f'{tool} ({copies_text(line.tools[tool])})' for tool in blamed), 'or')}"
