"""The paper's goal in bulk: enough parts to keep a workstation busy up to its group's level."""

from collections.abc import Iterator, Sequence
from itertools import islice

from blackboard.kinds import Kind
from blackboard.line import Line
from blackboard.negotiation import Pass
from blackboard.queues import Slots
from blackboard.records import Part
from workstation_agent.protocol.goals.goal import Goal, Offer, Requests
from workstation_agent.protocol.messages import Message


class FillLoad(Goal):
    chained = True

    def __init__(self, line: Line, current: Pass) -> None:
        super().__init__(line, current)
        self._group = {name: group for group in current.groups for name in group.workstations}
        self._rooms: dict[str, int] = {}
        self._spares: dict[str, int] = {}

    def concerns(self, me: str) -> bool:
        if not self.shortfall(me):
            return False
        if self.current.task == "claim":
            return any(me in kind.options for kind in self.line.exposed(self.priority).kinds)
        return any(True for _ in self._holders(me))

    def shortfall(self, me: str) -> int:
        return max(0, self._room(me))

    def requests(self, me: str, amount: int) -> Requests:
        """Peers that visibly have parts to spare, if there are any: a request closes a peer to everyone else."""
        if self.current.task == "claim":
            return {}
        holders: Requests = {}
        likely: Requests = {}
        for peer, fitting in self._holders(me):
            holders[peer] = ()
            if spare := self.spare(peer):
                likely[peer] = ()
                amount -= min(spare, fitting)
                if amount <= 0:
                    break
        return likely or holders

    def releasable(self, me: str, request: Message) -> tuple[str, ...]:
        """The latest arrivals go first, so the parts that were here before an event tend to stay."""
        kinds = reversed(self.line.held(me, self.priority).kinds.items())
        ids = (part for kind, parts in kinds if _may_move(kind, me, request.sender) for part in reversed(parts))
        return tuple(islice(ids, request.amount))

    def spare(self, me: str) -> int:
        if me not in self._spares:
            self._spares[me] = max(0, self.line.exposed(self.priority).count_for(me) - self._room(me))
        return self._spares[me]

    def take(self, me: str, offers: Sequence[Offer]) -> list[Part]:
        wanted = self.shortfall(me)
        parts = self._claims(me, wanted)
        parts += islice((part for part in self.still_offered(offers) if self.fits(me, part)), wanted - len(parts))
        return [self.hold(me, part) for part in parts]

    def _claims(self, me: str, wanted: int) -> list[Part]:
        """The least flexible parts first, as they are the hardest to place later."""
        exposed = self.line.exposed(self.priority).kinds
        parts: list[Part] = []
        for kind in sorted((kind for kind in exposed if me in kind.options), key=lambda kind: len(kind.options)):
            if len(parts) + len(exposed[kind]) <= wanted:
                parts += exposed[kind].values()
                continue
            # Few operations mean few changeovers.
            mine = {part.opn_type for part in (*parts, *self.line.held(me, self.priority))}
            choice = sorted(exposed[kind].values(), key=lambda part: (part.opn_type not in mine, part.opn_type))
            return parts + choice[: wanted - len(parts)]
        return parts

    def _room(self, name: str) -> int:
        """Free slots up to the level; negative for a workstation that holds more than it can paint by then."""
        if name not in self._rooms:
            group, held = self._group.get(name), self.line.held(name, self.priority).size
            self._rooms[name] = Slots(self.line, name, self.priority).up_to(group.level) - held if group else 0
        return self._rooms[name]

    def _holders(self, me: str) -> Iterator[tuple[str, int]]:
        """The paper's N(M), with how many fitting parts each holds. Starting after `me` spreads the roots out."""
        members = self._group[me].workstations if me in self._group else (me,)
        at = members.index(me)
        for peer in members[at + 1 :] + members[:at]:
            fitting = 0
            for kind, parts in self.line.held(peer, self.priority).kinds.items():
                if _may_move(kind, peer, me):
                    fitting += len(parts)
            if fitting and self._room(peer) <= 0:
                yield peer, fitting


def _may_move(kind: Kind, giver: str, taker: str) -> bool:
    """The tool check: a search adds to no tool's work. Moves that do are weighed as trades."""
    return taker in kind.options and (not kind.tools_vary or set(kind.options[taker]) <= set(kind.options[giver]))
