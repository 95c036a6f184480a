"""What stands of the journal's tallies, once whatever was undone is left out."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from blackboard.line import Line
from blackboard.stored.journal import ENTRIES_KEPT, Entry, Readiness, Repaint
from blackboard.stores import Store


class EndedCycle(NamedTuple):
    reported: float  # seconds since 1970
    doings: dict[str, str]  # by workstation


class Finished(NamedTuple):
    outcome: Readiness
    forecast: Readiness | None


@dataclass
class History:
    since: float | None = None  # from when it is complete
    cycles: dict[int, EndedCycle] = field(default_factory=dict)
    repaints: list[tuple[float, Repaint]] = field(default_factory=list)
    forecasts: dict[str, Readiness] = field(default_factory=dict)  # of the orders that are not archived
    archived: list[Finished] = field(default_factory=list)


def history_of(line: Line, store: Store) -> History:
    latest, history = line.floor.entries, History()
    entries = store.entries(range(max(0, latest - ENTRIES_KEPT) + 1, latest + 1)).values()
    for entry in entries:
        if tally := entry.tally:
            reported = _moment(entry)
            # A cycle that was undone is either still to end, or has ended again and so replaces this one.
            for at, letters in enumerate(zip(*tally.doings.values(), strict=True)):
                if (cycle := tally.first_cycle + at) <= line.floor.cycle:
                    history.cycles[cycle] = EndedCycle(reported, dict(zip(tally.doings, letters, strict=True)))
            history.repaints += [(reported, repaint) for repaint in tally.repaints if not entry.undone_by]
            history.forecasts |= {forecast.order: forecast for forecast in tally.forecasts}
            history.archived += [Finished(order, history.forecasts.pop(order.order, None)) for order in tally.archived]
    # Releases before format 3 ended cycles without a tally.
    untallied = min(history.cycles, default=line.floor.cycle + 1) - 1
    history.since = next((_moment(entry) for entry in entries if entry.cycle >= untallied), None)
    return history


def _moment(entry: Entry) -> float:
    return datetime.fromisoformat(entry.time).timestamp()
