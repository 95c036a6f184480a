"""Leave out the stock sheets that a cutting program lists under its parts' header, with no header of their own.

No single sign is enough, since a wall panel is as large as a sheet and a "Board" may be a shelf. So signs are counted.
"""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise

from coordinator.reading.columns import SIZES
from coordinator.reading.layout import Layout
from coordinator.reading.options import Unit
from coordinator.reading.remarks import Remarks
from coordinator.reading.sizes import rough_size
from coordinator.reading.spelling import words
from coordinator.reading.table import Cell, Row, text_of
from coordinator.reading.vocabulary import known

NARROWEST_BOARD_MM = 1_000
_SHEETS_MM = (
    *((1220, 2440), (1200, 2400), (1250, 2500), (1220, 2745), (1220, 2800), (1220, 3050), (1500, 3000), (1525, 1525)),
    *((1525, 3050), (1830, 2440), (1830, 2500), (1830, 2750), (1830, 3660), (2070, 2620), (2070, 2800), (2100, 2800)),
    *((1245, 2465), (2070, 4100), (2070, 5600)),
)
_NEARLY_MM = 3  # 48 inches are 1219.2 mm


def without_stock(rows: list[Row], layout: Layout, units: dict[str, Unit | None], remarks: Remarks) -> list[Row]:
    """Two signs tell in a block that empty rows set apart, and three among the parts. Fewer earn a warning."""
    size = cache(rough_size)
    columns = [(layout.columns[side], units[side]) for side in SIZES]
    sides = {line: sorted(size(cells[column], unit) for column, unit in columns) for line, cells in rows}
    sized = [row for row in rows if sides[row[0]][0]]
    is_sheet_size = cache(_is_sheet_size)
    large = {line for line, _ in sized if sides[line][0] >= NARROWEST_BOARD_MM or is_sheet_size(*sides[line])}
    if not large or len(large) == len(sized):
        return rows
    usual = next(
        cells for line, cells in sized if (line not in large and not _named_stock(cells, ())) or line == sized[-1][0]
    )

    def signs(row: Row) -> int:
        line, cells = row
        unheaded = any(text_of(cells[at]) and not text_of(usual[at]) for at in _unheaded(layout, cells, usual))
        return sum((line in large, is_sheet_size(*sides[line]), _named_stock(cells, usual), unheaded))

    blocks = _blocks(rows)
    stock: set[int] = set()
    for block in (block for block in blocks if any(line in large for line, _ in block)):
        counted = {row[0]: signs(row) for row in block if sides[row[0]][0]}
        if len(blocks) > 1 and min(counted.values()) >= 1 and max(counted.values()) >= 2:
            stock |= counted.keys()
            continue
        for line in sorted(large & counted.keys()):
            if counted[line] >= 3:
                stock.add(line)
            elif counted[line] == 2 or (len(blocks) > 1 and large >= counted.keys()):
                remarks.warn_at(line, "read as a part, though it is as large as a stock sheet; if it is one, delete it")
    for line in sorted(stock):
        remarks.skip_spare(line, "it is a stock sheet; if it is a part, move it among the others and name it as one")
    return [row for row in rows if row[0] not in stock]


def _is_sheet_size(narrow: float, long: float) -> bool:
    """In millimetres, or in the centimetres or inches of a list that does not name its unit."""
    return any(
        abs(narrow * scale - sheet[0]) <= _NEARLY_MM and abs(long * scale - sheet[1]) <= _NEARLY_MM
        for scale in (1, 10, 25.4)
        for sheet in _SHEETS_MM
    )


def _named_stock(cells: Sequence[Cell], usual: Sequence[Cell]) -> bool:
    """Whether a cell begins with a word like "Sheet", where that of an ordinary part does not."""
    return any(
        _begins_as_stock(cell) and not any(map(_begins_as_stock, usual[at : at + 1])) for at, cell in enumerate(cells)
    )


def _begins_as_stock(cell: Cell) -> bool:
    return isinstance(cell, str) and cell[:1].isalpha() and not known("stock").isdisjoint(words(cell[:60])[:1])


def _unheaded(layout: Layout, cells: Sequence[Cell], usual: Sequence[Cell]) -> list[int]:
    return [at for at in range(min(len(cells), len(usual))) if not layout.name(at)]


def _blocks(rows: list[Row]) -> list[list[Row]]:
    blocks = [rows[:1]]
    for (above, _), row in pairwise(rows):
        if row[0] > above + 1:
            blocks.append([])
        blocks[-1].append(row)
    return blocks
