"""`verify` on stops, changeovers and due times."""

import pytest
from msgspec.structs import replace

from blackboard.stored.records import Stop
from blackboard.stored.shop import Changeover
from coordinator.floor.events.booths import PartDone
from coordinator.floor.events.decisions import PartCancel
from coordinator.floor.events.repaints import PartRepaint
from coordinator.floor.events.stops import StationDown
from coordinator.plans.time_words import TimeWords
from coordinator.reports.files import FORMS
from coordinator.verifying.findings import verdict_text
from coordinator.verifying.plan_file import parse_plan
from coordinator.verifying.proposal import StatedStop, proposal_of
from tests.explaining.helpers import by_hand, desk_with, on_files, on_line, rome, rules, with_calendar
from tests.support.cases import door, doors, shop_of

TABLE = (Changeover("*", "*-white", 5), Changeover("black", "m*-w*", 4), Changeover("black", "matt-white", 3))
SHOP = shop_of("A B", changeover=2, changeovers=TABLE, gate_every=1)


@pytest.mark.parametrize(
    ("before", "after", "stops", "first_allowed"),
    [
        ("red", "red", [], 2),
        ("red", "black", [], 4),
        ("red", "matt-white", [], 7),
        ("red", "matt-whiter", [], 4),
        ("black", "mid-white", [], 6),
        ("black", "matt-white", [], 5),
        ("red", "black", [("B", Stop(2, 3))], 4),
        ("red", "black", [("A", Stop(2, 4)), ("A", Stop(3, 3)), ("A", Stop(6, 6))], 8),
    ],
)
def test_a_changeover_needs_its_cycles_and_a_stop_gives_none(before, after, stops, first_allowed):
    parts = [door("p", operation=before), door("q", operation=after)]
    for cycle in range(2, 10):
        faults = rules(on_files(parts, by_hand(f"p A 1, q A {cycle}"), SHOP, stops=stops))
        assert (("changeover", "p", "q") in faults, bool(faults)) == (cycle < first_allowed,) * 2


def test_the_faults_in_words():
    parts = [door("p", operation="red"), door("q", operation="black"), door("r")]
    verdict = on_files(parts, by_hand("p A 1, q A 3, r B 4"), SHOP, stops=[("B", Stop(2, 4))])
    assert [fault.text for fault in verdict.faults] == [
        "r is on B in cycle 4, but B is down in cycles 2–4",
        "q is on A in cycle 3, but A needs 2 cycles to change over from red to black, "
        "and is running for 1 after p in cycle 1",
    ]


def test_cycles_that_passed_idle_do_not_count_and_a_listed_change_is_finished_first():
    desk = desk_with([door("p", "A", "red")], SHOP)
    desk.advance(4)
    desk.inject([door("q", "A", "black")])
    assert rules(on_line(desk, by_hand("q A 6"))) == [("changeover", "q")]
    desk.advance(1)
    assert on_line(desk, by_hand("q A 7")).optimal
    desk.record(PartCancel("q"))
    desk.inject([door("r", "A", "red")])
    assert "from black to red" in on_line(desk, by_hand("r A 8")).faults[0].text
    assert on_line(desk, by_hand("r A 9")).valid


@pytest.mark.parametrize("form", [".json", ".csv", ".xlsx"])
def test_a_part_that_is_reported_before_its_cycle_has_ended(form):
    shop, parts = replace(SHOP, gate_every=3), [door("p", "A", "red"), door("q", "A", "black"), *doors("b", 2, "B")]
    desk = desk_with(parts, shop)
    desk.gate()
    first, second = (row.part for row in desk.plan().assignments if row.workstation == "A")
    desk.record(PartDone(first))
    plan = desk.plan(settled=True)
    proposal, warnings = parse_plan(FORMS[form](plan), "plan")
    assert (plan.cycle, warnings) == (0, [])
    assert on_line(desk, proposal).valid and on_files(parts, proposal, shop).valid
    next(it for it in proposal.assignments if it.part == second).cycle = 3
    for verdict in (on_line(desk, proposal), on_files(parts, proposal, shop)):
        assert ("changeover", first, second) in rules(verdict)


def test_a_failed_coat_does_not_count_and_still_sets_the_workstation_up():
    parts = [door("p", "A", "red"), door("q", "A", "black")]
    desk = desk_with(parts, SHOP)
    desk.advance(4)
    desk.gate()
    saved = desk.plan(settled=True)
    desk.record(PartRepaint(last := saved.assignments[-1].part))
    assert rules(on_line(desk, proposal_of(saved))) == [("repaint", last)]
    again = proposal_of(desk.plan(settled=True))
    assert again.makespan == 6 and on_line(desk, again).optimal and on_files(parts, again, SHOP).optimal


def test_a_part_may_be_left_out_only_where_there_is_no_room_before_a_stop_with_no_end():
    desk = desk_with(doors("p", 3, "A"), SHOP)
    desk.record(StationDown("A", begins=3))
    assert on_line(desk, by_hand("p1 A 1, p2 A 2")).optimal
    assert on_line(desk, by_hand("p3 A 1, p2 A 2")).valid
    assert rules(on_line(desk, by_hand("p1 A 1"))) == [("missing", "p2"), ("missing", "p3")]


def test_lateness_is_no_fault_but_optimal_needs_the_least():
    parts = [door("k", "A", order="K", due_cycle=5), door("l", "A", order="K", due_cycle=1), door("m", "A")]
    best, worse = (on_files(parts, by_hand(plan), SHOP) for plan in ("k A 1, l A 2, m A 3", "k A 3, l A 2, m A 1"))
    assert (best.lateness, best.optimal, worse.lateness, worse.valid, worse.optimal) == (1, True, 2, True, False)
    assert verdict_text(worse, TimeWords()).splitlines()[1:] == [
        "Makespan 3, equal to the lower bound: no plan that is at most as late does better.",
        "Worst lateness 2, which is 1 (100.0%) over the lower bound of 1.",
        "Late: K by 2 cycles.",
    ]


def test_a_due_time_is_counted_from_when_the_plan_starts():
    parts, shop = [door("k", order="K", due_at=int(rome(2, 8).timestamp()))], with_calendar(SHOP)
    assert [on_files(parts, by_hand("k A 9"), shop, now=rome(1, hour)).lateness for hour in (6, 9, 22)] == [0, 2, 7]
    assert "--now says when the plan starts" in on_files(parts, by_hand("k A 9"), shop).notes[0]


def test_a_plan_cannot_prove_itself_shortest_by_stops_of_its_own():
    parts, stops = doors("p", 4), [("B", Stop(1, 4))]
    proposal = proposal_of(desk_with(parts, SHOP, stops=stops).plan())
    assert on_files(parts, proposal, SHOP, stops=stops).optimal
    verdict = on_files(parts, proposal, SHOP)
    assert (verdict.valid, verdict.lower_bound) == (True, 2)
    assert verdict.notes == ["the plan was made with stops that count here only if --down gives them: B=1-4"]


def test_cycles_far_ahead_cost_no_time():
    parts = [door("p", "A", "red", urgent=True), door("q", "A", "red")]
    stops = [StatedStop("A", 2, 10**9 - 1), StatedStop("A", 10**9)]
    assert on_files(parts, by_hand("p A 1", stops=stops), SHOP).valid
    tooled = replace(SHOP, tools={"S": 1}, operations={"red": ("S",)})
    assert on_files(parts, by_hand(f"p A {10**9}, q A 1"), tooled).urgent_wait_bound == 1
