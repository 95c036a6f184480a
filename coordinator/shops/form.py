"""The shop as the page's forms hold it: the file's tables, as JSON.

A table travels as a list of pairs, since JavaScript sorts the keys of an object where they look like numbers, as a
colour named 9010 does, and since a person may type the same name twice.
"""

from datetime import date
from typing import Any

from msgspec import Struct

from blackboard.errors import BadInput
from blackboard.stored.shop import Shop
from coordinator.reading.remarks import Remarks
from coordinator.reading.shop_file import shop_from
from coordinator.reading.spelling import quoted
from coordinator.shops.document import document_of


class Table(Struct, frozen=True):
    pairs: "list[tuple[str, Value]]"


Value = Table | list[Any] | str | int | float | bool


class Fault(Struct, frozen=True):
    key: str  # as in the file, such as workstations.W1.width
    cause: str


class Faults(Remarks):
    """Keeps each fault apart, to be shown beside its field."""

    def __init__(self) -> None:
        super().__init__("the shop")
        self.found: list[Fault] = []

    def fault(self, place: int | str, cause: str) -> None:
        super().fault(place, cause)
        self.found.append(Fault(str(place), cause))


def form_of(shop: Shop) -> Table:
    table = _packed(document_of(shop))
    assert isinstance(table, Table)
    return table


def shop_of(form: Table, remarks: Remarks | None = None) -> Shop:
    remarks = remarks or Faults()
    return shop_from(_unpacked(form, "", remarks), remarks)


def faults_of(form: Table) -> list[Fault]:
    faults = Faults()
    try:
        shop_of(form, faults)
    except BadInput:
        return list(dict.fromkeys(faults.found))
    return []


def _packed(value: Any) -> Value:
    if isinstance(value, dict):
        return Table([(key, _packed(inner)) for key, inner in value.items()])
    if isinstance(value, list):
        return [_packed(inner) for inner in value]
    return str(value) if isinstance(value, date) else value


def _unpacked(table: Table, outer: str, remarks: Remarks) -> dict[str, Any]:
    document: dict[str, Any] = {}
    for name, value in table.pairs:
        key = f"{outer}.{name}" if outer else name
        if name in document:
            remarks.fault(key, f"{quoted(name)} is there twice")
        document[name] = _unpacked(value, key, remarks) if isinstance(value, Table) else value
    return document
