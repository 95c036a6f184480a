"""The trial runs that an agent can ask for.

Each depends only on facts that stay put during its stage, so agents that run it at different moments tend to
wish for things that fit together. Nothing relies on that: every wish still has to pass the blackboard's check.
"""

from blackboard.line import Line
from blackboard.negotiation import Trial
from blackboard.operators import operators_solution
from blackboard.queues import Places
from workstation_agent.foresight.timetable import timetable
from workstation_agent.foresight.urgent import urgent_places


def trial_run(line: Line, trial: Trial | None, priority: int) -> Places:
    match trial:
        case "urgent":
            return line.until_reopened(trial, lambda: urgent_places(line))
        case "operators":
            return line.until_reopened(trial, lambda: operators_solution(line))
        case "tools":
            return line.until_reopened((trial, priority), lambda: timetable(line, priority))
    return {}
