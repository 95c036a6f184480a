"""Goals about foresight: one agent thinks ahead for all, and each workstation checks the advice and books its share."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from blackboard.coats import Coat
from blackboard.scheduling.validity import checked
from blackboard.stored.records import Queues
from workstation_agent.foresight import choice
from workstation_agent.protocol.goals.goal import Goal, Ids, Offer, Releasable, Requests
from workstation_agent.protocol.messages import Message


class Think(Goal):
    def concerns(self, me: str) -> bool:
        return me == self.line.working[0]

    def advice(self) -> Queues:
        return self.line.until_reopened("best plan", lambda: choice.best_plan(self.line))


class _Following(Goal):
    """Nobody takes advice on trust. Each workstation puts it through the timetable, which makes any plan valid.

    That gives all of them the same plan, since it does not depend on who holds what meanwhile.
    """

    def advised(self, me: str) -> dict[str, int]:
        line = self.line
        return line.until_reopened("checked advice", lambda: checked(line, line.advice)).get(me, {})

    def held(self, me: str) -> Iterator[Coat]:
        return (coat for coats in self.line.held(me).values() for coat in coats.values())


class Unbook(_Following):
    """Give back the tools that we have booked against the advice, so that others can follow it too."""

    def concerns(self, me: str) -> bool:
        return bool(self.take(me, (), None))

    def take(self, me: str, offers: Sequence[Offer], given: int | None) -> list[Coat]:
        advised = self.advised(me)
        return [coat.held_by(me) for coat in self.held(me) if coat.tools and advised.get(coat.id) != coat.cycle]


class Wish(_Following):
    """Claim or request the coats that the advice gives us, and book them. We release those that it gives to others."""

    def concerns(self, me: str) -> bool:
        return bool(self._missing(me) or self.take(me, (), None))

    def requests(self, me: str, after: int, amount: int, giving: Ids = ()) -> Requests:
        wanted = defaultdict(list)
        for coat in self._missing(me):
            if coat.holder:
                wanted[coat.holder].append(coat.id)
        return {holder: tuple(ids[:amount]) for holder, ids in wanted.items()}

    def releasable(self, me: str, request: Message) -> Releasable:
        advised = self.advised(me)
        return Releasable(tuple(coat.id for coat in self.held_among(me, request.parts) if coat.id not in advised))

    def take(self, me: str, offers: Sequence[Offer], given: int | None) -> list[Coat]:
        advised, offered = self.advised(me), {coat.id for coat in self.still_offered(offers)}
        written = [
            self.book(me, coat, advised[coat.id])
            for coat in self._missing(me)
            if coat.holder is None or coat.id in offered
        ]
        for coat in self.held(me):
            if coat.id in advised:
                if coat.cycle != advised[coat.id]:
                    written.append(self.book(me, coat, advised[coat.id]))
            elif not any(coat.id in self.advised(peer) for peer in self.line.working):
                written.append(coat.held_by(None))
            elif coat.cycle is not None:
                written.append(coat.held_by(me))  # its slot is free at once, though its new holder has yet to ask
        return written

    def _missing(self, me: str) -> list[Coat]:
        coats = self.line.coats
        return [coats[coat_id] for coat_id in self.advised(me) if coats[coat_id].holder != me]
