"""Two shops on one part list: a calm shift, and shifts with the same bad luck in both."""

from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from itertools import compress
from statistics import fmean
from typing import Any, NamedTuple

from msgspec import Struct
from msgspec.structs import asdict

from blackboard.errors import BadInput
from blackboard.stored.records import Part
from blackboard.stored.shop import Shop
from coordinator.experiments.chance import USUAL_CYCLES, Rates, draw_happenings, inspection, paintable
from coordinator.experiments.figures import Figures
from coordinator.experiments.plots import Panel, chart
from coordinator.experiments.shift import RULES, Rule, play_under
from coordinator.experiments.shift_time import ShiftTime
from coordinator.experiments.simulation import lower_bound
from coordinator.experiments.tables import MEASURES, table, worth_showing
from coordinator.plans.plan import Bottleneck
from coordinator.plans.wording import counted, listed

CALM = 0  # the seed of the shift in which nothing happens
SHOWN = ("cycles", "late_orders", "lateness", "urgent_wait_mean", "utilisation", "changeovers", "changeover_cycles")


class Candidate(NamedTuple):
    letter: str  # two shop files may well have the same name
    file: str
    shop: Shop
    parts: Sequence[Part]  # the list, in this shop's spelling


class Limits(Struct, frozen=True):
    """What holds for a shop under any rule."""

    file: str
    unpaintable: int
    lower_bound: int
    bottleneck: Bottleneck


class Trial(Struct, frozen=True):
    shop: str
    seed: int
    rule: Rule
    figures: Figures

    def row(self) -> dict[str, Any]:
        return {"shop": self.shop, "seed": self.seed, "rule": self.rule} | asdict(self.figures)


class Comparison:
    def __init__(self, first: Candidate, second: Candidate, start: datetime) -> None:
        if len(first.parts) != len(second.parts):
            raise BadInput(
                f"{first.file} and {second.file} read the part list differently; give both the same [columns]"
            )
        self._candidates, self._start = (first, second), start
        fits = {letter: paintable(shop, parts) for letter, _, shop, parts in self._candidates}
        self._same_work = fits[first.letter] == fits[second.letter]
        self._fit_both = [all(both) for both in zip(*fits.values(), strict=True)]
        self.limits = {
            letter: Limits(file, fits[letter].count(False), *lower_bound(shop, parts, start))
            for letter, file, shop, parts in self._candidates
        }

    def run(self, seed: int, on_cycle: Callable[[int], None] | None = None) -> Iterator[Trial]:
        cycles = 0 if seed == CALM else min(USUAL_CYCLES, *(limits.lower_bound for limits in self.limits.values()))
        for letter, _, shop, parts in self._candidates:
            samples = ShiftTime(shop, self._start).in_cycles(list(compress(parts, self._fit_both)))
            happenings = draw_happenings(shop, samples, Rates(), cycles, seed)
            fails = inspection(Rates(), cycles, seed)
            for rule in RULES:
                result = play_under(rule, shop, parts, happenings, self._start, on_cycle, fails)
                yield Trial(letter, seed, rule, result.figures)

    def text(self, trials: Sequence[Trial]) -> str:
        rows = [["", "", *(f"{rule} {letter}" for rule in RULES for letter in self.limits)]]
        for shift, calm in (("calm", True), ("eventful", False)):
            for key in worth_showing([trial.figures for trial in trials], SHOWN):
                groups = self._groups(trials, key, calm=calm).values()
                measure = (
                    MEASURES[key]
                    if calm or key not in ("cycles", "late_orders")
                    else MEASURES[key]._replace(pattern=",.1f")
                )
                rows.append(
                    [shift, measure.title, *(measure.show(fmean(group[rule])) for rule in RULES for group in groups)]
                )
        shops = "\n".join(
            f"{letter}: {_limits_text(self.limits[letter], shop)}" for letter, _, shop, _ in self._candidates
        )
        return f"{shops}\n\n{table(rows, labels=2)}\n\n{self._verdict(trials)}"

    def chart(self, trials: Sequence[Trial]) -> str:
        third = "unpainted" if any(trial.figures.unpainted for trial in trials) else "changeovers"
        keys = "cycles", "urgent_wait_mean", third
        rows = [
            [Panel(f"{shift}: {MEASURES[key].title}", "shop", self._groups(trials, key, calm=calm)) for key in keys]
            for shift, calm in (("calm shift", True), ("eventful shifts", False))
        ]
        title = " against ".join(f"{letter} ({limits.file[-40:]})" for letter, limits in self.limits.items())
        return chart(title, rows, shared_scale=False)

    def _verdict(self, trials: Sequence[Trial]) -> str:
        if not self._same_work:
            return "The shops cannot paint the same doors, so their cycles are not for the same work."
        calm, eventful = (
            [by_rule["lookahead"] for by_rule in self._groups(trials, "cycles", calm=calm).values()]
            for calm in (True, False)
        )
        changes = [second - first for first, second in zip(*eventful, strict=True)]
        return (
            f"Under lookahead, B against A: {calm[1][0] - calm[0][0]:+} cycles in a calm shift, and "
            f"{fmean(changes):+.1f} on average in {counted(len(changes), 'eventful shift')} "
            f"(from {min(changes):+} to {max(changes):+})."
        )

    def _groups(self, trials: Sequence[Trial], key: str, *, calm: bool) -> dict[str, dict[Rule, list[float]]]:
        chosen = [trial for trial in trials if (trial.seed == CALM) == calm]
        return {
            letter: {
                rule: [getattr(trial.figures, key) for trial in chosen if (trial.shop, trial.rule) == (letter, rule)]
                for rule in RULES
            }
            for letter in self.limits
        }


def _limits_text(limits: Limits, shop: Shop) -> str:
    text, bottleneck = f"{limits.file} needs at least {counted(limits.lower_bound, 'cycle')}", limits.bottleneck
    if bottleneck.cause == "rack":
        text += f", for the {counted(shop.rack or 0, 'place')} on its rack"
    elif bottleneck.part:
        text += f", for the coats of {bottleneck.part} alone"
    elif len(bottleneck.workstations) == len(shop.workstations):
        text += ", with no booth as a bottleneck"
    elif names := bottleneck.tools or bottleneck.workstations:
        text += f", for {counted(bottleneck.parts, 'door')} that cannot do without {listed(names, 'or')}"
    return f"{text}. It cannot paint {counted(limits.unpaintable, 'door')}." if limits.unpaintable else f"{text}."
