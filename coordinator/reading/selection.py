"""Apply --where."""

from collections.abc import Callable, Sequence
from functools import cache

from blackboard.errors import BadInput, unknown
from coordinator.reading.columns import column_named
from coordinator.reading.layout import Layout
from coordinator.reading.remarks import Remarks
from coordinator.reading.spelling import name_key, quoted, wildcard
from coordinator.reading.table import Cell, Row, text_of


def selected_lines(rows: list[Row], layout: Layout, where: Sequence[tuple[str, str]], remarks: Remarks) -> set[int]:
    """The lines on which every column has one of the values given for it."""
    wanted: dict[int, list[str]] = {}
    for title, value in where:
        column = where_column(layout, title)
        if column is None or not 0 <= column < len(rows[0][1]):
            raise BadInput(f"{remarks.name}: --where: {unknown('column', title, filter(None, layout.header))}")
        wanted.setdefault(column, []).append(value)
        present = dict.fromkeys(text_of(cells[column]) for _, cells in rows)
        if not any(map(_matcher([value]), present)):
            listed = ", ".join(map(quoted, list(present)[:12])) + (", ..." if len(present) > 12 else "")
            remarks.fault(f"--where {title}", f"no row has the value {quoted(value)}; the values are {listed}")
    remarks.refuse_if_faulty()
    tests = [(column, _matcher(values)) for column, values in wanted.items()]
    return {line for line, cells in rows if all(matches(cells[column]) for column, matches in tests)}


def where_column(layout: Layout, title: str) -> int | None:
    """By its header or position, or else by its field."""
    column = column_named(layout.header, title)
    return layout.columns.get(name_key(title)) if column is None else column


def _matcher(values: list[str]) -> Callable[[Cell], bool]:
    patterns = [wildcard(name_key(value)) for value in values]
    return cache(lambda cell: any(matches(name_key(text_of(cell))) for matches in patterns))
