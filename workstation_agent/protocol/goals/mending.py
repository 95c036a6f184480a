"""The paper's goal for a plan that stands: a place for one exposed coat, with every window kept.

A workstation that can fit the coat claims it. If none can, one with spare cycles is the root of a search. It requests
coats that it could fit. A peer releases one if it could then fit the exposed coat, or a coat that it gets from a third.

Say that a repaint fits only W3, whose queue is full, and W5 has a cycle to spare. W5 requests K07.4 from W3. Without
K07.4, W3 can fit the repaint, so it releases it. W5 books K07.4 and acknowledges, and W3 books the repaint.

A preview must come true, so the outcome may not depend on which message arrives first. A pass therefore has one root,
a workstation answers every requester, and it takes the best release rather than the first. The scan names each search
by a number, `after`. Here that is how many more coats may change hands on its path.
"""

from collections.abc import Iterable, Sequence
from copy import copy
from typing import NamedTuple

from blackboard.coats import Coat
from blackboard.line import Line
from blackboard.stored.negotiation import Deadlines, Pass
from blackboard.stored.records import NEVER
from workstation_agent.protocol.goals.goal import Goal, Ids, Offer, Releasable, Requests
from workstation_agent.protocol.messages import Message
from workstation_agent.protocol.own_queue import Gap, OwnQueue, Windows

MOST_REQUESTED = 4  # coats from one peer


class _Bid(NamedTuple):
    cost: tuple[int, ...]
    changes_hands: bool
    gap: Gap
    workstation: str


class _Mending(Goal):
    def __init__(self, line: Line, current: Pass) -> None:
        super().__init__(line, current)
        self.windows = Windows(line, current.deadlines or Deadlines(), current.coat, current.cycle)
        self._queues: dict[tuple[str, str | None], OwnQueue] = {}

    def queue(self, me: str, without: str | None = None) -> OwnQueue:
        if (me, without) not in self._queues:
            self._queues[me, without] = OwnQueue(self.windows, me, without)
        return self._queues[me, without]


class FitCoat(_Mending):
    chained = True
    closes = False

    def for_pass(self, current: Pass) -> "FitCoat":
        """The goal of another attempt under the same deadlines, which can use the queues that this one has packed."""
        other = copy(self)
        other.current = current
        return other

    def lowest_bidder(self) -> str | None:
        """Who can fit the exposed coat at the least cost. Among equals, the workstation that had it before."""
        if (coat := self._exposed()) is None:
            return None
        former = self.line.former_plan

        def bid(name: str, gap: Gap) -> _Bid:
            return _Bid(gap.cost, coat.id not in former.get(name, ()), gap, name)

        gaps = ((name, self.queue(name).gaps(coat, hurried=self._is_hurried(coat))) for name in self._suited(coat))
        checked: list[_Bid] = []
        # A gap may yet fail on a tool or a stop, so a checked bid is no lower than it looked.
        for looks in sorted(bid(name, own[0]) for name, own in gaps if own):
            if checked and min(checked) <= looks:
                break
            if fit := self._fit_exposed(looks.workstation):
                checked.append(bid(looks.workstation, fit[0]))
        return min(checked).workstation if checked else None

    def concerns(self, me: str) -> bool:
        return bool(self.requests(me, self.current.moves, 1))

    def shortfall(self, me: str) -> tuple[int, int]:
        return self.current.moves, 1

    def requests(self, me: str, after: int, amount: int, giving: Ids = ()) -> Requests:
        if not after or (exposed := self._exposed()) is None:
            return {}
        queues = [self.queue(me, without) for without in giving] or [self.queue(me)]
        # The last peer on a path has to take the exposed coat.
        peers = (peer for peer in self.line.working if peer != me and (after > 1 or self.fits(peer, exposed)))
        wanted = {peer: self._could_take(queues, peer) for peer in peers if peer not in self.current.roots}
        return {peer: coats for peer, coats in wanted.items() if coats}

    def releasable(self, me: str, request: Message) -> Releasable:
        asked = [coat.id for coat in self.held_among(me, request.parts[:MOST_REQUESTED]) if coat.cycle]
        if me in self.current.roots or not 0 < request.after <= self.current.moves:
            return Releasable()
        if request.after > 1:
            return Releasable(tuple(asked), request.after - 1)
        making_room = next((coat_id for coat_id in asked if self._fit_exposed(me, coat_id)), None)
        return Releasable((making_room,), spare=1) if making_room else Releasable()

    def replaceable(self, me: str, giving: Ids, offers: Sequence[Offer]) -> Ids:
        return next(((coat_id,) for coat_id in giving if self._fit_offered(self.queue(me, coat_id), offers)), ())

    def take(self, me: str, offers: Sequence[Offer], given: int | None) -> list[Coat]:
        fit = self._fit_offered(self.queue(me), offers) if offers else self._fit_exposed(me)
        return fit[1] if fit else []

    def _exposed(self) -> Coat | None:
        coat = self.line.coats.get(self.current.coat)
        return coat if coat and coat.holder is None else None

    def _fit_exposed(self, me: str, without: str | None = None) -> tuple[Gap, list[Coat]] | None:
        if (coat := self._exposed()) is None or not self.fits(me, coat):
            return None
        return self.queue(me, without).with_coat(coat, hurried=self._is_hurried(coat))

    def _is_hurried(self, coat: Coat) -> bool:
        """Whether an early place matters more than few changeovers."""
        return coat.part.urgent or not coat.is_last or self.current.cycle >= NEVER

    def _suited(self, coat: Coat) -> list[str]:
        return [name for name in self.line.working if self.fits(name, coat)]

    def _fit_offered(self, queue: OwnQueue, offers: Sequence[Offer]) -> tuple[Gap, list[Coat]] | None:
        fits = (queue.with_coat(coat) for coat in self.still_offered(sorted(offers)))
        return min(filter(None, fits), key=lambda fit: fit[0], default=None)

    def _could_take(self, queues: Iterable[OwnQueue], peer: str) -> Ids:
        """The peer's coats that suit us best. Of like coats the last will do, as it has the fewest behind it."""
        line = self.line
        booked = sorted(line.booked[peer].items())
        last_of_each = {(line.lots.get(coat.id), coat.part.order_name, coat.number): coat for _, coat in booked}
        gaps = [(gaps[0], coat.id) for queue in queues for coat in last_of_each.values() if (gaps := queue.gaps(coat))]
        return tuple(dict.fromkeys(coat_id for _, coat_id in sorted(gaps)))[:MOST_REQUESTED]


class CloseUp(_Mending):
    """Paint sooner what stood behind a coat that has left the queue."""

    def concerns(self, me: str) -> bool:
        return bool(self.take(me, (), None))

    def take(self, me: str, offers: Sequence[Offer], given: int | None) -> list[Coat]:
        return self.queue(me).closed_up()


class LetGo(Goal):
    """Expose the coats that end after the deadlines, so that the workstations can look for earlier places."""

    def concerns(self, me: str) -> bool:
        return bool(self.take(me, (), None))

    def take(self, me: str, offers: Sequence[Offer], given: int | None) -> list[Coat]:
        deadlines = self.current.deadlines or Deadlines()
        return [
            coat.held_by(None)
            for lot, coats in self.line.held(me).items()
            for coat in coats.values()
            if (coat.cycle or 0) > lot.deadline(deadlines)
        ]
