"""Files know nothing of the floor, so a running line's plan is believed about the events there."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import cast

from msgspec.structs import replace

from blackboard.coats import on_to_next_coat
from blackboard.stored.records import Due, Floor, Hold, Hoses, ListedChange, Part, Status, Stop
from blackboard.stored.shop import Shop
from coordinator.plans.wording import counted, cycles_text, some_of
from coordinator.verifying.finishes import FIXED, as_listed, length_of, with_coats
from coordinator.verifying.fitting import tools_needed
from coordinator.verifying.places import places_of
from coordinator.verifying.proposal import Entry, Mention, Proposal
from coordinator.verifying.rules import ways_to_finish
from coordinator.verifying.situation import Situation

LONGEST_COAT = 100_000  # cycles; a file may claim any length for a painted one
# In the reasons that an operator's decision may lie behind.
_AFTER_EVENTS = ("rejected at", "pinned to", "waits because", "is on hold")


def as_told(plain: Situation, proposal: Proposal) -> Situation:
    """`plain` is what the files say."""
    shop, stops = plain.shop, dict(plain.floor.stops)
    for stated in proposal.all_stops:
        name, stop = stated.workstation, Stop(stated.first, stated.last)
        if name in shop.workstations and stop not in stops.get(name, ()):
            stops[name] = (*stops.get(name, ()), stop)
    silent = tuple(name for name in shop.workstations if proposal.workstations.get(name) == "silent")
    floor = Floor(cycle=cycles_ended(proposal), gate_due=proposal.gate_due, stops=stops, silent=silent)
    arrived = _with_other_batches(shop, plain.parts, proposal.mentions)
    tools = {tool: proposal.tools.get(tool, copies) for tool, copies in shop.tools.items()}
    told = replace(plain, tools=tools, floor=floor, parts=arrived, knows_the_gate=_is_json(proposal))
    told = replace(told, parts=arrived | {part.part_id: part for part in _after_events(told, proposal)})
    told = replace(told, floor=replace(floor, set_ups=_set_ups(told, proposal), changeovers=_listed(proposal)))
    if proposal.orders is not None:
        told = replace(
            told, dues={row.order: Due(row.due_cycle) for row in proposal.orders if row.due_cycle is not None}
        )
    trusted = [*_news(told, plain, arrived)]
    notes = ["this is a running line's plan" + (f"; taken from it on trust: {'; '.join(trusted)}" if trusted else "")]
    if shop.tools and not proposal.tools:
        notes.append("it does not say what the magazine holds now, so the shop file counts")
    if shop.drying and any(entry.painted for entry in proposal.assignments):
        notes.append("it does not say when its painted coats ended, so they count as dry")
    if not told.knows_the_gate and any(door.coats > 1 for door in arrived.values()):
        notes.append("it does not say when the gate next opens, so the openings between coats are not checked")
    return replace(told, notes=(*notes, *plain.notes))


def cycles_ended(proposal: Proposal) -> int:
    """A table shows them only by its painted parts, and a booth may report before the cycle has ended."""
    if _is_json(proposal):
        return proposal.cycle
    return max(0, min([proposal.cycle, *(row.cycle - 1 for row in proposal.assignments if row.state == "loaded")]))


def _is_json(proposal: Proposal) -> bool:
    """Only that form says how far the line has got."""
    return bool(proposal.gate_due or proposal.workstations)


def _listed(proposal: Proposal) -> dict[str, tuple[ListedChange, ...]]:
    """The changeovers that a list has shown: they begin before the next opening, or have lost their door."""
    listed: dict[str, tuple[ListedChange, ...]] = {}
    for change in proposal.changes:
        ready = change.ready or max(change.cycles, default=-1) + 1
        if ready and (min([*change.cycles, ready]) <= proposal.gate_due or not change.part):
            shown = ListedChange(change.before, change.after, tuple(change.cycles), ready)
            listed[change.workstation] = (*listed.get(change.workstation, ()), shown)
    return listed


def _set_ups(told: Situation, proposal: Proposal) -> dict[str, Hoses]:
    """In the plan's favour, all cycles since a workstation's last part are taken to have gone on its next change."""
    places = places_of(told, proposal.assignments)
    coats = [(place.last, place.entry.workstation, place.coat.part.opn_type) for place in places]
    failed = (coat for coat in proposal.repainted if coat.part in told.parts)
    coats += ((coat.cycle, coat.workstation, coat.operation or told.parts[coat.part].opn_type) for coat in failed)
    ended, set_ups, ahead = told.floor.cycle, dict[str, Hoses](), set[str]()
    for cycle, name, operation in sorted(coats):
        if cycle <= ended:
            set_ups[name] = Hoses(operation, None, ended - cycle)
        elif name not in ahead:
            ahead.add(name)
            if (last := set_ups.get(name)) and last.done and last.operation != operation:
                set_ups[name] = replace(last, towards=operation)
    # A listed change may have ended, though its doors never came. Then the next one begins from that paint.
    for name, change in {change.workstation: change for change in reversed(proposal.changes)}.items():
        if (last := set_ups.get(name)) and last.done and change.before not in (last.operation, last.towards):
            set_ups[name] = Hoses(change.before, change.after, last.done)
    return set_ups


def _with_other_batches(shop: Shop, known: dict[str, Part], mentions: list[Mention]) -> dict[str, Part]:
    """The list's parts under the ids that the line gave them, and other batches' as the plan describes them."""

    def listed_id(mention: Mention) -> str:
        return mention.part if mention.part in known else mention.part.removeprefix(f"{mention.batch}/")

    def is_listed(row: Mention) -> bool:
        part, described = known.get(listed_id(row)), (row.width, row.height, row.finish or row.operation)
        return part is not None and (*part.part_dim, part.finish or part.opn_type) == described

    votes = Counter(mention.batch for mention in mentions if is_listed(mention))
    if not votes:
        return known
    batch = max(votes, key=votes.__getitem__)
    on_line = {listed_id(mention): mention.part for mention in mentions if mention.batch == batch}
    rows: defaultdict[str, list[Mention]] = defaultdict(list)
    for row in mentions:
        if row.batch not in (batch, "") and row.width and row.height:
            rows[row.part].append(row)
    others = {part_id: _as_described(shop, own) for part_id, own in rows.items()}
    own = (replace(part, part_id=on_line.get(part.part_id, part.part_id)) for part in known.values())
    return others | {part.part_id: part for part in own}


def _as_described(shop: Shop, rows: list[Mention]) -> Part:
    """A door keeps the coats that it arrived with, so the plan's word for them counts where it gives them all."""
    row = rows[-1]
    size = row.width or 0, row.height or 0
    door = Part(part_id=row.part, part_dim=size, opn_type=row.finish or row.operation, batch=row.batch)
    if not row.finish:
        return door
    if all(isinstance(coat, Entry) for coat in rows):
        operations = tuple(coat.operation for coat in sorted(rows, key=lambda coat: coat.coat or 0))
    else:
        operations = row.operations
    return replace(with_coats(door, operations), finish=row.finish) if operations else as_listed(shop, door)


