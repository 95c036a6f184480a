"""Shifts with coats, on real servers and an agent process for each booth."""

from itertools import product

import pytest
from msgspec.structs import replace

from blackboard.stored.shop import Shop, Workstation
from coordinator.floor.events.decisions import PartCancel, PartReject, PartUrgent
from coordinator.floor.events.gate import Advance, Gate
from coordinator.floor.events.holds import PartHold
from coordinator.floor.events.repaints import PartRepaint
from coordinator.floor.events.stops import StationDown
from coordinator.floor.events.undo import Undo
from coordinator.upkeep.saved_line import restore, save
from tests.floor.coat_rules import broken_rules
from tests.support.cases import door
from tests.support.deployed import until

SHOP = Shop(
    workstations={
        "W1": Workstation(),
        "W2": Workstation(area_per_cycle=0.35),
        "W3": Workstation(cycles={"gloss": 2}),
    },
    tools={"gun": 1},
    operations={"primer": (), "white": (), "gloss": ("gun",)},
    finishes={"matt": ("primer", "white"), "shiny": ("primer", "white", "gloss")},
    drying={"primer": 25, "white": 10, "gloss": 40},
    cycle_seconds=600,
    changeover=1,
    gate_every=3,
    rack=7,
    lease_seconds=5.0,
)
DOORS = [
    door(f"{finish}{n}", "", finish, (300.0 + 100 * n, 700.0), order=finish)
    for finish, n in product(SHOP.finishes, range(6))
]


@pytest.fixture
def desk(deployed):
    deployed.desk.init(SHOP)
    deployed.start_agents()
    deployed.desk.inject(DOORS)
    return deployed.desk


def finished(desk, openings):
    """Work until every door is out and dry."""
    while desk.board.read().parts:
        assert desk.board.line.floor.cycle < 200
        openings += desk.advance(6).openings
    return desk.plan()


def places(plan):
    return {(row.part, row.coat): (row.workstation, row.first_cycle, row.cycle) for row in plan.assignments}


def test_a_calm_shift_happens_exactly_as_forecast(desk, deployed):
    forecast = desk.plan(settled=True)
    openings = list(desk.advance(4).openings)
    on_the_rack = deployed.json("rack")["doors"]
    assert {row["part"] for row in on_the_rack} == {row.part for row in forecast.assignments if row.cycle <= 4}
    assert " has had 1 of " in deployed.run("part", "show", on_the_rack[0]["part"]).stdout
    plan = finished(desk, openings)
    assert (places(plan), plan.rack_peak) == (places(forecast), forecast.rack_peak)
    assert broken_rules(SHOP, plan, openings) == []
    assert [order.order for opening in openings for order in opening.complete] == [
        order.order for order in sorted(forecast.orders, key=lambda order: order.out_cycle)
    ]
    assert any("went in wet" in rule for rule in broken_rules(replace(SHOP, drying={"primer": 90}), plan, openings))


def test_an_eventful_shift_keeps_every_rule(desk):
    openings = []

    def report(event):
        openings.extend(desk.record(event).openings)

    def some(*states):
        rows = desk.plan(settled=True).assignments
        return next(row for row in rows if row.state in states and not desk.board.line.parts[row.part].passes)

    report(Advance(1))
    report(StationDown("W2", 4))
    report(Gate())
    report(Advance(2))
    report(PartRepaint(some("painted").part, "run"))
    report(PartUrgent("shiny5"))
    report(PartHold("matt5", 14))
    report(Advance(6))
    report(StationDown("W1"))
    report(Undo())
    restore(desk.board.store, save(desk.board.store), discard=True)
    report(Gate())
    report(PartReject(some("loaded", "planned").part))
    report(PartCancel("shiny4"))
    report(Advance(5))
    report(Gate())
    plan = finished(desk, openings)
    assert [row.state for row in plan.assignments if row.coat == row.coats] == ["unloaded"] * 11
    assert broken_rules(SHOP, plan, openings, [("W2", range(2, 6))]) == []


@pytest.mark.faults
def test_a_shift_with_coats_goes_on_while_an_agent_is_killed_and_comes_back(desk, deployed):
    openings = list(desk.advance(4).openings)
    desk.settle()
    desk.record(PartUrgent("shiny5"))
    deployed.agents["W1"].kill()
    desk.record(PartUrgent("matt5"))
    until(lambda: desk.board.read().floor.silent == ("W1",), "W1 to fall silent")
    assert "W1" not in {row.workstation for row in desk.plan(settled=True).assignments if row.state == "planned"}
    openings += desk.advance(6).openings
    deployed.start_agents("W1")
    plan = finished(desk, openings)
    assert len(plan.assignments) == 30 and broken_rules(SHOP, plan, openings) == []
