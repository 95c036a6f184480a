"""Read the cells of a row other than its sizes. A bad cell raises ValueError with the cause."""

import re

from coordinator.reading.limits import MAX_LABEL, MAX_NAME
from coordinator.reading.options import Unit
from coordinator.reading.spelling import Names, quoted, squash
from coordinator.reading.table import Cell, text_of
from coordinator.reading.vocabulary import UNITS, known

_TICKS = {"1": True, "1.0": True, "-1": True, "!": True, "✓": True, "✔": True, "☑": True, "✅": True}
_MARKS = _TICKS | {"0": False, "0.0": False, "-": False, "–": False, "—": False, "☐": False}
# "2.000" could be two or two thousand, so three zeros are not taken as decimals.
_QUANTITY = r"[x×'+]? ?(\d{1,3}(?:[ ']\d{3})+|\d{1,12})(?:[.,](?!000\b)0+)? ?([^\W\d]*|×)\.?"


def quantity(cell: Cell) -> int | None:
    text = " ".join(text_of(cell).lower().split())
    if not text:
        return None
    if text.isascii() and text.isdigit() and len(text) <= 12:
        return int(text)
    found = re.fullmatch(_QUANTITY, text)
    if found and squash(found[2]) in {"", "x", "pc", "ea", *known("quantity?")}:
        return int(re.sub("[ ']", "", found[1]))
    raise ValueError(f"the quantity {quoted(text_of(cell))} is not a plain whole number like 2 or 1200")


def cycle_number(cell: Cell) -> int:
    if found := re.fullmatch(r"(\d{1,9})(?:[.,]00?)?", text_of(cell), re.ASCII):
        return int(found[1])
    if re.fullmatch(r"[1-9]\d{0,2}(?:[\s',.](?!(?<=\.)000$)\d{3}){1,2}", text_of(cell)):  # "2.000" could be 2
        return int(re.sub(r"\D", "", text_of(cell)))
    raise ValueError(f"{quoted(text_of(cell))} is not a cycle's number like 40")


def name(what: str, cell: Cell) -> str:
    """Of an order, or a barcode: people type and scan these, so each is one short line."""
    text = " ".join(text_of(cell).split())
    if text.startswith('="') and text.endswith('"'):  # how exporters make a spreadsheet keep leading zeros
        text = text[2:-1]
    if len(text) > MAX_NAME:
        raise ValueError(f"the {what} {quoted(text)} is longer than {MAX_NAME} characters")
    if not text.isprintable():
        raise ValueError(f"the {what} {quoted(text)} holds a control character")
    return text


def yes_or_no(field: str, cell: Cell) -> bool | None:
    text = text_of(cell)
    if not text:
        return None
    if text in _MARKS:
        return _MARKS[text]
    if squash(text) in known("yes"):
        return True
    if squash(text) in known("no"):
        return False
    raise ValueError(f"{field} is {quoted(text)}, which is neither yes nor no")


def label(cell: Cell) -> str:
    text = text_of(cell)
    return text if len(text) <= MAX_LABEL else text[: MAX_LABEL - 1] + "…"


def unit(cell: Cell) -> Unit | None:
    """Anything else in such a column names a cabinet or a unit of sale."""
    text = text_of(cell)
    return "in" if text == '"' else UNITS.get(squash(text))


def workstation(names: Names, cell: Cell) -> str | None:
    text = text_of(cell)
    return names.one(text) if text else None
