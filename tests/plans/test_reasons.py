import pytest

from blackboard.stored.records import Hold, Stop
from blackboard.stored.shop import Shop, Workstation
from coordinator.running.embedded import embedded_desk, plan_parts
from tests.support.cases import door

SHOP = Shop(
    workstations={
        "Low": Workstation(width=(100, 1250), height=(100, 400), operations=("white", "fine")),
        "Tall": Workstation(width=(200, 600), height=(300, 2200)),
    },
    tools={"S": 0},
    operations={"white": (), "grey": (), "fine": ("S",)},
)


@pytest.mark.parametrize(
    ("part", "reason"),
    [
        (door("p", size=(1400, 300)), "1400 mm is wider than any booth takes (Low: 1250 mm)"),
        (door("p", size=(300, 50)), "50 mm is shorter than any booth takes (Low: 100 mm)"),
        (door("p", size=(900, 900)), "no booth takes both a width of 900 mm and a height of 900 mm"),
        (door("p", "", "grey", (900, 200)), "Low does not offer grey"),
        (door("p", "", "", (900, 200)), "Low paints only named operations, and the door has none (see --operation)"),
        (door("p", "Low", "white"), "Low takes 100–1250 × 100–400 mm, not 596 × 716 mm"),
        (door("p", pin="Low"), "pinned to Low, but Low takes 100–1250 × 100–400 mm, not 596 × 716 mm"),
        (door("p", "", "fine"), "waits because there is no copy of S"),
    ],
)
def test_a_part_that_fits_nowhere_is_listed_with_the_reason_and_the_rest_are_planned(part, reason):
    plan = plan_parts(SHOP, [part, door("fine", "", "white")])
    assert [(row.part, row.reason) for row in plan.unplanned] == [("p", reason)]
    assert [row.part for row in plan.assignments] == ["fine"]


def test_both_ends_of_a_range_fit_and_a_part_turns_only_where_allowed():
    shop = Shop(
        workstations={name: Workstation(width=(100, 600), height=(700, 900), rotate=name == "R") for name in "UR"}
    )
    parts = [door("edge", "U", size=(600, 700)), door("lying", size=(900, 100)), door("stuck", "U", size=(900, 100))]
    plan = plan_parts(shop, parts)
    assert {row.part: row.workstation for row in plan.assignments} == {"edge": "U", "lying": "R"}


FINISHES = {"matt": ("primer", "white"), "gloss": ("primer", "white", "clear")}
BOOTHS = {"P": Workstation(operations=("primer",)), "T": Workstation(operations=("white",))}


def test_a_door_with_a_coat_that_fits_nowhere_is_not_begun_and_the_coat_is_named():
    plan = plan_parts(Shop(workstations=BOOTHS, finishes=FINISHES), [door("g", "", "gloss"), door("m", "", "matt")])
    assert [(row.part, row.reason) for row in plan.unplanned] == [
        ("g", "coat 3 of 3 (clear): P does not offer clear; T does not offer clear")
    ]
    assert [row.part for row in plan.assignments] == ["m", "m"]


def test_a_workstation_that_stops_for_good_before_a_later_coat_is_the_reason():
    plan = plan_parts(Shop(workstations=BOOTHS, finishes=FINISHES), [door("m", "", "matt")], stops=[("T", Stop(4))])
    assert (plan.assignments, plan.unplanned[0].reason) == (
        [],
        "coat 2 of 2 (white) waits because T stops in cycle 4 with no known end, before it can get to it",
    )


def test_a_hold_and_a_rack_of_doors_that_cannot_go_on_are_reasons():
    desk = embedded_desk(Shop(workstations=BOOTHS, finishes=FINISHES, rack=1))
    desk.inject([door("m", "", "matt")])
    desk.advance()
    desk.station_down("T")
    desk.inject([door("p", "", "primer"), door("h", "", "primer", hold=Hold(reason="not cut"))])
    assert {row.part: row.reason for row in desk.plan(settled=True).unplanned} == {
        "m": "coat 2 of 2 (white) waits because T is down",
        "p": "the rack is full, with 1 door that cannot go on",
        "h": "it is on hold (not cut)",
    }
