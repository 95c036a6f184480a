"""One shift, played to its last part under one rule."""

from collections.abc import Callable, Iterable, Sequence
from typing import Literal, get_args

from msgspec import Struct

from blackboard.errors import BadInput
from blackboard.records import Part
from blackboard.shop import Shop
from coordinator.embedded import embedded_desk
from coordinator.experiments.shortest_queue import operators_desk
from coordinator.floor.desk import Desk
from coordinator.floor.event import MOST_CYCLES
from coordinator.floor.loading import Opening
from coordinator.floor.outcome import Outcome, unpainted_places
from coordinator.plans import Plan, Unplanned
from coordinator.reports.summary import changeovers, queues_of

Rule = Literal["operators", "paper", "lookahead"]
RULES: tuple[Rule, ...] = get_args(Rule)


class Happening(Struct, frozen=True):
    cycle: int  # cycles that have ended; a gate opening that is due then comes after it
    text: str
    report: Callable[[Desk], Outcome]


class Figures(Struct, frozen=True, kw_only=True):
    """Keys of the JSON and columns of the CSV: add, never rename."""

    cycles: int  # the last one in which a part was painted
    painted: int
    unpainted: int
    urgent_parts: int  # painted
    urgent_wait: int  # summed, each from the part's arrival or from when it was made urgent
    urgent_wait_mean: float
    urgent_wait_longest: int
    utilisation: float  # of all workstations up to the last cycle, downtime included
    changeovers: int
    gate_openings: int  # those that let a part in or out
    messages: int


class Result(Struct, frozen=True, kw_only=True):
    figures: Figures
    unplanned: list[Unplanned]  # parts that could never be painted, with the reason
    skipped: list[str]  # happenings that were impossible under this rule, with the reason


def desk_for(rule: Rule, shop: Shop) -> Desk:
    return operators_desk(shop) if rule == "operators" else embedded_desk(shop, rule)


def play(
    desk: Desk,
    parts: Sequence[Part],
    happenings: Iterable[Happening] = (),
    on_cycle: Callable[[int], None] | None = None,
) -> Result:
    """`parts` wait at the gate of a fresh line when the shift begins."""
    shift = _Shift(desk, on_cycle)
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
    def __init__(self, desk: Desk, on_cycle: Callable[[int], None] | None) -> None:
        self.skipped: list[str] = []
        self._desk = desk
        self._on_cycle = on_cycle
        self._urgent_since: dict[str, int] = {}
        self._openings = 0

    def report(self, happening: Happening) -> None:
        # On a real line the plan settles between one event and the next, and that costs messages.
        self._desk.settle()
        try:
            outcome = happening.report(self._desk)
        except BadInput as refusal:  # such as cancelling a part that this rule has already painted
            self.skipped.append(f"after cycle {happening.cycle}, {happening.text}: {refusal}")
            return
        for opening in outcome.openings:
            self._opened(opening)
        for part in self._desk.board.line.parts.values():
            if part.urgent:
                self._urgent_since.setdefault(part.part_id, happening.cycle)

    def run_until(self, cycle: int) -> None:
        while (ahead := cycle - self._desk.board.line.floor.cycle) > 0:
            self._desk.advance(min(ahead, MOST_CYCLES), opened=self._opened)

    def next_to_await(self) -> int | None:
        """A cycle by which more will have happened, or None once the parts that are left can never be painted."""
        self._desk.settle()
        line = self._desk.board.line
        if places := unpainted_places(line):
            return max(cycle for _, cycle in places.values())
        # The last parts leave through the gate too.
        return line.floor.gate_due + 1 if any(line.inside.values()) else None

    def figures(self, plan: Plan) -> Figures:
        waits = [row.cycle - self._urgent_since[row.part] for row in plan.assignments if row.urgent]
        return Figures(
            cycles=plan.makespan,
            painted=len(plan.assignments),
            unpainted=len(plan.unplanned),
            urgent_parts=len(waits),
            urgent_wait=sum(waits),
            urgent_wait_mean=round(sum(waits) / max(len(waits), 1), 3),
            urgent_wait_longest=max(waits, default=0),
            utilisation=round(len(plan.assignments) / max(plan.makespan * len(plan.workstations), 1), 4),
            changeovers=sum(map(changeovers, queues_of(plan).values())),
            gate_openings=self._openings,
            messages=sum(plan.messages.values()),
        )

    def _opened(self, opening: Opening) -> None:
        self._openings += bool(opening.load or opening.unload)
        if self._on_cycle:
            self._on_cycle(opening.cycle)
