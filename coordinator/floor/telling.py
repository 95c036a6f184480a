"""What happened on the floor, as a few lines of text."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from coordinator.analysis.wording import counted, listed, some_of
from coordinator.floor.loading import Opening
from coordinator.floor.outcome import Effect, LateOrder, Outcome, Stranded

REASONS_SHOWN = 3


def effect_text(effect: Effect) -> str:
    return " ".join(filter(None, (_moves_text(effect), _finish_text(effect), late_text(effect.late))))


def late_text(late: Sequence[LateOrder]) -> str:
    told = [
        f"{it.order} by {counted(it.late_cycles, 'cycle')}{f' (was {it.late_before})' if it.late_before else ''}"
        for it in late
    ]
    return f"Now late: {some_of(told)}." if told else ""


def warnings_of(outcome: Outcome) -> tuple[str, ...]:
    """For those who are not shown the plan, with its unplanned parts, straight afterwards."""
    return outcome.warnings + stranded_warnings(outcome.unplanned)


def stranded_warnings(stranded: Sequence[Stranded]) -> tuple[str, ...]:
    by_reason = defaultdict(list)
    for it in stranded:
        by_reason[it.reason].append(it.part)
    told = [f"{some_of(ids, 5)} cannot be planned: {reason}" for reason, ids in by_reason.items()]
    if others := sum(map(len, list(by_reason.values())[REASONS_SHOWN:])):
        told[REASONS_SHOWN:] = [f"nor can {counted(others, 'other part')}; `paintline show` says why"]
    return tuple(told)


def opening_text(opening: Opening) -> str:
    heading = f"Gate before cycle {opening.cycle + 1}: unload {len(opening.unload)}, load {len(opening.load)}"
    return "\n".join(line.rstrip() for line in (heading, *_queues_text(opening)))


def _queues_text(opening: Opening) -> Iterator[str]:
    queues = defaultdict(list)
    width = max((len(row.part) for row in opening.load), default=0)
    for row in opening.load:
        notes = (row.operation, row.tools and f"with {listed(row.tools)}", row.urgent and "URGENT", row.label)
        size = f"{row.width:g} × {row.height:g}"
        queues[row.workstation].append(
            f"    cycle {row.cycle:<4} {row.part:<{width}}  {size:<12} " + "  ".join(n for n in notes if n)
        )
    for name, queue in queues.items():
        yield f"  {name}"
        yield from queue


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
    if stranded := sum(move.target is None for move in effect.moves):
        return f"With {counted(stranded, 'part')} left unplanned, the rest finish at cycle {after}."
    if before in (0, after):
        return f"The finish {'stays' if before else 'is'} at cycle {after}."
    return f"The finish goes from cycle {before} to {after} ({after - before:+})."
