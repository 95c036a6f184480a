"""Gives cycles to the loads. Where parts compete for tools, each cycle serves what has the least time to spare.

With one tool to a part this is the edge colouring of a bipartite graph: a cycle can always serve every workstation
and tool that has none to spare, and the batch then ends when the longest backlog does. With several tools, stops or
urgent parts it may not, and then a workstation helps out with a peer's job.

Say that W1 and W2 each have 5 parts that need the one sprinkler and 5 that do not, all by cycle 10. Neither they nor
the sprinkler have a cycle to spare. So W1 has it for cycles 1 to 5, while W2 paints its others, and then they swap.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from heapq import nlargest
from itertools import accumulate
from typing import NamedTuple

from blackboard.kinds import Lot, Tools
from blackboard.scheduling.hall import numbered
from blackboard.scheduling.work import Resource, Work
from blackboard.stored.negotiation import Deadlines
from blackboard.stored.records import NEVER
from workstation_agent.foresight.flow.palettes import Loads

BEAM = 48
CRITICAL = 1000.0
HELPING_OUT = -2.0  # against 1 for going on with a run


class Turn(NamedTuple):
    """Parts of one lot, one after another."""

    lot: Lot
    cycles: Sequence[int]


class Temper(NamedTuple):
    pressure: Callable[[float], float]  # what it is worth to serve something that has so many cycles to spare
    caution: int  # it thinks again after one in so many of the cycles that could be spared


Turns = dict[str, list[Turn]]  # by workstation, in order
Spare = dict[Resource, list[int]]  # uses, by mark

# The first lets runs go on until something can wait no longer. The others look further ahead, and change more often.
TEMPERS = (
    Temper(lambda spare: CRITICAL if spare <= 0 else 0.2 / spare, caution=1),
    Temper(lambda spare: CRITICAL / (1 + max(0, spare)) ** 2, caution=2),
    Temper(lambda spare: CRITICAL * 0.85 ** max(0, spare) + CRITICAL * (spare <= 0), caution=2),
)


def dispatch(work: Work, loads: Loads, deadlines: Deadlines, temper: Temper) -> Turns:
    if any(share.lot.options[name] for name, shares in loads.items() for share in shares):
        return _Dispatcher(work, loads, deadlines, temper).run()
    turns: Turns = {name: [] for name in loads}
    for name, shares in loads.items():
        free = work.availability[name]
        for lot, parts in shares:
            before = free.earliest(lot.operation) - 1
            turns[name].append(Turn(lot, cycles := [free.after(before, n) for n in range(1, parts + 1)]))
            free = free.then(lot.operation, cycles[-1])
    return turns


@dataclass(eq=False)
class _Job:
    """Neighbours in one workstation's load that have the same operation and deadline."""

    owner: str
    lots: Counter[Lot]  # what is left, in the order of painting
    operation: str
    mark: int
    tools: Tools
    clashes: list[Resource]
    resources: list[Resource]  # all that it takes from its owner's point of view

    def fitting(self, name: str) -> Iterator[Lot]:
        return (lot for lot, parts in self.lots.items() if parts and lot.options.get(name) == self.tools)

    def parts_for(self, name: str) -> int:
        return sum(map(self.lots.__getitem__, self.fitting(name)))


class _Copies(NamedTuple):
    """Those of one tool. Each copy has a bit."""

    bits: int
    worths: dict[int, float]  # of putting each to use, by its bit


class _Picks(NamedTuple):
    worth: float
    jobs: tuple[tuple[str, _Job], ...]  # each with the workstation that paints it


