"""Warn where a file was read by the rules, but its author may have meant something else."""

from itertools import pairwise

from blackboard.stored.records import Part
from coordinator.reading.headers import meanings
from coordinator.reading.layout import Layout
from coordinator.reading.limits import HEADER_COLUMNS
from coordinator.reading.remarks import Remarks
from coordinator.reading.sizes import SizeReader
from coordinator.reading.spelling import quoted, squash, words
from coordinator.reading.table import Row, text_of
from coordinator.reading.vocabulary import known

_COSTLY_TO_MISS = ("quantity", "urgent", "operation", "workstations")
_ALSO_CLOSE = {"urgent": {"priority", "priorita", "prioritat", "priorite", "prioridad", "priorytet", "prioriteit"}}
_NARROW_MM = 100  # few doors are narrower than this in millimetres, and few are wider in centimetres or inches
_TINY_MM = 5
_COLUMNS_NAMED = 40


def doubt_columns(layout: Layout, remarks: Remarks) -> None:
    if not layout.header and "quantity" not in layout.chosen:
        remarks.warn("there is no header, so each row is one door; add --column quantity=POSITION if rows have one")
    for column in layout.unused()[:200]:
        title = layout.name(column)
        for field in _COSTLY_TO_MISS:
            if field not in layout.columns and field not in layout.chosen and resembles(title, field):
                remarks.warn(
                    f"column {quoted(title)} is ignored; if it is meant as {field}, add --column {field}={column + 1}"
                )


def name_unread_columns(rows: list[Row], layout: Layout, picked_by: set[int], remarks: Remarks) -> None:
    """No list of words is ever complete, so say in one line which columns hold values that nothing came of."""
    used = layout.used() | picked_by
    spare = [column for column in range(min(len(cells) for _, cells in rows)) if column not in used]
    unread = [column for column in spare if any(cells[column] != "" and text_of(cells[column]) for _, cells in rows)]
    if not unread:
        return
    names = [quoted(layout.name(at)) if layout.name(at) else f"column {at + 1}" for at in unread[:_COLUMNS_NAMED]]
    more = f" and {len(unread) - len(names):,} more" if len(unread) > len(names) else ""
    advice = "--column FIELD=COLUMN reads one"
    if any(not known("coats").isdisjoint(words(layout.name(column))) for column in unread[:HEADER_COLUMNS]):
        advice += ", and a door's coats and sides come from [finishes] in the shop file"
    remarks.warn(f"columns that were not read: {', '.join(names)}{more}; {advice}")


def doubt_gaps(rows: list[Row], layout: Layout, remarks: Remarks) -> None:
    """A spreadsheet that saves merged cells as CSV gives their value to the first of their rows alone."""
    width = layout.columns["width"]
    for field in ("order", "colour"):
        if (column := layout.columns.get(field)) is not None and any(cells[column] == "" for _, cells in rows):
            texts = [(line, text_of(cells[column])) for line, cells in rows if text_of(cells[width])[:1].isdigit()]
            if texts and texts[0][1] and not any(above == text != "" for (_, above), (_, text) in pairwise(texts)):
                for line in (line for line, text in texts if not text):
                    remarks.warn_at(line, f"no {field}; if that of the row above is meant, repeat it in each row")


def doubt_operations(parts: list[Part], given: str, remarks: Remarks) -> None:
    if given and (others := sum(part.opn_type != given for part in parts)):
        remarks.warn(f"{others} of the doors keep the file's operation; add --column operation= to override it")


def doubt_sizes(parts: list[Part], read: SizeReader, remarks: Remarks) -> None:
    if read.unit_assumed and (others := read.units_named - {"mm"}):
        remarks.warn(f"some sizes are in {min(others)}, but those with no unit are read as mm; --unit changes that")
    elif read.unit_assumed and all(min(part.part_dim) < _NARROW_MM for part in parts):
        remarks.warn(f"every door has a side under {_NARROW_MM} mm; if the sizes are not millimetres, add --unit")
    elif tiny := next((part for part in parts if min(part.part_dim) < _TINY_MM), None):
        remarks.warn(f"door {quoted(tiny.part_id)} has a side of only {min(tiny.part_dim):g} mm")


def resembles(title: str, field: str) -> bool:
    from difflib import get_close_matches

    if meanings(title) or len(title) > 60:
        return False
    spellings = known(field) | _ALSO_CLOSE.get(field, set())
    return not spellings.isdisjoint(words(title)) or bool(get_close_matches(squash(title), spellings, 1, 0.8))
