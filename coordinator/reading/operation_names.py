"""Find the operation or the finish that a part list names: "Matt White" and "white, matt" are both `matt-white`."""

import re
from collections.abc import Callable, Iterator

from blackboard.stored.shop import Shop
from coordinator.reading.limits import MAX_NAME
from coordinator.reading.spelling import name_key, plain, wildcard

_SEPARATOR = r"[\s_.,/()–—-]"
_PIECE = re.compile(rf"\d+|(?:(?!{_SEPARATOR})\D)+")


class OperationNames:
    """A shop that lists no operations takes any name. The first spelling of a new one stands for the later ones."""

    def __init__(self, shop: Shop) -> None:
        self._shop = shop
        self.takes_any = not shop.operations
        written = list(dict.fromkeys([*shop.operations, *_finishes_and_mentions(shop)]))
        self.names = [name for name in written if "*" not in name or name in shop.operations]
        # A lone * says nothing of how a name is spelled, so it counts only as a finish, and last.
        self._patterns = [name for name in written if "*" in name and name != "*" and name not in shop.operations]
        self._patterns += ["*"] * ("*" in shop.finishes and not self.takes_any)
        # From the strictest on. A key that several names share finds none of them.
        self._by_key = {key: _index(self.names, key) for key in (name_key, _without_separators, _in_any_order)}
        self._by_key[name_key] = {name_key(name): name for name in reversed(self.names)}
        self._new: dict[str, str] = {}

    def known(self, text: str) -> str | None:
        """In the shop's spelling, if the shop speaks of it by name or by pattern."""
        for key, names in self._by_key.items():
            if name := names.get(key(text)):
                return name
        for name in _fitted(" ".join(text.split()), self._patterns):
            if len(name) <= MAX_NAME and (
                self.takes_any or self._shop.operations.keys() >= {*self._shop.coats_of(name)}
            ):
                return self._new.setdefault(_without_separators(name), name)
        return None

    def usable(self, text: str) -> str | None:
        """Like `known`, but in a shop that takes any name, a new one will do."""
        if (name := self.known(text)) or not self.takes_any or len(text) > MAX_NAME:
            return name
        return self._new.setdefault(_without_separators(text) or text, " ".join(text.split()))

    def nearest(self, text: str) -> str | None:
        from difflib import get_close_matches

        by_folded = {name.casefold(): name for name in self.names}
        return next((by_folded[name] for name in get_close_matches(text.casefold(), by_folded, n=1)), None)


def pieces_of(text: str) -> list[str]:
    """The words and numbers of a name: "RAL9010 matt" has ral, 9010 and matt."""
    return _PIECE.findall(plain(text))


def _finishes_and_mentions(shop: Shop) -> Iterator[str]:
    yield from shop.finishes
    if not shop.operations:
        for workstation in shop.workstations.values():
            yield from (*(workstation.operations or ()), *workstation.tools, *workstation.cycles)
        yield from (coat for coats in shop.finishes.values() for coat in coats if coat != "*")
        yield from (*shop.drying, *shop.looks)
        yield from (name for changeover in shop.changeovers for name in (changeover.before, changeover.after))


def _without_separators(text: str) -> str:
    """Those between two numbers stay, since 1.5 is not 15."""
    return re.sub(r"(?<!\d) | (?!\d)", "", " ".join(pieces_of(text)))


def _in_any_order(text: str) -> str:
    """Of the words. The numbers keep theirs."""
    return " ".join(sorted(pieces_of(text), key=lambda piece: "" if piece.isdecimal() else piece))


def _index(names: list[str], key: Callable[[str], str]) -> dict[str, str | None]:
    index: dict[str, str | None] = {}
    for name in names:
        index[key(name)] = None if key(name) in index else name
    return index | {"": None}


def _fitted(text: str, patterns: list[str]) -> Iterator[str]:
    """The spellings of a text that match a pattern, as "gloss-red" is for "Gloss Red" and "gloss-*"."""
    for pattern in patterns:
        if wildcard(pattern)(text):
            yield text
        elif pattern.count("*") == 1:
            before, after = pattern.split("*")
            if found := re.fullmatch(f"{_loosely(before)}(.+?){_loosely(after)}", text, re.IGNORECASE):
                middle = found[1].lower().replace(" ", "-") if pattern.islower() and " " not in pattern else found[1]
                yield before + middle + after


def _loosely(literal: str) -> str:
    """An expression for this text with other separators. None is needed beside a number, as in "RAL9010"."""
    return rf"(?:{_SEPARATOR}+|(?=\d)|(?<=\d))".join(map(re.escape, re.split(f"{_SEPARATOR}+", literal)))
