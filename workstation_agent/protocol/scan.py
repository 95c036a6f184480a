"""One workstation's part in a pass: every transition of section 3.1.1.

Requests grow a tree from each root. Releases and failures flow back once all peers have answered, and
acknowledgements then flow out along the paths that won. Each workstation on a path takes parts only for
itself, in one write, so a path that breaks half-way has only moved a free slot from one queue to another.

In the paper a workstation has one slot, and searches once in a pass. Here it may search several times, and `after`
names each search. Say that W2 is asked for a part that is due in cycle 20, and finds no replacement that may end that
late. It is then asked for one that is due in cycle 5. Far more parts could replace that one, so W2 searches again.
"""

from collections.abc import Iterable
from enum import Enum
from itertools import chain, repeat
from operator import itemgetter
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from blackboard.line import Line
from blackboard.stored.change import Change
from blackboard.stored.negotiation import Pass
from workstation_agent.protocol.goals import goal_of
from workstation_agent.protocol.goals.goal import Ids, Offer
from workstation_agent.protocol.messages import MAX_PARTS, Message, Type


class State(Enum):
    """A workstation with no search is *active*. These are the paper's *inactive*: further requests fail."""

    SCANNING = "scanning"  # waits for the answers to its requests
    RELEASING = "releasing"  # waits to hear whether its release is accepted
    CLOSED = "closed"


class Search(Struct, frozen=True, kw_only=True, gc=False):
    after: int = 0  # it is for parts that may end after this cycle
    requester: tuple[str, int] | None = None  # the peer and its `after`; None at a root
    state: State = State.SCANNING
    giving: Ids = ()  # what the requester gets if it can be replaced
    waiting: frozenset[str] = frozenset()
    offers: tuple[Offer, ...] = ()  # in order of arrival: first come, first served
    reached: tuple[tuple[str, int], ...] = ()


class Memory(Struct, frozen=True, kw_only=True, gc=False):
    """All that an agent keeps outside the blackboard. It lasts for one pass."""

    stamp: tuple[int, int] = (0, 0)
    searches: dict[tuple[str, int] | None, Search] = {}  # by requester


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
        if None in self.memory.searches or self.me not in self.current.roots:
            return Step(self.memory)
        after, amount = self.goal.shortfall(self.me)
        return self._ask_peers(Search(after=after), 0 if self._has_searched(after) else amount)

    def receive(self, message: Message) -> Step:
        if message.type == "request":
            return self._on_request(message)
        if message.type == "acknowledgement" or message.declines:
            search = self.memory.searches.get((message.sender, message.after))
            if search and search.state is State.RELEASING:
                if message.type == "acknowledgement":
                    return self._take(search, len(message.parts))
                return self._step(replace(search, state=State.CLOSED), self._decline(search, search.offers))
        else:
            for search in self.memory.searches.values():
                if search.after == message.after and message.sender in search.waiting:
                    return self._on_answer(search, message)
        return Step(self.memory)  # a repeat

    def _on_request(self, request: Message) -> Step:
        requester = request.sender, request.after
        if requester in self.memory.searches:
            return Step(self.memory)  # a repeat; a failure here could overtake the true answer
        giving, after, spare = self.goal.releasable(self.me, request)
        if not self.goal.chained:
            # Nothing has to be replaced, so nothing is locked.
            return Step(self.memory, (self._say("release" if giving else "failure", *requester, giving),))
        if not giving or self._has_searched(after):
            return Step(self.memory, (self._say("failure", *requester, request.parts),))
        search = Search(after=after, requester=requester, giving=giving)
        return self._answer(search, giving[:spare]) if spare else self._ask_peers(search, len(giving))

    def _has_searched(self, after: int) -> bool:
        return self.goal.closes and any(search.after <= after for search in self.memory.searches.values())

    def _ask_peers(self, search: Search, amount: int) -> Step:
        amount = min(amount, MAX_PARTS)
        asked = self.goal.requests(self.me, search.after, amount, search.giving) if amount else {}
        if search.requester and not search.requester[1]:
            asked.pop(search.requester[0], None)  # it is looking for any part itself
        if not asked:
            return self._all_answered(search)
        requests = (self._say("request", peer, search.after, parts, amount=amount) for peer, parts in asked.items())
        return self._step(replace(search, waiting=frozenset(asked)), requests)

    def _on_answer(self, search: Search, answer: Message) -> Step:
        search = replace(search, waiting=search.waiting - {answer.sender})
        if answer.type == "release":
            search = replace(search, offers=(*search.offers, Offer(answer.sender, answer.parts)))
        elif answer.reached:
            reached = zip(answer.reached, chain(answer.reached_after, repeat(0)), strict=False)
            search = replace(search, reached=(*search.reached, *reached))
        return self._step(search) if search.waiting else self._all_answered(search)

    def _all_answered(self, search: Search) -> Step:
        if search.requester is None:
            return self._take(search, None)
        return self._answer(search, self.goal.replaceable(self.me, search.giving, search.offers))

    def _answer(self, search: Search, parts: Ids) -> Step:
        assert search.requester is not None
        if parts:
            return self._step(replace(search, state=State.RELEASING), [self._say("release", *search.requester, parts)])
        names, afters = zip((self.me, search.after), *search.reached, strict=True)
        afters = afters if any(afters) else ()
        failure = self._say("failure", *search.requester, search.giving[:1], reached=names, reached_after=afters)
        return self._step(replace(search, state=State.CLOSED), [failure])

    def _take(self, search: Search, given: int | None) -> Step:
        """Write what we take, and pass the duty to finish the path on to those who gave it."""
        closed, current = replace(search, state=State.CLOSED), self.current
        if self.me not in current.busy:
            return self._step(closed)
        coats = self.goal.take(self.me, search.offers, given)
        taken = {coat.id for coat in coats}
        accepted = {peer: ids for peer, offer in search.offers if (ids := tuple(filter(taken.__contains__, offer)))}
        busy = list(current.busy)
        busy.remove(self.me)
        current = replace(current, busy=(*busy, *(accepted if self.goal.chained else ())))
        if search.requester is None and coats:
            current = replace(current, gained=(*current.gained, self.me))
        elif search.requester is None and search.reached:
            earliest_last = sorted((*current.reached.items(), *search.reached), key=itemgetter(1), reverse=True)
            current = replace(current, reached=dict(earliest_last))
        messages = [self._say("acknowledgement", peer, search.after, ids, written=1) for peer, ids in accepted.items()]
        messages += self._decline(search, (offer for offer in search.offers if offer.peer not in accepted))
        negotiation = replace(self.line.negotiation, current=current)
        change = Change(parts=self.line.parts_with(coats), advice=self.goal.advice(), negotiation=negotiation)
        return self._step(closed, messages, change)

    def _decline(self, search: Search, offers: Iterable[Offer]) -> list[Message]:
        """The backward failures of Figure 4, which let the workstations that lost keep their parts."""
        offers = offers if self.goal.chained else ()
        return [self._say("failure", peer, search.after, parts, declines=True) for peer, parts in offers]

    def _step(self, search: Search, messages: Iterable[Message] = (), change: Change | None = None) -> Step:
        searches = self.memory.searches | {search.requester: search}
        return Step(replace(self.memory, searches=searches), tuple(messages), change)

    def _say(self, what: Type, to: str, after: int, parts: tuple[str, ...], written: int = 0, **more: Any) -> Message:
        return Message(
            type=what,
            sender=self.me,
            receiver=to,
            incarnation=self.line.agents.get(self.me, 0),
            stamp=self.memory.stamp,
            version=self.line.version + written,
            parts=parts,
            after=after,
            **more,
        )
