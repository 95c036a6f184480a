"""The one question that a workstation answers while a plan is mended: can I fit this coat, and keep every window?

A coat's *window* opens when its door is dry, and closes with the last cycle that keeps the door's next coat, its
order's promise and its batch's finish. The workstation needs nothing but its own queue and those windows. It packs the
queue as early as it can go, and as late as it can go. A new coat fits where the two leave a gap for it and its
changeovers.

Say that W3 has a (window to cycle 4) and b (to cycle 9), and changeovers take no time. Packed early they have cycles 1
and 2, and packed late 4 and 9. A coat of 5 cycles does not fit before a, but it does between the two.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from blackboard.coats import Coat, coat_id
from blackboard.line import Line
from blackboard.scheduling.promises import dry_cycles
from blackboard.stored.negotiation import Deadlines
from blackboard.stored.records import NEVER

MOST_TRIED = 4  # gaps that look large enough may yet fail on a tool or a stop


class Windows:
    """`wanted` is the exposed coat that is being placed, and `wanted_by` its last cycle, if not that of its window."""

    def __init__(self, line: Line, deadlines: Deadlines, wanted: str = "", wanted_by: int = 0) -> None:
        self.line, self._deadlines = line, deadlines
        self._wanted, self._wanted_by = wanted, wanted_by
        batches = {lot.batch for lot, _ in line.negotiable()}
        self.finish = max((deadlines.batches.get(batch, deadlines.finish) for batch in batches), default=0)
        self._latest_ends: dict[tuple[str, int], int] = {}

    def opens(self, coat: Coat) -> int:
        ready = self.line.ready_from(coat) if coat.part.coats > 1 or coat.part.hold or coat.part.wet_until else 0
        if coat.begins_door and self.line.setup.shop.rack:
            return max(ready, coat.first_cycle or 0)  # to begin sooner, it might need a place that is taken
        return ready

    def closes(self, coat: Coat, next_begins: int | None = None) -> int:
        """`next_begins` overrides where the door's next coat is booked."""
        if coat.id == self._wanted and self._wanted_by:
            return self._wanted_by
        if coat.part.urgent and coat.cycle and coat.is_last:
            return coat.cycle
        if coat.is_last:
            deadlines, door = self._deadlines, coat.part
            painted_by = deadlines.batches.get(door.batch_number, deadlines.finish)
            dry_by = deadlines.orders.get(door.order_name, NEVER)
            return max(coat.cycle or 0, min(painted_by, self._latest_end(coat.operation, dry_by)))
        following = self.following(coat)
        if next_begins is None:
            next_begins = following.first_cycle or self._latest_beginning(following)
        return self._latest_end(coat.operation, self.line.drying.opening_before(next_begins))

    def following(self, coat: Coat) -> Coat:
        return self.line.coats[coat_id(coat.part.part_id, coat.number + 1)]

    def _latest_beginning(self, exposed: Coat) -> int:
        last = self.closes(exposed)
        return last if last >= NEVER else last + 1 - min(self.line.lots[exposed.id].lengths.values())

    def _latest_end(self, operation: str, wet_until: int) -> int:
        if (operation, wet_until) not in self._latest_ends:
            self._latest_ends[operation, wet_until] = self.line.drying.latest_end(operation, wet_until)
        return self._latest_ends[operation, wet_until]


class Gap(NamedTuple):
    """A place for a coat in a queue. Of two, the smaller is the better."""

    soon: int  # for a coat in a hurry, how soon its door can go on; else 0
    changeover_cycles: int  # that it adds
    changeovers: int
    delay: int  # of its own order
    splits_an_order: bool
    coats_pushed: int
    last_cycle: int
    position: int

    @property
    def cost(self) -> tuple[int, int, int, int]:
        """What people would notice. The other fields only break ties."""
        return self.soon, self.changeover_cycles, self.changeovers, self.delay


