"""The goal of each pass."""

from blackboard.line import Line
from blackboard.stored.negotiation import Pass
from workstation_agent.protocol.goals.advice import Think, Unbook, Wish
from workstation_agent.protocol.goals.cycle import FillCycle
from workstation_agent.protocol.goals.goal import Goal
from workstation_agent.protocol.goals.load import BookLoad, FillLoad, TakeStart
from workstation_agent.protocol.goals.mending import CloseUp, FitCoat, LetGo

_GOALS: dict[tuple[str, str], type[Goal]] = {
    # Policy `paper`.
    ("cycle", "start"): FillCycle,
    ("cycle", "claim"): FillCycle,
    ("cycle", "search"): FillCycle,
    # Policy `lookahead`: the scan in bulk,
    ("start", "start"): TakeStart,
    ("lateness", "claim"): FillLoad,
    ("lateness", "search"): FillLoad,
    ("finish", "claim"): FillLoad,
    ("finish", "search"): FillLoad,
    ("finish", "book"): BookLoad,
    # the scan for one coat at a time,
    ("mend", "claim"): FitCoat,
    ("mend", "search"): FitCoat,
    ("close up", "book"): CloseUp,
    ("tighten", "unbook"): LetGo,
    ("tighten", "claim"): FitCoat,
    ("tighten", "search"): FitCoat,
    # and foresight.
    ("advice", "think"): Think,
    ("advice", "unbook"): Unbook,
    ("advice", "wish"): Wish,
    # The roll call.
    ("sign-off", "sign-off"): Goal,
}


def make_goal(line: Line, current: Pass) -> Goal:
    return _GOALS[current.stage, current.task](line, current)


def goal_of(line: Line, current: Pass) -> Goal:
    """The goal of the line's current pass, whose sums serve every message until the next write."""
    return line.until_changed("goal", lambda: make_goal(line, current))
