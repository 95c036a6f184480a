"""CSV and TSV."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from blackboard.errors import BadInput
from coordinator.reading.limits import HEADER_ROWS, MAX_COLUMNS, MAX_LINES, MAX_ROWS
from coordinator.reading.table import HasHeader, Row, Table, check_cells

_SEPARATORS = "\t;|,"  # commas lose a tie, because they also stand in numbers and names
_DECLARED = re.compile(r'"?sep=([^\w"\n])"?[,;\t ]*', re.IGNORECASE)
_SAMPLE_CHARACTERS = 200_000


def read_delimited(text: str, name: str, has_header: HasHeader) -> Table:
    if text.count("\n") > MAX_LINES:
        raise BadInput(f"{name}: more than the limit of {MAX_LINES:,} lines")
    lines = text.split("\n")
    if declared := _DECLARED.fullmatch(lines[0]):
        separator, lines[0] = declared[1], ""
    else:
        separator = _separator(text[:_SAMPLE_CHARACTERS], has_header)
    check_cells(text.count(separator), name)
    rows = list(islice(_rows(lines, separator, name), MAX_ROWS + 1))  # one more shows that the limit is passed
    return Table(rows=rows, format="TSV" if separator == "\t" else "CSV", separator=separator)


def _separator(sample: str, has_header: HasHeader) -> str:
    """The separator that reveals a header, or else the one that splits the most rows."""
    present = [separator for separator in _SEPARATORS if separator in sample] or [","]
    if len(present) == 1:
        return present[0]
    lines, rows_split = sample.split("\n"), {}
    for separator in present:
        rows: list[Row] = []
        with suppress(BadInput):  # under the wrong separator, quotes need not pair up
            rows.extend(islice(_rows(lines, separator, ""), HEADER_ROWS))
        if has_header(rows):
            return separator
        rows_split[separator] = sum(len(cells) > 1 for _, cells in rows)
    return max(present, key=rows_split.__getitem__)


def _rows(lines: list[str], separator: str, name: str) -> Iterator[Row]:
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    first = 1
    try:
        for cells in reader:
            last = reader.line_num
            if (last > first or last == len(lines)) and _runs_away(lines[first - 1 : last], separator):
                raise BadInput(f'{name}, line {first}: a quotation mark (") opens a cell and is not closed')
            if len(cells) > MAX_COLUMNS:
                raise BadInput(f"{name}, line {first}: more than the limit of {MAX_COLUMNS:,} columns")
            if "".join(cells).strip():
                yield first, cells
            first = last + 1
    except csv.Error:
        raise BadInput(f'{name}, line {first}: a cell is far too long; is a quotation mark (") left open?') from None


def _runs_away(record: list[str], separator: str) -> bool:
    """Whether a stray quote swallowed other rows, as opposed to a cell that really has several lines."""
    if len(record) == 1 and record[0].count('"') % 2 == 0:
        return False
    lines = [line + "\n" for line in record]
    try:
        cells = next(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        return True
    # Two stray quotes pair up, and then the cell between them holds a whole row with its two sizes.
    between = re.escape(separator)
    two_sizes = rf"(?:^|{between})\d[\d.,]{{0,12}}{between}\d"
    return any(
        "\n" in cell and cell.count(separator) >= len(cells) - 1 and re.search(two_sizes, cell, re.MULTILINE)
        for cell in cells
    )
