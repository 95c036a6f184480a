import pytest

from blackboard.errors import BadInput
from coordinator.floor.events.stops import StationDown, StationUp
from tests.floor.lines import rows, running
from tests.support.cases import doors


def cycles(desk):
    return sorted(cycle for _, cycle, _ in rows(desk).values())


def test_several_stops_are_planned_around_and_the_forecast_is_what_happens(policy):
    desk = running(doors("p", 6), policy, "A")
    assert (
        desk.record(StationDown("A", begins=2, until=3)).text == "A will be down from cycle 2 until the end of cycle 3."
    )
    desk.record(StationDown("A", 2, begins=6))
    forecast = {part: row[:2] for part, row in rows(desk).items()}
    assert cycles(desk) == [1, 4, 5, 8, 9, 10]
    desk.advance(10)
    assert ({part: row[:2] for part, row in rows(desk).items()}, desk.plan().stops) == (forecast, [])


def test_a_stop_ahead_takes_out_only_the_loaded_parts_that_it_covers():
    desk = running(doors("p", 3), names="A")
    desk.gate()
    assert desk.record(StationDown("A", 1, begins=2)).warnings == ("take p2 out of the queue of A",)
    assert cycles(desk) == [1, 3, 4]


def test_one_stop_is_withdrawn_and_the_others_stay():
    desk = running(doors("p", 4), names="A")
    for first in (1, 4):
        desk.record(StationDown("A", 2, begins=first))
    assert desk.record(StationUp("A", 3)).text == "A has no stop in cycle 3; nothing changed."
    assert desk.record(StationUp("A")).text == "A is up."
    assert cycles(desk) == [1, 2, 3, 6]
    desk.record(StationUp("A", 5))
    assert cycles(desk) == [1, 2, 3, 4]


def test_a_stop_under_way_gets_a_new_end():
    desk = running(doors("p", 1), names="A")
    desk.station_down("A")
    desk.advance(2)
    desk.record(StationDown("A", until=4))
    assert cycles(desk) == [5] and not desk.station_down("A", 2).changed


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"cycles": 2, "until": 9}, "not both"),
        ({"begins": 9, "until": 8}, "would end before it begins"),
        ({"begins": 1, "until": 2}, "already over: cycle 3 is in progress"),
        ({"begins": "tomorrow"}, "not a cycle's number"),
        ({"begins": 200_000}, "cycles ahead"),
    ],
)
def test_an_impossible_stop_is_refused(fields, cause):
    desk = running(doors("p", 9))
    desk.advance(2)
    with pytest.raises(BadInput, match=cause):
        desk.record(StationDown("A", **fields))


def test_a_stop_is_forgotten_with_its_last_cycle():
    desk = running(doors("p", 6))
    desk.station_down("A", 2)
    desk.advance(2)
    assert desk.plan().stops == []


def test_a_plan_can_be_read_while_the_only_booth_for_doors_that_are_due_is_about_to_stop_for_good():
    due = doors("d", 8, "A", "white", order="K", due_cycle=20)
    desk = running([*due, *doors("e", 2, "A", "white")], cycle_seconds=600, drying={"white": 10})
    desk.record(StationDown("A", begins=10))
    assert not desk.plan().optimal
    assert len(desk.plan(settled=True).unplanned) == 1
