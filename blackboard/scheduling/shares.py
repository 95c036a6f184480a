"""Where tools differ by workstation, how many parts go where is a small integer program.

It counts each workstation's, tool's and rivalry's uses up to each deadline, and knows nothing of single cycles.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping

from blackboard.kinds import Lot
from blackboard.scheduling.programs import Answer, at_most, exactly, minimise
from blackboard.scheduling.work import Supply, Work
from blackboard.stored.negotiation import Deadlines
from blackboard.stored.records import NEVER

MOST_MARKS = 8


def shares_within(work: Work, deadlines: Deadlines, present: Mapping[tuple[Lot, str], int]) -> Counter[tuple[Lot, str]]:
    """Shares that overrun the deadlines least, earlier ones above all, and then use few tools. It may find none."""
    program = _Program(work, deadlines)
    each = 0.5 / (sum(work.lots.values()) * (2 + len(work.line.tools)))
    costs = [each * (len(lot.options[name]) + 0.5 * ((lot, name) not in present)) for lot, name in program.columns]
    answer = program.solve(costs, [float(len(program.marks) - at) ** 2 for at in range(len(program.marks))], gap=0.5)
    return Counter(dict(zip(program.columns, map(round, answer.values), strict=False)))


def least_overrun(work: Work, deadlines: Deadlines) -> int:
    """By how many cycles the last deadline must be missed at least, even if the earlier ones are ignored."""
    program = _Program(work, deadlines)
    last = [float(mark == deadlines.finish) for mark in program.marks]
    return program.solve([0.0] * len(program.columns), last, gap=0.0).least


class _Program:
    def __init__(self, work: Work, deadlines: Deadlines) -> None:
        self._work = work
        self.columns = [(lot, name) for lot in work.lots for name in lot.options]
        marks = sorted({lot.deadline(deadlines) for lot in work.lots})
        self.marks = sorted(marks[:: -max(1, len(marks) // MOST_MARKS)])
        self._supplies: dict[Hashable, tuple[Supply, int]] = {
            (it,): (free.up_to, 1) for it, free in work.availability.items()
        }
        self._supplies |= {tool: (work.tool_supply(tool), copies) for tool, copies in work.line.tools.items()}
        self._supplies |= {rivals: (work.rivalry_supply(rivals), 1) for rivals in work.rivalries}
        self._users: defaultdict[Hashable, list[tuple[int, int]]] = defaultdict(list)
        for at, (lot, name) in enumerate(self.columns):
            for resource in work.resources(name, lot.options[name]):
                self._users[resource].append((at, lot.deadline(deadlines)))

    def solve(self, costs: list[float], overrun_costs: list[float], gap: float) -> Answer:
        rows, first = [], 0
        for lot, parts in self._work.lots.items():
            rows.append(exactly(parts, range(first, first := first + len(lot.options))))
        for resource, users in self._users.items():
            supply, copies = self._supplies[resource]
            for at, mark in enumerate(self.marks):
                if mark < NEVER and (due := [column for column, deadline in users if deadline <= mark]):
                    rows.append(at_most(supply(mark), due))
                    rows[-1].factors[len(costs) + at] = -copies
        return minimise(costs + overrun_costs, rows, gap=gap)
