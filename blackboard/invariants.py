"""What must hold after every write."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from blackboard.kinds import suitable
from blackboard.line import Line
from blackboard.stored.records import Part


def violations(line: Line) -> list[str]:
    shop = line.setup.shop
    found = [f"{part.part_id} {fault}" for part in line.parts.values() for fault in _faults(line, part)]
    timed = [part for part in line.parts.values() if part.cycle is not None]
    slots = Counter((part.curr_assignment, part.cycle) for part in timed)
    found += [f"{name} has {n} parts in cycle {cycle}" for (name, cycle), n in slots.items() if n > 1]
    uses = Counter((tool, part.cycle) for part in timed if part.part_status != "painted" for tool in part.tools)
    found += [
        f"cycle {cycle} uses {n} copies of {tool}, and there are {line.tools.get(tool, 0)}"
        for (tool, cycle), n in uses.items()
        if n > line.tools.get(tool, 0)
    ]
    queued = Counter(part.curr_assignment for part in timed if part.part_status == "loaded")
    found += [f"{name} has {n} parts in a queue for {shop.buffer}" for name, n in queued.items() if n > shop.buffer]
    return found or list(_short_changeovers(line, timed))


def _faults(line: Line, part: Part) -> Iterator[str]:
    status, holder, shop = part.part_status, part.curr_assignment, line.setup.shop
    if status == "waiting":
        if holder is not None or part.cycle is not None:
            yield "is waiting, yet has a place"
        options = line.kinds.of(part).options if line.negotiation.settled else {}
        if not all(line.availability(name).stops_for_good for name in options):
            yield "is left out of a settled plan"
    elif status == "painted":
        if part.cycle is None:
            yield "is painted in no cycle"
    elif holder is None or holder not in suitable(shop, part):
        yield f"is {status} on {holder}, which does not suit it"
    elif status == "planned" and holder not in line.kinds.of(part).options:
        yield f"is planned on {holder}, which is stopped, silent or lacks a tool"
    elif part.cycle is None:
        if status == "loaded" or line.negotiation.settled:
            yield f"is {status} and has no cycle"
    elif any(stop.covers(part.cycle) for stop in line.floor.stops.get(holder, ())):
        yield f"is {status} on {holder}, which is stopped"
    elif part.tools != shop.tools_for(holder, part.opn_type):
        yield f"has other tools than {holder} needs for it"
    elif part.cycle <= line.floor.cycle:
        yield f"is {status} for a cycle that has ended"
    elif status == "planned" and part.cycle < line.availability(holder).first:
        yield "is planned for a cycle that can no longer be loaded"


def _short_changeovers(line: Line, timed: list[Part]) -> Iterator[str]:
    """While the agents negotiate, a planned part may have lost the neighbour that it counted on."""
    queues: defaultdict[str, dict[int, Part]] = defaultdict(dict)
    for part in timed if line.setup.shop.changeovers_take_time else ():
        if line.negotiation.settled or part.part_status != "planned":
            queues[part.curr_assignment or ""][part.cycle or 0] = part
    for name, queue in queues.items():
        free = line.emptied(name)
        for cycle in sorted(cycle for cycle in queue if cycle > line.floor.cycle):
            part = queue[cycle]
            if part.part_status != "painted" and not free.allows(part.opn_type, cycle):
                yield f"{part.part_id} leaves {name} too little time to change over"
            free = free.then(part.opn_type, cycle)
