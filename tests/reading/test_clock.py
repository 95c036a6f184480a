from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from blackboard.errors import BadInput
from coordinator.reading.shop_file import parse_shop
from coordinator.times.clock import Clock, read_when

DAYS = 'mon-thu = ["06:00-10:00", "10:15-14:00"]\nfri = ["06:00-12:00"]'
NIGHTS = 'mon-sun = ["22:00-06:00"]'
NO_CALENDAR = parse_shop(b"[workstations.W1]", "shop")


def shop(hours=DAYS, seconds=240, holidays="", zone="Europe/Rome"):
    text = f"""
        line.cycle_seconds = {seconds}
        workstations.W1 = {{}}
        [calendar]
        timezone = "{zone}"
        holidays = [{holidays}]
        [calendar.hours]
        {hours}"""
    return parse_shop(text.encode(), "shop")


def at(text):
    return datetime.fromisoformat(text)


def ends(clock, *cycles):
    return [f"{clock.end_of(cycle):%a %H:%M}" for cycle in cycles]


def test_what_is_left_of_a_span_is_not_used():
    clock = Clock(shop(), 0, at("2027-03-01T06:00"))
    assert clock.end_of(12).isoformat() == "2027-03-01T06:48:00+01:00"
    assert ends(clock, 60, 61, 116, 117) == ["Mon 10:00", "Mon 10:19", "Mon 13:59", "Tue 06:04"]


def test_the_next_cycle_begins_now_or_when_a_whole_one_fits():
    assert ends(Clock(shop(), 7, at("2027-03-01T09:53")), 8, 9) == ["Mon 09:57", "Mon 10:19"]
    assert ends(Clock(shop(), 7, at("2027-03-01T09:57")), 8) == ["Mon 10:19"]
    assert ends(Clock(shop(holidays="2027-03-08"), 0, at("2027-03-06T12:00Z")), 1) == ["Tue 06:04"]


@pytest.mark.parametrize(("evening", "hours"), [("2027-03-20", 8), ("2027-03-27", 7), ("2027-10-30", 9)])
def test_a_night_is_shorter_or_longer_when_the_clocks_change(evening, hours):
    clock = Clock(shop(NIGHTS, 3600), 0, at(f"{evening}T12:00"))
    assert ends(clock, hours, hours + 1) == ["Sun 06:00", "Sun 23:00"]
    assert {clock.end_of(cycle + 1) - clock.end_of(cycle) for cycle in range(1, hours)} == {timedelta(hours=1)}


def test_a_span_that_ends_in_the_skipped_hour_does_not_run_into_the_next():
    clock = Clock(shop('sun = ["01:00-02:30", "03:00-04:00"]', 1800), 0, at("2027-03-28T00:00"))
    assert ends(clock, 1, 2, 3, 4) == ["Sun 01:30", "Sun 03:00", "Sun 03:30", "Sun 04:00"]


def test_a_holiday_takes_the_span_that_begins_on_it():
    clock = Clock(shop(NIGHTS, 3600, "2027-03-01"), 0, at("2027-03-01T04:00"))
    assert ends(clock, 2, 3) == ["Mon 06:00", "Tue 23:00"]


def test_instants_become_cycles():
    clock = Clock(shop(), 100, at("2027-03-01T06:20"))
    times = ["01T06:20", "01T06:24", "01T06:26", "01T10:05", "01T06:19", "01T06:00"]
    instants = [at(f"2027-03-{time}") for time in times]
    assert [clock.last_cycle_by(instant) for instant in instants] == [100, 101, 101, 155, 99, 95]
    assert [clock.cycle_at(instant) for instant in instants[:4]] == [101, 102, 102, 156]
    assert [clock.last_cycle_begun_before(instant) for instant in instants[:4]] == [100, 101, 102, 155]
    assert clock.last_cycle_by(at("2027-02-22T06:00")) == 95 - (4 * 116 + 90)


def test_far_off_instants_and_cycles():
    clock = Clock(shop(), 0, at("2027-03-01T06:00"))
    assert clock.end_of(clock.last_cycle_by(at("2199-12-31T10:05"))) == at("2199-12-31T10:00+01:00")
    assert clock.end_of(10**9) is None


@settings(max_examples=30, deadline=None)
@given(
    st.sampled_from(["Europe/Rome", "America/Santiago", "Australia/Lord_Howe"]),
    st.sampled_from([date(2027, 3, 20), date(2027, 8, 28), date(2027, 9, 27), date(2027, 10, 23)]),
    st.integers(0, 7 * 1440),
    st.integers(7, 200),
)
def test_it_agrees_with_a_walk_through_every_minute(zone, day, minutes, cycle_minutes):
    now = datetime(day.year, day.month, day.day, tzinfo=UTC) + timedelta(minutes=minutes)
    expected, worked = [], 0
    for minute in range(14 * 1440):
        shown = (now + timedelta(minutes=minute)).astimezone(ZoneInfo(zone))
        worked = worked + 1 if shown.hour >= 22 or shown.hour < 6 else 0
        if worked and worked % cycle_minutes == 0:
            expected.append(now + timedelta(minutes=minute + 1))
    clock = Clock(shop(NIGHTS, 60 * cycle_minutes, zone=zone), 3, now)
    cycles = list(range(4, 4 + len(expected)))
    assert [clock.end_of(cycle) for cycle in cycles] == expected
    assert [clock.last_cycle_by(end) for end in expected] == cycles
    assert [clock.cycle_at(end - timedelta(seconds=1)) for end in expected] == cycles


def test_without_a_calendar_there_are_only_cycles():
    assert Clock(NO_CALENDAR, 0, at("2027-03-01T06:00Z")).end_of(1) is None
    assert read_when(" 40", NO_CALENDAR) == 40
    with pytest.raises(BadInput, match=r"no \[calendar\]"):
        read_when("2027-03-01T14:00", NO_CALENDAR)


def test_when_is_a_cycle_or_a_time_in_the_shop():
    assert read_when("46447", shop()) == 46447
    assert read_when("2027-07-01T14:00", shop()) == at("2027-07-01T12:00Z")
    assert read_when("2027-03-01", shop()) == at("2027-03-02T00:00+01:00")
    assert read_when("03/04/2027", shop(), "mdy", day_begins=True) == at("2027-03-04T00:00+01:00")
    for text in ("-3", "soon", "03/04/2027", ""):
        with pytest.raises(BadInput):
            read_when(text, shop())
