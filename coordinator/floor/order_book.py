"""The orders as people ask about them: how far each has got, when it is due, and when it will be ready."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from msgspec import Struct

from coordinator.plans.plan import Order, Plan
from coordinator.plans.wording import counted, when_text


class OrderBook(Struct, frozen=True):
    orders: list[Order]
    settled: bool  # until then, the finishes are not yet a forecast


def order_book(plan: Plan) -> OrderBook:
    """First the late orders and those that cannot be finished, then the others as they will be ready, then the past."""

    def rank(order: Order) -> tuple[bool, int, bool, int]:
        if order.painted == order.parts:
            return True, 0, True, -(order.finish_cycle or 0)
        return False, -order.late_cycles, not order.unplanned, order.finish_cycle or 0

    return OrderBook(sorted(plan.orders, key=rank), plan.settled)


def orders_text(orders: Sequence[Order]) -> str:
    rows = [("order", "painted", "due", "ready", ""), *map(_cells, orders)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _cells(order: Order) -> tuple[str, str, str, str, str]:
    due, ready = _when(order.due, order.due_cycle), _when(order.finish, order.finish_cycle)
    return order.order, f"{order.painted:,} of {order.parts:,}", due, ready, ", ".join(_remarks(order))


def _when(time: datetime | None, cycle: int | None) -> str:
    return "-" if cycle is None else when_text(time, cycle)


def _remarks(order: Order) -> Iterator[str]:
    if order.painted == order.parts:
        yield "painted"
    if order.late_cycles:
        yield f"{counted(order.late_cycles, 'cycle')} late"
    if order.unplanned:
        yield f"{counted(order.unplanned, 'part')} unplanned"
