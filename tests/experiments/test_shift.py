"""Tiny shifts with the answer worked out, and random ones checked after every write."""

from collections import Counter
from datetime import UTC, datetime

import pytest
from msgspec.structs import replace

from blackboard.board import Blackboard
from blackboard.invariants import violations
from blackboard.stored.shop import Calendar, Changeover
from coordinator.experiments.chance import Rates, draw_happenings
from coordinator.experiments.figures import Figures
from coordinator.experiments.shift import RULES, Happening, arrival, desk_for, play, play_under
from coordinator.experiments.synthetic import SHAPES, Case, synthetic_parts, synthetic_shop
from coordinator.floor.events.decisions import PartCancel, PartUrgent
from coordinator.floor.events.repaints import PartRepaint
from coordinator.floor.events.stops import StationDown
from coordinator.running.embedded import embedded_desk
from tests.experiments.helpers import part, places, several, shop_of
from workstation_agent.protocol.messages import TYPES

every_rule = pytest.mark.parametrize("rule", RULES)


def down(cycle, name, cycles=None):
    return Happening(cycle, f"{name} stops", lambda desk: desk.station_down(name, cycles))


@every_rule
def test_every_figure_of_a_shift_with_a_rush_part(rule):
    # The rush part arrives after cycle 1, passes the gate after cycle 2, and is painted in cycle 3.
    rush = arrival(1, [part("rush", "A", "grey")], "rush", urgent=True)
    result = play(desk_for(rule, shop_of()), several(4, "A"), [rush])
    assert result.figures == Figures(
        coats=5,
        cycles=5,
        painted=5,
        unpainted=0,
        urgent_parts=1,
        urgent_wait=2,
        urgent_wait_mean=2,
        urgent_wait_longest=2,
        utilisation=0.5,
        changeovers=2,
        gate_openings=4,  # after cycles 0, 2 and 4, and after 6 to take the last part out
        messages=0,
    )


@every_rule
def test_a_part_that_arrives_as_the_gate_falls_due_gets_through(rule):
    rush = arrival(2, [part("P1")], "an id that is taken", urgent=True)
    assert play(desk_for(rule, shop_of()), several(10), [rush]).figures.urgent_wait == 1


@every_rule
def test_a_part_made_urgent_waits_from_that_moment(rule):
    hurry = Happening(3, "hurry", lambda desk: desk.record(PartUrgent("P9")))
    assert play(desk_for(rule, shop_of("A")), several(9), [hurry]).figures.urgent_wait == 2


def test_the_rules_differ_where_foresight_pays():
    parts = several(4) + several(4, "A", prefix="Q")
    cycles = {rule: play(desk_for(rule, shop_of()), parts).figures.cycles for rule in RULES}
    assert cycles == {"operators": 6, "paper": 6, "lookahead": 4}


@every_rule
def test_a_shift_waits_for_a_repair_and_counts_no_empty_opening(rule):
    figures = play(desk_for(rule, shop_of()), several(1, "A"), [down(0, "A", 19)]).figures
    assert (figures.cycles, figures.painted, figures.gate_openings) == (20, 1, 2)


@every_rule
def test_a_shift_ends_when_what_is_left_can_never_be_painted(rule):
    broken = Happening(0, "broken", lambda desk: desk.set_tool("sprinkler", 0))
    parts = [*several(2, "A"), part("R", "B", "refinish")]
    result = play(desk_for(rule, shop_of()), parts, [broken, down(1, "A"), down(1, "B", 5)])
    assert (result.figures.cycles, result.figures.unpainted) == (1, 2)
    assert {row.part: row.reason for row in result.unplanned} == {
        "P2": "waits because A is down",
        "R": "waits because there is no copy of sprinkler",
    }


