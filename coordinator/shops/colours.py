"""A new colour, painted like one that the shop has.

Say that matt-white is the finish primer, matt-white, and needs an hour to dry. Then matt-teal, like matt-white, is the
finish primer, matt-teal. Its own coat takes the same hour, booths, tools and changeovers. Where a pattern such as
"matt-*" already says so, nothing is added.
"""

import shlex
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from blackboard.errors import BadInput, unknown
from blackboard.stored.shop import Shop, look_up
from coordinator.reading.operation_names import OperationNames
from coordinator.reading.remarks import Remarks
from coordinator.reading.shop_file import shop_from
from coordinator.reading.spelling import quoted, trim
from coordinator.reading.understood import UnknownOperation
from coordinator.shops.document import Document, document_of

_COMMANDS_SHOWN = 10


class Added(NamedTuple):
    shop: Shop
    name: str
    like: str | None  # in the shop's spelling


def with_colour(shop: Shop, name: str, like: str | None) -> Added | None:
    """None if a part list may name it already."""
    names, name = OperationNames(shop), " ".join(trim(name).split())
    if not name or "*" in name:
        raise BadInput(f"{quoted(name)} cannot be a colour's name: it must not be empty or hold a *")
    known = names.known(name)
    if known in names.names or (known and shop.operations):
        return None
    model = None if like is None else names.known(like)
    if like is not None and model is None:
        raise BadInput(unknown("colour", like, names.names))
    name = known or _in_style(name, names.names)
    document = document_of(shop)
    if shop.operations:
        document["operations"][name] = []
    else:
        document["looks"][name] = {}  # a first operation would make the shop refuse all others
    if model:
        coat = _own_coat(shop, model)
        _copy_coat(shop, document, coat, name)
        coats = tuple(name if each == coat else each for each in shop.coats_of(model))
        if shop.coats_of(name) != coats:
            document["finishes"][name] = list(coats)
        _copy_changeovers(shop, document, coat, name)
    return Added(shop_from(document, Remarks("the shop")), name, model)


def how_to_add(lacking: Sequence[UnknownOperation]) -> str:
    """The commands, safe to paste into a shell whatever the names are."""
    commands = [
        shlex.join(["paintline", "colour", "add", colour.name.lstrip("-"), "--like", colour.nearest or "COLOUR"])
        for colour in lacking[:_COMMANDS_SHOWN]
    ]
    return "\n  ".join(["To add a new colour to the shop, painted like one that it has:", *commands])


def _in_style(name: str, others: list[str]) -> str:
    """A shop that writes matt-white gets matt-teal for "Matt Teal", so that its patterns fit."""
    is_hyphenated = all(other == other.lower() and " " not in other for other in others)
    return name.lower().replace(" ", "-") if is_hyphenated and any("-" in other for other in others) else name


def _own_coat(shop: Shop, finish: str) -> str:
    """The coat that gives a finish its colour: the one of its name, or else the last that fewest finishes share."""
    coats = shop.coats_of(finish)
    shared = Counter(coat for each in shop.finishes.values() for coat in set(each))
    return finish if finish in coats else min(reversed(coats), key=shared.__getitem__)


def _copy_coat(shop: Shop, document: Document, coat: str, name: str) -> None:
    if shop.operations:
        document["operations"][name] = list(shop.operations[coat])
    if shop.drying_minutes(name) != shop.drying_minutes(coat):
        document["drying"][name] = shop.drying_minutes(coat)
    for workstation, table in zip(shop.workstations.values(), document["workstations"].values(), strict=True):
        if coat in (workstation.operations or ()):
            table["operations"].append(name)
        if coat in workstation.tools:
            table["tools"][name] = list(workstation.tools[coat])
        if look_up(workstation.cycles, name, 1) != (factor := look_up(workstation.cycles, coat, 1)):
            table["cycles"][name] = factor


def _copy_changeovers(shop: Shop, document: Document, coat: str, name: str) -> None:
    """First the rules that name the model. Then an exact pair, which always wins, wherever the two still differ."""
    table = document["changeovers"]
    for afters in table.values():
        if coat in afters:
            afters[name] = afters[coat]
    if coat in table:
        table[name] = {after: cycles for after, cycles in table[coat].items() if after not in (name, coat)}
    so_far = shop_from(document, Remarks("the shop"))
    for other in shop.operations or OperationNames(shop).names:
        if other == coat:
            continue
        if so_far.changeover_cycles(name, other) != (cycles := shop.changeover_cycles(coat, other)):
            table.setdefault(name, {})[other] = cycles
        if so_far.changeover_cycles(other, name) != (cycles := shop.changeover_cycles(other, coat)):
            table.setdefault(other, {})[name] = cycles
