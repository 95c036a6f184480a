"""Changes of colour under `lookahead`, on cases small enough to work out by hand."""

from itertools import groupby

from blackboard.stored.records import Stop
from blackboard.stored.shop import Changeover
from coordinator.floor.events.decisions import PartCancel
from coordinator.floor.events.stops import StationDown
from coordinator.floor.outcome import effect_of
from coordinator.reading.part_list import read_part_list
from coordinator.reading.shop_file import read_shop
from coordinator.running.embedded import embedded_desk, plan_parts
from tests.support.cases import door, doors, shop_of
from tests.support.kitchens import write_kitchens


def runs(plan, name):
    return [colour for colour, _ in groupby(row.operation for row in plan.assignments if row.workstation == name)]


def test_each_workstation_keeps_to_one_colour_where_that_is_as_short():
    parts = [door(f"p{n}", "", ("red", "blue", "green")[n % 3]) for n in range(30)]
    plan = plan_parts(shop_of("A B C"), parts)
    assert (plan.makespan, plan.changeovers) == (10, 0)


def test_an_uneven_load_beats_a_change_that_takes_longer():
    parts = doors("r", 12, "", "red") + doors("b", 8, "", "blue")
    assert plan_parts(shop_of("A B", changeover=1), parts).makespan == 11
    slow = plan_parts(shop_of("A B", changeover=5), parts)
    assert (slow.makespan, slow.changeovers) == (12, 0)


def test_colours_go_from_light_to_dark_where_the_way_back_is_slow():
    slow = (Changeover("black", "*", 4), Changeover("grey", "white", 4))
    parts = [door(f"{colour}{n}", "", colour) for colour in ("black", "grey", "white") for n in range(3)]
    plan = plan_parts(shop_of("A", changeover=1, changeovers=slow), parts)
    assert (runs(plan, "A"), plan.makespan) == (["white", "grey", "black"], 11)


def test_a_stop_is_no_time_to_change_over():
    parts = doors("r", 2, "", "red") + doors("b", 2, "", "blue")
    plan = plan_parts(shop_of("A", changeover=2), parts, stops=[("A", Stop(4, 6))])
    assert ([row.cycle for row in plan.assignments], plan.changes[0].cycles) == ([1, 2, 8, 9], [3, 7])
    assert plan.optimal


def test_a_colour_is_split_only_for_a_due_date():
    parts = doors("a", 2, "", "red", order="A", due_cycle=2) + doors("b", 2, "", "blue", order="B", due_cycle=5)
    plan = plan_parts(shop_of("W", changeover=1), parts + doors("c", 4, "", "red", order="C"))
    assert (runs(plan, "W"), plan.lateness, plan.makespan) == (["red", "blue", "red"], 0, 10)


def test_an_idle_workstation_remembers_its_colour_and_idle_time_before_the_news_does_not_count():
    desk = embedded_desk(shop_of("A", changeover=2, gate_every=1))
    desk.inject([door("r", "", "red")])
    desk.advance(4)
    desk.inject([door("b", "", "black")])
    plan = desk.plan(settled=True)
    assert (plan.makespan, plan.lower_bound) == (7, 7)


def test_urgent_parts_of_two_colours_go_where_no_change_holds_them_up():
    parts = [door(f"{colour}{n}", "", colour, urgent=True) for n in range(3) for colour in ("red", "blue")]
    plan = plan_parts(shop_of("A B", changeover=3), parts)
    assert (plan.urgent_wait, plan.changeovers) == (12, 0)


def test_a_part_that_a_last_stop_leaves_no_time_for_is_left_out_of_the_bound_too():
    desk = embedded_desk(shop_of("A", changeover=1))
    desk.record(StationDown("A", begins=3))
    desk.inject([door("w", "", "white"), door("g", "", "grey")])
    plan = desk.plan(settled=True)
    assert (plan.makespan, plan.lower_bound, len(plan.unplanned), plan.optimal) == (1, 1, 1, False)


def test_a_workstation_that_can_help_without_a_change_is_not_left_idle():
    plan = plan_parts(shop_of("A B C"), doors("tall", 8, "A", "red") + doors("any", 6, "B C", "blue"))
    assert {row.workstation for row in plan.assignments} == {"A", "B", "C"} and not plan.changeovers


def test_a_listed_change_is_carried_out_though_its_door_is_cancelled():
    desk = embedded_desk(shop_of("A", changeover=3, gate_every=1))
    desk.inject([door("r", "", "red"), door("b", "", "blue", urgent=True)])
    desk.advance(2)
    desk.record(PartCancel("r"))
    desk.inject([door("again", "", "blue")])
    plan = desk.plan(settled=True)
    assert [(step.after, step.cycles, step.part) for step in plan.changes] == [
        ("red", [3, 4], ""),
        ("blue", [5, 6, 7], "again"),
    ]
    assert plan.makespan == 8


def test_a_rush_part_moves_few_others(tmp_path):
    shop = read_shop(write_kitchens(tmp_path, "washes", 1, 600, 18) / "shop.toml")
    desk, parts = embedded_desk(shop), read_part_list(tmp_path / "parts.csv", shop).parts
    desk.inject(parts)
    for n in range(6):
        desk.settle()
        outcome = desk.inject([door(f"rush{n}", "", parts[100 * n].opn_type, urgent=True)])
        desk.settle()
        assert len(effect_of(outcome, desk.board.line).moves) <= 30


def test_a_change_that_was_given_up_is_still_remembered_a_cycle_later():
    desk = embedded_desk(shop_of("A", changeover=4, gate_every=1))
    desk.inject([door("b", "", "black"), door("w", "", "white", urgent=True)])
    desk.advance(3)
    desk.record(StationDown("A", 1))  # in the middle of the change to black
    desk.record(PartCancel("b"))
    desk.inject([door("again", "", "white")])
    desk.advance()
    desk.record(StationDown("A", 1, 50))
    assert desk.plan(settled=True).makespan == 3 + 1 + 4 + 1


def test_the_bound_allows_for_a_quicker_way_through_a_third_colour():
    desk = embedded_desk(shop_of("A", changeover=1, changeovers=(Changeover("black", "white", 8),), gate_every=1))
    desk.inject([door("b", "", "black")])
    desk.advance()
    desk.inject([door("w", "", "white", order="K", due_cycle=6), door("g", "", "grey")])
    plan = desk.plan(settled=True)
    assert (plan.makespan, plan.lower_bound, plan.lateness) == (5, 5, 0)


def test_the_last_slots_before_a_stop_go_to_parts_that_need_no_change():
    desk = embedded_desk(shop_of("A", changeover=5, gate_every=1))
    desk.inject([door("first", "", "white")])
    desk.advance()
    desk.record(StationDown("A", begins=4))
    desk.inject(doors("g", 2, "", "grey") + doors("w", 2, "", "white"))
    assert [row.part for row in desk.plan(settled=True).unplanned] == ["g1", "g2"]


def test_a_stop_with_no_end_that_begins_as_announced_is_no_news():
    desk = embedded_desk(shop_of("A B", changeover=1))
    desk.record(StationDown("A", begins=3))
    desk.inject(doors("p", 12, "", "red"))
    desk.advance(2)
    assert desk.board.line.working == ("B",) and not desk.board.line.negotiation.replan
