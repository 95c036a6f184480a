"""The agenda of policy `lookahead`: who decides what.

| situation                                      | what happens                                        |
| ---------------------------------------------- | --------------------------------------------------- |
| an everyday event                              | the workstations mend the plan (everyday.py)        |
| the paper's own problem                        | the scan makes the plan (deadlines.py)              |
| anything else, or the mending has fallen short | foresight drafts, and each workstation books        |
| counting shows that the advice can be beaten   | the scan reaches the least lateness and finish      |
"""

from blackboard.line import Line
from blackboard.stored.negotiation import Pass, Task
from workstation_agent.protocol import deadlines, everyday
from workstation_agent.protocol.agenda import with_roots

FOLLOWING_ADVICE: tuple[Task, ...] = ("think", "unbook", "wish")


def next_pass(line: Line, last: Pass | None) -> Pass | None:
    if not line.coats:
        return None
    if last and last.stage in deadlines.STAGES:
        return deadlines.next_pass(line, last) or _think_if_not_whole(line)
    if last and last.stage == "advice":
        return _follow_advice(line, last) or deadlines.improving_pass(line)
    if (promises := line.negotiation.promises) is not None:
        if following := everyday.next_pass(line, promises, last):
            return following
        if everyday.has_succeeded(line, promises):
            return None
    if deadlines.is_the_papers_problem(line):
        return deadlines.next_pass(line, None) or _think_if_not_whole(line)
    return _think(line)


def _think(line: Line) -> Pass | None:
    return with_roots(line, Pass(stage="advice", task="think"))


def _think_if_not_whole(line: Line) -> Pass | None:
    """The scan gives up where workstations stop for good before they can paint all that they hold."""
    is_whole = len(line.coats) == sum(map(len, line.booked.values()))
    return None if is_whole or line.negotiation.thought else _think(line)


def _follow_advice(line: Line, last: Pass) -> Pass | None:
    again = last.interrupted or last.task == "wish"  # a request carries only so many coats
    tasks = FOLLOWING_ADVICE[FOLLOWING_ADVICE.index(last.task) + (not again) :]
    return next(filter(None, (with_roots(line, Pass(stage="advice", task=task)) for task in tasks)), None)
