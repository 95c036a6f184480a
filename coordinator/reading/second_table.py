"""Leave out the tables of boards, hardware or totals that follow the parts."""

from functools import cache

from coordinator.reading.columns import SIZES, candidates
from coordinator.reading.headers import meanings
from coordinator.reading.layout import Layout, heads_boards, is_stock_title
from coordinator.reading.remarks import Remarks
from coordinator.reading.sizes import factors, is_blank, looks_like_size, rough_size
from coordinator.reading.spelling import squash, words
from coordinator.reading.stock_sheets import NARROWEST_BOARD_MM
from coordinator.reading.table import Row, text_of, texts_of
from coordinator.reading.vocabulary import known


def without_other_tables(rows: list[Row], layout: Layout, remarks: Remarks) -> list[Row]:
    """Another table lasts until the parts' own header comes again, as it does in a list with one section a material."""
    left, right, is_number = min(layout.size_columns), max(layout.size_columns), cache(_is_number)
    sized = [right < len(cells) and is_number(cells[left]) and is_number(cells[right]) for _, cells in rows]
    if True not in sized:
        return rows
    first, last = sized.index(True), len(sized) - sized[::-1].index(True)
    own_header = [*filter(None, map(squash, layout.header))]

    def is_board(index: int) -> bool:
        return index < len(rows) and _narrow_side(rows[index], layout) >= NARROWEST_BOARD_MM

    def goes_on(index: int) -> bool:
        """Whether this row could be one more part, by the measure of the first."""
        if index == len(rows) or not sized[index] or is_board(index):
            return False
        return 6 * _narrow_side(rows[index], layout) >= _narrow_side(rows[first], layout)

    kept, other = rows[:first], list[Row]()
    for index, row in enumerate(rows[first:], first):
        if sized[index]:
            (other or kept).append(row)
            continue
        texts = texts_of(row[1])
        if _is_header(texts, layout) or (_may_be_header(texts, layout, rows, index) and not goes_on(index + 1)):
            titles = [*filter(None, map(squash, texts))]
            repeated = titles == own_header
            boards = heads_boards(rows[index - 1 : index + 1], 1) and not (repeated and heads_boards([row], 0))
            alike = _same_columns(texts, layout) and not _begins_with_stock(rows, index + 1) and not is_board(index + 1)
            if not boards and (repeated or alike):
                _report(other, remarks)
                other = []
                remarks.skip(row[0], repr(next(filter(None, texts))[:60]), "it repeats the header")
                continue
            if not boards and sorted(titles) == sorted(own_header):
                remarks.fault(row[0], "the header comes again in another order; keep one order for all the doors")
            if not other and is_stock_title(kept[-1]):
                other.append(kept.pop())
            other.append(row)
        elif other or (is_stock_title(row) and (last <= index < len(rows) - 1 or is_board(index + 1))):
            other.append(row)
        else:
            kept.append(row)
    _report(other, remarks)
    return kept


def _is_number(cell: str | float) -> bool:
    return not isinstance(cell, str) or cell[:1].isdigit() or looks_like_size(cell)


def _narrow_side(row: Row, layout: Layout) -> float:
    cells = [(side, layout.unit(at)) for at in layout.size_columns if at < len(row[1]) for side in factors(row[1][at])]
    return sorted([0.0, 0.0, *(rough_size(*cell) for cell in cells)])[-2]


def _words_alone(texts: list[str]) -> list[str]:
    filled = [text for text in texts if not is_blank(text)]
    return [] if len(filled) < 2 or any(map(looks_like_size, filled)) or filled[0].startswith("# ") else filled


def _is_header(texts: list[str], layout: Layout) -> bool:
    if not _words_alone(texts):
        return False
    over_sizes = [squash(texts[at]) for at in layout.size_columns if at < len(texts)]
    own = [squash(layout.name(at)) for at in layout.size_columns]
    return (all(own) and over_sizes == own) or candidates(texts, {}).keys() >= set(SIZES)


def _may_be_header(texts: list[str], layout: Layout, rows: list[Row], index: int) -> bool:
    """Words known as headers, or set apart by an empty row. A part whose sizes are "tbd" is neither."""
    filled = _words_alone(texts)
    over_sizes = [texts[at] for at in layout.size_columns if at < len(texts) and not is_blank(texts[at])]
    if not filled or not over_sizes:
        return False
    apart = rows[index][0] > rows[index - 1][0] + 1 and len(set(filled)) == len(filled) > 2
    return (
        apart
        or squash(filled[0]) in known("stock")
        or any(meanings(text) or not known("stock", "no_count").isdisjoint(words(text)) for text in over_sizes)
    )


def _same_columns(texts: list[str], layout: Layout) -> bool:
    """Whether only the names' column has another title, as with "Door" above and "Drawer" below."""
    used = [column for field, column in layout.columns.items() if field not in ("id", "label", "colour", "due_time")]
    return all(column < len(texts) and squash(texts[column]) == squash(layout.name(column)) for column in used)


def _begins_with_stock(rows: list[Row], index: int) -> bool:
    first = [text_of(cells[0]) for _, cells in rows[index : index + 1]]
    return not known("stock").isdisjoint(words("".join(first))[:1])


def _report(other: list[Row], remarks: Remarks) -> None:
    if other:
        extent = f"it is not read, down to {remarks.row_word} {other[-1][0]}"
        remedy = "if it holds doors, give it the first table's header"
        remarks.caveat(f"a second table begins, and {extent}; {remedy}", line=other[0][0])
