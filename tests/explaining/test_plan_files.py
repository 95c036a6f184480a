import io
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st
from xlsxwriter import Workbook

from blackboard.errors import BadInput
from coordinator.reports.files import FORMS
from coordinator.verifying.plan_file import parse_plan
from tests.reports.helpers import hostile_plan, mid_shift_plan


def places(data):
    return [(it.part, it.workstation, it.cycle) for it in parse_plan(data, "plan")[0].assignments]


@pytest.mark.parametrize("form", [".json", ".csv", ".xlsx"])
@pytest.mark.parametrize("make", [hostile_plan, mid_shift_plan])
def test_what_out_wrote_reads_back(make, form):
    plan = make()
    proposal, warnings = parse_plan(FORMS[form](plan), "plan")
    assert {(it.part, it.workstation, it.cycle, it.state) for it in proposal.assignments} == {
        (row.part, row.workstation, row.cycle, row.state) for row in plan.assignments
    }
    assert [it.part for it in proposal.unplanned] == [row.part for row in plan.unplanned]
    assert [it.part for it in proposal.cancelled] == [row.part for row in plan.cancelled]
    assert (proposal.cycle, warnings) == (plan.cycle, [])


@pytest.mark.parametrize(
    "data",
    [
        b'{"assignments": [{"part": "007", "workstation": "W1", "cycle": 2}]}',
        b'[{"part": "007", "workstation": "W1", "cycle": "2", "remark": "later"}]',
        b"Monday\r\n\r\nCycle;Booth;Part;Part ID\r\n2;W1;Door;007\r\n",
        "Teil\tKabine\tTakt\n007\t W1 \t2,0\n".encode("utf-16"),
    ],
)
def test_an_operators_file(data):
    assert places(data) == [("007", "W1", 2)]


def test_an_operators_workbook_with_a_sheet_for_each_workstation():
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        for name, part in (("W1", 17), ("W2", "007")):
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, ["Part", "Cycle"])
            sheet.write_row(1, 0, [part, 1])
        book.add_worksheet("Notes").write(0, 0, "call the supplier")
    proposal, warnings = parse_plan(file.getvalue(), "plan")
    assert [(it.part, it.workstation) for it in proposal.assignments] == [("17", "W1"), ("007", "W2")]
    assert warnings == ["plan: skipped sheet 'Notes', which has no part and cycle columns"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b'{"format": 2, "assignments": "anything"}', "has format 2, and this release reads up to 1"),
        (b'{"assignments": [{"part": "a", "cycle": 1}]}', "missing required field `workstation`"),
        (b'{"assignments": [{"part": "a", "workstation": "W1", "cycle": 1.5}]}', r"assignments\[0\].cycle"),
        (b'{"assignments": [', "truncated"),
        (b"{}", "`assignments`"),
        (b"", "needs a header"),
        (b"id,width,height\na,1,2", "needs a header"),
        (b"part,workstation,cycle\na,W1,soon\nb,,3", "(?s)line 2: the cycle 'soon'.*line 3: 'b' has no workstation"),
        (b"<!doctype html>", "HTML"),
        (b"PK\x03\x04 no workbook", "damaged"),
    ],
)
def test_an_unreadable_plan_is_refused_with_its_cause(data, cause):
    with pytest.raises(BadInput, match=cause):
        parse_plan(data, "plan")


@given(st.sampled_from([b"", b"part,workstation,cycle\n", b'{"assignments": [{']), st.binary(max_size=40))
def test_any_bytes_give_a_plan_or_a_clear_error(start, rest):
    with suppress(BadInput):
        assert all(isinstance(cycle, int) for _, _, cycle in places(start + rest))
