"""`simulate` and `study`: what-if questions, with no servers."""

import math
from collections.abc import Callable, Iterable, Sequence
from datetime import UTC, datetime
from functools import partial
from itertools import compress
from pathlib import Path
from typing import Any, TypeVar

import click

from blackboard.errors import BadInput
from coordinator.cli.options import FILE, Command, json_option
from coordinator.cli.plan_output import SOME_UNPLANNED
from coordinator.cli.reading_options import reading_options
from coordinator.cli.situation_options import now_option
from coordinator.cli.terminal import Progress, say, say_json, tell, warn
from coordinator.experiments import results
from coordinator.experiments.chance import USUAL_CYCLES, Rates, draw_happenings, inspection, paintable
from coordinator.experiments.comparison import Candidate, Comparison
from coordinator.experiments.event_file import read_events
from coordinator.experiments.margins import USUAL_SHIFTS, Luck, margins_text, read_margins, try_margins
from coordinator.experiments.shift_time import ShiftTime
from coordinator.experiments.simulation import lower_bound, simulate, simulation_text
from coordinator.experiments.sweeps import FACTORS, cases_of, parse_sweeps, run_case, sweep_chart, sweeps_text
from coordinator.experiments.synthetic import Case
from coordinator.floor.event import MOST_CYCLES
from coordinator.reading.files import STREAM
from coordinator.reading.limits import MAX_PARTS
from coordinator.reading.options import ReadOptions
from coordinator.reading.part_list import read_part_list
from coordinator.reading.shop_doubts import doubt_shop
from coordinator.reading.shop_file import read_shop
from coordinator.reports.writing import write_whole
from coordinator.times.circumstances import read_now

T = TypeVar("T")
R = TypeVar("R")


def _rate_option(name: str, what: str, per: str = "cycles") -> Command:
    def a_number(_context: click.Context, _option: click.Parameter, rate: float | None) -> float | None:
        if rate is not None and math.isnan(rate):  # which is outside no range
            raise click.BadParameter("nan is not a rate")
        return rate

    text = f"{what} in 100 {per}. Default: {getattr(Rates(), name):g}."
    return click.option(f"--{name}", type=click.FloatRange(0, 100), callback=a_number, metavar="RATE", help=text)


@click.command("simulate")
@click.argument("shop", type=FILE)
@click.argument("parts", type=FILE)
@click.option("--events", type=FILE, metavar="FILE", help="Play these events, and draw none.")
@_rate_option("rush", "Rush doors that arrive")
@_rate_option("arrivals", "Later batches, each a tenth of PARTS,")
@_rate_option("breakdowns", "Breakdowns of each booth")
@_rate_option("breakages", "Breakages of each tool")
@_rate_option("repaints", "Doors that need their last coat again,", per="doors")
@click.option(
    "--cycles",
    type=click.IntRange(0, MOST_CYCLES),
    metavar="N",
    help=f"Draw events for N cycles; 0 draws none. Default: as many as the list needs, up to {USUAL_CYCLES}.",
)
@click.option("--seed", type=int, metavar="N", help="Another seed draws other events. Default: 1.")
@click.option("--margins", metavar="N,N,...", help="Compare these margins, in cycles, in place of the three rules.")
@click.option(
    "--shifts", type=click.IntRange(1, 1000), metavar="N", help=f"Shifts for each margin. Default: {USUAL_SHIFTS}."
)
@now_option
@json_option
@reading_options
def simulate_command(
    shop: Path,
    parts: Path,
    events: Path | None,
    margins: str | None,
    shifts: int | None,
    now: str | None,
    as_json: bool,
    options: ReadOptions,
    **chance: Any,
) -> None:
    """Play one shift as operators would plan it and under each policy, and compare them.

    The events are drawn from the rates, or come from a file with lines like "12 station down W3 --cycles 8".

    With --margins, the same shifts are played under lookahead with each margin. That shows how
    many promises a margin saves, and what it costs.

    \b
    Examples:
      paintline simulate shop.toml parts.csv
      paintline simulate shop.toml parts.csv --breakdowns 2 --seed 7
      paintline simulate shop.toml parts.csv --events shift.txt
      paintline simulate shop.toml parts.csv --margins 0,10,20 --repaints 3
    """
    given = {name: value for name, value in chance.items() if value is not None}
    if events and given:
        raise BadInput(f"--{next(iter(given))} is for drawn events, and cannot go with --events")
    if shifts and (events or margins is None):
        raise BadInput("--shifts goes with --margins and drawn events")
    to_try = None if margins is None else read_margins(margins)
    the_shop = read_shop(shop)
    part_list = read_part_list(parts, the_shop, options)
    warn(doubt_shop(the_shop) + part_list.warnings)
    batch, start = part_list.parts, read_now(now, the_shop) or datetime.now(UTC)
    if events:
        happenings, warnings = read_events(events, the_shop, batch, options, start)
        warn(dict.fromkeys(warnings))
        days = [Luck(0, happenings, None)]
    else:
        cycles = given.pop("cycles") if "cycles" in given else _usual_cycles(lower_bound(the_shop, batch, start)[0])
        seed = given.pop("seed", 1)
        samples = ShiftTime(the_shop, start).in_cycles(list(compress(batch, paintable(the_shop, batch))))
        rates, seeds = Rates(**given), range(seed, seed + ((shifts or USUAL_SHIFTS) if to_try else 1))
        days = [
            Luck(n, draw_happenings(the_shop, samples, rates, cycles, n), inspection(rates, cycles, n)) for n in seeds
        ]
    if to_try:
        trials = try_margins(the_shop, batch, to_try, days, start, Progress())
        if as_json:
            say_json({"format": 1, "runs": trials})
        else:
            say(margins_text(trials))
        return
    simulation = simulate(the_shop, batch, days[0].happenings, start, Progress(), days[0].fails)
    if as_json:
        say_json(simulation)
    else:
        say(simulation_text(simulation))
    if any(result.unplanned for result in simulation.rules.values()):
        raise click.exceptions.Exit(SOME_UNPLANNED)


