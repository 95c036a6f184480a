"""The orders as people ask about them: how far each has got, when it is due, and when it will be ready."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from msgspec import Struct

from coordinator.plans.plan import Order, Plan
from coordinator.plans.wording import counted, duration_text, length_text, time_text, when_text


class OrderBook(Struct, frozen=True):
    orders: list[Order]
    settled: bool  # until then, the finishes are not yet a forecast


def order_book(plan: Plan) -> OrderBook:
    """First the late orders and those that cannot be finished, then the others as they will be ready, then the past."""

    def rank(order: Order) -> tuple[bool, bool, int, bool, int]:
        if order.dry == order.parts:
            return True, True, 0, True, -(order.dry_cycle or 0)
        return False, order.verdict != "late", -order.late_cycles, not order.unplanned, order.dry_cycle or 0

    return OrderBook(sorted(plan.orders, key=rank), plan.settled)


def orders_text(orders: Sequence[Order]) -> str:
    """A column that would say nothing about these orders is left out."""
    columns = {"order": [order.order for order in orders]}
    columns["painted"] = [f"{order.painted:,} of {order.parts:,}" for order in orders]
    if any(order.coats > order.parts for order in orders):
        columns["coats"] = [f"{order.coats_painted:,} of {order.coats:,}" for order in orders]
    columns["due"] = [when_or_dash(order.due, order.due_cycle) for order in orders]
    columns["ready"] = [when_or_dash(order.dry_at, order.dry_cycle) for order in orders]
    if any(order.out_at for order in orders):
        columns["out"] = [f"{order.out_at:%a %d %b %H:%M}" if order.out_at else "-" for order in orders]
    if any(order.slack_cycles is not None for order in orders):
        columns["slack"] = [_slack_text(order) for order in orders]
    columns[""] = [", ".join(_remarks(order)) for order in orders]
    return table_text([tuple(columns), *zip(*columns.values(), strict=True)])


def table_text(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def when_or_dash(time: datetime | None, cycle: int | None) -> str:
    return "-" if cycle is None else when_text(time, cycle)


def lateness_text(order: Order) -> str:
    """For an order that is late."""
    if order.slack_seconds is not None:
        return f"{duration_text(order.slack_seconds)} late" if order.slack_seconds < 0 else "only just late"
    return f"{counted(order.late_cycles, 'cycle')} late" if order.late_cycles and not order.due else "late"


def early_gate_text(order: Order) -> str:
    """When to open the gate for an order that would otherwise be inside when it is due."""
    if order.painted == order.parts:
        return "now"
    return f"at {time_text(order.finish)}" if order.finish else f"after cycle {order.finish_cycle}"


def _slack_text(order: Order) -> str:
    if order.slack_cycles is None or order.verdict == "late":
        return "-"
    return length_text(order.slack_seconds, order.slack_cycles)


def _remarks(order: Order) -> Iterator[str]:
    if order.painted == order.parts:
        yield "painted" if order.out < order.parts else "drying" if order.dry < order.parts else "painted and out"
    if order.verdict == "late":
        yield lateness_text(order)
    if order.verdict == "tight":
        yield "little margin left"
    if order.open_gate_early:
        yield f"open the gate early, {early_gate_text(order)}"
    for count, words in ((order.held, "held"), (order.unplanned, "unplanned"), (order.cancelled, "cancelled")):
        if count:
            yield f"{counted(count, 'door')} {words}"
