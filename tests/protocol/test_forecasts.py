"""A forecast is what happens if nothing else does: in one process, and on real agents."""

from itertools import pairwise

import pytest

from coordinator.reading.part_list import read_part_list
from coordinator.reading.shop_file import read_shop
from coordinator.running.embedded import embedded_desk
from tests.support.cases import PLAIN_DAY
from tests.support.kitchens import write_kitchens


@pytest.fixture(params=["embedded", "deployed"])
def start(request):
    def start(folder, name):
        shop = read_shop(folder / "shop.toml")
        if request.param == "embedded":
            desk = embedded_desk(shop)
        else:
            line = request.getfixturevalue("deployed")
            (desk := line.desk).init(shop)
            line.start_agents()
        desk.inject(read_part_list(folder / name, shop).parts)
        return desk

    return start


def run_to_the_end(desk):
    """The forecast, and what was then painted."""
    forecast = desk.plan(settled=True)
    desk.advance(forecast.makespan - forecast.cycle)
    done = desk.plan(settled=True)
    assert {row.state for row in done.assignments} <= {"painted", "unloaded"} and not done.unplanned
    assert [(it.part, it.workstation, it.cycle) for it in done.assignments] == [
        (it.part, it.workstation, it.cycle) for it in forecast.assignments
    ]
    return forecast, done


def test_a_stop_with_a_known_end_is_planned_for(start):
    desk = start(PLAIN_DAY, "batch.csv")
    desk.advance(5)
    desk.station_down("W11", 10)
    forecast, done = run_to_the_end(desk)
    assert (forecast.makespan, forecast.optimal) == (65, True)
    assert not [row for row in done.assignments if row.workstation == "W11" and 5 < row.cycle <= 15]


def test_a_week_obeys_every_changeover_and_ends_as_first_promised(start, tmp_path):
    desk = start(write_kitchens(tmp_path / "week", "week", 2, 300, 12, 6, 2, 8), "parts.csv")
    forecast, done = run_to_the_end(desk)
    wash, changes = desk.board.line.setup.shop.changeover, 0
    for name in done.workstations:
        for before, after in pairwise(row for row in done.assignments if row.workstation == name):
            changes += before.operation != after.operation
            assert before.operation == after.operation or after.cycle - before.cycle > wash
    assert changes == forecast.changeovers > 5
    assert [it.finish_cycle for it in done.orders] == [it.finish_cycle for it in forecast.orders]
