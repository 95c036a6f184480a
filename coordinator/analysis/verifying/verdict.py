"""The answer of `verify`. Its JSON is a stored format: add fields, never rename."""

from collections.abc import Iterator

from msgspec import Struct
from msgspec.structs import replace

from coordinator.analysis.bounds import makespan_bound, urgent_wait_bound
from coordinator.analysis.verifying.fitting import misfits
from coordinator.analysis.verifying.proposal import Entry, Proposal
from coordinator.analysis.verifying.rules import FIXED, PAINTED, Fault, faults_of
from coordinator.analysis.verifying.situation import Situation
from coordinator.analysis.wording import counted, some_of
from coordinator.reading.spelling import name_key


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
    optimal: bool  # proven: it is valid, and both figures meet their bounds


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
    ours = max(cycles.values(), default=0), sum(cycle for part_id, cycle in cycles.items() if parts[part_id].urgent)
    best = _bounds(situation)
    return Verdict(
        valid=not faults,
        faults=faults,
        notes=notes,
        assigned=len(cycles),
        unplanned=sum(part.part_status != "cancelled" and part_id not in cycles for part_id, part in parts.items()),
        makespan=ours[0],
        lower_bound=best[0],
        urgent_wait=ours[1],
        urgent_wait_bound=best[1],
        optimal=not faults and ours == best,
    )


def verdict_text(verdict: Verdict) -> str:
    return "\n".join([*_findings(verdict), *(f"Note: {note}." for note in verdict.notes)])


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


def _bounds(situation: Situation) -> tuple[int, int]:
    fixed = [(part.cycle or 0, part.urgent) for part in situation.parts.values() if part.part_status in FIXED]
    line = situation.as_line()
    end = max([makespan_bound(line)[0], *(cycle for cycle, _ in fixed)])
    return end, urgent_wait_bound(line) + sum(cycle for cycle, urgent in fixed if urgent)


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


def _findings(verdict: Verdict) -> Iterator[str]:
    if verdict.faults:
        yield f"The plan is not valid: {counted(len(verdict.faults), 'fault')}."
        yield from (f"  {fault.text}" for fault in verdict.faults)
        return
    rest = f", and {verdict.unplanned:,} that cannot be painted" if verdict.unplanned else ""
    yield f"The plan is valid: {counted(verdict.assigned, 'part')} placed{rest}."
    if verdict.assigned:
        yield f"Makespan {_against(verdict.makespan, verdict.lower_bound)}"
    if verdict.urgent_wait:
        yield f"Urgent wait {_against(verdict.urgent_wait, verdict.urgent_wait_bound)}"


def _against(figure: int, bound: int) -> str:
    if figure == bound:
        return f"{figure}, equal to the lower bound: no plan does better."
    share = f" ({(figure - bound) / bound:.1%})" if bound else ""
    return f"{figure}, which is {figure - bound}{share} over the lower bound of {bound}."
