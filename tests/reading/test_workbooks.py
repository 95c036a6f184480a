import datetime
from pathlib import Path

import pytest

from tests.reading.helpers import ids, ods, read, refusal, sizes, xlsx, zipped

DOORS = [["Week 9"], [], ["", "ID", "Width", "Height", "Qty"], ["", "007", 396, "716", 1], ["", 12, 296, 140.5, 2]]
FRONTS = [["id", "width", "height"], ["F", 500, 200]]


@pytest.mark.parametrize(
    ("data", "kind"), [(xlsx({"Fronts": DOORS}), "XLSX"), (ods(DOORS), "ODS")], ids=["xlsx", "ods"]
)
def test_a_sheet_is_read_with_its_own_row_numbers(data, kind):
    found = read(data)
    assert [(part.part_id, part.part_dim) for part in found.parts] == [
        ("007", (396, 716)),
        ("12-1", (296, 140.5)),
        ("12-2", (296, 140.5)),
    ]
    assert (found.understood.format, found.understood.sheet, found.understood.header_line) == (kind, "Fronts", 3)


def test_a_workbook_of_excel_97_opens():
    found = read(Path(__file__).with_name("doors.xls").read_bytes())
    assert (found.understood.format, found.understood.sheet) == ("XLS", "Doors")
    assert [(part.label, part.part_dim) for part in found.parts] == [("Tür", (396, 716))] * 2 + [
        ("Front", (296, 140.5))
    ]


def test_a_typed_number_needs_no_decimal_mark():
    assert sizes(xlsx({"S": [["width", "height"], [12.125, "29,5"]]}), unit="cm") == [(121.25, 295)]


def test_covers_and_hidden_sheets_are_passed_over():
    sheets = {"Cover": [["Rossi kitchen"]], "Old": DOORS, "Empty": [], "New": FRONTS}
    assert ids(xlsx(sheets, lambda workbook: workbook.get_worksheet_by_name("Old").hide())) == ["F"]


def test_two_part_lists_need_a_choice():
    data = xlsx({"Doors": DOORS, "Fronts": FRONTS})
    assert "'Doors', 'Fronts'; choose one with --sheet" in refusal(data)
    assert ids(data, sheet=" fronts") == ids(data, sheet="2") == ["F"]
    assert "did you mean 'Fronts'" in refusal(data, sheet="Front")


def test_a_merged_cell_holds_for_each_of_its_rows():
    rows = [["width", "height", "operation"], [396, 716], [296, 716], [196, 716]]
    data = xlsx({"S": rows}, lambda workbook: workbook.worksheets()[0].merge_range("C2:C3", "gloss red"))
    assert [part.opn_type for part in read(data).parts] == ["Gloss Red", "Gloss Red", ""]


def test_a_size_that_became_a_date_is_refused():
    def add_date(workbook):
        date_format = workbook.add_format({"num_format": "d-mmm"})
        workbook.worksheets()[0].write_datetime("B2", datetime.date(2026, 5, 17), date_format)

    assert "row 2: the width '2026-05-17' is not a size" in refusal(xlsx({"S": FRONTS}, add_date))


@pytest.mark.parametrize("cell", ["XFD1048576", "Z300000"])
def test_a_far_away_value_is_refused_and_spares_the_other_sheets(cell):
    data = xlsx({"Stray": FRONTS, "Good": FRONTS}, lambda workbook: workbook.worksheets()[0].write(cell, "x"))
    assert "sheet 'Stray' is too large" in refusal(data)
    assert ids(data, sheet="Good") == ["F"]


def test_the_empty_rows_that_end_an_ods_sheet_cost_nothing():
    empty = '<table:table-cell table:number-columns-repeated="1024"/>'
    assert ids(ods(FRONTS, f'<table:table-row table:number-rows-repeated="1048000">{empty}</table:table-row>')) == ["F"]


def test_a_workbook_that_unpacks_past_the_limit_is_refused():
    assert "limit of 50 MB" in refusal(zipped({"xl/worksheets/sheet1.xml": bytes(50_000_001)}))


@pytest.mark.parametrize(
    "data",
    [xlsx({"S": FRONTS})[:900], zipped({"letter.txt": "Dear all"}), b"\xd0\xcf\x11\xe0" + bytes(600)],
    ids=["cut short", "other archive", "old format"],
)
def test_a_damaged_workbook_is_refused(data):
    assert "damaged" in refusal(data)


def test_an_error_cell_is_pointed_out():
    def add_error(workbook):
        workbook.worksheets()[0].write_formula("C2", "=A9", None, "#REF!")

    data = xlsx({"S": [["width", "height", "urgent"], [396, 716]]}, add_error)
    assert "cell C2 of a sheet holds an error" in read(data).warnings[0]
