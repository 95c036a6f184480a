import io
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest
import xlsxwriter

from coordinator.reading.shop_file import parse_shop
from coordinator.times.clock import read_when
from tests.reading.helpers import ods, read, refusal, unread
from tests.reading.test_clock import shop

SHOP = parse_shop(
    b"""line.cycle_seconds = 60
    workstations.W1 = {}
    calendar = { timezone = "Europe/Rome", hours.mon-fri = ["06:00-14:00"] }""",
    "shop",
)
END_OF_5_MARCH = "03-06 00:00"


def listed(header, *rows):
    return "\n".join([f"width;height;{header}", *(f"400;700;{row}" for row in rows)])


def shown(seconds):
    return seconds and f"{datetime.fromtimestamp(seconds, ZoneInfo('Europe/Rome')):%m-%d %H:%M}"


def dues(content, **options):
    return [shown(part.due_at) for part in read(content, SHOP, **options).parts]


@pytest.mark.parametrize(
    "text",
    [
        *("5.3.2027 08:00-12:00", "5.3.2027 08:00 – 10:00", "2027-03-05 08:00-10:00", "2027-03-05T08:00-12:00"),
        *("5.3.2027 8-12 Uhr", "5.3.2027 08.00-12.00", "5 March 2027 8am-12pm", "5 Mar 2027, 8:00 to 11:00"),
        *("5.3.2027 8h-12h", "08:00-12:00 5.3.2027", "5.3.2027 (08:00-16:00)", "March 5, 2027 8:00-5:00"),
        *(
            "5.3.2027 von 8 bis 12 Uhr",
            "2027-03-05 8-11 am",
            "2027-03-05 8:00 AM-1:00 PM",
            "2027-03-05 08:00:00-12:00:00",
            "2027-03-05 8:00-5:00",
            "2027-03-05 08:00-5:00",
            "2027-03-05 8:00 AM-5:00",
        ),
    ],
)
def test_a_range_of_hours_is_due_when_it_begins(text):
    found = read(listed("due", text), SHOP)
    assert shown(found.parts[0].due_at) == "03-05 08:00"
    assert found.warnings == ["list, line 2: the due time is a range, so the order is due when that begins"]


@pytest.mark.parametrize(
    ("text", "due"),
    [
        ("2027-03-05T08:00-10:00", "03-05 19:00"),
        ("2027-03-05 02:00:00-05:00", "03-05 08:00"),
        ("2027-03-05 14:00-05:00", "03-05 20:00"),
        ("2027-03-05 08:00 -0500", "03-05 14:00"),
        ("5.3.2027 08:00+02:00", "03-05 07:00"),
        ("5.3.2027 14:00-03", "03-05 18:00"),
        ("5 Mar 27 - 14:00", "03-05 14:00"),
        ("2027-03-05 1-3 pm", "03-05 13:00"),
        ("05-03-2027 14:00", "03-05 14:00"),
        ("2027-03-05 AM", "03-05 12:00"),
        ("5 Mar 2027 (a.m.)", "03-05 12:00"),
        ("5.3.2027 vormittags", "03-05 12:00"),
        ("Friday morning, 5 March 2027", "03-05 12:00"),
        ("2027-03-05 12 noon", "03-05 12:00"),
        ("2027年3月5日上午", "03-05 12:00"),
        ("2027年3月5日下午2点", "03-05 14:00"),
        ("2027年3月5日上午12点", "03-05 12:00"),
        ("2027/3/5 上午 12:30:00", "03-05 00:30"),
        ("2027-03-05 PM", END_OF_5_MARCH),
        ("am 5.3.2027", END_OF_5_MARCH),
    ],
)
def test_offsets_and_halves_of_the_day(text, due):
    assert dues(listed("due", text), dates="dmy") == [due]


