"""The agents' rival: operators who plan by hand, at the same desk and so under the same gate, tools and breakdowns."""

import time
from collections.abc import Callable

from msgspec.structs import replace

from blackboard.board import Blackboard
from blackboard.line import Line
from blackboard.scheduling.validity import made_valid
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
    parts = () if negotiation.has_plan else _placed(line)
    return Change(parts=parts, negotiation=replace(negotiation, settled=True))


def _placed(line: Line) -> tuple[Part, ...]:
    shop = line.setup.shop
    places = {coat: (name, at) for name, queue in made_valid(line, {}).items() for coat, at in queue.items()}
    return line.parts_with(
        coat.booked(shop, *places[coat.id]) if coat.id in places else coat.held_by(None) for coat in line.coats.values()
    )
