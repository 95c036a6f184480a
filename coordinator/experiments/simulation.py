"""The same shift under every rule."""

from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from functools import partial
from itertools import groupby

from msgspec import Struct
from msgspec.structs import replace

from blackboard.stored.records import Part
from blackboard.stored.shop import Shop
from coordinator.experiments.shift import RULES, Happening, Inspection, Result, Rule, play_under
from coordinator.experiments.shift_time import ShiftTime
from coordinator.experiments.shortest_queue import operators_desk
from coordinator.experiments.tables import MEASURES, table, worth_showing
from coordinator.plans.bounds import makespan_bound
from coordinator.plans.plan import Bottleneck
from coordinator.plans.wording import counted, listed

LINES_SHOWN = 12


class Told(Struct, frozen=True):
    cycle: int
    event: str


class Simulation(Struct, frozen=True, kw_only=True):
    format: int = 1
    events: list[Told]
    rules: dict[Rule, Result]


def simulate(
    shop: Shop,
    parts: Sequence[Part],
    happenings: Sequence[Happening],
    start: datetime,
    progress: Callable[[str], None],
    fails: Inspection | None = None,
) -> Simulation:
    def reached(rule: Rule, cycle: int) -> None:
        progress(f"{rule} is at cycle {cycle}")

    return Simulation(
        events=[Told(happening.cycle, happening.text) for happening in happenings],
        rules={rule: play_under(rule, shop, parts, happenings, start, partial(reached, rule), fails) for rule in RULES},
    )


def lower_bound(shop: Shop, parts: Sequence[Part], start: datetime | None = None) -> tuple[int, Bottleneck]:
    """The cycles that these parts need if all are there from the start and nothing breaks or is due."""
    desk = operators_desk(shop, ShiftTime(shop, start))
    desk.inject([replace(part, due_cycle=None, due_at=None) for part in parts])
    return makespan_bound(desk.board.line)


def simulation_text(simulation: Simulation) -> str:
    results = simulation.rules
    events = [f"after cycle {told.cycle}: {told.event}" for told in simulation.events]
    figures = [result.figures for result in results.values()]
    rows = [
        [MEASURES[key].title, *(MEASURES[key].show(getattr(shift, key)) for shift in figures)]
        for key in worth_showing(figures)
    ]
    if all(shift.finish for shift in figures):
        rows.append(["finish", *(f"{datetime.fromisoformat(shift.finish or ''):%a %d %b %H:%M}" for shift in figures)])
    skipped = [f"{rule}, {reason}" for rule, result in results.items() for reason in result.skipped]
    sections = [
        _section(f"A shift with {counted(len(events), 'event')}{':' if events else '.'}", events),
        table([["", *results], *rows]),
        *_unpainted(results),
        _section("Events that could not be carried out:", skipped) if skipped else "",
    ]
    return "\n\n".join(filter(None, sections))


def _unpainted(results: dict[Rule, Result]) -> Iterator[str]:
    for unplanned, alike in groupby(results, key=lambda rule: results[rule].unplanned):
        if unplanned:
            heading = f"Under {listed(alike)} the shift ends with {counted(len(unplanned), 'door')} unpainted:"
            yield _section(heading, [f"{row.part}: {row.reason}" for row in unplanned])


def _section(heading: str, lines: list[str]) -> str:
    more = [f"and {len(lines) - LINES_SHOWN:,} more; --json lists them all"] if lines[LINES_SHOWN:] else []
    return "\n  ".join([heading, *lines[:LINES_SHOWN], *more])
