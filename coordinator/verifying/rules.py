"""The rules that every plan must keep. What is already painted is history, and today's shop does not judge it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import TypeVar

from msgspec import Struct

from blackboard.stored.records import Part
from coordinator.plans.wording import counted, cycles_text, listed
from coordinator.verifying.door_rules import Doors, breaches, never_leave
from coordinator.verifying.downtime import last_cycle_of, stop_at
from coordinator.verifying.finishes import coats_of, length_of
from coordinator.verifying.fitting import misfits, places_for, tools_needed
from coordinator.verifying.places import Place, by_door
from coordinator.verifying.proposal import Entry, Proposal
from coordinator.verifying.queues import StatedQueues
from coordinator.verifying.situation import Situation

K = TypeVar("K")


class Fault(Struct, frozen=True):
    rule: str
    parts: list[str]
    text: str


def faults_of(situation: Situation, proposal: Proposal, places: list[Place]) -> Iterator[Fault]:
    yield from _strangers(situation, proposal)
    yield from _repeats(proposal, places)
    queues, doors = StatedQueues(situation, places), by_door(places)
    for place in places:
        broken = [*_timing(place, queues.closed_up_to[place.entry.workstation])]
        if not place.coat.is_painted:
            broken += _placing(situation, place)
        yield from (_fault(rule, place, why) for rule, why in broken)
    yield from (_fault(*breach) for breach in breaches(situation, doors))
    yield from _crowded_slots([row for row in proposal.assignments if row.part not in situation.parts], places)
    yield from (Fault("changeover", ids, text) for ids, text in queues.short_changeovers())
    yield from _overused_tools(situation, queues)
    yield from _overfull_queues(situation)
    yield from _left_out(situation, proposal, queues, doors)


def ways_to_finish(situation: Situation, door: Part) -> list[tuple[Part, list[str]]]:
    """Each coat that is not yet loaded, with the workstations that could paint it. Empty if the door cannot go on."""
    coats = [coat.part for coat in coats_of(door) if coat.part.part_status in ("waiting", "planned")]
    ways = [(part, list(places_for(situation.shop, situation.tools, situation.floor, part))) for part in coats]
    is_away = door.hold is not None and door.hold.until is None
    return ways if all(names for _, names in ways) and not is_away else []


def _fault(rule: str, place: Place, why: str) -> Fault:
    return Fault(rule, [place.entry.part], f"{place.coat.name} is {place.where}, but {why}")


def _strangers(situation: Situation, proposal: Proposal) -> Iterator[Fault]:
    without_zeros = {part_id.lstrip("0"): part_id for part_id in situation.parts if part_id.startswith("0")}
    for part_id in dict.fromkeys(row.part for row in proposal.mentions if row.part not in situation.parts):
        hint = f"; did a spreadsheet drop the zeros of {meant}?" if (meant := without_zeros.get(part_id)) else ""
        yield Fault("unknown-part", [part_id], f"{part_id} is in the plan, but there is no such door{hint}")
    for row in proposal.assignments:
        if (door := situation.parts.get(row.part)) and row.coat is not None and not 0 < row.coat <= door.coats:
            has = f"{row.part} gets {counted(door.coats, 'coat')}"
            yield Fault("unknown-coat", [row.part], f"the plan has a coat {row.coat} of {row.part}, but {has}")


def _repeats(proposal: Proposal, places: list[Place]) -> Iterator[Fault]:
    """A door that has begun may be unplanned for the coats that it has still to get."""
    names = {
        place.entry.part: place.coat.name for place in places if place.coat.door.coats == 1 or not place.coat.is_fixed
    }
    placed = (((place.entry.part, place.coat.name), place.where) for place in places)
    unplanned = (((row.part, names.get(row.part, row.part)), "as unplanned") for row in proposal.unplanned)
    for (part_id, name), wheres in _grouped((*placed, *unplanned)).items():
        if wheres[1:]:
            yield Fault("repeated", [part_id], f"{name} appears {len(wheres)} times: {listed(wheres)}")


def _timing(place: Place, closed: int) -> Iterator[tuple[str, str]]:
    entry, part = place.entry, place.coat.part
    if part.part_status == "cancelled":
        yield "cancelled", "it was cancelled"
    elif place.coat.is_fixed:
        if (entry.workstation, entry.cycle) != (part.curr_assignment, part.cycle):
            verb = "is loaded" if part.part_status == "loaded" else "was painted"
            yield "fixed", f"it {verb} on {part.curr_assignment} in cycle {part.cycle}"
    elif place.first < 1:
        yield "cycle", "cycles count from 1"
    elif any((entry.workstation, entry.cycle) == (failed.workstation, failed.cycle) for failed in part.passes):
        yield "repaint", "that coat failed its inspection, and the door needs another"
    elif place.first <= closed:
        yield "cycle", f"no cycle before {closed + 1} can still be loaded there"
    elif entry.painted:
        yield "cycle", f"it is marked {entry.state} and that cycle has not ended"


def _placing(situation: Situation, place: Place) -> Iterator[tuple[str, str]]:
    shop, floor, entry, part = situation.shop, situation.floor, place.entry, place.coat.part
    if (name := entry.workstation) not in shop.workstations:
        yield "unknown-workstation", "the shop has no such booth"
        return
    yield from misfits(shop, name, part)
    if place.length > 1 and entry.first_cycle not in (0, place.first):  # a short coat is moved by its `cycle` alone
        given = counted(entry.cycle + 1 - entry.first_cycle, "cycle")
        yield "length", f"the plan gives it {given}, from cycle {entry.first_cycle}, and it takes {place.length} there"
    if entry.coat and part.opn_type != entry.operation != "" and place.coat.door.coats > 1:
        yield "wrong-coat", f"the plan gives it {entry.operation}, and that coat is {part.opn_type}"
    cycles = range(min(place.last, max(place.first, floor.cycle + 1)), place.last + 1)
    if stop := next(filter(None, (stop_at(floor, name, cycle) for cycle in cycles)), None):
        yield "stopped", f"{name} is down {cycles_text(stop.first, stop.last)}"
    elif name in floor.silent and part.part_status != "loaded":
        yield "stopped", f"the agent of {name} is silent"
    needed = tools_needed(shop, name, part)
    if entry.tools is not None and set(entry.tools) != set(needed):
        stated, wanted = (listed(tools) if tools else "no tool" for tools in (entry.tools, needed))
        yield "wrong-tools", f"it needs {wanted} there and the plan gives it {stated}"


def _crowded_slots(strangers: list[Entry], places: list[Place]) -> Iterator[Fault]:
    """Long coats that overlap are told once, by the first cycle that they share."""
    slots = (
        ((place.entry.workstation, cycle), place.entry.part)
        for place in places
        for cycle in range(place.first, place.last + 1)
    )
    told = set()
    unknown = (((row.workstation, row.cycle), row.part) for row in strangers)
    for (name, cycle), ids in _grouped((*unknown, *slots)).items():
        if len(ids := list(dict.fromkeys(ids))) > 1:
            if (name, cycle - 1, *ids) not in told:
                yield Fault("slot", ids, f"{name} has {len(ids)} doors in cycle {cycle}: {listed(ids)}")
            told.add((name, cycle, *ids))


def _overused_tools(situation: Situation, queues: StatedQueues) -> Iterator[Fault]:
    for (cycle, tool), users in sorted(queues.users.items()):
        ids, copies = [place.entry.part for place in users], situation.tools.get(tool, 0)
        is_new = users != queues.users.get((cycle - 1, tool))
        if len(ids) > copies and is_new and not all(place.coat.is_painted for place in users):
            needs = f"cycle {cycle} needs {len(ids)} of {tool}, for {listed(ids)}"
            yield Fault("tool", ids, f"{needs}, but the magazine has {copies}")


def _overfull_queues(situation: Situation) -> Iterator[Fault]:
    loaded = (part for part in situation.parts.values() if part.part_status == "loaded")
    for name, ids in _grouped((part.curr_assignment, part.part_id) for part in loaded).items():
        if len(ids) > (room := situation.shop.buffer):
            yield Fault("buffer", ids, f"{name} has {counted(len(ids), 'door')} loaded in a queue that holds {room}")


def _left_out(situation: Situation, proposal: Proposal, queues: StatedQueues, doors: Doors) -> Iterator[Fault]:
    """A door that cannot be finished need not be mentioned."""
    unplanned, room = {row.part for row in proposal.unplanned}, situation.shop.rack
    rack_is_blocked = room is not None and never_leave(situation, doors) >= room
    for part_id, door in situation.parts.items():
        placed = doors.get(part_id, {}).values()
        if not all(place.coat.is_fixed for place in placed) or (rack_is_blocked and not placed):
            continue
        ways = ways_to_finish(situation, door)
        names = [
            next((name for name in names if _can_wait(situation, queues, door, part, name)), "") for part, names in ways
        ]
        if names and all(names):
            rule, how = ("unplanned", "left unplanned") if part_id in unplanned else ("missing", "not in the plan")
            yield Fault(rule, [part_id], f"{part_id} is {how}, although {listed(dict.fromkeys(names))} can paint it")


def _can_wait(situation: Situation, queues: StatedQueues, door: Part, coat: Part, name: str) -> bool:
    """Whether the workstation surely has time for the coat. Before a stop for good, only a simple one is judged."""
    is_simple = door.coats == 1 and not (door.hold or door.wet_until or situation.shop.rack)
    if is_simple and length_of(situation.shop, name, coat) == 1:
        return queues.has_room(name, coat)
    return last_cycle_of(situation.floor, name) is None


def _grouped(pairs: Iterable[tuple[K, str]]) -> dict[K, list[str]]:
    groups = defaultdict(list)
    for key, value in pairs:
        groups[key].append(value)
    return groups
