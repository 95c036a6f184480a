"""What a scanner may type for a part: its id, the barcode that the door came with, or the code on our label."""

from collections.abc import Iterable
from hashlib import blake2s

from blackboard.stored.records import Part

# Without the letters that French and German keyboards move (A, M, Q, W, Y, Z), or that read as digits.
_SIGNS = "23456789BCDEFGHJKNPRSTUVX"
_LENGTH = 10  # what the smallest QR code holds at its strongest error correction


def code_of(part_id: str) -> str:
    """Follows from the id alone, so nothing is stored and a label can be printed again. Printed labels rely on it."""
    number = int.from_bytes(blake2s(part_id.encode(errors="replace")).digest())
    return "".join(_SIGNS[number // len(_SIGNS) ** place % len(_SIGNS)] for place in range(_LENGTH))


def is_code(text: str) -> bool:
    return len(text) == _LENGTH and set(text.upper()).issubset(_SIGNS)


def scanned(text: str, parts: Iterable[Part]) -> list[Part]:
    """The parts that answer to a scan. Like doors may share a barcode. Case is ignored, as Caps Lock may be on."""
    text = text.strip()
    folded, code = text.casefold(), text.upper() if is_code(text) else None
    found = [
        part
        for part in parts
        if folded in (part.part_id.casefold(), part.barcode.casefold()) or (code and code_of(part.part_id) == code)
    ]
    return [part for part in found if part.part_id == text] or (found if text else [])
