"""With a calendar, explanations, summaries and reports give times and durations, at every stage of a day."""

import re

import pytest

from blackboard.stored.records import Stop
from coordinator.explaining.answers import about_batch, about_name, batch_text
from coordinator.floor.events.repaints import PartRepaint
from coordinator.floor.events.stops import StationDown
from coordinator.plans.time_words import words_of
from coordinator.reports.facts import facts_of
from coordinator.reports.page import page_of
from coordinator.reports.summary import summary
from coordinator.verifying.findings import verdict_text
from coordinator.verifying.proposal import proposal_of
from tests.explaining.helpers import KITCHEN, TALL, desk_with, on_line, rome, with_calendar
from tests.floor.lines import COATED, FINE, TIMED, Wall, at, running
from tests.support.cases import door, doors, shop_of

# A cycle's number, a count of cycles, a column of them, or a figure that has lost its unit.
CYCLES = re.compile(
    r"(?i)\bcycles? +\d|\d +cycles?\b|(  |>)(last )?cycles?\b"
    r"|\b(wait|wait of|lateness|up to|late by|at most|bound|bound of|makespan|this plan:) \d+(?!\d| (h|min|doors?)\b)"
)


def due(hour, minute=0):
    return int(at(hour, minute).timestamp())


def one_coat(wall):
    parts = [
        *doors("f", 4, "", "fine", order="K", due_at=due(6, 20)),
        *doors("p", 4, "A", "plain", order="L", due_at=due(6, 50), start="A"),
        door("rush", "A", "fine", order="M", urgent=True),
    ]
    return running(parts, clock=wall, changeover=1, **TIMED | FINE | {"tools": {"S": 1}})


def coated(wall):
    parts = [*doors("d", 2, "", "white", order="K", due_at=due(7)), door("rush", "", "white", order="M", urgent=True)]
    return running(parts, names="A", clock=wall, changeover=1, rack=2, **COATED)


def all_that_is_said(desk):
    plan, scene = desk.plan(settled=True), desk.scene()
    names = {name for row in (*plan.assignments, *plan.unplanned) for name in (row.part, row.order)}
    page = re.sub(r"<style>.*</style>", "", page_of(plan), flags=re.DOTALL)
    texts = [summary(plan), *(f"{title}: {fact}" for title, fact in facts_of(plan).items()), page]
    texts += (about_name(scene, name).text for name in sorted(names))
    return "\n".join([*texts, verdict_text(on_line(desk, proposal_of(plan)), words_of(plan))])


def assert_no_cycles(text, *expected):
    assert not [line for line in text.splitlines() if CYCLES.search(line)]
    assert not [words for words in expected if words not in text]


def with_stops(desk):
    desk.record(StationDown("A", 2, begins="3"))
    desk.record(StationDown("A", begins="40"))


def test_a_plan_of_one_coat_a_door():
    desk = one_coat(Wall())
    with_stops(desk)
    assert_no_cycles(
        all_that_is_said(desk),
        "A is stopped from Mon 01 Mar 06:20 to 06:40",
        "It is planned on A from Mon 01 Mar 06:00 to 06:10",
        "changes over for it from fine to plain from Mon",
        "The operators' solution has",
        "min late",
    )
    assert_no_cycles(batch_text(about_batch(desk.scene())), "no stop from Mon 01 Mar 06:20 to 06:40", "min sooner")


def test_a_plan_with_coats():
    desk = coated(Wall())
    with_stops(desk)
    assert_no_cycles(all_that_is_said(desk), "Coat 2, top, is planned on A from Mon", "The rack is full from Mon")


def test_the_what_ifs_of_a_plan_with_coats():
    desk = running(doors("d", 2, "", "white"), names="A", rack=1, **COATED)
    assert_no_cycles(
        batch_text(about_batch(desk.scene())), "a gate that opens every 20 min", "a rack of 2 places: ends at"
    )


@pytest.mark.parametrize(("line", "past"), [(one_coat, "A painted it on Mon"), (coated, "was painted on A on Mon")])
def test_what_is_painted_has_the_time_at_which_it_was(line, past):
    wall = Wall()
    desk = line(wall)
    desk.gate()
    wall.wait(20)
    desk.advance(2)
    desk.station_down("A", cycles=2)
    wall.wait(10)
    desk.advance(1)
    assert_no_cycles(all_that_is_said(desk), past, "A until Mon 01 Mar 06:40", "Working time so far: 30 min")
    desk.record(PartRepaint("rush", "a run"))
    assert_no_cycles(all_that_is_said(desk), "on Mon 01 Mar 06:10 failed the inspection")
    wall.wait(400)
    desk.advance(40)
    assert_no_cycles(all_that_is_said(desk), "Finished: Mon 01 Mar", "It was finished at Mon")


def test_an_early_gate():
    desk = running([door("first", "A")], **TIMED)
    desk.gate()
    desk.inject(doors("rush", 2, "B", urgent=True, order="K", due_at=due(6, 10)))
    desk.settle()
    assert_no_cycles(
        all_that_is_said(desk),
        "It is due before the gate next opens, at Mon 01 Mar 06:30.",
        "would have it ready by Mon 01 Mar 06:20, 30 min sooner.",
    )
    assert_no_cycles(
        batch_text(about_batch(desk.scene())),
        "end the plan at Mon 01 Mar 06:20 (30 min sooner)",
        "total wait by 1 h of working time",
        "late by 10 min instead of 40 min of working time",
    )


def test_a_gain_across_a_night_is_by_the_clock():
    desk = desk_with(doors("t", 18, size=TALL), with_calendar(KITCHEN), now=rome(1, 6))
    assert "like W2: ends at Mon 01 Mar 12:00, 19 h sooner" in batch_text(about_batch(desk.scene()))


def test_an_opening_before_an_idle_cycle_has_its_time():
    shop = with_calendar(shop_of("A", gate_every=2))
    page = page_of(desk_with(doors("d", 3), shop, stops=[("A", Stop(3, 3))], now=rome(1, 6)).plan())
    assert "Gate at Mon 01 Mar 08:00: load 1" in page
