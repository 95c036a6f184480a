import pytest

from blackboard.stored.shop import Shop, Workstation
from coordinator.running.embedded import plan_parts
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
        (door("p", size=(1400, 300)), "1400 mm is wider than any workstation takes (Low: 1250 mm)"),
        (door("p", size=(300, 50)), "50 mm is shorter than any workstation takes (Low: 100 mm)"),
        (door("p", size=(900, 900)), "no workstation takes both a width of 900 mm and a height of 900 mm"),
        (door("p", "", "grey", (900, 200)), "Low does not offer grey"),
        (door("p", "", "", (900, 200)), "Low paints only named operations, and the part has none (see --operation)"),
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
