"""The paper's goal in bulk: a slot for every part before its deadline."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from heapq import nsmallest
from itertools import accumulate, islice

from blackboard.kinds import Lot
from blackboard.line import Line
from blackboard.stored.negotiation import Deadlines, Pass
from blackboard.stored.records import NEVER, Part
from workstation_agent.protocol.goals.goal import Goal, Offer, Releasable, Requests
from workstation_agent.protocol.messages import MAX_PARTS, Message


class Marks:
    """The distinct deadlines, numbered from cycle 0. A part with none stays out of the scan, if it can always wait."""

    def __init__(self, line: Line, deadlines: Deadlines) -> None:
        can_wait = not any(line.availability(name).stops_for_good for name in line.working)
        cycles = {lot: lot.deadline(deadlines) for lot, _ in line.negotiable()}
        cycles = {lot: cycle for lot, cycle in cycles.items() if cycle < NEVER or not can_wait}
        self.cycles = sorted({0, *cycles.values()})
        self.of = {lot: self.at(cycle) for lot, cycle in cycles.items()}

    def at(self, cycle: int) -> int:
        return max(0, bisect_right(self.cycles, cycle) - 1)


class Load:
    """What one workstation holds, against its time. It may hold an `excess` of parts for which it has no slot."""

    def __init__(self, line: Line, name: str, marks: Marks) -> None:
        held = line.held(name).items()
        self.lots = sorted(((marks.of[lot], lot, it) for lot, it in held if lot in marks.of), key=lambda it: it[0])
        counts = [0] * len(marks.cycles)
        for mark, _, parts in self.lots:
            counts[mark] += len(parts)
        free = line.availability(name)
        over = [parts - free.up_to(cycle) for parts, cycle in zip(accumulate(counts), marks.cycles, strict=True)]
        self.excess = max(over)
        self.room = [self.excess - it for it in over]  # parts that it could add at each mark, with no more excess
        self.last_full = self.full_before(len(over))

    def full_before(self, mark: int) -> int:
        return next((at for at in reversed(range(mark)) if not self.room[at]), 0)

    def wanted_by(self, taker: str, after: int) -> list[tuple[int, dict[str, Part]]]:
        """The earliest stretch with parts for that peer's search, unless our own search covers that stretch."""
        wanted = [(mark, parts) for mark, lot, parts in self.lots if after < mark and taker in lot.options]
        if not wanted or wanted[0][0] > self.last_full:
            return []
        end = self.room.index(0, wanted[0][0])
        return [it for it in wanted if it[0] <= end]


class FillLoad(Goal):
    chained = True

    def __init__(self, line: Line, current: Pass) -> None:
        super().__init__(line, current)
        deadlines = current.deadlines or Deadlines()
        self.marks = line.until_reopened(
            ("marks", deadlines.lateness, deadlines.finish), lambda: Marks(line, deadlines)
        )
        # After a pass in which paths got in each other's way: single parts cannot.
        self._most = 1 if current.fruitless else MAX_PARTS
        self._claimable: dict[tuple[str, int], list[Lot]] = {}

    def load(self, name: str) -> Load:
        return self.line.until_moved(name, self.marks, lambda: Load(self.line, name, self.marks))

    def without_slot(self) -> int:
        exposed = sum(len(parts) for lot, parts in self.line.exposed.items() if lot in self.marks.of)
        return exposed + sum(self.load(name).excess for name in self.line.working)

    def concerns(self, me: str) -> bool:
        load = self.load(me)
        if not load.room[-1]:
            return False
        if self.current.task == "claim":
            return bool(self._exposed_for(me, load.last_full))
        return any(True for _ in self._holders(me, load.last_full))

    def shortfall(self, me: str) -> tuple[int, int]:
        load = self.load(me)
        return self.marks.cycles[load.last_full], min(load.room[-1], self._most)

    def requests(self, me: str, after: int, amount: int) -> Requests:
        """Peers that visibly have parts to spare, if there are any: a request closes a peer to everyone else."""
        if self.current.task == "claim":
            return {}
        holders: Requests = {}
        likely: Requests = {}
        for peer, wanted in self._holders(me, self.marks.at(after)):
            holders[peer] = ()
            if spare := self._spare(peer, wanted[0][0]):
                likely[peer] = ()
                amount -= min(spare, sum(len(parts) for _, parts in wanted))
                if amount <= 0:
                    break
        return likely or holders

    def releasable(self, me: str, request: Message) -> Releasable:
        load = self.load(me)
        if not (wanted := load.wanted_by(request.sender, self.marks.at(request.after))):
            return Releasable()
        # Within a deadline, those without a cycle go first, so that the plan from before an event tends to stay.
        turns = ((mark, part.cycle is not None, part.part_id) for mark, parts in wanted for part in parts.values())
        ids = tuple(part_id for _, _, part_id in nsmallest(request.amount, turns))
        first = wanted[0][0]
        return Releasable(ids, self.marks.cycles[load.full_before(first)], self._spare(me, first))

    def take(self, me: str, offers: Sequence[Offer], given: int | None) -> list[Part]:
        load, line, mark_of = self.load(me), self.line, self.marks.of
        room, most = load.room.copy(), load.room[-1] if given is None else given
        mine = {lot.operation for lot in line.held(me)}
        # The least flexible parts first, as they are the hardest to place later. Few operations mean few changeovers.
        claims = sorted(
            self._exposed_for(me, load.last_full),
            key=lambda lot: (mark_of[lot], len(lot.options), lot.operation not in mine, lot.operation),
        )
        choice = [(lot, line.exposed[lot]) for lot in claims]
        offered: dict[Lot, dict[str, Part]] = {}
        for part in self.still_offered(offers):
            if (lot := line.lot_of(part.part_id)) and lot in mark_of and me in lot.options:
                offered.setdefault(lot, {})[part.part_id] = part
        taken: list[Part] = []
        for lot, parts in (*choice, *offered.items()):
            mark = mark_of[lot]
            if amount := min(len(parts), most - len(taken), *room[mark:]):
                taken += islice(parts.values(), amount)
                room[mark:] = [it - amount for it in room[mark:]]
        return [self.hold(me, part) for part in taken]

    def _spare(self, name: str, mark: int) -> int:
        """How many parts of this mark it has no slot for anyway, or could replace with exposed ones."""
        load = self.load(name)
        exposed = self._exposed_for(name, load.full_before(mark))
        return min(load.room[:mark]) + sum(len(self.line.exposed[lot]) for lot in exposed)

    def _exposed_for(self, name: str, after: int) -> list[Lot]:
        if (name, after) not in self._claimable:
            fitting = (lot for lot in self.line.exposed if name in lot.options)
            self._claimable[name, after] = [lot for lot in fitting if self.marks.of.get(lot, 0) > after]
        return self._claimable[name, after]

    def _holders(self, me: str, after: int) -> Iterator[tuple[str, list[tuple[int, dict[str, Part]]]]]:
        """The paper's N(M), with the fitting parts that each holds. Starting after `me` spreads the roots out."""
        working = self.line.working
        at = working.index(me) if me in working else 0
        for peer in working[at + 1 :] + working[:at]:
            if (load := self.load(peer)).last_full > after and (wanted := load.wanted_by(me, after)):
                yield peer, wanted
