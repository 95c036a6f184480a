"""Gives cycles to the loads. Where parts compete for tools, each cycle serves what has the least time to spare.

With one tool to a part this is the edge colouring of a bipartite graph: a cycle can always serve every workstation
and tool that has none to spare, and the batch then ends when the longest backlog does.
"""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from functools import cache
from heapq import nlargest
from itertools import accumulate

from blackboard.kinds import Lot, Tools
from blackboard.negotiation import Deadlines
from blackboard.records import NEVER
from blackboard.scheduling.work import Supply, Work
from workstation_agent.foresight.palettes import Loads

Slots = dict[str, list[tuple[Lot, int]]]  # by workstation: a lot and a cycle for each part, in order
Pressure = Callable[[float], float]  # what it is worth to serve something that has so many cycles to spare
BEAM = 48
CRITICAL = 1000.0

# The first lets runs go on until something can wait no longer. The others look further ahead, and change more often.
PRESSURES: tuple[Pressure, ...] = (
    lambda slack: CRITICAL if slack <= 0 else 0.2 / slack,
    lambda slack: CRITICAL / (1 + max(0, slack)) ** 2,
    lambda slack: CRITICAL * 0.85 ** max(0, slack) + CRITICAL * (slack <= 0),
)


@dataclass(eq=False)
class _Job:
    lots: list[Lot]  # one for each part that is left, the next one last
    operation: str
    tools: Tools
    mark: int
    resources: tuple[Hashable, ...]  # its workstation, its rivalries and its tools


def dispatch(work: Work, loads: Loads, deadlines: Deadlines, pressure: Pressure) -> Slots:
    slots: Slots = {name: [] for name in loads}
    competing = {name: shares for name, shares in loads.items() if any(lot.options[name] for lot, _ in shares)}
    for name in loads.keys() - competing.keys():
        free = work.availability[name]
        for lot, parts in loads[name]:
            before = free.earliest(lot.operation) - 1
            slots[name] += [(lot, free.after(before, n)) for n in range(1, parts + 1)]
            free = free.then(lot.operation, slots[name][-1][1])
    if competing:
        for name, lot, cycle in _Dispatcher(work, competing, deadlines, pressure).run():
            slots[name].append((lot, cycle))
    return slots


