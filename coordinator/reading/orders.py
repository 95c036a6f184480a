"""Read a row's order, due time and barcode. Of these, only a bad due date in a shop with a calendar refuses a file."""

import re
from collections.abc import Callable, Collection, Sequence
from datetime import datetime
from functools import cache
from typing import Any

from msgspec.structs import replace

from blackboard.errors import BadInput
from blackboard.stored.records import Part
from blackboard.stored.shop import Shop
from coordinator.reading import values
from coordinator.reading.due_dates import due_reader
from coordinator.reading.layout import Layout
from coordinator.reading.options import DateOrder
from coordinator.reading.remarks import Remarks
from coordinator.reading.sizes import is_blank
from coordinator.reading.spelling import Names, order_key, without_decimals
from coordinator.reading.table import Cell, Row


class OrderColumns:
    """`form` has what stands above the table, which holds for every row."""

    def __init__(
        self,
        rows: list[Row],
        layout: Layout,
        form: dict[str, str],
        shop: Shop,
        dates: DateOrder | None,
        remarks: Remarks,
    ) -> None:
        self._remarks, self._spellings = remarks, Names("order", (), order_key)
        readers: dict[str, Callable[[Cell], Any]] = {"order": self._order, "barcode": _barcode, "due_cycle": _due_cycle}
        self._readers = [
            (field, layout.columns[field], cache(read)) for field, read in readers.items() if field in layout.columns
        ]
        self._form_order = form.get("order", "")
        self._due_at = due_reader(rows, layout, form, shop, dates, remarks)

    def add_to(self, fields: dict[str, Any], line: int, cells: Sequence[Cell]) -> None:
        fields["order"], fields["due_at"] = self._form_order, self._due_at(line, cells)
        for field, column, read in self._readers:
            try:
                fields[field] = read(cells[column])
            except ValueError as error:
                self._remarks.warn_at(line, f"{error}, so it is ignored (column {column + 1})")

    def _order(self, cell: Cell) -> str:
        return self._spellings.one_or_new(without_decimals(values.name("order", cell)))


def with_order(
    parts: Sequence[Part], order: str | None = None, due: int | datetime | None = None, from_form: Collection[str] = ()
) -> list[Part]:
    """Give an order to the parts that name none, and a due time to those that have none.

    What is `from_form` stood above the table, for the whole list, and gives way.
    """
    try:
        name = values.name("order", order or "")
    except ValueError as error:
        raise BadInput(f"--order: {error}") from None
    if name and "order" in from_form:
        parts = [replace(part, order="") for part in parts]
    if due is not None and "due" in from_form:
        parts = [replace(part, due_at=None) for part in parts]
    name = Names("order", {part.order for part in parts}, order_key).spelling(name) or name
    promise: dict[str, Any] = {"due_at": int(due.timestamp())} if isinstance(due, datetime) else {"due_cycle": due}
    # An order is due at the earliest time that any of its parts gives, so one dated part speaks for the others.
    dated = {part.order or name for part in parts if part.due_at is not None or part.due_cycle is not None}
    return [
        replace(part, order=part.order or name, **({} if (part.order or name) in dated else promise)) for part in parts
    ]


def _barcode(cell: Cell) -> str:
    code = without_decimals(values.name("barcode", cell))
    if re.fullmatch(r"\d[.,]\d+e\+\d+", code, re.IGNORECASE):
        raise ValueError("a spreadsheet has rounded the barcode to a number like 4.01E+12")
    return code


def _due_cycle(cell: Cell) -> int | None:
    try:
        return None if is_blank(cell) else values.cycle_number(cell)
    except ValueError as error:
        raise ValueError(f"the due cycle {error}") from None
