"""What every event does to the plan: it starts a new negotiation, in the write that records the event."""

from collections.abc import Iterable

from msgspec.structs import replace

from blackboard.coats import open_coats, present_coat, without_plan
from blackboard.line import Line
from blackboard.scheduling import adjustments
from blackboard.scheduling.changeovers import without_impossible_changes
from blackboard.scheduling.promises import is_everyday, promises_after
from blackboard.stored.change import WATCHERS, Change
from blackboard.stored.negotiation import Negotiation
from blackboard.stored.records import Part, Queues

_GROUND = ("setup", "tools", "floor", "dues", "breaks")  # all that a plan rests on, besides the parts


def reopen(line: Line, event: Change, *, overtaken: bool = False) -> Change:
    """Complete an event so that the agents plan again. Every coat keeps its place for now, if it still can.

    A plan that the clock has `overtaken` is not worth mending, however small the event.
    """
    after, changed = _with_floor_adjusted(line, event)

    def adjust(parts: Iterable[Part]) -> None:
        parts = tuple(parts)
        changed.update((part.part_id, part) for part in parts)
        after.apply(Change(parts=parts))

    adjust(adjustments.loaded_without_a_place(after))
    adjust(adjustments.strand(after))
    if _starts_afresh(line, event, after):
        adjust(without_plan(part) for part in after.parts.values() if any(coat.holder for coat in open_coats(part)))
    elif not _only_brings_doors(line, after, changed):
        adjust(without_plan(part) for part in changed.values() if _becomes_urgent(line, part))
        adjust(after.parts_with(adjustments.displaced(after)))

    former = _former(line, changed)
    floor = event.floor if after.floor == (event.floor or line.floor) else after.floor
    change = replace(event, floor=floor, parts=tuple(changed.values()), former=former)
    if overtaken or not is_everyday(line, event, after):
        return _negotiate(line, change, Negotiation(replan=True))
    promises = promises_after(after, former[0] if former else line.former_plan)
    return _negotiate(line, change, Negotiation(replan=True, promises=promises, only_frees=not after.exposed))


def takes_places(line: Line, event: Change) -> bool:
    """Whether an event leaves some coat, or listed changeover, where it can no longer be."""
    after, changed = _with_floor_adjusted(line, event)
    return (
        after.floor != (event.floor or line.floor)
        or changed != {part.part_id: part for part in event.parts}
        or any(adjustments.loaded_without_a_place(after))
        or any(adjustments.strand(after))
        or any(adjustments.displaced(after))
    )


def carry_on(line: Line, event: Change) -> Change:
    """Complete an event that the plan foresaw, such as the end of a cycle. It moves no part of a settled plan."""
    if not line.negotiation.has_plan:
        return reopen(line, event)
    return _negotiate(line, event, Negotiation(replan=False))


def bring_back(line: Line, event: Change) -> Change:
    """Complete an event that puts every coat back in a plan that the agents once settled, whatever they are doing."""
    return _negotiate(line, event, Negotiation(replan=False))


def hold(line: Line) -> Change | None:
    """Stop the agents from writing, for an event that keeps losing the race against them.

    The event ends the hold, or failing that the agents' time-out does.
    """
    negotiation = line.negotiation
    if negotiation.current is None:
        return None
    return Change(negotiation=replace(negotiation, number=negotiation.number + 1, on_hold=True))


def _with_floor_adjusted(line: Line, event: Change) -> tuple[Line, dict[str, Part]]:
    """A private copy of the line after the event, with only such listed changes and loaded doors as can stay."""
    changed = {part.part_id: part for part in event.parts}
    parts = line.parts | changed
    for part_id in event.withdrawn:
        del parts[part_id]
    # Only what is painted at first, and without the plan, so that the loaded doors compete with nothing else.
    painted = tuple(without_plan(part) for part in parts.values() if part.part_status == "painted")
    facts = {fact: getattr(line, fact) for fact in _GROUND if getattr(event, fact) is None}
    facts |= {fact: getattr(event, fact) for fact in _GROUND if fact not in facts}
    room = Line(Change(parts=painted, **facts))
    room.apply(Change(floor=without_impossible_changes(room)))
    loaded = [part for part in parts.values() if part.part_status == "loaded"]
    changed |= {part.part_id: part for part in adjustments.adjust_loaded(room, loaded)}
    return line.with_change(replace(event, floor=room.floor, parts=tuple(changed.values()))), changed


def _negotiate(line: Line, event: Change, negotiation: Negotiation) -> Change:
    number = line.negotiation.number + 1
    names = tuple((event.setup or line.setup).shop.workstations)
    # One agent is enough to open the first pass, and the others would only race it. If it is dead, they look anyway.
    absent = (event.floor or line.floor).absent
    first = tuple(name for name in names if name not in absent)[:1]
    return replace(
        event,
        negotiation=replace(negotiation, number=number, reopened=number),
        advice={} if line.advice else None,
        ring=(*(names if event.setup or not first else first), WATCHERS),
    )


def _only_brings_doors(line: Line, after: Line, changed: dict[str, Part]) -> bool:
    """Then a plan that stood still stands, and need not be checked."""
    was, floor = line.floor, after.floor
    same_floor = replace(floor, batches=was.batches, batches_forecast=was.batches_forecast) == was
    same_ground = all(getattr(after, fact) == getattr(line, fact) for fact in ("setup", "tools", "breaks"))
    only_new = all(part.part_status == "waiting" and part_id not in line.parts for part_id, part in changed.items())
    return line.negotiation.has_plan and same_floor and same_ground and only_new and len(after.parts) > len(line.parts)


def _becomes_urgent(line: Line, part: Part) -> bool:
    """A new rush door gives up its place, to get an earlier one."""
    return part.urgent and part.part_id in line.parts and not line.parts[part.part_id].urgent


def _former(line: Line, changed: dict[str, Part]) -> tuple[Queues, ...] | None:
    """A silence may end, and then the plan from before it is valid again. Coats that leave a queue were in both."""
    plans = line.former
    if line.negotiation.has_plan:
        plans = (line.queues(), *line.former[-1:]) if line.floor.silent else (line.queues(),)
    waiting = {part.part_id for part in changed.values() if part.part_status == "waiting"}
    for name, queue in line.inside.items():
        loaded = ((cycle, part) for cycle, part in sorted(queue.items()) if part.part_status == "loaded")
        if leaving := {present_coat(part).id: cycle for cycle, part in loaded if part.part_id in waiting}:
            plans = tuple(plan | {name: leaving | plan.get(name, {})} for plan in plans)
    return None if plans is line.former else plans


def _starts_afresh(line: Line, event: Change, after: Line) -> bool:
    """Policy `paper` fills the cycles in turn, so it can keep its plan only if new parts just go in the gaps."""
    if after.setup.policy != "paper":
        return False
    arrives = event.batches and not any(part.urgent or part.part_id in line.parts for part in event.parts)
    only_adds = arrives and after.floor.stops == line.floor.stops
    return after.setup.shop.changeovers_take_time or not after.is_simple or not only_adds
