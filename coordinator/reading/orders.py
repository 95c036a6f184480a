"""Read a row's order, due time and barcode. Of these, only a bad due date in a shop with a calendar refuses a file."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import datetime
from functools import cache, partial
from typing import Any

from msgspec.structs import replace

from blackboard.errors import BadInput
from blackboard.stored.records import Part
from blackboard.stored.shop import Shop
from coordinator.reading import values
from coordinator.reading.headers import meanings
from coordinator.reading.layout import Layout
from coordinator.reading.options import DateOrder
from coordinator.reading.remarks import Remarks
from coordinator.reading.sizes import is_blank
from coordinator.reading.spelling import quoted
from coordinator.reading.table import Cell, Row, text_of


class OrderColumns:
    def __init__(self, rows: list[Row], layout: Layout, shop: Shop, dates: DateOrder | None, remarks: Remarks) -> None:
        self._remarks = remarks
        readers: dict[str, tuple[str, Callable[[Cell], Any]]] = {
            "order": ("order", partial(values.name, "order")),
            "barcode": ("barcode", _barcode),
            "due_cycle": ("due_cycle", _due_cycle),
        }
        if (column := layout.columns.get("due")) is not None:
            cells = {cell for _, cells in rows if not is_blank(cell := cells[column])}
            if shop.calendar and _holds_no_dates(layout, cells):
                remarks.warn(f"{layout.title(column)} holds no dates, so it is ignored")
            elif shop.calendar:
                dates = dates or _order_in(layout.name(column))
                readers["due"] = "due_at", _due_reader(cells, shop.calendar.timezone, dates)
            elif cells:
                remarks.warn(f"{layout.title(column)} is ignored: due dates need a [calendar] in the shop file")
        self._readers = [
            (key, layout.columns[field], cache(read))
            for field, (key, read) in readers.items()
            if field in layout.columns
        ]

    def add_to(self, fields: dict[str, Any], line: int, cells: Sequence[Cell]) -> None:
        for key, column, read in self._readers:
            try:
                fields[key] = read(cells[column])
            except ValueError as error:
                if key == "due_at":
                    self._remarks.fault(line, f"{error} (column {column + 1})")
                else:
                    self._remarks.warn_at(line, f"{error}, so it is ignored (column {column + 1})")


def with_order(parts: Sequence[Part], order: str | None = None, due: int | datetime | None = None) -> list[Part]:
    """Give an order to the parts that name none, and a due time to those that have none."""
    try:
        name = values.name("order", order or "")
    except ValueError as error:
        raise BadInput(f"--order: {error}") from None
    promise: dict[str, Any] = {"due_at": int(due.timestamp())} if isinstance(due, datetime) else {"due_cycle": due}
    # An order is due at the earliest time that any of its parts gives, so one dated part speaks for the others.
    dated = {part.order or name for part in parts if part.due_at is not None or part.due_cycle is not None}
    return [
        replace(part, order=part.order or name, **({} if (part.order or name) in dated else promise)) for part in parts
    ]


def _holds_no_dates(layout: Layout, cells: set[Cell]) -> bool:
    """Under a second choice like "Delivery", a list may as well say "by van"."""
    second_choice = "due" not in layout.chosen and meanings(layout.name(layout.columns["due"]))[0].rank > (0,)
    return second_choice and bool(cells) and not any(re.search(r"\d", text_of(cell)) for cell in cells)


def _order_in(header: str) -> DateOrder | None:
    """As in "Due (dd/mm/yyyy)"."""
    found = re.search(r"(?<![^\s(\[])(?:(dd|gg|tt|jj)\W?mm|mm\W?dd)", header.lower())
    return None if found is None else "dmy" if found[1] else "mdy"


def _barcode(cell: Cell) -> str:
    code = values.name("barcode", cell)
    if re.fullmatch(r"\d[.,]\d+e\+\d+", code, re.IGNORECASE):
        raise ValueError("a spreadsheet has rounded the barcode to a number like 4.01E+12")
    return code


def _due_cycle(cell: Cell) -> int | None:
    try:
        return None if is_blank(cell) else values.cycle_number(cell)
    except ValueError as error:
        raise ValueError(f"the due cycle {error}") from None


def _due_reader(cells: set[Cell], timezone: str, dates: DateOrder | None) -> Callable[[Cell], int | None]:
    from zoneinfo import ZoneInfo

    from coordinator.reading.dates import order_shown, written

    read = cache(written)
    readable = []
    for cell in cells:
        with suppress(ValueError):
            readable.append(read(text_of(cell)))
    zone, order = ZoneInfo(timezone), dates or order_shown(readable)

    def seconds(cell: Cell) -> int | None:
        try:
            return None if is_blank(cell) else int(read(text_of(cell)).instant(zone, order).timestamp())
        except ValueError as error:
            raise ValueError(f"the due date {quoted(text_of(cell))} {error}") from None

    return seconds
