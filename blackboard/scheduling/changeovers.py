"""Each change of operation is a step in a workstation's queue. The steps follow from the parts on either side."""

from collections.abc import Iterator

from msgspec import Struct

from blackboard.line import Line
from blackboard.stored.records import NEVER, Hoses


class ChangeStep(Struct, frozen=True, gc=False):
    workstation: str
    before: str
    after: str
    cycles: list[int]  # those still to come; none where the change takes no time
    part: str  # the first that is painted after it


def change_steps(line: Line, name: str) -> Iterator[ChangeStep]:
    """The changes before a workstation's loaded and booked parts."""
    free, queue = line.emptied(name), line.inside[name] | line.booked[name]
    previous = None
    for cycle in sorted(cycle for cycle in queue if cycle > line.floor.cycle):
        part = queue[cycle]
        if previous is None or queue[previous].opn_type != part.opn_type:
            if previous is not None:
                free = free.then(queue[previous].opn_type, previous)
            cycles = free.changeover_before(part.opn_type, cycle)
            if (set_up := free.set_up) and (cycles or _is_instant(line, set_up.operation, part.opn_type)):
                before = set_up.operation if set_up.towards in (None, part.opn_type) else set_up.towards
                yield ChangeStep(name, before or "", part.opn_type, cycles, part.part_id)
        previous = cycle


def _is_instant(line: Line, before: str, after: str) -> bool:
    """A change that takes time, and has no cycle left, is over."""
    return before != after and not line.changeover(before, after)


def set_ups_after(line: Line, ended: int) -> dict[str, Hoses]:
    """How the workstations are left once the cycles up to this one have ended. Only a planned change makes progress."""
    set_ups = dict(line.floor.set_ups)
    for name in line.setup.shop.workstations:
        free, loaded = line.emptied(name), line.inside[name]
        if painted := max((cycle for cycle in loaded if line.floor.cycle < cycle <= ended), default=0):
            free = free.then(loaded[painted].opn_type, painted)
        if (set_up := free.set_up) is None:
            continue
        set_ups[name] = set_up
        if line.setup.shop.changeovers_take_time:
            cycle = min((cycle for cycle in (*loaded, *line.booked[name]) if cycle > ended), default=NEVER)
            if part := loaded.get(cycle) or line.booked[name].get(cycle):
                done = sum(spent <= ended for spent in free.changeover_before(part.opn_type, cycle))
                if done:
                    done += set_up.done if set_up.towards == part.opn_type else 0
                    # After a change that was given up, the paint that takes longer to clear is the one that counts.
                    paints = {it: line.changeover(it, part.opn_type) for it in (set_up.operation, set_up.towards)}
                    set_ups[name] = Hoses(max(paints, key=paints.__getitem__) or "", part.opn_type, done)
    return set_ups
