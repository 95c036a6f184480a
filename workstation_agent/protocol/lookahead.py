"""The agenda of policy `lookahead`: the scan gives every part a holder, and then advice may improve on that."""

from blackboard.line import Line
from blackboard.stored.negotiation import Pass, Task
from workstation_agent.protocol import deadlines
from workstation_agent.protocol.agenda import with_roots

FOLLOWING_ADVICE: tuple[Task, ...] = ("think", "wish", "unbook", "book", "sweep")
REPEATED = ("wish", "sweep")  # while they gain something; one pass is enough for the others


def next_pass(line: Line, last: Pass | None) -> Pass | None:
    if last and last.task in FOLLOWING_ADVICE:
        again = last.interrupted or (last.task in REPEATED and bool(last.gained))
        tasks = FOLLOWING_ADVICE[FOLLOWING_ADVICE.index(last.task) + (not again) :]
        drafts = (
            Pass(stage="advice", task=task, deadlines=last.deadlines if task == "think" else None) for task in tasks
        )
        return next(filter(None, (with_roots(line, draft) for draft in drafts)), None)
    if not any(line.negotiable()):
        return None
    if (last is None or last.task == "start") and (start := with_roots(line, Pass(stage="start", task="start"))):
        return start
    scanned = deadlines.next_pass(line, last if last and last.deadlines else None)
    if isinstance(scanned, Pass):
        return scanned
    return with_roots(line, Pass(stage="advice", task="think", deadlines=scanned))