@pytest.mark.parametrize(
    ("text", "zone", "due", "warned"),
    [
        ("2027-03-05T08:00-11:00", "Europe/Rome", "03-05 20:00", True),
        ("2027-03-05 08:00-05:00", "Europe/Rome", "03-05 14:00", True),
        ("2027-03-05 08:00-05:00", "America/New_York", "03-05 14:00", False),
        ("2027-03-05 08:00:00-05:00", "Europe/Rome", "03-05 14:00", False),
    ],
)
def test_an_offset_that_may_be_a_range_earns_a_warning_unless_it_is_the_shops_own(text, zone, due, warned):
    found = read(listed("due", text), shop(zone=zone))
    assert shown(found.parts[0].due_at) == due
    assert ["is read with an offset from UTC" in warning for warning in found.warnings] == [True] * warned


def test_a_stop_begins_with_its_half_of_the_day():
    assert f"{read_when('2027-03-05 PM', SHOP, day_begins=True):%H:%M}" == "12:00"


@pytest.mark.parametrize(
    "header", ["Due date;Due time", "Liefertermin;Uhrzeit", "DeliveryDate;DeliveryTime", "due;Time"]
)
def test_the_time_may_have_a_column_of_its_own(header):
    times = ["14:00", "2 PM", "14", "1400", "14.00", "0,583333", "1899-12-30 14:00:00", "14:00-16:00", "AM", ""]
    rows = [f"2027-03-05 00:00:00;{time}" for time in times]
    assert dues(listed(header, *rows)) == [*["03-05 14:00"] * 8, "03-05 12:00", END_OF_5_MARCH]


def test_a_time_that_is_none_does_not_refuse_the_list():
    found = read(listed("due;Delivery time", "2027-03-05;3 weeks"), SHOP)
    assert shown(found.parts[0].due_at) == END_OF_5_MARCH
    assert "the due time '3 weeks' is not a time like 14:00, so it is ignored" in found.warnings[0]
    assert read(listed("Time;due", "0:45;2027-03-05"), SHOP).warnings == [unread("'Time'")]
    assert dues(listed("Due time", "2027-03-05 14:00")) == ["03-05 14:00"]


@pytest.mark.parametrize(
    "text",
    [
        "2027-03-05 00:00:00",
        "5.3.2027 0:00",
        "5 Mar 2027 12:00 AM",
        "2027-03-05T00:00:00.000Z",
        "2027/3/5 上午 12:00:00",
    ],
)
def test_a_column_of_midnights_holds_dates(text):
    assert dues(listed("due", text, "2027-03-05")) == [END_OF_5_MARCH] * 2


@pytest.mark.parametrize("time", ["00:00", "0", "12:00:00 AM", "1899-12-30 00:00:00", "上午 12:00:00"])
def test_a_column_of_times_that_are_all_midnight_gives_none(time):
    found = read(listed("due date;due time", f"2027-03-05;{time}"), SHOP)
    assert (shown(found.parts[0].due_at), found.warnings) == (END_OF_5_MARCH, [])


def test_a_midnight_among_other_times_or_with_an_offset_is_one():
    found = read(listed("due", "2027-03-05 00:00", "2027-03-05 14:00"), SHOP)
    assert [shown(part.due_at) for part in found.parts] == ["03-05 00:00", "03-05 14:00"]
    assert "line 2: 00:00 is read as the beginning of that day" in found.warnings[0]
    assert dues(listed("due", "2027-03-06T00:00:00+01:00")) == [END_OF_5_MARCH]


def test_dates_with_points_do_not_follow_those_with_slashes():
    assert dues(listed("due", "4.6.2027", "3/13/2027", "4/6/2027")) == ["06-05 00:00", "03-14 00:00", "04-07 00:00"]
    assert dues(listed("due", "4.6.2027", "3.13.2027")) == ["04-07 00:00", "03-14 00:00"]
    found = read(listed("due", "13.3.2027", "4/6/2027"), SHOP)
    assert shown(found.parts[1].due_at) == "06-05 00:00"
    assert "line 3: the day is taken to come first" in found.warnings[0]


