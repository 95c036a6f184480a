"""Gives cycles to the loads. Where parts compete for tools, each cycle serves what has the least time to spare.

With one tool to a part this is the edge colouring of a bipartite graph: a cycle can always serve every workstation
and tool that has none to spare, and the batch then ends when the longest backlog does. With several tools, stops or
urgent parts it may not, and then a workstation helps out with a peer's job.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from functools import cache
from heapq import nlargest
from itertools import accumulate

from blackboard.kinds import Lot, Tools
from blackboard.scheduling.work import Supply, Work
from blackboard.stored.negotiation import Deadlines
from blackboard.stored.records import NEVER
from workstation_agent.foresight.palettes import Loads

Slots = dict[str, list[tuple[Lot, int]]]  # by workstation: a lot and a cycle for each part, in order
Slack = dict[Hashable, list[int]]  # by resource and mark
Pressure = Callable[[float], float]  # what it is worth to serve something that has so many cycles to spare
BEAM = 48
CRITICAL = 1000.0
HELPING_OUT = -2.0  # against 1 for going on with a run

# The first lets runs go on until something can wait no longer. The others look further ahead, and change more often.
PRESSURES: tuple[Pressure, ...] = (
    lambda slack: CRITICAL if slack <= 0 else 0.2 / slack,
    lambda slack: CRITICAL / (1 + max(0, slack)) ** 2,
    lambda slack: CRITICAL * 0.85 ** max(0, slack) + CRITICAL * (slack <= 0),
)


@dataclass(eq=False)
class _Job:
    owner: str
    lots: Counter[Lot]  # what is left, in the order of painting
    operation: str
    tools: Tools
    resources: list[Hashable]
    mark: int

    @property
    def rivalries(self) -> list[Hashable]:
        return self.resources[1 : len(self.resources) - len(self.tools)]

    def fitting(self, name: str) -> Iterator[Lot]:
        return (lot for lot, parts in self.lots.items() if parts and lot.options.get(name) == self.tools)

    def parts_for(self, name: str) -> int:
        return sum(map(self.lots.__getitem__, self.fitting(name)))


def dispatch(work: Work, loads: Loads, deadlines: Deadlines, pressure: Pressure) -> Slots:
    slots: Slots = {name: [] for name in loads}
    if any(lot.options[name] for name, shares in loads.items() for lot, _ in shares):
        for name, lot, cycle in _Dispatcher(work, loads, deadlines, pressure).run():
            slots[name].append((lot, cycle))
        return slots
    for name, shares in loads.items():
        free = work.availability[name]
        for lot, parts in shares:
            before = free.earliest(lot.operation) - 1
            slots[name] += [(lot, free.after(before, n)) for n in range(1, parts + 1)]
            free = free.then(lot.operation, slots[name][-1][1])
    return slots


class _Dispatcher:
    def __init__(self, work: Work, loads: Loads, deadlines: Deadlines, pressure: Pressure) -> None:
        self._work, self._pressure, line = work, cache(pressure), work.line
        self._caution = 1 if pressure is PRESSURES[0] else 2
        self._slow_changes = line.setup.shop.changeovers_take_time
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
                    jobs.append(_Job(name, Counter(), lot.operation, tools, work.resources(name, tools), mark))
                jobs[-1].lots[lot] += parts
                for resource in jobs[-1].resources:
                    self._backlog.setdefault(resource, [0] * len(self._marks))[mark] += parts
        used = [tool for tool in line.tools if tool in self._backlog]
        self._first_bit = dict(zip(used, accumulate((line.tools[it] for it in used), initial=0), strict=False))

    def run(self) -> Iterator[tuple[str, Lot, int]]:
        cycle = self._work.first
        while cycle < NEVER and any(self._jobs.values()):
            slack = self._slack(cycle)
            if not (chosen := self._choose(cycle, slack)):
                ready = ((self._free[name], jobs[0].operation) for name, jobs in self._jobs.items() if jobs)
                cycle = min(max(free.earliest(operation), free.after(cycle)) for free, operation in ready)
                continue
            end = cycle + self._lasts(cycle, chosen, slack)
            for name, job in chosen.items():
                yield from self._paint(name, job, cycle, end)
            cycle = end

    def _paint(self, name: str, job: _Job, cycle: int, end: int) -> Iterator[tuple[str, Lot, int]]:
        for lot in list(job.fitting(name)):
            if parts := min(job.lots[lot], end - cycle):
                yield from ((name, lot, at) for at in range(cycle, cycle + parts))
                cycle += parts
                job.lots[lot] -= parts
                self._free[name] = self._free[name].then(job.operation, cycle - 1)
                for resource in job.resources:
                    self._backlog[resource][job.mark] -= parts
                if not job.lots.total():
                    self._jobs[job.owner].remove(job)

    def _slack(self, cycle: int) -> Slack:
        """The uses that a resource can forgo before this or a later deadline is missed by more than it must be."""
        found = {}
        for resource, backlog in self._backlog.items():
            supply, spare = self._supplies[resource], []
            lost = supply(cycle - 1) + (self._changeovers_left(resource[0]) if isinstance(resource, tuple) else 0)
            for mark, parts in zip(self._marks, accumulate(backlog), strict=True):
                spare.append(supply(mark) - lost - parts if parts else NEVER)
            found[resource] = list(accumulate(reversed(spare), min))[::-1]
        late = max(0, *(-(spare[0] // self._copies(resource)) for resource, spare in found.items()))
        return {resource: [it + late * self._copies(resource) for it in spare] for resource, spare in found.items()}

    def _changeovers_left(self, name: str) -> int:
        operations = [job.operation for job in self._jobs[name]] if self._slow_changes else []
        return sum(map(self._work.line.changeover, operations, operations[1:]))

    def _copies(self, resource: Hashable) -> int:
        return self._work.line.tools[resource] if isinstance(resource, str) else 1

    def _choose(self, cycle: int, slack: Slack) -> dict[str, _Job]:
        """A beam search over the workstations. A state has one bit for each copy of a tool that is taken."""
        taken = sum(((1 << self._work.reserved[tool, cycle]) - 1) << bit for tool, bit in self._first_bit.items())
        states: dict[int, tuple[float, tuple[tuple[str, _Job], ...]]] = {taken: (0.0, ())}
        copies = {
            job: [self._worth_of_copies(tool, slack[tool][job.mark]) for tool in job.tools]
            for jobs in self._jobs.values()
            for job in jobs
        }
        rivalry = {job: sum(self._pressure(slack[it][job.mark]) for it in job.rivalries) for job in copies}
        pressing = [job for job in copies if rivalry[job] + sum(max(it.values()) for _, it in copies[job]) > 1]
        for name in self._jobs:
            best: dict[tuple[Tools, int], tuple[float, _Job]] = {}
            for worth, job in self._candidates(name, cycle, slack, pressing):
                if worth + rivalry[job] > best.get(key := (job.tools, job.mark if job.tools else 0), (-NEVER,))[0]:
                    best[key] = worth + rivalry[job], job
            following = dict(states)
            for worth, job in best.values():
                for state, (total, picks) in states.items():
                    total += worth
                    for mask, worths in copies[job]:
                        if not (free := mask & ~state):
                            break
                        state |= free & -free
                        total += worths[free & -free]
                    else:
                        if state not in following or total > following[state][0]:
                            following[state] = total, (*picks, (name, job))
            states = (
                dict(nlargest(BEAM, following.items(), lambda it: it[1][0])) if len(following) > BEAM else following
            )
        return dict(max(states.values(), key=lambda it: it[0])[1])

    def _worth_of_copies(self, tool: str, slack: int) -> tuple[int, dict[int, float]]:
        copies, first = self._work.line.tools[tool], self._first_bit[tool]
        worths = {1 << first + n: self._pressure((slack + n + 1 - copies) / copies) for n in range(copies)}
        return sum(worths), worths

    def _candidates(self, name: str, cycle: int, slack: Slack, pressing: list[_Job]) -> Iterator[tuple[float, _Job]]:
        """A change that takes time is made out of turn only when the next job waits for a tool."""
        free, jobs = self._free[name], self._jobs[name]
        if cycle < free.first or not free.is_open(cycle):
            return
        may_jump = jobs and jobs[0].tools and free.allows(jobs[0].operation, cycle)
        for turn, job in enumerate(jobs):
            in_turn = not turn or (may_jump and job.mark <= jobs[0].mark)
            if not self._slow_changes or (in_turn and free.allows(job.operation, cycle)):
                goes_on = (job.operation == free.operation) * (CRITICAL if self._slow_changes else 1.0)
                yield goes_on + 0.5 / (1 + turn) + self._pressure(slack[name,][job.mark]), job
        for job in pressing:
            may_help = not self._slow_changes or (not jobs and free.allows(job.operation, cycle))
            if job.owner != name and may_help and (parts := job.parts_for(name)):
                yield HELPING_OUT + (job.operation == free.operation) - 0.1 / parts, job

    def _lasts(self, cycle: int, chosen: dict[str, _Job], slack: Slack) -> int:
        """How many cycles a choice can stand: until a job ends, something runs out of time, or the floor changes."""
        painters = Counter(chosen.values())
        most = min(job.parts_for(name) // painters[job] for name, job in chosen.items())
        served = Counter((resource, job.mark) for job in chosen.values() for resource in job.resources)
        for resource, backlog in self._backlog.items():
            earliest = next((mark for mark, parts in enumerate(backlog) if parts), None)
            if earliest is not None and (wasted := self._copies(resource) - served[resource, earliest]) > 0:
                most = min(most, slack[resource][earliest] // wasted // self._caution)
        reserved = self._work.reserved
        idle = [
            (self._free[name], jobs[0].operation) for name, jobs in self._jobs.items() if jobs and name not in chosen
        ]

        def is_the_same(later: int) -> bool:
            return (
                all(reserved[tool, later] == reserved[tool, cycle] for tool in self._first_bit)
                and all(self._free[name].is_open(later) for name in chosen)
                and all(free.allows(operation, later) == free.allows(operation, cycle) for free, operation in idle)
            )

        return next((n for n in range(1, most) if not is_the_same(cycle + n)), max(1, most))
