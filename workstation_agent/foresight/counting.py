"""Advice to the scan, from a private maximum flow."""

from blackboard.kinds import Lot
from blackboard.scheduling.hall import Aim, Hall, on_workstations
from blackboard.scheduling.work import Work


def crowded(work: Work, aim: Aim, low: int) -> list[Lot]:
    """The lots that a search would in the end fail to reach."""
    hall = Hall([on_workstations(work, work.lots)])
    hall.least(aim, low)
    return [lot for lot, _ in hall.evidence.needs] if hall.evidence else []
