"""The answer of `verify`. Its JSON is a stored format: add fields, never rename."""

from collections.abc import Iterator, Mapping

from msgspec import Struct
from msgspec.structs import replace

from blackboard.stored.records import NEVER
from coordinator.plans.bounds import lateness_bound, makespan_bound, urgent_wait_bound
from coordinator.plans.forecast import assumptions
from coordinator.plans.wording import counted, some_of
from coordinator.reading.spelling import name_key
from coordinator.verifying.fitting import misfits, places_for
from coordinator.verifying.proposal import Entry, Proposal
from coordinator.verifying.queues import changeover_count
from coordinator.verifying.rules import Fault, faults_of
from coordinator.verifying.situation import FIXED, PAINTED, Situation


class Promise(Struct, frozen=True):
    order: str
    due_cycle: int
    finish_cycle: int  # of the parts that have a place
    late_cycles: int


class Verdict(Struct, frozen=True, kw_only=True):
    format: int = 1
    valid: bool
    faults: list[Fault]
    notes: list[str]
    assigned: int
    unplanned: int
    makespan: int
    lower_bound: int
    urgent_wait: int
    urgent_wait_bound: int
    optimal: bool  # proven: it is valid, and the makespan, the urgent wait and the lateness meet their bounds
    lateness: int  # the worst
    lateness_bound: int
    changeovers: int
    orders: list[Promise]  # those with a due time, the latest first
    assumes: str  # what the bounds take as given


def verify(situation: Situation, proposal: Proposal) -> Verdict:
    """Every figure is worked out from the assignments, whatever the plan says of itself."""
    notes, parts, stated = list(situation.notes), situation.parts, proposal.makespan
    last = max((entry.cycle for entry in proposal.assignments), default=0)
    if stated not in (None, last):
        notes.append(f"the plan gives its makespan as {stated}, but its last cycle is {last}")
    proposal = _completed(situation, _without_archived(situation, proposal, notes))
    faults = list(faults_of(situation, proposal))
    notes += _about_history(situation)

    cycles = {entry.part: entry.cycle for entry in proposal.assignments if entry.part in parts}
    orders, makespan = _promises(situation, cycles), max(cycles.values(), default=0)
    lateness, wait = max([0, *(it.late_cycles for it in orders)]), _wait(situation, cycles)
    # Workstations that stop for good may leave parts over. The bounds are then for those that a valid plan paints.
    line = situation.as_line({it for it, part in parts.items() if not part.stranded} if faults else cycles)
    fixed = {part_id: part.cycle or 0 for part_id, part in parts.items() if part.part_status in FIXED}
    least_end = max([makespan_bound(line, lateness, makespan)[0], *fixed.values()])
    rush = [at for part_id, at in cycles.items() if parts[part_id].urgent and part_id not in fixed and not faults]
    least_wait = urgent_wait_bound(line, rush) + _wait(situation, fixed)
    least_late = max([lateness_bound(line) % NEVER, *(it.late_cycles for it in _promises(situation, fixed))])
    left_out = [part for part_id, part in parts.items() if part.part_status != "cancelled" and part_id not in cycles]
    is_whole = not faults and all(
        part.stranded or not any(places_for(situation.shop, situation.tools, situation.floor, part))
        for part in left_out
    )
    return Verdict(
        valid=not faults,
        faults=faults,
        notes=notes,
        assigned=len(cycles),
        unplanned=len(left_out),
        makespan=makespan,
        lower_bound=least_end,
        urgent_wait=wait,
        urgent_wait_bound=least_wait,
        optimal=is_whole and (makespan, wait, lateness) == (least_end, least_wait, least_late),
        lateness=lateness,
        lateness_bound=least_late,
        changeovers=changeover_count(situation, proposal.assignments),
        orders=orders,
        assumes=assumptions(line),
    )


def _without_archived(situation: Situation, proposal: Proposal, notes: list[str]) -> Proposal:
    """A line forgets the batches that it has archived, while a plan saved earlier still has them."""
    if not situation.live:
        return proposal
    ended = situation.floor.cycle
    kept = [it for it in proposal.assignments if it.part in situation.parts or not (it.batch and 0 < it.cycle <= ended)]
    if gone := len(proposal.assignments) - len(kept):
        notes.append(f"{counted(gone, 'part')} in ended cycles no longer on the line, and taken as archived")
    cancelled = [it for it in proposal.cancelled if it.part in situation.parts]
    return replace(proposal, assignments=kept, cancelled=cancelled)


def _completed(situation: Situation, proposal: Proposal) -> Proposal:
    """With the shop's spelling of workstations, and with the parts past the gate, which a plan need not repeat."""
    names = {name_key(name): name for name in situation.shop.workstations}
    entries = [
        replace(it, workstation=names.get(name_key(it.workstation), it.workstation)) for it in proposal.assignments
    ]
    placed = {entry.part for entry in entries}
    entries += [
        Entry(part=part_id, workstation=part.curr_assignment, cycle=part.cycle)
        for part_id, part in situation.parts.items()
        if part_id not in placed and part.part_status in FIXED and part.curr_assignment and part.cycle
    ]
    return replace(proposal, assignments=entries)


def _promises(situation: Situation, cycles: Mapping[str, int]) -> list[Promise]:
    ends: dict[str, int] = {}
    for part_id, cycle in cycles.items():
        if (order := situation.parts[part_id].order_name) in situation.dues:
            ends[order] = max(cycle, ends.get(order, cycle))
    found = (Promise(it, due := situation.dues[it].cycle, end, max(0, end - due)) for it, end in ends.items())
    return sorted(found, key=lambda it: (-it.late_cycles, it.order))


def _wait(situation: Situation, cycles: Mapping[str, int]) -> int:
    return sum(cycle for part_id, cycle in cycles.items() if situation.parts[part_id].urgent)


def _about_history(situation: Situation) -> Iterator[str]:
    shop = situation.shop
    painted = [part for part in situation.parts.values() if part.part_status in PAINTED]
    if painted:
        yield f"{counted(len(painted), 'painted part')} taken as history, since the shop may have changed"
    odd = [
        part.part_id
        for part in painted
        if (name := part.curr_assignment or "") not in shop.workstations or any(misfits(shop, name, part))
    ]
    if odd:
        yield f"today's shop would not allow what was done with {some_of(odd)}"