def _after_events(told: Situation, proposal: Proposal) -> Iterator[Part]:
    # Booths report in turn, so nothing is painted after the first cycle that still has a loaded part.
    horizon = max(proposal.cycle, proposal.gate_due) + told.shop.gate_every * bool(proposal.gate_due)
    reached = min([horizon, *(row.cycle for row in proposal.assignments if row.state == "loaded")])
    doors: dict[str, Part] = {}
    for entry in sorted(proposal.assignments, key=lambda row: row.cycle):
        if door := doors.get(entry.part) or told.parts.get(entry.part):
            doors[entry.part] = _as_placed(told, door, entry, max(reached, told.floor.cycle))
    for row in proposal.cancelled:
        if door := doors.get(row.part) or told.parts.get(row.part):
            doors[row.part] = door if door.part_status in FIXED and not door.later else _cancelled(door)
    for row in proposal.unplanned:
        door = doors.get(row.part) or told.parts.get(row.part)
        if door and any(words in row.reason for words in _AFTER_EVENTS) and ways_to_finish(told, door):
            doors[row.part] = replace(door, hold=Hold())
    return iter(doors.values())


def _cancelled(door: Part) -> Part:
    """The coats that it has had stay on record."""
    is_painted = door.part_status == "painted"
    return replace(on_to_next_coat(door) if is_painted else door, part_status="cancelled")


def _as_placed(told: Situation, door: Part, entry: Entry, reached: int) -> Part:
    """The door after one more of its rows, taken in the order of their cycles."""
    shop, name = told.shop, entry.workstation
    door = replace(door, urgent=door.urgent or entry.urgent, order=entry.order or door.order)
    if (door.later and door.part_status in FIXED) or entry.coat not in (None, door.coat):
        return door
    # `part move` sets a pin, and `part reject` lifts one.
    door = replace(door, pin=door.pin if entry.pinned is None else name if entry.pinned else None)
    length = (
        entry.cycle + 1 - entry.first_cycle if 0 < entry.first_cycle <= entry.cycle else length_of(shop, name, door)
    )
    is_painted = entry.painted and 0 < entry.cycle + 1 - length <= reached
    is_loaded = entry.state == "loaded" and entry.cycle > told.floor.cycle and name in shop.workstations
    if not is_painted and not is_loaded:
        return door
    tools = tools_needed(shop, name, door) if name in shop.workstations else ()
    place = {"curr_assignment": name, "cycle": entry.cycle, "length": min(length, LONGEST_COAT), "tools": tools}
    door = replace(door, part_status=cast(Status, entry.state), **place)
    return on_to_next_coat(door) if door.later and entry.state == "unloaded" else door


def _news(told: Situation, plain: Situation, arrived: dict[str, Part]) -> Iterator[str]:
    """All that the plan says and the files do not."""
    parts = told.parts.values()
    if told.floor.cycle:
        yield f"{counted(told.floor.cycle, 'cycle')} ended"
    yield from (f"{n} of {tool} in the magazine" for tool, n in told.tools.items() if n != told.shop.tools[tool])
    for name, stops in told.floor.stops.items():
        unheard_of = (stop for stop in stops if stop not in plain.floor.stops.get(name, ()))
        yield from (f"{name} down {cycles_text(stop.first, stop.last)}" for stop in unheard_of)
    yield from (f"{name} silent" for name in told.floor.silent)
    if cancelled := [part.part_id for part in parts if part.part_status == "cancelled"]:
        yield f"{some_of(cancelled)} cancelled"
    if overruled := [
        part.part_id for part in parts if part.hold or (part.coat == 1 and part.pin != arrived[part.part_id].pin)
    ]:
        yield f"{some_of(overruled)} moved or held back on the floor"
    if told.shop.changeovers_take_time and (
        begun := [name for name, hoses in told.floor.set_ups.items() if hoses.towards]
    ):
        yield f"{some_of(begun)} changing over since the last door there"
    if promised := [order for order, due in told.dues.items() if plain.dues.get(order) != due]:
        yield f"the due time of {some_of(promised)}"
    if others := len(parts) - len(plain.parts):
        yield f"{counted(others, 'door')} of other batches"
