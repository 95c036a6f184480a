import pytest

import coordinator
from blackboard.stored.shop import Changeover, Look
from coordinator.floor.events.equipment import Init
from coordinator.reading.shop_doubts import doubt_shop
from coordinator.reading.shop_file import parse_shop
from tests.floor.lines import running
from tests.reading.test_shop_file import refusal
from tests.support.cases import doors

WEEK = """\
[line]
cycle_seconds = 240
changeover = 2
[operations]
matt-black = []
matt-white = []
gloss-red = []
[changeovers.Matt-Black]
matt-white = 4
"gloss-*" = 5
[looks]
matt-white = { colour = "#FEF", mark = "MW" }
gloss-red = "#aa0000"
[calendar]
timezone = "Europe/Rome"
holidays = [2026-12-25, "2027-01-01"]
[calendar.hours]
mon-thu = ["10:15-14:00", "06:00-10:00"]
sun = ["22:00-06:00"]
[workstations.W1]
"""


def test_changeovers_looks_and_the_calendar():
    shop = parse_shop(WEEK.encode(), "shop.toml")
    assert shop.changeover == 2
    assert shop.changeovers == (Changeover("matt-black", "matt-white", 4), Changeover("matt-black", "gloss-*", 5))
    assert shop.looks == {"matt-white": Look(colour="#ffeeff", mark="MW"), "gloss-red": Look(colour="#aa0000")}
    assert shop.calendar.holidays == ("2026-12-25", "2027-01-01")
    assert shop.calendar.hours == (*[((360, 600), (615, 840))] * 4, (), (), ((1320, 1800),))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("changeover = 2", "changeover = -1", "line.changeover: expected a whole number from 0"),
        ("changeover = 2", "changeover = 1.5", "line.changeover: expected a whole number"),
        ("white = 4", "white = -4", "changeovers.Matt-Black.matt-white: expected a whole number from 0"),
        ("white = 4", "whit = 4", "changeovers.Matt-Black.matt-whit: unknown operation 'matt-whit'; did you mean"),
        ("Matt-Black]", "oil]", "changeovers.oil: unknown operation 'oil'"),
        ("white = 4", "black = 4", "no changeover between two doors of one operation"),
        ('"gloss-*"', '"satin-*"', "no operation matches 'satin-*'"),
        ("#aa0000", "red", "looks.gloss-red.colour: expected a colour"),
        ('"MW"', '"WHITE"', "looks.matt-white.mark: expected up to 3"),
        ("Europe/Rome", "Rome", "calendar.timezone: unknown time zone 'Rome'; did you mean 'Europe/Rome'?"),
        ("Europe/Rome", "../Rome", "calendar.timezone: unknown time zone"),
        ('timezone = "Europe/Rome"', "", "calendar.timezone: is missing"),
        ("cycle_seconds = 240", "", "calendar: needs the length of a cycle"),
        ("= 240", "= 45000", "calendar.hours: no span is as long as a cycle"),
        ("2027-01-01", "1 January", "calendar.holidays: expected a list of dates"),
        ("10:15-", "09:45-", "calendar.hours.mon-thu: '09:45-14:00' on Monday overlaps '06:00-10:00' on Monday"),
        ("22:00-06:00", "22:00-06:30", "'06:00-10:00' on Monday overlaps '22:00-06:30' on Sunday"),
        ("22:00-06:00", "22:00-22:00", "calendar.hours.sun: '22:00-22:00' ends when it begins"),
        ("22:00-06:00", "22:00-25:60", "calendar.hours.sun: expected spans of the day"),
        ("22:00-06:00", "22:00-48:30", "calendar.hours.sun: '22:00-48:30' must end after it begins, and by 48:00"),
        ("22:00-06:00", "26:00-25:00", "calendar.hours.sun: '26:00-25:00' must end after it begins"),
        ("22:00-06:00", "33:00-34:00", "'33:00-34:00' on Sunday overlaps '06:00-10:00' on Monday"),
        ("2027-01-01", "2027-08-20..2027-08-09", "calendar.holidays: '2027-08-20..2027-08-09' ends before it begins"),
        ("2027-01-01", "2027-08-20..9027-08-09", "calendar.holidays: more than the limit of 10,000 days"),
        ("2027-01-01", "2027-08-20..", "calendar.holidays: expected a list of dates"),
        ("[work", '[calendar.dates]\nsat = ["06:00-12:00"]\n[work', "calendar.dates.sat: expected a date like"),
        ("[work", '[calendar.dates]\n2027-03-06 = ["6-12"]\n[work', "calendar.dates.2027-03-06: expected spans"),
        (
            "[work",
            '[calendar.dates]\n2027-03-08 = ["05:00-12:00"]\n[work',
            "'05:00-12:00' on 2027-03-08 overlaps '22:00-06:00' on 2027-03-07",
        ),
        (
            "[work",
            '[calendar.dates]\n2027-03-06 = []\n"2027-03-05..2027-03-06" = []\n[work',
            "2027-03-06 is given twice",
        ),
        ("sun =", "weekend =", "calendar.hours.weekend: expected a day or a run of days"),
        (WEEK[WEEK.index("mon-thu") : WEEK.index("[workstations")], "", "calendar.hours: the shop never works"),
    ],
)
def test_a_fault_is_named_with_its_key_and_cause(old, new, message):
    (said,) = refusal(WEEK.replace(old, new)).splitlines()
    assert message in said


