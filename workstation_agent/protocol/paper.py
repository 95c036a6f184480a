"""The agenda of policy `paper`: a maximum matching for one cycle, which is then fixed, and so on."""

from blackboard.line import Line
from blackboard.stored.negotiation import Pass, Task
from blackboard.stored.records import NEVER
from workstation_agent.protocol.agenda import with_roots
from workstation_agent.protocol.goals.cycle import Readiness, priority_of

TASKS: tuple[Task, ...] = ("start", "claim", "search")


def next_pass(line: Line, last: Pass | None) -> Pass | None:
    exposed: dict[int, int] = {}
    for lot, coats in line.exposed.items():
        exposed[priority_of(lot)] = exposed.get(priority_of(lot), 0) + len(coats)
    resume = (last.cycle, last.priority) if last else (_next_cycle(line, 0), 0)
    cycle = resume[0]
    while exposed and cycle < NEVER:
        # Augmenting never drops a part from its cycle, so serving the priorities in turn keeps urgent parts first.
        for priority in sorted(exposed):
            if (cycle, priority) < resume:
                continue
            for task in TASKS:
                draft = Pass(stage="cycle", task=task, priority=priority, cycle=cycle, exposed=exposed[priority])
                if not _is_proven(draft, last) and (following := with_roots(line, draft)):
                    return following
        cycle = _next_cycle(line, cycle)
    return None


def _next_cycle(line: Line, cycle: int) -> int:
    """The next in which an exposed coat is ready, and a workstation that it fits is open: every path ends at one."""
    soonest: dict[str, int] = {}
    for lot, ready in Readiness(line, cycle + 1).first_cycles().items():
        soonest |= {name: ready for name in lot.options if ready < soonest.get(name, NEVER)}
    wanted = ((line.availability(name), ready) for name, ready in soonest.items())
    return min((free.after(max(ready, free.first) - 1) for free, ready in wanted), default=NEVER)


def _is_proven(draft: Pass, last: Pass | None) -> bool:
    """Theorem 3.1: a whole search that placed no part has shown that there is no augmenting path."""
    return (
        last is not None
        and not last.interrupted
        and draft.task == last.task == "search"
        and (draft.cycle, draft.priority, draft.exposed) == (last.cycle, last.priority, last.exposed)
    )
