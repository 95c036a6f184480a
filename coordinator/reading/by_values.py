"""Settle by a column's values what its header leaves in doubt: the quantity, the label and the colour."""

import re
from contextlib import suppress
from itertools import pairwise

from msgspec.structs import replace

from coordinator.reading import values
from coordinator.reading.doubts import resembles
from coordinator.reading.headers import meanings
from coordinator.reading.layout import Layout
from coordinator.reading.limits import HEADER_COLUMNS
from coordinator.reading.remarks import Remarks
from coordinator.reading.rows import first_text, is_total
from coordinator.reading.sizes import is_blank, looks_like_size
from coordinator.reading.spelling import squash, words
from coordinator.reading.table import Row, text_of
from coordinator.reading.vocabulary import known

_ROWS_SAMPLED = 500
_LARGEST_COUNT = 999
_FEW, _DOZENS = 10, 24  # bounds on the middle value: counts beyond doubt, and likely counts
_BOARDS_MM = {15, 16, 18, 19, 21, 22, 25, 28, 30, 38}


def settle_by_values(rows: list[Row], layout: Layout, remarks: Remarks) -> Layout:
    width = layout.columns["width"]
    parts = [
        cells
        for _, cells in rows[:_ROWS_SAMPLED]
        if looks_like_size(text_of(cells[width])) and not is_total(first_text(cells))
    ]
    texts = {
        column: [text_of(cells[column]) for cells in parts if not is_blank(cells[column])]
        for column in range(min(len(layout.header), HEADER_COLUMNS))
    }
    if "label" in layout.columns and "label" not in layout.chosen:
        layout = replace(layout, columns=layout.columns | {"label": _label(layout, texts)})
    if "quantity" not in layout.columns and "quantity" not in layout.chosen:
        layout = _with_quantity(layout, texts, remarks)
    if "colour" in layout.columns and "colour" not in layout.chosen:
        layout = _without_ticked_colours(layout, texts)
    return layout


def _label(layout: Layout, texts: dict[int, list[str]]) -> int:
    def describes(column: int) -> bool:
        numbers = [int(text.rstrip(".")) for text in texts[column] if len(text) < 10 and text.rstrip(".").isdecimal()]
        return len(numbers) < len(texts[column]) or (max(numbers, default=0) > _LARGEST_COUNT and not _runs(numbers))

    others = sorted(
        (meaning.rank, column)
        for column in layout.unused()[:HEADER_COLUMNS]
        for meaning in meanings(layout.name(column))
        if meaning.field == "label" and column in texts
    )
    first = layout.columns["label"]
    return next(filter(describes, [first, *(column for _, column in others)]), first)


def _without_ticked_colours(layout: Layout, texts: dict[int, list[str]]) -> Layout:
    """Under "Paint", a list may say only whether a part is painted."""
    answers = known("yes", "no") | {""}
    colours = [at for at in layout.joined["colour"] if not (texts[at] and answers.issuperset(map(squash, texts[at])))]
    layout = replace(layout, joined=layout.joined | {"colour": colours})
    return replace(layout, columns=layout.columns | {"colour": colours[0]}) if colours else layout.without("colour")


def _with_quantity(layout: Layout, texts: dict[int, list[str]], remarks: Remarks) -> Layout:
    doubts = []
    kinds = {column: _doubtful_word(layout.name(column)) for column in texts if _is_spare(layout, column)}
    for column in sorted(kinds, key=lambda column: kinds[column] != "amount"):
        word, counts = kinds[column], _counts(texts[column])
        if not counts or len(counts) * 2 < len(texts[column]) or _middle(counts) > _LARGEST_COUNT:
            continue
        # A list numbers its rows on the left, and under no word for an amount.
        if word != "amount" and _runs(counts) and (column == 0 or (len(counts) > 2 and not word)):
            continue
        if word and _are_counts(texts[column], counts, word):
            if word == "number" or _middle(counts) > _FEW:
                remarks.warn(f"the quantity is read from {layout.title(column)}; if it is none, add --column quantity=")
            return replace(layout, columns=layout.columns | {"quantity": column})
        if max(counts) > 1 and (word or _could_be_counts(layout.name(column), counts)):
            doubts.append(column)
    # A header that resembles a quantity has had its warning.
    for column in [column for column in doubts if not resembles(layout.name(column), "quantity")][:3]:
        remarks.warn(
            f"no quantity was found, so each row is one door; if {layout.title(column)} holds it, "
            f"add --column quantity={column + 1}"
        )
    return layout


def _is_spare(layout: Layout, column: int) -> bool:
    """Words like "Units" and "Piece" may head counts too, and a lone letter may head anything."""
    fields = {field for field, used in layout.columns.items() if used == column}
    if len(layout.name(column)) > 1:
        fields |= {meaning.field for meaning in meanings(layout.name(column))}
    return fields <= {"unit", "label"} - layout.chosen


def _doubtful_word(title: str) -> str:
    found = set(words(title)) - (known("count") - known("amount") - {"part", "order"})
    return next((kind for kind in ("amount", "number") if found and found <= known(kind)), "")


def _counts(texts: list[str]) -> list[int]:
    counts = []
    for text in texts:
        with suppress(ValueError):
            counts.append(values.quantity(text) or 0)
    return counts


def _are_counts(texts: list[str], counts: list[int], word: str) -> bool:
    """Prices have cents or are large. Article numbers are large, sorted, or all different."""
    if any(re.search(r"[.,](\d\d|[1-9-])(?![\de])|[€$£¥₽]", text, re.IGNORECASE) for text in texts):
        return False
    if max(counts) > _LARGEST_COUNT or _middle(counts) > _DOZENS:
        return False
    different = len(set(counts))
    padded = any(text.startswith("0") and len(text) > 1 for text in texts)
    numbers = (
        padded
        or len(counts) < len(texts)
        or (different > 2 and (counts == sorted(counts) or _runs(counts)))
        or different == len(counts) > 5
    )
    return word == "amount" or not numbers


def _could_be_counts(title: str, counts: list[int]) -> bool:
    if meanings(title) and len(title) > 1 and counts == sorted(counts):  # the numbers of cabinets or of parts
        return False
    thicknesses = sum(count in _BOARDS_MM for count in counts) * 2 > len(counts)
    counts_no_doors = known("no_count", "thickness", "coats")
    return not thicknesses and _middle(counts) <= 100 and counts_no_doors.isdisjoint(words(title))


def _runs(numbers: list[int]) -> bool:
    """Whether they mostly count up by one, as a running number does even if it starts again or skips a row."""
    steps = [after - before for before, after in pairwise(numbers)]
    falls_to = {after for before, after in pairwise(numbers) if after <= before}
    long_enough = not falls_to or max(numbers) > 3
    return steps.count(1) * 2 > len(steps) and falls_to <= {0, 1} and long_enough


def _middle(counts: list[int]) -> int:
    return sorted(counts)[(len(counts) - 1) // 2]
