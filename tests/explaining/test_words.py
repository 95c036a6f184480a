import pytest
from msgspec.structs import replace

from blackboard.stored.records import Stop
from blackboard.stored.shop import Shop, Workstation
from coordinator.explaining.limit_words import limit_text
from coordinator.explaining.part_words import explain_part
from coordinator.floor.events.decisions import PartCancel
from coordinator.floor.events.repaints import PartRepaint
from tests.explaining.helpers import HIGH, KITCHEN, LOW, TALL, desk_with, rome, with_calendar
from tests.support.cases import door, doors


def told(desk, part_id):
    line = desk.board.read()
    return explain_part(line, line.parts.get(part_id) or desk.board.store.output([part_id])[0], desk.now()).splitlines()


@pytest.mark.parametrize(
    ("parts", "text"),
    [
        (
            [*doors("t", 173, size=TALL, label="Tall door"), *doors("s", 20)],
            "173 doors taller than 1400 mm fit only W2 and W7",
        ),
        (doors("t", 9, size=TALL, label="End panel"), "9 panels taller than 1400 mm fit only W2 and W7"),
        (
            [*doors("t", 9, size=TALL, label="Panel"), door("e", size=TALL, label="Panel door")],
            "10 doors taller than 1400 mm fit only W2 and W7",
        ),
        (
            [*doors("t", 9, size=TALL), *doors("p", 3, pin="W2")],
            "12 doors can only go to W2 and W7: 9 taller than 1400 mm and 3 with a pin",
        ),
        (doors("p", 5, "W3"), "5 doors with a list of booths can only go to W3"),
        (doors("r", 6, operation="refinish"), "6 doors cannot do without S1, and the magazine has 1 copy"),
        (doors("s", 9), "The size of the batch is the limit: 9 doors for 4 booths"),
        ([door("huge", size=(600, 9000))], "No door that can be painted is waiting to be loaded"),
    ],
)
def test_what_limits_the_batch(parts, text):
    assert limit_text(desk_with(parts).board.line) == text


def test_a_stopped_workstation_is_blamed_rather_than_the_size_alone():
    desk = desk_with(doors("t", 9, size=TALL))
    desk.station_down("W7")
    assert limit_text(desk.board.line) == "9 doors taller than 1400 mm can only go to W2 while W7 is down"


def test_height_is_not_blamed_where_another_workstation_could_turn_a_part_of_that_height():
    turning = Workstation(width=(100, 2200), height=(100, 400), rotate=True)
    desk = desk_with(doors("t", 9, size=TALL), Shop(workstations={"A": turning, "B": HIGH}))
    assert limit_text(desk.board.line) == "9 doors can only go to B"


def test_a_wide_bottleneck_is_named_by_what_it_leaves_out():
    shop = Shop(workstations={"low": LOW} | {f"W{n}": HIGH for n in range(10)})
    assert limit_text(desk_with(doors("t", 30, size=TALL), shop).board.line) == (
        "30 doors taller than 1400 mm fit only the 10 running booths other than low"
    )


def test_an_operation_that_few_offer():
    shop = replace(KITCHEN, workstations={"A": replace(LOW, operations=("refinish",)), "B": LOW})
    assert limit_text(desk_with(doors("w", 4, operation="white"), shop).board.line) == (
        "4 doors needing white can only go to B"
    )


def test_a_part_behind_others():
    desk = desk_with([door("rush", "W2", urgent=True), *doors("t", 2, "W2", size=TALL), *doors("u", 3, "W7")])
    assert told(desk, "t2") == [
        "t2: 596 × 2100 mm.",
        "It is planned on W2 for cycle 3.",
        "W2 has 2 doors planned before it: 1 in a rush and 1 of the same batch.",
        "Every earlier cycle is taken on W2.",
        "It can only go to W2.",
        "Not W1 and W3: the greatest height there is 1400 mm.",
        "Not W7: the part list allows only W2.",
    ]


def test_a_part_that_waits_for_a_tool():
    desk = desk_with([door("first", "W1", "refinish", urgent=True), door("second", "W3", "refinish")])
    assert told(desk, "second")[1:4] == [
        "It is planned on W3 for cycle 2, with S1.",
        "Other doors use S1 (1 copy) in every earlier cycle.",
        "Whenever there is room earlier on W3, other doors are using S1 (1 copy).",
    ]


def test_a_part_at_each_stage_of_a_shift():
    desk = desk_with([*doors("p", 5, "W1"), door("tall", size=TALL, pin="W2")])
    desk.station_down("W2")
    desk.record(PartCancel("p5"))
    desk.advance(1)
    desk.settle()
    assert told(desk, "p1")[1] == "W1 painted it in cycle 1, and it leaves at the next gate opening."
    assert told(desk, "p2")[1] == "It is loaded in the queue of W1 for cycle 2."
    assert told(desk, "p3")[2] == "No earlier cycle can still be loaded on W1."
    assert told(desk, "p4")[2].startswith("Nothing more can be loaded on W1 before cycle 3")
    assert told(desk, "p5")[1] == "It was cancelled, and will not be painted."
    assert told(desk, "tall")[1] == "It is unplanned: waits because W2 is down."


def test_a_part_behind_a_stop_a_changeover_and_an_order_that_is_due_sooner():
    parts = [
        door("late", "W1", "white", order="K2", due_at=int(rome(1, 11).timestamp())),
        door("first", "W1", "refinish", order="K1", due_cycle=1),
    ]
    shop = with_calendar(replace(KITCHEN, changeover=2))
    assert told(desk_with(parts, shop, stops=[("W1", Stop(2, 3))], now=rome(1, 6)), "late")[:7] == [
        "late: 596 × 716 mm, white, order K2.",
        "It is planned on W1 from Mon 01 Mar 11:00 to 12:00.",
        "K2 is due by Mon 01 Mar 11:00, so this door is 1 h late.",
        "W1 is stopped from Mon 01 Mar 07:00 to 09:00.",
        "W1 has 1 door planned before it: 1 due sooner.",
        "W1 changes over for it from refinish to white from Mon 01 Mar 09:00 to 11:00.",
        "No earlier gap on W1 is long enough for it and the changeovers.",
    ]


def test_a_stopped_cycle_is_not_called_taken():
    assert "Every earlier cycle is stopped on W1." in told(
        desk_with([door("p", "W1")], stops=[("W1", Stop(1, 2))]), "p"
    )


def test_a_part_that_goes_round_again():
    desk = desk_with([door("p", "W1")])
    desk.advance(3)
    desk.record(PartRepaint("p", "a run"))
    desk.settle()
    assert told(desk, "p")[1:3] == [
        "Its coat from W1 in cycle 1 failed the inspection (a run).",
        "It is planned on W1 for cycle 5.",
    ]
    desk.advance(2)
    assert told(desk, "p")[2].startswith("W1 painted it again in cycle 5")
