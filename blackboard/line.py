"""A reader's copy of the blackboard, indexed for the questions that agents ask."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Any, TypeVar, cast

from blackboard.change import Change, has_left
from blackboard.kinds import Kind, Kinds
from blackboard.negotiation import Negotiation
from blackboard.records import Due, Floor, Part, Setup

T = TypeVar("T")


class Pile:
    """Parts of one priority in one place, by kind, with the latest arrivals last."""

    __slots__ = ("kinds", "size")

    def __init__(self) -> None:
        self.kinds: dict[Kind, dict[str, Part]] = {}
        self.size = 0

    def __iter__(self) -> Iterator[Part]:
        for parts in self.kinds.values():
            yield from parts.values()

    def count_for(self, workstation: str) -> int:
        return sum(len(parts) for kind, parts in self.kinds.items() if workstation in kind.options)


_EMPTY = Pile()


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
        self.negotiation = Negotiation()
        self.agents: dict[str, int] = {}
        self.messages: dict[str, int] = {}
        self.parts: dict[str, Part] = {}  # PART_MEM: all that are not yet unloaded
        self._until_changed: dict[Hashable, Any] = {}
        self._until_reopened: dict[Hashable, Any] = {}
        self._reindex()
        self.apply(snapshot)

    def apply(self, change: Change) -> None:
        self.version, self.token = change.version, change.token
        self._until_changed.clear()
        if change.anew:
            self.parts = {}
        if change.dues is not None:
            self.dues = change.dues
        if change.agents is not None:
            self.agents = change.agents
        if change.messages is not None:
            self.messages = change.messages
        if change.negotiation is not None:
            if change.anew or change.negotiation.settled or change.negotiation.reopened != self.negotiation.reopened:
                self._until_reopened.clear()
                self.kinds.forget_some()
            self.negotiation = change.negotiation
        regraph = self.changes_graph(change)
        self.setup = change.setup or self.setup
        self.tools = self.tools if change.tools is None else change.tools
        self.floor = change.floor or self.floor
        for part_id in change.withdrawn:
            self._unindex(self.parts.pop(part_id))
        for part in change.parts:
            old = self.parts.get(part.part_id)
            if old is not None and not regraph:
                self._unindex(old)
            if has_left(part):
                self.parts.pop(part.part_id, None)
                continue
            self.parts[part.part_id] = part
            if not regraph:
                self._index(part)
        if regraph:
            self._reindex()

    def changes_graph(self, change: Change) -> bool:
        """Whether a change may alter which workstations can paint which parts."""
        floor = change.floor or self.floor
        return (
            change.setup is not None
            or change.tools is not None
            or (floor.down.keys(), floor.silent) != (self.floor.down.keys(), self.floor.silent)
        )

    @property
    def working(self) -> tuple[str, ...]:
        """The workstations that take part: running, with an agent that is not known to be silent."""
        return self.kinds.working

    def exposed(self, priority: int) -> Pile:
        """Parts that nobody holds and that some working workstation could paint."""
        return self._piles[None].get(priority, _EMPTY)

    def held(self, workstation: str, priority: int) -> Pile:
        """A workstation's planned parts that are not booked into a cycle."""
        return self._piles[workstation].get(priority, _EMPTY)

    def piles(self, workstation: str | None) -> dict[int, Pile]:
        """By priority, the unbooked parts that a workstation holds, or with None the exposed ones."""
        return self._piles[workstation]

    def priorities(self) -> list[int]:
        """The priorities of all parts that are still negotiable."""
        return sorted(priority for priority, count in self._open.items() if count)

    def first_free(self, workstation: str) -> int:
        """The first cycle that can still be planned: queues are FIFO and filled only through the gate."""
        return max(self.floor.gate_due, self.floor.cycle, *self.loaded[workstation]) + 1

    def has_tools(self, tools: Iterable[str], cycle: int, freed: tuple[str, ...] = ()) -> bool:
        """The paper's tool check, for one cycle."""
        return all(self.in_use[tool, cycle] - (tool in freed) < self.tools[tool] for tool in tools)

    def until_changed(self, key: Hashable, work_out: Callable[[], T]) -> T:
        return _recall(self._until_changed, key, work_out)

    def until_reopened(self, key: Hashable, work_out: Callable[[], T]) -> T:
        """Keep a result that holds for a whole negotiation, retries included."""
        return _recall(self._until_reopened, key, work_out)

    def _reindex(self) -> None:
        self.kinds = Kinds(self.setup.shop, self.tools, self.floor)
        names = self.setup.shop.workstations
        self.booked: dict[str, dict[int, Part]] = {name: {} for name in names}  # planned, by cycle
        self.loaded: dict[str, dict[int, Part]] = {name: {} for name in names}  # loaded or painted, by cycle
        self.in_use: Counter[tuple[str, int]] = Counter()  # (tool, cycle) -> copies
        self._piles: defaultdict[str | None, dict[int, Pile]] = defaultdict(dict)
        self._open: Counter[int] = Counter()
        for part in self.parts.values():
            self._index(part)

    def _index(self, part: Part) -> None:
        holder, priority = part.curr_assignment, part.priority
        if holder is not None and part.cycle is not None:
            self._timetable(part).setdefault(holder, {})[part.cycle] = part
            _add(self._open, priority, part.part_status == "planned")
            for tool in part.tools:
                _add(self.in_use, (tool, part.cycle), 1)
        elif (kind := self.kinds.of(part)).options:
            piles = self._piles[holder]
            pile = piles.get(priority) or piles.setdefault(priority, Pile())
            parts = pile.kinds[kind] = pile.kinds.pop(kind, {})
            parts[part.part_id] = part
            pile.size += 1
            self._open[priority] += 1

    def _unindex(self, part: Part) -> None:
        holder, priority = part.curr_assignment, part.priority
        if holder is not None and part.cycle is not None:
            slots = self._timetable(part)[holder]
            # Within one change, another part may already have moved into this slot.
            if slots.get(part.cycle) is part:
                del slots[part.cycle]
            _add(self._open, priority, -(part.part_status == "planned"))
            for tool in part.tools:
                _add(self.in_use, (tool, part.cycle), -1)
        elif (kind := self.kinds.of(part)).options:
            pile = self._piles[holder][priority]
            del pile.kinds[kind][part.part_id]
            pile.size -= 1
            if not pile.kinds[kind]:
                del pile.kinds[kind]
            if not pile.size:
                del self._piles[holder][priority]
            _add(self._open, priority, -1)

    def _timetable(self, part: Part) -> dict[str, dict[int, Part]]:
        return self.booked if part.part_status == "planned" else self.loaded


def _add(counts: Counter[T], key: T, amount: int) -> None:
    """Zeros are dropped, so that a line's memory does not grow with its history."""
    if total := counts[key] + amount:
        counts[key] = total
    else:
        counts.pop(key, None)


def _recall(memory: dict[Hashable, Any], key: Hashable, work_out: Callable[[], T]) -> T:
    if key not in memory:
        memory[key] = work_out()
    return cast(T, memory[key])
