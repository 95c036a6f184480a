"""Bar charts as plain SVG."""

import math
from collections.abc import Iterator, Mapping, Sequence
from html import escape
from statistics import fmean, stdev
from typing import NamedTuple

from coordinator.experiments.shift import RULES, Rule

# Safe for the colour-blind.
COLOURS: dict[Rule, str] = {"operators": "#999999", "paper": "#e69f00", "lookahead": "#0072b2"}
PANEL_WIDTH, PANEL_HEIGHT = 300, 190
HEAD, LEFT, RIGHT, TOP, BOTTOM = 62, 48, 12, 30, 40
INK, GRID = "#222222", "#e2e2e2"


class Panel(NamedTuple):
    title: str
    axis: str  # what the groups are
    groups: Mapping[str, Mapping[Rule, Sequence[float]]]  # label -> rule -> one value for each seed


def chart(title: str, rows: Sequence[Sequence[Panel]], *, shared_scale: bool = True) -> str:
    """A grid of panels. With `shared_scale`, the bars of one row can be compared by eye."""
    width, height = PANEL_WIDTH * max(map(len, rows)), HEAD + PANEL_HEIGHT * len(rows)
    marks = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" '
        f'role="img" font-family="sans-serif" font-size="11" fill="{INK}">',
        f"<title>{_escaped(title)}</title>",
        _box(0, 0, width, height, "white"),
        _text(12, 24, title, 'font-size="15" font-weight="bold"'),
        *_legend(),
    ]
    for down, row in enumerate(rows):
        for across, panel in enumerate(row):
            marks.append(f'<g transform="translate({across * PANEL_WIDTH} {HEAD + down * PANEL_HEIGHT})">')
            marks += [*_panel(panel, max(map(_peak, row if shared_scale else [panel]))), "</g>"]
    return "\n".join([*marks, "</svg>\n"])


def ticks(peak: float) -> list[float]:
    """At most six round values, from 0 to at least `peak`."""
    peak = peak or 1.0
    power = 10.0 ** math.floor(math.log10(peak / 5))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power * 5 >= peak)
    return [step * n for n in range(math.ceil(peak / step) + 1)]


def _legend() -> Iterator[str]:
    for at, rule in enumerate(RULES):
        yield _box(12 + 90 * at, 38, 11, 11, COLOURS[rule])
        yield _text(28 + 90 * at, 48, rule)
    yield _text(
        22 + 90 * len(RULES), 48, "Bars are means over the seeds, and no bar is 0. Whiskers are one standard error."
    )


def _panel(panel: Panel, peak: float) -> Iterator[str]:
    scale, base, right = ticks(peak), PANEL_HEIGHT - BOTTOM, PANEL_WIDTH - RIGHT
    unit = (base - TOP) / scale[-1]
    yield _text(LEFT, 18, panel.title, 'font-weight="bold"')
    yield _text((LEFT + right) / 2, base + 30, panel.axis, 'text-anchor="middle"')
    for tick in scale:
        yield _box(LEFT, base - tick * unit, right - LEFT, 1, GRID if tick else INK)
        yield _text(LEFT - 5, base - tick * unit + 4, f"{tick:,g}", 'text-anchor="end"')
    room = (right - LEFT) / len(panel.groups)
    bar = room / (len(RULES) + 1)
    for at, (label, by_rule) in enumerate(panel.groups.items()):
        yield _text(LEFT + (at + 0.5) * room, base + 15, label, 'text-anchor="middle"')
        for nth, rule in enumerate(RULES):
            x, mean, error = LEFT + at * room + (nth + 0.5) * bar, fmean(by_rule[rule]), _error(by_rule[rule])
            yield _box(x, base - mean * unit, bar * 0.9, mean * unit, COLOURS[rule])
            yield _box(x + bar * 0.45 - 0.5, base - (mean + error) * unit, 1, 2 * error * unit, INK)


def _peak(panel: Panel) -> float:
    return max(fmean(values) + _error(values) for by_rule in panel.groups.values() for values in by_rule.values())


def _error(values: Sequence[float]) -> float:
    return stdev(values) / math.sqrt(len(values)) if len(values) > 1 else 0.0


def _box(x: float, y: float, width: float, height: float, colour: str) -> str:
    return f'<rect x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" height="{height:.1f}" fill="{colour}"/>'


def _text(x: float, y: float, text: str, style: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {style}>{_escaped(text)}</text>'


def _escaped(text: str) -> str:
    """XML has no way at all to hold a control character."""
    return escape("".join(character if character.isprintable() else "?" for character in text))
