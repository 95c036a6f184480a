"""Files know nothing of the floor, so a running line's plan is believed about the events there."""

from collections import Counter
from collections.abc import Iterator
from typing import cast

from msgspec.structs import replace

from blackboard.stored.records import Due, Floor, Hoses, Part, Status, Stop
from coordinator.plans.wording import counted, cycles_text, some_of
from coordinator.verifying.fitting import places_for, tools_needed
from coordinator.verifying.proposal import Entry, Mention, Proposal
from coordinator.verifying.situation import Situation

_AFTER_EVENTS = ("rejected at", "pinned to", "waits because")  # in reasons that an operator's decision may lie behind


def as_told(plain: Situation, proposal: Proposal) -> Situation:
    """`plain` is what the files say."""
    shop, stops = plain.shop, dict(plain.floor.stops)
    for it in proposal.all_stops:
        if it.workstation in shop.workstations and Stop(it.first, it.last) not in stops.get(it.workstation, ()):
            stops[it.workstation] = (*stops.get(it.workstation, ()), Stop(it.first, it.last))
    silent = tuple(name for name in shop.workstations if proposal.workstations.get(name) == "silent")
    floor = Floor(cycle=cycles_ended(proposal), gate_due=proposal.gate_due, stops=stops, silent=silent)
    arrived = _with_other_batches(plain.parts, proposal.mentions)
    tools = {tool: proposal.tools.get(tool, copies) for tool, copies in shop.tools.items()}
    told = replace(plain, tools=tools, floor=floor, parts=arrived)
    told = replace(told, parts=arrived | {part.part_id: part for part in _after_events(told, proposal)})
    told = replace(told, floor=replace(floor, set_ups=_set_ups(told, proposal)))
    if proposal.orders is not None:
        told = replace(told, dues={it.order: Due(it.due_cycle) for it in proposal.orders if it.due_cycle is not None})
    trusted = [*_news(told, plain, arrived)]
    notes = ["this is a running line's plan" + (f"; taken from it on trust: {'; '.join(trusted)}" if trusted else "")]
    if shop.tools and not proposal.tools:
        notes.append("it does not say what the magazine holds now, so the shop file counts")
    return replace(told, notes=(*notes, *plain.notes))


def cycles_ended(proposal: Proposal) -> int:
    """A table shows them only by its painted parts, and a booth may report before the cycle has ended."""
    if proposal.gate_due or proposal.workstations:
        return proposal.cycle
    return max(0, min([proposal.cycle, *(it.cycle - 1 for it in proposal.assignments if it.state == "loaded")]))


def _set_ups(told: Situation, proposal: Proposal) -> dict[str, Hoses]:
    """In the plan's favour, all cycles since a workstation's last part are taken to have gone on its next change."""
    coats = [(it.cycle, it.workstation, it.part) for it in proposal.assignments]
    coats += ((it.cycle, it.workstation, it.part) for it in proposal.repainted)
    ended, set_ups, ahead = told.floor.cycle, dict[str, Hoses](), set[str]()
    for cycle, name, part_id in sorted(coat for coat in coats if coat[2] in told.parts):
        operation = told.parts[part_id].opn_type
        if cycle <= ended:
            set_ups[name] = Hoses(operation, None, ended - cycle)
        elif name not in ahead:
            ahead.add(name)
            if (last := set_ups.get(name)) and last.done and last.operation != operation:
                set_ups[name] = replace(last, towards=operation)
    return set_ups


