"""Read when each row is due. What one cell leaves open, its column often settles."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import tzinfo
from functools import cache
from typing import NamedTuple

from msgspec.structs import replace

from blackboard.stored.shop import Shop
from coordinator.reading.dates import Written, written, written_time
from coordinator.reading.headers import TENTATIVE, meanings
from coordinator.reading.layout import Layout
from coordinator.reading.options import DateOrder
from coordinator.reading.remarks import Remarks
from coordinator.reading.sizes import is_blank
from coordinator.reading.spelling import quoted
from coordinator.reading.table import Cell, Row, text_of
from coordinator.reading.times_of_day import MIDNIGHT, WHOLE_DAY, ZULU, TimeOfDay

DueReader = Callable[[int, Sequence[Cell]], int | None]  # from a row and its line, to seconds since 1970


class _Due(NamedTuple):
    at: int | None = None
    doubt: str = ""
    fault: str = ""


def settle_times(rows: list[Row], layout: Layout) -> Layout:
    """A bare "Time" is the due time only next to the due date. With no date beside it, "Due time" may hold both."""
    if (column := layout.columns.get("due_time")) is None:
        return layout
    named = "due_time" in layout.chosen or _rank(layout, "due_time") == (0,)
    if "due" in layout.columns:
        return layout if named or column == layout.columns["due"] + 1 else layout.without("due_time")
    layout = layout.without("due_time")
    if named and "due" not in layout.chosen and _readable({cells[column] for _, cells in rows[:100]}):
        return replace(layout, columns=layout.columns | {"due": column})
    return layout


def due_reader(
    rows: list[Row], layout: Layout, form: dict[str, str], shop: Shop, order: DateOrder | None, remarks: Remarks
) -> DueReader:
    """Only a column that surely holds due dates can refuse a file. Any other earns warnings."""
    column, time_column = layout.columns.get("due"), layout.columns.get("due_time")

    def cells_of(cells: Sequence[Cell]) -> tuple[Cell, Cell]:
        day = form.get("due", "") if column is None else cells[column]
        return day, form.get("due_time", "") if time_column is None else cells[time_column]

    given = {cells_of(cells) for _, cells in (rows[:1] if column is None else rows)}
    days = {day for day, _ in given if not is_blank(day)}
    title = "the due date above the table" if column is None else layout.title(column)
    if days and not shop.calendar:
        remarks.warn(f"{title} is ignored: due dates need a [calendar] in the shop file")
    if not days or not shop.calendar:
        return lambda line, cells: None
    rank = TENTATIVE if column is None else _rank(layout, "due")
    # Under a second choice like "Delivery", a list may as well say "by van".
    if rank > (0,) and not any(re.search(r"\d", text_of(day)) for day in days):
        remarks.warn(f"{title} holds no dates, so it is ignored")
        return lambda line, cells: None
    order = order or (None if column is None else _order_in(layout.name(column)))
    from zoneinfo import ZoneInfo  # not every run needs time zones

    read = cache(_DueColumn(given, ZoneInfo(shop.calendar.timezone), order).read)
    place = "above the table" if column is None else f"column {column + 1}"

    def due_at(line: int, cells: Sequence[Cell]) -> int | None:
        due = read(*cells_of(cells))
        if due.fault and rank < TENTATIVE:
            remarks.fault(line, f"{due.fault} ({place})")
        elif due.fault:
            remarks.warn_at(line, f"{due.fault}, so it is ignored ({place})")
        elif due.doubt:
            remarks.warn_at(line, due.doubt)
        return due.at

    return due_at


class _DueColumn:
    """`given` has every date in the column, each with its time where that has a cell of its own."""

    def __init__(self, given: set[tuple[Cell, Cell]], zone: tzinfo, order: DateOrder | None) -> None:
        self._zone, self._order = zone, order
        self._dates = _readable({day for day, _ in given})
        dates = self._dates.values()
        # Dates with points and dates with slashes were not written by one hand, and say little of each other.
        self._shown = {usual: _order_shown([day for day in dates if day.usual == usual]) for usual in ("dmy", None)}
        self._shown_by_all = _order_shown(list(dates))
        # A spreadsheet or a database adds 00:00:00 to a plain date.
        self._holds_days = all(day.time == WHOLE_DAY or _is_midnight(day.time) for day in dates)
        self._has_times = any(map(_tells_time, {time for _, time in given}))

    def read(self, cell: Cell, time_cell: Cell) -> _Due:
        if is_blank(cell):
            return _Due()
        try:
            date = self._dates.get(cell) or written(text_of(cell))
            order, day_doubt = self._order_of(date)
            time, time_doubt = self._time_of(date, time_cell)
            instant = date._replace(time=time).instant(self._zone, order)
        except ValueError as error:
            return _Due(fault=f"the due date {quoted(text_of(cell))} {error}")
        if time.may_be_window and instant.utcoffset() != instant.astimezone(self._zone).utcoffset():
            time_doubt = "the due time is read with an offset from UTC; if it is a range, write only when that begins"
        return _Due(int(instant.timestamp()), day_doubt or time_doubt)

    def _order_of(self, date: Written) -> tuple[DateOrder | None, str]:
        own = date.order_shown if date.weekdays else None
        order = self._order or own or self._shown[date.usual]
        if order is None and (date.year_in_doubt or not (date.usual or date.order_shown)):
            order = self._shown_by_all
            if order and len(set(date.days.values())) > 1:
                first = "day" if order == "dmy" else "month"
                return order, f"the {first} is taken to come first, as in dates of another style; --dates changes that"
        if date.weekdays and (day := date.day(order)).weekday() not in date.weekdays:
            return order, f"the due date names another weekday, but {day.day} {day:%B %Y} is a {day:%A}"
        return order, ""

    def _time_of(self, date: Written, time_cell: Cell) -> tuple[TimeOfDay, str]:
        time = WHOLE_DAY if self._holds_days else date.time
        if self._has_times and not is_blank(time_cell):
            try:
                time = written_time(text_of(time_cell))
            except ValueError as error:
                return time, f"the due time {quoted(text_of(time_cell))} {error}, so it is ignored"
        if time.is_window:
            return time, "the due time is a range, so the order is due when that begins"
        if time == MIDNIGHT:
            return time, "00:00 is read as the beginning of that day; for its end, write the date alone"
        return time, ""


def _is_midnight(time: TimeOfDay) -> bool:
    """Not with an offset, which is how a plan writes the end of the day before."""
    return time._replace(zone=None) == MIDNIGHT and (time.zone is None or time.zone is ZULU)


def _tells_time(cell: Cell) -> bool:
    """A spreadsheet shows an unfilled time as midnight, in any format."""
    if is_blank(cell) or re.fullmatch(r"[0:.,]+", text_of(cell)):
        return False
    with suppress(ValueError):
        return not _is_midnight(written_time(text_of(cell)))
    return True


def _readable(cells: set[Cell]) -> dict[Cell, Written]:
    dates = {}
    for cell in cells:
        with suppress(ValueError):
            dates[cell] = written(text_of(cell))
    return dates


def _order_shown(dates: list[Written]) -> DateOrder | None:
    """The order that these dates show, if they show just one. Numbers count for more than weekdays."""
    by_numbers = {date._replace(weekdays=frozenset()).order_shown for date in dates} - {None}
    shown = by_numbers or {date.order_shown for date in dates} - {None}
    return shown.pop() if len(shown) == 1 else None


def _order_in(header: str) -> DateOrder | None:
    """As in "Due (dd/mm/yyyy)"."""
    found = re.search(r"(?<![^\s(\[])(?:(dd|gg|tt|jj)\W?mm|mm\W?dd)", header.lower())
    return None if found is None else "dmy" if found[1] else "mdy"


def _rank(layout: Layout, field: str) -> tuple[int, ...]:
    """How surely its header means the field: the lower, the surer."""
    if field in layout.chosen:
        return (0,)
    named = meanings(layout.name(layout.columns[field]))
    return next((meaning.rank for meaning in named if meaning.field == field), TENTATIVE)