class _Dispatcher:
    def __init__(self, work: Work, loads: Loads, deadlines: Deadlines, pressure: Pressure) -> None:
        self._work, self._pressure, line = work, pressure, work.line
        self._washes = line.setup.shop.changeovers_take_time
        self._marks = sorted({lot.deadline(deadlines) for shares in loads.values() for lot, _ in shares})
        self._free = {name: work.availability[name] for name in loads}
        supplies: dict[Hashable, Supply] = {(name,): free.up_to for name, free in self._free.items()}
        supplies |= {tool: work.tool_supply(tool) for tool in line.tools}
        supplies |= {rivals: work.rivalry_supply(rivals) for rivals in work.rivalries}
        self._supplies = {resource: cache(supply) for resource, supply in supplies.items()}
        self._backlog: dict[Hashable, list[int]] = {}  # parts left, at each mark
        self._jobs: dict[str, list[_Job]] = {name: [] for name in loads}
        for name, shares in loads.items():
            jobs = self._jobs[name]
            for lot, parts in shares:
                tools, mark = lot.options[name], self._marks.index(lot.deadline(deadlines))
                if not jobs or (jobs[-1].operation, jobs[-1].mark) != (lot.operation, mark):
                    rivalries = (rivals for rivals in work.rivalries if work.unique(tools) in rivals)
                    jobs.append(_Job([], lot.operation, tools, mark, ((name,), *rivalries, *tools)))
                jobs[-1].lots[:0] = [lot] * parts
                for resource in jobs[-1].resources:
                    self._backlog.setdefault(resource, [0] * len(self._marks))[mark] += parts
        used = [tool for tool in line.tools if tool in self._backlog]
        self._first_bit = dict(zip(used, accumulate((line.tools[it] for it in used), initial=0), strict=False))

    def run(self) -> Iterator[tuple[str, Lot, int]]:
        cycle = 0
        while (cycle := self._next_cycle(cycle)) < NEVER:
            slack = self._slack(cycle)
            chosen = self._choose(cycle, slack)
            cycles = self._lasts(cycle, chosen, slack)
            for name, job in chosen.items():
                yield from ((name, job.lots.pop(), cycle + n) for n in range(cycles))
                self._free[name] = self._free[name].then(job.operation, cycle + cycles - 1)
                for resource in job.resources:
                    self._backlog[resource][job.mark] -= cycles
                if not job.lots:
                    self._jobs[name].remove(job)
            cycle += cycles - 1

    def _next_cycle(self, after: int) -> int:
        ready = ((self._free[name], jobs[0]) for name, jobs in self._jobs.items() if jobs)
        return min((max(free.earliest(job.operation), free.after(after)) for free, job in ready), default=NEVER)

    def _slack(self, cycle: int) -> dict[Hashable, list[int]]:
        """By resource and mark: the uses that it can forgo before this or a later deadline is missed by more."""
        found = {}
        for resource, backlog in self._backlog.items():
            supply, spare = self._supplies[resource], []
            lost = supply(cycle - 1) + (self._washes_left(resource[0]) if isinstance(resource, tuple) else 0)
            for mark, parts in zip(self._marks, accumulate(backlog), strict=True):
                spare.append(supply(mark) - lost - parts if parts else NEVER)
            found[resource] = list(accumulate(reversed(spare), min))[::-1]
        late = max(0, *(-(spare[0] // self._copies(resource)) for resource, spare in found.items()))
        return {resource: [it + late * self._copies(resource) for it in spare] for resource, spare in found.items()}

    def _washes_left(self, name: str) -> int:
        operations = [job.operation for job in self._jobs[name]] if self._washes else []
        return sum(map(self._work.line.changeover, operations, operations[1:]))

    def _copies(self, resource: Hashable) -> int:
        return self._work.line.tools[resource] if isinstance(resource, str) else 1

    def _choose(self, cycle: int, slack: dict[Hashable, list[int]]) -> dict[str, _Job]:
        """A beam search over the workstations. A state has one bit for each copy of a tool that is taken."""
        taken = sum(((1 << self._work.reserved[tool, cycle]) - 1) << bit for tool, bit in self._first_bit.items())
        states: dict[int, tuple[float, tuple[tuple[str, _Job], ...]]] = {taken: (0.0, ())}
        for name in self._jobs:
            following = dict(states)
            for worth, job in self._candidates(name, cycle, slack):
                wanted = [self._worth_of_copies(tool, slack[tool][job.mark]) for tool in job.tools]
                for state, (total, picks) in states.items():
                    total += worth
                    for mask, worths in wanted:
                        if not (free := mask & ~state):
                            break
                        state |= free & -free
                        total += worths[free & -free]
                    else:
                        if state not in following or total > following[state][0]:
                            following[state] = total, (*picks, (name, job))
            states = (
                dict(nlargest(BEAM, following.items(), key=lambda it: it[1][0])) if len(following) > BEAM else following
            )
        return dict(max(states.values(), key=lambda it: it[0])[1])

    def _worth_of_copies(self, tool: str, slack: int) -> tuple[int, dict[int, float]]:
        copies, first = self._work.line.tools[tool], self._first_bit[tool]
        worths = {1 << first + n: self._pressure((slack + n + 1 - copies) / copies) for n in range(copies)}
        return sum(worths), worths

    def _candidates(self, name: str, cycle: int, slack: dict[Hashable, list[int]]) -> list[tuple[float, _Job]]:
        """The best job for each set of tools. A slow change is made out of turn only when the next job waits."""
        free, jobs = self._free[name], self._jobs[name]
        best: dict[tuple[Tools, int], tuple[float, _Job]] = {}
        if not jobs or not any(free.allows(it, cycle) for it in {jobs[0].operation, free.operation or ""}):
            return []
        for turn, job in enumerate(jobs):
            if self._washes and (
                not free.allows(job.operation, cycle) or (turn and not self._may_overtake(name, job, cycle))
            ):
                continue
            worth = (job.operation == free.operation) * (CRITICAL if self._washes else 1.0) + 0.5 / (1 + turn)
            worth += sum(
                self._pressure(slack[it][job.mark]) for it in job.resources[: len(job.resources) - len(job.tools)]
            )
            if worth > best.get(key := (job.tools, job.mark if job.tools else 0), (0.0,))[0]:
                best[key] = worth, job
        return list(best.values())

    def _may_overtake(self, name: str, job: _Job, cycle: int) -> bool:
        head = self._jobs[name][0]
        return job.mark <= head.mark and bool(head.tools) and self._free[name].allows(head.operation, cycle)

    def _lasts(self, cycle: int, chosen: dict[str, _Job], slack: dict[Hashable, list[int]]) -> int:
        """How many cycles a choice can stand: until a job ends, something runs out of time, or the floor changes."""
        most = min((len(job.lots) for job in chosen.values()), default=1)
        for resource, backlog in self._backlog.items():
            if any(backlog):
                earliest = next(mark for mark, parts in enumerate(backlog) if parts)
                spare = slack[resource][earliest]
                served = sum(resource in job.resources and job.mark == earliest for job in chosen.values())
                if wasted := self._copies(resource) - served:
                    most = min(most, spare // wasted // (1 if self._pressure is PRESSURES[0] else 2))
        reserved = self._work.reserved

        def is_the_same(later: int) -> bool:
            if any(reserved[tool, later] != reserved[tool, cycle] for tool in self._first_bit):
                return False
            idle = (name for name, jobs in self._jobs.items() if jobs and name not in chosen)
            return all(self._free[name].is_open(later) for name in chosen) and all(
                self._free[name].allows(operation := self._jobs[name][0].operation, later)
                == self._free[name].allows(operation, cycle)
                for name in idle
            )

        return next((n for n in range(1, most) if not is_the_same(cycle + n)), max(1, most))
