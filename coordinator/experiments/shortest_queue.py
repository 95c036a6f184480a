"""The agents' rival: operators who plan by hand, at the same desk and so under the same gate, tools and breakdowns."""

import time
from collections.abc import Callable, Iterator

from msgspec.structs import replace

from blackboard.board import Blackboard
from blackboard.coats import expose
from blackboard.line import Line
from blackboard.scheduling.rules_of_thumb import shortest_queue
from blackboard.scheduling.timetable import Timetable
from blackboard.stored.change import Change
from blackboard.stored.records import Part
from blackboard.stored.shop import Shop
from blackboard.stores.memory import MemoryStore
from coordinator.floor.recording.desk import Desk


def operators_desk(shop: Shop, clock: Callable[[], float] = time.time) -> Desk:
    """A fresh line with no agents."""
    board = Blackboard(MemoryStore(clock))

    def settle() -> None:
        board.update(_replan)

    desk = Desk(board, settle)
    desk.init(shop)
    return desk


def _replan(line: Line) -> Change | None:
    negotiation = line.negotiation
    if negotiation.settled:
        return None
    parts = () if negotiation.has_plan else tuple(_placed(line))
    return Change(parts=parts, negotiation=replace(negotiation, settled=True))


def _placed(line: Line) -> Iterator[Part]:
    places = {it: (name, at) for name, queue in shortest_queue(Timetable(line)).items() for it, at in queue.items()}
    for part in line.negotiable_parts():
        if place := places.get(part.part_id):
            tools = line.setup.shop.tools_for(place[0], part.opn_type)
            yield replace(part, part_status="planned", curr_assignment=place[0], cycle=place[1], tools=tools)
        else:
            yield expose(part)
