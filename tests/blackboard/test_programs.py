"""The integer programs, and HiGHS shared with a program that calls Paintline."""

import random
from concurrent.futures import ThreadPoolExecutor
from math import inf

import highspy
import pytest

from blackboard.scheduling import programs
from blackboard.scheduling.programs import Answer, Constraint, at_most, exactly, minimise


def ours():
    return minimise([2.0, 3.0], [exactly(5, [0, 1]), at_most(3, [0])], gap=0.0)


def the_callers():
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 2)
    solver.addVars(1, [4.0], [9.0])
    solver.changeColsCost(1, [0], [1.0])
    return solver.run(), solver.getSolution().col_value


@pytest.mark.parametrize("turns", [(the_callers, ours, the_callers), (ours, the_callers, ours)])
def test_a_caller_may_use_highs_with_another_number_of_threads(turns):
    right = {ours: Answer(12, [3.0, 2.0]), the_callers: (highspy.HighsStatus.kOk, [4.0])}
    with ThreadPoolExecutor(1) as caller:  # a thread on which HiGHS has not run yet
        assert [caller.submit(solve).result() for solve in turns] == [right[solve] for solve in turns]


def test_a_program_with_no_solution_is_no_failure(caplog):
    assert minimise([1.0], [exactly(5, [0]), at_most(3, [0])], gap=0.0) == Answer(0, [])
    assert not caplog.records


def test_a_search_that_runs_out_of_nodes_keeps_its_bound_and_its_solution(monkeypatch, caplog):
    monkeypatch.setattr(programs, "MOST_NODES", 1)
    draw = random.Random(0).randint
    costs = [float(draw(500, 999)) for _ in range(25)]
    rows = [Constraint(9000, inf, {column: float(draw(1, 999)) for column in range(25)}) for _ in range(10)]
    least, values = minimise(costs, rows, gap=0.0)
    assert 0 < least < round(sum(cost * value for cost, value in zip(costs, values, strict=True)))
    assert not caplog.records


def test_a_failed_solve_is_reported_and_proves_nothing(caplog):
    assert minimise([-1.0], [], gap=0.0) == Answer(0, [])
    assert "HiGHS failed" in caplog.text


def test_a_row_that_highs_refuses_is_not_left_out():
    with pytest.raises(ValueError, match="refused a row"):
        minimise([1.0], [exactly(5, [7])], gap=0.0)
