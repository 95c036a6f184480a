"""Find the header of a table, and the column of each field."""

from collections.abc import Iterator
from math import prod

from msgspec import Struct
from msgspec.structs import replace

from blackboard.errors import unknown
from coordinator.reading.columns import JOINED, SIZES, candidates, columns_for
from coordinator.reading.headers import unit_in
from coordinator.reading.limits import HEADER_ROWS
from coordinator.reading.options import ORDER_FIELDS, Unit
from coordinator.reading.remarks import Remarks
from coordinator.reading.sizes import factors, looks_like_size, rough_size
from coordinator.reading.spelling import quoted, squash, words
from coordinator.reading.table import Row, position_in, texts_of
from coordinator.reading.values import unit
from coordinator.reading.vocabulary import known

_Found = tuple[int, dict[str, str]]  # the index of the header, or -1, and the mapping that applies to it
_ROWS_SAMPLED = 20
_MOST_JOINED = 10


class Layout(Struct, frozen=True, kw_only=True):
    header: list[str]  # empty where the file has none
    header_line: int | None
    first_row: int  # index of the row after the header
    columns: dict[str, int]
    chosen: frozenset[str]  # the fields that a person mapped
    joined: dict[str, list[int]] = {}  # all the columns of the operation, and of the colour

    @property
    def size_columns(self) -> list[int]:
        return [self.columns[size] for size in SIZES] if "width" in self.columns else [self.columns["size"]]

    def name(self, column: int) -> str:
        return self.header[column] if column < len(self.header) else ""

    def title(self, column: int) -> str:
        named = self.name(column)
        return f"{quoted(named)} (column {column + 1})" if named else f"column {column + 1}"

    def unit(self, column: int) -> Unit | None:
        return unit_in(self.name(column))

    def used(self) -> set[int]:
        return {*self.columns.values(), *(column for columns in self.joined.values() for column in columns)}

    def source(self, field: str) -> str:
        """Where a field is read from, for a person to check."""
        return " + ".join(map(self.title, self.joined.get(field) or [self.columns[field]]))

    def without(self, field: str) -> "Layout":
        return replace(self, columns={other: column for other, column in self.columns.items() if other != field})

    def unused(self) -> list[int]:
        used = self.used()
        return [column for column in range(len(self.header)) if column not in used]

    def ignored(self) -> list[str]:
        return [self.header[column] for column in self.unused() if self.header[column]]


class LayoutFinder:
    """`given` comes from --column and must apply. `kept` comes from the shop file and applies where it can."""

    def __init__(self, given: dict[str, str], kept: dict[str, str]) -> None:
        overridden: tuple[str, ...] = SIZES if given.get("size") else ("size",) if any(map(given.get, SIZES)) else ()
        overridden += ("colour",) * ("operation" in given)
        self._given, self._kept = given, {field: wanted for field, wanted in kept.items() if field not in overridden}

    def has_header(self, rows: list[Row]) -> bool:
        return any(self._headers(rows))

    def find(self, rows: list[Row], remarks: Remarks) -> Layout | None:
        found = self._by_names(rows, remarks) or self._by_positions(rows)
        if found is None:
            return None
        index, mapping = found
        header = texts_of(rows[index][1]) if index >= 0 else []
        place = rows[index][0] if index >= 0 and rows[index][0] else "header"
        best = candidates(header, mapping)
        if "size" in best:
            best = {field: columns for field, columns in best.items() if field not in SIZES}
        for fault in _faults(header, mapping, best, max(len(cells) for _, cells in rows)):
            remarks.fault(place, fault)
        remarks.refuse_if_faulty()
        return Layout(
            header=header,
            header_line=place if isinstance(place, int) else None,
            first_row=index + 1,
            columns={field: columns[0] for field, columns in best.items()},
            chosen=frozenset(mapping),
            joined={field: best[field][:_MOST_JOINED] for field in JOINED if field in best},
        )

    def _by_names(self, rows: list[Row], remarks: Remarks) -> _Found | None:
        """The first header, unless it may be that of the boards and one over smaller pieces follows."""
        headers = self._headers(rows)
        if (first := next(headers, None)) is None:
            return None
        if heads_boards(rows, first[0]) or "size" in candidates(texts_of(rows[first[0]][1]), first[1]):
            for later in headers:
                if not heads_boards(rows, later[0]) and 0 < 2 * _area(rows, *later) < _area(rows, *first):
                    place = f"{remarks.row_word} {rows[later[0]][0]}"
                    remarks.warn_at(rows[first[0]][0], f"this table is not read: the doors begin at {place}")
                    return later
        return first

    def _headers(self, rows: list[Row]) -> Iterator[_Found]:
        """The rows that name the sizes, or that name one while the other has a position."""
        if _size_positions(self._given):
            return
        # Sizes kept by position describe files with no header; they would misread a file that has one.
        headless = any(position_in(self._kept.get(size, "")) is not None for size in (*SIZES, "size"))
        by_name = {field: wanted for field, wanted in self._kept.items() if position_in(wanted) is None}
        for kept in [by_name, self._kept] if headless else [self._kept]:
            for index, (_, cells) in enumerate(rows[:HEADER_ROWS]):
                header = texts_of(cells)
                mapping = _applicable(kept, header) | self._given
                if _size_positions(mapping):
                    continue
                best = candidates(header, mapping)
                paired = "size" in best and not holds_pairs([rows[index]], 1)  # "Size, 600x720" is a title
                below = rows[index + 1 : index + _ROWS_SAMPLED]
                if best.keys() >= set(SIZES) or (paired and (len(rows) == 1 or holds_pairs(below, best["size"][0]))):
                    yield index, mapping

    def _by_positions(self, rows: list[Row]) -> _Found | None:
        """With the sizes given by position, the header is the fullest row of words above the first sizes, if any."""
        if not (positions := _size_positions(self._kept | self._given)):
            return None
        found, fullest = -1, 0
        for index, (_, cells) in enumerate(rows[:HEADER_ROWS]):
            texts = texts_of(cells)
            own = [text for column, text in enumerate(texts) if column in positions and text]
            sizes = sum(map(looks_like_size, own))
            if sizes == len(positions):
                break
            filled = sum(map(bool, texts))
            if len(own) == len(positions) and not sizes and filled >= fullest and not (fullest and all(map(unit, own))):
                found, fullest = index, filled
        header = texts_of(rows[found][1]) if found >= 0 else []
        return found, _applicable(self._kept, header) | self._given


