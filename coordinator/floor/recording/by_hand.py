"""What people must do by hand after an event, for the floor to be as the blackboard now says.

People act on the lists alone. So an event that takes back what a list has shown says what to do instead, and a door
that it leaves inside with no place in a queue becomes a *stray*, which the next list takes out.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from msgspec.structs import replace

from blackboard.coats import has_rack_place
from blackboard.line import Line
from blackboard.scheduling.changeovers import is_over
from blackboard.stored.change import Change
from blackboard.stored.records import Floor, Hoses, ListedChange, Part, Stray
from coordinator.floor.event import Ruling, Scene
from coordinator.floor.moments import listed_change_text
from coordinator.plans.wording import change_text, listed
from coordinator.times.clock import Clock
from coordinator.times.present import clock_of

_INSIDE = ("loaded", "painted")
_TAKE_OUT = "take {doors} out of the queue of {old}"
_IF_THERE = "if {doors} {are} in the queue of {old} after all, take {them} out"
_ONE, _MANY = {"are": "is", "them": "it"}, {"are": "are", "them": "them"}
_PUT_BACK = "put {doors} back in the queue of {new}"
_BRING_BACK = "bring {doors} back from the output area to {new}"
_WORDS = {
    ("loaded", "waiting"): _TAKE_OUT,
    ("loaded", "cancelled"): _TAKE_OUT,
    ("painted", "waiting"): "take {doors} out of {old} at the next opening",
    ("painted", "cancelled"): "take {doors} out of {old} at the next opening",
    ("unloaded", "waiting"): "take {doors} from the output area to the input area",
    ("unloaded", "painted"): _BRING_BACK,
    ("drying", "painted"): "bring {doors} back from the rack to {new}",
    ("waiting", "painted"): "put {doors} back at {new}, as painted",
    ("cancelled", "painted"): "put {doors} back at {new}, as painted",
    ("loaded", "painted"): "take {doors} out of the queue of {old} and back to {new}, as painted",
    ("waiting", "unloaded"): "take {doors} back to the output area",
    ("painted", "loaded"): _PUT_BACK + ", as unpainted",
    ("drying", "loaded"): _PUT_BACK + ", as unpainted",
    ("unloaded", "loaded"): _PUT_BACK + ", as unpainted",
    ("loaded", "loaded"): _PUT_BACK,
    ("waiting", "loaded"): _PUT_BACK,
    ("cancelled", "loaded"): _PUT_BACK,
}


def with_strays(line: Line, ruling: Ruling, change: Change, altered: list[tuple[Part, Part]]) -> Change:
    floor = change.floor or line.floor
    not_there = {*ruling.outside, *ruling.missing}
    strays = [
        Stray(old.part_id, old.coat, old.curr_assignment or "", old.cycle or 0, _keeps_its_paint(ruling, old))
        for old, new in _unforeseen(ruling, altered)
        if old.part_status in _INSIDE and new.part_status not in _INSIDE and old.part_id not in not_there
    ]
    if ruling.undoes:  # a stray that it was to put back in its queue may have found no place there
        still_out = {new.part_id for _, new in altered if new.part_status not in _INSIDE}
        strays += (stray for stray in line.floor.strays if stray.part in still_out and stray not in floor.strays)
    if not strays and not change.withdrawn:
        return change
    staying = (stray for stray in (*floor.strays, *strays) if stray.part not in change.withdrawn)
    # A booth that has never painted has no paint on record, and the door that would have shown it is gone.
    first_paints = {stray.workstation: Hoses(line.parts[stray.part].opn_type) for stray in strays if stray.painted}
    set_ups = {name: hoses for name, hoses in first_paints.items() if not floor.listed(name)} | floor.set_ups
    floor = replace(floor, strays=tuple(sorted(staying, key=lambda stray: stray.part)), set_ups=set_ups)
    return replace(change, floor=floor)


def warnings(scene: Scene, ruling: Ruling, change: Change, altered: list[tuple[Part, Part]]) -> tuple[str, ...]:
    moved = [pair for pair in _unforeseen(ruling, altered) if ruling.undoes or pair[0].part_id not in ruling.outside]
    return (*_doors(moved, set(ruling.missing)), *_rack(moved), *_changeovers(scene, ruling, change))


def _unforeseen(ruling: Ruling, altered: list[tuple[Part, Part]]) -> list[tuple[Part, Part]]:
    """Before and after, but for the moves that the gate's list shows or that the booths have made."""
    assert ruling.change is not None
    if ruling.loading:
        listed_as = {part.part_id: part for part in ruling.change.parts}
        return [(listed_as.get(old.part_id, old), new) for old, new in altered]
    is_painting = not ruling.undoes
    return [(old, new) for old, new in altered if not (is_painting and new.part_status == "painted")]


def _keeps_its_paint(ruling: Ruling, old: Part) -> bool:
    return old.part_status == "painted" and not ruling.undoes


