"""Makes a valid plan of anything. This is why foresight's advice may be nonsense, and do no harm."""

from blackboard.line import Line
from blackboard.scheduling.operators_rule import shortest_queue
from blackboard.scheduling.timetable import Timetable
from blackboard.stored.records import Queues


def made_valid(line: Line, plan: Queues) -> Queues:
    """Keep as much of any plan as can be kept, and add the other coats by the operators' rule.

    A workstation may stop for good before it gets to a door's last coat. Such a door is left out as a whole.
    """
    left_out: set[str] = set()
    while True:
        table = Timetable(line, left_out).follow(plan)
        queues = shortest_queue(table) if len(table.placed) < len(line.coats) else table.queues
        if len(table.placed) == len(line.coats):
            return queues
        unfinished = {coat.part.part_id for coat in line.coats.values() if coat.id not in table.placed}
        if not (begun := unfinished & {line.coats[coat].part.part_id for coat in table.placed}):
            return queues
        # Half of them at a time, as those that are left out make room for the others.
        least_pressing_last = sorted(begun, key=lambda door: (not line.parts[door].urgent, line.parts[door].file_order))
        left_out.update(least_pressing_last[len(begun) // 2 :])


def checked(line: Line, advice: Queues) -> Queues:
    """A draft made valid. Whoever drafts it and then follows it as advice does that once in a negotiation."""
    known: list[tuple[Queues, Queues]] = line.until_reopened("checked", list)
    for draft, valid in known:
        if draft == advice:
            return valid
    known.append((advice, valid := made_valid(line, advice)))
    return valid
