"""What one header cell means."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from coordinator.reading.options import FIELDS, Unit
from coordinator.reading.spelling import words
from coordinator.reading.vocabulary import UNITS, known

_AXES = ("width", "height", "length")
_LONGEST_HEADER = 60


class Meaning(NamedTuple):
    field: str
    rank: tuple[int, ...]  # among the columns for one field, the lowest wins
    axis: str = ""  # of a size: width, height or length
    unit: Unit | None = None


def meanings(header: str) -> tuple[Meaning, ...]:
    """Usually one or none. "Nombre" has two: a name in Spanish and a quantity in French."""
    return _meanings(header) if len(header) <= _LONGEST_HEADER else ()


def unit_in(header: str) -> Unit | None:
    """The unit that a header of any wording ends with, as in "Dim A (cm)"."""
    if sizes := [meaning.unit for meaning in meanings(header) if meaning.unit]:
        return sizes[0]
    if header.rstrip(")] ").endswith(('"', "″", "''")):
        return "in"
    found = words(header)
    return UNITS.get(found[-1]) if len(found) > 1 else None


@lru_cache(maxsize=1024)
def _meanings(header: str) -> tuple[Meaning, ...]:
    found = words(header)
    squashed = "".join(found)
    if squashed in _plain():
        return _plain()[squashed]
    if size := _size(found):
        return (size,)
    # "Qty (pcs)" and "Total quantity" are quantities, but "Edge qty" is not.
    counting = known("quantity") | known("quantity?")
    if counting.intersection(found) and (counting | known("count")).issuperset(found):
        return (Meaning("quantity", (2,)),)
    return ()


@cache
def _plain() -> dict[str, tuple[Meaning, ...]]:
    table: dict[str, dict[str, Meaning]] = {}
    for field in FIELDS:
        for rank, kind in enumerate((field, field + "?")):
            for word in known(kind):
                table.setdefault(word, {}).setdefault(field, Meaning(field, (rank,)))
    sizes = {word: (_sized(axis, []),) for axis in _AXES for word in known(axis)}
    return {word: tuple(by_field.values()) for word, by_field in table.items()} | sizes


def _size(found: list[str]) -> Meaning | None:
    """A size word among qualifiers and units, spaced or not: "Length - raw", "Fertigbreite", "widthMm"."""
    core = [word for word in found if not _qualifier().fullmatch(word)]
    beside = [word for word in found if word not in core]
    if not core and "w" in found:  # a filler in Polish, and a width when it stands alone
        core = ["w"]
    if len(core) != 1:
        return None
    for axis in _AXES:
        if core[0] in known(axis):
            return _sized(axis, beside)
        # Only a long word may be joined to others, or "Bin" would be a width in inches.
        for word in sorted(word for word in known(axis) if len(word) > 4 and word in core[0]):
            before, _, after = core[0].partition(word)
            joined = _qualifier().findall(before) + _qualifier().findall(after)
            if "".join(joined) == before + after:
                return _sized(axis, joined + beside)
    return None


def _sized(axis: str, beside: list[str]) -> Meaning:
    raw, finished = (not known(kind).isdisjoint(beside) for kind in ("raw", "finished"))
    units = [UNITS[word] for word in beside if word in UNITS]  # the last counts: "Länge in mm"
    field = "width" if axis == "width" else "height"
    return Meaning(field, (raw, axis == "length", not finished), axis, units[-1] if units else None)


@cache
def _qualifier() -> re.Pattern[str]:
    qualifiers = {*known("finished"), *known("raw"), *known("filler"), *UNITS}
    return re.compile("|".join(sorted(qualifiers, key=len, reverse=True)))
