"""Find the header of a table, and the column of each field."""

from collections.abc import Sequence

from msgspec import Struct

from blackboard.errors import BadInput, unknown
from coordinator.reading.headers import meanings
from coordinator.reading.limits import HEADER_COLUMNS, HEADER_ROWS
from coordinator.reading.options import ORDER_FIELDS
from coordinator.reading.remarks import Remarks
from coordinator.reading.sizes import looks_like_size
from coordinator.reading.spelling import name_key, quoted, squash, words
from coordinator.reading.table import Cell, Row, position_in, text_of
from coordinator.reading.vocabulary import spoken

SIZES = ("width", "height")


class Layout(Struct, frozen=True, kw_only=True):
    header: list[str]  # empty where the file has none
    header_line: int | None
    first_row: int  # index of the row after the header
    columns: dict[str, int]
    chosen: frozenset[str]  # the fields that a person mapped

    def title(self, column: int) -> str:
        named = column < len(self.header) and self.header[column]
        return f"{quoted(named)} (column {column + 1})" if named else f"column {column + 1}"

    def ignored(self) -> list[str]:
        used = set(self.columns.values())
        return [title for column, title in enumerate(self.header) if title and column not in used]


def column_named(header: Sequence[str], wanted: str) -> int | None:
    """Look a column up by position, or by a name that is matched ever more loosely."""
    if (position := position_in(wanted)) is not None:
        return position
    for key in (str, name_key, squash):
        titles = [key(title) for title in header]
        if key(wanted) and key(wanted) in titles:
            return titles.index(key(wanted))
    return None


class LayoutFinder:
    """`given` comes from --column and must apply. `kept` comes from the shop file and applies where it can."""

    def __init__(self, given: dict[str, str], kept: dict[str, str]) -> None:
        self._given, self._kept = given, kept

    def has_header(self, rows: list[Row]) -> bool:
        return self._by_names(rows) is not None

    def find(self, rows: list[Row], remarks: Remarks) -> Layout:
        found = self._by_names(rows) or self._by_positions(rows)
        if found is None:
            raise BadInput(self._why_not(rows, remarks))
        index, mapping = found
        header = _texts(rows[index][1]) if index >= 0 else []
        place = rows[index][0] if index >= 0 and rows[index][0] else "header"
        widest = max(len(cells) for _, cells in rows)
        candidates = _candidates(header, mapping)
        for field, wanted in mapping.items():
            if wanted and field in candidates and not 0 <= candidates[field][0] < widest:
                remarks.fault(place, f"{field}={wanted}: the columns go from 1 to {widest}")
            elif wanted and field not in candidates:
                remarks.fault(place, f"--column {field}: {unknown('column', wanted, filter(None, header))}")
        for field, columns in candidates.items():
            if len(columns) > 1 and field not in ("label", "unit", *ORDER_FIELDS):
                rivals = " and ".join(f"{quoted(header[column])} (column {column + 1})" for column in columns[:5])
                remarks.fault(place, f"{rivals} could each be the {field}; choose with --column {field}=POSITION")
        if candidates["width"] == candidates["height"]:
            remarks.fault(place, "the width and the height are mapped to the same column")
        remarks.refuse_if_faulty()
        return Layout(
            header=header,
            header_line=place if isinstance(place, int) else None,
            first_row=index + 1,
            columns={field: columns[0] for field, columns in candidates.items()},
            chosen=frozenset(mapping),
        )

    def _by_names(self, rows: list[Row]) -> tuple[int, dict[str, str]] | None:
        """The first row that names both sizes, or that names one while the other has a position."""
        if all(position_in(self._given.get(size, "")) is not None for size in SIZES):
            return None
        # Sizes kept by position describe files with no header; they would misread a file that has one.
        headless = any(position_in(self._kept.get(size, "")) is not None for size in SIZES)
        by_name = {field: wanted for field, wanted in self._kept.items() if position_in(wanted) is None}
        attempts = [by_name, self._kept] if headless else [self._kept]
        for kept in attempts:
            for index, (_, cells) in enumerate(rows[:HEADER_ROWS]):
                header = _texts(cells)
                mapping = _applicable(kept, header) | self._given
                if all(position_in(mapping.get(size, "")) is not None for size in SIZES):
                    continue
                if _candidates(header, mapping).keys() >= set(SIZES):
                    return index, mapping
        return None

    def _by_positions(self, rows: list[Row]) -> tuple[int, dict[str, str]] | None:
        """With both sizes given by position, the header is a row of words above the first sizes, if any."""
        positions = [position_in((self._kept | self._given).get(size, "")) for size in SIZES]
        if None in positions:
            return None
        found = -1
        for index, (_, cells) in enumerate(rows[:HEADER_ROWS]):
            pair = [text for column, text in enumerate(_texts(cells)) if column in positions and text]
            sizes = sum(map(looks_like_size, pair))
            if sizes == 2:
                break
            if len(pair) == 2 and not sizes and found < 0:
                found = index
        header = _texts(rows[found][1]) if found >= 0 else []
        return found, _applicable(self._kept, header) | self._given

    def _why_not(self, rows: list[Row], remarks: Remarks) -> str:
        def fields_named(row: Row) -> int:
            return len(_candidates(_texts(row[1]), self._given))

        line, cells = max(rows[:HEADER_ROWS], key=fields_named)
        header = _texts(cells)
        missing = [size for size in SIZES if size not in _candidates(header, self._given)]
        for size in missing:
            if wanted := self._given.get(size):
                return f"{remarks.name}: --column {size}: {unknown('column', wanted, filter(None, header))}"
        seen = ", ".join(f"{column} {quoted(text)}" for column, text in enumerate(header[:30], 1) if text)
        flags = " ".join(f"--column {size}=COLUMN" for size in missing)
        return remarks.at(
            line or "keys",
            f"no header names the {' or the '.join(missing)}. Add {flags}, with a name or a position from: {seen}",
        )


def _texts(cells: Sequence[Cell]) -> list[str]:
    return [text_of(cell) for cell in cells]


def _applicable(kept: dict[str, str], header: list[str]) -> dict[str, str]:
    return {field: wanted for field, wanted in kept.items() if not wanted or column_named(header, wanted) is not None}


def _candidates(header: list[str], mapping: dict[str, str]) -> dict[str, list[int]]:
    """The best columns for each field; more than one means a tie."""
    mapped = {field: column_named(header, wanted) for field, wanted in mapping.items()}
    ranked: dict[str, dict[tuple[int, ...], list[int]]] = {}
    spanish = None
    for column, title in enumerate(header[:HEADER_COLUMNS]):
        options = meanings(title)
        if len(options) > 1:
            spanish = _is_spanish(header) if spanish is None else spanish
            options = tuple(option for option in options if (option.field == "label") == spanish)
        for option in options:
            if option.field not in mapping and column not in mapped.values():
                ranked.setdefault(option.field, {}).setdefault(option.rank, []).append(column)
    best = {field: by_rank[min(by_rank)] for field, by_rank in ranked.items()}
    return best | {field: [column] for field, column in mapped.items() if column is not None}


def _is_spanish(header: list[str]) -> bool:
    """Rather than French, which settles what "Nombre" means."""
    found = {word for title in header for word in words(title)}
    return len(found & spoken("Spanish")) > len(found & spoken("French"))
