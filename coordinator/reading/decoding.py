"""Turn the bytes of a text file into text with plain line ends."""

import codecs
import re
from contextlib import suppress
from typing import NamedTuple

from blackboard.errors import BadInput
from coordinator.reading.spelling import quoted, squash
from coordinator.reading.vocabulary import LANGUAGES, spoken

_MARKS = (  # UTF-32 comes first, because its mark begins with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_CODE_PAGES = ("cp1252", "cp1250", "iso8859-2", "mac-roman", "cp850")  # the likeliest first
_SAMPLE_BYTES = 8192


class Decoded(NamedTuple):
    text: str
    encoding: str
    guessed: bool  # nothing in the file confirms the code page


def decode(data: bytes, name: str, encoding: str | None = None, remedy: str = "save it as UTF-8") -> Decoded:
    guessed = False
    encoding = encoding or _unicode_form(data)
    if encoding is None:
        encoding, guessed = _code_page(data)
    try:
        text = data.decode(encoding)
        text.encode()  # a few codecs let half a surrogate pair through, and nothing can store that
    except UnicodeDecodeError as error:
        before = data[: error.start]
        line = max(before.count(b"\n"), before.count(b"\r")) + 1
        raise BadInput(f"{name}, line {line}: this is not {encoding} text; {remedy}") from None
    except (LookupError, ValueError):
        raise BadInput(f"{name}: cannot be read as {quoted(encoding)}; encodings have names like cp1250") from None
    text = text.lstrip("\ufeff").rstrip("\x1a\0")  # DOS programs end a file with Ctrl-Z
    if "\0" in text:
        raise BadInput(f"{name}: this is not a text file in {encoding}; {remedy}")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return Decoded(text, encoding, guessed)


def _unicode_form(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Digits and separators have a zero byte in UTF-16, and its side gives the byte order.
    sample = data[:_SAMPLE_BYTES]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if abs(even - odd) > len(sample) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    if data.isascii():
        return "utf-8"
    # Damaged UTF-8 is better refused at its line than read as a code page, which would garble every accent.
    text = data.decode(errors="ignore")
    bad_bytes = len(data) - len(text.encode())
    good_letters = len(text) - len(text.encode("ascii", errors="ignore"))
    return "utf-8" if good_letters >= bad_bytes else None


def _code_page(data: bytes) -> tuple[str, bool]:
    """Choose the code page under which the most accented words are words that we know."""
    vocabulary = frozenset[str]().union(*map(spoken, LANGUAGES))
    recognised = {}
    for page in _CODE_PAGES:
        with suppress(UnicodeDecodeError):
            found = set(re.findall(r"[^\W\d_]{4,}", data.decode(page)[:_SAMPLE_BYTES]))
            recognised[page] = sum(not word.isascii() and squash(word) in vocabulary for word in found)
    best = max(recognised, key=recognised.__getitem__)
    return best, recognised[best] == 0
