"""The figures of a shift as people read them."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from coordinator.experiments.figures import Figures


class Measure(NamedTuple):
    title: str
    pattern: str = ",.0f"
    needs: str = ""  # the figure without which it says nothing

    def show(self, value: float) -> str:
        return format(value, self.pattern)


MEASURES = {  # by field of `Figures`
    "cycles": Measure("cycles"),
    "hours": Measure("working hours", ",.1f", needs="hours"),
    "late_orders": Measure("late orders", needs="due_orders"),
    "lateness": Measure("worst lateness, in cycles", needs="due_orders"),
    "promises": Measure("promises made", needs="due_orders"),
    "broken_promises": Measure("promises broken", needs="due_orders"),
    "painted": Measure("doors painted"),
    "coats": Measure("coats painted"),
    "repaints": Measure("repaints", needs="repaints"),
    "unpainted": Measure("doors unpainted"),
    "urgent_wait": Measure("rush wait, total"),
    "urgent_wait_mean": Measure("rush wait, mean", ".2f"),
    "urgent_wait_longest": Measure("rush wait, longest"),
    "utilisation": Measure("utilisation", ".1%"),
    "changeovers": Measure("changeovers"),
    "changeover_cycles": Measure("cycles spent changing over", needs="changeover_cycles"),
    "gate_openings": Measure("gate openings"),
    "messages": Measure("messages"),
}


def worth_showing(figures: Sequence[Figures], keys: Iterable[str] = MEASURES) -> list[str]:
    def says_something(key: str) -> bool:
        if key == "coats":
            return any(shift.coats > shift.painted for shift in figures)
        return not (needs := MEASURES[key].needs) or any(getattr(shift, needs) for shift in figures)

    return list(filter(says_something, keys))


def table(rows: Sequence[Sequence[str]], labels: int = 1) -> str:
    """The first `labels` columns are set to the left, and the figures to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join(f"{cell:{'<' if at < labels else '>'}{widths[at]}}" for at, cell in enumerate(row)).rstrip()
        for row in rows
    )
