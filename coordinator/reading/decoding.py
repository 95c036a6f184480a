"""Turn the bytes of a text file into text with plain line ends."""

import codecs
import re
from contextlib import suppress
from functools import cache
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
_SAMPLE_BYTES = 8192
_STRAY_ZEROS = 2  # more show a file that is no text, or is in another encoding


class Decoded(NamedTuple):
    text: str
    encoding: str
    guessed: bool  # nothing in the file confirms the code page


def decode(data: bytes, name: str, encoding: str | None = None, remedy: str = "save it as UTF-8") -> Decoded:
    encoding, guessed = (encoding, False) if encoding else _encoding_of(data)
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
    if 0 < text.count("\0") <= _STRAY_ZEROS:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise BadInput(f"{name}, line {line}: there is a zero byte in the text; delete it, or save the file again")
    if "\0" in text:
        raise BadInput(f"{name}: this is not a text file in {encoding}; {remedy}")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return Decoded(text, encoding, guessed)


def _encoding_of(data: bytes) -> tuple[str, bool]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding, False
    # Digits and separators have a zero byte in UTF-16, and its side gives the byte order.
    sample = data[:_SAMPLE_BYTES]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if abs(even - odd) > len(sample) / 8:
        return "utf-16-le" if odd > even else "utf-16-be", False
    if data.isascii():
        return "utf-8", False
    text = data.decode(errors="ignore")
    if not (bad_bytes := len(data) - len(text.encode())):
        return "utf-8", False
    page, evidence = _code_page(data)
    # Damaged UTF-8 is better refused at its line than read as a code page, which would garble every accent.
    # But much Chinese and DOS Cyrillic text passes for UTF-8 by chance.
    good_letters = len(text) - len(text.encode("ascii", errors="ignore"))
    return ("utf-8", False) if good_letters >= bad_bytes and evidence < 2 else (page, not evidence)


def _code_page(data: bytes) -> tuple[str, int]:
    """The code page that gives the most known words of a language written in it, and how many are not plain ASCII."""
    words_under = cache(lambda page: _words(data[:_SAMPLE_BYTES].decode(page, errors="ignore")))
    merits = []
    for name, language in LANGUAGES.items():
        for page in language.code_pages:
            found = [word for word, squashed in words_under(page).items() if squashed in spoken(name)]
            merits.append((sum(not word.isascii() for word in found), len(found), page))
    for evidence, _, page in sorted(merits, key=lambda merit: merit[:2], reverse=True):
        with suppress(UnicodeDecodeError):
            data.decode(page)
            return page, evidence
    return "cp850", 0


def _words(text: str) -> dict[str, str]:
    """With their squashed forms. Short words match by chance, and Chinese ones stand without spaces."""
    found = re.findall(r"[^\W\d_]{4,}|(?<!\w)[\u4e00-\u9fff](?!\w)", text)
    return {word: squash(word) for word in {*found, *re.findall(r"(?=([\u4e00-\u9fff]{2}))", text)}}
