"""The figures of a shift as people read them."""

from collections.abc import Sequence
from typing import NamedTuple


class Measure(NamedTuple):
    title: str
    pattern: str = ",.0f"

    def show(self, value: float) -> str:
        return format(value, self.pattern)


MEASURES = {  # by field of `Figures`
    "cycles": Measure("cycles"),
    "painted": Measure("parts painted"),
    "unpainted": Measure("parts unpainted"),
    "urgent_wait": Measure("urgent wait, total"),
    "urgent_wait_mean": Measure("urgent wait, mean", ".2f"),
    "urgent_wait_longest": Measure("urgent wait, longest"),
    "utilisation": Measure("utilisation", ".1%"),
    "changeovers": Measure("changeovers"),
    "gate_openings": Measure("gate openings"),
    "messages": Measure("messages"),
}


def table(rows: Sequence[Sequence[str]], labels: int = 1) -> str:
    """The first `labels` columns are set to the left, and the figures to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join(f"{cell:{'<' if at < labels else '>'}{widths[at]}}" for at, cell in enumerate(row)).rstrip()
        for row in rows
    )
