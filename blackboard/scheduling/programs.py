"""Small integer programs, solved by HiGHS. Its work is limited by steps, so the same program gives the same answer."""

import logging
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from math import ceil, inf
from typing import Any, NamedTuple

log = logging.getLogger("paintline.programs")
MOST_NODES = 200
# How a solve may end with nothing wrong. "Solution limit" is HiGHS's name for having searched MOST_NODES.
_SOUND_ENDS = ("kOptimal", "kSolutionLimit", "kInfeasible", "kModelEmpty")


class Constraint(NamedTuple):
    low: float
    high: float
    factors: dict[int, float]  # by column


class Answer(NamedTuple):
    least: int  # no solution costs less; 0 where nothing is known
    values: list[float]  # of the best solution found, if any


def at_most(high: float, columns: Iterable[int]) -> Constraint:
    return Constraint(-inf, high, dict.fromkeys(columns, 1.0))


def exactly(total: float, columns: Iterable[int]) -> Constraint:
    return Constraint(total, total, dict.fromkeys(columns, 1.0))


def minimise(costs: Sequence[float], rows: Iterable[Constraint], *, gap: float) -> Answer:
    """No value is negative. It stops once it is within `gap` of the least cost."""
    # The first solve on a thread fixes how many threads HiGHS uses there, and it refuses any other number from then on.
    # The program that calls Paintline may use HiGHS too, so ours keeps off the caller's thread.
    with ThreadPoolExecutor(1, "highs") as own_thread:
        return own_thread.submit(_solve, costs, list(rows), gap).result()


def _solve(costs: Sequence[float], rows: Sequence[Constraint], gap: float) -> Answer:
    import highspy  # slow to load, and few shops need it

    def check(status: object, what: str) -> None:
        if status == highspy.HighsStatus.kError:  # HiGHS raises nothing, and would solve what is left
            raise ValueError(f"HiGHS refused {what}")

    solver: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    options = {"output_flag": False, "threads": 1, "mip_max_nodes": MOST_NODES, "mip_rel_gap": 0.0, "mip_abs_gap": gap}
    for option, value in options.items():
        check(solver.setOptionValue(option, value), f"the option {option}")
    n, every = len(costs), list(range(len(costs)))
    check(solver.addVars(n, [0.0] * n, [inf] * n), "the columns")
    check(solver.changeColsCost(n, every, costs), "the costs")
    check(solver.changeColsIntegrality(n, every, [highspy.HighsVarType.kInteger] * n), "whole numbers")
    for low, high, factors in rows:
        check(solver.addRow(low, high, len(factors), list(factors), list(factors.values())), "a row")
    solver.run()
    if (end := solver.getModelStatus()).name not in _SOUND_ENDS:
        log.warning("HiGHS failed (%s), so the plan may be longer than it need be.", solver.modelStatusToString(end))
        return Answer(0, [])
    least, solution = solver.getInfo().mip_dual_bound, solver.getSolution()
    return Answer(ceil(least - 1e-4) if 0 < least < inf else 0, solution.col_value if solution.value_valid else [])
