"""The operators' solution: the yardstick that the agents must not fall short of."""

from collections import Counter

from blackboard.line import Line
from blackboard.queues import Places
from blackboard.records import Part


def negotiable(line: Line) -> list[Part]:
    """Every part that is not yet loaded and has somewhere to go, in file order."""
    parts = (part for part in line.parts.values() if part.part_status in ("waiting", "planned"))
    return sorted((part for part in parts if line.kinds.of(part).options), key=lambda part: part.file_order)


def loaded_tools(line: Line) -> Counter[tuple[str, int]]:
    return Counter(
        (tool, cycle) for queue in line.loaded.values() for cycle, part in queue.items() for tool in part.tools
    )


def operators_solution(line: Line) -> Places:
    """Each part in file order goes to its `start`, or else to the shortest queue, delayed where a tool is busy."""
    next_free = {name: line.first_free(name) for name in line.working}
    in_use = loaded_tools(line)
    places: Places = {}
    for part in negotiable(line):
        options = line.kinds.of(part).options
        name = (
            part.start if part.start is not None and part.start in options else min(options, key=next_free.__getitem__)
        )
        cycle = next_free[name]
        while any(in_use[tool, cycle] >= line.tools[tool] for tool in options[name]):
            cycle += 1
        in_use.update((tool, cycle) for tool in options[name])
        next_free[name] = cycle + 1
        places[part.part_id] = name, cycle
    return places
