"""The goal of each task."""

from blackboard.line import Line
from blackboard.stored.negotiation import Pass, Task
from blackboard.stored.records import Policy
from workstation_agent.protocol.goals.booking import Book, Sweep, Unbook
from workstation_agent.protocol.goals.cycle import FillCycle
from workstation_agent.protocol.goals.goal import Goal
from workstation_agent.protocol.goals.load import FillLoad
from workstation_agent.protocol.goals.thinking import Think
from workstation_agent.protocol.goals.wishes import TakeStart, Wish

_GOALS: dict[Policy, dict[Task, type[Goal]]] = {
    "paper": {"start": FillCycle, "claim": FillCycle, "search": FillCycle, "sign-off": Goal},
    "lookahead": {
        "start": TakeStart,
        "claim": FillLoad,
        "search": FillLoad,
        "think": Think,
        "wish": Wish,
        "unbook": Unbook,
        "book": Book,
        "sweep": Sweep,
        "sign-off": Goal,
    },
}


def make_goal(line: Line, current: Pass) -> Goal:
    return _GOALS[line.setup.policy][current.task](line, current)


def goal_of(line: Line, current: Pass) -> Goal:
    """The goal of the line's current pass, whose sums serve every message until the next write."""
    return line.until_changed("goal", lambda: make_goal(line, current))
