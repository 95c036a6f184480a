"""Compare what people type, whatever its case and spacing."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from fnmatch import fnmatchcase

from blackboard.errors import unknown

_WORD = re.compile(r"[^\W_]+")
_ACCENT = re.compile("[\u0300-\u036f]")
_STROKES = {ord("ł"): "l", ord("\N{LATIN SMALL LETTER DOTLESS I}"): "i"}
# The capital of a Turkish i has a dot, and I is that of the dotless one. Editors curl apostrophes and lengthen dashes.
_TYPED_ALIKE = str.maketrans("\N{LATIN SMALL LETTER DOTLESS I}’–—", "i'--")
_LIST_MARKS = re.compile(r"[\s,;|]+")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))


def trim(text: str) -> str:
    """Drop spaces at the ends, and the invisible marks that pasted text carries."""
    return text.strip() if text.isascii() else text.translate(_INVISIBLE).strip()


def name_key(name: str) -> str:
    """Two names of workstations, operations or tools are the same when their keys are."""
    return " ".join(unicodedata.normalize("NFC", trim(name)).casefold().split())


def order_key(name: str) -> str:
    """Two orders are the same when their keys are. A spreadsheet may save the number 1001 as 1001.0 or 1 001."""
    key = without_decimals(name_key(name)).translate(_TYPED_ALIKE).replace("i\N{COMBINING DOT ABOVE}", "i")
    return re.sub(r"\D", "", key) if re.fullmatch(r"[1-9]\d{0,2}([ ,']\d{3})+", key) else key


def without_decimals(code: str) -> str:
    """A code of digits, as it was before a spreadsheet made 9010.0 of it."""
    return found[1] if (found := re.fullmatch(r"([1-9]\d{2,})[.,]00?", code)) else code


def plain(text: str) -> str:
    """In lower case and without accents."""
    if not text.isascii():
        text = _ACCENT.sub("", unicodedata.normalize("NFKD", trim(text))).lower().translate(_STROKES)
    return text.casefold()


def words(text: str) -> list[str]:
    """The plain words of a header or a keyword."""
    return _WORD.findall(plain(text))


def squash(text: str) -> str:
    return "".join(words(text))


def wildcard(pattern: str) -> Callable[[str], bool]:
    """Only * is special: brackets and question marks occur in the names of materials."""
    escaped = pattern.replace("[", "[[]").replace("?", "[?]")
    return lambda text: fnmatchcase(text, escaped)


def quoted(text: str) -> str:
    """A person's text inside a message: short, and with control characters escaped."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


class Names:
    """The shop's names of one kind. A look-up gives the shop's spelling, or raises ValueError."""

    def __init__(self, kind: str, names: Iterable[str], key: Callable[[str], str] = name_key) -> None:
        self._kind, self._key = kind, key
        self._by_key = {key(name): name for name in names}
        self._by_words = {_split(name): name for name in self._by_key.values()}
        self._most_words = max(map(len, self._by_words), default=1)

    def spelling(self, text: str) -> str | None:
        return self._by_key.get(self._key(text))

    def one(self, text: str) -> str:
        if (name := self.spelling(text)) is None:
            raise ValueError(unknown(self._kind, text[:100], self._by_key.values()))
        return name

    def one_or_new(self, text: str) -> str:
        """Accept a name that the shop does not have; its first spelling stands for the later ones."""
        return self._by_key.setdefault(self._key(text), " ".join(text.split()))

    def several(self, text: str) -> tuple[str, ...]:
        """Read a list of names. A name may itself hold spaces, so the longest match comes first."""
        if self.spelling(text):
            return (self.one(text),)
        found, given, at = [], _split(text), 0
        while at < len(given):
            runs = (given[at : at + length] for length in range(self._most_words, 0, -1))
            run = next((run for run in runs if run in self._by_words), given[at : at + 1])
            found.append(self._by_words.get(run) or self.one(run[0]))
            at += len(run)
        return tuple(dict.fromkeys(found))


def _split(text: str) -> tuple[str, ...]:
    return tuple(filter(None, _LIST_MARKS.split(name_key(text))))
