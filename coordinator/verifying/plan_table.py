"""Read a plan from rows of cells: an operator's own list, or what `--out` wrote."""

import re
from collections.abc import Iterator
from datetime import datetime

from msgspec.structs import asdict

from blackboard.errors import BadInput
from coordinator.reading.formats.delimited import read_delimited
from coordinator.reading.formats.workbook import visible_sheets
from coordinator.reading.limits import HEADER_ROWS
from coordinator.reading.remarks import Remarks
from coordinator.reading.rows import begins_as_total, first_text, is_total
from coordinator.reading.spelling import quoted, squash
from coordinator.reading.table import Row, text_of
from coordinator.reports.delimited import unguarded
from coordinator.verifying.proposal import Entry, Mention, Proposal

# Where a table has several headers for one field, the earliest here wins.
_HEADERS = {
    "part": "partid id part piece pezzo teil pieza element",
    "workstation": "workstation station booth postazione stazione arbeitsplatz kabine poste puesto stanowisko",
    "cycle": "cycle ciclo takt zyklus cykl",
    "first_cycle": "firstcycle",
    "ends_at": "endsat",
    **{field: field for field in ("state", "batch", "order", "width", "height", "operation", "urgent", "pinned")},
    **{field: field for field in ("reason", "finish", "coat")},
}
_WHOLE = re.compile(r"(-?[0-9]{1,9})(?:[.,]0)?")
_SIZE = re.compile(r"[0-9]{1,9}(\.[0-9]+)?")
_NEEDED = "a plan needs a header with the columns part, workstation and cycle"

Record = dict[str, str]


def read_csv(text: str, remarks: Remarks) -> Proposal:
    rows = read_delimited(text, remarks.name, lambda rows: _header(rows) is not None).rows
    header = _header(rows)
    if header is None or not header[1].keys() >= {"workstation", "cycle"}:
        raise BadInput(f"{remarks.name}: {_NEEDED}")
    proposal = Proposal(assignments=[])
    for line, record in _records(rows, *header, remarks):
        _add(proposal, {field: unguarded(cell) for field, cell in record.items()}, f"line {line}", remarks)
    return _finished(proposal, remarks)


def read_sheets(data: bytes, remarks: Remarks) -> Proposal:
    """All visible sheets together. Where one has no workstation column, its name is the workstation."""
    proposal, found = Proposal(assignments=[]), False
    for sheet, rows in visible_sheets(data, remarks.name).items():
        if not rows:
            continue
        if header := _header(rows):
            found = True
            for line, record in _records(rows, *header, remarks):
                _add(proposal, record, f"sheet {quoted(sheet)}, row {line}", remarks, sheet)
        elif not sheet.startswith(("Summary", "Orders", "Changeovers", "Rack", "Review")):
            remarks.warn(f"skipped sheet {quoted(sheet)}, which has no part and cycle columns")
    if not found:
        raise BadInput(f"{remarks.name}: {_NEEDED}")
    return _finished(proposal, remarks)


def _header(rows: list[Row]) -> tuple[int, dict[str, int]] | None:
    """The index of the header row, and the column of each field."""
    for at, (_, cells) in enumerate(rows[:HEADER_ROWS]):
        titles = [squash(text_of(cell)) for cell in cells]
        columns = {
            field: titles.index(known[0])
            for field, words in _HEADERS.items()
            if (known := [word for word in words.split() if word in titles])
        }
        if "part" in columns and ("cycle" in columns or "reason" in columns):
            return at, columns
    return None


def _records(rows: list[Row], header: int, columns: dict[str, int], remarks: Remarks) -> Iterator[tuple[int, Record]]:
    for line, cells in rows[header + 1 :]:
        record = {field: text_of(cells[at]) if at < len(cells) else "" for field, at in columns.items()}
        if _is_total(first_text(cells), record):
            remarks.skip(line, quoted(first_text(cells)), "it is a total")
        else:
            yield line, record


def _is_total(first: str, record: Record) -> bool:
    """A part may be named "Total", but then it has a workstation and a cycle, or a state or a reason."""
    if not is_total(first) and not begins_as_total(first):
        return False
    if first != record["part"]:
        return is_total(first) or not _WHOLE.fullmatch(record.get("cycle", ""))
    workstation = record.get("workstation", "")
    placed = workstation and not workstation.isdigit() and _WHOLE.fullmatch(record.get("cycle", ""))
    return not (placed or record.get("state") or record.get("reason")) and (is_total(first) or "workstation" in record)


def _add(proposal: Proposal, record: Record, place: str, remarks: Remarks, sheet: str = "") -> None:
    part, cycle, state = record["part"], record.get("cycle", ""), record.get("state", "").casefold()
    workstation = record.get("workstation", sheet if cycle else "")
    mention = Mention(
        part=part,
        width=_size(record.get("width", "")),
        height=_size(record.get("height", "")),
        operation=record.get("operation", ""),
        urgent=record.get("urgent") == "yes",
        batch=record.get("batch", ""),
        order=record.get("order", ""),
        reason=record.get("reason", ""),
        finish=record.get("finish", ""),
        coat=_count(record.get("coat", "")),
    )
    if not part:
        if workstation and cycle:
            remarks.warn(f"{place} names no part, so it is read as an idle cycle")
    elif not workstation and not cycle:
        (proposal.cancelled if state == "cancelled" else proposal.unplanned).append(mention)
    elif not workstation or not cycle:
        remarks.fault(place, f"{quoted(part)} has no {'cycle' if workstation else 'workstation'}")
    elif whole := _WHOLE.fullmatch(cycle):
        pinned = {"yes": True, "no": False}.get(record.get("pinned", ""))
        entry = Entry(**asdict(mention), workstation=workstation, cycle=int(whole[1]), state=state, pinned=pinned)
        entry.first_cycle, entry.ends_at = _count(record.get("first_cycle", "")) or 0, _time(record.get("ends_at", ""))
        proposal.assignments.append(entry)
    else:
        remarks.fault(place, f"the cycle {quoted(cycle)} is not a whole number")


def _count(text: str) -> int | None:
    """None for any other text, such as a coat that a person has called by its paint."""
    return int(whole[1]) if (whole := _WHOLE.fullmatch(text)) else None


def _time(text: str) -> datetime | None:
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        return None


def _size(text: str) -> float | None:
    """Only a hint for telling batches apart; the part list has the sizes that count."""
    return float(text) if _SIZE.fullmatch(text) else None


def _finished(proposal: Proposal, remarks: Remarks) -> Proposal:
    remarks.refuse_if_faulty()
    proposal.cycle = max([0, *(entry.cycle for entry in proposal.assignments if entry.painted)])
    return proposal
