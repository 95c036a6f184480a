import csv
import io
import zipfile
from datetime import datetime

from hypothesis import given
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from blackboard.stored.shop import Shop, Workstation
from coordinator.reports.delimited import csv_of, guarded, unguarded
from coordinator.reports.workbook import sheet_names, workbook_of
from coordinator.running.embedded import plan_parts
from tests.reports.helpers import HOSTILE, MID_SHIFT, hostile_plan, kitchens_plan, mid_shift_plan
from tests.support.cases import doors


def sheets_of(plan):
    book = CalamineWorkbook.from_filelike(io.BytesIO(workbook_of(plan)))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def test_csv_has_every_part_once():
    lines = csv_of(mid_shift_plan()).decode().splitlines()
    assert lines[0].startswith(
        "part,workstation,cycle,label,width,height,operation,tools,urgent,pinned,batch,state,reason,"
    )
    assert "a8,W1,4,,596,716,white,,yes,no,batch-1,planned,,batch-1,,,,1,1,4" in lines
    assert lines[-2].startswith("lost,,,,596,716,,,no,,batch-1,unplanned,W9 ")
    assert lines[-1] == "gone,,,,596,716,,,no,,batch-1,cancelled,,batch-1,,,,1,1,"
    assert len(lines) == 1 + 14


def test_no_csv_cell_is_a_formula_under_either_separator():
    data = csv_of(hostile_plan())
    assert data.startswith(b"\xef\xbb\xbf")
    lines = data.decode("utf-8-sig").splitlines()
    for separator in ",;":
        cells = [cell for row in csv.reader(lines, delimiter=separator) for cell in row]
        assert not [cell for cell in cells if cell.startswith(tuple("=+-@"))]
    assert [unguarded(row["part"]) for row in csv.DictReader(lines)] == HOSTILE


@given(st.text("=+-@'\"; \t\na"))
def test_the_guard_loses_nothing(text):
    assert unguarded(guarded(text)) == text


def test_the_workbook_has_a_sheet_for_each_workstation():
    sheets = sheets_of(mid_shift_plan())
    assert list(sheets) == ["Summary", "W1", "W2", "Unplanned", "Cancelled"]
    assert [row[:3] for row in sheets["W2"][1:]] == [[f"b{n}", "W2", n] for n in (1, 2, 3, 4)]
    assert ["Finish", f"cycle 8, proven shortest from here, {MID_SHIFT}"] in [row[:2] for row in sheets["Summary"]]
    assert (sheets["Unplanned"][1][0], sheets["Cancelled"][1][0]) == ("lost", "gone")


def test_text_stays_text_in_the_workbook():
    plan = hostile_plan()
    assert [row[0] for row in sheets_of(plan)["<b>W1"][1:]] == HOSTILE
    with zipfile.ZipFile(io.BytesIO(workbook_of(plan))) as book:
        assert not [name for name in book.namelist() if b"<f>" in book.read(name)]
    assert {row[0] for row in sheets_of(plan)["Orders"][1:]} == set(HOSTILE)


def test_sheet_names_are_legal_and_unique():
    wanted = ["A/1", "A:1", "a_1", "'q'", "History", "x" * 40, "x" * 41, "🎨" * 20, "Summary"]
    legal = ["A_1", "A_1 (2)", "a_1 (3)", "_q_", "History (2)", "x" * 31, "x" * 27 + " (2)", "🎨" * 15, "Summary"]
    assert sheet_names(wanted) == legal
    plan = plan_parts(Shop(workstations=dict.fromkeys(wanted, Workstation())), doors("p", 9))
    sheets = sheets_of(plan)
    assert list(sheets) == ["Summary (2)", *legal]
    assert [sheets[name][1][1] for name in legal] == wanted


def test_orders_and_clock_times_follow_the_columns_of_the_first_release():
    plan = kitchens_plan()
    assert csv_of(plan).decode().splitlines()[-1].endswith(",planned,,K2,2027-03-02T09:00:00+01:00,,,1,1,7")
    sheets = sheets_of(plan)
    first = "part workstation cycle label width height operation tools urgent pinned batch state"
    assert " ".join(sheets["W1"][0]) == f"{first} order ends_at barcode finish coat coats first_cycle"
    assert sheets["W1"][-1][12:14] == ["K2", datetime(2027, 3, 2, 9)]
    assert sheets["Orders"][1] == [
        *("K2", 2, 0, 0, 6, datetime(2027, 3, 2, 8), 7, datetime(2027, 3, 2, 9), 1),
        *(2, 0, 7, datetime(2027, 3, 2, 9), datetime(2027, 3, 2, 10), -1),
    ]
    assert sheets["Changeovers"][1:] == [["W1", 4, 5, 2, "white", "navy", "n1"]]
