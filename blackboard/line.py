"""A reader's copy of the blackboard, indexed for the questions that agents ask."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from copy import copy
from functools import lru_cache
from typing import Any, TypeVar, cast

from blackboard.availability import Availability, ChangeTime
from blackboard.coats import Coat, coat_id, has_work_left, open_coats, present_coat, with_coats
from blackboard.drying import Drying
from blackboard.kinds import Kinds, Lot
from blackboard.stored.change import FACTS, Change, has_left
from blackboard.stored.negotiation import Negotiation
from blackboard.stored.records import NEVER, Break, Due, Floor, Hoses, Part, Queues, Setup, in_file_order

T = TypeVar("T")
Pile = dict[Lot, dict[str, Coat]]  # the coats with one holder, or with none
ToolUse = Mapping[tuple[str, int], int]  # the copies of a tool in a cycle; a Counter, so 0 where it has no entry
_NO_USE: ToolUse = Counter()
_INSIDE = ("loaded", "painted")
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
        """A private copy, to ask what would be. Copying the indexes is far quicker than building them."""
        twin = copy(self)
        twin.parts, twin.coats, twin.lots = self.parts.copy(), self.coats.copy(), self.lots.copy()
        twin.last_coat_wet, twin.in_use = self.last_coat_wet.copy(), self.in_use.copy()
        twin.booked = {name: queue.copy() for name, queue in self.booked.items()}
        twin.inside = {name: queue.copy() for name, queue in self.inside.items()}
        twin._piles = defaultdict(dict)
        for holder, pile in self._piles.items():
            twin._piles[holder] = {lot: coats.copy() for lot, coats in pile.items()}
        twin._availability, twin._until_changed, twin._until_reopened = {}, {}, {}
        twin._until_moved = defaultdict(dict)
        twin.apply(change)
        return twin

    def changes_graph(self, change: Change) -> bool:
        """Whether it may alter where parts can go, or by when. A stop that begins as announced does not."""
        if change.setup is not None or change.tools is not None:
            return True
        if change.dues is not None:  # an order's due leaves with its last part, which changes no plan
            orders = {order for order, _ in change.dues.items() ^ self.dues.items()}
            if any(part.order_name in orders for part in self.parts.values() if has_work_left(part)):
                return True
        return False

    @property
    def working(self) -> tuple[str, ...]:
        """The workstations that take part: those that run now or will again, with an agent not known to be silent."""
        return self.kinds.working

    @property
    def exposed(self) -> Pile:
        """Coats that nobody holds and that some working workstation could paint."""
        return self._piles[None]

    def held(self, workstation: str) -> Pile:
        """A workstation's planned coats, booked or not."""
        return self._piles[workstation]

    def negotiable(self) -> Iterator[tuple[Lot, dict[str, Coat]]]:
        """The coats that are not yet loaded and have somewhere to go. A lot comes once for each place."""
        for holder in (None, *self.working):
            yield from self._piles[holder].items()

    def negotiable_parts(self) -> list[Part]:
        return in_file_order({coat.part.part_id: coat.part for coat in self.coats.values()}.values())

    def doors(self) -> list[list[Coat]]:
        """The negotiable coats of each door that has any, in file order."""
        doors: defaultdict[str, list[Coat]] = defaultdict(list)
        for coat in self.coats.values():
            doors[coat.part.part_id].append(coat)
        return [doors[part.part_id] for part in self.negotiable_parts()]

    @property
    def is_simple(self) -> bool:
        """Whether all that is left to plan is as in the paper: one coat of one cycle, with nothing to wait for.

        The shortcuts for such a line only count slots. A shop rule that they do not know must make this false.
        """
        return self.setup.shop.rack is None and all(lot.is_simple for lot, _ in self.negotiable())

    def queues(self) -> Queues:
        """The plan: what has been booked and not yet loaded."""
        return {name: {slots[at].id: at for at in sorted(slots)} for name, slots in self.booked.items() if slots}

    @property
    def former_plan(self) -> Queues:
        """The last settled plan, while another is being negotiated."""
        return self.former[0] if self.former else {}

    def parts_with(self, coats: Iterable[Coat]) -> tuple[Part, ...]:
        """The records to write, for these coats to have their new places."""
        parts: dict[str, Part] = {}
        for coat in coats:
            part_id = coat.part.part_id
            parts[part_id] = with_coats(parts.get(part_id) or self.parts[part_id], (coat,))
        return tuple(parts.values())

    def ready_from(self, coat: Coat) -> int:
        """The first cycle in which its door is there and dry for it. NEVER while the coat before it has no cycle."""
        if (before := self.coats.get(coat_id(coat.part.part_id, coat.number - 1))) is None:
            return self.drying.door_ready_from(coat.part)
        return self.drying.next_coat_from(before.operation, before.cycle or NEVER)

    def availability(self, workstation: str) -> Availability:
        """When it can paint, or change over for, what no loading list has shown yet."""
        if workstation not in self._availability:
            floor = self.floor
            last, hoses = floor.cycle, floor.set_ups.get(workstation)
            if (painted := max(self.inside[workstation], default=0)) > last:
                last, hoses = painted, Hoses(self.inside[workstation][painted].opn_type)
            for change in floor.listed(workstation):
                if change.ready > painted:
                    last, hoses = max(last, change.ready - 1), Hoses(change.after)
            since = max(last, floor.gate_due)
            closed = ((stop.first, stop.last or NEVER) for stop in floor.stops.get(workstation, ()))
            self._availability[workstation] = Availability(since + 1, since, hoses, closed, self.changeover)
        return self._availability[workstation]

    def has_tools(
        self, tools: Iterable[str], cycle: int, *, in_use: ToolUse | None = None, freed: ToolUse = _NO_USE
    ) -> bool:
        """The paper's tool check, for one cycle. `in_use` is that of a plan in the making, or else the line's own."""
        in_use = self.in_use if in_use is None else in_use
        return all(in_use[tool, cycle] - freed[tool, cycle] < self.tools[tool] for tool in tools)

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
        self.coats: dict[str, Coat] = {}  # the negotiable ones by id, each door's together and in order
        self.lots: dict[str, Lot] = {}  # of those coats, by the coat's id
        self.last_coat_wet: dict[str, Part] = {}  # doors that are out after their last coat, and still on the rack
        self.booked: dict[str, dict[int, Coat]] = {name: {} for name in shop.workstations}  # by their last cycle
        self.inside: dict[str, dict[int, Part]] = {name: {} for name in shop.workstations}  # loaded or painted
        self.in_use: Counter[tuple[str, int]] = Counter()  # (tool, cycle) -> copies
        self._availability: dict[str, Availability] = {}  # until the floor or the workstation's queue changes
        self._piles: defaultdict[str | None, Pile] = defaultdict(dict)
        self._until_moved: defaultdict[str | None, dict[Hashable, Any]] = defaultdict(dict)
        self._until_reopened.clear()
        for part in self.parts.values():
            self._index(part)

    def _index(self, part: Part) -> None:
        if part.part_status in _INSIDE and part.curr_assignment and part.cycle:
            self.inside.setdefault(part.curr_assignment, {})[part.cycle] = part
            self._availability.pop(part.curr_assignment, None)
            self._count_tools(present_coat(part), 1)
        elif part.part_status == "drying":
            self.last_coat_wet[part.part_id] = part
        lots = iter(self.kinds.lots_of(part))
        for coat in open_coats(part):
            if coat.holder and coat.cycle:
                self.booked.setdefault(coat.holder, {})[coat.cycle] = coat
                if coat.tools:
                    self._count_tools(coat, 1)
            if (lot := next(lots)).options:
                self._piles[coat.holder].setdefault(lot, {})[coat.id] = self.coats[coat.id] = coat
                self.lots[coat.id] = lot
                self._until_moved.pop(coat.holder, None)

    def _unindex(self, part: Part) -> None:
        """Within one change, another part may already have moved into a slot of this one."""
        if part.part_status in _INSIDE and part.curr_assignment and part.cycle:
            if self.inside[part.curr_assignment].get(part.cycle) is part:
                del self.inside[part.curr_assignment][part.cycle]
            self._availability.pop(part.curr_assignment, None)
            self._count_tools(present_coat(part), -1)
        self.last_coat_wet.pop(part.part_id, None)
        for coat in open_coats(part):
            if coat.holder and coat.cycle:
                slots = self.booked[coat.holder]
                if coat.cycle in slots and slots[coat.cycle].part is part:
                    del slots[coat.cycle]
                self._count_tools(coat, -1)
            if lot := self.lots.pop(coat.id, None):
                pile = self._piles[coat.holder]
                del pile[lot][coat.id], self.coats[coat.id]
                if not pile[lot]:
                    del pile[lot]
                self._until_moved.pop(coat.holder, None)

    def _count_tools(self, coat: Coat, copies: int) -> None:
        for tool in coat.tools:
            for cycle in coat.cycles:
                self.in_use[tool, cycle] += copies
                if not self.in_use[tool, cycle]:
                    del self.in_use[tool, cycle]  # or a line's memory would grow with its history


def _recall(memory: dict[Hashable, Any], key: Hashable, work_out: Callable[[], T]) -> T:
    if key not in memory:
        memory[key] = work_out()
    return cast(T, memory[key])