def with_hours(hours):
    return parse_shop(WEEK.replace(WEEK[WEEK.index("mon-thu") : WEEK.index("[work")], hours + "\n").encode(), "shop")


def test_hours_past_24_ranges_of_holidays_and_dates():
    shop = with_hours('fri = ["26:30-30:00", "22:00-26:00"]\n[calendar.dates]\n2027-03-06 = ["06:00-12:00"]')
    assert shop.calendar.hours[4:6] == (((1320, 1560), (1590, 1800)), ())
    assert shop.calendar.dates == {"2027-03-06": ((360, 720),)}
    summer = parse_shop(WEEK.replace("2027-01-01", "2027-07-31..2027-08-02").encode(), "shop")
    assert summer.calendar.holidays == ("2026-12-25", "2027-07-31", "2027-08-01", "2027-08-02")


@pytest.mark.parametrize("written", ["europe/rome", "EUROPE/ROME", " Europe/Rome "])
def test_a_time_zone_is_stored_as_every_machine_spells_it(written):
    assert parse_shop(WEEK.replace("Europe/Rome", written).encode(), "shop").calendar.timezone == "Europe/Rome"


@pytest.mark.parametrize(
    ("hours", "advice"),
    [
        ('mon-fri = ["22:00-02:00", "02:30-06:00"]', "26:30-30:00"),
        ('mon-fri = ["02:30-06:00", "22:00-02:00"]', "26:30-30:00"),
        ('sun-thu = ["20:00-24:00", "00:00-04:00"]', "24:00-28:00"),
        ('fri = ["18:00-23:45", "00:15-03:00"]', "24:15-27:00"),
        ('mon-fri = ["22:00-05:00", "05:15-07:00"]', "29:15-31:00"),
        ('mon-fri = ["06:00-14:00", "14:00-22:00", "22:00-02:00", "02:30-06:00"]', "26:30-30:00"),
        ('mon = ["06:00-14:00"]\n[calendar.dates]\n2027-03-06 = ["22:00-02:00", "02:30-06:00"]', "26:30-30:00"),
    ],
)
def test_a_night_that_is_split_at_midnight_earns_a_warning(hours, advice):
    (warning,) = doubt_shop(with_hours(hours))
    assert warning.endswith(f'if it belongs to that night, write "{advice}"')


def test_the_warning_reaches_those_who_plan_and_those_who_set_up_a_line(tmp_path):
    text = WEEK.replace('sun = ["22:00-06:00"]', 'sat = ["22:00-02:00", "02:30-06:00"]')
    (tmp_path / "shop.toml").write_text(text)
    (tmp_path / "parts.csv").write_text("width,height\n400,700")
    (warning,) = doubt_shop(shop := parse_shop(text.encode(), "shop"))
    assert warning in coordinator.plan(tmp_path / "shop.toml", tmp_path / "parts.csv").warnings
    assert warning in running(doors("x", 1), names="A").record(Init(shop, reset=True)).warnings


@pytest.mark.parametrize(
    "hours",
    [
        'mon-fri = ["22:00-26:00", "26:30-30:00"]',
        'mon-fri = ["06:00-14:00", "14:00-22:00", "22:00-06:00"]',
        'mon-fri = ["00:00-08:00", "08:00-16:00", "16:00-24:00"]',
        'mon-fri = ["04:00-08:00", "08:30-12:00"]',
        'mon = ["22:00-02:00"]\ntue-fri = ["02:30-06:00", "22:00-02:00"]\nsat = ["02:30-06:00"]',
    ],
)
def test_hours_that_mean_what_they_say_earn_none(hours):
    assert doubt_shop(with_hours(hours)) == []
