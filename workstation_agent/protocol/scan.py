"""One workstation's part in a pass: every transition of section 3.1.1.

Requests grow a tree from each root. Releases and failures flow back once all peers have answered, and
acknowledgements then flow out along the paths that won. Each workstation on a path takes parts only for
itself, in one write, so a path that breaks half-way has only moved a free slot from one queue to another.
"""

from collections.abc import Iterable
from enum import Enum

from msgspec import Struct
from msgspec.structs import replace

from blackboard.change import Change
from blackboard.line import Line
from blackboard.negotiation import Pass
from workstation_agent.protocol.goals import goal_of
from workstation_agent.protocol.goals.goal import Offer
from workstation_agent.protocol.messages import MAX_PARTS, Message, Type


class State(Enum):
    """All but the first are the paper's *inactive*: further requests fail until the next pass."""

    ACTIVE = "active"
    SCANNING = "scanning"  # waits for the answers to its requests
    RELEASING = "releasing"  # waits to hear whether its release is accepted
    CLOSED = "closed"


class Memory(Struct, frozen=True, kw_only=True, gc=False):
    """All that an agent keeps outside the blackboard. It lasts for one pass."""

    stamp: tuple[int, int] = (0, 0)
    state: State = State.ACTIVE
    requester: str | None = None  # None at a root
    giving: tuple[str, ...] = ()  # what the requester gets if it can be replaced
    waiting: frozenset[str] = frozenset()
    offers: tuple[Offer, ...] = ()  # in order of arrival: first come, first served
    reached: tuple[str, ...] = ()


class Step(Struct, frozen=True, gc=False):
    """Takes effect only if the blackboard accepts `change`. Otherwise the same input is decided again."""

    memory: Memory
    messages: tuple[Message, ...] = ()
    change: Change | None = None


class Scan:
    """Decides one step for workstation `me`, and changes nothing itself."""

    def __init__(self, line: Line, current: Pass, me: str, memory: Memory) -> None:
        stamp = line.negotiation.stamp
        self.line, self.current, self.me = line, current, me
        self.memory = memory if memory.stamp == stamp else Memory(stamp=stamp)
        self.goal = goal_of(line, current)

    def begin(self) -> Step:
        """A root's move at the start of a pass."""
        if self.memory.state is not State.ACTIVE or self.me not in self.current.roots:
            return Step(self.memory)
        return self._ask_peers(self.memory, self.goal.shortfall(self.me))

    def receive(self, message: Message) -> Step:
        memory = self.memory
        if message.type == "request":
            return self._on_request(message)
        if memory.state is State.SCANNING and message.sender in memory.waiting and message.type != "acknowledgement":
            return self._on_answer(message)
        if memory.state is State.RELEASING and message.sender == memory.requester:
            if message.type == "acknowledgement":
                return self._take(memory)
            if message.type == "failure":
                return Step(replace(memory, state=State.CLOSED), self._refuse(memory.offers))
        return Step(memory)  # a repeat

    def _on_request(self, request: Message) -> Step:
        memory, sender = self.memory, request.sender
        if not self.goal.chained:
            # Nothing has to be replaced, so nothing is locked.
            giving = self.goal.releasable(self.me, request)
            return Step(memory, (self._say("release" if giving else "failure", sender, giving),))
        if sender == memory.requester:
            return Step(memory)  # a repeat; a failure here could overtake the true answer
        if memory.state is not State.ACTIVE or self.me in self.current.roots:
            return Step(memory, (self._say("failure", sender, request.parts),))
        memory = replace(memory, requester=sender, giving=self.goal.releasable(self.me, request))
        if spare := self.goal.spare(self.me):
            return self._answer(memory, spare)
        return self._ask_peers(memory, len(memory.giving))

    def _ask_peers(self, memory: Memory, amount: int) -> Step:
        amount = min(amount, MAX_PARTS)
        asked = self.goal.requests(self.me, amount) if amount else {}
        asked.pop(memory.requester or "", None)
        if not asked:
            return self._all_answered(memory)
        requests = tuple(self._say("request", peer, parts, amount=amount) for peer, parts in asked.items())
        return Step(replace(memory, state=State.SCANNING, waiting=frozenset(asked)), requests)

    def _on_answer(self, answer: Message) -> Step:
        memory = replace(self.memory, waiting=self.memory.waiting - {answer.sender})
        if answer.type == "release":
            memory = replace(memory, offers=(*memory.offers, (answer.sender, answer.parts)))
        elif answer.reached:
            memory = replace(memory, reached=memory.reached + answer.reached)
        return Step(memory) if memory.waiting else self._all_answered(memory)

    def _all_answered(self, memory: Memory) -> Step:
        if memory.requester is None:
            return self._take(memory)
        return self._answer(memory, sum(len(parts) for _, parts in memory.offers))

    def _answer(self, memory: Memory, replaceable: int) -> Step:
        assert memory.requester is not None
        if parts := memory.giving[:replaceable]:
            return Step(replace(memory, state=State.RELEASING), (self._say("release", memory.requester, parts),))
        failure = self._say("failure", memory.requester, memory.giving[:1], reached=(self.me, *memory.reached))
        return Step(replace(memory, state=State.CLOSED), (failure,))

    def _take(self, memory: Memory) -> Step:
        """Write what we take, and pass the duty to finish the path on to those who gave it."""
        closed, current = replace(memory, state=State.CLOSED), self.current
        if self.me not in current.busy:
            return Step(closed)
        parts = self.goal.take(self.me, memory.offers)
        taken = {part.part_id for part in parts}
        accepted = {peer: ids for peer, offer in memory.offers if (ids := tuple(filter(taken.__contains__, offer)))}
        busy = tuple(name for name in current.busy if name != self.me)
        current = replace(current, busy=busy + (tuple(accepted) if self.goal.chained else ()))
        if memory.requester is None and parts:
            current = replace(current, gained=(*current.gained, self.me))
        elif memory.requester is None and memory.reached:
            current = replace(current, reached=current.reached + memory.reached)
        messages = tuple(self._say("acknowledgement", peer, ids, written=1) for peer, ids in accepted.items())
        messages += self._refuse(offer for offer in memory.offers if offer[0] not in accepted)
        change = Change(parts=tuple(parts), negotiation=replace(self.line.negotiation, current=current))
        return Step(closed, messages, change)

    def _refuse(self, offers: Iterable[Offer]) -> tuple[Message, ...]:
        """The backward failures of Figure 4, which let the workstations that lost keep their parts."""
        return tuple(self._say("failure", peer, parts) for peer, parts in offers) if self.goal.chained else ()

    def _say(
        self,
        what: Type,
        to: str,
        parts: tuple[str, ...],
        *,
        amount: int = 0,
        reached: tuple[str, ...] = (),
        written: int = 0,
    ) -> Message:
        return Message(
            type=what,
            sender=self.me,
            receiver=to,
            incarnation=self.line.agents.get(self.me, 0),
            stamp=self.memory.stamp,
            version=self.line.version + written,
            parts=parts,
            amount=amount,
            reached=reached,
        )
