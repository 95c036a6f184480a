"""A reader's copy of the blackboard, indexed for the questions that agents ask."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import lru_cache
from typing import Any, TypeVar, cast

from msgspec.structs import replace

from blackboard.availability import Availability, ChangeTime
from blackboard.drying import Drying
from blackboard.kinds import Kinds, Lot
from blackboard.stored.change import FACTS, Change, has_left
from blackboard.stored.negotiation import Negotiation
from blackboard.stored.records import NEVER, Break, Due, Floor, Part, Queues, Setup

T = TypeVar("T")
Pile = dict[Lot, dict[str, Part]]  # the parts in one place
MOST_IDLE_KINDS = 2_000  # remembered beyond what the parts on the line can need


class Line:
    """Changes only through `apply`, and only with what the blackboard has accepted."""

    def __init__(self, snapshot: Change) -> None:
        assert snapshot.setup is not None
        self.version = 0
        self.token = ""
        self.setup: Setup = snapshot.setup
        self.tools: dict[str, int] = {}
        self.floor = Floor()
        self.dues: dict[str, Due] = {}
        self.breaks: tuple[Break, ...] = ()
        self.negotiation = Negotiation()
        self.former: tuple[Queues, ...] = ()
        self.advice: Queues = {}
        self.agents: dict[str, int] = {}
        self.messages: dict[str, int] = {}
        self.parts: dict[str, Part] = {}  # PART_MEM: all that are not yet unloaded
        self._until_changed: dict[Hashable, Any] = {}
        self._until_reopened: dict[Hashable, Any] = {}
        self.drying = Drying(self.setup.shop, self.floor, self.breaks)
        self._reindex()
        self.apply(snapshot)

    def apply(self, change: Change) -> None:
        self.version, self.token = change.version, change.token
        self._until_changed.clear()
        regraph = self.changes_graph(change) or change.dues not in (None, self.dues)
        regraph |= change.floor is not None and change.floor.absent != self.floor.absent
        if change.floor:
            self._availability.clear()
        if change.anew:
            self.parts, self.dues, self.breaks, self.former, self.advice = {}, {}, (), (), {}
        if (news := change.negotiation) and (change.anew or news.settled or news.reopened != self.negotiation.reopened):
            self._until_reopened.clear()
            regraph |= len(self.kinds) > 2 * len(self.parts) + MOST_IDLE_KINDS
        for fact in ("tools", *FACTS):
            if (value := getattr(change, fact)) is not None:
                setattr(self, fact, value)
        if change.setup or change.floor or change.breaks is not None:
            self.drying = Drying(self.setup.shop, self.floor, self.breaks)
        for part_id in change.withdrawn:
            if (old := self.parts.pop(part_id, None)) and not regraph:
                self._unindex(old)
        for part in change.parts:
            if not regraph and (old := self.parts.get(part.part_id)):
                self._unindex(old)
            if has_left(part):
                self.parts.pop(part.part_id, None)
                continue
            self.parts[part.part_id] = part
            if not regraph:
                self._index(part)
        if regraph:
            self._reindex()

    def with_change(self, change: Change) -> "Line":
        """A private copy, to ask what would be."""
        facts = {fact: getattr(self, fact) for fact in ("tools", *FACTS) if getattr(change, fact) is None}
        parts = self.parts | {part.part_id: part for part in change.parts}
        for part_id in change.withdrawn:
            parts.pop(part_id, None)
        return Line(replace(change, parts=tuple(parts.values()), withdrawn=(), **facts))

    def changes_graph(self, change: Change) -> bool:
        """Whether it may alter where parts can go, or by when. A stop that begins as announced does not."""
        if change.setup is not None or change.tools is not None:
            return True
        if change.dues is not None:  # an order's due leaves with its last part, which changes no plan
            orders = {order for order, _ in change.dues.items() ^ self.dues.items()}
            if any(part.order_name in orders for part in self.parts.values() if part.part_status != "painted"):
                return True
        return False

    @property
    def working(self) -> tuple[str, ...]:
        """The workstations that take part: those that run now or will again, with an agent not known to be silent."""
        return self.kinds.working

    @property
    def exposed(self) -> Pile:
        """Parts that nobody holds and that some working workstation could paint."""
        return self._piles[None]

    def held(self, workstation: str) -> Pile:
        """A workstation's planned parts, booked or not."""
        return self._piles[workstation]

    def negotiable(self) -> Iterator[tuple[Lot, dict[str, Part]]]:
        """The parts that are not yet loaded and have somewhere to go. A lot comes once for each place."""
        for holder in (None, *self.working):
            yield from self._piles[holder].items()

    def negotiable_parts(self) -> list[Part]:
        return sorted((it for _, parts in self.negotiable() for it in parts.values()), key=lambda it: it.file_order)

    def lot_of(self, part_id: str) -> Lot | None:
        """None for a part that is not negotiable."""
        return self._lots.get(part_id)

    def queues(self) -> Queues:
        """The plan: what has been booked and not yet loaded."""
        return {name: {slots[at].part_id: at for at in sorted(slots)} for name, slots in self.booked.items() if slots}

    def availability(self, workstation: str) -> Availability:
        """When it can paint what is not yet loaded."""
        if workstation not in self._availability:
            free, queue = self.emptied(workstation), self.inside[workstation]
            free.first = max(free.first, self.floor.gate_due + 1)
            last = max(queue, default=0)
            self._availability[workstation] = free.then(queue[last].opn_type, last) if last > self.floor.cycle else free
        return self._availability[workstation]

    def emptied(self, workstation: str) -> Availability:
        """When it could paint if its queue were empty and the gate open."""
        floor = self.floor
        closed = ((stop.first, NEVER if stop.last is None else stop.last) for stop in floor.stops.get(workstation, ()))
        return Availability(floor.cycle + 1, floor.cycle, floor.set_ups.get(workstation), closed, self.changeover)

    def has_tools(self, tools: Iterable[str], cycle: int, freed: tuple[str, ...] = ()) -> bool:
        """The paper's tool check, for one cycle."""
        return all(self.in_use[tool, cycle] - (tool in freed) < self.tools[tool] for tool in tools)

    def until_changed(self, key: Hashable, work_out: Callable[[], T]) -> T:
        return _recall(self._until_changed, key, work_out)

    def until_moved(self, workstation: str, key: Hashable, work_out: Callable[[], T]) -> T:
        """Keep a result until the parts that this workstation holds change. Let the key name the pass."""
        return _recall(self._until_moved[workstation], key, work_out)

    def until_reopened(self, key: Hashable, work_out: Callable[[], T]) -> T:
        """Keep a result that holds for a whole negotiation, retries included."""
        return _recall(self._until_reopened, key, work_out)

    def _reindex(self) -> None:
        shop = self.setup.shop
        self.kinds = Kinds(shop, self.tools, self.floor, self.dues)
        self.changeover: ChangeTime = lru_cache(10_000)(shop.changeover_cycles)
        self.booked: dict[str, dict[int, Part]] = {name: {} for name in shop.workstations}  # planned, by cycle
        self.inside: dict[str, dict[int, Part]] = {name: {} for name in shop.workstations}  # loaded or painted
        self.in_use: Counter[tuple[str, int]] = Counter()  # (tool, cycle) -> copies
        self._availability: dict[str, Availability] = {}  # until the floor or the workstation's queue changes
        self._piles: defaultdict[str | None, Pile] = defaultdict(dict)
        self._lots: dict[str, Lot] = {}
        self._until_moved: defaultdict[str | None, dict[Hashable, Any]] = defaultdict(dict)
        self._until_reopened.clear()
        for part in self.parts.values():
            self._index(part)

    def _index(self, part: Part) -> None:
        holder, negotiable = part.curr_assignment, part.part_status in ("waiting", "planned")
        if holder is not None and part.cycle is not None:
            (self.booked if negotiable else self.inside).setdefault(holder, {})[part.cycle] = part
            if not negotiable:
                self._availability.pop(holder, None)
            for tool in part.tools:
                self.in_use[tool, part.cycle] += 1
        if negotiable and (lot := self.kinds.lot_of(part)).options:
            self._piles[holder].setdefault(lot, {})[part.part_id] = part
            self._lots[part.part_id] = lot
            self._until_moved.pop(holder, None)

    def _unindex(self, part: Part) -> None:
        holder = part.curr_assignment
        if holder is not None and part.cycle is not None:
            slots = (self.booked if part.part_status == "planned" else self.inside)[holder]
            if part.part_status != "planned":
                self._availability.pop(holder, None)
            # Within one change, another part may already have moved into this slot.
            if slots.get(part.cycle) is part:
                del slots[part.cycle]
            for tool in part.tools:
                self.in_use[tool, part.cycle] -= 1
                if not self.in_use[tool, part.cycle]:
                    del self.in_use[tool, part.cycle]  # or a line's memory would grow with its history
        if lot := self._lots.pop(part.part_id, None):
            pile = self._piles[holder]
            del pile[lot][part.part_id]
            if not pile[lot]:
                del pile[lot]
            self._until_moved.pop(holder, None)


def _recall(memory: dict[Hashable, Any], key: Hashable, work_out: Callable[[], T]) -> T:
    if key not in memory:
        memory[key] = work_out()
    return cast(T, memory[key])
