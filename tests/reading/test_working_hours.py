from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from blackboard.stored.shop import Calendar
from coordinator.reading.shop_file import parse_shop
from coordinator.times.working_hours import SECOND, WorkingHours, instant_at, moment_of

ROME = ZoneInfo("Europe/Rome")
HOUR = 3600 * SECOND


def at(text):
    return moment_of(datetime.fromisoformat(text).replace(tzinfo=ROME))


def working(hours, minutes=60, more=""):
    text = f'line.cycle_seconds = 60\nworkstations.W1 = {{}}\n[calendar]\ntimezone = "Europe/Rome"\n{more}\n'
    calendar = parse_shop(f"{text}[calendar.hours]\n{hours}".encode(), "shop").calendar
    return WorkingHours(calendar, minutes * 60 * SECOND, at("2027-03-01T00:00"))


def next_end(hours, after):
    return f"{instant_at(hours.end_of(hours.ended_by(at(after)) + 1)).astimezone(ROME):%a %d %H:%M}"


def test_the_second_half_of_fridays_night_is_saturday_morning():
    hours = working('mon-fri = ["22:00-26:00", "26:30-30:00"]', more="holidays = [2027-03-03]")
    assert next_end(hours, "2027-03-01T00:00") == "Mon 01 23:00"
    assert next_end(hours, "2027-03-06T02:00") == "Sat 06 03:30"
    assert next_end(hours, "2027-03-03T02:00") == "Wed 03 03:30"  # still Tuesday's shift
    assert next_end(hours, "2027-03-03T06:00") == "Thu 04 23:00"


def test_a_date_replaces_the_hours_of_its_day_even_on_a_holiday():
    dates = '[calendar.dates]\n2027-03-06 = ["08:00-12:00"]\n2027-03-10 = ["09:00-10:00"]\n2027-03-02 = []'
    hours = working(f'mon-fri = ["06:00-14:00"]\n{dates}', more='holidays = ["2027-03-08..2027-03-12"]')
    assert next_end(hours, "2027-03-01T14:00") == "Wed 03 07:00"
    assert next_end(hours, "2027-03-05T14:00") == "Sat 06 09:00"
    assert next_end(hours, "2027-03-06T12:00") == "Wed 10 10:00"
    assert next_end(hours, "2027-03-10T10:00") == "Mon 15 07:00"


@pytest.mark.parametrize("spans", ['["00:00-24:00"]', '["06:00-14:00", "14:00-22:00", "22:00-06:00"]'])
def test_a_shop_that_never_stops_has_no_break(spans):
    hours = working(f"mon-sun = {spans}", minutes=11)
    assert hours.end_of(100_001) - hours.end_of(1) == 100_000 * 11 * 60 * SECOND
    assert hours.end_of_span_at(at("2027-03-01T23:59")) > at("2199-12-31T00:00")


def test_spans_that_touch_end_together():
    hours = working('mon-fri = ["00:00-24:00"]', minutes=7)
    assert hours.end_of_span_at(at("2027-03-01T09:00")) == at("2027-03-06T00:00")
    assert hours.ended_by(at("2027-03-07T00:00")) == 5 * 1440 // 7


WEEKS = [((0, 24),), ((6, 14), (14, 22), (22, 30)), ((22, 26), (27, 30)), ((6, 9), (10, 14))]
DAYS = st.integers(-9, 12).map(lambda day: (date(2027, 3, 1) + timedelta(day)).isoformat())


@settings(max_examples=60, deadline=None)
@given(
    st.sampled_from(WEEKS),
    st.sampled_from([5, 7]),
    st.sets(DAYS, max_size=3),
    st.dictionaries(DAYS, st.sampled_from([(), ((7, 12),), ((6, 30),)]), max_size=3),
    st.integers(1, 7),
)
def test_it_agrees_with_a_walk_through_every_hour(spans, days_worked, holidays, dates, cycle_hours):
    def in_minutes(spans):
        return tuple((60 * start, 60 * end) for start, end in spans)

    first, holidays = date(2027, 2, 1), {"2027-02-01", "2027-02-02", *holidays}
    worked = set()
    for number in range(50):
        day = first + timedelta(number)
        usual = spans if day.weekday() < days_worked and day.isoformat() not in holidays else ()
        worked.update(24 * number + hour for span in dates.get(day.isoformat(), usual) for hour in range(*span))
    ends, in_a_row, midnight = [], 0, moment_of(datetime(2027, 2, 1, tzinfo=UTC))
    for hour in range(48 * 24):
        in_a_row = in_a_row + 1 if hour in worked else 0
        if in_a_row and in_a_row % cycle_hours == 0:
            ends.append(midnight + (hour + 1) * HOUR)

    calendar = Calendar(
        timezone="UTC",
        hours=tuple(in_minutes(spans) if weekday < days_worked else () for weekday in range(7)),
        holidays=tuple(holidays),
        dates={day: in_minutes(own) for day, own in dates.items()},
    )
    monday = midnight + 28 * 24 * HOUR
    hours = WorkingHours(calendar, cycle_hours * HOUR, monday)
    coming = [end for end in ends if end > monday]
    assert [hours.end_of(cycle + 1) for cycle in range(len(coming))] == coming
    past = len(ends) - len(coming)
    assert [hours.ended_by(end) for end in reversed(ends)] == list(range(len(coming), -past, -1))
    assert [hours.end_of(cycle + 1) for cycle in range(len(coming))] == coming
