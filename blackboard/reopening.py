"""What every event does to the plan: it starts a new negotiation, in the write that records the event."""

from msgspec.structs import replace

from blackboard.change import WATCHERS, Change
from blackboard.kinds import Kinds
from blackboard.line import Line
from blackboard.negotiation import Negotiation
from blackboard.records import Part


def expose(part: Part) -> Part:
    """Put a part back in the input area, with no holder."""
    return replace(_unbook(part), part_status="waiting", curr_assignment=None)


def reopen(line: Line, event: Change, priority: int | None) -> Change:
    """Complete an event so that parts of `priority` and later are negotiable again; None keeps the plan as it is.

    Earlier priorities are left alone, which is why a later batch cannot delay an earlier one. An event that
    changes the compatibility graph must pass URGENT.
    """
    before = line.negotiation
    if not before.settled and before.priority is not None:
        priority = before.priority if priority is None else min(priority, before.priority)
    setup = event.setup or line.setup
    parts = {part.part_id: part for part in event.parts}
    if priority is not None:
        kinds = line.kinds
        if line.changes_graph(event):
            kinds = Kinds(setup.shop, line.tools if event.tools is None else event.tools, event.floor or line.floor)
        for part in (line.parts | parts).values():
            if part.part_status != "planned" or part.priority < priority:
                continue
            if setup.policy == "paper" or part.curr_assignment not in kinds.of(part).options:
                parts[part.part_id] = expose(part)
            elif part.cycle is not None or (part.urgent and _unbook(part) != part):
                parts[part.part_id] = _unbook(part)
    number = before.number + 1
    return replace(
        event,
        parts=tuple(parts.values()),
        negotiation=Negotiation(number=number, reopened=number, priority=priority),
        ring=(*setup.shop.workstations, WATCHERS),
    )


def hold(line: Line) -> Change | None:
    """Stop the agents from writing, for an event that keeps losing the race against them.

    The pass then waits for somebody who never answers. The event ends it, or failing that the agents' time-out.
    """
    negotiation = line.negotiation
    if negotiation.current is None:
        return None
    held = replace(negotiation.current, busy=(WATCHERS,), interrupted=True)
    return Change(negotiation=replace(negotiation, number=negotiation.number + 1, current=held))


def _unbook(part: Part) -> Part:
    holder = part.curr_assignment
    if holder is None or (part.cycle is None and part.former is not None and part.former[0] == holder):
        return part
    return replace(part, cycle=None, tools=(), former=(holder, part.cycle or 0))
