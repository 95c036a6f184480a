"""Match the cells of a header to fields."""

from collections.abc import Sequence

from coordinator.reading.headers import axis_of, meanings
from coordinator.reading.limits import HEADER_COLUMNS
from coordinator.reading.options import FIELDS
from coordinator.reading.spelling import name_key, squash, words
from coordinator.reading.table import position_in
from coordinator.reading.vocabulary import LANGUAGES, spoken

SIZES = ("width", "height")
JOINED = ("operation", "colour")  # may be read from several columns at once


def column_named(header: Sequence[str], wanted: str) -> int | None:
    """Look a column up by position, or by a name that is matched ever more loosely."""
    if (position := position_in(wanted)) is not None:
        return position
    for key in (str, name_key, squash):
        titles = [key(title) for title in header]
        if key(wanted) and key(wanted) in titles:
            return titles.index(key(wanted))
    return None


def columns_for(field: str, header: Sequence[str], wanted: str) -> list[int]:
    """Those that a mapping names, or none if one is missing. An operation may join several, as in "Finish+Colour"."""
    if field in JOINED and "+" in wanted and name_key(wanted) not in map(name_key, header):
        joined = [column_named(header, piece.strip()) for piece in wanted.split("+")]
        if None not in joined:
            return [column for column in joined if column is not None]
    column = column_named(header, wanted)
    return [] if column is None else [column]


def candidates(header: list[str], mapping: dict[str, str]) -> dict[str, list[int]]:
    """The best columns for each field; more than one means a tie. Sizes are in two columns or in one, never both."""
    mapped = {field: columns_for(field, header, wanted) for field, wanted in mapping.items()}
    taken = {column for columns in mapped.values() for column in columns}
    if "operation" in mapping:  # who says where the operation is has said all of it
        mapped.setdefault("colour", [])
    ranked: dict[str, dict[tuple[int, ...], list[int]]] = {}
    spanish = None
    for column, title in enumerate(header[:HEADER_COLUMNS]):
        options = meanings(title)
        if len(options) > 1:
            spanish = _words_in(header, "Spanish") > _words_in(header, "French") if spanish is None else spanish
            options = tuple(option for option in options if (option.field == "label") == spanish)
        for option in options:
            if option.field in FIELDS and option.field not in mapped and column not in taken:
                ranked.setdefault(option.field, {}).setdefault(option.rank, []).append(column)
    tied = {field: by_rank[min(by_rank)] for field, by_rank in ranked.items()}
    best = {field: columns if field == "colour" else _native(header, columns) for field, columns in tied.items()}
    best |= {field: columns for field, columns in mapped.items() if columns}
    if mapping.get("size"):
        return {field: columns for field, columns in best.items() if field not in SIZES}
    if best.keys() >= set(SIZES) or any(map(mapping.get, SIZES)):
        best.pop("size", None)
    return best


def _native(header: list[str], columns: list[int]) -> list[int]:
    """In an English list, "EN" beside "Width" is not the Turkish width."""
    if len(columns) == 1:
        return columns
    sizes = [title for title in header[:HEADER_COLUMNS] if axis_of(title) and len(words(title)) == 1]
    own = spoken(max(LANGUAGES, key=lambda language: (_words_in(sizes, language), _words_in(header, language))))
    foreign = [column for column in columns if own.isdisjoint([squash(header[column]), *words(header[column])])]
    return [column for column in columns if column not in foreign] or columns


def _words_in(header: list[str], language: str) -> int:
    return len({word for title in header[:HEADER_COLUMNS] for word in words(title)} & spoken(language))
