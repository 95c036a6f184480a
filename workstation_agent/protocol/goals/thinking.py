"""One agent thinks ahead for all, and shares the best plan that it knows of as advice."""

from collections.abc import Iterator

from blackboard.line import Line
from blackboard.negotiation import Deadlines
from blackboard.records import Queues
from blackboard.scheduling.merit import merit
from blackboard.scheduling.rules_of_thumb import carried_over, made_valid, operators_solution, shortest_queue
from blackboard.scheduling.timetable import Timetable
from blackboard.scheduling.work import Work
from workstation_agent.foresight import drafts
from workstation_agent.protocol.goals.goal import Goal


class Think(Goal):
    def concerns(self, me: str) -> bool:
        return me == self.line.working[0]

    def advice(self) -> Queues:
        line = self.line
        best = line.until_reopened("best plan", lambda: _best_plan(line, self.current.deadlines or Deadlines()))
        booked = line.queues()
        return {
            name: queue
            for name, queue in best.items()
            if queue != booked.get(name, {}) or len(queue) != sum(map(len, line.held(name).values()))
        }


def _best_plan(line: Line, met: Deadlines) -> Queues:
    """Drafts are made valid and then judged like any other plan, so the worst that foresight can do is lose."""
    work = line.until_reopened("work", lambda: Work(line))
    plans = [*_yardsticks(line), *(made_valid(line, draft) for draft in drafts.drafts(work, met))]
    if work.is_plain:
        # The scan's deadlines are the tightest there are. A plan that misses one only trades one order for another.
        plans = [plan for plan in plans if _meets(line, plan, met)] or [_as_held(line, met)]
    return min(plans, key=lambda plan: (merit(line, plan), -_stays(line, plan))) if plans[1:] else plans[0]


def _yardsticks(line: Line) -> Iterator[Queues]:
    """What the agents must never fall behind: the plan before the event, and what people would do by hand."""
    yield carried_over(line)
    yield from (made_valid(line, plan) for plan in line.former[1:])
    if any(plan for plan in line.former):
        yield shortest_queue(Timetable(line))
    if any(part.start for part in line.parts.values()):
        yield operators_solution(line)


def _as_held(line: Line, met: Deadlines) -> Queues:
    """The scan's own plan: each workstation paints what it holds by deadline, and within that by operation."""
    table = Timetable(line)
    for name in line.working:
        turns = {lot: (lot.deadline(met), lot.operation) for lot in line.held(name)}
        held = [
            (turns[lot], it.order_name, it.file_order, it.part_id)
            for lot in turns
            for it in line.held(name)[lot].values()
        ]
        for *_, part_id in sorted(held):
            table.append(name, part_id)
    return shortest_queue(table)


def _meets(line: Line, plan: Queues, deadlines: Deadlines) -> bool:
    ends = ({line.lot_of(part_id): cycle for part_id, cycle in queue.items()} for queue in plan.values())
    return all(lot is None or cycle <= lot.deadline(deadlines) for last in ends for lot, cycle in last.items())


def _stays(line: Line, plan: Queues) -> int:
    """Parts that keep the workstation that they had before the event."""
    former = line.former[0] if line.former else {}
    return sum(len(queue.keys() & former.get(name, {}).keys()) for name, queue in plan.items())
