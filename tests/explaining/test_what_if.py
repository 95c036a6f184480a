import pytest
from msgspec.structs import replace

from blackboard.scheduling.reopening import reopen
from blackboard.stored.change import Change
from blackboard.stored.records import Stop
from coordinator.explaining.answers import about_batch, batch_text
from coordinator.explaining.what_if import figures_of, replanned, what_ifs
from coordinator.floor.events.stops import StationDown
from coordinator.running.embedded import embedded_desk, plan_parts
from tests.explaining.helpers import KITCHEN, TALL, desk_with, rome, with_calendar
from tests.support.cases import door, doors, random_case


def finishes(desk):
    return {(it.change, it.name): it.makespan for it in what_ifs(desk.board.read(), desk.board.store.output())}


def test_one_more_workstation():
    desk = desk_with(doors("t", 12, size=TALL, label="door"))
    assert batch_text(about_batch(desk.scene())).splitlines() == [
        "12 doors taller than 1400 mm fit only W2 and W7.",
        "So no plan ends before cycle 6.",
        "This one ends then.",
        "",
        "Planned again with:",
        "  one more booth like W2: ends in cycle 4, 2 cycles sooner",
    ]


def test_a_tool_helps_where_a_workstation_would_not():
    assert finishes(desk_with(doors("r", 8, operation="refinish"))) == {("tool", "S1"): 4, ("workstation", "W1"): 8}


def test_the_saving_stops_at_the_next_bottleneck():
    desk = desk_with([*doors("a", 10, "W1"), *doors("b", 9, "W3")])
    assert finishes(desk) == {("workstation", "W1"): 9}


def test_lists_admit_the_twin_and_pins_do_not():
    (trial,) = what_ifs(desk_with([*doors("l", 4, "W1"), *doors("p", 6, pin="W1")]).board.line)
    assert trial.makespan == 6
    assert trial.assumes == (
        "it is added to the booths of 4 doors that may go to W1; it gets none of the work pinned to W1 (6 doors)"
    )


def test_a_missing_tool_would_let_parts_be_painted():
    desk = desk_with([*doors("r", 2, operation="refinish"), door("w")])
    desk.set_tool("S1", 0)
    desk.settle()
    text = batch_text(about_batch(desk.scene()))
    assert "one more copy of S1: 2 more doors can be painted; ends in cycle 2, 1 cycle later" in text


@pytest.mark.parametrize("how", ["down", "silent"])
def test_mid_shift_the_loaded_parts_stay_and_the_line_is_untouched(how):
    desk = desk_with(doors("t", 16, size=TALL))
    desk.advance(2)
    if how == "down":
        desk.station_down("W7")
    else:
        desk.board.update(lambda line: reopen(line, Change(floor=replace(line.floor, silent=("W7",)))))
        desk.settle(without=["W7"])
    before = desk.board.store.snapshot(), desk.plan()
    assert replanned(desk.board.line).makespan == 2 + 12
    assert finishes(desk) == {("return", "W7"): 2 + 6, ("workstation", "W2"): 2 + 6}
    assert (desk.board.store.snapshot(), desk.plan()) == before


@pytest.mark.parametrize("policy", ["lookahead", "paper"])
@pytest.mark.parametrize("seed", range(8))
def test_a_what_if_is_what_plan_gives_for_the_changed_shop(seed, policy):
    shop, parts = random_case(seed, tools=True, urgent=0.3)
    desk = embedded_desk(shop, policy)
    desk.inject(parts)
    plan = desk.plan(settled=True)
    assert replanned(desk.board.line) == figures_of(plan)
    for trial in (it for it in what_ifs(desk.board.line) if it.change == "tool"):
        real = plan_parts(replace(shop, tools=shop.tools | {trial.name: shop.tools[trial.name] + 1}), parts, policy)
        assert (trial.urgent_wait, trial.makespan) == (real.urgent_wait, real.makespan)


def test_what_ifs_keep_the_due_times_and_the_stops():
    parts = doors("t", 12, size=TALL, order="K", due_at=int(rome(1, 11).timestamp()))
    desk = desk_with(parts, with_calendar(KITCHEN), stops=[("W7", Stop(2, 5))], now=rome(1, 6))
    assert batch_text(about_batch(desk.scene())).splitlines()[-4:] == [
        "Planned again with:",
        "  W7 at work throughout: ends at Mon 01 Mar 12:00, 2 h sooner; "
        "worst lateness 1 h instead of 3 h of working time",
        "    (no stop from Mon 01 Mar 07:00 to 11:00)",
        "  one more booth like W2: ends at Mon 01 Mar 12:00, 2 h sooner; "
        "worst lateness 1 h instead of 3 h of working time",
    ]


def test_calling_off_a_stop_with_no_end_brings_back_the_parts_that_it_left_over():
    desk = desk_with(doors("p", 6, "W1"))
    desk.record(StationDown("W1", begins=3))
    desk.settle()
    assert {it.change: it.unplanned for it in what_ifs(desk.board.line)} == {"return": 0, "workstation": 0}