@pytest.mark.parametrize(
    "text", ["Fri 3/5/2027", "Friday, 5/3/2027", "venerdì 5/3/27", "3/5/2027 (Fr)", "пт 05-03-2027"]
)
def test_the_weekday_settles_the_order_of_day_and_month(text):
    assert dues(listed("due", text)) == [END_OF_5_MARCH]


def test_a_weekday_speaks_for_its_column_unless_it_fits_neither_reading():
    assert dues(listed("due", "Fri 3/5/2027", "4/6/2027")) == [END_OF_5_MARCH, "04-07 00:00"]
    assert "--dates" in refusal(listed("due", "Sun 3/5/2027"), shop=SHOP)
    for text in ("Mon 5 March 2027", "Mon 5.3.2027"):
        assert "5 March 2027 is a Friday" in read(listed("due", text), SHOP).warnings[0]


@pytest.mark.parametrize(
    "header",
    [
        "Date required",
        "Need by",
        "NeedByDate",
        "Requested delivery date",
        "Wunschtermin",
        "Date souhaitée",
        "Дата сдачи",
    ],
)
def test_other_names_of_the_due_date_are_read_but_never_refuse_a_list(header):
    found = read(listed(header, "2027-03-05", "ASAP"), SHOP)
    assert [shown(part.due_at) for part in found.parts] == [END_OF_5_MARCH, None]
    assert "line 3: the due date 'ASAP' is not a date" in found.warnings[0]


@pytest.mark.parametrize("header", ["Order date", "Date", "Date created", "Shipped date"])
def test_other_dates_are_not_due_dates(header):
    assert read(listed(header, "2027-03-05"), SHOP).warnings == [unread(repr(header))]


HEADER = ["Width", "Height", "RAL", "OrderNo", "Due date"]


def workbook(days, number_format):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True, "default_date_format": number_format}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([HEADER, [400, 700, 9010, 4711, days[0]], [400.5, 700, 9005, "K8", days[1]]]):
            sheet.write_row(number, 0, row)
    return output.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        "Width,Height,RAL,OrderNo,Due date\n400,700,9010,4711,2027-03-05\n400.5,700,9005,K8,2027-03-15",
        "Width,Height,RAL,OrderNo,Due date\n400.0,700.0,9010.0,4711,2027-03-05 00:00:00\n"
        "400.5,700,9005.0,K8,2027-03-15 00:00:00",
        "Width;Height;RAL;OrderNo;Due date\r\n400;700;9010;4711;05.03.2027 00:00\r\n400,5;700;9005;K8;15.03.2027 00:00",
        "Width\tHeight\tRAL\tOrderNo\tDue date\n400\t700\t9010\t4711\t3/5/27 12:00 AM\n"
        "400.5\t700\t9005\tK8\t3/15/27 12:00 AM",
        "Width,Height,RAL,OrderNo,Due date\n400,700,9010,4711,46451\n400.5,700,9005,K8,46461",
        workbook([datetime(2027, 3, 5), datetime(2027, 3, 15)], "dd/mm/yyyy"),
        workbook([datetime(2027, 3, 5), datetime(2027, 3, 15)], "yyyy-mm-dd hh:mm:ss"),
        ods([HEADER, [400, 700, 9010, 4711, "5 Mar 2027"], [400.5, 700, 9005, "K8", "15 Mar 2027"]]),
    ],
    ids=["plain", "pandas", "German", "American", "serials", "XLSX dates", "XLSX times", "ODS"],
)
def test_a_list_reads_the_same_however_a_spreadsheet_saves_it(content):
    found = read(content, SHOP)
    assert [(part.part_dim, part.opn_type, part.order, shown(part.due_at)) for part in found.parts] == [
        ((400, 700), "9010", "4711", END_OF_5_MARCH),
        ((400.5, 700), "9005", "K8", "03-16 00:00"),
    ]
    assert found.warnings == []
