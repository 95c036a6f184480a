"""The result of reading a part list."""

from msgspec import Struct

from blackboard.stored.records import Part


class Understood(Struct, frozen=True, kw_only=True):
    """How the file was read, for a person to check."""

    format: str
    encoding: str | None = None
    separator: str | None = None
    sheet: str | None = None
    header_line: int | None = None
    columns: dict[str, str] = {}  # field -> the column that it was read from
    units: dict[str, str] = {}  # width and height -> the unit of cells that name none
    ignored: tuple[str, ...] = ()
    rows: int = 0  # that gave parts
    skipped: int = 0  # rows with no size, totals, and quantities of 0
    filtered: int = 0  # rows left out by --where
    parts: int = 0


class PartList(Struct, frozen=True, kw_only=True):
    parts: list[Part]
    warnings: list[str]
    understood: Understood
