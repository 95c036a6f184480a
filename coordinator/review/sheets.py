"""A review as sheets: in a workbook of its own, and at the end of a running line's plan."""

import io

from xlsxwriter import Workbook

from coordinator.plans.plan import Plan
from coordinator.reports.columns import Cell
from coordinator.reports.workbook import Book, workbook_of
from coordinator.review.review import Review
from coordinator.review.telling import DOINGS, facts_of

_COLOURS = dict(zip(DOINGS, ("#2F6FD0", "#D99A1C", "#C8372D", "#C9D0DA"), strict=True))
_ORDERS = ("order", "doors", "due_cycle", "due", "forecast_cycle", "forecast_at", "dry_cycle", "dry_at")
_REPAINTS = ("reported", "part", "order", "workstation", "operation")


def review_workbook(review: Review) -> bytes:
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as workbook:
        _add_review(Book(workbook), review, ["Review", "Orders", "Booths", "Repaints"])
    return file.getvalue()


def workbook_with_review(plan: Plan, review: Review) -> bytes:
    names = ["Review", "Review of orders", "Review of booths", "Review of repaints"]
    return workbook_of(plan, lambda book: _add_review(book, review, book.free_names(names)))


def _add_review(book: Book, review: Review, names: list[str]) -> None:
    facts, orders, booths, repaints = names
    book.add_table(facts, ("what", "figure"), [[name, fact] for name, fact in facts_of(review).items()])
    verdicts = {True: "on time", False: "late", None: ""}
    rows = [[*_cells(order, _ORDERS), verdicts[order.on_time]] for order in review.orders]
    book.add_table(orders, (*_ORDERS, "verdict"), rows, [order.on_time is False for order in review.orders])
    rows = [_cells(booth, ("workstation", *DOINGS)) for booth in review.workstations]
    book.add_table(booths, ("workstation", *DOINGS), rows)
    book.add_bars(booths, "Cycles of each booth", len(rows), _COLOURS)
    # Under the heading "reason", `verify` would read these as doors that the plan leaves out.
    rows = [[*_cells(repaint, _REPAINTS), repaint.reason] for repaint in review.repaints]
    book.add_table(repaints, (*_REPAINTS, "fault"), rows)


def _cells(record: object, columns: tuple[str, ...]) -> list[Cell]:
    return ["" if (cell := getattr(record, column)) is None else cell for column in columns]
