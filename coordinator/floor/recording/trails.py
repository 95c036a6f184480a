"""An event's trail: whatever it changed, as it was before, so that it can be undone."""

from collections.abc import Mapping
from operator import attrgetter
from typing import TypeVar

from msgspec.structs import replace

from blackboard.coats import coat_id
from blackboard.line import Line
from blackboard.stored.change import Change
from blackboard.stored.journal import Listed, PlanBefore, Standing, Trail
from blackboard.stored.records import Floor, OtherCoat, Part
from coordinator.floor.event import Ruling, Scene

T = TypeVar("T")
_standing = attrgetter(*Standing.__struct_fields__)


def trail_of(scene: Scene, ruling: Ruling, change: Change, altered: list[tuple[Part, Part]]) -> Trail:
    assert ruling.change is not None
    line, before, after = scene.line, scene.line.floor, change.floor or scene.line.floor
    paints = any(old.part_status == "loaded" and new.part_status == "painted" for old, new in altered)
    takes_time = paints or ruling.loading or (before.cycle, before.gate_due) != (after.cycle, after.gate_due)
    # The clock moves stops at any event, and moves them again after an undo.
    stops = _differences(before.stops, (after if takes_time else ruling.change.floor or before).stops)
    held = scene.dues(ruling.promised)
    return Trail(
        gate_openings=before.gate_openings,
        parts={part.part_id: Standing(*_standing(part)) for part, _ in altered},
        stops={name: were or () for name, were in stops.items()},
        tools={} if change.tools is None else _differences(line.tools, change.tools),
        dues={order: held.get(order) for order in ruling.promised},
        setup=change.setup and line.setup,
        time=replace(before, strays=(), scans=()) if takes_time else None,
        arrived=next((batch.name for batch in change.batches), None),
        loadings=(ruling.loading,) if ruling.loading else (),
        lists={} if takes_time else _lists_changed(before, after),
        strays=tuple(stray for stray in before.strays if stray not in after.strays),
        scans=before.scans if ruling.loading else (),
        ticks=bool(after.scans) and after.scans != before.scans,
        plan=_plan_before(line, change),
    )


def joined(first: Trail, then: Trail, line: Line) -> Trail:
    """For a command of several steps, such as `advance`. `line` is as the later step found it."""
    return replace(
        first,
        parts=then.parts | first.parts,
        stops=then.stops | first.stops,
        time=first.time or then.time,
        loadings=first.loadings + then.loadings,
        strays=first.strays + then.strays,
        scans=first.scans if first.loadings else then.scans,
        plan=_joined_plan(first, then, line),
    )


def _plan_before(line: Line, change: Change) -> PlanBefore | None:
    if change.negotiation is None or not change.negotiation.replan:
        return PlanBefore(silent=line.floor.silent)
    if not line.negotiation.has_plan:
        return None
    stranded = tuple(part.part_id for part in line.parts.values() if part.stranded)
    return PlanBefore(line.queues(), stranded, line.floor.silent)


def _joined_plan(first: Trail, then: Trail, line: Line) -> PlanBefore | None:
    """The plan from before the first step that changed it, with the coats that the steps before that one loaded."""
    if first.plan is None or first.plan.queues is not None:
        return first.plan
    plan = then.plan
    if line.negotiation.replan:  # the clock had the agents plan again between the two steps
        stranded = tuple(part.part_id for part in line.parts.values() if part.stranded)
        plan = PlanBefore(line.former_plan, stranded, line.floor.silent)
    if plan is None or plan.queues is None:
        return plan
    queues = {name: dict(queue) for name, queue in plan.queues.items()}
    for part_id, was in first.parts.items():
        present = OtherCoat("", was.curr_assignment, was.cycle)
        for number, coat in enumerate((present, *was.later), len(was.earlier) + 1):
            if coat.workstation and coat.cycle:
                queues.setdefault(coat.workstation, {})[coat_id(part_id, number)] = coat.cycle
    return replace(plan, queues=queues)


def _lists_changed(before: Floor, after: Floor) -> dict[str, Listed]:
    names = _differences(before.changeovers or {}, after.changeovers or {}) | _differences(
        before.set_ups, after.set_ups
    )
    return {name: Listed(before.set_ups.get(name), before.listed(name)) for name in names}


def _differences(before: Mapping[str, T], after: Mapping[str, T]) -> dict[str, T | None]:
    return {name: before.get(name) for name in (*before, *after) if before.get(name) != after.get(name)}
