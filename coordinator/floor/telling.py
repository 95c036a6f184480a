"""What happened on the floor, as a few lines of text."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime

from coordinator.floor.loading import Changing, Opening
from coordinator.floor.order_book import orders_text
from coordinator.floor.outcome import Effect, Forecast, LateOrder, LeftOut, Outcome
from coordinator.plans.wording import change_text, counted, listed, some_of

REASONS_SHOWN = 3


def effect_text(effect: Effect) -> str:
    return " ".join(filter(None, (_moves_text(effect), _finish_text(effect), promises_text(effect))))


def promises_text(effect: Effect) -> str:
    late = effect.late and f"Now late: {some_of([_late_text(it) for it in effect.late])}."
    held_up = effect.held_up and f"Promised, but cannot be finished: {some_of(effect.held_up)}."
    return " ".join(text for text in (late, held_up) if text)


def forecast_text(forecast: Forecast) -> str:
    broken = some_of([_late_text(it) for it in forecast.broken]) if forecast.broken else ""
    harm = f"It would make other orders late: {broken}." if broken else "It would break no other order's promise."
    finish = (
        f"The line would finish at cycle {forecast.finish_after}"
        if forecast.finish_after
        else "Nothing would be painted"
    )
    if forecast.finish_before not in (0, forecast.finish_after):
        finish += f" instead of {forecast.finish_before}"
    return f"If it were injected now:\n{orders_text(forecast.orders)}\n{harm} {finish}."


def warnings_of(outcome: Outcome) -> tuple[str, ...]:
    """For those who are not shown the plan, with its unplanned parts, straight afterwards."""
    return outcome.warnings + left_out_warnings(outcome.unplanned)


def left_out_warnings(left_out: Sequence[LeftOut]) -> tuple[str, ...]:
    by_reason = defaultdict(list)
    for it in left_out:
        by_reason[it.reason].append(it.part)
    told = [f"{some_of(ids, 5)} cannot be planned: {reason}" for reason, ids in by_reason.items()]
    if others := sum(map(len, list(by_reason.values())[REASONS_SHOWN:])):
        told[REASONS_SHOWN:] = [f"nor can {counted(others, 'other part')}; `paintline show` says why"]
    return tuple(told)


def opening_text(opening: Opening) -> str:
    at = f" ({opening.at:%a %d %b %H:%M})" if opening.at else ""
    heading = f"Gate before cycle {opening.cycle + 1}{at}: unload {len(opening.unload)}, load {len(opening.load)}"
    return "\n".join(line.rstrip() for line in (heading, *_queues_text(opening)))


def _queues_text(opening: Opening) -> Iterator[str]:
    queues = defaultdict(list)
    width = max((len(row.part) for row in opening.load), default=0)
    changes = {change.part: change for change in opening.changes}
    for row in opening.load:
        if change := changes.pop(row.part, None):
            queues[row.workstation].append(_change_text(change))
        notes = (row.operation, row.tools and f"with {listed(row.tools)}", row.urgent and "URGENT", row.label)
        size = f"{row.width:g} × {row.height:g}"
        queues[row.workstation].append(
            f"    cycle {row.cycle:<4} {_until(row.ends_at)}{row.part:<{width}}  {size:<12} "
            + "  ".join(n for n in notes if n)
        )
    for change in changes.values():  # for a part of a later opening
        queues[change.workstation].append(_change_text(change))
    for name, queue in queues.items():
        yield f"  {name}"
        yield from queue


def _change_text(change: Changing) -> str:
    words = f"change {change_text(change.before, change.after)}"
    if not change.cycles:
        return f"    {'then':<10} {words}"
    length = f", {counted(len(change.cycles), 'cycle')}" + (
        f" to cycle {change.cycles[-1]}" if change.cycles[1:] else ""
    )
    return f"    cycle {change.cycles[0]:<4} {_until(change.ends_at)}{words}{length}"


def _until(end: datetime | None) -> str:
    return f"until {end:%H:%M}  " if end else ""


def _late_text(it: LateOrder) -> str:
    if it.late_cycles <= it.late_before:
        return f"{it.order} by {counted(it.late_cycles, 'cycle')} (the line is behind the clock)"
    return f"{it.order} by {counted(it.late_cycles, 'cycle')}{f' (was {it.late_before})' if it.late_before else ''}"


def _moves_text(effect: Effect) -> str:
    routes = Counter((move.source, move.target) for move in effect.moves)
    told = [f"{n} from {source} to {target or 'the input area'}" for (source, target), n in routes.most_common(4)]
    if len(effect.moves) <= 3:
        told = [f"{move.part} from {move.source} to {move.target or 'the input area'}" for move in effect.moves]
    more = ", and others" if len(routes) > 4 else ""
    return f"{counted(len(effect.moves), 'part')} moved: {', '.join(told)}{more}." if told else "No part moved."


def _finish_text(effect: Effect) -> str:
    before, after = effect.finish_before, effect.finish_after
    if not after:
        return "Nothing is left that can be painted."
    if left_out := sum(move.target is None for move in effect.moves):
        return f"With {counted(left_out, 'part')} left unplanned, the rest finish at cycle {after}."
    if effect.placed:  # the finish before left them out
        return f"With {counted(effect.placed, 'part')} that had no place, the finish is at cycle {after}."
    if before in (0, after):
        return f"The finish {'stays' if before else 'is'} at cycle {after}."
    return f"The finish goes from cycle {before} to {after} ({after - before:+})."
