"""Read what an order form says above its table: the order's name, when it is due, and its colour."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from coordinator.reading import values
from coordinator.reading.dates import written
from coordinator.reading.headers import meanings
from coordinator.reading.layout import Layout
from coordinator.reading.limits import HEADER_COLUMNS, HEADER_ROWS
from coordinator.reading.remarks import Remarks
from coordinator.reading.sizes import is_blank
from coordinator.reading.spelling import quoted, squash, words
from coordinator.reading.table import Row, texts_of
from coordinator.reading.vocabulary import known

_FIELDS = ("order", "due", "due_time", "operation", "colour")
_LAST_CHOICE = (9,)
_LONGEST_CELL = 200
_CELLS_BETWEEN = 4  # a label's cell may be merged with a few others


class _Entry(NamedTuple):
    label: str
    value: str


def read_form(above: list[Row], layout: Layout, remarks: Remarks) -> dict[str, str]:
    """By field, for those that the table has no column for."""
    entries = list(_entries(above[:HEADER_ROWS]))
    ranked = sorted(
        (rank, at, field, entry.value)
        for at, entry in enumerate(entries)
        for field, rank in _fields_of(entry.label)
        if not is_blank(entry.value)
    )
    settled = {*layout.columns, *layout.chosen, *("colour",) * ("operation" in layout.chosen)}
    if settled & {"due", "due_cycle"}:
        settled |= {"due", "due_time"}
    form: dict[str, str] = {}
    for _, _, field, value in ranked:
        if field not in settled:
            with suppress(ValueError):
                form.setdefault(field, values.name(field, value))
    if "due" not in form:
        form.pop("due_time", None)
        if "due" not in settled and (dated := next(filter(_is_some_date, entries), None)):
            remarks.warn(
                f"{quoted(dated.label)} above the table may be the day of writing, so {quoted(dated.value)} is not "
                "read; if the order is due then, call it 'Due date'"
            )
    return form


def _fields_of(label: str) -> list[tuple[str, tuple[int, ...]]]:
    if squash(label) in known("customer"):
        return [("order", _LAST_CHOICE)]
    found = [(meaning.field, meaning.rank) for meaning in meanings(label) if meaning.field in _FIELDS]
    return [(field, rank) for field, rank in found if field != "due_time" or rank == (0,)]  # not a bare "Time"


def _entries(above: list[Row]) -> Iterator[_Entry]:
    """A value stands after its label, in the same cell or in one near it, or else below it in a row of labels."""
    rows = [(line, [text[:_LONGEST_CELL] for text in texts_of(cells[:HEADER_COLUMNS])]) for line, cells in above]
    for (line, texts), (next_line, below) in pairwise([*rows, (0, [])]):
        if next_line == line + 1 and _heads(texts, below):
            yield from (_Entry(*pair) for pair in zip(texts, below, strict=False))
            continue
        for at, text in enumerate(texts):
            after = next(filter(None, texts[at + 1 : at + 1 + _CELLS_BETWEEN]), "")
            if entry := _in_one_cell(text):
                yield entry
            elif text and _may_be_value(after, text):
                yield _Entry(text, after)


def _heads(texts: list[str], below: list[str]) -> bool:
    """Whether a row holds labels alone, or mostly, with their values in the row below."""
    filled = [text for text in texts if text]
    deciding = filled if any(text.endswith(":") for text in filled) else filled[:2]
    return all(map(_is_label, deciding)) and not any(_is_label(text) or _in_one_cell(text) for text in below)


def _may_be_value(text: str, label: str) -> bool:
    """After "Job:", even a word like "Kitchen" is one."""
    return not _in_one_cell(text) and not (text.endswith(":") if label.endswith(":") else _is_label(text))


def _in_one_cell(text: str) -> _Entry | None:
    """Such as "Order: Meyer" and "Order no. 4711". "Order form" and "Kitchen 2027" are titles."""
    if (found := re.fullmatch(r"(\D+?) ?[:#\N{FULLWIDTH COLON}]+ ?([^\s:#].*)", text)) and _is_label(found[1]):
        return _Entry(found[1], found[2].strip())
    found = re.fullmatch(r"(\D+?) (\S*\d\S*)", text)
    return _Entry(found[1], found[2]) if found and any(rank == (0,) for _, rank in _fields_of(found[1])) else None


def _is_label(text: str) -> bool:
    return text.endswith(":") or (":" not in text and (bool(_fields_of(text)) or _speaks_of_date(text)))


def _speaks_of_date(label: str) -> bool:
    return len(found := words(label)) <= 3 and any(len(word) > 3 and word in known("date") for word in found)


def _is_some_date(entry: _Entry) -> bool:
    with suppress(ValueError):
        return _speaks_of_date(entry.label) and bool(written(entry.value))
    return False
