"""The airtight gate and the machine cycle: the only ways for a part to move on."""

from msgspec.structs import replace

from blackboard.change import Change
from blackboard.line import Line
from blackboard.queues import planned_queue
from blackboard.records import URGENT
from blackboard.reopening import reopen


def is_due(line: Line) -> bool:
    return line.floor.gate_due <= line.floor.cycle


def open_early(line: Line) -> Change:
    """Make the gate due now. Queues that were not full gain slots, which the agents get to plan first."""
    floor = line.floor
    gains = any(floor.gate_due not in line.loaded[name] for name in line.working)
    return reopen(line, Change(floor=replace(floor, gate_due=floor.cycle)), URGENT if gains else None)


def load(line: Line) -> Change:
    """Unload what is painted, and fill the queues up to the next opening and no further."""
    shop, floor = line.setup.shop, line.floor
    until = floor.cycle + shop.gate_every
    queued = [part for queue in line.loaded.values() for part in queue.values()]
    parts = [replace(part, part_status="unloaded") for part in queued if part.part_status == "painted"]
    for name in line.working:
        for cycle, part in planned_queue(line, name).items():
            if cycle <= until:
                tools = shop.tools_for(name, part.opn_type)
                parts.append(replace(part, part_status="loaded", cycle=cycle, tools=tools, former=None))
    floor = replace(floor, gate_due=until, gate_openings=floor.gate_openings + 1)
    return reopen(line, Change(parts=tuple(parts), floor=floor), None)


def end_cycles(line: Line, most: int) -> Change:
    """End up to `most` cycles, stopping where the gate falls due or a workstation returns."""
    floor = line.floor
    ended = min(floor.cycle + most, floor.gate_due, *(until for until in floor.down.values() if until is not None))
    painted = tuple(
        replace(part, part_status="painted")
        for queue in line.loaded.values()
        for cycle, part in queue.items()
        if floor.cycle < cycle <= ended
    )
    down = {name: until for name, until in floor.down.items() if until != ended}
    change = Change(parts=painted, floor=replace(floor, cycle=ended, down=down))
    return reopen(line, change, None if down == floor.down else URGENT)
