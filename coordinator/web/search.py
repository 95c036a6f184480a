"""Finding parts by any piece of what is written on them."""

import re
from datetime import datetime

from msgspec import Struct

from coordinator.plans.codes import code_of, is_code
from coordinator.plans.plan import Assignment, Order, Plan, Row, Unplanned
from coordinator.reading.spelling import plain
from coordinator.web.progress import present_rows

PARTS_SHOWN = 200
ORDERS_SHOWN = 5
_PLAIN_LETTERS = str.maketrans({"ø": "o", "đ": "d", "æ": "ae", "œ": "oe"})  # these have no accent to take off


class Hit(Row, frozen=True, kw_only=True):
    state: str  # unplanned, planned, loaded, painted, unloaded or cancelled
    workstation: str | None
    cycle: int | None
    ends_at: datetime | None


class Found(Struct, frozen=True, kw_only=True):
    total: int
    parts: list[Hit]  # the best few
    exact: int  # so many of the first have this very id, barcode or label's code
    orders: list[Order]


def search(plan: Plan, text: str) -> Found:
    """Every word must occur somewhere. Parts that the text names come first, then those of an order that it names."""
    text = text.strip()
    if not (words := _words(text)):
        return Found(total=0, parts=[], exact=0, orders=[])
    folded, code = text.casefold(), text.upper() if is_code(text) else None
    ranks: list[list[Row]] = [[], [], [], []]
    for row in (*present_rows(plan), *plan.unplanned, *plan.cancelled):
        if folded in (row.part.casefold(), row.barcode.casefold()) or (code and code_of(row.part) == code):
            ranks[row.part != text].append(row)
        elif _has(words, row.part, row.label, row.order, row.barcode, row.finish, row.operation, _size(row)):
            ranks[2 + (row.order.casefold() != folded)].append(row)
    rows = [row for rank in ranks for row in rank]
    orders = sorted((order for order in plan.orders if _has(words, order.order)), key=lambda order: len(order.order))
    return Found(
        total=len(rows),
        parts=[_hit(row) for row in rows[:PARTS_SHOWN]],
        exact=min(len(ranks[0] or ranks[1]), PARTS_SHOWN),
        orders=orders[:ORDERS_SHOWN],
    )


def _words(text: str) -> list[str]:
    """A size may be typed as 596x716, or as the page shows it."""
    return re.sub(r"(?<=\d)(\s+(?=x\s*\d)|\s*mm\b)|(?<=[\d ]x)\s+(?=\d)", "", _folded(text)).split()


def _has(words: list[str], *facts: str) -> bool:
    written = _folded(" ".join(facts))
    return all(word in written for word in words)


def _folded(text: str) -> str:
    """Without accents, so that "muller" finds Müller."""
    return plain(text).translate(_PLAIN_LETTERS).replace("×", "x").replace("*", "x")


def _size(row: Row) -> str:
    return f"{round(row.width, 1):g}x{round(row.height, 1):g}"


def _hit(row: Row) -> Hit:
    placed = row if isinstance(row, Assignment) else None
    return Hit(
        **{name: getattr(row, name) for name in Row.__struct_fields__},
        state=placed.state if placed else "unplanned" if isinstance(row, Unplanned) else "cancelled",
        workstation=placed.workstation if placed else None,
        cycle=placed.cycle if placed else None,
        ends_at=placed.ends_at if placed else None,
    )
