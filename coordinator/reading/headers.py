"""What one header cell means."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from coordinator.reading.options import FIELDS, ORDER_FIELDS, Unit
from coordinator.reading.spelling import squash, words
from coordinator.reading.vocabulary import UNITS, known

_SIDES = ("width", "height", "length")
_AXES = (*_SIDES, "depth", "thickness")
_LONGEST_HEADER = 60
_BRACKETS = re.compile(r"[(\[（][^)\]）]*[)\]）]")  # noqa: RUF001
_TIMES = re.compile("[x\N{CYRILLIC SMALL LETTER HA}]")
TENTATIVE = (2,)  # the rank of a due date that is guessed from its words, and whose faults are only warnings


class Meaning(NamedTuple):
    field: str  # or "depth" or "thickness", from which nothing is read by name
    rank: tuple[int, ...]  # among the columns for one field, the lowest wins
    axis: str = ""  # of a single size
    unit: Unit | None = None


def meanings(header: str) -> tuple[Meaning, ...]:
    """Usually one or none. "Nombre" has two: a name in Spanish and a quantity in French."""
    return _meanings(header) if len(header) <= _LONGEST_HEADER else ()


def axis_of(header: str) -> str:
    return next((meaning.axis for meaning in meanings(header)), "")


def axes_in(header: str) -> list[str]:
    """The order of the sizes under a header like "Size (H x W)" or "LxBxH"."""
    return [axis for word in _factors(words(header)) if (axis := _axis_words().get(word))]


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
    if (squashed := "".join(found)) in _plain():
        return _plain()[squashed]
    if not found:
        return ()
    meaning = _one_size(header, found) or _several_sizes(found) or _quantity(header) or _other(header, found)
    meaning = meaning or _compound(squash(_BRACKETS.sub("", header))) or _compound(squashed)
    return (meaning,) if meaning else ()


@cache
def _plain() -> dict[str, tuple[Meaning, ...]]:
    table: dict[str, dict[str, Meaning]] = {}
    for field in FIELDS:
        for rank, kind in enumerate((field, field + "?")):
            for word in known(kind):
                table.setdefault(word, {}).setdefault(field, Meaning(field, (rank,)))
    sizes = {word: (_sized(axis, []),) for word, axis in _axis_words().items()}
    together = {word: (_sized("", []),) for word in known("size")}
    return {word: tuple(by_field.values()) for word, by_field in table.items()} | sizes | together


@cache
def _axis_words() -> dict[str, str]:
    return {word: axis for axis in reversed(_AXES) for word in known(axis)}


def _one_size(header: str, found: list[str]) -> Meaning | None:
    """A size word among qualifiers and units, spaced or not: "Length - raw", "Fertigbreite", "widthMm"."""
    if len(set(axes_in(header))) > 1 and re.search(r"\w\s*[×*]\s*\w|\w\s+[x\u0445]\s+\w", header.lower()):
        return None
    pieces = [piece for word in found for piece in _unjoined(word)]
    # Some fillers are sizes when they stand alone: the Polish "w", and the French "en", which is a Turkish width.
    core = [word for word in pieces if word not in _qualifiers()] or [w for w in pieces if w in _axis_words()][:1]
    beside = [word for word in pieces if word not in core]
    # "Height (H)" and "Width / Breite" say one thing twice, and "Length (Y)" gives it a letter.
    letters = {squash(text) for text in _BRACKETS.findall(header)} | {"x", "y", "z"}
    named = [word for word in core if len(word) > 1 or word not in letters] or core
    axes = [_axis_words().get(word, "") for word in named]
    if not axes or not all(axes) or len({_sized(axis, []).field for axis in axes}) > 1:
        return None
    return _sized(axes[0], beside, wordy=len(core) > 1 or not known("size").isdisjoint(set(beside) - {"size"}))


def _several_sizes(found: list[str]) -> Meaning | None:
    """Such as "Finished size (mm)" and "W x H"."""
    pieces = [piece for word in _factors(found) for piece in _unjoined(word)]
    axes = [word for word in pieces if word in _axis_words()]
    others = {word for word in pieces if len(word) > 1 and word not in axes}
    if others <= _qualifiers() and (len(axes) > 1 or not known("size").isdisjoint(others)):
        return _sized("", pieces)
    return None


def _quantity(header: str) -> Meaning | None:
    """Such as "Qty (pcs)" and "No. of doors", but not "Edge qty" or "Door no."."""
    found = words(header.replace("#", " no "))
    counting = known("quantity", "quantity?")
    if counting.intersection(found) and known("quantity", "quantity?", "count").issuperset(found):
        return Meaning("quantity", (2,))
    first, *rest = found
    counted = first in known("amount", "number", "numbering") and known("things").intersection(rest) - {"door"}
    if counted or counting.intersection(found):
        allowed = known("quantity", "quantity?", "count", "things", "filler", "amount")
        return Meaning("quantity", (3,)) if allowed.issuperset(rest if counted else found) else None
    return None


def _other(header: str, found: list[str]) -> Meaning | None:
    """Such as "Order no.", "Due (dd/mm/yyyy)" and the "size.unit" of nested JSON."""
    unnumbered = [word for word in found if word not in known("number", "numbering", "filler")]
    for squashed, fields in (
        ("".join(unnumbered), ("order", "barcode")),
        (squash(_BRACKETS.sub("", header)), ORDER_FIELDS),
    ):
        for meaning in _plain().get(squashed, ()):
            if meaning.field in fields:
                return meaning
    if found[-1] in known("unit") and _several_sizes(found[:-1]):
        return Meaning("unit", (1,))
    return None


def _compound(squashed: str) -> Meaning | None:
    """Such as "JobNumber", "Paint colour" and "Date required", whether or not the words are set apart."""
    numbering = _long(known("number", "numbering", "naming"))
    for rank, kind in enumerate(("order", "order?")):
        linked = {word + "s" for word in known(kind) if len(word) > 5}  # as in "Kommissionsnummer"
        if _is_made_of(squashed, known(kind) | linked, numbering):
            return Meaning("order", (rank,))
    if squashed in known("colour") or _is_made_of(squashed, known("colour"), numbering | known("colour_filler")):
        return Meaning("colour", (0,))
    if _is_made_of(squashed, known("promise"), known("date")):
        return Meaning("due", TENTATIVE)
    return None


def _is_made_of(text: str, main: frozenset[str], beside: frozenset[str]) -> bool:
    """Whether the text can be cut into two or more such words, of which one at least is a main one."""
    has_main = {0: {False}}  # by each place that whole words reach: whether a main one is among them
    for end in range(1, len(text) + 1):
        for start in list(has_main):
            if (word := text[start:end]) != text and (word in main or word in beside):
                has_main.setdefault(end, set()).update(found or word in main for found in has_main[start])
    return True in has_main.get(len(text), ())


def _long(spellings: frozenset[str]) -> frozenset[str]:
    return frozenset(word for word in spellings if len(word) > 1)


def _sized(axis: str, beside: list[str], wordy: bool = False) -> Meaning:
    raw, finished = (not known(kind).isdisjoint(beside) for kind in ("raw", "finished"))
    units = [UNITS[word] for word in beside if word in UNITS]  # the last counts: "Länge in mm"
    field = {"length": "height", "": "size"}.get(axis, axis)
    return Meaning(field, (raw, axis == "length", not finished, wordy), axis, units[-1] if units else None)


def _factors(found: list[str]) -> list[str]:
    """The words, with "wxh" taken apart."""
    factors: list[str] = []
    for word in found:
        pieces = _TIMES.split(word)
        factors += pieces if sum(piece in _axis_words() for piece in pieces) > (len(word) > 3) else [word]
    return factors


def _unjoined(word: str) -> list[str]:
    """Take "fertigbreite" apart. Only a long word may be joined to others, or "Bin" would be a width in inches."""
    if word not in _axis_words() and word not in _qualifiers():
        for stem in _stems():
            if stem in word:
                before, _, after = (_qualifier().findall(piece) for piece in word.partition(stem))
                if "".join(pieces := [*before, stem, *after]) == word:
                    return pieces
    return [word]


@cache
def _stems() -> list[str]:
    ideograph = "\u4e00"
    return sorted(word for word in known(*_AXES, "size") if len(word) > 4 or word >= ideograph)


@cache
def _qualifiers() -> frozenset[str]:
    return known("finished", "raw", "filler", "size").union(UNITS)


@cache
def _qualifier() -> re.Pattern[str]:
    return re.compile("|".join(sorted(_qualifiers(), key=len, reverse=True)))
