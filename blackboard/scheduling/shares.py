"""Where tools differ by workstation, how many parts go where is a small integer program.

A flow cannot say that a part takes a slot *and* a tool. The program counts the uses of each workstation, tool and clash
up to each deadline, and lets a deadline be overrun at a price. It knows nothing of single cycles.

Say that 60 doors need the one sprinkler on W1 and W2, and no tool on W3. Counting slots gives 20 cycles, but W1 and W2
cannot paint at once. The program gives them 30 doors together, and W3 the other 30: an overrun of 10.
"""

from collections import Counter, defaultdict
from collections.abc import Collection
from typing import NamedTuple

from blackboard.kinds import Lot
from blackboard.scheduling.programs import Answer, at_most, exactly, minimise
from blackboard.scheduling.work import Resource, Work
from blackboard.stored.negotiation import Deadlines
from blackboard.stored.records import NEVER

MOST_DEADLINES = 8


class Way(NamedTuple):
    lot: Lot
    workstation: str

    @property
    def tools(self) -> tuple[str, ...]:
        return self.lot.options[self.workstation]


def shares_within(work: Work, deadlines: Deadlines, present: Collection[Way]) -> Counter[Way]:
    """Shares that overrun the deadlines least, earlier ones above all. It may find none.

    Among those it uses few tools, and keeps to the `present` ways.
    """
    program = _Program(work, deadlines)
    unit = 0.5 / (sum(work.lots.values()) * (2 + len(work.line.tools)))  # so that all parts cost less than a cycle
    costs = [unit * (len(way.tools) + 0.5 * (way not in present)) for way in program.ways]
    overrun_costs = [float(rank) ** 2 for rank in range(len(program.cycles), 0, -1)]
    answer = program.solve(costs, overrun_costs, gap=0.5)
    return Counter(dict(zip(program.ways, map(round, answer.values), strict=False)))


def least_overrun(work: Work, deadlines: Deadlines) -> int:
    """By how many cycles the last deadline must be missed at least, even if the earlier ones are ignored."""
    program = _Program(work, deadlines)
    only_the_last = [float(cycle == deadlines.finish) for cycle in program.cycles]
    return program.solve([0.0] * len(program.ways), only_the_last, gap=0.0).least


class _Program:
    """It has a column for the parts that go each way, and then one for the overrun at each of `cycles`."""

    def __init__(self, work: Work, deadlines: Deadlines) -> None:
        self._work = work
        self._deadlines = {lot: lot.deadline(deadlines) for lot in work.lots}
        self.ways = [Way(lot, name) for lot in work.lots for name in lot.options]
        distinct = sorted(set(self._deadlines.values()))
        self.cycles = sorted(distinct[:: -max(1, len(distinct) // MOST_DEADLINES)])

    def solve(self, costs: list[float], overrun_costs: list[float], gap: float) -> Answer:
        assert (len(costs), len(overrun_costs)) == (len(self.ways), len(self.cycles))
        work = self._work
        columns: defaultdict[Lot, list[int]] = defaultdict(list)
        users: defaultdict[Resource, list[int]] = defaultdict(list)
        for column, way in enumerate(self.ways):
            columns[way.lot].append(column)
            for resource in work.resources(way.workstation, way.tools):
                users[resource].append(column)
        rows = [exactly(parts, columns[lot]) for lot, parts in work.lots.items()]
        for resource, using in users.items():
            supply = work.supply(resource)
            for overrun, cycle in enumerate(self.cycles, len(self.ways)):
                due = [column for column in using if self._deadlines[self.ways[column].lot] <= cycle]
                if due and cycle < NEVER:
                    rows.append(row := at_most(supply(cycle), due))
                    row.factors[overrun] = -work.copies(resource)
        return minimise(costs + overrun_costs, rows, gap=gap)
