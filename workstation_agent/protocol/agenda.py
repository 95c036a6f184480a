"""What both policies share in choosing the next pass."""

from msgspec.structs import replace

from blackboard.line import Line
from blackboard.stored.negotiation import Pass
from workstation_agent.protocol.goals import make_goal


def with_roots(line: Line, draft: Pass) -> Pass | None:
    """Give a pass to the workstations that have something to do in it. None if there are none."""
    goal = make_goal(line, draft)
    roots = tuple(name for name in line.working if goal.concerns(name))
    if draft.task == "claim" and line.setup.start == "ranking":
        roots = roots[:1]
    return replace(draft, roots=roots) if roots else None


def sign_off(line: Line, last: Pass | None) -> Pass | None:
    """A roll call ends every negotiation, so a plan never settles behind the back of a dead agent."""
    if last is not None and last.task == "sign-off" and not last.interrupted:
        return None
    return with_roots(line, Pass(stage="sign-off", task="sign-off"))
