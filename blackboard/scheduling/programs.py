"""Small integer programs, solved by HiGHS. Its work is limited by steps, so the same program gives the same answer."""

from collections.abc import Iterable, Sequence
from math import ceil, inf
from typing import Any, NamedTuple

MOST_NODES = 200


class Row(NamedTuple):
    low: float
    high: float
    factors: dict[int, float]  # by column


class Answer(NamedTuple):
    least: int  # no solution costs less; 0 where nothing is known
    values: list[float]  # of the best solution found, if any


def at_most(high: float, columns: Iterable[int]) -> Row:
    return Row(-inf, high, dict.fromkeys(columns, 1.0))


def exactly(total: float, columns: Iterable[int]) -> Row:
    return Row(total, total, dict.fromkeys(columns, 1.0))


def minimise(costs: Sequence[float], rows: Iterable[Row], *, gap: float) -> Answer:
    """No value is negative. It stops once it is within `gap` of the least cost."""
    import highspy  # slow to load, and few shops need it

    solver: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    options = {"output_flag": False, "threads": 1, "mip_max_nodes": MOST_NODES, "mip_rel_gap": 0.0, "mip_abs_gap": gap}
    for option, value in options.items():
        solver.setOptionValue(option, value)
    n, every = len(costs), list(range(len(costs)))
    solver.addVars(n, [0.0] * n, [inf] * n)
    solver.changeColsCost(n, every, costs)
    solver.changeColsIntegrality(n, every, [highspy.HighsVarType.kInteger] * n)
    for low, high, factors in rows:
        solver.addRow(low, high, len(factors), list(factors), list(factors.values()))
    solver.run()
    least, solution = solver.getInfo().mip_dual_bound, solver.getSolution()
    return Answer(ceil(least - 1e-4) if 0 < least < inf else 0, solution.col_value if solution.value_valid else [])
