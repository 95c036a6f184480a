"""Opens a line of format 1, which had no stops ahead or set-ups, and stored only the cycles of parts with tools."""

from collections import defaultdict, deque
from collections.abc import Iterator
from itertools import count, groupby

from msgspec import Struct
from msgspec.structs import replace

from blackboard.line import Line
from blackboard.scheduling.reopening import reopen
from blackboard.stored.change import Change
from blackboard.stored.negotiation import Negotiation
from blackboard.stored.records import Hoses, Part, Stop
from blackboard.stores.format_2 import with_lists


class _Floor(Struct):
    down: dict[str, int | None] = {}  # stopped workstation -> cycles ended when it returns, if known


class _Negotiation(Struct):
    number: int = 0
    reopened: int = 0
    priority: int | None = None  # None when no part had to move
    settled: bool = False


class Dropped(Struct):
    """The fields that today's records no longer read, or read otherwise."""

    floor: _Floor
    negotiation: _Negotiation


def upgraded(snapshot: Change, old: Dropped) -> Change:
    """`snapshot` is the same line read as today's records, without its negotiation. A settled plan stays as it is."""
    assert snapshot.floor is not None
    parts = {part.part_id: part for part in snapshot.parts}
    painted = sorted(
        (part for part in parts.values() if part.part_status == "painted"), key=lambda part: part.cycle or 0
    )
    floor = replace(
        snapshot.floor,
        stops={name: (Stop(snapshot.floor.cycle + 1, last),) for name, last in old.floor.down.items()},
        set_ups={part.curr_assignment or "": Hoses(part.opn_type) for part in painted},
    )
    was = old.negotiation
    replan = was.priority is not None and not was.settled
    negotiation = Negotiation(number=was.number, reopened=was.reopened, replan=replan, settled=was.settled)
    snapshot = replace(snapshot, floor=floor, negotiation=negotiation)
    snapshot = replace(snapshot, floor=with_lists(Line(snapshot)))
    line = Line(snapshot)
    change = Change(parts=() if replan else tuple(part for name in line.working for part in _booked(line, name)))
    line.apply(change)
    parts |= {part.part_id: part for part in change.parts}
    # That format did not plan for a workstation's return.
    if replan or any(old.floor.down.values()):
        change = reopen(line, Change())
        parts |= {part.part_id: part for part in change.parts}
    negotiation = change.negotiation or negotiation
    whole = tuple(parts[part.part_id] for part in snapshot.parts)  # an id that is there twice is for the audit to name
    return replace(snapshot, parts=whole, negotiation=negotiation, former=change.former)


def _booked(line: Line, name: str) -> Iterator[Part]:
    """The cycles that followed from a rule: urgent parts, then each batch, and within those one run an operation."""

    def priority(part: Part) -> int:
        return 0 if part.urgent else part.batch_number

    booked, free = line.booked[name], line.availability(name)
    operation = free.operation
    held = (coat.part for coats in line.held(name).values() for coat in coats.values() if coat.cycle is None)
    cycles = count(free.first)
    for _, parts in groupby(sorted(held, key=lambda part: (priority(part), part.opn_type, part.file_order)), priority):
        runs: defaultdict[str, deque[Part]] = defaultdict(deque)
        for part in parts:
            runs[part.opn_type].append(part)
        while runs:
            if (cycle := next(cycles)) in booked:
                operation = booked[cycle].operation
                continue
            if operation is None or operation not in runs:
                operation = next(iter(runs))
            yield replace(runs[operation].popleft(), cycle=cycle, tools=line.setup.shop.tools_for(name, operation))
            if not runs[operation]:
                del runs[operation]
