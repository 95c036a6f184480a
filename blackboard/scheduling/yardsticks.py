"""The plans that the agents must not fall short of: what people would do by hand, and the plan from before an event."""

from blackboard.line import Line
from blackboard.scheduling.operators_rule import unplaced
from blackboard.scheduling.timetable import Timetable
from blackboard.scheduling.validity import made_valid
from blackboard.stored.records import Queues


def has_operators_solution(line: Line) -> bool:
    return any(door.start and door.part_id in line.coats for door in line.parts.values())


def operators_solution(line: Line) -> Queues:
    """The part list's own plan: each part in file order goes to its `start`, or else to the shortest queue."""
    if not line.is_simple:
        return made_valid(line, {})
    table = Timetable(line)
    for lot, coat in unplaced(table):
        table.append(min(table.by_the_list(coat, lot), key=lambda name: table.earliest(name, lot)), coat.id)
    return table.queues


def by_hand(line: Line) -> list[Queues]:
    """What people would plan: by the operators' rule, and by the part list's own solution if it has one."""

    def work_out() -> list[Queues]:
        has_starts = line.is_simple and has_operators_solution(line)
        return [made_valid(line, {}), *([operators_solution(line)] if has_starts else [])]

    return line.until_reopened("by hand", work_out)


def carried_over(line: Line) -> Queues:
    """The plan from before the event, with as little done about the event as can be."""
    if not line.former_plan:
        return by_hand(line)[0]
    return line.until_reopened("carried over", lambda: made_valid(line, line.former_plan))