def _doors(pairs: list[tuple[Part, Part]], missing: set[str]) -> Iterator[str]:
    errands: defaultdict[tuple[str, str | None, str | None], list[str]] = defaultdict(list)
    for old, new in sorted(pairs, key=lambda pair: pair[1].cycle or pair[0].cycle or 0):
        stays = (old.part_status, old.curr_assignment, old.cycle) == (new.part_status, new.curr_assignment, new.cycle)
        if not stays and (words := _WORDS.get((_place(old), _place(new)))):
            words = _IF_THERE if words == _TAKE_OUT and old.part_id in missing else words
            booths = (part.curr_assignment if at in words else None for part, at in ((old, "{old}"), (new, "{new}")))
            errands[words, next(booths), next(booths)].append(new.part_id)
    for (words, source, target), ids in errands.items():
        yield words.format(doors=listed(ids), old=source, new=target, **_MANY if ids[1:] else _ONE)


def _rack(pairs: list[tuple[Part, Part]]) -> Iterator[str]:
    """The doors outside the room that give up their place, or have it again."""
    outside = [pair for pair in pairs if all(_place(door) in ("waiting", "drying") for door in pair)]
    if ids := [new.part_id for old, new in outside if has_rack_place(old) and not has_rack_place(new)]:
        yield f"take {listed(ids)} from the rack to the input area"
    if ids := [new.part_id for old, new in outside if has_rack_place(new) and not has_rack_place(old)]:
        yield f"take {listed(ids)} from the input area back to the rack"
    if ids := [new.part_id for old, new in pairs if _is_on_the_rack(old) and new.part_status == "cancelled"]:
        yield f"take {listed(ids)} off the rack"
    if ids := [new.part_id for old, new in pairs if old.part_status == "cancelled" and _is_on_the_rack(new)]:
        yield f"put {listed(ids)} back on the rack"


def _is_on_the_rack(door: Part) -> bool:
    return _place(door) in ("waiting", "drying") and has_rack_place(door)


def _changeovers(scene: Scene, ruling: Ruling, change: Change) -> Iterator[str]:
    """The listed changes that are withdrawn, the paint that a booth must go back to, and those that hold again."""
    assert ruling.change is not None
    line = scene.line
    told, after = (ruling.change.floor if ruling.loading else None) or line.floor, change.floor or line.floor
    inside = {door.part_id: door for queue in line.inside.values() for door in queue.values()}
    inside |= {door.part_id: door for door in change.parts if door.part_id in inside or door.part_status == "painted"}
    reported = {} if ruling.undoes else {door.part_id: door for door in change.parts if door.part_status == "painted"}
    shop = (change.setup or line.setup).shop
    clock = clock_of(shop, after, scene.now)
    for name in line.setup.shop.workstations | shop.workstations:  # one that is retired must be told too
        queue = line.inside.get(name, {}).values()
        # A booth that reports a door has done the changes before it, so those are not withdrawn.
        as_known = (reported.get(door.part_id, door) for door in queue)
        was = _hoses(told, name, as_known, max(told.cycle, after.cycle))
        now = _hoses(after, name, inside.values(), after.cycle)
        for step in was.changes:
            if step not in now.changes:
                verb = "stop changing" if step.cycles and step.cycles[0] <= told.cycle else "do not change"
                yield f"{name}: {verb} {_change_text(clock, step)}; a later list says what to do"
        # A change that a quick booth has already done needs no word, as long as it is still listed.
        again = [step for step in now.changes if step not in was.changes]
        if again and not ruling.undoes and set(again) <= set(told.listed(name)) and again[-1].after == was.paint:
            continue
        if was.paint and (now.paint != was.paint or (was.is_mixed and not now.is_mixed)):
            yield f"{name} must have {now.paint or 'no paint'} in its hoses"
        yield from (f"{name}: change {_change_text(clock, step)} after all" for step in again)


class _PaintersView(NamedTuple):
    paint: str | None
    changes: list[ListedChange]  # still to do
    is_mixed: bool  # a change is under way, or was given up


def _hoses(floor: Floor, name: str, doors: Iterable[Part], ended: int) -> _PaintersView:
    """As a painter knows them, who may be ahead of the cycles."""
    painted = [door for door in doors if door.part_status == "painted" and door.curr_assignment == name]
    last = max(painted, key=lambda door: door.cycle or 0, default=None)
    hoses, reached = floor.set_ups.get(name), (last and last.cycle) or 0
    paint = last.opn_type if last and reached > floor.cycle else hoses.operation if hoses else None
    ahead = [step for step in floor.listed(name) if step.ready > reached]
    done = [step for step in ahead if is_over(step, ended)]
    to_do = ahead[len(done) :]
    is_given_up = bool(hoses and hoses.towards) and not done and reached <= floor.cycle
    is_under_way = any(cycle <= ended for step in to_do for cycle in step.cycles)
    return _PaintersView(done[-1].after if done else paint, to_do, is_given_up or is_under_way)


def _change_text(clock: Clock, change: ListedChange) -> str:
    return f"{change_text(change.before, change.after)} {listed_change_text(clock, change)}"


def _place(part: Part) -> str:
    return "waiting" if part.part_status == "planned" else part.part_status
