"""The sensitivity analysis: one factor at a time moves away from the base case, for every shape of graph."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from random import Random
from statistics import fmean
from typing import Any, NamedTuple

from msgspec import Struct
from msgspec.structs import asdict, replace

from blackboard.errors import BadInput, unknown
from coordinator.experiments.figures import Figures
from coordinator.experiments.plots import Panel, chart
from coordinator.experiments.shift import RULES, Rule, arrival, play_under
from coordinator.experiments.simulation import lower_bound
from coordinator.experiments.synthetic import SHAPES, Case, synthetic_parts, synthetic_shop
from coordinator.experiments.tables import Measure, table

RUSH_DELIVERIES = 4

Sweeps = Mapping[str, Sequence[float]]  # factor -> values


class Factor(NamedTuple):
    title: str
    values: tuple[float, ...]
    least: float
    most: float
    kind: type[int] | type[float]


FACTORS = {  # by field of `Case`
    "density": Factor("density of the graph", (0.15, 0.3, 0.5, 0.8), 0, 1, float),
    "workstations": Factor("workstations", (4, 7, 10, 14), 1, 100, int),
    "urgent": Factor("share of urgent parts", (0.02, 0.05, 0.1, 0.2), 0, 1, float),
    "gate_every": Factor("cycles between gate openings", (1, 3, 5, 10), 1, 100, int),
}
PLOTTED = {  # by key of `Run.row`
    "excess_percent": Measure("% of cycles over the bound", ".1f"),
    "urgent_wait_mean": Measure("mean urgent wait", ".2f"),
    "messages": Measure("messages"),
}


class Run(Struct, frozen=True):
    case: Case
    rule: Rule
    lower_bound: int
    figures: Figures

    def row(self) -> dict[str, Any]:
        excess = round(100 * (self.figures.cycles / self.lower_bound - 1), 3)
        own = {"rule": self.rule, "lower_bound": self.lower_bound, "excess_percent": excess}
        return asdict(self.case) | own | asdict(self.figures)


def parse_sweeps(texts: Sequence[str]) -> Sweeps:
    """From FACTOR or FACTOR=VALUE,VALUE. With no text, every factor is swept."""
    sweeps: dict[str, list[float]] = {}
    for text in texts or FACTORS:
        name, equals, given = text.partition("=")
        if name not in FACTORS:
            raise BadInput(f"--sweep: {unknown('factor', name, FACTORS)}")
        values = [_value(name, word) for word in given.split(",")] if equals else FACTORS[name].values
        sweeps[name] = sorted({*sweeps.get(name, ()), *values})
    return sweeps


def cases_of(sweeps: Sweeps, base: Case, seeds: int) -> list[Case]:
    """The base case lies on every sweep, and is listed once."""
    points = dict.fromkeys(_point(base, name, value) for name, values in sweeps.items() for value in values)
    return [replace(point, shape=shape, seed=seed + 1) for point in points for shape in SHAPES for seed in range(seeds)]


def run_case(case: Case, on_cycle: Callable[[int], None] | None = None) -> Iterator[Run]:
    """The ordinary parts are there from the start; the urgent ones come in a few deliveries in the first half."""
    shop, parts = synthetic_shop(case), synthetic_parts(case)
    bound, _ = lower_bound(shop, parts)
    random, rush = Random(f"{case.seed} deliveries"), [part for part in parts if part.urgent]
    happenings = [
        arrival(1 + int(random.random() * bound / 2), rush[at::RUSH_DELIVERIES], "urgent parts arrive")
        for at in range(min(RUSH_DELIVERIES, len(rush)))
    ]
    batch = [part for part in parts if not part.urgent]
    for rule in RULES:
        yield Run(case, rule, bound, play_under(rule, shop, batch, happenings, on_cycle=on_cycle).figures)


def sweep_chart(name: str, values: Sequence[float], base: Case, runs: Sequence[Run]) -> str:
    def panel(key: str, shape: str) -> Panel:
        of_shape = [run for run in runs if run.case.shape == shape]
        groups = {f"{value:g}": _by_rule(of_shape, _point(base, name, value), key) for value in values}
        return Panel(f"{shape}: {PLOTTED[key].title}", FACTORS[name].title, groups)

    title = f"Shifts of {base.parts:,} parts, by {FACTORS[name].title} (lower is better)"
    return chart(title, [[panel(key, shape) for shape in SHAPES] for key in PLOTTED])


def sweeps_text(sweeps: Sweeps, base: Case, runs: Sequence[Run]) -> str:
    rows = [["factor", "value", *(measure.title for measure in PLOTTED.values())]]
    for name, values in sweeps.items():
        for value in values:
            samples = {key: _by_rule(runs, _point(base, name, value), key).values() for key in PLOTTED}
            cells = (" /".join(f"{PLOTTED[key].show(fmean(values)):>6}" for values in samples[key]) for key in PLOTTED)
            rows.append([name, f"{value:g}", *cells])
    return f"Means over all shapes and seeds, as {' / '.join(RULES)}:\n\n{table(rows)}"


def _value(name: str, word: str) -> float:
    factor = FACTORS[name]
    try:
        if factor.least <= (value := factor.kind(word)) <= factor.most:
            return value
    except ValueError:
        pass
    what = "whole numbers" if factor.kind is int else "numbers"
    raise BadInput(f"--sweep: {name} takes {what} from {factor.least} to {factor.most}, not {word!r}")


def _point(base: Case, name: str, value: float) -> Case:
    return replace(base, **{name: value})


def _by_rule(runs: Sequence[Run], point: Case, key: str) -> dict[Rule, list[float]]:
    there = [run for run in runs if replace(run.case, shape=point.shape, seed=point.seed) == point]
    return {rule: [run.row()[key] for run in there if run.rule == rule] for rule in RULES}
