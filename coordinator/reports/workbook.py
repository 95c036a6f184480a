"""A plan as a workbook: a summary, a sheet for each workstation, orders, changeovers, the rack and unplaced parts."""

import io
import re
from collections.abc import Callable, Sequence
from datetime import datetime
from itertools import count
from typing import Any

from xlsxwriter import Workbook

from blackboard.errors import BadInput
from coordinator.floor.order_book import order_book
from coordinator.plans.plan import Plan, Row
from coordinator.reports.columns import COLUMNS, Cell, cells_of
from coordinator.reports.facts import facts_of
from coordinator.reports.loading import changes_of
from coordinator.reports.orders import has_orders
from coordinator.reports.summary import changeovers, has_coats, queues_of

_MOST_ROWS = 1_048_575  # below the header
_LONGEST_NAME = 31  # of a sheet, in UTF-16 units
_ILLEGAL = re.compile(r"[\[\]:*?/\\\x00-\x1f\ufffe\uffff]|^'|'$")
_PLACED = [name for name in COLUMNS if name != "reason"]
_UNPLACED = [
    name for name in COLUMNS if name not in ("workstation", "cycle", "tools", "pinned", "ends_at", "first_cycle")
]
_ORDERS = (
    *("order", "parts", "painted", "unplanned", "due_cycle", "due", "finish_cycle", "finish", "late_cycles"),
    *("coats", "coats_painted", "dry_cycle", "dry_at", "out_at", "slack_cycles"),
)
_RACK = ("from_cycle", "from", "doors", "places")
_CHANGES = ("workstation", "first_cycle", "last_cycle", "cycles", "from", "to", "before_part")

MoreSheets = Callable[["Book"], None]


def workbook_of(plan: Plan, more: MoreSheets | None = None) -> bytes:
    file, queues = io.BytesIO(), queues_of(plan)
    if max(len(plan.unplanned), len(plan.cancelled), *map(len, queues.values())) > _MOST_ROWS:
        raise BadInput(f"a sheet holds only {_MOST_ROWS:,} doors; write this plan as .csv or .json")
    # Workstations choose first, so that one called Summary keeps its name.
    own = ["Summary", "Orders", "Changeovers", "Rack", "Unplanned", "Cancelled"]
    *names, summary, orders, changes, rack, unplanned, cancelled = sheet_names([*queues, *own])
    with Workbook(file, {"in_memory": True}) as workbook:
        book = Book(workbook)
        book.add_summary(summary, plan)
        for name, queue in zip(names, queues.values(), strict=True):
            book.add_parts(name, _PLACED, queue)
        if has_orders(plan):
            book.add_orders(orders, plan)
        if plan.changes:
            book.add_changes(changes, plan)
        if plan.rack_levels:
            book.add_rack(rack, plan)
        for name, rows in ((unplanned, plan.unplanned), (cancelled, plan.cancelled)):
            if rows:
                book.add_parts(name, _UNPLACED, rows)
        if more:
            more(book)
    return file.getvalue()


def sheet_names(wanted: Sequence[str]) -> list[str]:
    """The nearest names that Excel accepts, all different whatever their case."""
    names, taken = [], {"history"}  # Excel keeps this one for itself
    for name in wanted:
        endings = (f" ({n})" if n > 1 else "" for n in count(1))
        legal = next(made for ending in endings if (made := _legal(name, ending)).casefold() not in taken)
        taken.add(legal.casefold())
        names.append(legal)
    return names


def _legal(name: str, ending: str) -> str:
    cut = name.encode("utf-16-le")[: 2 * (_LONGEST_NAME - len(ending))].decode("utf-16-le", "ignore")
    return (_ILLEGAL.sub("_", cut) or "_") + ending