class _Dispatcher:
    def __init__(self, work: Work, loads: Loads, deadlines: Deadlines, temper: Temper) -> None:
        self._work, self._pressure, self._caution = work, cache(temper.pressure), temper.caution
        self._slow_changes = work.line.setup.shop.changeovers_take_time
        self._marks = numbered(sorted(share.lot.deadline(deadlines) for shares in loads.values() for share in shares))
        self._free = {name: work.availability[name] for name in loads}
        self._turns: Turns = {name: [] for name in loads}
        self._backlog: dict[Resource, list[int]] = {}  # parts left, at each mark
        self._jobs: dict[str, list[_Job]] = {name: [] for name in loads}
        for name, shares in loads.items():
            for lot, parts in shares:
                self._add(name, lot, parts, self._marks[lot.deadline(deadlines)])
        self._supplies = {resource: cache(work.supply(resource)) for resource in self._backlog}
        self._copies = {resource: work.copies(resource) for resource in self._backlog}
        used = {tool: copies for tool, copies in work.line.tools.items() if Resource("tool", tool) in self._backlog}
        self._first_bit = dict(zip(used, accumulate(used.values(), initial=0), strict=False))

    def run(self) -> Turns:
        cycle = self._work.first
        while cycle < NEVER and any(self._jobs.values()):
            spare = self._spare(cycle)
            if not (chosen := self._choose(cycle, spare)):
                waiting = ((self._free[name], jobs[0].operation) for name, jobs in self._jobs.items() if jobs)
                cycle = min(max(free.earliest(operation), free.after(cycle)) for free, operation in waiting)
                continue
            end = cycle + self._lasts(cycle, chosen, spare)
            for name, job in chosen.items():
                self._paint(name, job, cycle, end)
            cycle = end
        return self._turns

    def _add(self, name: str, lot: Lot, parts: int, mark: int) -> None:
        work, jobs, tools = self._work, self._jobs[name], lot.options[name]
        if not jobs or (jobs[-1].operation, jobs[-1].mark) != (lot.operation, mark):
            clashes, resources = work.clashes_of(tools), work.resources(name, tools)
            jobs.append(_Job(name, Counter(), lot.operation, mark, tools, clashes, resources))
        assert jobs[-1].tools == tools, "on one workstation, an operation has one set of tools"
        jobs[-1].lots[lot] += parts
        for resource in jobs[-1].resources:
            self._backlog.setdefault(resource, [0] * len(self._marks))[mark] += parts

    def _paint(self, name: str, job: _Job, cycle: int, end: int) -> None:
        for lot in list(job.fitting(name)):
            if parts := min(job.lots[lot], end - cycle):
                self._turns[name].append(Turn(lot, range(cycle, cycle + parts)))
                cycle += parts
                job.lots[lot] -= parts
                self._free[name] = self._free[name].then(job.operation, cycle - 1)
                for resource in job.resources:
                    self._backlog[resource][job.mark] -= parts
                if not job.lots.total():
                    self._jobs[job.owner].remove(job)

    def _spare(self, cycle: int) -> Spare:
        """The uses that a resource can forgo before this or a later deadline is missed by more than it must be."""
        changing = {Resource("workstation", name): self._changeovers_left(name) for name in self._jobs}
        found = {}
        for resource, backlog in self._backlog.items():
            supply = self._supplies[resource]
            lost = supply(cycle - 1) + changing.get(resource, 0)
            due = zip(self._marks, accumulate(backlog), strict=True)
            spare = [supply(deadline) - lost - parts if parts else NEVER for deadline, parts in due]
            found[resource] = list(accumulate(reversed(spare), min))[::-1]
        late = max(0, *(-(spare[0] // self._copies[resource]) for resource, spare in found.items()))
        return {resource: [uses + late * self._copies[resource] for uses in spare] for resource, spare in found.items()}

    def _changeovers_left(self, name: str) -> int:
        operations = [job.operation for job in self._jobs[name]] if self._slow_changes else []
        return sum(map(self._work.line.changeover, operations, operations[1:]))

    def _choose(self, cycle: int, spare: Spare) -> dict[str, _Job]:
        """A job for each workstation, by a beam search. It keeps the best picks for each set of copies taken."""
        jobs = [job for jobs in self._jobs.values() for job in jobs]
        needs = {job: [self._copies_of(tool, spare, job.mark) for tool in job.tools] for job in jobs}
        clashing = {job: sum(self._pressure(spare[clash][job.mark]) for clash in job.clashes) for job in jobs}
        pressing = [job for job in jobs if clashing[job] + sum(max(tool.worths.values()) for tool in needs[job]) > 1]
        reserved = sum(((1 << self._work.reserved[tool, cycle]) - 1) << bit for tool, bit in self._first_bit.items())
        beam = {reserved: _Picks(0.0, ())}
        for name in self._jobs:
            # Of the jobs that press on the same tools alike, only the best is worth trying.
            best: dict[tuple[Tools, int], tuple[float, _Job]] = {}
            for worth, job in self._candidates(name, cycle, spare, pressing):
                alike = job.tools, job.mark if job.tools else 0
                worth_so_far, _ = best.get(alike, (-NEVER, None))
                if worth + clashing[job] > worth_so_far:
                    best[alike] = worth + clashing[job], job
            wider = dict(beam)
            for worth, job in best.values():
                _extend(beam, wider, name, job, worth, needs[job])
            beam = _narrowed(wider) if len(wider) > BEAM else wider
        return dict(max(beam.values(), key=lambda picks: picks.worth).jobs)

    def _copies_of(self, tool: str, spare: Spare, mark: int) -> _Copies:
        copies, first, uses = self._work.line.tools[tool], self._first_bit[tool], spare[Resource("tool", tool)][mark]
        worths = {1 << first + n: self._pressure((uses + n + 1 - copies) / copies) for n in range(copies)}
        return _Copies(sum(worths), worths)

    def _candidates(self, name: str, cycle: int, spare: Spare, pressing: list[_Job]) -> Iterator[tuple[float, _Job]]:
        """A change that takes time is made out of turn only when the next job waits for a tool."""
        free, jobs = self._free[name], self._jobs[name]
        if cycle < free.first or not free.is_open(cycle):
            return
        may_jump = jobs and jobs[0].tools and free.allows(jobs[0].operation, cycle)
        for ahead, job in enumerate(jobs):
            in_turn = not ahead or (may_jump and job.mark <= jobs[0].mark)
            if not self._slow_changes or (in_turn and free.allows(job.operation, cycle)):
                goes_on = (job.operation == free.operation) * (CRITICAL if self._slow_changes else 1.0)
                yield goes_on + 0.5 / (1 + ahead) + self._pressure(spare[Resource("workstation", name)][job.mark]), job
        for job in pressing:
            may_help = not self._slow_changes or (not jobs and free.allows(job.operation, cycle))
            if job.owner != name and may_help and (parts := job.parts_for(name)):
                yield HELPING_OUT + (job.operation == free.operation) - 0.1 / parts, job

    def _lasts(self, cycle: int, chosen: dict[str, _Job], spare: Spare) -> int:
        """How many cycles a choice can stand: until a job ends, something runs out of time, or the floor changes."""
        painters = Counter(chosen.values())
        most = min(job.parts_for(name) // painters[job] for name, job in chosen.items())
        served = Counter((resource, job.mark) for job in chosen.values() for resource in job.resources)
        for resource, backlog in self._backlog.items():
            earliest = next((mark for mark, parts in enumerate(backlog) if parts), None)
            if earliest is not None and (wasted := self._copies[resource] - served[resource, earliest]) > 0:
                most = min(most, spare[resource][earliest] // wasted // self._caution)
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


def _narrowed(beam: dict[int, _Picks]) -> dict[int, _Picks]:
    return {taken: beam[taken] for taken in nlargest(BEAM, beam, lambda taken: beam[taken].worth)}


def _extend(
    beam: dict[int, _Picks], wider: dict[int, _Picks], name: str, job: _Job, worth: float, needs: list[_Copies]
) -> None:
    """Add the job to all picks that leave it a copy of each tool, and note in `wider` those that are a new best."""
    for taken, picks in beam.items():
        total = picks.worth + worth
        for tool in needs:
            if not (free := tool.bits & ~taken):
                break
            first_free = free & -free
            taken |= first_free
            total += tool.worths[first_free]
        else:
            if taken not in wider or total > wider[taken].worth:
                wider[taken] = _Picks(total, (*picks.jobs, (name, job)))
