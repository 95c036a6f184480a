"""What a command did, and what the agents then made of it."""

from msgspec import Struct

from blackboard.line import Line
from blackboard.queues import Places, planned_places
from coordinator.plans import Assignment


class Opening(Struct, frozen=True):
    """What to carry through the gate."""

    cycle: int  # cycles that had ended
    unload: list[Assignment]
    load: list[Assignment]


class Outcome(Struct, frozen=True, kw_only=True):
    text: str
    changed: bool
    warnings: tuple[str, ...] = ()
    openings: tuple[Opening, ...] = ()
    before: Places = {}  # of every unpainted part


class Move(Struct, frozen=True):
    part: str
    source: str | None  # None where it had, or now has, no place
    target: str | None


class Effect(Struct, frozen=True, kw_only=True):
    moves: list[Move]  # of parts that were on the line before
    finish_before: int
    finish_after: int


def unpainted_places(line: Line) -> Places:
    loaded = ((name, cycle, part) for name, queue in line.loaded.items() for cycle, part in queue.items())
    return planned_places(line) | {p.part_id: (name, cycle) for name, cycle, p in loaded if p.part_status == "loaded"}


def effect_of(outcome: Outcome, line: Line) -> Effect:
    """Compare the plan before a command with the line as it is now."""
    after, moves = unpainted_places(line), []
    for part_id, (source, _) in outcome.before.items():
        if (part := line.parts.get(part_id)) and part.curr_assignment != source:
            moves.append(Move(part_id, source, part.curr_assignment))
    finish_before = max((cycle for _, cycle in outcome.before.values()), default=0)
    finish_after = max((cycle for _, cycle in after.values()), default=0)
    return Effect(moves=moves, finish_before=finish_before, finish_after=finish_after)
