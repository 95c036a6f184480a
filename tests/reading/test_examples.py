from collections import defaultdict
from datetime import datetime

from blackboard.kinds import suitable
from coordinator.experiments.event_file import read_events
from coordinator.reading.options import ReadOptions
from coordinator.reading.part_list import read_part_list
from coordinator.reading.shop_file import read_shop
from coordinator.shops.starter import bare_shop, starter_shop
from coordinator.times.clock import Clock
from tests.support.cases import EXAMPLES

SHOP = read_shop(EXAMPLES / "shop.toml")
BATCH = read_part_list(EXAMPLES / "batch.csv", SHOP)


def test_each_kitchen_has_one_colour_and_a_truck_on_any_working_day():
    kitchens = defaultdict(set)
    for part in BATCH.parts:
        if not part.urgent:
            kitchens[part.order].add((part.opn_type, part.due_cycle))
    assert ({len(own) for own in kitchens.values()}, BATCH.warnings) == ({1}, [])
    clock = Clock(SHOP, 0, datetime.fromisoformat("2031-07-07T06:00"))
    assert {f"{clock.end_of(due):%a %H:%M}" for ((_, due),) in kitchens.values()} == {
        "Mon 09:00",
        "Mon 11:30",
        "Mon 14:00",
    }


def test_the_demos_shop_can_paint_the_examples():
    demo = read_shop(EXAMPLES.parent / "coordinator/web/demo/shop.toml")
    for path in EXAMPLES.rglob("*.csv"):
        assert all(any(suitable(demo, part)) for part in read_part_list(path, demo).parts)


def test_the_kitchens_event_file_has_a_rush_door_a_stop_and_a_repaint():
    folder = EXAMPLES / "kitchens"
    shop = read_shop(folder / "shop.toml")
    doors = read_part_list(folder / "doors.csv", shop).parts
    monday = datetime.fromisoformat("2027-03-01T06:00+01:00")
    events, warnings = read_events(folder / "shift.txt", shop, doors, ReadOptions(), monday)
    assert ([event.text.split()[0] for event in events], warnings) == (["inject", "station", "part"], [])


def test_every_shop_that_users_are_given_has_a_margin_of_two_openings_or_more():
    files = [*EXAMPLES.rglob("shop.toml"), EXAMPLES.parent / "coordinator/web/demo/shop.toml"]
    for shop in (*map(read_shop, files), bare_shop(), starter_shop("UTC")):
        assert shop.margin >= 2 * shop.gate_every
