"""The review of a day or a week. A cycle counts on the day on which it was reported, and an order when it was dry."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from datetime import date, datetime

from msgspec import Struct

from blackboard.stored.journal import CHANGING, IDLE, PAINTING, STOPPED, Repaint
from coordinator.floor.event import Scene
from coordinator.floor.recording.tally import readiness_of
from coordinator.plans.plan import Order
from coordinator.review.history import Finished, History, history_of
from coordinator.review.periods import Period, day_of, period_of

ABSENT = " "  # in the doings of a workstation that the shop did not have then


class FinishedOrder(Struct, frozen=True, kw_only=True):
    """Times are null without a calendar."""

    order: str
    doors: int
    due_cycle: int | None
    due: datetime | None
    forecast_cycle: int | None  # when the first plan that held it would have had it dry
    forecast_at: datetime | None
    dry_cycle: int
    dry_at: datetime | None
    on_time: bool | None  # null with no due time


class BoothTime(Struct, frozen=True, kw_only=True):
    """In cycles."""

    workstation: str
    painting: int
    changing: int
    stopped: int
    idle: int
    doings: str  # the first letter of one of those for each cycle, in order


class Cycle(Struct, frozen=True):
    cycle: int
    reported: datetime


class Repainted(Repaint, frozen=True):
    reported: datetime


class Count(Struct, frozen=True):
    name: str
    repaints: int


class Review(Struct, frozen=True, kw_only=True):
    first_day: date
    last_day: date
    today: date
    since: datetime | None  # the records reach back to then, and the review is complete only from then on
    since_day: date | None
    cycle_seconds: float | None
    cycles: list[Cycle]
    orders: list[FinishedOrder]  # as they were dry
    on_time: int
    late: int
    overdue: list[str]  # orders that fell due in the period, and are still not dry
    workstations: list[BoothTime]
    repaints: list[Repainted]
    repaints_by_workstation: list[Count]  # the most first
    repaints_by_operation: list[Count]
    repaints_by_reason: list[Count]


def review_of(scene: Scene, orders: Iterable[Order], day: date | None = None, *, week: bool = False) -> Review:
    """`orders` are those of the line's plan. `day` is any day of the period, by default today."""
    shop, now, local = scene.line.setup.shop, scene.now.timestamp(), scene.clock().local
    today, history, orders = day_of(shop, now), history_of(scene.line, scene.store), list(orders)
    period = period_of(shop, day or today, week=week)
    cycles = {number: cycle for number, cycle in sorted(history.cycles.items()) if period.holds(cycle.reported)}
    names = dict.fromkeys([*(name for cycle in cycles.values() for name in cycle.doings)] or shop.workstations)
    finished = [_finished_order(order, local) for order in _dry_within(period, history, orders, now)]
    repaints = [
        Repainted(
            repaint.part, repaint.order, repaint.workstation, repaint.operation, repaint.reason, local(int(moment))
        )
        for moment, repaint in history.repaints
        if period.holds(moment)
    ]
    return Review(
        first_day=period.first_day,
        last_day=period.last_day,
        today=today,
        since=None if history.since is None else local(int(history.since)),
        since_day=None if history.since is None else day_of(shop, history.since),
        cycle_seconds=shop.cycle_seconds,
        cycles=[Cycle(number, local(int(cycle.reported))) for number, cycle in cycles.items()],
        orders=finished,
        on_time=sum(order.on_time is True for order in finished),
        late=sum(order.on_time is False for order in finished),
        overdue=[order.order for order in orders if order.dry < order.parts and _fell_due(order, period, history, now)],
        workstations=[
            _booth_time(name, "".join(cycle.doings.get(name, ABSENT) for cycle in cycles.values())) for name in names
        ],
        repaints=repaints,
        repaints_by_workstation=_counts(repaint.workstation for repaint in repaints),
        repaints_by_operation=_counts(repaint.operation for repaint in repaints),
        repaints_by_reason=_counts(" ".join(repaint.reason.lower().split()) for repaint in repaints),
    )


def _dry_within(period: Period, history: History, orders: list[Order], now: float) -> Iterator[Finished]:
    dry = (order for order in orders if order.dry == order.parts)
    on_line = (Finished(readiness_of(order), history.forecasts.get(order.order)) for order in dry)
    for order in sorted([*history.archived, *on_line], key=lambda order: order.outcome.dry_cycle or 0):
        # A line that is stepped through by hand counts a door as dry before the clock does.
        cycle = history.cycles.get(order.outcome.dry_cycle or 0)
        moments = [moment for moment in (order.outcome.dry_at, cycle and cycle.reported) if moment]
        if moments and period.holds(min(now, *moments)):
            yield order


def _fell_due(order: Order, period: Period, history: History, now: float) -> bool:
    cycle = history.cycles.get(order.due_cycle or 0)
    due = order.due.timestamp() if order.due else cycle and cycle.reported
    return due is not None and due <= now and period.holds(due)


def _finished_order(order: Finished, local: Callable[[int], datetime]) -> FinishedOrder:
    outcome, forecast = order

    def shown(moment: int | None) -> datetime | None:
        return None if moment is None else local(moment)

    return FinishedOrder(
        order=outcome.order,
        doors=outcome.doors,
        due_cycle=outcome.due_cycle,
        due=shown(outcome.due_at),
        forecast_cycle=forecast.dry_cycle if forecast else None,
        forecast_at=shown(forecast.dry_at if forecast else None),
        dry_cycle=outcome.dry_cycle or 0,
        dry_at=shown(outcome.dry_at),
        on_time=None if outcome.due_cycle is None else not outcome.late,
    )


def _booth_time(name: str, doings: str) -> BoothTime:
    painting, changing, stopped, idle = map(doings.count, (PAINTING, CHANGING, STOPPED, IDLE))
    return BoothTime(workstation=name, painting=painting, changing=changing, stopped=stopped, idle=idle, doings=doings)


def _counts(names: Iterable[str]) -> list[Count]:
    return [Count(name, count) for name, count in Counter(names).most_common()]
