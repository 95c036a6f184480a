"""Opens a line of format 2, which stored no changeovers: they followed from the parts on either side."""

from collections.abc import Iterator

from msgspec.structs import replace

from blackboard.availability import Availability
from blackboard.line import Line
from blackboard.scheduling.changeovers import first_cycle_of
from blackboard.stored.change import Change
from blackboard.stored.negotiation import Negotiation
from blackboard.stored.records import NEVER, Floor, Hoses, ListedChange


def upgraded(snapshot: Change) -> Change:
    """A settled plan stays as it is. One that was being negotiated is negotiated again from where its parts lie."""
    line = Line(snapshot)
    was = line.negotiation
    negotiation = Negotiation(number=was.number, reopened=was.reopened, replan=was.replan, settled=was.settled)
    return replace(snapshot, floor=with_lists(line), negotiation=negotiation, advice={})


def with_lists(line: Line) -> Floor:
    """The floor with the changeovers that its last loading list showed. A floor that has its lists stays as it is."""
    floor = line.floor
    if floor.changeovers is not None or not floor.gate_openings:
        return floor
    set_ups = {name: _completed(line, hoses) for name, hoses in floor.set_ups.items()}
    listed = {name: tuple(_shown(line, name, set_ups.get(name))) for name in line.setup.shop.workstations}
    return replace(floor, set_ups=set_ups, changeovers={name: changes for name, changes in listed.items() if changes})


def _completed(line: Line, hoses: Hoses) -> Hoses:
    """That format counted a change as under way until the first part after it was painted."""
    is_done = hoses.towards is not None and hoses.done >= line.changeover(hoses.operation, hoses.towards)
    return Hoses(hoses.towards or "") if is_done else hoses


def _shown(line: Line, name: str, set_up: Hoses | None) -> Iterator[ListedChange]:
    """Those before a loaded part, and those that begin before the gate is due. Each is as late as it can be."""
    floor = line.floor
    closed = ((stop.first, stop.last or NEVER) for stop in floor.stops.get(name, ()))
    free = Availability(floor.cycle + 1, floor.cycle, set_up, closed, line.changeover)
    operations = {cycle: part.opn_type for cycle, part in line.inside[name].items() if cycle > floor.cycle}
    operations |= {cycle: coat.operation for cycle, coat in line.booked[name].items()}
    for cycle, operation in sorted(operations.items()):
        if (hoses := free.set_up) and hoses != Hoses(operation):
            cycles = tuple(free.changeover_before(operation, cycle))
            before = hoses.operation if hoses.towards in (None, operation) else hoses.towards
            change = ListedChange(before or "", operation, cycles, cycles[-1] + 1 if cycles else cycle)
            if cycle not in line.inside[name] and first_cycle_of(change) > floor.gate_due:
                return
            yield change
        free = free.then(operation, cycle)
