"""The paper's goal: one part for every workstation in one cycle, with the tool check of section 3.2."""

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence

from blackboard.kinds import Kind
from blackboard.records import Part
from workstation_agent.protocol.goals.goal import Goal, Offer, Requests
from workstation_agent.protocol.messages import Message


class FillCycle(Goal):
    chained = True

    def concerns(self, me: str) -> bool:
        if not self.shortfall(me):
            return False
        return bool(self.requests(me, 1) if self.current.task == "search" else self._exposed_for(me))

    def shortfall(self, me: str) -> int:
        return int(self._part_of(me) is None and self.line.first_free(me) <= self.current.cycle)

    def requests(self, me: str, amount: int) -> Requests:
        if self.current.task != "search":
            return {}
        held = ((peer, self._part_of(peer)) for peer in self.line.working if peer != me)
        return {peer: (part.part_id,) for peer, part in held if part and self._can_paint(me, part)}

    def releasable(self, me: str, request: Message) -> tuple[str, ...]:
        return tuple(part.part_id for part in self.held_among(me, request.parts))

    def spare(self, me: str) -> int:
        return int(self._exposed_for(me) is not None)

    def take(self, me: str, offers: Sequence[Offer]) -> list[Part]:
        if not self.shortfall(me):
            return []
        offered = (part for part in self.still_offered(offers) if self._can_paint(me, part))
        part = self._exposed_for(me) or next(offered, None)
        return [self.book(me, part, self.current.cycle)] if part else []

    def is_negotiable(self, part: Part) -> bool:
        return part.cycle == self.current.cycle

    def _part_of(self, name: str) -> Part | None:
        return self.line.booked[name].get(self.current.cycle)

    def _can_paint(self, me: str, part: Part) -> bool:
        tools = self.line.kinds.of(part).options.get(me)
        return tools is not None and self.line.has_tools(tools, self.current.cycle, freed=part.tools)

    def _exposed_for(self, me: str) -> Part | None:
        """Its own part from the operators' solution or the former plan, else the first in the file."""
        own = (part for part in self._still_exposed(self._starts()[me]) if self._can_paint(me, part))
        part = next(own, None)
        if self.current.task == "start":
            return part if part and _due(part) <= self.current.cycle else None
        if part:
            return part
        firsts = (
            next(self._still_exposed(self._in_file_order(kind)))
            for kind in self.line.exposed(self.priority).kinds
            if me in kind.options and self.line.has_tools(kind.options[me], self.current.cycle)
        )
        return min(firsts, key=lambda part: part.file_order, default=None)

    def _still_exposed(self, parts: deque[Part]) -> Iterator[Part]:
        """No part is exposed again within a negotiation, so those that are gone can be dropped for good."""
        now = self.line.parts
        while parts and now[parts[0].part_id].curr_assignment:
            parts.popleft()
        return (part for part in parts if not now[part.part_id].curr_assignment)

    def _in_file_order(self, kind: Kind) -> deque[Part]:
        parts = self.line.exposed(self.priority).kinds[kind].values()
        return self.line.until_reopened((kind, self.priority), lambda: deque(sorted(parts, key=lambda p: p.file_order)))

    def _starts(self) -> defaultdict[str | None, deque[Part]]:
        def work_out() -> defaultdict[str | None, deque[Part]]:
            starts: defaultdict[str | None, deque[Part]] = defaultdict(deque)
            hinted = (part for part in self.line.exposed(self.priority) if part.former or part.start)
            for part in sorted(hinted, key=lambda part: (_due(part), part.file_order)):
                name = part.former[0] if part.former else part.start
                if name and self.fits(name, part):
                    starts[name].append(part)
            return starts

        return self.line.until_reopened(("starts", self.priority), work_out)


def _due(part: Part) -> int:
    return part.former[1] if part.former else 0
