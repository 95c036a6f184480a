"""A plan as CSV."""

import csv
import io
import re
from datetime import datetime

from coordinator.plans.plan import Plan
from coordinator.reports.columns import COLUMNS, Cell, cells_of

# Much of Europe opens CSV with the semicolon as its separator, so a cell may also begin after one of those.
_FORMULA = r"""(?=['"\s]*[=+\-@])"""
_UNGUARDED = re.compile(rf"(^|[;\t\r\n]){_FORMULA}")
_GUARDED = re.compile(rf"(^|[;\t\r\n])'{_FORMULA}")


def csv_of(plan: Plan) -> bytes:
    file = io.StringIO()
    writer = csv.DictWriter(file, COLUMNS)
    writer.writeheader()
    for row in (*plan.assignments, *plan.unplanned, *plan.cancelled):
        writer.writerow({name: _written(cell) for name, cell in cells_of(row).items()})
    text = file.getvalue()
    # Excel needs the mark to show accents. Plain text goes without, since the mark trips many scripts.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _written(cell: Cell) -> str | float:
    return cell.isoformat() if isinstance(cell, datetime) else guarded(cell) if isinstance(cell, str) else cell


def guarded(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running the text as a formula."""
    return _UNGUARDED.sub(r"\1'", text)


def unguarded(text: str) -> str:
    return _GUARDED.sub(r"\1", text)
