"""XLSX, XLS and ODS, read by calamine in a process of its own.

calamine allocates the whole rectangle between a sheet's corner cells, gigabytes if need be, and aborts the process
when it cannot. A 2 kB file with one far-away value is enough for that, so it must not run inside a server.
"""

import io
import re
import subprocess
import sys
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path

import msgspec

from blackboard.errors import BadInput
from coordinator.reading.limits import MAX_BYTES, MAX_CELLS, WORKBOOK_MEMORY_BYTES, WORKBOOK_SECONDS
from coordinator.reading.remarks import Remarks
from coordinator.reading.spelling import quoted
from coordinator.reading.table import HasHeader, Row, Table, named_sheet, only_sheet

_DAMAGED = "the workbook is damaged, or is not a spreadsheet"
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError)
_ENCRYPTED_XLSX = "EncryptedPackage".encode("utf-16-le")  # the name of the stream that holds it
# The record that begins a workbook, perhaps that of write protection, and then that of the password.
_ENCRYPTED_XLS = re.compile(rb"\x09\x08(?:\x10\x00.{16}|\x08\x00.{8})(?:\x86\x00\x00\x00)?\x2f\x00", re.DOTALL)


class _Answer(msgspec.Struct):
    """One line of the reading process's output."""

    names: list[str] = []
    sheet: str | None = None  # announced before it is opened, and repeated with its rows
    rows: list[Row] = []
    error: str | None = None


def read_workbook(data: bytes, wanted: str | None, has_header: HasHeader, remarks: Remarks) -> Table:
    name = remarks.name
    kind = _checked_kind(data, name)
    if wanted:
        sheet = named_sheet(_ask(data, name, "names")[0].names, wanted, name)
        rows = _ask(data, name, "sheet", sheet)[-1].rows
    else:
        sheets = visible_sheets(data, name)
        sheet = only_sheet(sheets, has_header, name)
        rows = sheets[sheet]
    if kind == "XLSX" and (cell := _error_cell(data)):
        remarks.caveat(f"cell {cell} of a sheet holds an error such as #REF!, and such cells are read as empty")
    return Table(rows=rows, format=kind, row_word="row", sheet=sheet)


def visible_sheets(data: bytes, name: str) -> dict[str, list[Row]]:
    _checked_kind(data, name)
    return {answer.sheet: answer.rows for answer in _ask(data, name, "visible") if answer.sheet is not None}


def _checked_kind(data: bytes, name: str) -> str:
    if not data.startswith(b"PK"):
        return "XLS"
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise BadInput(f"{name}: {_DAMAGED}") from None
    if sum(member.file_size for member in members) > MAX_BYTES:
        raise BadInput(f"{name}: unpacked, the workbook is larger than the limit of {MAX_BYTES // 1_000_000} MB")
    return "ODS" if any(member.filename == "content.xml" for member in members) else "XLSX"


def _is_encrypted(data: bytes) -> bool:
    """Asked only of a workbook that could not be read, which calamine calls damaged whatever the cause."""
    if not data.startswith(b"PK"):
        return _ENCRYPTED_XLSX in data or bool(_ENCRYPTED_XLS.search(data))
    with suppress(*_ZIP_FAULTS, KeyError), zipfile.ZipFile(io.BytesIO(data)) as archive:
        if any(member.flag_bits & 1 for member in archive.infolist()):  # the archive itself has the password
            return True
        with archive.open("META-INF/manifest.xml") as manifest:
            return b"encryption-data" in manifest.read(MAX_BYTES)
    return False


def _error_cell(data: bytes) -> str | None:
    """calamine gives no sign of these, and an urgent part would pass for an ordinary one."""
    with suppress(*_ZIP_FAULTS), zipfile.ZipFile(io.BytesIO(data)) as archive:
        for member in archive.infolist():
            if member.filename.startswith("xl/worksheets/") and member.compress_type == zipfile.ZIP_DEFLATED:
                with archive.open(member) as sheet:
                    if found := re.search(rb'<c r="(\w{2,10})"[^<>]{0,40} t="e"', sheet.read(MAX_BYTES)):
                        return found[1].decode()
    return None


def _ask(data: bytes, name: str, request: str, sheet: str = "") -> list[_Answer]:
    script = Path(__file__).with_name("workbook_process.py")
    limits = {"memory_bytes": WORKBOOK_MEMORY_BYTES, "most_cells": MAX_CELLS, "most_bytes": 2 * MAX_BYTES}
    task = msgspec.json.encode({"request": request, "wanted": sheet, **limits}) + b"\n"
    try:
        # -P keeps the script's own folder off the import path.
        done = subprocess.run(
            [sys.executable, "-P", script], input=task + data, capture_output=True, timeout=WORKBOOK_SECONDS
        )
    except subprocess.TimeoutExpired:
        raise BadInput(f"{name}: the workbook was not read in {WORKBOOK_SECONDS} s; save the sheet as CSV") from None
    *whole_lines, _ = done.stdout.split(b"\n")
    answers = [msgspec.json.decode(line, type=_Answer) for line in whole_lines]
    last = answers[-1] if answers else _Answer()
    if done.returncode == 0 and last.error is None:
        return answers
    if last.error == "password" or _is_encrypted(data):
        raise BadInput(f"{name}: the workbook has a password; save a copy without one")
    if last.error == "damaged":
        raise BadInput(f"{name}: {_DAMAGED}")
    where = "the workbook" if last.sheet is None else f"sheet {quoted(last.sheet)}"
    raise BadInput(
        f"{name}: {where} is too large to read (the limit is {MAX_CELLS:,} cells, empty ones included); "
        "delete any value far below or to the right of the list, or pick another sheet with --sheet"
    )
