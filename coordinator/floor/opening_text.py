"""A loading list as text: what comes out and where it goes, what goes in, and what to mix."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime

from coordinator.floor.dryness import dry_text
from coordinator.floor.loading import Changing, Entering, Opening
from coordinator.floor.mix import Mix
from coordinator.plans.wording import change_text, counted, listed, start_text


def opening_text(opening: Opening) -> str:
    when = f"{'at' if opening.at else 'before'} {start_text(opening.at, opening.cycle + 1)}"
    heading = f"Gate {when}: unload {len(opening.unload)}, load {len(opening.load)}"
    lines = heading, *_unload_text(opening), *_queues_text(opening), *_mix_text(opening.mix, opening.day_mix)
    return "\n".join(line.rstrip() for line in lines)


def _unload_text(opening: Opening) -> Iterator[str]:
    doors = defaultdict(list)
    for row in opening.unload:
        doors[row.where].append(f"{row.part} ({row.workstation}{', unpainted' if row.unpainted else ''})")
    for where, names in doors.items():
        yield f"  Out, {where}: {', '.join(names)}"
    for order in opening.complete:
        once_dry = f", and dry {'at' if order.dry_at else 'once'} {dry_text(order.dry_at, order.dry_cycle or 0)}"
        yield f"  Order {order.order} is complete{once_dry if order.dry_cycle else ''}."


def _queues_text(opening: Opening) -> Iterator[str]:
    """Each workstation's steps in turn. A change that takes no time stands before its door."""
    steps: defaultdict[str, list[tuple[float, str]]] = defaultdict(list)
    width = max((len(row.part) for row in opening.load), default=0)
    begins = {row.part: row.first_cycle or row.cycle for row in opening.load}
    for row in opening.load:
        steps[row.workstation].append((begins[row.part], _door_text(row, width)))
    for change in opening.changes:
        turn = change.cycles[0] if change.cycles else begins.get(change.part, float("inf")) - 0.5
        steps[change.workstation].append((turn, _change_text(change)))
    for name, queue in steps.items():
        yield f"  {name}"
        yield from (text for _, text in sorted(queue, key=lambda step: step[0]))


def _door_text(row: Entering, width: int) -> str:
    first = row.first_cycle or row.cycle
    notes = (
        row.operation,
        row.coats > 1 and f"coat {row.coat} of {row.coats}",
        first < row.cycle and not row.ends_at and f"{row.cycle + 1 - first} cycles",
        row.tools and f"with {listed(row.tools)}",
        row.urgent and "RUSH",
        row.label,
    )
    size = f"{row.width:g} × {row.height:g}"
    place = f"{_turn_text(first, row.ends_at)} {row.part:<{width}}"
    return f"    {place}  {size:<12} {'  '.join(note for note in notes if note)}"


def _change_text(change: Changing) -> str:
    words = f"change {change_text(change.before, change.after)}"
    if not change.cycles:
        return f"    {'then':<10} {words}"
    last = f" to cycle {change.cycles[-1]}" if change.cycles[1:] else ""
    length = "" if change.ends_at else f", {counted(len(change.cycles), 'cycle')}{last}"
    return f"    {_turn_text(change.cycles[0], change.ends_at)} {words}{length}"


def _mix_text(mix: Sequence[Mix], day_mix: Sequence[Mix]) -> Iterator[str]:
    for title, rows in (("Mix for this opening", mix), ("Mix for the rest of the day", day_mix)):
        booths = defaultdict(list)
        for row in rows:
            booths[row.workstation].append(f"{row.square_metres:.2f} m² {row.operation}".rstrip())
        if booths:
            yield f"  {title}"
            yield from (f"    {name}: {', '.join(amounts)}" for name, amounts in booths.items())


def _turn_text(first: int, end: datetime | None) -> str:
    return f"until {end:%H:%M} " if end else f"cycle {first:<4}"
