"""Write any shop as a file that reads back as the same shop. Whatever a name or a comment holds, it stays text."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from blackboard.errors import BadInput
from blackboard.stored.shop import Shop
from coordinator.reading.shop_file import parse_shop
from coordinator.shops.comments import Comments, Place, comments_of, place_of
from coordinator.shops.document import Document, document_of

_WIDTH = 120
_TABLES_OF_NAMES = ("tools", "operations", "finishes", "drying", "changeovers", "looks", "workstations")


def file_of(shop: Shop, former: str = "") -> str:
    """`former` is an earlier file, whose comments are kept. If it describes this very shop, it is kept whole."""
    with suppress(BadInput):
        if repr(parse_shop(former.encode(), "")) == repr(shop):  # unlike ==, this minds the order of names
            return former
    return written(shop, comments_of(former))


def written(shop: Shop, comments: dict[Place, Comments]) -> str:
    """The tables come in the order of `comments`, and then the rest."""
    document = document_of(shop, ["buffer", "gate_every", *(place[1] for place in comments if place[:-1] == ("line",))])
    order = list(dict.fromkeys([*(place[0] for place in comments if place), *document]))
    comments = _rehomed(_following_renames(comments, document), set(_places(document, ())))
    blocks = [comments.get((), Comments()).lines]
    for name in sorted(document, key=order.index):
        blocks += _tables((name,), document[name], comments)
    return "\n\n".join("\n".join(block) for block in blocks if block) + "\n"


def comment(text: str) -> list[str]:
    """Any text as lines of comment."""
    return [f"# {''.join(sign if sign.isprintable() else ' ' for sign in line)}".rstrip() for line in text.split("\n")]


def _tables(keys: tuple[str, ...], table: Document, comments: dict[Place, Comments]) -> Iterator[list[str]]:
    own = comments.get(place_of(*keys), Comments())
    inner = {key: value for key, value in table.items() if _has_heading(keys, value)}
    lines = []
    for key, value in table.items():
        if key not in inner:
            about = comments.get(place_of(*keys, key), Comments())
            lines += [*about.above, *about.below, _beside(_assignment(key, value), about)]
    if lines or own.lines or (keys[1:] and not inner):
        yield [*own.above, _beside(f"[{'.'.join(map(_key, keys))}]", own), *lines, *own.below]
    for key, value in inner.items():
        yield from _tables((*keys, key), value, comments)


def _has_heading(outer: tuple[str, ...], value: Any) -> bool:
    return isinstance(value, dict) and outer != ("looks",)


def _places(table: Document, outer: tuple[str, ...]) -> Iterator[Place]:
    """Whatever gets a line of its own."""
    for key, value in table.items():
        yield place_of(*outer, key)
        if _has_heading(outer, value):
            yield from _places(value, (*outer, key))


def _following_renames(comments: dict[Place, Comments], document: Document) -> dict[Place, Comments]:
    """A new name where one has gone, in a table of the same length, is taken to be the same thing."""
    renamed: dict[Place, Place] = {}
    for table in _TABLES_OF_NAMES:
        before = list(dict.fromkeys(place[:2] for place in comments if place[1:] and place[0] == table))
        after = [place_of(table, name) for name in document[table]]
        if len(before) == len(after):
            renamed |= {
                old: new for old, new in zip(before, after, strict=True) if old not in after and new not in before
            }
    return {renamed.get(place[:2], place[:2]) + place[2:]: about for place, about in comments.items()}


def _rehomed(comments: dict[Place, Comments], places: set[Place]) -> dict[Place, Comments]:
    """A comment leaves with a workstation or a name that was removed. Any other goes to what held its key."""
    homes = {place: Comments([*about.above], about.beside, [*about.below]) for place, about in comments.items()}
    for place, about in comments.items():
        if place and place not in places and (place[0] not in _TABLES_OF_NAMES or place[:2] in places):
            holder = next((place[:depth] for depth in range(len(place), 0, -1) if place[:depth] in places), ())
            homes.setdefault(holder, Comments()).below += about.lines
    return homes


def _beside(line: str, about: Comments) -> str:
    return f"{line}  {about.beside}" if about.beside else line


def _assignment(key: str, value: Any) -> str:
    line = f"{_key(key)} = {_value(value)}"
    if len(line) > _WIDTH and isinstance(value, list):
        return "\n".join([f"{_key(key)} = [", *(f"    {_value(inner)}," for inner in value), "]"])
    return line


def _value(value: Any) -> str:
    if isinstance(value, dict):
        pairs = ", ".join(f"{_key(key)} = {_value(inner)}" for key, inner in value.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(value, list):
        return f"[{', '.join(map(_value, value))}]"
    return _string(value) if isinstance(value, str) else str(value).lower()


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _string(key)


def _string(text: str) -> str:
    """Whatever cannot be seen is escaped. The reader would turn a bare no-break space into a plain one."""
    quoted = text.replace("\\", "\\\\").replace('"', '\\"')
    return '"' + "".join(sign if sign.isprintable() else f"\\U{ord(sign):08X}" for sign in quoted) + '"'
