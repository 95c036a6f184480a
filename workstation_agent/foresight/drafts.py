"""All that foresight offers the protocol: drafts by one of its two planners, and a hint to the scan.

The flow planner counts like doors together, which it can only where each has one coat of one cycle. There it is quicker
and better than the search, as `make bench` shows. See docs/planner.md.
"""

from collections.abc import Iterator

from blackboard.kinds import Lot
from blackboard.scheduling.hall import Aim, Hall, on_workstations
from blackboard.scheduling.work import Work
from blackboard.stored.records import Queues
from workstation_agent.foresight import flow


def drafts(work: Work, rival: Queues) -> Iterator[Queues]:
    """`rival` is the plan to beat."""
    if work.line.is_simple:
        yield from flow.drafts(work, rival)
    else:
        from workstation_agent.foresight import search  # slow to load, for a shop that never needs it

        yield search.draft(work.line, rival)


def crowded(work: Work, aim: Aim, low: int) -> list[Lot]:
    """The lots that the scan would in the end fail to reach, by a private maximum flow."""
    hall = Hall([on_workstations(work, work.lots)])
    hall.least(aim, low)
    return [need.lot for need in hall.evidence.needs] if hall.evidence else []
