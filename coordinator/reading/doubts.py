"""Warn where a file was read by the rules, but its author may have meant something else."""

from blackboard.stored.records import Part
from coordinator.reading.headers import meanings
from coordinator.reading.layout import Layout
from coordinator.reading.remarks import Remarks
from coordinator.reading.sizes import SizeReader
from coordinator.reading.spelling import quoted, squash, words
from coordinator.reading.vocabulary import known

_COSTLY_TO_MISS = ("quantity", "urgent", "operation", "workstations")
_ALSO_CLOSE = {"urgent": {"priority", "priorita", "prioritat", "priorite", "prioridad", "priorytet", "prioriteit"}}
_NARROW_MM = 100  # few doors are narrower than this in millimetres, and few are wider in centimetres or inches
_TINY_MM = 5


def doubt_columns(layout: Layout, remarks: Remarks) -> None:
    if not layout.header and "quantity" not in layout.chosen:
        remarks.warn("there is no header, so each row is one part; add --column quantity=POSITION if rows have one")
    for column in layout.unused()[:200]:
        title = layout.name(column)
        for field in _COSTLY_TO_MISS:
            if field not in layout.columns and field not in layout.chosen and resembles(title, field):
                remarks.warn(
                    f"column {quoted(title)} is ignored; if it is meant as {field}, add --column {field}={column + 1}"
                )


def doubt_operations(parts: list[Part], given: str, remarks: Remarks) -> None:
    if given and (others := sum(part.opn_type != given for part in parts)):
        remarks.warn(f"{others} of the parts keep the file's operation; add --column operation= to override it")


def doubt_sizes(parts: list[Part], read: SizeReader, remarks: Remarks) -> None:
    if read.unit_assumed and (others := read.units_named - {"mm"}):
        remarks.warn(f"some sizes are in {min(others)}, but those with no unit are read as mm; --unit changes that")
    elif read.unit_assumed and all(min(part.part_dim) < _NARROW_MM for part in parts):
        remarks.warn(f"every part has a side under {_NARROW_MM} mm; if the sizes are not millimetres, add --unit")
    elif tiny := next((part for part in parts if min(part.part_dim) < _TINY_MM), None):
        remarks.warn(f"part {quoted(tiny.part_id)} has a side of only {min(tiny.part_dim):g} mm")


def resembles(title: str, field: str) -> bool:
    from difflib import get_close_matches

    if meanings(title) or len(title) > 60:
        return False
    spellings = known(field) | _ALSO_CLOSE.get(field, set())
    return not spellings.isdisjoint(words(title)) or bool(get_close_matches(squash(title), spellings, 1, 0.8))
