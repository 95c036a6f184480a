"""The rules that every plan must keep. What is already painted is history, and today's shop does not judge it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import TypeVar

from msgspec import Struct

from blackboard.stored.records import Part
from coordinator.plans.wording import counted, cycles_text, listed
from coordinator.verifying.downtime import stop_at
from coordinator.verifying.fitting import misfits, places_for, tools_needed
from coordinator.verifying.proposal import Entry, Proposal
from coordinator.verifying.queues import StatedQueues
from coordinator.verifying.situation import FIXED, PAINTED, Situation

K = TypeVar("K")


class Fault(Struct, frozen=True):
    rule: str
    parts: list[str]
    text: str


def faults_of(situation: Situation, proposal: Proposal) -> Iterator[Fault]:
    entries, parts = proposal.assignments, situation.parts
    yield from _strangers(situation, proposal)
    yield from _repeats(proposal)
    known = [(entry, parts[entry.part]) for entry in entries if entry.part in parts]
    queues = StatedQueues(situation, entries)
    for entry, part in known:
        where = f"{entry.part} is on {entry.workstation} in cycle {entry.cycle}"
        broken = [*_timing(entry, part, queues.closed_up_to[entry.workstation])]
        if part.part_status not in PAINTED:
            broken += _placing(situation, entry, part)
        yield from (Fault(rule, [entry.part], f"{where}, but {why}") for rule, why in broken)
    yield from _crowded_slots(entries)
    yield from (Fault("changeover", ids, text) for ids, text in queues.short_changeovers())
    yield from _overused_tools(situation, queues)
    yield from _overfull_queues(situation)
    yield from _left_out(situation, proposal, queues)


def _strangers(situation: Situation, proposal: Proposal) -> Iterator[Fault]:
    without_zeros = {part_id.lstrip("0"): part_id for part_id in situation.parts if part_id.startswith("0")}
    for part_id in dict.fromkeys(it.part for it in proposal.mentions if it.part not in situation.parts):
        hint = f"; did a spreadsheet drop the zeros of {meant}?" if (meant := without_zeros.get(part_id)) else ""
        yield Fault("unknown-part", [part_id], f"{part_id} is in the plan, but there is no such part{hint}")


def _repeats(proposal: Proposal) -> Iterator[Fault]:
    placed = ((entry.part, f"on {entry.workstation} in cycle {entry.cycle}") for entry in proposal.assignments)
    for part_id, places in _grouped((*placed, *((it.part, "as unplanned") for it in proposal.unplanned))).items():
        if places[1:]:
            yield Fault("repeated", [part_id], f"{part_id} appears {len(places)} times: {listed(places)}")


def _timing(entry: Entry, part: Part, closed: int) -> Iterator[tuple[str, str]]:
    if part.part_status == "cancelled":
        yield "cancelled", "it was cancelled"
    elif part.part_status in FIXED:
        if (entry.workstation, entry.cycle) != (part.curr_assignment, part.cycle):
            verb = "is loaded" if part.part_status == "loaded" else "was painted"
            yield "fixed", f"it {verb} on {part.curr_assignment} in cycle {part.cycle}"
    elif entry.cycle < 1:
        yield "cycle", "cycles count from 1"
    elif any((entry.workstation, entry.cycle) == (it.workstation, it.cycle) for it in part.passes):
        yield "repaint", "that coat failed its inspection, and the part needs another"
    elif entry.cycle <= closed:
        yield "cycle", f"no cycle before {closed + 1} can still be loaded there"
    elif entry.painted:
        yield "cycle", f"it is marked {entry.state} and that cycle has not ended"


def _placing(situation: Situation, entry: Entry, part: Part) -> Iterator[tuple[str, str]]:
    shop, name = situation.shop, entry.workstation
    if name not in shop.workstations:
        yield "unknown-workstation", "the shop has no such workstation"
        return
    yield from misfits(shop, name, part)
    if stop := stop_at(situation.floor, name, entry.cycle):
        yield "stopped", f"{name} is down {cycles_text(stop.first, stop.last)}"
    elif name in situation.floor.silent and part.part_status != "loaded":
        yield "stopped", f"the agent of {name} is silent"
    needed = tools_needed(shop, name, part)
    if entry.tools is not None and set(entry.tools) != set(needed):
        stated, wanted = (listed(tools) if tools else "no tool" for tools in (entry.tools, needed))
        yield "wrong-tools", f"it needs {wanted} there and the plan gives it {stated}"


def _crowded_slots(entries: list[Entry]) -> Iterator[Fault]:
    for (name, cycle), ids in _grouped(((it.workstation, it.cycle), it.part) for it in entries).items():
        if len(ids := list(dict.fromkeys(ids))) > 1:
            yield Fault("slot", ids, f"{name} has {len(ids)} parts in cycle {cycle}: {listed(ids)}")


def _overused_tools(situation: Situation, queues: StatedQueues) -> Iterator[Fault]:
    for (cycle, tool), users in sorted(queues.users.items()):
        ids, copies = [part.part_id for part in users], situation.tools.get(tool, 0)
        if len(ids) > copies and any(part.part_status not in PAINTED for part in users):
            needs = f"cycle {cycle} needs {len(ids)} of {tool}, for {listed(ids)}"
            yield Fault("tool", ids, f"{needs}, but the magazine has {copies}")


def _overfull_queues(situation: Situation) -> Iterator[Fault]:
    loaded = (part for part in situation.parts.values() if part.part_status == "loaded")
    for name, ids in _grouped((part.curr_assignment, part.part_id) for part in loaded).items():
        if len(ids) > (room := situation.shop.buffer):
            yield Fault("buffer", ids, f"{name} has {counted(len(ids), 'part')} loaded in a queue that holds {room}")


def _left_out(situation: Situation, proposal: Proposal, queues: StatedQueues) -> Iterator[Fault]:
    """A part that nothing can paint need not be mentioned."""
    placed, unplanned = {entry.part for entry in proposal.assignments}, {it.part for it in proposal.unplanned}
    for part_id, part in situation.parts.items():
        if part_id in placed or part.part_status == "cancelled":
            continue
        places = places_for(situation.shop, situation.tools, situation.floor, part)
        if name := next((name for name in places if queues.has_room(name, part)), None):
            rule, how = ("unplanned", "left unplanned") if part_id in unplanned else ("missing", "not in the plan")
            yield Fault(rule, [part_id], f"{part_id} is {how}, although {name} can paint it")


def _grouped(pairs: Iterable[tuple[K, str]]) -> dict[K, list[str]]:
    groups = defaultdict(list)
    for key, value in pairs:
        groups[key].append(value)
    return groups
