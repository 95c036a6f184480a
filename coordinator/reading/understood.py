"""The result of reading a part list."""

from msgspec import Struct

from blackboard.errors import BadInput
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


class UnknownOperation(Struct, frozen=True, kw_only=True):
    """A colour, a finish or an operation that a part list names and the shop does not have."""

    name: str  # as the list first writes it; the columns of a finish and a colour are joined by a hyphen
    doors: int
    nearest: str | None  # among the shop's operations and finishes, if any is near


class UnknownOperations(BadInput):
    """The list is refused, for these names and for any other fault that the text gives."""

    def __init__(self, text: str, unknown: tuple[UnknownOperation, ...] = ()) -> None:
        super().__init__(text)
        self.unknown = unknown


class PartList(Struct, frozen=True, kw_only=True):
    parts: list[Part]
    warnings: list[str]
    understood: Understood
    unknown: tuple[UnknownOperation, ...] = ()  # colours that earned only a warning, and are not planned for
    from_form: frozenset[str] = frozenset()  # the fields that stood above the table, which a flag overrides