@every_rule
def test_an_event_that_comes_too_late_is_reported(rule):
    cancel = Happening(2, "part cancel P1", lambda desk: desk.record(PartCancel("P1")))
    assert play(desk_for(rule, shop_of()), several(1), [cancel]).skipped == [
        "after cycle 2, part cancel P1: P1 is already painted, so it cannot be cancelled"
    ]


@every_rule
def test_lateness_and_the_time_for_changeovers(rule):
    shop = replace(shop_of("A"), changeover=1, changeovers=(Changeover("white", "grey", 3),), cycle_seconds=900)
    parts = [part("W", order="K1", due_cycle=1), part("G", "", "grey", order="K2", due_cycle=3)]
    figures = play_under(rule, shop, [*parts, part("nowhere", "B", order="K3", due_cycle=9)]).figures
    assert (figures.cycles, figures.changeovers, figures.changeover_cycles, figures.hours) == (5, 1, 3, 1.25)
    assert (figures.due_orders, figures.late_orders, figures.lateness, figures.finish) == (3, 2, 2, None)


@every_rule
def test_a_coat_that_failed_still_cost_its_changeover(rule):
    again = Happening(2, "repaint", lambda desk: desk.record(PartRepaint("W")))
    parts = [part("W", order="K1", due_cycle=1), part("G", "", "grey")]
    figures = play_under(rule, shop_of("A", gate_every=1), parts, [again]).figures
    assert (figures.cycles, figures.painted, figures.changeovers, figures.lateness) == (3, 2, 2, 2)


@every_rule
def test_the_clock_of_a_shift_follows_its_cycles_through_the_night(rule):
    four_hours_a_day = Calendar(timezone="UTC", hours=(((360, 600),),) * 7)
    shop = replace(shop_of("A"), cycle_seconds=3600, calendar=four_hours_a_day)
    due = int(datetime(2031, 3, 4, 7, tzinfo=UTC).timestamp())  # the end of cycle 5
    parts = [part(f"P{n}", order="K1", due_at=due) for n in range(7)]
    # Announced after cycle 3, for cycles 6 and 7.
    stop = StationDown("A", begins="2031-03-04T07:00", until="2031-03-04T09:00")
    happenings = [Happening(3, "a stop", lambda desk: desk.record(stop))]
    figures = play_under(rule, shop, parts, happenings, datetime(2031, 3, 3, 5, tzinfo=UTC)).figures
    assert (figures.cycles, figures.lateness, figures.hours, figures.finish) == (9, 4, 9, "2031-03-05T07:00:00+00:00")


def eventful(shape, seed):
    case = Case(shape=shape, density=0.5, workstations=5, urgent=0.2, gate_every=3, parts=50, seed=seed)
    shop, parts = synthetic_shop(case), synthetic_parts(case)
    return shop, parts, draw_happenings(shop, parts, Rates(rush=30, arrivals=15, breakdowns=6, breakages=8), 12, seed)


@pytest.mark.parametrize("policy", ["paper", "lookahead"])
def test_messages_are_those_that_the_agents_sent(policy):
    shop, parts, happenings = eventful("windows", 1)
    trace = []
    result = play(embedded_desk(shop, policy, trace=trace.append), parts, happenings)
    assert result.figures.messages == sum(entry["type"] in TYPES for entry in trace) > 0


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("shape", SHAPES)
def test_every_rule_paints_the_same_parts_within_the_same_limits(shape, seed):
    shop, parts, happenings = eventful(shape, seed)
    painted = []
    for rule in RULES:
        desk, found = desk_for(rule, shop), []
        onlooker = Blackboard(desk.board.store)
        desk.board.store.listeners.append(lambda _, board=onlooker, found=found: found.extend(violations(board.read())))
        result = play(desk, parts, happenings)
        assert (found, result.unplanned, result.skipped, desk.board.line.parts) == ([], [], [], {})
        assert max(Counter(places(desk).values()).values()) == 1
        painted.append(places(desk).keys())
    assert painted[0] == painted[1] == painted[2] > {it.part_id for it in parts}
