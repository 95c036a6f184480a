"""The paper's goal: one part for every workstation in one cycle, with the tool check of section 3.2."""

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence

from blackboard.availability import Availability
from blackboard.kinds import Lot
from blackboard.line import Line
from blackboard.stored.records import Part
from workstation_agent.protocol.goals.goal import Goal, Offer, Releasable, Requests
from workstation_agent.protocol.messages import Message


def priority_of(lot: Lot) -> int:
    return 0 if lot.urgent else lot.batch


def after_bookings(line: Line, name: str, cycle: int) -> Availability:
    """A workstation's availability once it has painted what it has booked before this cycle."""
    free, booked = line.availability(name), line.booked[name]
    if line.until_reopened("changeovers take time", lambda: line.setup.shop.changeovers_take_time):
        last = cycle - 1 if cycle - 1 in booked else max((at for at in booked if at < cycle), default=None)
        return free if last is None else free.then(booked[last].opn_type, last)
    return free


class FillCycle(Goal):
    chained = True

    def concerns(self, me: str) -> bool:
        if not self._is_idle(me):
            return False
        return bool(self.requests(me, 0, 1) if self.current.task == "search" else self._exposed_for(me))

    def shortfall(self, me: str) -> tuple[int, int]:
        return 0, int(self._is_idle(me))

    def requests(self, me: str, after: int, amount: int) -> Requests:
        if self.current.task != "search":
            return {}
        held = ((peer, self._part_of(peer)) for peer in self.line.working if peer != me)
        return {peer: (part.part_id,) for peer, part in held if part and self._can_paint(me, part)}

    def releasable(self, me: str, request: Message) -> Releasable:
        part = self._part_of(me)
        if part is None or part.part_id not in request.parts or me in self.current.roots:
            return Releasable()
        return Releasable((part.part_id,), spare=int(self._exposed_for(me) is not None))

    def take(self, me: str, offers: Sequence[Offer], given: int | None) -> list[Part]:
        if not self._is_idle(me):
            return []
        cycle = self.current.cycle
        offered = (part for part in self.still_offered(offers) if part.cycle == cycle and self._can_paint(me, part))
        part = self._exposed_for(me) or next(offered, None)
        return [self.book(me, part, cycle)] if part else []

    def _is_idle(self, me: str) -> bool:
        if self._part_of(me) is not None:
            return False
        free = self.line.availability(me)
        return free.first <= self.current.cycle and free.is_open(self.current.cycle)

    def _part_of(self, name: str) -> Part | None:
        return self.line.booked[name].get(self.current.cycle)

    def _can_paint(self, me: str, part: Part) -> bool:
        lot = self.line.lot_of(part.part_id)
        return lot is not None and self._is_ready(me, lot, part.tools)

    def _is_ready(self, me: str, lot: Lot, freed: tuple[str, ...] = ()) -> bool:
        line, cycle = self.line, self.current.cycle
        tools = lot.options.get(me)
        if tools is None or (tools and not line.has_tools(tools, cycle, freed)):
            return False
        free = line.until_changed(("set up", me, cycle), lambda: after_bookings(line, me, cycle))
        return not free.changeover_to(lot.operation) or free.allows(lot.operation, cycle)

    def _exposed_for(self, me: str) -> Part | None:
        """Its own part from the operators' solution or the former plan, else the first in the file."""
        own = (part for part in self._still_exposed(self._starts()[me]) if self._can_paint(me, part))
        part = next(own, None)
        if self.current.task == "start":
            return part if part and self._former(part)[1] <= self.current.cycle else None
        if part:
            return part
        lots = (lot for lot in self._exposed_lots() if self._is_ready(me, lot))
        firsts = (next(self._still_exposed(self._in_file_order(lot))) for lot in lots)
        return min(firsts, key=lambda part: part.file_order, default=None)

    def _exposed_lots(self) -> Iterator[Lot]:
        return (lot for lot in self.line.exposed if priority_of(lot) == self.current.priority)

    def _still_exposed(self, parts: deque[Part]) -> Iterator[Part]:
        """No part is exposed again within a negotiation, so those that are gone can be dropped for good."""
        now = self.line.parts
        while parts and now[parts[0].part_id].curr_assignment:
            parts.popleft()
        return (part for part in parts if not now[part.part_id].curr_assignment)

    def _in_file_order(self, lot: Lot) -> deque[Part]:
        parts = self.line.exposed[lot].values()
        return self.line.until_reopened(lot, lambda: deque(sorted(parts, key=lambda part: part.file_order)))

    def _former(self, part: Part) -> tuple[str | None, int]:
        def work_out() -> dict[str, tuple[str | None, int]]:
            queues = self.line.former[0] if self.line.former else {}
            return {it: (name, cycle) for name, queue in queues.items() for it, cycle in queue.items()}

        return self.line.until_reopened("former places", work_out).get(part.part_id, (part.start, 0))

    def _starts(self) -> defaultdict[str | None, deque[Part]]:
        def work_out() -> defaultdict[str | None, deque[Part]]:
            starts: defaultdict[str | None, deque[Part]] = defaultdict(deque)
            parts = ((self._former(it), it) for lot in self._exposed_lots() for it in self.line.exposed[lot].values())
            hinted = [(cycle, part.file_order, name, part) for (name, cycle), part in parts if name]
            for _, _, name, part in sorted(hinted, key=lambda it: it[:2]):
                if self.fits(name, part):
                    starts[name].append(part)
            return starts

        return self.line.until_reopened(("starts", self.current.priority), work_out)
