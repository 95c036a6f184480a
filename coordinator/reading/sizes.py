"""Turn a cell like `~ 1.197,5 mm` or `2' 5 1/2"` into millimetres."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from functools import cache, lru_cache
from typing import get_args

from coordinator.reading.limits import MAX_SIZE_MM
from coordinator.reading.options import DecimalMark, Unit
from coordinator.reading.spelling import quoted
from coordinator.reading.table import Cell, text_of
from coordinator.reading.vocabulary import MILLIMETRES, UNITS

_BLANKS = {"", "-", "--", "—", "/", "n/a", "na", "null", "none"}
_LONGEST_CELL = 40
_LONGEST_BELIEVABLE_MM = 20_000
_LONGEST_BOARD_MM = 6_000
_LOOK_ALIKES = str.maketrans("’′‘´”″“−–⁄", "''''\"\"\"--/")  # noqa: RUF001

_TIMES = re.compile("[x×*✕\N{CYRILLIC SMALL LETTER HA}\N{FULLWIDTH ASTERISK}]| by ", re.IGNORECASE)
_LETTER = re.compile(r"^[wbhltd][ :=]*(?=\d)|(?:(?<=[\d\"])| )\(?[wbhltd]\)?$")
_NUMBER = r"(?P<number>[\d.,][\d.,' ]*?)(?P<exponent>e[+-]?\d{1,2})? ?(?P<unit>[a-z\u0430-\u9fff]{1,12}|\"|)\.?"
_IMPERIAL = (
    r"(?:(?P<feet>\d+(?:[.,]\d+)?) ?(?:'|ft\.?|feet|foot)[ -]*)?"
    r"(?:(?P<whole>\d+(?:[.,]\d+)?)(?![\d/])[ +-]*)?"
    r"(?:(?P<over>\d+) ?/ ?(?P<under>\d+))? ?(?P<mark>\"|in\.?|inch|inches)?"
)
_GROUPED = r"[1-9]\d{0,2}(?P<group>[.,' ])\d{3}(?:(?P=group)\d{3})*(?:(?!(?P=group))(?P<mark>[.,])\d+)?"
_UNGROUPED = r"\d+(?:[.,]\d*)?|[.,]\d+"
_TWO_READINGS = r"[1-9]\d{0,2}[.,]\d{3}"


@cache
def _pattern(source: str) -> re.Pattern[str]:
    """Compiled on first use: a list of whole millimetres needs none of them."""
    return re.compile(source, re.ASCII)


def looks_like_size(text: str) -> bool:
    return _tidy(text).lstrip("-.,")[:1].isdigit()


def factors(cell: Cell) -> list[str]:
    """The two or three sizes in a cell like `44,5 x 71,5 cm`, each with its unit. Any other cell stays whole."""
    text = text_of(cell)
    found = [_LETTER.sub("", piece) for piece in _pieces(text)]
    if len(found) not in (2, 3) or not all(map(looks_like_size, found)):
        return [text]
    # A unit that only the last size has holds for all.
    unit = re.sub(r".*\d", "", found[-1])
    return [piece + unit for piece in found[:-1]] + found[-1:] if all(p[-1].isdigit() for p in found[:-1]) else found


def letters(cell: Cell) -> list[str]:
    """Those of a cell like `445W x 715H`, if each of its sizes has one."""
    found = [_LETTER.search(piece) for piece in _pieces(text_of(cell))]
    return [letter[0].strip(" :=()") for letter in found if letter] if all(found) else []


def _pieces(text: str) -> list[str]:
    return [_tidy(piece) for piece in _TIMES.split(text)] if len(text) <= 3 * _LONGEST_CELL else []


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and _tidy(cell) in _BLANKS


def decimal_mark_in(cells: Iterable[Cell]) -> str | None:
    """The decimal mark that these sizes show, if they show exactly one."""
    marks = set()
    for cell in cells:
        if isinstance(cell, str) and not cell.isdigit() and (found := _pattern(_NUMBER).fullmatch(_tidy(cell))):
            number = found["number"].strip()
            if _pattern(_TWO_READINGS).fullmatch(number):
                continue
            if grouped := _pattern(_GROUPED).fullmatch(number):
                marks.add(grouped["mark"])
            elif _pattern(_UNGROUPED).fullmatch(number) and number[-1].isdigit():
                marks.update(set(number) & set(".,"))
    marks.discard(None)
    return marks.pop() if len(marks) == 1 else None


class SizeReader:
    """Reads the sizes of one file, and remembers which units it met."""

    def __init__(self, cells: Iterable[Cell], decimal: DecimalMark | None) -> None:
        self._mark = {"point": ".", "comma": ","}[decimal] if decimal else decimal_mark_in(cells)
        self.units_named: set[Unit] = set()
        self.unit_assumed = False

    def millimetres(self, cell: Cell, unit: Unit | None) -> float:
        """`unit` is for a cell that names none. No size gives 0, and a bad one raises ValueError."""
        if isinstance(cell, str):
            text = _tidy(cell)
            if text in _BLANKS:
                return 0.0
            try:
                value, unit = self._measure(text.removeprefix("-"), unit)
            except ValueError as error:
                raise ValueError(f"{quoted(text_of(cell))} {error}") from None
            value = -value if text.startswith("-") else value
        else:
            value = cell
        size = round(value * MILLIMETRES[unit or "mm"], 4)
        if size < 0:
            raise ValueError(f"{quoted(text_of(cell))} is negative")
        if size > MAX_SIZE_MM:
            raise ValueError(f"{quoted(text_of(cell))} is over the limit of {MAX_SIZE_MM:,} mm")
        if size and unit:
            self.units_named.add(unit)
        elif size:
            self.unit_assumed = True
        return size

    def _measure(self, text: str, unit: Unit | None) -> tuple[float, Unit | None]:
        if text.isascii() and text.isdigit():
            return float(text), unit
        found = _pattern(_NUMBER).fullmatch(text)
        if found and (found["unit"] in UNITS or found["unit"] in ("", '"')):
            own_unit = "in" if found["unit"] == '"' else UNITS.get(found["unit"], unit)
            if (value := self._number(found["number"].strip(), own_unit, found["exponent"] or "")) is not None:
                return value, own_unit
        return _inches(text, unit), "in"

    def _number(self, number: str, unit: Unit | None, exponent: str) -> float | None:
        if not exponent and _pattern(_TWO_READINGS).fullmatch(number):
            whole = float(number[:-4] + number[-3:])
            # Nobody paints a 597 m door, so "597.000" has only one reading.
            if number[-4] == self._mark or whole * MILLIMETRES[unit or "mm"] > _LONGEST_BELIEVABLE_MM:
                return whole / 1000
            if self._mark is None:
                raise ValueError(
                    f"could be {whole:g} or {whole / 1000:g}; "
                    "name the file's decimal mark with --decimal comma or --decimal point"
                )
            return whole
        if _pattern(_UNGROUPED).fullmatch(number):
            return float(number.replace(",", ".") + exponent)
        if grouped := _pattern(_GROUPED).fullmatch(number):
            return float(number.replace(grouped["group"], "").replace(",", ".") + exponent)
        return None


@lru_cache(maxsize=4096)
def rough_size(cell: Cell, unit: Unit | None = None) -> float:
    """Enough to compare sides by, and 0 for a bad one. Faults are found when the sizes are read in earnest."""
    readings = []
    for mark in get_args(DecimalMark):
        with suppress(ValueError):
            readings.append(SizeReader((), mark).millimetres(cell, unit))
    if readings:  # "19,000" is 19 mm, and "2,100" is 2100 mm
        return min(readings) if max(readings) >= _LONGEST_BOARD_MM else max(readings)
    with suppress(ValueError):  # a bare fraction
        return SizeReader((), "point").millimetres(cell, "in") / MILLIMETRES["in"] * MILLIMETRES[unit or "mm"]
    return 0.0


def _inches(text: str, unit: Unit | None) -> float:
    found = _pattern(_IMPERIAL).fullmatch(text)
    if not found or not (found["feet"] or found["over"]):
        raise ValueError("is not a size")
    feet, whole, over = (float((found[part] or "0").replace(",", ".")) for part in ("feet", "whole", "over"))
    under = float(found["under"] or 1)
    if not over < under <= 64:  # "151/2" has lost a space, and "597/717" is two sizes
        raise ValueError("is not a size")
    if not (found["feet"] or found["mark"] or unit == "in"):
        remedy = f", not in {unit}" if unit else "; add --unit in"  # the flag yields to a unit in the file
        raise ValueError(f"is a fraction, which is read only in inches{remedy}")
    return 12 * feet + whole + over / under


def _tidy(cell: str) -> str:
    """One spelling for spaces, quotes and fraction signs, without the marks that only decorate a number."""
    text = text_of(cell)
    if len(text) > _LONGEST_CELL:
        return "?"
    if not text.isascii():
        text = "".join(map(_plain_character, text)).translate(_LOOK_ALIKES)
    if text.startswith('="') and text.endswith('"'):  # how exporters make a spreadsheet keep text
        text = text[2:-1]
    return " ".join(text.lower().replace("''", '"').lstrip("~≈'+ ").split())


def _plain_character(character: str) -> str:
    form = unicodedata.decomposition(character)
    if form.startswith(("<fraction>", "<wide>")):
        return " " * form.startswith("<fraction>") + unicodedata.normalize("NFKC", character)
    return character