class OwnQueue:
    """One workstation's booked coats, perhaps `without` one that it would give to a peer."""

    def __init__(self, windows: Windows, name: str, without: str | None = None) -> None:
        line = windows.line
        self._line, self._windows, self.name = line, windows, name
        self._free = line.availability(name)
        booked = [coat for _, coat in sorted(line.booked[name].items())]
        self._own_tools = _tool_uses(booked)
        self.coats = [coat for coat in booked if coat.id != without]
        self._early_ends = list(self._packed_early(self.coats, self._own_tools))
        self._late_starts = self._packed_late()

    def spare_cycles(self) -> int:
        """The largest gap, before any changeover that a new coat would need."""
        ends = [self._free.open_until(end) for end in (self._free.first - 1, *self._early_ends)]
        starts = [*self._late_starts, self._free.open_until(self._windows.finish) + 1]
        return max(start - end - 1 for end, start in zip(ends, starts, strict=True))

    def gaps(self, coat: Coat, *, hurried: bool = False) -> list[Gap]:
        """Where the coat looks as if it fits, the best first."""
        lot = self._line.lots[coat.id]
        if self.name not in lot.options:
            return []
        opens, closes, length = self._windows.opens(coat), self._windows.closes(coat), lot.lengths[self.name]
        found = []
        for position in self._positions_worth_trying(opens):
            ahead = (self.coats[position - 1].operation, self._early_ends[position - 1]) if position else None
            last = self._free.start(coat.operation, length, opens, ahead) + length - 1
            if last > closes or last >= NEVER:
                break
            if self._leaves_time(coat, last, position):
                found.append(self._gap(coat, last, position, hurried))
        return sorted(found)

    def with_coat(self, coat: Coat, *, hurried: bool = False) -> tuple[Gap, list[Coat]] | None:
        """The best gap that does hold it, and the coats whose places change. None if it does not fit."""
        tools = self._own_tools + _tool_uses([coat] if coat.holder != self.name else [])
        for gap in self.gaps(coat, hurried=hurried)[:MOST_TRIED]:
            coats = [*self.coats[: gap.position], coat, *self.coats[gap.position :]]
            ends = list(self._packed_early(coats, tools))
            if self._keeps_windows(coats, ends):
                return gap, self._changed(coats, ends)
        return None

    def closed_up(self) -> list[Coat]:
        """The coats that can be painted sooner, as others have left the queue."""
        if any(end > (coat.cycle or 0) for coat, end in zip(self.coats, self._early_ends, strict=True)):
            return []  # the way through the colour that left was the quicker one
        return self._changed(self.coats, self._early_ends)

    def _packed_early(self, coats: Sequence[Coat], freed: Counter[tuple[str, int]]) -> Iterator[int]:
        """Each coat's last cycle. The tools in `freed` are booked on the blackboard, but ours to use."""
        line, ahead = self._line, None
        ready: dict[str, int] = {}  # for a coat that follows one in this queue
        for coat in coats:
            lot = line.lots[coat.id]
            tools, length = lot.options[self.name], lot.lengths[self.name]
            has_tools = partial(self._line.has_tools, tools, freed=freed) if tools else None
            opens = ready[coat.id] if coat.id in ready else self._windows.opens(coat)
            last = min(NEVER, self._free.start(coat.operation, length, opens, ahead, has_tools) + length - 1)
            if not coat.is_last:
                ready[self._windows.following(coat).id] = line.drying.next_coat_from(coat.operation, last)
            ahead = coat.operation, last
            yield last

    def _packed_late(self) -> list[int]:
        """Each coat's first cycle, counted in open cycles so that stops need no care. It knows nothing of tools."""
        starts: list[int] = []
        behind, limit = None, NEVER
        for coat in reversed(self.coats):
            if behind is not None:
                limit = starts[-1] - 1 - self._line.changeover(coat.operation, behind.operation)
            starts.append(min(limit, self._free.open_until(min(NEVER, self._windows.closes(coat)))) + 1 - coat.length)
            behind = coat
        return starts[::-1]

    def _keeps_windows(self, coats: list[Coat], ends: list[int]) -> bool:
        lengths = (self._line.lots[coat.id].lengths[self.name] for coat in coats)
        starts = {coat.id: end + 1 - length for coat, end, length in zip(coats, ends, lengths, strict=True)}
        for coat, end in zip(coats, ends, strict=True):
            next_begins = None if coat.is_last else starts.get(self._windows.following(coat).id)
            if end >= NEVER or end > self._windows.closes(coat, next_begins):
                return False
        return True

    def _changed(self, coats: list[Coat], ends: list[int]) -> list[Coat]:
        shop = self._line.setup.shop
        return [
            coat.booked(shop, self.name, end)
            for coat, end in zip(coats, ends, strict=True)
            if (coat.holder, coat.cycle) != (self.name, end)
        ]

    def _positions_worth_trying(self, opens: int) -> Iterator[int]:
        """Between two orders, colours or idle cycles, and wherever the window opens or the queue begins to give."""
        coats, ends, starts = self.coats, self._early_ends, self._late_starts
        for position in range(len(coats) + 1):
            if position in (0, len(coats)):
                yield position
                continue
            ahead, behind = coats[position - 1], coats[position]
            if (
                not _go_together(ahead, behind)
                or ends[position] - behind.length > ends[position - 1]
                or starts[position] - ahead.length > starts[position - 1]
                or ends[position - 1] < opens <= ends[position]
            ):
                yield position

    def _leaves_time(self, coat: Coat, last: int, position: int) -> bool:
        if position == len(self.coats):
            return True
        changeover = self._line.changeover(coat.operation, self.coats[position].operation)
        return self._free.open_until(last) + changeover < self._late_starts[position]

    def _gap(self, coat: Coat, last: int, position: int, hurried: bool) -> Gap:
        line = self._line
        ahead = self.coats[position - 1] if position else None
        behind = self.coats[position] if position < len(self.coats) else None
        before = ahead.operation if ahead else self._free.operation
        cycles, changes = line.changeover(before, coat.operation), int(before not in (None, coat.operation))
        pushed = 0
        if behind is not None:
            after = behind.operation
            cycles += line.changeover(coat.operation, after) - line.changeover(before, after)
            changes += (coat.operation != after) - (before not in (None, after))
            if last + line.changeover(coat.operation, after) > self._early_ends[position] - behind.length:
                pushed = len(self.coats) - position
        splits = bool(ahead and behind and _go_together(ahead, behind) and not _go_together(ahead, coat))
        soon = last if coat.is_last else line.drying.next_coat_from(coat.operation, last)
        before_event = line.until_reopened("dry before", lambda: dry_cycles(line, line.former_plan))
        delay = max(0, line.drying.wet_until(coat.operation, last) - before_event.get(coat.part.order_name, 0))
        return Gap(soon if hurried else 0, cycles, changes, delay, splits, pushed, last, position)


def _go_together(one: Coat, other: Coat) -> bool:
    return (one.operation, one.part.order_name, one.part.urgent) == (
        other.operation,
        other.part.order_name,
        other.part.urgent,
    )


def _tool_uses(coats: Sequence[Coat]) -> Counter[tuple[str, int]]:
    return Counter((tool, cycle) for coat in coats for tool in coat.tools for cycle in coat.cycles)
