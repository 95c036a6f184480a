"""Goals in which a workstation is after particular parts."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from blackboard.stored.records import Part
from workstation_agent.protocol.goals.goal import Goal, Offer, Releasable, Requests
from workstation_agent.protocol.messages import Message


class TakeStart(Goal):
    """Claim the parts that the operators chose for this workstation."""

    def concerns(self, me: str) -> bool:
        return me in self._chosen

    def take(self, me: str, offers: Sequence[Offer], given: int | None) -> list[Part]:
        return [self.hold(me, part) for part in self._chosen.get(me, ())]

    @cached_property
    def _chosen(self) -> dict[str, list[Part]]:
        chosen = defaultdict(list)
        for lot, parts in self.line.exposed.items():
            for part in parts.values():
                if part.start and part.start in lot.options:
                    chosen[part.start].append(part)
        return chosen


class Wish(Goal):
    """Get the parts that the advice gives us. Their holders release those that they do not wish for themselves."""

    def concerns(self, me: str) -> bool:
        return bool(self._missing(me))

    def requests(self, me: str, after: int, amount: int) -> Requests:
        wanted = defaultdict(list)
        for part in self._missing(me):
            if part.curr_assignment:
                wanted[part.curr_assignment].append(part.part_id)
        return {holder: tuple(ids[:amount]) for holder, ids in wanted.items()}

    def releasable(self, me: str, request: Message) -> Releasable:
        if (wished := self.line.advice.get(me)) is None:
            return Releasable()
        return Releasable(tuple(it.part_id for it in self.held_among(me, request.parts) if it.part_id not in wished))

    def take(self, me: str, offers: Sequence[Offer], given: int | None) -> list[Part]:
        offered = {part.part_id for part in self.still_offered(offers)}
        free = (part for part in self._missing(me) if not part.curr_assignment or part.part_id in offered)
        return [self.hold(me, part) for part in free]

    def _missing(self, me: str) -> list[Part]:
        wished = map(self.line.parts.get, self.line.advice.get(me, ()))
        return [part for part in wished if part and part.curr_assignment != me and self.fits(me, part)]
