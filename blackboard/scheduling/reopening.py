"""What every event does to the plan: it starts a new negotiation, in the write that records the event."""

from collections import Counter
from collections.abc import Iterator

from msgspec.structs import replace

from blackboard.coats import expose
from blackboard.kinds import Lot, suitable
from blackboard.line import Line
from blackboard.scheduling.flow import Flow
from blackboard.scheduling.timetable import Timetable
from blackboard.stored.change import WATCHERS, Change
from blackboard.stored.negotiation import Negotiation
from blackboard.stored.records import NEVER, Part, Queues


def reopen(line: Line, event: Change) -> Change:
    """Complete an event so that the agents plan again. Every part keeps its place for now, if it still can."""
    parts = line.parts | {part.part_id: part for part in event.parts}
    for part_id in event.withdrawn:
        del parts[part_id]
    after = Line(
        Change(
            setup=event.setup or line.setup,
            tools=line.tools if event.tools is None else event.tools,
            floor=event.floor or line.floor,
            dues=line.dues if event.dues is None else event.dues,
            parts=tuple(part for part in parts.values() if part.part_status == "painted"),
        )
    )
    changed = {part.part_id: part for part in event.parts}
    changed |= {part.part_id: part for part in _local_adjustments(after, _with_status(parts, "loaded"))}
    parts |= changed
    after.apply(Change(parts=tuple(_with_status(parts, "loaded"))))
    changed |= {part.part_id: part for part in _strand(after, _with_status(parts, "waiting", "planned"))}
    planned = _with_status(parts | changed, "planned")
    adjusted = map(expose, planned) if _starts_afresh(line, event) else _keep_bookings(after, planned)
    changed |= {part.part_id: part for part in adjusted}
    former = _former(line, changed)
    return _negotiate(line, replace(event, parts=tuple(changed.values()), former=former), replan=True)


def carry_on(line: Line, event: Change) -> Change:
    """Complete an event that the plan foresaw, such as the end of a cycle. It moves no part of a settled plan."""
    if not line.negotiation.has_plan:
        return reopen(line, event)
    return _negotiate(line, event, replan=False)


def hold(line: Line) -> Change | None:
    """Stop the agents from writing, for an event that keeps losing the race against them.

    The event ends the hold, or failing that the agents' time-out does.
    """
    negotiation = line.negotiation
    if negotiation.current is None:
        return None
    return Change(negotiation=replace(negotiation, number=negotiation.number + 1, on_hold=True))


def _negotiate(line: Line, event: Change, *, replan: bool) -> Change:
    number = line.negotiation.number + 1
    return replace(
        event,
        negotiation=Negotiation(number=number, reopened=number, replan=replan),
        advice={} if line.advice else None,
        ring=(*(event.setup or line.setup).shop.workstations, WATCHERS),
    )


def _former(line: Line, changed: dict[str, Part]) -> tuple[Queues, ...] | None:
    """A silence may end, and then the plan from before it is valid again. Parts that leave a queue were in both."""
    plans = line.former
    if line.negotiation.has_plan:
        plans = (line.queues(), *line.former[-1:]) if line.floor.silent else (line.queues(),)
    waiting = {part.part_id for part in _with_status(changed, "waiting")}
    for name, queue in line.inside.items():
        if leaving := {part.part_id: cycle for cycle, part in sorted(queue.items()) if part.part_id in waiting}:
            plans = tuple(plan | {name: leaving | plan.get(name, {})} for plan in plans)
    return None if plans is line.former else plans


def _starts_afresh(line: Line, event: Change) -> bool:
    """Policy `paper` fills the cycles in turn, so it can keep its plan only if new parts just go in the gaps."""
    setup = event.setup or line.setup
    arrives = event.parts and not any(part.urgent or part.part_id in line.parts for part in event.parts)
    only_adds = arrives and event.setup is None and event.floor and event.floor.stops == line.floor.stops
    return setup.policy == "paper" and (setup.shop.changeovers_take_time or not only_adds)


