import pytest

from blackboard.stored.shop import Changeover, Look
from coordinator.reading.shop_file import parse_shop
from tests.reading.test_shop_file import refusal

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
        ("white = 4", "black = 4", "no changeover between two parts of one operation"),
        ('"gloss-*"', '"satin-*"', "no operation matches 'satin-*'"),
        ("#aa0000", "red", "looks.gloss-red.colour: expected a colour"),
        ('"MW"', '"WHITE"', "looks.matt-white.mark: expected up to 3"),
        ("Europe/Rome", "Rome", "calendar.timezone: unknown time zone 'Rome'; did you mean 'Europe/Rome'?"),
        ("Europe/Rome", "../Rome", "calendar.timezone: unknown time zone"),
        ('timezone = "Europe/Rome"', "", "calendar.timezone: is missing"),
        ("cycle_seconds = 240", "", "calendar: needs the length of a cycle"),
        ("= 240", "= 30000", "calendar.hours: no span is as long as a cycle"),
        ("2027-01-01", "1 January", "calendar.holidays: expected a list of dates"),
        ("10:15-", "09:45-", "calendar.hours.mon-thu: '09:45-14:00' on Monday overlaps '06:00-10:00' on Monday"),
        ("22:00-06:00", "22:00-06:30", "'06:00-10:00' on Monday overlaps '22:00-06:30' on Sunday"),
        ("22:00-06:00", "22:00-22:00", "calendar.hours.sun: '22:00-22:00' ends when it begins"),
        ("22:00-06:00", "22:00-25:00", "calendar.hours.sun: expected spans of the day"),
        ("sun =", "weekend =", "calendar.hours.weekend: expected a day or a run of days"),
        (WEEK[WEEK.index("mon-thu") : WEEK.index("[workstations")], "", "calendar.hours: the shop never works"),
    ],
)
def test_a_fault_is_named_with_its_key_and_cause(old, new, message):
    (said,) = refusal(WEEK.replace(old, new)).splitlines()
    assert message in said
