"""The script that `workbook.py` runs: a task line and a workbook come in, and lines of JSON go out."""

import io
import json
import sys
from contextlib import suppress
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum


def main(request: str, wanted: str, memory_bytes: int, most_cells: int, most_bytes: int) -> None:
    _limit_memory(memory_bytes)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    _say(names=[sheet.name for sheet in sheets])
    chosen = {
        "names": [],
        "sheet": [wanted],
        "visible": [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible],
    }
    for name in chosen[request]:
        _say(sheet=name)
        sheet = workbook.get_sheet_by_name(name)
        last_row, last_column = sheet.end or (0, 0)
        most_cells -= (last_row + 1) * (last_column + 1)
        if most_cells < 0:
            raise MemoryError
        rows = _rows(sheet)
        # One shared text can fill any number of cells, so a small file can still hold too much.
        most_bytes -= sum(len(cell) for _, cells in rows for cell in cells if isinstance(cell, str))
        if most_bytes < 0:
            raise MemoryError
        _say(sheet=name, rows=rows)


def _limit_memory(memory_bytes: int) -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):  # a lower limit is already set, or the system has none
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (memory_bytes, memory_bytes))


def _rows(sheet: CalamineSheet) -> list[tuple[int, list[str | float]]]:
    grid = sheet.to_python(skip_empty_area=False)
    # A cell that is merged downwards shows its value beside every row, but stores it only in the first.
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        for row in grid[top + 1 : bottom + 1]:
            if left < len(row):
                row[left] = grid[top][left]
    return [
        (number, [_cell(value) for value in row])
        for number, row in enumerate(grid, 1)
        if any(not isinstance(value, str) or value.strip() for value in row)
    ]


def _cell(value: object) -> str | float:
    return value if isinstance(value, float) and abs(value) < float("inf") else str(value)


def _say(**answer: Any) -> None:
    print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    try:
        main(**json.loads(sys.stdin.buffer.readline()))
    except MemoryError:
        sys.exit(1)
    except PasswordError:
        _say(error="password")
    except BaseException as error:  # a panic in calamine is no Exception
        if "limit exceeded" in str(error):
            sys.exit(1)
        _say(error="damaged")
