"""Rows of cells: what every file format is turned into before it is understood."""

from collections.abc import Callable, Sequence

from msgspec import Struct

from blackboard.errors import BadInput, unknown
from coordinator.reading.limits import MAX_CELLS
from coordinator.reading.spelling import name_key, quoted, trim

Cell = str | float  # a number that the format itself types stays one, so its decimal mark is never in doubt
Row = tuple[int, Sequence[Cell]]  # with its line in the file
HasHeader = Callable[[list[Row]], bool]


class Table(Struct, kw_only=True):
    rows: list[Row]  # those that hold anything
    format: str
    row_word: str = "line"
    encoding: str | None = None
    separator: str | None = None
    sheet: str | None = None
    heading: list[Row] = []  # labels and values that stand beside the list, as the other keys of a JSON object do


def text_of(cell: Cell) -> str:
    return trim(cell) if isinstance(cell, str) else f"{cell:.15g}"


def texts_of(cells: Sequence[Cell]) -> list[str]:
    return [text_of(cell) for cell in cells]


def check_cells(count: int, name: str) -> None:
    if count > MAX_CELLS:
        raise BadInput(f"{name}: more than the limit of {MAX_CELLS:,} cells")


def position_in(text: str) -> int | None:
    """The index that a position from 1 stands for, or None if the text is a name."""
    return int(text) - 1 if text.isascii() and text.isdigit() and len(text) < 10 else None


def named_sheet(sheets: Sequence[str], wanted: str, name: str) -> str:
    for sheet in sheets:
        if name_key(sheet) == name_key(wanted):
            return sheet
    if (index := position_in(wanted)) is not None and 0 <= index < len(sheets):
        return sheets[index]
    raise BadInput(f"{name}: --sheet: {unknown('sheet', wanted, sheets)}")


def only_sheet(sheets: dict[str, list[Row]], has_header: HasHeader, name: str) -> str:
    """The one sheet that can hold the parts. Taking the first of several would lose the others unnoticed."""
    filled = [sheet for sheet, rows in sheets.items() if rows]
    candidates = [sheet for sheet in filled if has_header(sheets[sheet])] or filled
    if not candidates:
        raise BadInput(f"{name}: the file holds no doors")
    if len(candidates) > 1:
        listed = ", ".join(map(quoted, candidates[:20]))
        raise BadInput(f"{name}: the doors could be in any of {listed}; choose one with --sheet NAME")
    return candidates[0]
