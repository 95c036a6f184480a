"""When a kitchen that is not yet ordered could be ready, found by injecting it into private copies of the line.

With no due time it is planned behind all the others, which gives a date that harms nobody. But other orders may have
time to spare. With a due time that has all but passed it goes ahead of them all, which shows how soon it can be dry.
A bounded number of dates between those two are tried, and the earliest wins at which every promise keeps its margin.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from itertools import count

from msgspec import Struct
from msgspec.structs import replace

from blackboard.errors import BadInput, unknown
from blackboard.stored.records import Part
from blackboard.stored.shop import Shop
from coordinator.floor.event import Scene, When
from coordinator.floor.events.arrivals import Inject
from coordinator.floor.order_book import lateness_text
from coordinator.floor.outcome import LateOrder, OrderChange, effect_of
from coordinator.floor.recording.rehearsal import private_desk
from coordinator.floor.telling import changes_text, late_text
from coordinator.plans.plan import Order
from coordinator.plans.wording import counted, listed, some_of, when_text
from coordinator.reading.limits import MAX_SIZE_MM
from coordinator.reading.operation_names import OperationNames
from coordinator.reading.spelling import quoted

USUAL_SIZES = {"drawer": (600, 180), "door": (450, 720), "tall": (600, 1300)}  # width and height, in millimetres
MOST_DOORS = 1_000
# Each try is a whole plan, so a busy line gets fewer.
TRIES, TRIES_ON_A_BUSY_LINE, BUSY_COATS = 10, 5, 500
TRIES_TO_KEEP_A_DATE = 4

_DOORS = re.compile(r"(\d{1,9})(?::(?:(\d{1,9})[x×](\d{1,9})|(\w+)))?", re.ASCII | re.IGNORECASE)


class Offer(Struct, frozen=True, kw_only=True):
    """What promising one date would mean."""

    due_cycle: int
    due: datetime | None
    order: Order  # the kitchen itself
    kept: bool  # it would be on time
    broken: list[LateOrder]  # other orders that would be late, or later
    squeezed: list[str]  # others that would stay on time, but lose some of their margin
    others: list[OrderChange]  # all others that would be ready at another time


class Quote(Struct, frozen=True, kw_only=True):
    finish: str
    doors: int
    coats: int
    earliest: Offer  # of the dates that were tried; it breaks no promise, and keeps every margin
    wished: Offer | None
    text: str = ""


def quote(
    scene: Scene,
    finish: str,
    doors: Sequence[str],
    wished: When | None = None,
    progress: Callable[[str], None] = lambda _: None,
) -> Quote:
    """`doors` are such as "12:door" or "2:600x2100". `scene` is only read."""
    shop = scene.line.setup.shop
    operation, sizes = _finish_named(shop, finish), _sizes(doors)
    wish = None if wished is None else scene.read_when(wished)
    trial = _Trial(private_desk(scene).scene(), operation, sizes, progress)
    answer = Quote(
        finish=operation,
        doors=len(sizes),
        coats=len(sizes) * len(shop.coats_of(operation)),
        earliest=_earliest(trial),
        wished=None if wish is None else trial.promising(wish),
    )
    if answer.wished and trial.is_harmless(answer.wished) and answer.wished.due_cycle < answer.earliest.due_cycle:
        answer = replace(answer, earliest=answer.wished)
    return replace(answer, text="\n".join(_sentences(answer)))


class _Trial:
    """Injects the kitchen, each time into a new copy of one settled line."""

    def __init__(
        self, scene: Scene, finish: str, sizes: list[tuple[int, int]], progress: Callable[[str], None]
    ) -> None:
        self.scene, self.margin, self._progress = scene, scene.line.setup.shop.margin, progress
        self._before = {order.order: order for order in private_desk(scene).plan().orders}
        taken = {name.casefold() for name in (*self._before, *scene.store.past_dues())}
        self._name = next(name for number in count(1) if (name := f"quote-{number}") not in taken)
        self._doors = [
            Part(part_id=f"{self._name}.{number}", part_dim=size, opn_type=finish, order=self._name)
            for number, size in enumerate(sizes, 1)
        ]

    def promising(self, due: int | datetime | None) -> Offer:
        """With no due time, the offer's own is the cycle in which the kitchen is dry."""
        self._progress("trying a date")
        desk = private_desk(self.scene)
        due_cycle, due_at = (None, int(due.timestamp())) if isinstance(due, datetime) else (due, None)
        outcome = desk.record(Inject([replace(door, due_cycle=due_cycle, due_at=due_at) for door in self._doors]))
        plan = desk.plan(settled=True)
        orders = {order.order: order for order in plan.orders}
        own, effect = orders.pop(self._name), effect_of(outcome, desk.board.line)
        if own.dry_cycle is None:
            row = next(row for row in plan.unplanned if row.order == self._name)
            raise BadInput(f"no date can be given for a door of {row.width:g} × {row.height:g}: {row.reason}")
        return Offer(
            due_cycle=own.dry_cycle if own.due_cycle is None else own.due_cycle,
            due=own.due,
            order=own,
            kept=own.verdict != "late",
            broken=[late for late in effect.late if late.order in orders and late.late_cycles > late.late_before],
            squeezed=[name for name, order in orders.items() if self._loses_margin(self._before[name], order)],
            others=[change for change in effect.orders if change.order in orders],
        )

    def promising_dry_by(self, cycle: int, dry_at: datetime | None = None) -> Offer:
        """A door that dries into the night is not ready when its cycle ends, so `dry_at` may put the promise later."""
        due = self.scene.clock().end_of(cycle + self.margin)
        return self.promising(max(due, dry_at or due) if due else cycle + self.margin)

    def is_harmless(self, offer: Offer) -> bool:
        has_margin = offer.kept and (offer.order.slack_cycles or 0) >= self.margin
        return has_margin and not offer.broken and not offer.squeezed

    def _loses_margin(self, before: Order, after: Order) -> bool:
        if before.slack_cycles is None or after.late_cycles:
            return False
        turns_late = after.verdict == "late" and before.verdict != "late"
        return turns_late or after.slack_cycles is None or after.slack_cycles < min(self.margin, before.slack_cycles)


