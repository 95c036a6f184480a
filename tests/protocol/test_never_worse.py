"""`lookahead` never ends behind the shortest queue, nor behind the plan that it had."""

from random import Random

import pytest
from msgspec.structs import replace

from blackboard.scheduling.merit import merit
from blackboard.scheduling.operators_rule import shortest_queue
from blackboard.scheduling.timetable import Timetable
from coordinator.experiments.shortest_queue import operators_desk
from coordinator.floor.events.stops import StationDown
from coordinator.running.embedded import embedded_desk
from tests.simulator.foresight import foresight
from tests.support.cases import door, doors, random_case, shop_of
from tests.support.mid_shift import mid_shift
from workstation_agent.protocol.membership import give_up_on, join


def aims(desk):
    plan = desk.plan(settled=True)
    return plan.urgent_wait, plan.makespan, plan.changeovers


@pytest.mark.parametrize("quality", ["sound", "none"])
def test_one_batch_is_never_planned_worse_than_by_the_shortest_queue(quality):
    for seed in range(200):
        shop, parts = random_case(seed, most_workstations=4, most_parts=16, tools=True, urgent=0.2 * (seed % 2))
        shop = replace(shop, changeover=int(seed % 3 == 0))
        ours, theirs = embedded_desk(shop, seed=seed), operators_desk(shop)
        ours.inject(parts)
        theirs.inject(parts)
        with foresight(quality, Random(seed)):
            assert aims(ours) <= aims(theirs), seed


def test_nor_in_the_middle_of_a_shift():
    for seed in range(300):
        desk = mid_shift(seed, plain=seed % 2)
        desk.settle()
        line = desk.board.line
        assert merit(line, line.queues()) <= merit(line, shortest_queue(Timetable(line))), seed


def lease_lapses_and_comes_back(desk):
    name = desk.board.line.working[-1]
    desk.board.update(lambda line: give_up_on(line, [name]))
    desk.settle.__self__.settle(without=[name])
    assert not desk.board.line.booked[name]
    desk.board.update(lambda line: join(line, name, line.agents[name]))


def the_gate_opens_again(desk):
    desk.gate()


def the_shop_gains_a_cycle_time(desk):
    desk.init(replace(desk.board.line.setup.shop, cycle_seconds=240))


@pytest.mark.parametrize("event", [lease_lapses_and_comes_back, the_gate_opens_again, the_shop_gains_a_cycle_time])
def test_an_event_that_leaves_the_plan_valid_never_makes_it_worse(event):
    for seed in range(25):
        shop, parts = random_case(seed, most_parts=60, tools=True, urgent=0.15)
        desk = embedded_desk(replace(shop, changeover=seed % 2), seed=seed)
        desk.inject(parts[::2])
        desk.gate()
        desk.inject(parts[1::2] or parts)
        before = aims(desk)
        # With no foresight to find that plan again, only remembering it will do.
        with foresight("none", Random(seed)):
            event(desk)
            after = aims(desk)
        assert after[:2] <= before[:2], seed


@pytest.mark.parametrize("finishes", [{}, {"white": ("primer", "white")}])
def test_a_door_whose_start_stops_for_good_goes_elsewhere_even_without_foresight(finishes):
    desk = embedded_desk(shop_of("A B", finishes=finishes, changeover=1))
    desk.record(StationDown("A", begins=2))
    desk.inject([*doors("w", 3, "", "white", start="A"), *doors("g", 3, "", "grey", start="A")])
    with foresight("none", Random(0)):
        assert not desk.plan(settled=True).unplanned


def test_the_timetable_refuses_a_workstation_that_does_not_suit():
    desk = embedded_desk(shop_of("A B"))
    desk.inject([door("a", "A")])
    table = Timetable(desk.board.line)
    assert [table.append("B", "a"), table.append("A", "a"), table.append("A", "a")] == [None, 1, None]
