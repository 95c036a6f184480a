"""What happened on the floor, as a few lines of text."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from coordinator.floor.order_book import early_gate_text, orders_text, table_text, when_or_dash
from coordinator.floor.outcome import Effect, Forecast, LateOrder, LeftOut, OrderChange, Outcome
from coordinator.plans.wording import (
    counted,
    duration_text,
    length_text,
    some_of,
    time_text,
    when_text,
)

REASONS_SHOWN = 3


def effect_text(effect: Effect) -> str:
    told = _moves_text(effect), changes_text(effect.orders), _finish_text(effect), promises_text(effect)
    return " ".join(filter(None, told))


def promises_text(effect: Effect) -> str:
    changed = (*effect.orders, *effect.promises)
    counted_late = {order.order for order in effect.late}
    newly = [change for change in changed if change.verdict != change.verdict_before]
    dry_too_late = [change.order for change in newly if change.verdict == "late" and change.order not in counted_late]
    kept = (change for change in newly if change.verdict_before == "late" and change.verdict in ("on time", "tight"))
    return _sentences(
        {
            "On time again": [change.order for change in kept],
            "Little margin left": [change.order for change in newly if change.verdict == "tight"],
            "Open the gate early": [f"{early_gate_text(order)} for {order.order}" for order in effect.open_early],
            "Now late": [*map(late_text, effect.late), *dry_too_late],
            "Promised, but cannot be finished": effect.held_up,
        }
    )


def changes_text(changes: Sequence[OrderChange]) -> str:
    """The orders that are ready at another time. Those that come or go are the event's own."""
    delayed: list[str] = []
    sooner: list[str] = []
    for change in changes:
        if change.before is not None and change.after is not None:
            seconds = (
                (change.after_at - change.before_at).total_seconds() if change.after_at and change.before_at else None
            )
            words = f"{change.order} by {length_text(seconds, change.after - change.before)}"
            (delayed if change.after > change.before else sooner).append(words)
    return _sentences({"Delayed": delayed, "Ready sooner": sooner[::-1]})


def changes_table(changes: Sequence[OrderChange]) -> str:
    """Each order before and after."""

    def cells(change: OrderChange) -> tuple[str, ...]:
        before, after = when_or_dash(change.before_at, change.before), when_or_dash(change.after_at, change.after)
        verdict: str = change.verdict or ""
        if change.verdict_before and change.verdict not in (None, change.verdict_before):
            verdict += f" (was {change.verdict_before})"
        due = when_or_dash(change.due, change.due_cycle)
        return change.order, before, "cancelled" if change.cancelled else after, due, verdict

    return table_text([("order", "ready before", "ready after", "due", ""), *map(cells, changes)])


def forecast_text(forecast: Forecast) -> str:
    effect, own = forecast.effect, {order.order for order in forecast.orders}
    broken = some_of([late_text(order) for order in forecast.broken]) if forecast.broken else ""
    harm = f"It would make other orders late: {broken}." if broken else "It would break no other order's promise."
    finish = "Nothing would be painted"
    if effect.finish_after:
        finish = f"The line would finish at {when_text(effect.finish_after_at, effect.finish_after)}"
    if effect.finish_before not in (0, effect.finish_after):
        before = effect.finish_before_at
        finish += f" instead of {time_text(before) if before else effect.finish_before}"
    others = [change for change in effect.orders if change.order not in own]
    tables = orders_text(forecast.orders), f"Other orders:\n{changes_table(others)}" if others else ""
    return "\n".join(["If it were injected now:", *filter(None, tables), f"{harm} {finish}."])


def warnings_of(outcome: Outcome) -> tuple[str, ...]:
    """For those who are not shown the plan, with its unplanned parts, straight afterwards."""
    return outcome.warnings + left_out_warnings(outcome.unplanned)


def left_out_warnings(left_out: Sequence[LeftOut]) -> tuple[str, ...]:
    by_reason = defaultdict(list)
    for door in left_out:
        by_reason[door.reason].append(door.part)
    told = [f"{some_of(ids, 5)} cannot be planned: {reason}" for reason, ids in by_reason.items()]
    if others := sum(map(len, list(by_reason.values())[REASONS_SHOWN:])):
        told[REASONS_SHOWN:] = [f"nor can {counted(others, 'other door')}; `paintline show` says why"]
    return tuple(told)


def late_text(order: LateOrder) -> str:
    if order.late_seconds == 0:  # it dries in the very cycle in which it is due
        return f"{order.order} (only just)"
    if order.due and order.late_seconds is None:  # a door of it has no place, so nobody knows by how much
        return order.order
    words = f"{order.order} by {length_text(order.late_seconds, order.late_cycles)}"
    if order.late_cycles <= order.late_before:
        return f"{words} (the line is behind the clock)"
    if order.late_seconds_before:
        return f"{words} (was {duration_text(order.late_seconds_before)})"
    return f"{words} (was {order.late_before})" if order.late_before and not order.due else words


def _sentences(names_by_title: dict[str, list[str]]) -> str:
    return " ".join(f"{title}: {some_of(names)}." for title, names in names_by_title.items() if names)


def _moves_text(effect: Effect) -> str:
    routes = Counter((move.source, move.target) for move in effect.moves)
    told = [f"{n} from {source} to {target or 'no booth'}" for (source, target), n in routes.most_common(4)]
    if len(effect.moves) <= 3:
        told = [f"{move.part} from {move.source} to {move.target or 'no booth'}" for move in effect.moves]
    more = ", and others" if len(routes) > 4 else ""
    what = "coat" if any(move.coat > 1 for move in effect.moves) else "door"
    return f"{counted(len(effect.moves), what)} moved: {', '.join(told)}{more}." if told else "No door moved."


def _finish_text(effect: Effect) -> str:
    before, after = effect.finish_before, effect.finish_after
    if not after:
        return "Nothing is left that can be painted."
    finish = when_text(effect.finish_after_at, after)
    if left_out := len({move.part for move in effect.moves if move.target is None}):
        return f"With {counted(left_out, 'door')} left unplanned, the rest finish at {finish}."
    if effect.placed:  # the finish before left them out
        return f"With {counted(effect.placed, 'door')} that had no place, the finish is at {finish}."
    was = when_text(effect.finish_before_at, before)
    if was == finish:
        return f"The finish stays at {finish}."
    if effect.finish_before_at and effect.finish_after_at:
        return f"The finish goes from {was} to {finish}."
    if effect.finish_after_at or before in (0, after):
        return f"The finish is at {finish}."
    return f"The finish goes from cycle {before} to {after} ({after - before:+})."
