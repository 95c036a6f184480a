import re
from html.parser import HTMLParser
from itertools import pairwise

import pytest

from coordinator.reports.gantt import bands_of, legend_of
from coordinator.reports.loading import QueuedChange, in_the_queues, loading_lists
from coordinator.reports.page import page_of
from coordinator.running.embedded import embedded_desk, plan_parts
from tests.reports.helpers import HOSTILE, MID_SHIFT, hostile_plan, kitchens_plan, mid_shift_plan
from tests.support.cases import door, doors, shop_of


class Page(HTMLParser):
    def __init__(self, plan):
        super().__init__()
        self.tags, self.texts = [], []
        self.html = page_of(plan)
        self.feed(self.html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, text):
        self.texts.append(text.strip())


def test_the_page_has_the_chart_the_bottleneck_and_every_part():
    plan = mid_shift_plan()
    page = Page(plan)
    assert f"5 doors can only go to W1, so no plan ends before cycle 8, {MID_SHIFT}" in page.texts
    assert plan.unplanned[0].reason in page.texts
    assert [text for text in page.texts if text.startswith("Gate before")] == [
        "Gate before cycle 4: load 4 doors",
        "Gate before cycle 7: load 2 doors",
    ]
    for row in (*plan.assignments, *plan.unplanned, *plan.cancelled):
        assert page.texts.count(row.part) == 1
    cells = {it["title"]: it["class"] for tag, it in page.tags if tag == "td" and "title" in it}
    assert len(cells) == 12
    assert cells["a8 · white · rush · cycle 4"] == "c1 urgent gate"
    assert cells["b2 · grey · cycle 2"] == "c0 done"
    assert "WH a8" in page.texts


def test_the_page_fetches_nothing_and_text_stays_text():
    page = Page(hostile_plan())
    assert {*HOSTILE, "<b>W1"} <= set(page.texts)
    assert not {"script", "img", "link", "r"} & {tag for tag, _ in page.tags}
    ids = {f"#{it['id']}" for _, it in page.tags if "id" in it}
    assert {it["href"] for _, it in page.tags if "href" in it} <= ids
    assert not re.search(r"url\(|@import", page.html)


def test_a_line_with_no_parts_has_a_page():
    assert "none" in Page(embedded_desk(shop_of("W1")).plan(settled=True)).texts


def test_the_loading_lists_are_what_the_gate_then_loads():
    shop = shop_of("W1 W2", gate_every=3, tools={"S1": 1}, operations={"gloss": ("S1",)})
    desk = embedded_desk(shop)
    desk.inject([*doors("g", 11, operation="gloss"), *doors("p", 5)])
    desk.advance(1)
    desk.gate()  # early, which shifts the rhythm
    plan = desk.plan(settled=True)
    printed = {it.cycles[0]: {(row.part, row.workstation, row.cycle) for row in it.rows} for it in loading_lists(plan)}
    openings = [opening for opening in desk.advance(plan.makespan).openings if opening.load]
    assert len(printed) > 1
    assert printed == {it.cycle + 1: {(row.part, row.workstation, row.cycle) for row in it.load} for it in openings}


def test_a_long_plan_wraps_into_bands_without_idle_workstations():
    bands = bands_of(plan_parts(shop_of("W1 W2"), [*doors("a", 130, "W1"), *doors("b", 61, "W2")]))
    assert [
        (band.cycles[0], {name: sum(bool(block.step) for block in row) for name, row in band.rows.items()})
        for band in bands
    ] == [
        (1, {"W1": 60, "W2": 60}),
        (61, {"W1": 60, "W2": 1}),
        (121, {"W1": 10}),
    ]


def test_operations_that_share_a_colour_differ_in_their_marks():
    plan = plan_parts(shop_of("W1"), [door(f"p{n}", operation=f"RAL {n}") for n in range(30)])
    assert len({key.mark for key in legend_of(plan).values()}) == 30


def test_the_chart_shows_stops_changeovers_and_each_operation_as_the_shop_has_it():
    page = Page(kitchens_plan())
    assert [(it["class"], it["title"]) for tag, it in page.tags if tag == "td" and "title" in it][1:] == [
        ("c1", "w2 · K1 · white · until Mon 01 Mar 12:00"),
        ("stop gate", "stopped from Mon 01 Mar 12:00 to 13:00"),
        ("change", "changeover from white to navy"),
        ("change gate", "changeover from white to navy"),
        ("c0", "n1 · K2 · navy · until Tue 02 Mar 08:00"),
        ("c0 late gate", "n2 · K2 · navy · until Tue 02 Mar 09:00"),
    ]
    assert ".c0 { --fill: #001040; --on: #ffffff; }" in page.html and "N n1" in page.texts
    assert page.texts.index("K2") < page.texts.index("1 h late") < page.texts.index("K1")


def test_a_changeover_is_a_step_on_the_list_under_which_it_begins():
    plan = kitchens_plan()
    assert [
        [("change" if isinstance(it, QueuedChange) else it.part) for it in each.steps] for each in loading_lists(plan)
    ] == [
        ["w1", "w2"],
        ["change"],
        ["n1"],
        ["n2"],
    ]
    texts = Page(plan).texts
    assert "⇄ Change over from white to navy, 2 h, for n1" in texts
    assert {
        "Gate at Mon 01 Mar 10:00: load 2 doors",
        "Gate at Tue 02 Mar 08:00: load 1 door",
    } < {*texts}


@pytest.mark.parametrize("changeover", [0, 1, 3])
def test_every_changeover_is_listed_once_at_any_point_of_a_shift(changeover):
    desk = embedded_desk(shop_of("W1", changeover=changeover, gate_every=3))
    desk.inject([door(f"p{n}", operation=f"RAL {n // 2}") for n in range(6)])
    while (plan := desk.plan(settled=True)).changes:
        steps = [*in_the_queues(plan), *(step for each in loading_lists(plan) for step in each.steps)]
        changes = [(step.part, after.part) for step, after in pairwise(steps) if isinstance(step, QueuedChange)]
        assert changes == [(it.part, it.part) for it in plan.changes]
        desk.advance(1)
    assert plan.cycle >= 5


def test_no_gate_line_runs_through_the_row_of_labels():
    page = Page(plan_parts(shop_of("W1", gate_every=1), doors("p", 130)))
    assert {tag for tag, it in page.tags if "gate" in it.get("class", "").split()} == {"td", "span"}
