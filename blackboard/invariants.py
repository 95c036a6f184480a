"""What must hold after every write. Checked from the records alone, without the indexes."""

from collections import Counter
from collections.abc import Iterator

from blackboard.kinds import suitable
from blackboard.line import Line
from blackboard.records import Part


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
    return found


def _faults(line: Line, part: Part) -> Iterator[str]:
    status, holder, shop = part.part_status, part.curr_assignment, line.setup.shop
    if status == "waiting":
        if holder is not None or part.cycle is not None:
            yield "is waiting, yet has a place"
        if line.negotiation.settled and line.kinds.of(part).options:
            yield "is left out of a settled plan"
    elif status == "painted":
        if part.cycle is None or part.cycle > line.floor.cycle:
            yield "is painted in a cycle that has not ended"
    elif holder is None or holder not in suitable(shop, part):
        yield f"is {status} on {holder}, which does not suit it"
    elif holder in line.floor.down:
        yield f"is {status} on {holder}, which is stopped"
    elif part.cycle is not None and part.tools != shop.tools_for(holder, part.opn_type):
        yield f"has other tools than {holder} needs for it"
    elif status == "loaded":
        if part.cycle is None or part.cycle <= line.floor.cycle:
            yield "is loaded for a cycle that has ended"
    elif holder not in (options := line.kinds.of(part).options):
        yield f"is planned on {holder}, which is silent or lacks a tool"
    elif part.cycle is None:
        if line.negotiation.settled and options[holder]:
            yield "needs a scarce tool and has no cycle in a settled plan"
    elif part.cycle < line.first_free(holder):
        yield "is planned for a cycle that can no longer be loaded"
