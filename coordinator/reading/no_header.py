"""Say why no header was found, and what would help."""

from collections import Counter
from itertools import accumulate, takewhile

from blackboard.errors import unknown
from coordinator.reading.columns import SIZES, candidates, column_named
from coordinator.reading.layout import holds_pairs
from coordinator.reading.limits import HEADER_COLUMNS, HEADER_ROWS
from coordinator.reading.remarks import Remarks
from coordinator.reading.sizes import looks_like_size
from coordinator.reading.spelling import quoted
from coordinator.reading.table import Row, Table, texts_of
from coordinator.reading.values import unit

_CELLS_SEARCHED = 100_000  # for a header beyond the limit
_COLUMNS_LISTED = 30


def why_no_header(table: Table, given: dict[str, str], remarks: Remarks) -> str:
    rows = table.rows
    if late := _late_header(rows, given):
        limit = f"the limit of the first {HEADER_ROWS} rows that hold anything"
        return remarks.at(late, f"this header lies beyond {limit}; delete the rows above it")
    index, is_header = _likely_header(rows, given)
    line, header = rows[index][0], texts_of(rows[index][1])
    cause = _cause(table, header, rows[index + is_header : index + HEADER_ROWS], given, is_header)
    if table.encoding and not table.encoding.lower().startswith("utf") and not "".join(header).isascii():
        cause += f". The file was read as {table.encoding}; if that garbles it, name its code page with --encoding"
    return remarks.at(line or "keys", cause)


def _cause(table: Table, header: list[str], below: list[Row], given: dict[str, str], is_header: bool) -> str:
    for size in (*SIZES, "size"):
        if (wanted := given.get(size)) and column_named(header, wanted) is None:
            return f"--column {size}: {unknown('column', wanted, filter(None, header))}"
    found = candidates(header, given)
    missing = [size for size in SIZES if size not in found]
    said = f"no header names the {' or the '.join(missing)}"
    numeric = _numeric_columns(below)
    listed = [
        f"{at + 1} {quoted(text) if text else '(no name)'}" for at, text in enumerate(header) if text or at in numeric
    ]
    seen = ", ".join(listed[:_COLUMNS_LISTED]) + (", ..." if len(listed) > _COLUMNS_LISTED else "")
    if len(header) > HEADER_COLUMNS:
        said += f" within the limit of the first {HEADER_COLUMNS} columns"
    if paired := [column for column in sorted(numeric) if holds_pairs(below, column)]:
        flags = f"--column size={paired[0] + 1} for sizes in one cell"
        if len(numeric) > 3:
            flags += ", or " + " ".join(f"--column {size}=COLUMN" for size in missing)
    elif len(numeric) >= len(SIZES):
        flags = " ".join(f"--column {size}=COLUMN" for size in missing)
    elif table.separator and all(len(cells) == 1 for _, cells in below):
        return f"{said}, and the rows are not split into cells; put commas, semicolons or tabs between them: {seen}"
    else:
        return f"{said}, and there are no two columns of numbers that could be sizes. The columns are: {seen}"
    if "quantity" not in found and "quantity" not in given:
        flags += ", and --column quantity=COLUMN if the rows have one"
    return f"{said}. Add {flags}, with {'a name or ' * is_header}a position from: {seen}"


def _likely_header(rows: list[Row], given: dict[str, str]) -> tuple[int, bool]:
    """The row of words that stands over the most numbers, or else the first of the fullest rows."""
    texts = [texts_of(cells) for _, cells in rows[:HEADER_ROWS]]
    covered: Counter[int] = Counter()
    header = None
    for index, row in enumerate(texts):
        numbers = [column for column, text in enumerate(row) if _is_number(text)]
        worded = [text for text in row if text and not _is_number(text) and not unit(text)]
        if not numbers and len(worded) > 1:
            header = index
        elif header is not None:
            covered[header] += sum(column < len(texts[header]) and bool(texts[header][column]) for column in numbers)

    def merit(index: int) -> tuple[int, int]:
        names = (wanted for wanted in given.values() if not wanted.isdigit())
        return sum(column_named(texts[index], wanted) is not None for wanted in names), covered[index]

    if +covered:
        return max(+covered, key=merit), True
    return max(range(len(texts)), key=lambda at: (sum(map(_is_number, texts[at])), sum(map(bool, texts[at])))), False


def _numeric_columns(rows: list[Row]) -> set[int]:
    return {column for _, cells in rows for column, text in enumerate(texts_of(cells)) if _is_number(text)}


def _is_number(text: str) -> bool:
    """A garbled header may begin with a sign like ¾."""
    return looks_like_size(text) and any(map(str.isdecimal, text))


def _late_header(rows: list[Row], given: dict[str, str]) -> int | None:
    later = rows[HEADER_ROWS:]
    totals = takewhile(lambda total: total < _CELLS_SEARCHED, accumulate(len(cells) for _, cells in later))
    for index, ((line, cells), _) in enumerate(zip(later, totals, strict=False)):
        found = candidates(texts_of(cells), given)
        if found.keys() >= set(SIZES) or ("size" in found and holds_pairs(later[index : index + 3], found["size"][0])):
            return line
    return None
