"""Everyday events are negotiated from the plan that stands. Taking a part of the machinery away shows who decides."""

from contextlib import contextmanager, nullcontext
from random import Random
from unittest.mock import patch

import pytest
from msgspec.structs import replace

from blackboard.invariants import violations
from blackboard.stored.shop import Changeover, Workstation
from coordinator.floor.events.decisions import PartCancel, PartReject
from coordinator.floor.events.repaints import PartRepaint
from coordinator.floor.events.stops import StationDown
from coordinator.running.embedded import embedded_desk, plan_parts
from tests.simulator.foresight import foresight
from tests.support.cases import door, doors, random_case, shop_of
from tests.support.everyday import KINDS, draw, forecast
from workstation_agent import embedded
from workstation_agent.foresight import choice
from workstation_agent.protocol import deadlines, everyday
from workstation_agent.protocol.goals.mending import FitCoat
from workstation_agent.protocol.messages import TYPES
from workstation_agent.transports.in_process import Post


def small_day(seed, trace=None):
    """A running line with changeovers and orders. Every second has coats, and every third scarce tools."""
    random = Random(seed)
    shop, parts = random_case(seed, most_workstations=5, most_parts=36, tools=seed % 3 == 0)
    shop = replace(shop, changeover=seed % 4 // 2 + seed % 2)
    if seed % 2:
        slow = {
            name: replace(booth, cycles={"gloss": random.randint(1, 3)}) for name, booth in shop.workstations.items()
        }
        finishes = {"gloss": ("white", "grey", "*"), "grey": ("white", "*")}
        shop = replace(shop, workstations=slow, finishes=finishes, cycle_seconds=60, drying={"white": 2, "gloss": 4})
        shop = replace(shop, rack=random.choice((None, None, 12)))
    desk = embedded_desk(shop, trace=trace)
    dues = {f"K{number}": random.choice((None, 60 + 15 * number)) for number in range(4)}
    orders = [random.choice(sorted(dues)) for _ in parts]
    with foresight("none", random):  # any valid plan will do to start from, and this is the quickest
        desk.inject([replace(part, order=name, due_cycle=dues[name]) for part, name in zip(parts, orders, strict=True)])
        desk.advance(2 * shop.gate_every + 1)
    return desk, random


def shift(seed, while_negotiating=nullcontext, trace=None):
    """After each event: its kind, who decided, and the forecasts before and after it."""
    desk, random = small_day(seed, trace)
    for kind in random.sample(KINDS, len(KINDS)):
        before = forecast(desk)
        if (drawn := draw(kind, desk, random)) is None:
            continue
        with while_negotiating():
            desk.record(drawn.event)
            after = forecast(desk)
        assert violations(desk.board.line) == [], (seed, kind)
        yield kind, desk.board.line.negotiation.decided_by, before, after
        desk.advance()


def negotiated(seed, while_negotiating=nullcontext):
    """The plans up to the first event that needed foresight."""
    plans = []
    for _, decided_by, _, after in shift(seed, while_negotiating):
        if decided_by == "foresight":
            break
        plans.append(after.places)
    return plans


SEEDS = range(24)


@pytest.fixture(scope="module")
def plans():
    return {seed: negotiated(seed) for seed in SEEDS}


def test_with_foresight_off_negotiated_events_give_the_same_plan(plans):
    assert sum(map(len, plans.values())) > 60
    for seed, expected in plans.items():
        assert negotiated(seed, lambda: foresight("none", Random(0)))[: len(expected)] == expected, seed


def test_with_the_scan_off_they_do_not(plans):
    """Foresight then has to do all the work, and mostly finds other plans."""
    long_enough = {seed: expected for seed, expected in plans.items() if len(expected) >= 3}
    differing = 0
    for seed, expected in long_enough.items():
        scan_off = shift(seed, lambda: patch.object(everyday, "next_pass", lambda *_: None))
        differing += any(places != after.places for places, (*_, after) in zip(expected, scan_off, strict=False))
    assert differing > len(long_enough) / 2 > 3


def test_the_order_of_delivery_changes_nothing(plans):
    for seed, expected in plans.items():
        shuffled = negotiated(seed, lambda seed=seed: patch.object(embedded, "Post", lambda _: Post(seed + 1)))
        assert shuffled == expected, seed


def test_a_cancellation_delays_no_order_and_a_negotiated_repaint_moves_only_its_path():
    cancellations = 0
    for seed in range(1, 40, 2):
        for kind, decided_by, before, after in shift(seed, lambda: foresight("none", Random(0))):
            delayed = {order for order, cycle in after.dry.items() if cycle > before.dry.get(order, cycle)}
            if kind == "cancellation":
                cancellations += 1
                assert not delayed, seed
                assert decided_by == "foresight" or not before.moved_in(after), seed
            elif decided_by == "negotiation" and kind == "repaint":
                assert len(before.moved_in(after)) <= everyday.MOST_MOVES, seed
    assert cancellations > 10


def full_booth(trace):
    """W3 alone can repaint the tall door and has no cycle to spare. W5 has one, and can paint W3's small door."""
    desk = embedded_desk(shop_of("W3 W5", gate_every=1), trace=trace.append)
    small = door("K07.4", "W3 W5", start="W3")
    desk.inject([door("tall", "W3"), door("b", "W3"), small, door("c", "W5"), door("d", "W5")])
    desk.advance()
    desk.gate()
    trace.clear()
    return desk


def test_a_repaint_is_absorbed_along_a_path_and_the_finish_stays():
    desk = full_booth(trace := [])
    finish = desk.plan(settled=True).makespan
    desk.record(PartRepaint("tall"))
    plan = desk.plan(settled=True)
    said = [(entry["type"], entry["from"], entry["parts"]) for entry in trace if entry["type"] in (*TYPES, "claim")]
    assert said == [
        ("request", "W5", ["K07.4"]),
        ("release", "W3", ["K07.4"]),
        ("acknowledgement", "W5", ["K07.4"]),
        ("claim", "W3", ["tall"]),
    ]
    assert plan.makespan == finish == 3
    assert desk.board.line.negotiation.decided_by == "negotiation"


def test_without_requests_the_finish_has_to_give_way_or_foresight_steps_in():
    desk = full_booth([])
    with patch.object(FitCoat, "requests", lambda *_: {}), patch.object(everyday, "room_for_better", lambda line: None):
        desk.record(PartRepaint("tall"))
        assert desk.plan(settled=True).makespan == 4


def test_a_path_may_pass_through_a_third_workstation():
    desk = embedded_desk(shop_of("A B C", gate_every=1, changeover=1), trace=(trace := []).append)
    second = [door("ab", "A B", "red", start="A"), door("bc", "B C", "red", start="B")]
    desk.inject([door("a", "A", "red"), door("b", "B", "red"), door("c", "C", "red"), *second])
    desk.advance()
    desk.record(PartRepaint("a"))
    assert forecast(desk).places == {"a": ("A", 2), "ab": ("B", 2), "bc": ("C", 2)}
    assert not any(entry["type"] == "advice" for entry in trace)


def test_a_coat_that_changes_hands_takes_its_tool_along():
    desk = embedded_desk(shop_of("A B", gate_every=1, tools={"S": 1}, operations={"fine": ("S",), "plain": ()}))
    desk.inject([door("a", "A", "plain", urgent=True), door("b", "B", "plain", urgent=True)])
    desk.inject([door("ab", "A B", "fine")])
    first, _ = forecast(desk).places["ab"]
    desk.advance()
    desk.record(PartRepaint(first.lower()))
    assert forecast(desk).places == {first.lower(): (first, 2), "ab": ("B" if first == "A" else "A", 2)}
    assert desk.board.line.negotiation.decided_by == "negotiation"


def test_a_coat_is_not_pushed_past_the_opening_that_its_next_coat_needs():
    shop = shop_of("P T", gate_every=2, finishes={"white": ("primer", "white")})
    booths = {"P": Workstation(operations=("primer",)), "T": Workstation(operations=("white",))}
    desk = embedded_desk(replace(shop, workstations=booths))
    desk.inject(doors("d", 6, "", "white"))
    desk.advance(2)
    desk.record(StationDown("P", 1))
    forecast(desk)
    assert violations(desk.board.line) == []
    assert desk.plan().makespan == 9  # the last primer is in cycle 7, and comes out after cycle 8


def test_an_event_may_spend_the_margin_without_foresight():
    desk = embedded_desk(shop_of("A", gate_every=1, changeover=1, margin=3))
    desk.inject([*doors("k", 4, "", "red", order="K", due_cycle=7), *doors("m", 4, "", "blue", order="M")])
    desk.advance()
    desk.record(StationDown("A", 2))
    assert forecast(desk).dry["K"] == 6
    assert desk.board.line.negotiation.decided_by == "negotiation"


def test_foresight_tries_where_negotiation_would_make_an_order_late_and_says_so_in_the_trace():
    desk = embedded_desk(shop_of("A", gate_every=1, changeover=1), trace=(trace := []).append)
    desk.inject([*doors("k", 4, "", "red", order="K", due_cycle=4), *doors("m", 2, "", "blue", order="M")])
    desk.advance()
    trace.clear()
    desk.record(StationDown("A", 1))
    assert forecast(desk).dry["K"] == 5
    assert desk.board.line.negotiation.decided_by == "foresight"
    assert sum(entry["type"] == "advice" for entry in trace) == 1


def test_a_rush_door_takes_a_later_cycle_before_the_same_opening_to_keep_an_order_on_time():
    desk = embedded_desk(shop_of("A", gate_every=3))
    desk.inject([*doors("k", 2, order="K", due_cycle=2), *doors("m", 3, order="M")])
    desk.settle()
    desk.inject([door("rush", urgent=True)])
    assert forecast(desk).places["rush"] == ("A", 3)
    assert desk.board.line.negotiation.decided_by == "negotiation"


def test_a_second_rush_door_goes_behind_the_first_and_its_changeover():
    desk = embedded_desk(shop_of("A", gate_every=1, changeover=2))
    desk.inject([door("first", "", "red", urgent=True), *doors("d", 2, "", "blue")])
    desk.settle()
    desk.inject([door("second", "", "blue", urgent=True)])
    assert [forecast(desk).places[rush] for rush in ("first", "second")] == [("A", 1), ("A", 4)]
    assert desk.board.line.negotiation.decided_by == "negotiation"


def test_foresight_tries_where_two_rush_doors_could_wait_less():
    desk = embedded_desk(shop_of("A B"))
    desk.inject([door("first", "A B", urgent=True), *doors("b", 3, "B")])
    assert forecast(desk).places["first"] == ("A", 1)
    desk.inject([door("second", "A", urgent=True)])
    assert [forecast(desk).places[rush] for rush in ("first", "second")] == [("B", 1), ("A", 1)]


@pytest.mark.parametrize(("cycles", "decider"), [(12, "negotiation"), (13, "foresight")])
def test_a_stop_is_short_up_to_twelve_cycles(cycles, decider):
    desk = embedded_desk(shop_of("A B", changeovers=(Changeover("red", "blue", 2),)))
    desk.inject([*doors("r", 2, "A", "red"), *doors("b", 20, "B", "blue")])
    desk.settle()
    desk.record(StationDown("A", cycles))
    assert forecast(desk).places["r2"] == ("A", cycles + 2)
    assert desk.board.line.negotiation.decided_by == decider


def test_an_event_before_there_is_a_plan_leaves_nothing_to_mend():
    desk = embedded_desk(shop_of("A B", changeover=1))
    desk.inject([*doors("r", 3, "", "red"), *doors("b", 3, "", "blue")])
    desk.record(PartCancel("r1"))
    assert desk.board.line.negotiation.promises is None
    assert desk.plan(settled=True).makespan == 3


def test_a_rejected_door_goes_to_the_workstation_that_has_its_colour():
    desk = embedded_desk(shop_of("A B C", changeover=1))
    red, blue = doors("r", 8, "A", "red") + doors("c", 7, "C", "red"), doors("b", 6, "B", "blue")
    desk.inject([*red[1:], door("odd", "", "red", pin="A"), *blue])
    desk.settle()
    before = forecast(desk)
    desk.record(PartReject("odd"))
    after = forecast(desk)
    assert before.moved_in(after) == {"odd"} and after.places["odd"][0] == "C"


def test_on_a_plain_line_a_cancellation_still_gives_the_least_finish():
    desk = embedded_desk(shop_of("A B"))
    desk.inject(doors("p", 7))
    shorter = min("AB", key=lambda name: sum(place[0] == name for place in forecast(desk).places.values()))
    desk.record(PartCancel(next(coat for coat, place in forecast(desk).places.items() if place[0] == shorter)))
    assert desk.plan(settled=True).makespan == 3
    assert desk.board.line.negotiation.decided_by == "negotiation"


@contextmanager
def nobody_thinks():
    with patch.object(choice, "best_plan", side_effect=AssertionError("foresight ran")):
        yield


def test_the_papers_own_problem_is_planned_by_the_scan_alone():
    for seed in range(30):
        shop, parts = random_case(seed, most_parts=60, starts=seed % 2)
        with nobody_thinks():
            plan = plan_parts(replace(shop, changeover=seed % 3), [replace(part, opn_type="white") for part in parts])
        assert plan.makespan == plan.lower_bound, seed


def test_no_scan_is_run_for_a_batch_that_foresight_drafts():
    for seed in range(30):
        shop, parts = random_case(seed, most_parts=60, tools=seed % 2)
        parts += [door("w", "", "white"), door("g", "", "grey")]
        with patch.object(deadlines, "_scan", side_effect=AssertionError("the scan ran")):
            assert not plan_parts(shop, parts).unplanned
