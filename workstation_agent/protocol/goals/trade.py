"""Ask a tool's holder: take over parts that need other tools here, where that shortens the longest backlog."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from itertools import islice

from blackboard.kinds import Kind
from blackboard.queues import Slots
from blackboard.records import Part
from workstation_agent.protocol.goals.goal import Goal, Offer, Requests
from workstation_agent.protocol.messages import Message


class Trade(Goal):
    """A trade lowers a backlog and raises others only to below it, so trading always comes to an end."""

    def concerns(self, me: str) -> bool:
        return bool(self.requests(me, 1))

    def requests(self, me: str, amount: int) -> Requests:
        deals = [
            (self._worth_moving(kind, peer, me), peer, kind)
            for peer in self.line.working
            for kind in self.line.held(peer, self.priority).kinds
            if kind.tools_vary
        ]
        count, peer, kind = max(deals, key=lambda deal: deal[0], default=(0, me, None))
        if not count or kind is None:
            return {}
        return {peer: tuple(islice(reversed(self.line.held(peer, self.priority).kinds[kind]), min(count, amount)))}

    def releasable(self, me: str, request: Message) -> tuple[str, ...]:
        return tuple(part.part_id for part in self.held_among(me, request.parts))

    def take(self, me: str, offers: Sequence[Offer]) -> list[Part]:
        parts = list(self.still_offered(offers))
        if not parts:
            return []
        count = self._worth_moving(self.line.kinds.of(parts[0]), offers[0][0], me)
        return [self.hold(me, part) for part in parts[:count] if self.fits(me, part)]

    def _worth_moving(self, kind: Kind, giver: str, taker: str) -> int:
        if taker not in kind.options or kind.options[taker] == kind.options[giver]:
            return 0
        theirs, ours = set(kind.options[giver]), set(kind.options[taker])
        relieved = self._backlog(giver, theirs - ours, 0)
        count = max(1, int(relieved - self._backlog(taker, ours - theirs, 0)) // 2)
        while count and self._backlog(taker, ours - theirs, count) >= relieved:
            count //= 2
        return count

    def _backlog(self, name: str, tools: set[str], more: int) -> float:
        """The cycle by which the workstation and these tools could be done, given `more` parts."""
        line = self.line
        queue = Slots(line, name, self.priority).nth(line.held(name, self.priority).size + more)
        return max([queue, *(line.floor.cycle + (self._uses[tool] + more) / line.tools[tool] for tool in tools)])

    @cached_property
    def _uses(self) -> Counter[str]:
        uses: Counter[str] = Counter()
        for (tool, cycle), copies in self.line.in_use.items():
            uses[tool] += copies * (cycle > self.line.floor.cycle)
        for name in self.line.working:
            for kind, parts in self.line.held(name, self.priority).kinds.items():
                uses.update(dict.fromkeys(kind.options[name], len(parts)))
        return uses
