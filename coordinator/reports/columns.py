"""The columns of the CSV and XLSX files. They are a stored format: add at the end, never rename."""

from datetime import datetime

from coordinator.plans.plan import Assignment, Row, Unplanned

Cell = str | float | datetime
Cells = dict[str, Cell]

COLUMNS = (
    *("part", "workstation", "cycle", "label", "width", "height", "operation"),
    *("tools", "urgent", "pinned", "batch", "state", "reason"),
    *("order", "ends_at", "barcode"),
    *("finish", "coat", "coats", "first_cycle"),
)


def cells_of(row: Row) -> Cells:
    """An assignment is one coat. A row that is neither assigned nor unplanned is a cancelled part."""
    cells: Cells = {
        "part": row.part,
        "label": row.label,
        "width": _plain(row.width),
        "height": _plain(row.height),
        "operation": row.operation,
        "urgent": _yes_or_no(row.urgent),
        "batch": row.batch,
        "order": row.order,
        "barcode": row.barcode,
        "finish": row.finish,
        "coat": row.coat,
        "coats": row.coats,
    }
    if isinstance(row, Assignment):
        place: Cells = {"workstation": row.workstation, "cycle": row.cycle, "tools": ", ".join(row.tools)}
        place["first_cycle"] = row.cycles[0]
        return cells | place | {"pinned": _yes_or_no(row.pinned), "state": row.state, "ends_at": row.ends_at or ""}
    if isinstance(row, Unplanned):
        return cells | {"state": "unplanned", "reason": row.reason}
    return cells | {"state": "cancelled"}


def _plain(size: float) -> float:
    return int(size) if size == int(size) else size


def _yes_or_no(truth: bool) -> str:
    return "yes" if truth else "no"
