"""One shift, played to its last part under one rule."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import datetime
from typing import Literal, get_args

from msgspec import Struct

from blackboard.errors import BadInput
from blackboard.stored.records import Part
from blackboard.stored.shop import Shop
from coordinator.experiments.figures import Course, Figures, figures_of
from coordinator.experiments.shift_time import ShiftTime
from coordinator.experiments.shortest_queue import operators_desk
from coordinator.floor.event import MOST_CYCLES
from coordinator.floor.events.repaints import PartRepaint
from coordinator.floor.loading import Opening
from coordinator.floor.outcome import Outcome, unpainted_places
from coordinator.floor.recording.desk import Desk
from coordinator.plans.orders import last_booked, orders_of
from coordinator.plans.plan import Plan, Unplanned
from coordinator.running.embedded import embedded_desk

Rule = Literal["operators", "paper", "lookahead"]
RULES: tuple[Rule, ...] = get_args(Rule)
Inspection = Callable[[str], bool]  # whether the door with this id needs its last coat again, once


class Happening(Struct, frozen=True):
    cycle: int  # cycles that have ended; a gate opening that is due then comes after it
    text: str
    report: Callable[[Desk], Outcome]


class Result(Struct, frozen=True, kw_only=True):
    figures: Figures
    unplanned: list[Unplanned]  # parts that could never be painted, with the reason
    skipped: list[str]  # happenings that were impossible under this rule, with the reason


def desk_for(rule: Rule, shop: Shop, time: ShiftTime | None = None) -> Desk:
    clock = time or ShiftTime(shop)
    return operators_desk(shop, clock) if rule == "operators" else embedded_desk(shop, rule, clock=clock)


def play_under(
    rule: Rule,
    shop: Shop,
    parts: Sequence[Part],
    happenings: Iterable[Happening] = (),
    start: datetime | None = None,
    on_cycle: Callable[[int], None] | None = None,
    fails: Inspection | None = None,
) -> Result:
    time = ShiftTime(shop, start)
    return play(desk_for(rule, shop, time), parts, happenings, on_cycle, time, fails)


def play(
    desk: Desk,
    parts: Sequence[Part],
    happenings: Iterable[Happening] = (),
    on_cycle: Callable[[int], None] | None = None,
    time: ShiftTime | None = None,
    fails: Inspection | None = None,
) -> Result:
    """`parts` wait at the gate of a fresh line when the shift begins. With a calendar, `time` is the desk's clock."""
    shift = _Shift(desk, on_cycle, time or ShiftTime(desk.board.line.setup.shop), fails)
    shift.report(arrival(0, parts, "the first batch arrives"))
    for happening in sorted(happenings, key=lambda happening: happening.cycle):
        shift.run_until(happening.cycle)
        shift.report(happening)
    while (cycle := shift.next_to_await()) is not None:
        shift.run_until(cycle)
    plan = desk.plan(settled=True)
    return Result(figures=shift.figures(plan), unplanned=plan.unplanned, skipped=shift.skipped)


def arrival(cycle: int, parts: Sequence[Part], text: str, *, urgent: bool = False) -> Happening:
    return Happening(cycle, text, lambda desk: desk.inject(parts, urgent=urgent))


class _Shift:
    def __init__(
        self, desk: Desk, on_cycle: Callable[[int], None] | None, time: ShiftTime, fails: Inspection | None
    ) -> None:
        self.skipped: list[str] = []
        self._desk = desk
        self._on_cycle = on_cycle
        self._time = time
        self._urgent_since: dict[tuple[str, int], int] = {}  # by part and the passes that it has had
        self._openings = self._goal = 0
        self._fails = fails
        self._failing: dict[str, bool] = {}  # each door that fails its inspection, and whether it is still to
        self._promises: dict[str, bool] = {}  # each order with a due time, and whether its first plan had it on time

    def report(self, happening: Happening) -> None:
        # On a real line the plan settles between one event and the next, and that costs messages.
        self._settle()
        try:
            outcome = happening.report(self._desk)
        except BadInput as refusal:  # such as cancelling a part that this rule has already painted
            self.skipped.append(f"after cycle {happening.cycle}, {happening.text}: {refusal}")
            return
        for opening in outcome.openings:
            self._opened(opening)
        for part in self._desk.board.line.parts.values():
            if part.urgent:
                self._urgent_since.setdefault((part.part_id, len(part.passes)), happening.cycle)
            if self._fails and self._fails(part.part_id):
                self._failing.setdefault(part.part_id, True)

    def run_until(self, cycle: int) -> None:
        while (ended := self._desk.board.line.floor.cycle) < cycle:
            self._settle()
            self._goal = min(cycle, ended + MOST_CYCLES, *self._inspections())
            self._set_clock()
            self._desk.advance(self._goal - ended, opened=self._opened)
            self._inspect()

    def next_to_await(self) -> int | None:
        """A cycle by which more will have happened, or None once the parts that are left can never be painted."""
        self._settle()
        line = self._desk.board.line
        if places := unpainted_places(line):
            return max(cycle for _, cycle in places.values())
        # The last parts leave through the gate too.
        return line.floor.gate_due + 1 if any(line.inside.values()) else None

    def figures(self, plan: Plan) -> Figures:
        line = self._desk.board.line
        dues = {
            order: self._time.due_cycle(due) for order, due in (self._desk.board.store.past_dues() | line.dues).items()
        }
        since = {part_id: cycle for (part_id, _), cycle in self._urgent_since.items()}
        promised = {order for order, on_time in self._promises.items() if on_time}
        return figures_of(line.setup.shop, plan, self._time, Course(dues, promised, since, self._openings))

    def _settle(self) -> None:
        """The first plan that has an order is what the shop tells its customer."""
        self._desk.settle()
        line = self._desk.board.line
        if new := line.dues.keys() - self._promises.keys():
            orders = orders_of(line.setup.shop, line.floor, self._desk.scene().clock(), line.parts.values(), line.dues)
            on_time = {order.order for order in orders if order.verdict in ("on time", "tight")}
            self._promises |= {order: order in on_time for order in new}

    def _inspections(self) -> Iterator[int]:
        """A door is inspected in the cycle after the opening that brings it out with its last coat."""
        line = self._desk.board.line
        for part_id, is_to_come in self._failing.items():
            if is_to_come and (door := line.parts.get(part_id)) and (last := last_booked(door)):
                yield line.drying.opening_from(last) + 1

    def _inspect(self) -> None:
        parts = self._desk.board.line.parts
        outside = (
            part_id for part_id in self._failing if part_id not in parts or parts[part_id].part_status == "drying"
        )
        for part_id in [part_id for part_id in outside if self._failing[part_id]]:
            self._failing[part_id] = False
            self._desk.record(PartRepaint(part_id))

    def _opened(self, opening: Opening) -> None:
        self._openings += bool(opening.load or opening.unload)
        self._set_clock()

    def _set_clock(self) -> None:
        """To the moment at which the desk next hears of the line: at the gate, or at the goal."""
        floor = self._desk.board.line.floor
        self._time.reach(min(self._goal, floor.gate_due))
        if self._on_cycle:
            self._on_cycle(floor.cycle)