def _earliest(trial: _Trial) -> Offer:
    line = trial.scene.line
    best = _promised_as_planned(trial, trial.promising(None))
    ahead_of_all = trial.promising(line.floor.cycle + 1).order.dry_cycle or line.floor.cycle + 1
    failed: set[int] = set()
    for _ in range(TRIES if len(line.coats) <= BUSY_COATS else TRIES_ON_A_BUSY_LINE):
        cycle = _next_try(range(ahead_of_all, best.due_cycle - trial.margin), failed, best.order.dry_cycle)
        if cycle is None:
            break
        offer = trial.promising_dry_by(cycle)
        if not offer.kept and not offer.order.late_cycles:
            offer = trial.promising_dry_by(cycle, offer.order.dry_at)
        if trial.is_harmless(offer) and offer.due_cycle < best.due_cycle:
            best = offer
        else:
            failed.add(cycle)
    return best


def _next_try(sooner: range, failed: set[int], already_dry: int | None) -> int | None:
    """The cycle to have the kitchen dry by. `already_dry` is the one in the plan for the best date so far."""
    untried = [cycle for cycle in sooner if cycle not in failed]
    if already_dry in untried:
        return already_dry
    latest_failure = max(failed.intersection(sooner), default=-1)
    if gap := [cycle for cycle in untried if cycle > latest_failure]:
        return gap[(len(gap) - 1) // 2]
    # Plans are searched for, so a date may be kept although a later one was not.
    return max(untried, default=None)


def _promised_as_planned(trial: _Trial, undated: Offer) -> Offer:
    """A due time changes the plan, so the date is put later until the plan that is made for it keeps it.

    If every such plan harms another order, the first that keeps the date is given, with its cost.
    """
    cycle, dry_at, kept = undated.due_cycle, undated.order.dry_at, []
    for attempt in range(TRIES_TO_KEEP_A_DATE):
        if trial.is_harmless(offer := trial.promising_dry_by(cycle, dry_at)):
            return offer
        if offer.kept:
            kept.append(offer)
        cycle, dry_at = max(cycle + 4**attempt, offer.order.dry_cycle or 0), offer.order.dry_at
    if not kept:
        raise BadInput("no date was found that the line would keep; try a wished-for date with `inject --dry-run`")
    return kept[0]


def _finish_named(shop: Shop, text: str) -> str:
    names = OperationNames(shop)
    if text.isprintable() and (name := names.usable(text)):
        return name
    raise BadInput(unknown("finish", text[:100], names.names))


def _sizes(doors: Sequence[str]) -> list[tuple[int, int]]:
    """One for each door."""
    sizes: list[tuple[int, int]] = []
    for text in doors:
        if not (found := _DOORS.fullmatch(text.replace(" ", ""))):
            raise BadInput(f"{quoted(text)} is not COUNT:SIZE, such as 12:door or 2:600x2100")
        number, width, height, name = found.groups()
        size = (int(width), int(height)) if width else USUAL_SIZES.get((name or "door").lower())
        if size is None:
            raise BadInput(f"{quoted(name)} is no usual size: write {listed(USUAL_SIZES, 'or')}, or one like 600x2100")
        if not all(0 < side <= MAX_SIZE_MM for side in size):
            raise BadInput(f"{quoted(text)}: a door's sides are from 1 to {MAX_SIZE_MM:,} mm")
        sizes += [size] * min(int(number), MOST_DOORS + 1 - len(sizes))
    if not 0 < len(sizes) <= MOST_DOORS:
        raise BadInput(f"a quote is for 1 to {MOST_DOORS:,} doors")
    return sizes


def _sentences(answer: Quote) -> Iterator[str]:
    earliest, wished = answer.earliest, answer.wished
    kitchen = f"{counted(answer.doors, 'door')} in {answer.finish}"
    yield f"{kitchen} can be promised for {when_text(earliest.due, earliest.due_cycle)}. {_cost_text(earliest)}"
    if wished:
        date = when_text(wished.due, wished.due_cycle)
        verdict = "can be kept" if wished.kept else f"cannot be kept: it would be {lateness_text(wished.order)}"
        if wished.kept and wished.broken:
            verdict = "can be kept only at the cost of other promises"
        yield f"{date[0].upper()}{date[1:]} {verdict}. {_cost_text(wished)}"


def _cost_text(offer: Offer) -> str:
    ready = f"It would be ready by {when_text(offer.order.dry_at, offer.order.dry_cycle or 0)}."
    broken = offer.broken and f"It would make other orders late: {some_of([*map(late_text, offer.broken)])}."
    squeezed = offer.squeezed and f"It would take margin from {some_of(offer.squeezed)}."
    told = ready, broken or "It breaks no other promise.", squeezed, changes_text(offer.others)
    return " ".join(text for text in told if text)
