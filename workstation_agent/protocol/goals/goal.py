"""What a pass is for. The scan is the same in every pass; the goal says which coats it is about."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from blackboard.coats import Coat
from blackboard.line import Line
from blackboard.stored.negotiation import Pass
from blackboard.stored.records import Queues
from workstation_agent.protocol.messages import MAX_PARTS, Message

Ids = tuple[str, ...]  # of coats
Requests = dict[str, Ids]  # peer -> the coats wanted; empty when any that fit will do


class Offer(NamedTuple):
    """A release that has arrived."""

    peer: str
    coats: Ids


class Releasable(NamedTuple):
    coats: Ids = ()
    after: int = 0  # names the search for their replacements
    spare: int = 0  # how many of them can go without asking anybody


class Goal:
    """Valid for one version of the line. By itself it is the roll call: everybody answers and nothing moves."""

    chained = False  # whether a workstation that releases must find a replacement
    closes = True  # whether a workstation that has been asked fails all other requests, as in the paper

    def __init__(self, line: Line, current: Pass) -> None:
        self.line = line
        self.current = current

    def concerns(self, me: str) -> bool:
        """Whether `me` should be a root."""
        return True

    def shortfall(self, me: str) -> tuple[int, int]:
        """The name of a root's search, and how many coats it asks for."""
        return 0, MAX_PARTS

    def requests(self, me: str, after: int, amount: int, giving: Ids = ()) -> Requests:
        """Whom to ask for what. A root is `giving` nothing in return."""
        return {}

    def releasable(self, me: str, request: Message) -> Releasable:
        return Releasable()

    def replaceable(self, me: str, giving: Ids, offers: Sequence[Offer]) -> Ids:
        """Those of `giving` that can go, now that the peers have answered."""
        return giving[: sum(len(offer.coats) for offer in offers)]

    def take(self, me: str, offers: Sequence[Offer], given: int | None) -> list[Coat]:
        """The coats that `me` writes, checked against the line as it is now. A root has `given` nothing away."""
        return []

    def advice(self) -> Queues | None:
        """What a root shares with its write."""
        return None

    def still_offered(self, offers: Sequence[Offer]) -> Iterator[Coat]:
        for peer, ids in offers:
            yield from self.held_among(peer, ids)

    def held_among(self, holder: str, ids: Sequence[str]) -> Iterator[Coat]:
        for coat_id in dict.fromkeys(ids):
            if (coat := self.line.coats.get(coat_id)) and coat.holder == holder:
                yield coat

    def fits(self, me: str, coat: Coat) -> bool:
        lot = self.line.lots.get(coat.id)
        return lot is not None and me in lot.options

    def book(self, me: str, coat: Coat, cycle: int) -> Coat:
        return coat.booked(self.line.setup.shop, me, cycle)
