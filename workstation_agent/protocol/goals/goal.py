"""What a pass is for. The scan is the same in every pass; the goal says which parts it is about."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from blackboard.line import Line
from blackboard.stored.negotiation import Pass
from blackboard.stored.records import Part, Queues
from workstation_agent.protocol.messages import MAX_PARTS, Message

Offer = tuple[str, tuple[str, ...]]  # a peer and the parts that it would release
Requests = dict[str, tuple[str, ...]]  # peer -> the parts wanted; empty when any that fit will do


class Releasable(NamedTuple):
    parts: tuple[str, ...] = ()
    after: int = 0  # any part that may end after this cycle would replace the first of them
    spare: int = 0  # how many of them can go without asking anybody


class Goal:
    """Valid for one version of the line. By itself it is the roll call: everybody answers and nothing moves."""

    chained = False  # whether a workstation that releases must find a replacement

    def __init__(self, line: Line, current: Pass) -> None:
        self.line = line
        self.current = current

    def concerns(self, me: str) -> bool:
        """Whether `me` should be a root."""
        return True

    def shortfall(self, me: str) -> tuple[int, int]:
        """After which cycle a root has free slots, and how many parts it asks for."""
        return 0, MAX_PARTS

    def requests(self, me: str, after: int, amount: int) -> Requests:
        return {}

    def releasable(self, me: str, request: Message) -> Releasable:
        return Releasable()

    def take(self, me: str, offers: Sequence[Offer], given: int | None) -> list[Part]:
        """The records that `me` writes, checked against the line as it is now. A root has `given` nothing away."""
        return []

    def advice(self) -> Queues | None:
        """What a root shares with its write."""
        return None

    def still_offered(self, offers: Sequence[Offer]) -> Iterator[Part]:
        for peer, ids in offers:
            yield from self.held_among(peer, ids)

    def held_among(self, holder: str, ids: Sequence[str]) -> Iterator[Part]:
        for part_id in dict.fromkeys(ids):
            part = self.line.parts.get(part_id)
            if part and part.part_status == "planned" and part.curr_assignment == holder:
                yield part

    def fits(self, me: str, part: Part) -> bool:
        lot = self.line.lot_of(part.part_id)
        return lot is not None and me in lot.options

    def hold(self, me: str, part: Part) -> Part:
        return replace(part, part_status="planned", curr_assignment=me, cycle=None, tools=())

    def book(self, me: str, part: Part, cycle: int) -> Part:
        tools = self.line.setup.shop.tools_for(me, part.opn_type)
        return replace(part, part_status="planned", curr_assignment=me, cycle=cycle, tools=tools)
