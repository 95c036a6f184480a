"""The paper's goal: one part for every workstation in one cycle, with the tool check of section 3.2.

Where doors have several coats, the cycle's parts are the coats that are dry, and a workstation in mid-coat takes none.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Sequence

from blackboard.coats import Coat
from blackboard.kinds import Lot
from blackboard.line import Line
from blackboard.scheduling.rack import Occupancy, stays
from blackboard.stored.negotiation import Pass
from workstation_agent.protocol.goals.goal import Goal, Ids, Offer, Releasable, Requests
from workstation_agent.protocol.messages import Message


def priority_of(lot: Lot) -> int:
    return 0 if lot.urgent else lot.batch


class Readiness:
    """Which exposed coats could begin in a cycle, once the cycles before it are fixed."""

    def __init__(self, line: Line, cycle: int) -> None:
        self._line, self.cycle = line, cycle
        self._is_simple = line.until_reopened("is simple", lambda: line.is_simple)
        self._ready: dict[Lot, deque[Coat]] = {}
        # Doors that begin in this very cycle come and go, and are counted apart.
        places = line.setup.shop.rack
        self._rack = Occupancy(stay for stay in stays(line) if stay.first != cycle) if places else None
        self._loaded_later = sum(
            part.coat == part.rack_coat and (part.first_cycle or 0) >= cycle
            for queue in line.inside.values()
            for part in queue.values()
        )

    def first_cycles(self) -> dict[Lot, int]:
        """By lot, the first cycle from this one in which an exposed coat might be ready."""
        line, cycle = self._line, self.cycle
        if self._is_simple:
            return dict.fromkeys(line.exposed, cycle)
        place_from = cycle if self.has_place(0) or not self._rack else self._rack.next_leaving(cycle)
        place_from = cycle if self._loaded_later else place_from
        return {
            lot: min(max(line.ready_from(coat), place_from if coat.begins_door else cycle) for coat in coats.values())
            for lot, coats in line.exposed.items()
        }

    def has_place(self, beginning: int) -> bool:
        """Whether the rack can take one more door, besides so many that are beginning too."""
        places = self._line.setup.shop.rack
        if self._rack is None or places is None:
            return True
        return self._rack.in_cycle(self.cycle) + self._loaded_later + beginning < places

    def is_dry(self, coat: Coat) -> bool:
        return self._is_simple or self._line.ready_from(coat) <= self.cycle

    def in_file_order(self, lot: Lot) -> deque[Coat]:
        def work_out() -> deque[Coat]:
            coats = filter(self.is_dry, self._line.exposed[lot].values())
            return deque(sorted(coats, key=lambda coat: coat.part.file_order))

        if self._is_simple:  # every cycle has the same answer
            return self._line.until_reopened(lot, work_out)
        if lot not in self._ready:
            self._ready[lot] = work_out()
        return self._ready[lot]


class FillCycle(Goal):
    chained = True

    def __init__(self, line: Line, current: Pass) -> None:
        super().__init__(line, current)
        latest: list[Readiness] = line.until_reopened("readiness", list)
        if not latest or latest[0].cycle != current.cycle:
            latest[:] = [Readiness(line, current.cycle)]
        self._readiness = latest[0]

    def concerns(self, me: str) -> bool:
        if not self._is_idle(me):
            return False
        return bool(self.requests(me, 0, 1) if self.current.task == "search" else self._exposed_for(me))

    def shortfall(self, me: str) -> tuple[int, int]:
        return 0, int(self._is_idle(me))

    def requests(self, me: str, after: int, amount: int, giving: Ids = ()) -> Requests:
        if self.current.task != "search":
            return {}
        held = ((peer, self._coat_of(peer)) for peer in self.line.working if peer != me)
        return {peer: (coat.id,) for peer, coat in held if coat and self._can_paint(me, coat)}

    def releasable(self, me: str, request: Message) -> Releasable:
        coat = self._coat_of(me)
        if coat is None or coat.id not in request.parts or me in self.current.roots:
            return Releasable()
        return Releasable((coat.id,), spare=int(self._exposed_for(me) is not None))

    def take(self, me: str, offers: Sequence[Offer], given: int | None) -> list[Coat]:
        if not self._is_idle(me):
            return []
        cycle = self.current.cycle
        offered = (coat for coat in self.still_offered(offers) if coat.first_cycle == cycle)
        coat = self._exposed_for(me) or next((coat for coat in offered if self._can_paint(me, coat)), None)
        lot = coat and self.line.lots.get(coat.id)
        return [self.book(me, coat, cycle + lot.lengths[me] - 1)] if coat and lot else []

    def _is_idle(self, me: str) -> bool:
        cycle, free, ahead = self.current.cycle, self.line.availability(me), self._around(me)[0]
        in_mid_coat = ahead is not None and ahead.cycles[-1] >= cycle
        return self._coat_of(me) is None and not in_mid_coat and free.first <= cycle and free.is_open(cycle)

    def _coat_of(self, name: str) -> Coat | None:
        return self._around(name)[1]

    def _around(self, name: str) -> tuple[Coat | None, Coat | None]:
        """The last coat that a workstation begins before this cycle, and the one that it begins in it."""
        cycle, booked = self.current.cycle, self.line.booked[name]

        def work_out() -> tuple[Coat | None, Coat | None]:
            # Coats of several cycles are booked strictly in turn, so only simple ones can lie further on.
            last = cycle if cycle in booked else max(booked, default=0)
            now = booked[last] if last and booked[last].first_cycle == cycle else None
            if cycle - 1 in booked:
                return booked[cycle - 1], now
            earlier = (end for end, coat in booked.items() if end + 1 - coat.length < cycle)
            return booked.get(max(earlier, default=0)), now

        return self.line.until_moved(name, ("around", cycle), work_out)

    def _can_paint(self, me: str, coat: Coat) -> bool:
        lot = self.line.lots.get(coat.id)
        return lot is not None and self._is_set_up(me, lot, coat)

    def _is_set_up(self, me: str, lot: Lot, held: Coat | None = None) -> bool:
        """A coat that is `held` by a peer brings the tools that it has booked."""
        line, cycle = self.line, self.current.cycle
        if (tools := lot.options.get(me)) is None:
            return False
        for at in range(cycle, cycle + lot.lengths[me]) if tools else ():
            freed = Counter((tool, at) for tool in held.tools) if held and at in held.cycles else Counter()
            if not line.has_tools(tools, at, freed=freed):
                return False
        ahead = self._around(me)[0]
        queue_end = (ahead.operation, ahead.cycles[-1]) if ahead else None
        return line.availability(me).start(lot.operation, lot.lengths[me], cycle, queue_end) == cycle

    def _exposed_for(self, me: str) -> Coat | None:
        """Its own part from the operators' solution or the former plan, else the first in the file."""
        own = (coat for coat in self._ready(self._starts()[me]) if self._can_paint(me, coat))
        coat = next(own, None)
        if self.current.task == "start":
            return coat if coat and self._former(coat)[1] <= self.current.cycle else None
        if coat:
            return coat
        lots = (lot for lot in self._exposed_lots() if me in lot.options)
        firsts = ((lot, next(self._ready(self._readiness.in_file_order(lot)), None)) for lot in lots)
        choices = (coat for lot, coat in firsts if coat and self._is_set_up(me, lot))
        return min(choices, key=lambda coat: coat.part.file_order, default=None)

    def _exposed_lots(self) -> Iterator[Lot]:
        return (lot for lot in self.line.exposed if priority_of(lot) == self.current.priority)

    def _ready(self, coats: deque[Coat]) -> Iterator[Coat]:
        """No coat is exposed again within a negotiation, so those that are gone can be dropped for good."""
        now = self.line.coats
        while coats and now[coats[0].id].holder:
            coats.popleft()
        exposed = (now[coat.id] for coat in coats if not now[coat.id].holder)
        return (coat for coat in exposed if self._readiness.is_dry(coat) and self._has_place(coat))

    def _has_place(self, coat: Coat) -> bool:
        if not coat.begins_door or not self.line.setup.shop.rack:
            return True
        beginning = sum(bool((other := self._coat_of(name)) and other.begins_door) for name in self.line.working)
        return self._readiness.has_place(beginning)

    def _former(self, coat: Coat) -> tuple[str | None, int]:
        def work_out() -> dict[str, tuple[str | None, int]]:
            queues = self.line.former_plan
            return {coat_id: (name, cycle) for name, queue in queues.items() for coat_id, cycle in queue.items()}

        return self.line.until_reopened("former places", work_out).get(coat.id, (coat.start, 0))

    def _starts(self) -> defaultdict[str | None, deque[Coat]]:
        def work_out() -> defaultdict[str | None, deque[Coat]]:
            starts: defaultdict[str | None, deque[Coat]] = defaultdict(deque)
            coats = [coat for lot in self._exposed_lots() for coat in self.line.exposed[lot].values()]
            hinted = [coat for coat in coats if self._former(coat)[0]]
            for coat in sorted(hinted, key=lambda coat: (self._former(coat)[1], coat.part.file_order)):
                if self.fits(name := self._former(coat)[0] or "", coat):
                    starts[name].append(coat)
            return starts

        return self.line.until_reopened(("starts", self.current.priority), work_out)