class Book:
    def __init__(self, workbook: Workbook) -> None:
        self._workbook = workbook
        # The text format keeps 007 as it is even when someone edits the cell.
        self._text = workbook.add_format({"num_format": "@"})
        self._number = workbook.add_format({"align": "center"})
        self._time = workbook.add_format({"num_format": "yyyy-mm-dd hh:mm"})
        self._bold = workbook.add_format({"num_format": "@", "bold": True})
        self._header = workbook.add_format({"bold": True, "bottom": 1, "bg_color": "#E8ECF0"})

    def add_summary(self, name: str, plan: Plan) -> None:
        sheet, facts = self._add_sheet(name), facts_of(plan)
        for at, fact in enumerate(facts.items()):
            self._put(sheet, at, fact)
        top = len(facts) + 1
        counts = "coats" if has_coats(plan) else "parts"
        self._put(sheet, top, ("workstation", counts, "last cycle", "changeovers", "state"), self._header)
        for at, (workstation, queue) in enumerate(queues_of(plan).items(), top + 1):
            figures = (len(queue), queue[-1].cycle if queue else "", changeovers(queue))
            self._put(sheet, at, (workstation, *figures, plan.workstations.get(workstation, "retired")))
        sheet.set_column(0, 0, 22)
        sheet.set_column(1, 4, 14)

    def add_parts(self, name: str, columns: list[str], rows: Sequence[Row]) -> None:
        table = [[cells.get(column, "") for column in columns] for cells in map(cells_of, rows)]
        self.add_table(name, columns, table, [row.urgent for row in rows])

    def add_orders(self, name: str, plan: Plan) -> None:
        orders = order_book(plan).orders
        table = [["" if (cell := getattr(order, name)) is None else cell for name in _ORDERS] for order in orders]
        self.add_table(name, _ORDERS, table, [order.verdict == "late" for order in orders])

    def add_changes(self, name: str, plan: Plan) -> None:
        """One that takes no time has the cycle of the part that follows it."""
        table: list[list[Cell]] = [
            [name, first, max(cycles, default=first), len(cycles), before, after, part]
            for name, first, cycles, before, after, part in changes_of(plan)
        ]
        self.add_table(name, _CHANGES, table)

    def add_rack(self, name: str, plan: Plan) -> None:
        """A row for each cycle in which the number of doors changes."""
        levels = plan.rack_levels
        table: list[list[Cell]] = [[level.cycle, level.at or "", level.doors, plan.rack or ""] for level in levels]
        self.add_table(name, _RACK, table, [bool(plan.rack and level.doors >= plan.rack) for level in levels])

    def add_table(self, name: str, columns: Sequence[str], table: list[list[Cell]], bold: Sequence[bool] = ()) -> None:
        sheet = self._add_sheet(name)
        self._put(sheet, 0, columns, self._header)
        for at, (cells, is_bold) in enumerate(zip(table, bold or [False] * len(table), strict=True), 1):
            self._put(sheet, at, cells, self._bold if is_bold else None)
        for at, column in enumerate(zip(columns, *table, strict=True)):
            sheet.set_column(at, at, min(80, 4 + max(len(str(cell)) for cell in column)))
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(table), len(columns) - 1)
        sheet.repeat_rows(0)

    def free_names(self, wanted: Sequence[str]) -> list[str]:
        """For further sheets, whatever the workstations are called."""
        taken = [sheet.name for sheet in self._workbook.worksheets()]
        return sheet_names([*taken, *wanted])[len(taken) :]

    def add_bars(self, name: str, title: str, rows: int, colours: dict[str, str]) -> None:
        """Beside a sheet's table, a stacked bar for each row. `colours` is by column, from the second."""
        chart = self._workbook.add_chart({"type": "bar", "subtype": "stacked"})
        for column, (series, colour) in enumerate(colours.items(), 1):
            ranges = {"categories": [name, 1, 0, rows, 0], "values": [name, 1, column, rows, column]}
            chart.add_series({"name": series, "fill": {"color": colour}, "gap": 40, **ranges})
        chart.set_title({"name": title})
        chart.set_y_axis({"reverse": True})
        self._workbook.get_worksheet_by_name(name).insert_chart(1, len(colours) + 2, chart)

    def _add_sheet(self, name: str) -> Any:
        sheet = self._workbook.add_worksheet(name)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&R&P / &N")
        return sheet

    def _put(self, sheet: Any, row: int, cells: Sequence[Cell], text_style: Any = None) -> None:
        """Never through `write`, which takes some text for a formula or a link."""
        style = text_style or self._text
        for column, cell in enumerate(cells):
            if isinstance(cell, datetime):
                sheet.write_datetime(row, column, cell.replace(tzinfo=None), self._time)  # as the shop's clock shows it
            elif not isinstance(cell, str):
                sheet.write_number(row, column, cell, self._number)
            elif cell.startswith("<r>") and cell.endswith("</r>"):
                # XlsxWriter would take this for its own markup and store it unescaped; in pieces it is text.
                sheet.write_rich_string(row, column, cell[0], cell[1], cell[2:], style)
            elif cell:
                sheet.write_string(row, column, cell, style)
