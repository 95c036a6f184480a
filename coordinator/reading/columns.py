"""Match the cells of a header to fields."""

from collections.abc import Sequence

from coordinator.reading.headers import axis_of, meanings
from coordinator.reading.limits import HEADER_COLUMNS
from coordinator.reading.options import FIELDS
from coordinator.reading.spelling import name_key, squash, words
from coordinator.reading.table import position_in
from coordinator.reading.vocabulary import LANGUAGES, spoken

SIZES = ("width", "height")


def column_named(header: Sequence[str], wanted: str) -> int | None:
    """Look a column up by position, or by a name that is matched ever more loosely."""
    if (position := position_in(wanted)) is not None:
        return position
    for key in (str, name_key, squash):
        titles = [key(title) for title in header]
        if key(wanted) and key(wanted) in titles:
            return titles.index(key(wanted))
    return None


def candidates(header: list[str], mapping: dict[str, str]) -> dict[str, list[int]]:
    """The best columns for each field; more than one means a tie. Sizes are in two columns or in one, never both."""
    mapped = {field: column_named(header, wanted) for field, wanted in mapping.items()}
    ranked: dict[str, dict[tuple[int, ...], list[int]]] = {}
    spanish = None
    for column, title in enumerate(header[:HEADER_COLUMNS]):
        options = meanings(title)
        if len(options) > 1:
            spanish = _words_in(header, "Spanish") > _words_in(header, "French") if spanish is None else spanish
            options = tuple(option for option in options if (option.field == "label") == spanish)
        for option in options:
            if option.field in FIELDS and option.field not in mapping and column not in mapped.values():
                ranked.setdefault(option.field, {}).setdefault(option.rank, []).append(column)
    best = {field: _native(header, by_rank[min(by_rank)]) for field, by_rank in ranked.items()}
    best |= {field: [column] for field, column in mapped.items() if column is not None}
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
