"""What follows from every event alike: for the promises, for the plan, and for whoever has to move doors by hand."""

from collections import defaultdict

from msgspec.structs import replace

from blackboard.line import Line
from blackboard.scheduling.reopening import carry_on, reopen
from blackboard.stored.change import Change
from blackboard.stored.records import Part
from coordinator.floor import dues
from coordinator.floor.event import Ruling, Scene
from coordinator.floor.outcome import LeftOut
from coordinator.plans.reasons import why_unplanned
from coordinator.plans.wording import listed
from coordinator.times.breaks import breaks_ahead, furthest_cycle
from coordinator.times.clock import Clock

_TAKE_OUT = "take {doors} out of the queue of {old}"
_PUT_BACK = "put {doors} back in the queue of {new}"
_BY_HAND = {
    ("loaded", "waiting"): _TAKE_OUT,
    ("loaded", "cancelled"): _TAKE_OUT,
    ("painted", "waiting"): "take {doors} from {old} back to the input area, as unpainted",
    ("unloaded", "waiting"): "take {doors} from the output area to the input area",
    ("unloaded", "painted"): "bring {doors} back from the output area to {new}",
    ("waiting", "unloaded"): "take {doors} back to the output area",
    ("painted", "loaded"): _PUT_BACK + ", as unpainted",
    ("unloaded", "loaded"): _PUT_BACK + ", as unpainted",
    ("waiting", "loaded"): _PUT_BACK,
    ("cancelled", "loaded"): _PUT_BACK,
}


def completed(scene: Scene, ruling: Ruling) -> Change:
    """The ruling's change with all that follows from it."""
    assert ruling.change is not None
    line = scene.line
    recalled = tuple(part.part_id for part in ruling.recalled)
    change, drifted = dues.kept_up(scene, ruling, replace(ruling.change, recalled=recalled))
    if change.anew or ruling.plan == "is untouched":
        return change
    change = _with_breaks(scene, change)
    if ruling.plan == "reopens" or drifted or change.breaks is not None or line.changes_graph(change):
        return reopen(line, change)
    return carry_on(line, change)


def _with_breaks(scene: Scene, change: Change) -> Change:
    line = scene.line
    shop, floor = (change.setup or line.setup).shop, change.floor or line.floor
    if not (shop.drying and shop.calendar):
        return replace(change, breaks=()) if line.breaks else change
    reach = furthest_cycle(shop, floor, (line.parts | {part.part_id: part for part in change.parts}).values())
    breaks = breaks_ahead(Clock(shop, floor.cycle, scene.now), line.breaks, reach)
    return change if breaks == line.breaks else replace(change, breaks=breaks)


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


def by_hand(pairs: list[tuple[Part, Part]]) -> tuple[str, ...]:
    """Which doors have to be carried where, for the floor to be as the blackboard now says."""
    errands: defaultdict[tuple[str, str | None, str | None], list[str]] = defaultdict(list)
    for old, new in sorted(pairs, key=lambda pair: pair[1].cycle or pair[0].cycle or 0):
        if words := _BY_HAND.get((_place(old), _place(new))):
            booths = (part.curr_assignment if at in words else None for part, at in ((old, "{old}"), (new, "{new}")))
            errands[words, next(booths), next(booths)].append(new.part_id)
    return tuple(words.format(doors=listed(ids), old=old, new=new) for (words, old, new), ids in errands.items())


def left_out(line: Line, ruling: Ruling) -> tuple[LeftOut, ...]:
    """The event's own parts that no workstation can take."""
    if ruling.change is None or ruling.change.setup or ruling.change.tools is not None or ruling.undoes:
        return ()
    waiting = (part for part in ruling.change.parts if part.part_status in ("waiting", "planned"))
    nowhere = (part for part in waiting if not line.kinds.lot_of(part).options)
    return tuple(LeftOut(part.part_id, why_unplanned(line, part)) for part in nowhere)


def _place(part: Part) -> str:
    return "waiting" if part.part_status == "planned" else part.part_status
