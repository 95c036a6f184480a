"""Tell the rows that describe parts from headings, totals and repeated headers."""

import re
from collections import Counter
from collections.abc import Sequence

from coordinator.reading.headers import unit_in
from coordinator.reading.layout import Layout
from coordinator.reading.options import Unit
from coordinator.reading.remarks import Remarks
from coordinator.reading.second_table import without_other_tables
from coordinator.reading.sizes import is_blank, looks_like_size
from coordinator.reading.spelling import quoted, squash, words
from coordinator.reading.table import Cell, Row, Table, check_cells, text_of, texts_of
from coordinator.reading.values import unit
from coordinator.reading.vocabulary import known

NO_SIZE = "it has no size"
_ZERO = re.compile(r"\W*0[0.,]*\W*|false|#[a-z/0]+[!?]?", re.IGNORECASE)  # what a formula makes of an empty row


def body_of(table: Table, layout: Layout, remarks: Remarks) -> list[Row]:
    """The rows below the header, each long enough to be indexed by any column."""
    rows = without_other_tables(table.rows[layout.first_row :], layout, remarks)
    usual = len(layout.header) or Counter(len(cells) for _, cells in rows).most_common(1)[0][0]
    needed = max(usual, max(layout.used()) + 1)
    check_cells(len(rows) * needed, remarks.name)
    for index, (line, cells) in enumerate(rows):
        if len(cells) < needed:
            rows[index] = line, [*cells, *[""] * (needed - len(cells))]
        elif len(cells) > needed and table.separator and any(map(text_of, cells[needed:])) and not _is_comment(cells):
            # An unquoted "177,5" between commas would otherwise be read as 177, with a quantity of 5.
            remarks.fault(
                line,
                f"{len(cells)} cells where {needed} are expected; put quotation marks around a cell "
                f"that holds {table.separator!r}, or give the extra column a header",
            )
    return rows


def below_header(rows: list[Row], layout: Layout, remarks: Remarks) -> tuple[list[Row], dict[int, Unit]]:
    """The rows after those that go on with the header, as `, mm, mm,` and `,, (grain),` do, and the units in those."""
    units: dict[int, Unit] = {}
    for index, (line, cells) in enumerate(rows):
        own = {at: found for at, cell in enumerate(cells) if (found := unit(cell) or unit_in(text_of(cell)))}
        if not all(unit(cells[column]) for column in layout.size_columns):
            if not _explains_header(cells, layout):
                return rows[index:], units
            remarks.skip(line, described(cells, layout), "it is part of the header")
        units |= own
    return [], units


def _explains_header(cells: Sequence[Cell], layout: Layout) -> bool:
    """Words over a size, in a row that names no part. One whose sizes are "tbd" has a name or a quantity."""
    texts = texts_of(cells)
    if not any(texts[column] for column in layout.size_columns) or any(map(looks_like_size, texts)):
        return False
    naming = {0, *(layout.columns[field] for field in ("id", "label") if field in layout.columns)}
    nameless = not any(texts[column] for column in naming - set(layout.size_columns))
    bracketed = all(text[0] in "([" for text in texts if text)
    return not any(re.search(r"\d", texts[column]) for column in layout.size_columns) and (
        bracketed or (nameless and 0 not in layout.size_columns)
    )


def entered(cells: Sequence[Cell], layout: Layout) -> tuple[str, ...]:
    """What a row holds beside its running number, zeros and units."""
    filled = {at: text_of(cell) for at, cell in enumerate(cells) if not is_blank(cell) and not unit(cell)}
    first = min(filled, default=None)
    if (
        first is not None
        and first != layout.columns.get("quantity")
        and re.fullmatch(r"\d{1,3}([.)]0?)?", filled[first])
    ):
        del filled[first]
    return tuple(text for text in filled.values() if not _ZERO.fullmatch(text))


def first_text(cells: Sequence[Cell]) -> str:
    for cell in cells:
        if text := text_of(cell):
            return text
    return ""


def is_total(first: str) -> bool:
    # The cheap tests come first, because this runs on every row.
    return 2 <= len(first) <= 20 and not first[-1].isdigit() and squash(first) in known("total")


def begins_as_total(first: str) -> bool:
    """As "Total area" does. So may a part's name, so the rest of its row must decide."""
    return not known("total").isdisjoint(words(first)[:1])


def why_no_part(cells: Sequence[Cell], layout: Layout) -> str | None:
    """The reason to skip a row whose sizes could not be read, or None if the row is a faulty part."""
    sizes = [cells[column] for column in layout.size_columns]
    if layout.header and all(
        squash(text_of(cell)) == squash(title) for cell, title in zip(cells, layout.header, strict=False)
    ):
        return "it repeats the header"
    first = first_text(cells)
    if begins_as_total(first) and not all(looks_like_size(text_of(cell)) for cell in sizes):
        return "it is a total"
    # A heading stands in the first column, even where that column holds sizes.
    alone = len({cell for cell in cells if not is_blank(cell)}) == 1 and not looks_like_size(first)
    ruled = not "".join(map(text_of, cells)).strip("-:=+")  # as below the header of a Markdown table
    if ruled or _is_comment(cells) or (alone and text_of(cells[0]) == first):
        return NO_SIZE
    return None


def described(cells: Sequence[Cell], layout: Layout) -> str:
    """What a person would call this row."""
    names = [cells[layout.columns[field]] for field in ("id", "label") if field in layout.columns]
    return quoted(first_text([*names, *cells]))


def _is_comment(cells: Sequence[Cell]) -> bool:
    """Ids like "#12" and errors like "#REF!" are no comments, and neither is a row with numbers in it."""
    return text_of(cells[0]).startswith("# ") and not any(looks_like_size(text_of(cell)) for cell in cells)