def _with_other_batches(known: dict[str, Part], mentions: list[Mention]) -> dict[str, Part]:
    """The list's parts under the ids that the line gave them, and other batches' as the plan describes them."""

    def listed_id(mention: Mention) -> str:
        return mention.part if mention.part in known else mention.part.removeprefix(f"{mention.batch}/")

    def is_listed(it: Mention) -> bool:
        part = known.get(listed_id(it))
        return part is not None and (*part.part_dim, part.opn_type) == (it.width, it.height, it.operation)

    votes = Counter(mention.batch for mention in mentions if is_listed(mention))
    if not votes:
        return known
    batch = max(votes, key=votes.__getitem__)
    on_line = {listed_id(mention): mention.part for mention in mentions if mention.batch == batch}
    others = {
        it.part: Part(part_id=it.part, part_dim=(it.width, it.height), opn_type=it.operation, batch=it.batch)
        for it in mentions
        if it.batch not in (batch, "") and it.width and it.height
    }
    own = (replace(part, part_id=on_line.get(part.part_id, part.part_id)) for part in known.values())
    return others | {part.part_id: part for part in own}


def _after_events(told: Situation, proposal: Proposal) -> Iterator[Part]:
    for mention in proposal.cancelled:
        if part := told.parts.get(mention.part):
            yield replace(part, part_status="cancelled")
    for mention in proposal.unplanned:
        if (part := told.parts.get(mention.part)) and any(words in mention.reason for words in _AFTER_EVENTS):
            yield replace(part, rejected_by=tuple(places_for(told.shop, told.tools, told.floor, part)))
    # Booths report in turn, so nothing is painted after the first cycle that still has a loaded part.
    horizon = max(proposal.cycle, proposal.gate_due) + told.shop.gate_every * bool(proposal.gate_due)
    reached = min([horizon, *(it.cycle for it in proposal.assignments if it.state == "loaded")])
    for entry in proposal.assignments:
        if part := told.parts.get(entry.part):
            yield _as_placed(told, part, entry, max(reached, told.floor.cycle))


def _as_placed(told: Situation, part: Part, entry: Entry, reached: int) -> Part:
    name, ended = entry.workstation, told.floor.cycle
    # `part move` sets a pin, and `part reject` lifts one.
    pin = part.pin if entry.pinned is None else name if entry.pinned else None
    part = replace(part, pin=pin, urgent=part.urgent or entry.urgent, order=entry.order or part.order)
    tools = tools_needed(told.shop, name, part) if name in told.shop.workstations else None
    is_painted = entry.painted and 0 < entry.cycle <= reached
    if is_painted or (entry.state == "loaded" and entry.cycle > ended and tools is not None):
        return replace(
            part, part_status=cast(Status, entry.state), curr_assignment=name, cycle=entry.cycle, tools=tools or ()
        )
    return part


def _news(told: Situation, plain: Situation, arrived: dict[str, Part]) -> Iterator[str]:
    """All that the plan says and the files do not."""
    parts = told.parts.values()
    if told.floor.cycle:
        yield f"{counted(told.floor.cycle, 'cycle')} ended"
    yield from (f"{n} of {tool} in the magazine" for tool, n in told.tools.items() if n != told.shop.tools[tool])
    for name, stops in told.floor.stops.items():
        unheard_of = (it for it in stops if it not in plain.floor.stops.get(name, ()))
        yield from (f"{name} down {cycles_text(it.first, it.last)}" for it in unheard_of)
    yield from (f"{name} silent" for name in told.floor.silent)
    if cancelled := [part.part_id for part in parts if part.part_status == "cancelled"]:
        yield f"{some_of(cancelled)} cancelled"
    if overruled := [part.part_id for part in parts if part.rejected_by or part.pin != arrived[part.part_id].pin]:
        yield f"{some_of(overruled)} moved or held back on the floor"
    if told.shop.changeovers_take_time and (begun := [name for name, it in told.floor.set_ups.items() if it.towards]):
        yield f"{some_of(begun)} changing over since the last part there"
    if promised := [it for it, due in told.dues.items() if it not in plain.dues or plain.dues[it].cycle != due.cycle]:
        yield f"the due time of {some_of(promised)}"
    if others := len(parts) - len(plain.parts):
        yield f"{counted(others, 'part')} of other batches"
