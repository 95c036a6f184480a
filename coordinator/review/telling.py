"""A review in words, and as a workbook."""

import io
from typing import Any

from coordinator.plans.wording import length_text, some_of, time_text
from coordinator.reports.columns import Cell
from coordinator.review.review import Count, Review

_DOINGS = {"painting": "#2F6FD0", "changing": "#D99A1C", "stopped": "#C8372D", "idle": "#C9D0DA"}
_ORDERS = ("order", "doors", "due_cycle", "due", "forecast_cycle", "forecast_at", "dry_cycle", "dry_at")
_REPAINTS = ("reported", "part", "order", "workstation", "operation", "reason")


def facts_of(review: Review) -> dict[str, str]:
    days = dict.fromkeys(f"{day:%a %d %b %Y}" for day in (review.first_day, review.last_day))
    facts = {
        "review of": " to ".join(days),
        "records since": time_text(review.since) if review.since else "there are none yet",
        "worked": _length(review, len(review.cycles)),
        "orders dry": f"{len(review.orders):,}: {review.on_time:,} on time, {review.late:,} late",
        "still overdue": some_of(review.overdue) if review.overdue else "",
        "repaints": f"{len(review.repaints):,}",
        "  by booth": _counts_text(review.repaints_by_workstation),
        "  by colour": _counts_text(review.repaints_by_operation),
        "  by reason": _counts_text(review.repaints_by_reason),
    }
    return {name: fact for name, fact in facts.items() if fact}


def review_text(review: Review) -> str:
    lines = [f"{name:<15}{fact}" for name, fact in facts_of(review).items()]
    width = max(len(booth.workstation) for booth in review.workstations)
    for booth in review.workstations if review.cycles else ():
        doings = ", ".join(f"{doing} {_length(review, getattr(booth, doing))}" for doing in _DOINGS)
        lines.append(f"{booth.workstation:<{width}}  {doings}")
    return "\n".join(lines)


def _length(review: Review, cycles: int) -> str:
    return length_text(review.cycle_seconds and cycles * review.cycle_seconds, cycles)


def review_workbook(review: Review) -> bytes:
    from xlsxwriter import Workbook

    from coordinator.reports.workbook import Book

    def cells(record: object, columns: tuple[str, ...]) -> list[Cell]:
        return ["" if (cell := getattr(record, column)) is None else cell for column in columns]

    verdicts = {True: "on time", False: "late", None: ""}
    orders = [[*cells(order, _ORDERS), verdicts[order.on_time]] for order in review.orders]
    booths = [cells(booth, ("workstation", *_DOINGS)) for booth in review.workstations]
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as workbook:
        book = Book(workbook)
        book.add_table("Review", ("what", "figure"), [[name, fact] for name, fact in facts_of(review).items()])
        book.add_table("Orders", (*_ORDERS, "verdict"), orders, [order.on_time is False for order in review.orders])
        book.add_table("Booths", ("workstation", *_DOINGS), booths)
        workbook.get_worksheet_by_name("Booths").insert_chart(1, len(_DOINGS) + 2, _chart(workbook, len(booths)))
        book.add_table("Repaints", _REPAINTS, [cells(repaint, _REPAINTS) for repaint in review.repaints])
    return file.getvalue()


def _chart(workbook: Any, booths: int) -> Any:
    chart = workbook.add_chart({"type": "bar", "subtype": "stacked"})
    for column, (doing, colour) in enumerate(_DOINGS.items(), 1):
        ranges = {"categories": ["Booths", 1, 0, booths, 0], "values": ["Booths", 1, column, booths, column]}
        chart.add_series({"name": doing, "fill": {"color": colour}, "gap": 40, **ranges})
    chart.set_title({"name": "Cycles of each booth"})
    chart.set_y_axis({"reverse": True})
    return chart


def _counts_text(counts: list[Count]) -> str:
    return ", ".join(f"{count.name or 'not given'} {count.repaints:,}" for count in counts)
