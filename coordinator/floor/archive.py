"""Finished batches leave the blackboard, so that it does not grow with the line's history."""

from collections.abc import Callable, Sequence

from msgspec.structs import replace

from blackboard.change import Change
from blackboard.errors import BadInput, unknown
from blackboard.line import Line
from blackboard.stores import Store
from coordinator.analysis.wording import counted, listed
from coordinator.floor.equipment import empty_line
from coordinator.floor.event import Event
from coordinator.plans import Plan, plan_of


def archive(line: Line, store: Store, names: Sequence[str], export: Callable[[Plan], None]) -> Event:
    """Drop the named batches, or all finished ones, once `export` has kept their record.

    A batch's name and digest stay, so injecting it again still changes nothing.
    """
    output, unfinished = store.output(), {part.batch for part in line.parts.values()}
    batches = store.batches(set(names) or {part.batch for part in output} - unfinished)
    for name in names:
        if name in unfinished:
            raise BadInput(f"batch {name!r} is not finished: some of its parts are not yet unloaded")
        if all(batch.name != name for batch in batches):
            raise BadInput(unknown("batch", name, (batch.name for batch in store.batches())))
    leaving = {batch.name: batch for batch in sorted(batches, key=lambda batch: batch.number) if not batch.archived}
    if not leaving:
        return Event("There is no finished batch left to archive; nothing changed.")
    parts = [part for part in output if part.batch in leaving]
    idle = Line(replace(empty_line(line.setup), floor=line.floor, tools=line.tools))
    export(replace(plan_of(idle, parts), settled=True))
    change = Change(
        archived=tuple(part.part_id for part in parts),
        batches=tuple(replace(batch, archived=True) for batch in leaving.values()),
    )
    return Event(f"Archived {listed(leaving)}: {counted(len(parts), 'part')}.", change)
