"""Leave out the stock sheets that a cutting program lists under its parts' header, with no header of their own.

No single sign is enough, since a wall panel is as large as a sheet and a "Board" may be a shelf. So signs are counted.
"""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise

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
_WIDEST_SHEET_MM = 2_200
_NEARLY_MM = 3  # 48 inches are 1219.2 mm


def without_stock(rows: list[Row], layout: Layout, units: dict[str, Unit | None], remarks: Remarks) -> list[Row]:
    """Two signs tell in a block that empty rows set apart, and three among the parts. Fewer earn a warning."""
    width, height = layout.size_columns

    @cache
    def signs_in_size(width: Cell, height: Cell) -> int | None:
        """Being large is one, and having a sheet's usual size another. None for a row with no size."""
        narrow, long = sorted((side(width, units["width"]), side(height, units["height"])))
        if not narrow:
            return None
        return 2 if _is_sheet_size(narrow, long) else int(narrow >= NARROWEST_BOARD_MM)

    side = cache(rough_size)
    by_size = {line: own for line, cells in rows if (own := signs_in_size(cells[width], cells[height])) is not None}
    small = [cells for line, cells in rows if by_size.get(line) == 0]
    if len(small) in (0, len(by_size)):
        return rows
    usual = next((cells for cells in small if not _named_stock(cells, ())), small[0])

    blocks = _blocks(rows)
    stock: set[int] = set()
    for block in (block for block in blocks if any(by_size.get(line) for line, _ in block)):
        signs = {
            line: by_size[line] + _named_stock(cells, usual) + _has_unheaded_cell(cells, usual, layout)
            for line, cells in block
            if line in by_size and (by_size[line] or len(blocks) > 1)  # a small row matters only to a block set apart
        }
        large = [line for line in signs if by_size[line]]
        if len(blocks) > 1 and all(signs.values()) and max(signs[line] for line in large) >= 2:
            stock |= signs.keys()
            continue
        for line in large:
            if signs[line] >= 3:
                stock.add(line)
            elif signs[line] == 2 or (len(blocks) > 1 and len(large) == len(signs)):
                remarks.warn_at(line, "read as a door, though it is as large as a stock sheet; if it is one, delete it")
    for line in sorted(stock):
        remarks.skip_spare(line, "it is a stock sheet; if it is a door, move it among the others and name it as one")
    return [row for row in rows if row[0] not in stock]


def _is_sheet_size(narrow: float, long: float) -> bool:
    """In millimetres, or in the centimetres or inches of a list that does not name its unit."""
    return any(
        abs(narrow * scale - sheet[0]) <= _NEARLY_MM and abs(long * scale - sheet[1]) <= _NEARLY_MM
        for scale in (1, 10, 25.4)
        if NARROWEST_BOARD_MM <= narrow * scale <= _WIDEST_SHEET_MM
        for sheet in _SHEETS_MM
    )


def _named_stock(cells: Sequence[Cell], usual: Sequence[Cell]) -> bool:
    """Whether a cell begins with a word like "Sheet", where that of an ordinary part does not."""
    return any(
        _begins_as_stock(cell) and not any(map(_begins_as_stock, usual[at : at + 1])) for at, cell in enumerate(cells)
    )


def _begins_as_stock(cell: Cell) -> bool:
    return isinstance(cell, str) and cell[:1].isalpha() and not known("stock").isdisjoint(words(cell[:60])[:1])


def _has_unheaded_cell(cells: Sequence[Cell], usual: Sequence[Cell], layout: Layout) -> bool:
    """The sheets of such a list have a field more than its parts."""
    pairs = enumerate(zip(cells, usual, strict=False))
    return any(not layout.name(at) and text_of(cell) and not text_of(other) for at, (cell, other) in pairs)


def _blocks(rows: list[Row]) -> list[list[Row]]:
    blocks = [rows[:1]]
    for (above, _), row in pairwise(rows):
        if row[0] > above + 1:
            blocks.append([])
        blocks[-1].append(row)
    return blocks
