"""What must hold after every write. The tests, `doctor`, `save` and a few events check it. The agents do not."""

from collections import Counter
from collections.abc import Iterator

from blackboard.coats import Coat, has_begun, open_coats, present_coat
from blackboard.kinds import Lot, suitable
from blackboard.line import Line
from blackboard.scheduling.changeovers import in_wrong_colour
from blackboard.scheduling.rack import begun_without_a_place
from blackboard.stored.records import Part


def violations(line: Line) -> list[str]:
    found = [f"{part.part_id} {fault}" for part in line.parts.values() for fault in _faults(line, part)]
    found += _clashes(line)
    if not found:
        for name, queue in line.inside.items():
            doors = [part for cycle, part in queue.items() if cycle > line.floor.cycle]
            found += [
                f"{part.part_id} has no listed changeover on {name}" for part in in_wrong_colour(line, name, doors)
            ]
    # While the agents negotiate, a planned coat may have lost a neighbour that it counted on.
    return found or (list(_faults_of_the_plan(line)) if line.negotiation.settled else [])


def _faults(line: Line, part: Part) -> Iterator[str]:
    status = part.part_status
    if status == "waiting" and (part.curr_assignment is not None or part.cycle is not None):
        yield "is waiting, yet has a place"
    elif status in ("painted", "drying") and part.cycle is None:
        yield "is painted in no cycle"
    elif status == "planned" and part.curr_assignment is None:
        yield "is planned on None, which does not suit it"
    elif status == "loaded":
        yield from _faults_of_place(line, present_coat(part), "loaded")
    coats, lots = open_coats(part), line.kinds.lots_of(part)
    for coat, lot in zip(coats, lots, strict=True):
        if coat.holder and coat.holder not in lot.options and coat.holder in suitable(line.setup.shop, part, coat):
            yield f"is planned on {coat.holder}, which is stopped, silent or lacks a tool"
        elif coat.holder:
            yield from _faults_of_place(line, coat, "planned")
    if line.negotiation.settled and not all(coat.holder for coat in coats):
        if any(coat.holder for coat in coats):
            yield "is planned only in part"
        elif not _may_be_left_out(line, part, lots):
            yield "is left out of a settled plan"


def _may_be_left_out(line: Line, part: Part, lots: tuple[Lot, ...]) -> bool:
    """Its workstations may all stop for good, or doors that cannot go on may fill the rack."""
    if any(all(line.availability(name).stops_for_good for name in lot.options) for lot in lots):
        return True
    stuck = (other for other in line.parts.values() if has_begun(other))
    places = line.setup.shop.rack
    return places is not None and sum(any(not coat.holder for coat in open_coats(other)) for other in stuck) >= places


def _faults_of_place(line: Line, coat: Coat, status: str) -> Iterator[str]:
    holder, shop = coat.holder, line.setup.shop
    if holder is None or holder not in suitable(shop, coat.part, coat):
        yield f"is {status} on {holder}, which does not suit it"
    elif coat.cycle is None:
        if status == "loaded" or line.negotiation.settled:
            yield f"is {status} and has no cycle"
    elif any(stop.covers(cycle) for stop in line.floor.stops.get(holder, ()) for cycle in coat.cycles):
        yield f"is {status} on {holder}, which is stopped"
    elif coat.tools != shop.tools_for(holder, coat.operation):
        yield f"has other tools than {holder} needs for it"
    elif coat.length != shop.workstations[holder].cycles_for(*coat.part.part_dim, coat.operation):
        yield f"has another length than {holder} needs for it"
    elif coat.cycle <= line.floor.cycle:
        yield f"is {status} for a cycle that has ended"
    elif status == "planned" and coat.cycles[0] < line.availability(holder).first:
        yield "is planned for a cycle that can no longer be loaded"


def _clashes(line: Line) -> Iterator[str]:
    inside = [present_coat(part) for part in line.parts.values() if part.part_status in ("loaded", "painted")]
    loaded = [coat for coat in inside if coat.part.part_status == "loaded"]
    planned = [coat for part in line.parts.values() for coat in open_coats(part)]
    slots = Counter((coat.holder, cycle) for coat in (*inside, *planned) for cycle in coat.cycles)
    yield from (f"{name} has {n} parts in cycle {cycle}" for (name, cycle), n in slots.items() if n > 1)
    uses = Counter(
        (tool, cycle)
        for coat in (*loaded, *planned)
        for tool in coat.tools
        for cycle in coat.cycles
        if cycle > line.floor.cycle
    )
    for (tool, cycle), n in uses.items():
        if n > line.tools.get(tool, 0):
            yield f"cycle {cycle} uses {n} copies of {tool}, and there are {line.tools.get(tool, 0)}"
    buffer = line.setup.shop.buffer
    queued = Counter(coat.holder for coat in loaded)
    yield from (f"{name} has {n} parts in a queue for {buffer}" for name, n in queued.items() if n > buffer)


def _faults_of_the_plan(line: Line) -> Iterator[str]:
    for name, queue in line.booked.items():
        free, ahead = line.availability(name), None
        for last, coat in sorted(queue.items()):
            first = coat.cycles[0]
            if free.start(coat.operation, coat.length, first, ahead) != first:
                yield f"{coat.part.part_id} leaves {name} too little time to change over"
            if first < line.ready_from(coat):
                yield f"{coat.part.part_id} is not there and dry for coat {coat.number} in cycle {first}"
            ahead = coat.operation, last
    for stay in begun_without_a_place(line):
        yield f"{stay.part.part_id} begins in cycle {stay.first}, when the rack is full"
