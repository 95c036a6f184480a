"""The paper's goal in bulk: a slot for every part before its deadline."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from heapq import nsmallest
from itertools import accumulate, islice
from operator import itemgetter

from blackboard.coats import Coat
from blackboard.kinds import Lot
from blackboard.line import Line
from blackboard.scheduling.work import work_of
from blackboard.stored.negotiation import Deadlines, Pass
from blackboard.stored.records import NEVER
from workstation_agent.protocol.goals.goal import Goal, Ids, Offer, Releasable, Requests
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
        held = ((marks.of[lot], lot, coats) for lot, coats in line.held(name).items() if lot in marks.of)
        self.lots = sorted(held, key=itemgetter(0))
        counts = [0] * len(marks.cycles)
        for mark, _, parts in self.lots:
            counts[mark] += len(parts)
        free = work_of(line).availability[name]
        over = [parts - free.up_to(cycle) for parts, cycle in zip(accumulate(counts), marks.cycles, strict=True)]
        self.excess = max(over)
        self.room = [self.excess - parts for parts in over]  # parts that it could add at each mark, with no more excess
        self.last_full = self.full_before(len(over))

    def full_before(self, mark: int) -> int:
        return next((at for at in reversed(range(mark)) if not self.room[at]), 0)

    def wanted_by(self, taker: str, after: int) -> list[tuple[int, dict[str, Coat]]]:
        """The earliest stretch with parts for that peer's search, unless our own search covers that stretch."""
        wanted = [(mark, parts) for mark, lot, parts in self.lots if after < mark and taker in lot.options]
        if not wanted or wanted[0][0] > self.last_full:
            return []
        end = self.room.index(0, wanted[0][0])
        return [(mark, parts) for mark, parts in wanted if mark <= end]


class FillLoad(Goal):
    chained = True

    def __init__(self, line: Line, current: Pass) -> None:
        super().__init__(line, current)
        deadlines = current.deadlines or Deadlines()
        key = ("marks", deadlines.lateness, deadlines.finish, *deadlines.orders.items(), *deadlines.batches.items())
        self.marks = line.until_reopened(key, lambda: Marks(line, deadlines))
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

    def requests(self, me: str, after: int, amount: int, giving: Ids = ()) -> Requests:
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
        turns = ((mark, coat.cycle is not None, coat.id) for mark, coats in wanted for coat in coats.values())
        ids = tuple(part_id for _, _, part_id in nsmallest(request.amount, turns))
        first = wanted[0][0]
        return Releasable(ids, self.marks.cycles[load.full_before(first)], self._spare(me, first))

    def take(self, me: str, offers: Sequence[Offer], given: int | None) -> list[Coat]:
        load, line, mark_of = self.load(me), self.line, self.marks.of
        room, most = load.room.copy(), load.room[-1] if given is None else given
        mine = {lot.operation for lot in line.held(me)}
        # The least flexible parts first, as they are the hardest to place later. Few operations mean few changeovers.
        claims = sorted(
            self._exposed_for(me, load.last_full),
            key=lambda lot: (mark_of[lot], len(lot.options), lot.operation not in mine, lot.operation),
        )
        choice = [(lot, line.exposed[lot]) for lot in claims]
        offered: dict[Lot, dict[str, Coat]] = {}
        for coat in self.still_offered(offers):
            if (lot := line.lots.get(coat.id)) and lot in mark_of and me in lot.options:
                offered.setdefault(lot, {})[coat.id] = coat
        taken: list[Coat] = []
        for lot, parts in (*choice, *offered.items()):
            mark = mark_of[lot]
            if amount := min(len(parts), most - len(taken), *room[mark:]):
                taken += islice(parts.values(), amount)
                room[mark:] = [slots - amount for slots in room[mark:]]
        return [coat.held_by(me) for coat in taken]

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

    def _holders(self, me: str, after: int) -> Iterator[tuple[str, list[tuple[int, dict[str, Coat]]]]]:
        """The paper's N(M), with the fitting parts that each holds. Starting after `me` spreads the roots out."""
        working = self.line.working
        at = working.index(me) if me in working else 0
        for peer in working[at + 1 :] + working[:at]:
            if (load := self.load(peer)).last_full > after and (wanted := load.wanted_by(me, after)):
                yield peer, wanted


class TakeStart(Goal):
    """Claim the parts that the operators chose for this workstation."""

    def concerns(self, me: str) -> bool:
        return me in self._chosen

    def take(self, me: str, offers: Sequence[Offer], given: int | None) -> list[Coat]:
        return [coat.held_by(me) for coat in self._chosen.get(me, ())]

    @cached_property
    def _chosen(self) -> dict[str, list[Coat]]:
        chosen = defaultdict(list)
        for lot, coats in self.line.exposed.items():
            for coat in coats.values():
                if (start := coat.part.start) and start in lot.options:
                    chosen[start].append(coat)
        return chosen


class BookLoad(Goal):
    """Paint what we hold by deadline. Within a deadline, each colour and each order stays together."""

    def concerns(self, me: str) -> bool:
        return any(coat.cycle != cycle for coat, cycle in self._cycles(me))

    def take(self, me: str, offers: Sequence[Offer], given: int | None) -> list[Coat]:
        # A workstation that stops for good may have no cycle left for a part.
        changed = ((coat, cycle) for coat, cycle in self._cycles(me) if coat.cycle != cycle)
        return [self.book(me, coat, cycle) if cycle < NEVER else coat.held_by(None) for coat, cycle in changed]

    def _cycles(self, me: str) -> Iterator[tuple[Coat, int]]:
        deadlines, free = self.current.deadlines or Deadlines(), work_of(self.line).availability[me]
        held = [(lot.deadline(deadlines), coat) for lot, coats in self.line.held(me).items() for coat in coats.values()]
        if any(coat.cycle is None for _, coat in held) or any((coat.cycle or 0) > last for last, coat in held):
            held.sort(key=lambda pair: (pair[0], *self._turn(pair[1])))
        else:
            held.sort(key=lambda pair: pair[1].cycle or 0)
        return ((coat, free.nth(number)) for number, (_, coat) in enumerate(held, 1))

    def _turn(self, coat: Coat) -> tuple[int, int, tuple[int, int]]:
        """The same on every workstation, so that an order's doors are ready at about the same time."""
        colours, orders = self.line.until_reopened("turns", self._first_appearances)
        return colours[coat.operation], orders[coat.part.order_name], coat.part.file_order

    def _first_appearances(self) -> tuple[dict[str, int], dict[str, int]]:
        """Colours and orders keep the turns that they had in the plan before, and otherwise those of the list."""
        before = {coat: cycle for queue in self.line.former_plan.values() for coat, cycle in queue.items()}
        coats = sorted(self.line.coats.values(), key=lambda coat: (before.get(coat.id, NEVER), coat.part.file_order))
        colours = dict.fromkeys(coat.operation for coat in coats)
        orders = dict.fromkeys(coat.part.order_name for coat in coats)
        return {name: turn for turn, name in enumerate(colours)}, {name: turn for turn, name in enumerate(orders)}
