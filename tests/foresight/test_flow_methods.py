"""Each method of the flow planner on a case that needs it, with the answer worked out."""

from random import Random

from blackboard.scheduling import aims
from blackboard.scheduling.flow import Flow
from blackboard.scheduling.work import Work
from blackboard.stored.negotiation import Deadlines
from coordinator.running.embedded import embedded_desk
from tests.support.cases import door, doors, shop_of
from workstation_agent.foresight.flow import rush
from workstation_agent.foresight.flow.annealing import FOR_TIME, Annealing
from workstation_agent.foresight.flow.palettes import Palettes, Share
from workstation_agent.foresight.flow.runs import search_runs


def work_for(shop, parts):
    desk = embedded_desk(shop)
    desk.inject(parts)
    return Work(desk.board.line)


def rush_cycles(shop, parts):
    """With no last resort."""
    plan = rush.rush_plan(work_for(shop, parts), lambda urgent: {})
    return sorted(cycle for queue in plan.values() for cycle in queue.values())


def test_a_flow_pushes_parts_aside_and_names_those_that_are_too_many():
    flow = Flow([2, 3], [{0: 0, 1: 0}, {0: 0}], resources=2)
    flow.seat(0, [2], {0: 2})
    flow.seat(1, [2])
    assert (flow.fill(), flow.held) == (1, [{1: 2}, {0: 2}])
    assert (flow.is_crowded(0), flow.is_crowded(1)) == (False, True)


def test_a_part_takes_room_at_every_later_mark():
    flow = Flow([3, 3], [{0: 0}, {0: 1}], resources=1)
    flow.seat(0, [3, 2], {0: 3})  # a changeover has taken room from the second mark
    assert (flow.held, flow.fill()) == ([{0: 2}], 4)


def test_the_larger_rush_goes_first_where_a_change_takes_time():
    parts = [door("blue", "", "blue", urgent=True), *doors("red", 3, "", "red", urgent=True)]
    assert rush_cycles(shop_of("A", changeover=2), parts) == [1, 2, 3, 6]


def test_rush_doors_without_tools_need_no_program(monkeypatch):
    monkeypatch.delattr(rush._Rush, "by_program")
    parts = [door(f"p{n}", on, urgent=True) for n, on in enumerate(["A B", "C D", "A C", "A C"])]
    parts += [*doors("b", 9, "B"), *doors("d", 9, "D")]  # so that the first two would rather take A and C
    monkeypatch.setattr(rush, "next_limit", lambda *_: None)
    assert rush_cycles(shop_of("A B C D"), parts) == [1, 1, 1, 1]


def test_rush_doors_of_one_colour_come_together():
    parts = [door(f"p{n}", "", ("red", "blue")[n % 2], urgent=True) for n in range(4)]
    assert list(rush.rush_plan(work_for(shop_of("A"), parts), lambda urgent: {})["A"]) == ["p1", "p3", "p0", "p2"]


def test_of_two_rush_doors_the_one_that_is_due_goes_first():
    parts = [door("a", "", "blue", urgent=True), door("b", "", "red", urgent=True, order="K", due_cycle=3)]
    assert rush.rush_plan(work_for(shop_of("A", margin=2), parts), lambda urgent: {}) == {"A": {"b": 1, "a": 2}}


def test_dropping_runs_makes_room():
    work = work_for(shop_of("A B", changeover=2), doors("w", 10, "", "white") + doors("g", 10, "", "grey"))
    loads = {name: [Share(lot, 5) for lot in work.lots] for name in "AB"}
    search = Annealing(Palettes(work, Deadlines(finish=10), loads), Random(0), FOR_TIME)
    assert (search.left, search.changes) == (4, 2)
    search.drop_needless_runs(10_000)
    assert (search.left, search.changes) == (0, 0)


def test_when_the_steps_run_out_the_worst_lateness_and_the_finish_are_still_the_least(monkeypatch):
    monkeypatch.setattr(aims, "MOST_STEPS", 0)
    parts = [part for n in range(1, 5) for part in doors(f"K{n}.", 2 * n, order=f"K{n}", due_cycle=n)]
    work = work_for(shop_of("A B"), [*parts, *doors("stock", 4)])
    assert aims.tightest(work, aims.ByCounting(work), {}) == Deadlines(lateness=6, finish=12)


def test_two_small_orders_are_on_time_rather_than_one_large_one_less_late():
    orders = {"worst": (10, 1, "B"), "large": (4, 3, "A"), "small": (2, 4, "A"), "other": (2, 4, "A")}
    parts = [part for name, (n, due, on) in orders.items() for part in doors(name, n, on, order=name, due_cycle=due)]
    work = work_for(shop_of("A B"), parts)
    assert aims.tightest(work, aims.ByCounting(work), {}).orders == {"small": 4, "other": 4, "large": 8, "worst": 10}


def test_after_an_event_parts_stay_and_in_a_new_batch_the_loads_are_levelled():
    work = work_for(shop_of("A B C"), doors("long", 12, "C") + doors("free", 6, "A B"))
    long, free = work.lots
    start = {"A": [Share(free, 6)], "B": [], "C": [Share(long, 12)]}
    assert search_runs(work, start, {}, 0.1, {})[0] == start
    assert search_runs(work, start, {}, 1, {})[0]["B"] == [Share(free, 3)]
