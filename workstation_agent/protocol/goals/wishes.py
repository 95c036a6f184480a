"""Goals in which a workstation is after particular parts."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from blackboard.queues import Places
from blackboard.records import Part
from workstation_agent.foresight.trials import trial_run
from workstation_agent.protocol.goals.goal import Goal, Offer, Requests
from workstation_agent.protocol.messages import Message


class TakeStart(Goal):
    """Claim the parts that the operators chose for this workstation."""

    def concerns(self, me: str) -> bool:
        return me in self._chosen

    def take(self, me: str, offers: Sequence[Offer]) -> list[Part]:
        return [self.hold(me, part) for part in self._chosen.get(me, ())]

    @cached_property
    def _chosen(self) -> dict[str, list[Part]]:
        chosen = defaultdict(list)
        for part in self.line.exposed(self.priority):
            if part.start and self.fits(part.start, part):
                chosen[part.start].append(part)
        return chosen


class Wish(Goal):
    """Get the parts that our own trial run gave us. Their holders release those that they do not wish for."""

    def concerns(self, me: str) -> bool:
        return bool(self._missing(me))

    def requests(self, me: str, amount: int) -> Requests:
        wanted = defaultdict(list)
        for part in self._missing(me):
            if part.curr_assignment:
                wanted[part.curr_assignment].append(part.part_id)
        return {holder: tuple(ids[:amount]) for holder, ids in wanted.items()}

    def releasable(self, me: str, request: Message) -> tuple[str, ...]:
        asked = (part.part_id for part in self.held_among(me, request.parts))
        return tuple(part_id for part_id in asked if part_id not in self._trial or self._trial[part_id][0] != me)

    def take(self, me: str, offers: Sequence[Offer]) -> list[Part]:
        offered = {part.part_id for part in self.still_offered(offers)}
        free = (part for part in self._missing(me) if not part.curr_assignment or part.part_id in offered)
        return [self.hold(me, part) for part in free]

    def _missing(self, me: str) -> list[Part]:
        wished = (self.line.parts[part_id] for part_id, (name, _) in self._trial.items() if name == me)
        return [
            part for part in wished if part.curr_assignment != me and self.is_negotiable(part) and self.fits(me, part)
        ]

    @property
    def _trial(self) -> Places:
        return trial_run(self.line, self.current.trial, self.priority)