def _with_status(parts: dict[str, Part], *statuses: str) -> list[Part]:
    return [part for part in parts.values() if part.part_status in statuses]


def _local_adjustments(after: Line, loaded: list[Part]) -> Iterator[Part]:
    """Loaded parts keep their place if they can. Where too few can, urgent and earlier ones are kept."""
    shop = after.setup.shop
    in_use = Counter(after.in_use)
    queues = {
        name: {at: it for at, it in after.inside[name].items() if at > after.floor.cycle} for name in after.booked
    }
    free = {name: after.emptied(name) for name in queues}
    for part in sorted(loaded, key=lambda part: (not part.urgent, part.batch_number, part.cycle, part.file_order)):
        name, cycle = part.curr_assignment or "", part.cycle or 0
        if name not in suitable(shop, part) or len(queues[name]) >= shop.buffer or not free[name].is_open(cycle):
            yield expose(part)
            continue
        tools = shop.tools_for(name, part.opn_type)
        if any(in_use[tool, cycle] >= after.tools[tool] for tool in tools):
            yield expose(part)
            continue
        in_use.update((tool, cycle) for tool in tools)
        queues[name][cycle] = part
        if tools != part.tools:
            yield replace(part, tools=tools)
    for name, queue in queues.items():
        for cycle, part in sorted(queue.items()):
            if part.part_status == "painted" or free[name].allows(part.opn_type, cycle):
                free[name] = free[name].then(part.opn_type, cycle)
            else:
                yield expose(part)  # too soon after another operation


def _strand(after: Line, parts: list[Part]) -> Iterator[Part]:
    """Where workstations will stop with no known end, mark the parts that they cannot get to, least pressing first."""
    leaving = [name for name in after.working if after.availability(name).stops_for_good]
    confined: dict[Lot, list[Part]] = {}
    for part in sorted(parts, key=lambda part: part.file_order) if leaving else ():
        lot = after.kinds.lot_of(replace(part, stranded=False))
        if lot.options and lot.options.keys() <= set(leaving):
            confined.setdefault(lot, []).append(part)
    free = [after.availability(name) for name in leaving]

    def changes(lot: Lot) -> dict[int, int]:
        """By workstation that has time for it, the cycles of changeover that come first."""
        fitting = (at for at, name in enumerate(leaving) if name in lot.options)
        return {at: free[at].changeover_to(lot.operation) for at in fitting if free[at].earliest(lot.operation) < NEVER}

    lots = sorted(confined, key=lambda it: (not it.urgent, it.due, it.batch, min(changes(it).values(), default=0)))
    flow = Flow([len(confined[lot]) for lot in lots], [dict.fromkeys(changes(lot), 0) for lot in lots])
    for at, its in enumerate(free):
        flow.seat(at, [its.up_to(NEVER)], {})
    flow.fill()
    stranded = {part.part_id for at, left in flow.left.items() for part in confined[lots[at]][-left:]}
    for part in parts:
        if part.stranded != (part.part_id in stranded):
            yield replace(expose(part), stranded=not part.stranded)


def _keep_bookings(after: Line, planned: list[Part]) -> Iterator[Part]:
    """The planned parts that lose their holder, or only their cycle."""
    after.apply(Change(parts=tuple(planned)))
    table, shop = Timetable(after), after.setup.shop
    for part in sorted(planned, key=lambda part: part.cycle or 0):
        name, lot = part.curr_assignment or "", after.lot_of(part.part_id)
        if lot is None or name not in lot.options:
            yield expose(part)
        elif part.cycle is None:
            continue
        elif table.earliest(name, lot, part.cycle) == part.cycle and part.tools == shop.tools_for(name, lot.operation):
            table.put(name, part.part_id, lot, part.cycle)
        else:
            yield replace(part, cycle=None, tools=())
