"""The agents' rival: operators who plan by hand, at the same desk and so under the same gate, tools and breakdowns.

It is `blackboard.operators.operators_solution` with two things that any operator would do in a real shift: urgent
parts go first, and a slot that stays empty while a part waits for a tool is given to a later part.
"""

from collections.abc import Iterator

from msgspec.structs import replace

from blackboard.board import Blackboard
from blackboard.change import Change
from blackboard.line import Line
from blackboard.operators import loaded_tools, negotiable
from blackboard.records import Part
from blackboard.shop import Shop
from blackboard.stores.memory import MemoryStore
from coordinator.floor.desk import Desk


def operators_desk(shop: Shop) -> Desk:
    """A fresh line with no agents."""
    board = Blackboard(MemoryStore())

    def settle() -> None:
        board.update(_replan)

    desk = Desk(board, settle)
    desk.init(shop)
    return desk


def _replan(line: Line) -> Change | None:
    negotiation = line.negotiation
    if negotiation.settled:
        return None
    parts = () if negotiation.priority is None else tuple(_placed(line))
    return Change(parts=parts, negotiation=replace(negotiation, settled=True))


def _placed(line: Line) -> Iterator[Part]:
    """Each part in turn takes the earliest slot that it can; a tie goes to the first workstation of the shop file."""
    in_use = loaded_tools(line)
    taken: set[tuple[str, int]] = set()
    searched: dict[tuple[str, tuple[str, ...]], int] = {}  # slots only fill up, so a search resumes where it ended

    def earliest(name: str, tools: tuple[str, ...]) -> int:
        cycle = searched.get((name, tools)) or line.first_free(name)
        while (name, cycle) in taken or any(in_use[tool, cycle] >= line.tools[tool] for tool in tools):
            cycle += 1
        searched[name, tools] = cycle
        return cycle

    for part in sorted(negotiable(line), key=lambda part: part.priority):
        options = line.kinds.of(part).options
        cycles = {name: earliest(name, tools) for name, tools in options.items()}
        name = part.start if part.start and part.start in options else min(cycles, key=cycles.__getitem__)
        cycle, tools = cycles[name], line.setup.shop.tools_for(name, part.opn_type)
        taken.add((name, cycle))
        in_use.update((tool, cycle) for tool in tools)
        yield replace(part, part_status="planned", curr_assignment=name, cycle=cycle, tools=tools)
