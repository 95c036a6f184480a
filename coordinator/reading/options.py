"""What a person can say about a part list that the file does not say itself."""

from typing import Literal

from msgspec import Struct

Unit = Literal["mm", "cm", "m", "in", "ft"]
DecimalMark = Literal["point", "comma"]
SizeOrder = Literal["wxh", "hxw"]
DateOrder = Literal["dmy", "mdy"]

# A column for one of these never stands in the way of a file: if it cannot be used, a warning says why.
ORDER_FIELDS = ("order", "due", "due_time", "due_cycle", "barcode")
FIELDS = (
    *("id", "label", "width", "height", "size", "unit", "quantity", "enabled"),
    *("operation", "colour", "urgent", "workstations", "start", "pin"),
    *ORDER_FIELDS,
)


class ReadOptions(Struct, frozen=True, kw_only=True):
    columns: dict[str, str] = {}  # field -> header, position from 1, or "" for none; "A+B" joins an operation
    unit: Unit | None = None  # of sizes for which neither the cell nor the header gives one
    decimal: DecimalMark | None = None  # settles a size like 1.197
    dates: DateOrder | None = None  # settles a date like 03/04/2027
    sizes: SizeOrder | None = None  # settles a size like 445 x 715
    encoding: str | None = None
    sheet: str | None = None  # name, or position from 1
    where: tuple[tuple[str, str], ...] = ()  # (column, value); several values for one column are alternatives
    operation: str | None = None  # of the parts that name none
