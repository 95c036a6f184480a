"""The same shifts with each of several margins, so that a shop can choose its own."""

from collections.abc import Callable, Sequence
from datetime import datetime
from statistics import fmean
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from blackboard.errors import BadInput
from blackboard.stored.records import Part
from blackboard.stored.shop import Shop
from coordinator.experiments.figures import Figures
from coordinator.experiments.shift import Happening, Inspection, play_under
from coordinator.experiments.tables import table
from coordinator.plans.wording import counted
from coordinator.reading.spelling import quoted

USUAL_SHIFTS = 3
MOST_MARGINS = 20
WIDEST_MARGIN = 100_000


class Luck(NamedTuple):
    """All that befalls one shift."""

    seed: int
    happenings: Sequence[Happening]
    fails: Inspection | None


class MarginTrial(Struct, frozen=True):
    margin: int
    seed: int
    figures: Figures


def read_margins(text: str) -> list[int]:
    words = [word.strip() for word in text.split(",")]
    are_cycles = all(word.isdecimal() and len(word) < 10 and int(word) <= WIDEST_MARGIN for word in words)
    if not are_cycles or len(words) > MOST_MARGINS:
        wanted = f"up to {MOST_MARGINS} numbers of cycles from 0 to {WIDEST_MARGIN:,}, such as 0,10,20"
        raise BadInput(f"--margins takes {wanted}, not {quoted(text)}")
    return sorted(set(map(int, words)))


def try_margins(
    shop: Shop,
    parts: Sequence[Part],
    margins: Sequence[int],
    days: Sequence[Luck],
    start: datetime,
    progress: Callable[[str], None],
) -> list[MarginTrial]:
    def play(margin: int, number: int, luck: Luck) -> MarginTrial:
        def reached(cycle: int) -> None:
            progress(f"shift {number} of {len(days)} with a margin of {margin} is at cycle {cycle}")

        with_margin = replace(shop, margin=margin)
        result = play_under("lookahead", with_margin, parts, luck.happenings, start, reached, luck.fails)
        return MarginTrial(margin, luck.seed, result.figures)

    if all(part.due_cycle is None and part.due_at is None for part in parts):
        raise BadInput("a margin is time to spare before a due time, and no door of this list has one")
    return [play(margin, number, luck) for margin in margins for number, luck in enumerate(days, 1)]


def margins_text(trials: Sequence[MarginTrial]) -> str:
    rows = [["margin", "promises made", "promises broken", "late orders", "cycles, mean", "changeovers, mean"]]
    for margin in dict.fromkeys(trial.margin for trial in trials):
        shifts = [trial.figures for trial in trials if trial.margin == margin]
        sums = (sum(getattr(shift, key) for shift in shifts) for key in ("promises", "broken_promises", "late_orders"))
        means = (fmean(getattr(shift, key) for shift in shifts) for key in ("cycles", "changeovers"))
        rows.append([str(margin), *(f"{total:,}" for total in sums), *(f"{mean:,.1f}" for mean in means)])
    played = counted(len({trial.seed for trial in trials}), "shift")
    return f"{played} under lookahead with each margin:\n\n{table(rows, labels=0)}"
