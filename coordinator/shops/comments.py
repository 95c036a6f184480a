"""The comments of a shop file, each with the key or the table that it belongs to.

A file is written afresh after an edit, and its comments are put back. Editing the text in place would go wrong in two
ways: TOML counts the comment above a table to the table before it, and the order of the workstations has a meaning.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import tomlkit
from tomlkit.container import Container
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import Comment, Item, Table, Whitespace

from coordinator.reading.spelling import name_key

Place = tuple[str, ...]  # the keys that lead to a table or a value; none for the file itself

_STRING_OR_COMMENT = re.compile(
    r""" "{3}(?:\\.|[^\\])*?"{3,5} | '{3}.*?'{3,5} | "(?:\\.|[^"\\])*" | '[^']*' | (\#[^\n]*) """, re.S | re.X
)


@dataclass
class Comments:
    """Each is a line that begins with #."""

    above: list[str] = field(default_factory=list)
    beside: str = ""
    below: list[str] = field(default_factory=list)  # at the end of a table, or for the file itself at its top

    @property
    def lines(self) -> list[str]:
        return [*self.above, *filter(None, [self.beside]), *self.below]


def place_of(*keys: str) -> Place:
    """The reader lets a name be spelled in several ways, and its comment must find it under any of them."""
    return tuple(map(name_key, keys))


def comments_of(text: str) -> dict[Place, Comments]:
    """An entry for every key and table, commented or not, in the order of the file."""
    try:
        document = tomlkit.parse(text)
    except TOMLKitError:
        return {(): Comments(below=[line.strip() for line in text.split("\n") if line.lstrip().startswith("#")])}
    found: dict[Place, Comments] = {(): Comments()}
    table: Place = ()
    waiting: list[str] = []  # an empty string stands for an empty line
    for place, item in _in_order(document, ()):
        if isinstance(item, Comment):
            waiting.append(item.trivia.comment.strip())
        elif isinstance(item, Whitespace):
            waiting += [""] * ("\n" in item.s)
        else:
            if isinstance(item, Table):
                # Only the lines that touch a heading are about its table. Those before them end the last one.
                apart = max((at for at, line in enumerate(waiting) if not line), default=0)
                found[table].below += filter(None, waiting[:apart])
                table, waiting = place, waiting[apart:]
            else:
                waiting += filter(None, _STRING_OR_COMMENT.findall(item.as_string()))  # within a list
            found[place] = Comments([line.strip() for line in waiting if line], item.trivia.comment.strip())
            waiting = []
    found[table].below += filter(None, waiting)
    return found


def _in_order(container: Container, outer: Place) -> Iterator[tuple[Place, Item]]:
    for key, item in container.body:
        place = outer if key is None else (*outer, *place_of(key.key))
        if not (isinstance(item, Table) and item.is_super_table()):  # which has no heading of its own
            yield place, item
        if isinstance(item, Table):
            yield from _in_order(item.value, place)
