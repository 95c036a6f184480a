"""How far each door and each batch has got."""

from collections import Counter, defaultdict

from msgspec import Struct

from blackboard.board import Blackboard
from blackboard.stored.records import Part
from coordinator.plans.plan import Assignment, Plan
from coordinator.times.in_cycles import is_painted


class Progress(Struct, frozen=True, kw_only=True):
    name: str
    parts: int  # without the cancelled ones
    painted: int  # doors that have had all their coats
    finished: bool  # none of its parts is on the line, so it can be archived
    orders: list[str]


class Batches(Struct, frozen=True):
    batches: list[Progress]  # the latest first


def present_rows(plan: Plan) -> list[Assignment]:
    """For each door with a place, the row of the first coat that it has not come out after, or else of its last."""
    rows = {row.part: row for row in plan.assignments}
    rows |= {row.part: row for row in reversed(plan.assignments) if row.state != "unloaded"}
    without_a_place = {row.part for row in (*plan.unplanned, *plan.cancelled)}
    return [row for part, row in rows.items() if part not in without_a_place]


def batches_of(board: Blackboard) -> Batches:
    batches: defaultdict[str, list[Part]] = defaultdict(list)
    parts = {part.part_id: part for part in board.store.output()} | board.line.parts
    for part in sorted(parts.values(), key=lambda part: part.file_order):
        batches[part.batch].append(part)
    return Batches([_progress(name, own) for name, own in reversed(batches.items())])


def _progress(name: str, parts: list[Part]) -> Progress:
    states = Counter(part.part_status for part in parts)
    return Progress(
        name=name,
        parts=len(parts) - states["cancelled"],
        painted=sum(map(is_painted, parts)),
        finished=states["unloaded"] + states["cancelled"] == len(parts),
        orders=list(dict.fromkeys(part.order_name for part in parts)),
    )
