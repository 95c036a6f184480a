"""The situation that files describe. They rule, but a running line's plan is believed about events on the floor."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import cast

from msgspec.structs import replace

from blackboard.records import Floor, Part, Status, Stop
from blackboard.shop import Shop
from coordinator.analysis.verifying.fitting import places_for, tools_needed
from coordinator.analysis.verifying.proposal import Entry, Mention, Proposal
from coordinator.analysis.verifying.situation import Situation
from coordinator.analysis.wording import counted, listed, some_of

_AFTER_EVENTS = ("rejected at", "pinned to", "waits because")  # in reasons that an operator's decision may lie behind


def of_files(shop: Shop, parts: Sequence[Part], proposal: Proposal) -> Situation:
    plain = Situation(shop=shop, tools=shop.tools, floor=Floor(), parts={part.part_id: part for part in parts})
    changed = {tool: n for tool, n in proposal.tools.items() if shop.tools.get(tool, n) != n}
    if not proposal.of_running_line:
        counts = [f"{n} of {tool}" for tool, n in changed.items()]
        return (
            replace(plain, notes=(f"the plan was made with {listed(counts)}, unlike the shop file",))
            if counts
            else plain
        )

    states = {name: state for name, state in proposal.workstations.items() if name in shop.workstations}
    floor = Floor(
        cycle=proposal.cycle,
        gate_due=proposal.gate_due,
        stops={name: (Stop(proposal.cycle + 1),) for name, state in states.items() if state == "down"},
        silent=tuple(name for name, state in states.items() if state == "silent"),
    )
    arrived = _with_other_batches(plain.parts, proposal.mentions)
    told = replace(plain, tools=shop.tools | changed, floor=floor, parts=arrived)
    told = replace(told, parts=arrived | {part.part_id: part for part in _after_events(told, proposal)})
    trusted = [*_news(told, arrived, len(parts))]
    note = "this is a running line's plan" + (f"; taken from it on trust: {'; '.join(trusted)}" if trusted else "")
    if shop.tools and not proposal.tools:
        return replace(told, notes=(note, "it does not say what the magazine holds now, so the shop file counts"))
    return replace(told, notes=(note,))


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
        it.part: Part(part_id=it.part, part_dim=(it.width, it.height), opn_type=it.operation)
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
    for entry in proposal.assignments:
        if part := told.parts.get(entry.part):
            yield _as_placed(told, part, entry)


def _as_placed(told: Situation, part: Part, entry: Entry) -> Part:
    name, ended = entry.workstation, told.floor.cycle
    # `part move` sets a pin, and `part reject` lifts one.
    pin = part.pin if entry.pinned is None else name if entry.pinned else None
    part = replace(part, pin=pin, urgent=part.urgent or entry.urgent)
    if entry.painted and 0 < entry.cycle <= ended:
        return replace(part, part_status=cast(Status, entry.state), curr_assignment=name, cycle=entry.cycle)
    if entry.state == "loaded" and entry.cycle > ended and name in told.shop.workstations:
        tools = tools_needed(told.shop, name, part)
        return replace(part, part_status="loaded", curr_assignment=name, cycle=entry.cycle, tools=tools)
    return part


def _news(told: Situation, arrived: dict[str, Part], parts_listed: int) -> Iterator[str]:
    """All that the plan says and the files do not."""
    parts = told.parts.values()
    if told.floor.cycle:
        yield f"{counted(told.floor.cycle, 'cycle')} ended"
    yield from (f"{n} of {tool} in the magazine" for tool, n in told.tools.items() if n != told.shop.tools[tool])
    yield from (f"{name} down" for name in told.floor.stops)
    yield from (f"{name} silent" for name in told.floor.silent)
    if cancelled := [part.part_id for part in parts if part.part_status == "cancelled"]:
        yield f"{some_of(cancelled)} cancelled"
    if overruled := [part.part_id for part in parts if part.rejected_by or part.pin != arrived[part.part_id].pin]:
        yield f"{some_of(overruled)} moved or held back on the floor"
    if others := len(parts) - parts_listed:
        yield f"{counted(others, 'part')} of other batches"
