import pytest

from coordinator.verifying.plan_file import parse_plan

PLAN = "part,workstation,cycle\nA,W1,1\nTotal,W2,1\n"


@pytest.mark.parametrize("row", ["Total,,2", "Total:,2,1", "Summe,,", "Total doors,,2", ",Totale,2"])
def test_a_plans_total_row_is_skipped_but_not_a_part_of_that_name(row):
    proposal, (warning,) = parse_plan((PLAN + row).encode(), "plan")
    assert ([entry.part for entry in proposal.assignments], proposal.unplanned) == (["A", "Total"], [])
    assert warning.startswith("plan, line 4: skipped")
