"""One colour and one mark for each operation, shared by the page, the report and the labels."""

import re
from collections.abc import Collection, Iterable, Iterator
from itertools import count
from zlib import crc32

from blackboard.stored.shop import Look, Shop

NO_OPERATION = Look(colour="#cdd5e0", mark="–")

_PALETTE = (
    "#9ecbf7", "#f7d27e", "#c9c2f2", "#9adbb9", "#f6b0c8", "#f8b48a", "#8fdde3", "#d3e289", "#d9bfa5", "#e5b3f0",
)  # fmt: skip
# Whoever loads matt-black doors should not have to look for pink.
_PAINTS = {
    "white": "#f6f5f0", "ivory": "#f3ecd2", "cream": "#f1e4c3", "beige": "#dfcfb2", "sand": "#dcc596",
    "cashmere": "#d6c9bb", "taupe": "#a39482", "brown": "#7a5638", "grey": "#a9afb7", "gray": "#a9afb7",
    "graphite": "#4d535b", "anthracite": "#3b4148", "black": "#23262b", "navy": "#27406b", "blue": "#7fb0e6",
    "teal": "#2f7478", "sage": "#a9c0a0", "olive": "#a3a565", "green": "#77bb8b", "yellow": "#f2d45c",
    "orange": "#f0a05a", "terracotta": "#d98a68", "red": "#b93a32", "pink": "#f2b3c6",
}  # fmt: skip


def looks_of(shop: Shop, operations: Iterable[str] = ()) -> dict[str, Look]:
    """For the shop's operations and any others, with nothing left empty.

    What the shop file does not set follows from the name, so it changes only where two names would look alike.
    """
    names = [name for name in dict.fromkeys([*shop.operations, *shop.looks, *sorted(set(operations))]) if name]
    colours = {look.colour.lower() for look in shop.looks.values()}
    marks = {look.mark for look in shop.looks.values()}
    looks = {"": NO_OPERATION}
    for name in names:
        given = shop.looks.get(name, Look())
        look = looks[name] = Look(
            colour=given.colour.lower() or _first_free(_colours(name), colours),
            mark=given.mark or _first_free(_marks(name), marks),
        )
        colours.add(look.colour)
        marks.add(look.mark)
    return looks


def ink_on(colour: str) -> str:
    """Black or white, whichever reads better. One of them always has a contrast of 4.5 or more."""
    red, green, blue = (
        level / 12.92 if level <= 0.04045 else ((level + 0.055) / 1.055) ** 2.4 for level in _channels(colour)
    )
    return "#000000" if 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.179 else "#ffffff"


def _first_free(wishes: Iterable[str], taken: Collection[str]) -> str:
    """The last wish, where all are taken."""
    for wish in wishes:
        if wish not in taken:
            break
    return wish


def _colours(name: str) -> Iterator[str]:
    paints = [_PAINTS[word] for word in _words(name.lower()) if word in _PAINTS]
    start = crc32(name.encode(errors="replace")) % len(_PALETTE)
    for shade in range(5):
        for colour in paints[-1:] or _PALETTE[start:] + _PALETTE[:start]:
            yield "#" + "".join(
                f"{round(255 * (level + (0.5 - level) * shade / 5)):02x}" for level in _channels(colour)
            )


def _marks(name: str) -> Iterator[str]:
    words = _words(name.upper()) or ["?"]
    first, rest = words[0][0], words[-1] if words[1:] else words[0][1:]
    yield first + rest[-2:] if rest.isdigit() else first + rest[:1]
    yield from (first + rest[0] + letter for letter in rest[1:])
    yield from (f"{first}{number}" for number in count(2))


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", name)


def _channels(colour: str) -> list[float]:
    return [byte / 255 for byte in bytes.fromhex(colour[1:])]
