"""The agenda of policy `paper`: a maximum matching for one cycle, which is then fixed, and so on."""

from itertools import count

from blackboard.line import Line
from blackboard.negotiation import Pass, Task
from workstation_agent.protocol.agenda import with_roots

TASKS: tuple[Task, ...] = ("start", "claim", "search")


def next_pass(line: Line, last: Pass | None) -> Pass | None:
    exposed = line.piles(None)
    if not exposed:
        return None
    resume = (last.cycle, last.priority) if last else (min(map(line.first_free, line.working)), 0)
    for cycle in count(resume[0]):
        # Augmenting never drops a part from its cycle, so serving the priorities in turn keeps urgent parts first.
        for priority in sorted(exposed):
            if (cycle, priority) < resume:
                continue
            for task in TASKS:
                draft = Pass(stage="cycle", task=task, priority=priority, cycle=cycle, exposed=exposed[priority].size)
                if not _is_proven(draft, last) and (following := with_roots(line, draft)):
                    return following
    raise AssertionError("every exposed part fits some later cycle")


def _is_proven(draft: Pass, last: Pass | None) -> bool:
    """Theorem 3.1: a whole search that placed no part has shown that there is no augmenting path."""
    return (
        last is not None
        and not last.interrupted
        and draft.task == last.task == "search"
        and (draft.cycle, draft.priority, draft.exposed) == (last.cycle, last.priority, last.exposed)
    )
