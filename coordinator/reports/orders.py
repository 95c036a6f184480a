"""When each order will be ready, briefly however many there are."""

from collections.abc import Iterator

from coordinator.floor.order_book import order_book, orders_text
from coordinator.plans.claims import least_text
from coordinator.plans.plan import Order, Plan
from coordinator.plans.time_words import words_of
from coordinator.plans.wording import counted, duration_text, when_text

ORDERS_SHOWN = 30
ORDERS_SHOWN_OF_MANY = 15


def has_orders(plan: Plan) -> bool:
    """A lone batch that names no order and no due time is not worth a table."""
    named = any(row.order != row.batch for row in (*plan.assignments, *plan.unplanned))
    return named or len(plan.orders) > 1 or any(order.due_cycle is not None for order in plan.orders)


def promises_text(plan: Plan) -> str | None:
    """None where no order has a due time."""
    if not (dated := [order for order in plan.orders if order.due_cycle is not None]):
        return None
    late, stuck = (sum(order.verdict == verdict for order in dated) for verdict in ("late", "at risk"))
    counts = ((len(dated) - late - stuck, "on time"), (stuck, "with unplanned doors"), (late, "late"))
    text = ", ".join(f"{n:,} {words}" for n, words in counts if n)
    worst = max(dated, key=lambda order: order.late_cycles)
    if worst.late_cycles and worst.slack_seconds and worst.slack_seconds < 0:
        is_least = plan.lateness == plan.lateness_bound
        proof = least_text(plan, plan.lateness, plan.lateness_bound) if is_least else ""
        text += f"; the worst by {duration_text(worst.slack_seconds)}{proof}"
    elif worst.late_cycles and not worst.due:
        proof = least_text(plan, plan.lateness, plan.lateness_bound)
        text += f"; the worst by {words_of(plan).working_time(plan.lateness)}{proof}"
    return text


def order_lines(plan: Plan) -> Iterator[str]:
    orders = [order for order in order_book(plan).orders if order.dry < order.parts] if has_orders(plan) else []
    shown = len(orders) if len(orders) <= ORDERS_SHOWN else ORDERS_SHOWN_OF_MANY
    if orders:
        yield orders_text(orders[:shown])
    if rest := orders[shown:]:
        yield f"and {counted(len(rest), 'more order')}{_rest_text(rest)}; --out and --json have them all"


def _rest_text(rest: list[Order]) -> str:
    late, unfinished = sum(order.verdict == "late" for order in rest), sum(order.unplanned > 0 for order in rest)
    counts = (late, "late"), (unfinished, "unfinished")
    text = "".join(f", {n:,} {words}" for n, words in counts if n)
    last = max(rest, key=lambda order: order.dry_cycle or 0)
    return text + (f", the last ready by {when_text(last.dry_at, last.dry_cycle)}" if last.dry_cycle else "")
