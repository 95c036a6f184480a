"""The goal of each task."""

from blackboard.line import Line
from blackboard.negotiation import Pass, Task
from workstation_agent.protocol.goals.booking import Book, Unbook
from workstation_agent.protocol.goals.cycle import FillCycle
from workstation_agent.protocol.goals.goal import Goal
from workstation_agent.protocol.goals.load import FillLoad
from workstation_agent.protocol.goals.trade import Trade
from workstation_agent.protocol.goals.wishes import TakeStart, Wish

_GOALS: dict[Task, type[Goal]] = {
    "start": TakeStart,
    "claim": FillLoad,
    "search": FillLoad,
    "wish": Wish,
    "trade": Trade,
    "book": Book,
    "unbook": Unbook,
    "sign-off": Goal,
}


def make_goal(line: Line, current: Pass) -> Goal:
    return (FillCycle if current.cycle else _GOALS[current.task])(line, current)


def goal_of(line: Line, current: Pass) -> Goal:
    """The goal of the line's current pass, whose sums serve every message until the next write."""
    return line.until_changed("goal", lambda: make_goal(line, current))
