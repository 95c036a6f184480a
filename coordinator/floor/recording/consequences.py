"""What follows from every event alike: for the times, for the promises and for the plan."""

from msgspec.structs import replace

from blackboard.line import Line
from blackboard.scheduling.rack import begun_without_a_place
from blackboard.scheduling.reopening import bring_back, carry_on, reopen, takes_places
from blackboard.stored.change import Change
from blackboard.stored.records import Part
from coordinator.floor import dues, timekeeping
from coordinator.floor.event import Ruling, Scene
from coordinator.floor.outcome import Baseline, LeftOut, baseline_of
from coordinator.plans.reasons import why_unplanned
from coordinator.times.present import timing_of


def completed(scene: Scene, ruling: Ruling) -> Change:
    """The ruling's change with all that follows from it."""
    assert ruling.change is not None
    change = replace(ruling.change, recalled=tuple(part.part_id for part in ruling.recalled))
    if change.anew:
        return change
    timed = timekeeping.timed(scene, ruling, change, opens=ruling.loading is not None)
    if ruling.plan == "is untouched":
        return timed.change
    if ruling.plan == "comes back":
        change = dues.kept_up(scene, ruling, timed.change, timed.clock)
        return bring_back(scene.line, dues.with_cycles_as_planned(scene.line, change))
    change, reopened = _planned(scene, ruling, timed)
    return change if reopened else carry_on(scene.line, change)


def baseline_before(scene: Scene, ruling: Ruling) -> Baseline:
    """The plan before an event. Doors in the output area count for an order that it brings back, or cuts short."""
    assert ruling.change is not None
    line, own = scene.line, {part.part_id: part for part in ruling.change.parts}
    gone = {*ruling.change.withdrawn, *(part_id for part_id, part in own.items() if part.part_status == "cancelled")}
    orders = {line.parts[part_id].order_name for part_id in gone if part_id in line.parts}
    orders |= {part.order_name for part in ruling.recalled}
    if orders:
        orders -= {part.order_name for part in line.parts.values() if part.part_id not in gone}
    baseline = baseline_of(line, dues.doors_out(scene, orders), scene.dues(orders))
    if ruling.loading or (ruling.change.floor or line.floor).cycle > line.floor.cycle:
        # These may move the cycles on the clock. The schedule is what people were last told.
        schedule = timing_of(line.setup.shop, line.floor, scene.now).schedule
        return replace(baseline, finish_at=schedule.end_of(baseline.finish))
    return baseline


def before_opening(scene: Scene, ruling: Ruling) -> Change | None:
    """Bring the line up to the clock, so that the gate goes by what is dry and who works now. None if it is."""
    nothing = Ruling("", Change(), plan="carries on", to_come=ruling.to_come)
    timed = timekeeping.timed(scene, nothing, Change(), opens=True)
    change, reopened = _planned(scene, nothing, timed)
    return change if reopened or change.parts else None


def _planned(scene: Scene, ruling: Ruling, timed: timekeeping.Timed) -> tuple[Change, bool]:
    """The change with its promises, and whether it reopens the plan. Drift alone does so only where it matters."""
    line = scene.line
    change = dues.kept_up(scene, ruling, timed.change, timed.clock)
    as_planned = dues.with_cycles_as_planned(line, change)
    has_drifted = change.dues != as_planned.dues or change.breaks is not None
    overtaken = timed.freed or (has_drifted and dues.lateness_differs(line, change, timed.clock))
    overtaken = overtaken or (timed.shifted and ruling.plan != "reopens" and _overfills_rack(line, change))
    must_reopen = overtaken or ruling.plan == "reopens" or line.changes_graph(as_planned)
    if must_reopen or (timed.shifted and takes_places(line, change)):
        return reopen(line, change, overtaken=overtaken), True
    return as_planned, False


def _overfills_rack(line: Line, change: Change) -> bool:
    """A door that dries later than was planned still has the place that another was to take."""
    return line.setup.shop.rack is not None and any(begun_without_a_place(line.with_change(change)))


def altered(line: Line, ruling: Ruling, change: Change) -> list[tuple[Part, Part]]:
    """Before and after, the parts that an event changed on the floor. Their places in the plan do not count."""
    assert ruling.change is not None
    recalled, own = {part.part_id: part for part in ruling.recalled}, {part.part_id for part in ruling.change.parts}
    return [
        (old, new)
        for new in change.parts
        if (old := line.parts.get(new.part_id) or recalled.get(new.part_id))
        and (new.part_id in own or (old.part_status == "loaded" and new.part_status != "loaded"))
    ]


def left_out(line: Line, ruling: Ruling) -> tuple[LeftOut, ...]:
    """The event's own parts that no workstation can take."""
    if ruling.change is None or ruling.change.setup or ruling.change.tools is not None or ruling.undoes:
        return ()
    waiting = (part for part in ruling.change.parts if part.part_status in ("waiting", "planned"))
    nowhere = (part for part in waiting if not line.kinds.lot_of(part).options)
    return tuple(LeftOut(part.part_id, why_unplanned(line, part)) for part in nowhere)
