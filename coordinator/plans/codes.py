"""What a scanner may type for a part: its id, the barcode that the door came with, or the code on our label."""

import re
from collections.abc import Iterable
from functools import lru_cache
from hashlib import blake2s

from blackboard.stored.records import Part
from coordinator.plans.keyboards import as_scanned

# Without the letters that French and German keyboards move (A, M, Q, W, Y, Z), or that read as digits.
_SIGNS = "23456789BCDEFGHJKNPRSTUVX"
_LENGTH = 10  # what the smallest QR code holds at its strongest error correction
_NUMBER = re.compile(r"([0-9]+)(?:[.,]0+)?")


@lru_cache(maxsize=50_000)  # a scan compares its code with that of every door
def code_of(part_id: str) -> str:
    """Follows from the id alone, so nothing is stored and a label can be printed again. Printed labels rely on it."""
    number = int.from_bytes(blake2s(part_id.encode(errors="replace")).digest())
    return "".join(_SIGNS[number // len(_SIGNS) ** place % len(_SIGNS)] for place in range(_LENGTH))


def is_code(text: str) -> bool:
    return len(text) == _LENGTH and set(text.upper()).issubset(_SIGNS)


def scanned(text: str, parts: Iterable[Part]) -> list[Part]:
    """The parts that answer to a scan. Like doors may share a barcode.

    Where nothing answers to it as it stands, allow for the keyboard's layout and for the forms of a number. That
    counts only if it leads to one door, or to one barcode.
    """
    text, parts = text.strip(), list(parts)
    if found := scanned_exactly(text, parts):
        return found
    readings = {text, *as_scanned(text)}
    found = [part for reading in readings - {text} for part in scanned_exactly(reading, parts)]
    if not found and (numbers := set(filter(None, map(_number_in, readings)))):
        found = [part for part in parts if _number_in(part.barcode) in numbers]
    is_clear = len({part.barcode or part.part_id for part in found}) == 1
    return found if is_clear else []


def scanned_exactly(text: str, parts: Iterable[Part]) -> list[Part]:
    """Only case is ignored, as Caps Lock may be on."""
    text = text.strip()
    folded, code = text.casefold(), text.upper() if is_code(text) else None
    found = [
        part
        for part in parts
        if folded in (part.part_id.casefold(), part.barcode.casefold()) or (code and code_of(part.part_id) == code)
    ]
    return [part for part in found if part.part_id == text] or (found if text else [])


def _number_in(barcode: str) -> str | None:
    """Scanners add or drop zeros in front, and spreadsheets drop them and add ".0"."""
    digits = _NUMBER.fullmatch(barcode)
    return digits[1].lstrip("0") if digits else None
