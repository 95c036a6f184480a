"""Turn the rows of a table into parts."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any

from blackboard.errors import BadInput
from blackboard.stored.records import Part
from coordinator.reading import values
from coordinator.reading.columns import SIZES
from coordinator.reading.ids import Ids
from coordinator.reading.layout import Layout
from coordinator.reading.limits import MAX_PARTS
from coordinator.reading.operations import OperationColumns
from coordinator.reading.options import DecimalMark, Unit
from coordinator.reading.orders import OrderColumns
from coordinator.reading.remarks import Remarks
from coordinator.reading.rows import NO_SIZE, described, entered, first_text, is_total, why_no_part
from coordinator.reading.sizes import SizeReader, is_blank
from coordinator.reading.spelling import Names
from coordinator.reading.table import Cell, Row, text_of


class PartMaker:
    """Cells repeat a great deal, so each distinct one is read once."""

    def __init__(
        self,
        rows: list[Row],
        layout: Layout,
        units: dict[str, Unit | None],
        decimal: DecimalMark | None,
        workstations: Names,
        operations: OperationColumns,
        orders: OrderColumns,
        remarks: Remarks,
    ) -> None:
        self._rows, self._layout, self._remarks = rows, layout, remarks
        columns = layout.columns
        self._sizes = [(size, columns[size], units[size]) for size in SIZES]
        self.size_reader = SizeReader({cells[columns[size]] for size in SIZES for _, cells in rows}, decimal)
        self._millimetres = cache(self.size_reader.millimetres)
        self._unit = cache(values.unit)
        readers: dict[str, tuple[str, Callable[[Cell], Any]]] = {
            "label": ("label", values.label),
            "quantity": ("quantity", values.quantity),
            "enabled": ("enabled", partial(values.yes_or_no, "enabled")),
            "urgent": ("urgent", lambda cell: bool(values.yes_or_no("urgent", cell))),
            "workstations": ("workstations", lambda cell: workstations.several(text_of(cell))),
            "start": ("start", partial(values.workstation, workstations)),
            "pin": ("pin", partial(values.workstation, workstations)),
        }
        self._readers = [
            (key, columns[field], cache(read)) for field, (key, read) in readers.items() if field in columns
        ]
        self._operations, self._orders = operations, orders
        self._sizeless: list[Row] = []
        self.rows_read = 0
        self.rows_filtered = 0

    def make(self, selected: set[int] | None) -> list[Part]:
        id_column = self._layout.columns.get("id")
        written = ["" if id_column is None else text_of(cells[id_column]) for _, cells in self._rows]
        ids = Ids(set(written), self._remarks)
        parts: list[Part] = []
        number = 0  # rows that --where leaves out count too, so two picks from one file share no made id
        for (line, cells), own_id in zip(self._rows, written, strict=True):
            if selected is not None and line not in selected:
                self.rows_filtered += 1
                number += not is_blank(cells[self._layout.columns["width"]])
                continue
            if (size := self._size(line, cells)) is None:
                continue
            number += 1
            fields = self._fields(line, cells)
            if quantity := self._quantity(line, cells, fields):
                if len(parts) + quantity > MAX_PARTS:
                    raise BadInput(self._remarks.at(line, f"more than the limit of {MAX_PARTS:,} doors in one file"))
                self.rows_read += 1
                fields["opn_type"] = self._operations.read(line, cells, quantity)
                self._orders.add_to(fields, line, cells)
                for part_id in ids.for_row(line, own_id, number, quantity):
                    parts.append(Part(part_id=part_id, part_dim=size, **fields))
        self._skip_sizeless()
        return parts

    def _size(self, line: int, cells: Sequence[Cell]) -> tuple[float, float] | None:
        """None for a row to skip. A faulty size is noted and its row goes on, to show its other faults too."""
        if is_total(first_text(cells)):
            self._skip(line, cells, "it is a total")
            return None
        unit_column = self._layout.columns.get("unit")
        row_unit = None if unit_column is None else self._unit(cells[unit_column])
        found, faults = {}, []
        for size, column, unit in self._sizes:
            try:
                found[size] = self._millimetres(cells[column], row_unit or unit)
            except ValueError as error:
                faults.append(f"the {size} {error}")
        if not faults and found["width"] and found["height"]:
            return found["width"], found["height"]
        reason = why_no_part(cells, self._layout) if faults or any(found.values()) else NO_SIZE
        if reason == NO_SIZE:
            self._sizeless.append((line, cells))
        elif reason:
            self._skip(line, cells, reason)
        if reason:
            return None
        faults += [f"the {size} is missing or 0" for size, value in found.items() if not value]
        for fault in faults:
            self._remarks.fault(line, fault)
        return 0.0, 0.0

    def _fields(self, line: int, cells: Sequence[Cell]) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        for key, column, read in self._readers:
            try:
                fields[key] = read(cells[column])
            except ValueError as error:
                self._remarks.fault(line, f"{error} (column {column + 1})")
        return fields

    def _quantity(self, line: int, cells: Sequence[Cell], fields: dict[str, Any]) -> int:
        """Take the fields that say how many parts there are out of `fields`."""
        quantity: int | None = fields.pop("quantity", 1)
        if fields.pop("enabled", None) is False:
            self._skip(line, cells, "it is not enabled")
            return 0
        if quantity is None:
            self._remarks.warn_at(line, "no quantity, so 1 is taken")
            return 1
        if quantity == 0:
            self._skip(line, cells, "its quantity is 0")
        return quantity

    def _skip_sizeless(self) -> None:
        """A form has spare rows, which hold their number and perhaps what the form fills in by itself."""
        contents = [entered(cells, self._layout) for _, cells in self._sizeless]
        alike = Counter(contents)
        for (line, cells), content in zip(self._sizeless, contents, strict=True):
            if content and alike[content] == 1:
                self._skip(line, cells, NO_SIZE)
            else:
                self._remarks.skip_spare(line, NO_SIZE if content else None)

    def _skip(self, line: int, cells: Sequence[Cell], reason: str) -> None:
        self._remarks.skip(line, described(cells, self._layout), reason)
