"""One agent thinks ahead for all, and shares the best plan that it knows of as advice."""

from collections.abc import Iterable, Iterator
from operator import itemgetter

from blackboard.line import Line
from blackboard.scheduling.merit import Merit, merit
from blackboard.scheduling.rules_of_thumb import carried_over, made_valid, operators_solution, shortest_queue
from blackboard.scheduling.timetable import Timetable
from blackboard.scheduling.work import Work
from blackboard.stored.negotiation import Deadlines
from blackboard.stored.records import Queues
from workstation_agent.foresight import drafts
from workstation_agent.protocol.goals.goal import Goal

_RANK = itemgetter(0, 1)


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
    former = line.former[0] if line.former else {}

    def judged(plans: Iterable[Queues]) -> list[tuple[Merit, int, Queues]]:
        """Among equals, the one in which most parts keep their workstation."""
        return [(merit(line, it), -sum(len(it[name].keys() & former.get(name, ())) for name in it), it) for it in plans]

    def drafted(rival: Queues) -> list[tuple[Merit, int, Queues]]:
        return judged(made_valid(line, draft) for draft in drafts.drafts(work, rival))

    ours = drafted(former)
    best = min([*judged(_yardsticks(line)), *ours], key=_RANK)
    # Late orders come before the finish, so a draft with the least lateness may rightly miss the scan's.
    trades_finish = best in ours and best[0].late_orders and best[0].lateness <= met.lateness
    if work.is_plain and (best[0].unplaced or not (trades_finish or _meets(line, best[2], met))):
        best = min([best, *judged([_as_held(line, met)])], key=_RANK)
    if work.is_plain and best[0].late_orders and best not in ours:
        best = min([best, *drafted(best[2])], key=_RANK)  # its late orders may still be later than they need to be
    return best[2]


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
