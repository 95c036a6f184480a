"""Workstations and tools come and go."""

from collections import Counter
from collections.abc import Iterator

from msgspec.structs import replace

from blackboard.change import Change
from blackboard.errors import BadInput, unknown
from blackboard.kinds import suitable
from blackboard.line import Line
from blackboard.negotiation import Negotiation
from blackboard.records import URGENT, Floor, Part, Setup
from blackboard.reopening import expose, reopen
from coordinator.analysis.wording import counted, listed
from coordinator.floor.event import MOST_CYCLES, Event


def empty_line(setup: Setup) -> Change:
    return Change(anew=True, setup=setup, tools=setup.shop.tools, floor=Floor(), negotiation=Negotiation(), messages={})


def reset(line: Line, setup: Setup) -> Event:
    # The numbers go on, so that messages from before the reset stay stale.
    number = line.negotiation.number + 1
    negotiation = Negotiation(number=number, reopened=number)
    change = replace(empty_line(setup), negotiation=negotiation, ring=tuple(setup.shop.workstations))
    discarded = counted(sum(part.part_status != "painted" for part in line.parts.values()), "unpainted part")
    return Event(
        f"Line reset, with {counted(len(setup.shop.workstations), 'workstation')}; discarded {discarded}.", change
    )


def refit(line: Line, setup: Setup) -> Event:
    """Change the shop or the policy under a running line."""
    old, new = line.setup.shop, setup.shop
    if setup == line.setup and list(old.workstations) == list(new.workstations):
        return Event("The line already has this shop; nothing changed.")
    needed = {part.opn_type for part in line.parts.values() if part.part_status != "painted"} - {""}
    if (new.operations or old.operations) and (dropped := needed - new.operations.keys()):
        raise BadInput(
            f"unpainted parts still need {listed(sorted(dropped))}; keep that in [operations] or cancel them"
        )
    # A recorded breakage stands unless the file now says something new about that tool.
    tools = {tool: line.tools[tool] if old.tools.get(tool) == copies else copies for tool, copies in new.tools.items()}
    floor = replace(
        line.floor,
        down={name: until for name, until in line.floor.down.items() if name in new.workstations},
        silent=tuple(name for name in line.floor.silent if name in new.workstations),
    )
    news = {
        "added": [name for name in new.workstations if name not in old.workstations],
        "changed": [name for name, it in new.workstations.items() if old.workstations.get(name, it) != it],
        "retired": [name for name in old.workstations if name not in new.workstations],
    }
    told = "".join(f"; {verb} {listed(names)}" for verb, names in news.items() if names)
    for setting in ("policy", "start"):
        if (value := getattr(setup, setting)) != getattr(line.setup, setting):
            told += f"; the {setting} is now {value}"
    return _adjusted(line, f"Shop updated{told}.", Change(setup=setup, tools=tools, floor=floor))


def station_down(line: Line, name: str, cycles: int | None) -> Event:
    known_workstation(line, name)
    if cycles is not None and not 1 <= cycles <= MOST_CYCLES:
        raise BadInput(f"a workstation is down for at least one cycle, and at most {MOST_CYCLES:,}")
    until = None if cycles is None else line.floor.cycle + cycles
    if name in line.floor.down and line.floor.down[name] == until:
        return Event(f"{name} is already down; nothing changed.")
    text = f"{name} is down{'' if until is None else f' until the end of cycle {until}'}."
    return _adjusted(line, text, Change(floor=replace(line.floor, down=line.floor.down | {name: until})))


def station_up(line: Line, name: str) -> Event:
    known_workstation(line, name)
    if name not in line.floor.down:
        return Event(f"{name} is already up; nothing changed.")
    down = {other: until for other, until in line.floor.down.items() if other != name}
    return _adjusted(line, f"{name} is up.", Change(floor=replace(line.floor, down=down)))


def set_tool(line: Line, tool: str, copies: int) -> Event:
    if tool not in line.tools:
        raise BadInput(unknown("tool", tool, line.tools))
    if not 0 <= copies <= 1_000_000:
        raise BadInput("a tool has from 0 to 1,000,000 copies")
    if copies == line.tools[tool]:
        return Event(f"The magazine already has {copies} of {tool}; nothing changed.")
    text = f"The magazine now has {copies} of {tool} (it had {line.tools[tool]})."
    return _adjusted(line, text, Change(tools=line.tools | {tool: copies}))


def known_workstation(line: Line, name: str) -> None:
    if name not in line.setup.shop.workstations:
        raise BadInput(unknown("workstation", name, line.setup.shop.workstations))


def _adjusted(line: Line, text: str, change: Change) -> Event:
    parts = tuple(_local_adjustments(line, change))
    warnings = []
    if out := [part.part_id for part in parts if part.part_status == "waiting"]:
        warnings.append(f"take {listed(out)} out of the queues; the agents will plan a new place")
    added = [tool for tool, copies in (change.tools or {}).items() if copies > line.tools.get(tool, 0)]
    if added and any(part.part_status != "painted" for part in line.parts.values()):
        warnings.append(f"{listed(added)} added mid-batch: opening the magazine can let dust into the painting room")
    return Event(text, reopen(line, replace(change, parts=parts), URGENT), tuple(warnings))


def _local_adjustments(line: Line, change: Change) -> Iterator[Part]:
    """Loaded parts keep their place if they can. Where too few can, urgent and earlier ones are kept."""
    shop, floor = (change.setup or line.setup).shop, change.floor or line.floor
    copies = line.tools if change.tools is None else change.tools
    loaded = [part for queue in line.loaded.values() for part in queue.values() if part.part_status == "loaded"]
    in_use: Counter[tuple[str, int | None]] = Counter()
    queued: Counter[str] = Counter()
    for part in sorted(loaded, key=lambda part: (part.priority, part.cycle, part.file_order)):
        name = part.curr_assignment
        if name is None or name in floor.down or name not in suitable(shop, part) or queued[name] >= shop.buffer:
            yield expose(part)
            continue
        tools = shop.tools_for(name, part.opn_type)
        if any(in_use[tool, part.cycle] >= copies[tool] for tool in tools):
            yield expose(part)
            continue
        in_use.update((tool, part.cycle) for tool in tools)
        queued[name] += 1
        if tools != part.tools:
            yield replace(part, tools=tools)
