from datetime import UTC, date, datetime
from pathlib import Path

import pytest

from coordinator.reading.orders import with_order
from tests.reading.helpers import ods, read, refusal, warnings, xlsx
from tests.reading.test_clock import shop

ROME = shop()
END_OF_DAY, TWO = "2027-03-13T23:00", "2027-03-13T13:00"  # in UTC


def dated(*cells, title="due"):
    return f"width;height;{title}\n" + "".join(f"396;716;{cell}\n" for cell in cells)


def dues(content, **options):
    parts = read(content, ROME, **options).parts
    return [part.due_at and f"{datetime.fromtimestamp(part.due_at, UTC):%Y-%m-%dT%H:%M}" for part in parts]


@pytest.mark.parametrize(
    "cell",
    [
        *("2027-03-13", "2027/3/13", "20270313", "13/03/2027", "3/13/2027", "13.3.27", "13. 3. 2027", "13-03-2027"),
        *("13-Mar-27", "March 13th, 2027", "Sat, 13 Mar 2027", "Samstag, 13. März 2027", "2027. 03. 13.", "46459"),
        *('="2027-03-13"', "2027年3月13日 星期六", "2027-03-13 24:00"),
    ],
)
def test_a_date_alone_is_the_end_of_that_day(cell):
    assert dues(dated(cell)) == [END_OF_DAY]


@pytest.mark.parametrize(
    "cell",
    [
        *("2027-03-13T14:00", "2027-03-13 14:00:00.000", "2027-03-13T13:00Z", "2027-03-13T08:00:00-05:00"),
        *("3/13/2027 2:00 PM", "13 March 2027 at 2pm", "13.03.2027 14.00", "13.03.2027, 14 Uhr", "13/03/2027 14h00"),
        *("14:00 13/03/2027", "20270313T1400", "46459,583333", "2027年3月13日 下午2点"),
    ],
)
def test_a_date_with_a_time(cell):
    assert dues(dated(cell)) == [TWO]


@pytest.mark.parametrize(
    ("cell", "utc"),
    [
        ("2027-03-27", "2027-03-27T23:00"),
        ("2027-03-28", "2027-03-28T22:00"),
        ("2027-03-28 02:30", "2027-03-28T01:30"),
        ("2027-10-31 02:30", "2027-10-31T00:30"),
        ("2027-10-31T02:30+01:00", "2027-10-31T01:30"),
        ("2027-10-31", "2027-10-31T23:00"),
    ],
)
def test_the_days_on_which_the_clocks_change(cell, utc):
    assert dues(dated(cell)) == [utc]


def test_what_settles_the_order_of_day_and_month():
    april, march = "2027-04-03T22:00", "2027-03-04T23:00"
    said = refusal(dated("03/04/2027"), shop=ROME)
    assert "line 2: the due date '03/04/2027' could be 3 April or 4 March" in said
    assert "--dates dmy" in said
    assert dues(dated("03/04/2027"), dates="dmy") == dues(dated("03.04.2027")) == [april]
    assert dues(dated("03/04/2027"), dates="mdy") == dues(dated("03/04/2027", title="Due (MM/DD/YYYY)")) == [march]
    assert dues(dated("03/04/2027", "13/03/2027")) == [april, END_OF_DAY]
    assert "could be" in refusal(dated("03/04/2027", "13/03/2027", "03/13/2027"), shop=ROME)


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("soon", "is not a date"),
        ("40", "is not a date"),
        ("13 March", "has no year"),
        ("2027-02-30", "is a day that the calendar does not have"),
        ("2027-03-13 25:00", "has a time that no clock shows"),
        ("27-03-13", "may begin or end with its year"),
        ("1899-12-30", "is not in the years"),
    ],
)
def test_an_unreadable_date_refuses_the_file_only_with_a_calendar(cell, cause):
    assert f"line 2: the due date {cell!r} {cause}" in refusal(dated(cell), shop=ROME)
    assert "due dates need a [calendar]" in warnings(dated(cell))


def test_a_column_that_only_may_hold_dates():
    assert dues(dated("2027-03-13", "", "-", title="Delivery")) == [END_OF_DAY, None, None]
    assert "holds no dates" in warnings(dated("by van", title="Delivery"), shop=ROME)


@pytest.mark.parametrize("since_1904", [False, True])
def test_dates_as_xlsx_stores_them(since_1904):
    def add_dates(workbook):
        sheet, style = workbook.worksheets()[0], workbook.add_format({"num_format": "mm/dd/yy hh:mm"})
        workbook.date_1904 = sheet.date_1904 = since_1904
        sheet.write_datetime("C2", date(2027, 3, 13), style)
        sheet.write_datetime("C3", datetime(2027, 3, 13, 14), style)

    assert dues(xlsx({"S": [["w", "h", "due"], [396, 716], [396, 716]]}, add_dates)) == [END_OF_DAY, TWO]


def test_dates_as_xls_and_ods_store_them():
    xls = Path(__file__).with_name("doors.xls").read_bytes()
    assert dues(xls) == ["2027-03-01T23:00"] * 2 + ["2027-03-02T13:00"]
    size = '<table:table-cell office:value-type="float" office:value="396"/>'
    day = '<table:table-cell office:value-type="date" office:date-value="{}"/>'
    rows = (f"{size}{size}{day.format(value)}" for value in ("2027-03-13", "2027-03-13T14:00:00"))
    more = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    assert dues(ods([["w", "h", "due"]], more)) == [END_OF_DAY, TWO]


def test_orders_barcodes_and_due_cycles():
    (part,) = read(xlsx({"S": [["w", "h", "Order #", "EAN", "Due cycle"], [396, 716, 2291, 4006381333931, 40]]})).parts
    assert (part.order, part.barcode, part.due_cycle) == ("2291", "4006381333931", 40)


@pytest.mark.parametrize(
    ("title", "cell", "cause"),
    [
        ("due_cycle", "Friday", "is not a cycle's number"),
        ("order", "K" * 101, "longer than 100"),
        ("barcode", "4,00638E+12", "a spreadsheet has rounded"),
    ],
)
def test_a_cell_that_cannot_be_used_earns_only_a_warning(title, cell, cause):
    found = read(dated(cell, title=title))
    assert found.parts == read("width;height\n396;716").parts
    assert cause in found.warnings[0]


@pytest.mark.parametrize(("cell", "cycle"), [("1,200", 1200), ("1.200", 1200), ("1\xa0200", 1200), ("2.000", None)])
def test_a_due_cycle_with_a_mark_for_thousands(cell, cycle):
    assert read(dated(cell, title="due_cycle")).parts[0].due_cycle == cycle


def test_an_order_quantity_is_no_order():
    assert [part.order for part in read(dated("2", title="Order qty")).parts] == ["", ""]


def test_flags_serve_the_parts_whose_order_says_nothing():
    parts = read("w,h,order,due_cycle\n396,716,A,5\n396,716,A,\n396,716,,").parts
    assert [(it.order, it.due_cycle) for it in with_order(parts, "B", 9)] == [("A", 5), ("A", None), ("B", 9)]
