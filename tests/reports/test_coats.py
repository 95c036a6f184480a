"""Every form of a plan shows each coat at its length, and counts doors and coats apart."""

import csv

import pytest

from blackboard.stored.shop import Shop, Workstation
from coordinator.reports.delimited import csv_of
from coordinator.reports.facts import facts_of
from coordinator.reports.gantt import bands_of
from coordinator.reports.labels import labels_of, to_label
from coordinator.reports.loading import loading_lists
from coordinator.reports.page import page_of
from coordinator.reports.summary import summary
from coordinator.running.embedded import plan_parts
from tests.support.cases import door


@pytest.fixture(scope="module")
def plan():
    """Primer in cycles 1 and 3, white in 5 to 7, and wet until 9. The second door's gloss fits nowhere."""
    shop = Shop(
        workstations={"A": Workstation(operations=("primer", "white"), cycles={"white": 3})},
        finishes={"matt": ("primer", "primer", "white"), "shiny": ("primer", "gloss")},
        drying={"white": 8},
        cycle_seconds=240,
        gate_every=2,
        rack=1,
    )
    return plan_parts(shop, [door("d", "", "matt", urgent=True), door("lost", "", "shiny")])


def test_doors_and_coats_are_counted_apart(plan):
    text, facts = summary(plan), facts_of(plan)
    assert text.startswith("1 door, 3 coats in 7 cycles, proven shortest")
    assert "Rush: 1 door done by cycle 7, with a total wait of 7" in text
    assert (facts["Doors"], facts["Coats"]) == ("1 in the plan, 1 unplanned", "3 planned")
    assert facts["Rack"] == "at most 1 door at a time, on 1 place; full in cycles 1–9"


def test_the_table_has_a_row_for_each_coat(plan):
    rows = csv.DictReader(csv_of(plan).decode("utf-8-sig").splitlines())
    assert [" ".join(row[name] for name in ("finish", "coat", "coats", "first_cycle", "cycle")) for row in rows] == [
        *("matt 1 3 1 1", "matt 2 3 3 3", "matt 3 3 5 7"),
        "shiny 1 2  ",
    ]


def test_a_long_coat_is_one_block_and_is_loaded_where_it_begins(plan):
    [band] = bands_of(plan)
    assert [len(block.cycles) for block in band.rows["A"] if block.step] == [1, 1, 3]
    assert band.rack == [1] * 7
    assert [opening.cycles[0] for opening in loading_lists(plan)] == [1, 3, 5]
    assert 'colspan="3"' in page_of(plan) and "5–7" in page_of(plan)


def test_one_label_serves_all_coats_and_lists_them(plan):
    rows = to_label(plan)
    assert [row.part for row in rows] == ["d", "lost"]
    assert "2 × primer → white" in labels_of(plan, rows) and "primer → gloss" in labels_of(plan, rows)
