"""What a pass is for. The scan is the same in every pass; the goal says which parts it is about."""

from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from blackboard.line import Line
from blackboard.negotiation import Pass
from blackboard.records import Part
from workstation_agent.protocol.messages import MAX_PARTS, Message

Offer = tuple[str, tuple[str, ...]]  # a peer and the parts that it would release
Requests = dict[str, tuple[str, ...]]  # peer -> the parts wanted; empty when any that fit will do


class Goal:
    """Valid for one version of the line. By itself it is the roll call: everybody answers and nothing moves."""

    chained = False  # whether a workstation that releases must find a replacement

    def __init__(self, line: Line, current: Pass) -> None:
        self.line = line
        self.current = current
        self.priority = current.priority

    def concerns(self, me: str) -> bool:
        """Whether `me` should be a root."""
        return True

    def shortfall(self, me: str) -> int:
        """How many parts a root asks for."""
        return MAX_PARTS

    def requests(self, me: str, amount: int) -> Requests:
        return {}

    def releasable(self, me: str, request: Message) -> tuple[str, ...]:
        return ()

    def spare(self, me: str) -> int:
        """How many parts `me` can release without asking anybody."""
        return 0

    def take(self, me: str, offers: Sequence[Offer]) -> list[Part]:
        """The records that `me` writes, checked against the line as it is now."""
        return []

    def still_offered(self, offers: Sequence[Offer]) -> Iterator[Part]:
        for peer, ids in offers:
            yield from self.held_among(peer, ids)

    def held_among(self, holder: str, ids: Sequence[str]) -> Iterator[Part]:
        for part_id in dict.fromkeys(ids):
            part = self.line.parts.get(part_id)
            if part and (part.part_status, part.curr_assignment) == ("planned", holder) and self.is_negotiable(part):
                yield part

    def is_negotiable(self, part: Part) -> bool:
        return part.priority == self.priority and part.cycle is None

    def fits(self, me: str, part: Part) -> bool:
        return me in self.line.kinds.of(part).options

    def hold(self, me: str, part: Part) -> Part:
        return replace(part, part_status="planned", curr_assignment=me)

    def book(self, me: str, part: Part, cycle: int) -> Part:
        tools = self.line.setup.shop.tools_for(me, part.opn_type)
        return replace(part, part_status="planned", curr_assignment=me, cycle=cycle, tools=tools)