def _usual_cycles(needed: int) -> int:
    if needed > USUAL_CYCLES:
        tell(f"The list needs {needed:,} cycles or more. Events are drawn for {USUAL_CYCLES}; --cycles changes that.")
    return min(needed, USUAL_CYCLES)


@click.command("study")
@click.argument("files", metavar="[SHOP_A SHOP_B PARTS]", type=FILE, nargs=-1)
@click.option(
    "--sweep",
    "sweeps",
    metavar="FACTOR[=VALUES]",
    multiple=True,
    help=f"Sweep only this factor, over these values if given. Repeatable. Factors: {', '.join(FACTORS)}.",
)
@click.option(
    "--parts",
    type=click.IntRange(1, MAX_PARTS),
    metavar="N",
    help=f"Doors in each shift of a sweep. Default: {Case().parts}.",
)
@click.option("--seeds", type=click.IntRange(1, 1000), default=5, metavar="N", help="Shifts for each case. Default: 5.")
@click.option("--out", type=FILE, default="study", metavar="FOLDER", help="For the CSV and the plots. Default: study.")
@now_option
@json_option
@reading_options
def study_command(
    files: tuple[Path, ...],
    sweeps: tuple[str, ...],
    parts: int | None,
    seeds: int,
    out: Path,
    now: str | None,
    as_json: bool,
    options: ReadOptions,
) -> None:
    """Compare two shop files on one part list, or vary made-up shops to see what matters.

    \b
    Examples:
      paintline study
      paintline study --sweep density --sweep gate_every=2,5,8 --seeds 20
      paintline study today.toml with-new-booth.toml parts.csv
    """
    if not files:
        if options != ReadOptions() or now:
            raise BadInput("a sweep reads no part list; the flags for reading one go with SHOP_A SHOP_B PARTS")
        _sweep(sweeps, Case(parts=parts) if parts else Case(), seeds, out, as_json)
    elif len(files) != 3:
        raise BadInput("give two shop files and a part list to compare the shops, or no file to sweep synthetic ones")
    elif sweeps or parts:
        raise BadInput("--sweep and --parts are for synthetic shops, and cannot go with shop files")
    else:
        _compare(files, options, now, seeds, out, as_json)


def _sweep(texts: Sequence[str], base: Case, seeds: int, out: Path, as_json: bool) -> None:
    sweeps = parse_sweeps(texts)
    table, plots = out / "study.csv", {name: out / f"study-{name}.svg" for name in sweeps}
    results.prepare([table, *plots.values()])
    runs = _played(cases_of(sweeps, base, seeds), run_case)
    rows = [run.row() for run in runs]
    charts = {plots[name]: sweep_chart(name, values, base, runs) for name, values in sweeps.items()}
    _save({table: results.csv_text(rows)} | charts)
    if as_json:
        say_json({"format": 1, "runs": rows})
    else:
        say(sweeps_text(sweeps, base, runs))


def _compare(
    files: Sequence[Path], options: ReadOptions, now: str | None, seeds: int, out: Path, as_json: bool
) -> None:
    first, second, parts = files
    if parts == STREAM:
        raise BadInput("the part list is read once for each shop, so it must be a file and not standard input")
    one, other = _candidate("A", first, parts, options), _candidate("B", second, parts, options)
    comparison = Comparison(one, other, read_now(now, one.shop) or datetime.now(UTC))
    table, plot = out / "comparison.csv", out / "comparison.svg"
    results.prepare([table, plot], files)
    trials = _played(range(seeds + 1), comparison.run)
    rows = [trial.row() for trial in trials]
    _save({table: results.csv_text(rows), plot: comparison.chart(trials)})
    if as_json:
        say_json({"format": 1, "shops": comparison.limits, "runs": rows})
    else:
        say(comparison.text(trials))


def _candidate(letter: str, file: Path, parts: Path, options: ReadOptions) -> Candidate:
    shop = read_shop(file)
    try:
        part_list = read_part_list(parts, shop, options)
    except BadInput as error:
        raise BadInput(f"with the shop {file}: {error}") from None
    warn(f"shop {letter}: {warning}" for warning in doubt_shop(shop) + part_list.warnings)
    return Candidate(letter, click.format_filename(file), shop, part_list.parts)


def _played(cases: Sequence[T], run: Callable[[T, Callable[[int], None]], Iterable[R]]) -> list[R]:
    from rich.console import Console
    from rich.progress import track

    console, progress = Console(stderr=True), Progress()

    def reached(done: int, cycle: int) -> None:
        if not console.is_terminal:  # where the bar shows only at the end
            progress(f"{done} of {len(cases)} cases played, and a shift is at cycle {cycle}")

    tracked = enumerate(track(cases, "Playing shifts", console=console))
    return [result for done, case in tracked for result in run(case, partial(reached, done))]


def _save(files: dict[Path, str]) -> None:
    for target, text in files.items():
        write_whole(target, text.encode())
        tell(f"Wrote {target}")