def holds_pairs(rows: list[Row], column: int) -> bool:
    return any(column < len(cells) and len(factors(cells[column])) > 1 for _, cells in rows)


def is_stock_title(row: Row) -> bool:
    """Such as "Stock sheets" or "Summary", alone in its row. "Sheet 2" may well head parts."""
    first, *others = [*filter(None, texts_of(row[1]))] or [""]
    found = set(words(first))
    beside = {"used", "required", "needed", "list", "of", "cut", "raw", "available"}
    return not others and bool(found - beside) and known("stock", "total").issuperset(found - beside)


def heads_boards(rows: list[Row], index: int) -> bool:
    """Whether a header is that of boards or totals, by the title above it or by its first word."""
    header = [*filter(None, texts_of(rows[index][1]))]
    if (
        index
        and is_stock_title(rows[index - 1])
        and squash("".join(texts_of(rows[index - 1][1]))) not in known("total")
    ):
        return True
    return not known("stock").isdisjoint(words("".join(header[:1]))) and not {"label", "id"} & {*candidates(header, {})}


def _area(rows: list[Row], header: int, mapping: dict[str, str]) -> float:
    """Of the first piece below a header, roughly."""
    best = candidates(texts_of(rows[header][1]), mapping)
    columns = best["size"][:1] if "size" in best else [best[size][0] for size in SIZES]
    for _, cells in rows[header + 1 : header + _ROWS_SAMPLED]:
        sides = [rough_size(side) for column in columns if column < len(cells) for side in factors(cells[column])]
        if len(sides) > 1 and all(sides):
            return prod(sorted(sides)[-2:])
    return 0.0


def _faults(header: list[str], mapping: dict[str, str], best: dict[str, list[int]], widest: int) -> Iterator[str]:
    for field, wanted in mapping.items():
        if wanted and field in best and not all(0 <= column < widest for column in best[field]):
            yield f"{field}={wanted}: the columns go from 1 to {widest}"
        elif wanted and field in SIZES and "size" in best:
            yield f"the {field} and the size cannot both be mapped; size is for one cell like 445 x 715"
        elif wanted and field not in best:
            pieces = wanted.split("+") if field in JOINED else [wanted]
            missing = next((piece for piece in pieces if not columns_for(field, header, piece.strip())), wanted)
            yield f"--column {field}: {unknown('column', missing, filter(None, header))}"
    for field, columns in best.items():
        if len(columns) > 1 and field not in ("label", "unit", "colour", *ORDER_FIELDS, *mapping):
            rivals = " and ".join(f"{quoted(header[column])} (column {column + 1})" for column in columns[:5])
            yield f"{rivals} could each be the {field}; choose with --column {field}=POSITION"
    if "size" not in best and best["width"] == best["height"]:
        yield "the width and the height are mapped to the same column; if it holds both, use --column size=COLUMN"


def _size_positions(mapping: dict[str, str]) -> list[int]:
    """Empty unless every size has a position."""
    positions = [position_in(mapping.get(size, "")) for size in (("size",) if mapping.get("size") else SIZES)]
    return [] if None in positions else [position for position in positions if position is not None]


def _applicable(kept: dict[str, str], header: list[str]) -> dict[str, str]:
    return {field: wanted for field, wanted in kept.items() if not wanted or columns_for(field, header, wanted)}
