"""Each change of operation is a step in a workstation's queue.

In the plan, the steps follow from the coats on either side, and each is done as late as it can be. Once a loading list
has shown one, it is *listed*: it is stored, and happens whatever becomes of the door that it was for. People change
over only when a list tells them to, so the hoses follow the lists and nothing else.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator

from msgspec import Struct
from msgspec.structs import replace

from blackboard.availability import cycles_to_change
from blackboard.coats import Coat, present_coat
from blackboard.line import Line
from blackboard.stored.records import NEVER, Floor, Hoses, ListedChange, Part


class ChangeStep(Struct, frozen=True, gc=False):
    workstation: str
    before: str
    after: str
    cycles: list[int]  # those still to come; none where the change takes no time
    part: str  # the first that is painted after it; empty where a listed change has lost its doors
    ready: int = 0  # the first cycle with the new paint in the hoses


def change_steps(line: Line, name: str) -> Iterator[ChangeStep]:
    """The changes that are still to come on a workstation: the listed ones, and then those of the plan."""
    for change, part_id in changes_with_doors(line, name):
        cycles = [cycle for cycle in change.cycles if cycle > line.floor.cycle]
        yield ChangeStep(name, change.before, change.after, cycles, part_id, change.ready)


def changes_with_doors(line: Line, name: str) -> Iterator[tuple[ListedChange, str]]:
    """The same, each with the door that follows it."""
    listed, inside, booked = line.floor.listed(name), line.inside[name], line.booked[name]
    cycles = sorted((*inside, *booked)) if listed else []
    for change, following in zip(listed, [*(later.ready for later in listed[1:]), NEVER], strict=False):
        at = bisect_left(cycles, change.ready)
        if at == len(cycles) or cycles[at] >= following:
            yield change, ""
        else:
            coat = present_coat(inside[cycles[at]]) if cycles[at] in inside else booked[cycles[at]]
            yield change, coat.part.part_id if coat.operation == change.after else ""
    for change, coat in _planned_changes(line, name):
        yield change, coat.part.part_id


def listed_at_opening(line: Line, until: int) -> dict[str, tuple[ListedChange, ...]]:
    """What is listed once the gate has opened, and will next do so after cycle `until`."""
    listed = {}
    for name in line.setup.shop.workstations:
        changes = list(line.floor.listed(name))
        for change, _ in _planned_changes(line, name):
            if first_cycle_of(change) > until:
                break
            changes.append(change)
        if changes:
            listed[name] = tuple(changes)
    return listed


def first_cycle_of(change: ListedChange) -> int:
    return change.cycles[0] if change.cycles else change.ready


def is_over(change: ListedChange, ended: int) -> bool:
    """One that takes no time is done as the cycle of its door begins."""
    return (change.cycles[-1] if change.cycles else change.ready) <= ended


def after_cycles(line: Line, ended: int) -> Floor:
    """The floor's hoses and listed changes, once the cycles up to this one have ended."""
    floor = line.floor
    set_ups, listed = dict(floor.set_ups), {}
    for name in line.setup.shop.workstations:
        for step in in_turn(floor.listed(name), _unfinished(line, name)):
            if isinstance(step, Part):
                if (step.first_cycle or 0) <= ended:
                    set_ups[name] = Hoses(step.opn_type)
            elif is_over(step, ended):
                set_ups[name] = Hoses(step.after)
        if left := tuple(change for change in floor.listed(name) if not is_over(change, ended)):
            listed[name] = left
    return replace(floor, set_ups=set_ups, changeovers=None if floor.changeovers is None else listed)


def without_impossible_changes(line: Line) -> Floor:
    """Withdraw each listed change that a stop or another shop rules out, with those behind it that counted on it."""
    floor = line.floor
    set_ups, listed = dict(floor.set_ups), {}
    for name, changes in (floor.changeovers or {}).items():
        possible = _possible_changes(line, name) if name in line.setup.shop.workstations else 0
        if possible:
            listed[name] = changes[:possible]
        elif changes and (done := sum(cycle <= floor.cycle for cycle in changes[0].cycles)):
            set_ups[name] = _given_up(line, set_ups.get(name) or Hoses(changes[0].before), changes[0].after, done)
    # A retired workstation may have been ahead of the cycles, and their end no longer speaks for it.
    for name in sorted(line.inside.keys() - line.setup.shop.workstations.keys()):
        if (last := max(line.inside[name], default=0)) > floor.cycle:
            set_ups[name] = Hoses(line.inside[name][last].opn_type)
    return replace(floor, set_ups=set_ups, changeovers=floor.changeovers and listed)


def in_wrong_colour(line: Line, name: str, doors: Iterable[Part]) -> Iterator[Part]:
    """Those of a workstation's loaded doors for which the lists put another paint in its hoses."""
    hoses = line.floor.set_ups.get(name)
    for step in in_turn(line.floor.listed(name), doors):
        if isinstance(step, ListedChange):
            hoses = Hoses(step.after)
        elif hoses in (None, Hoses(step.opn_type)) or step.part_status == "painted":
            hoses = Hoses(step.opn_type)
        else:
            yield step


def in_turn(changes: Iterable[ListedChange], doors: Iterable[Part]) -> list[ListedChange | Part]:
    """A workstation's steps, in the order in which it takes them."""
    steps: list[ListedChange | Part] = [*changes, *doors]
    return sorted(steps, key=lambda step: step.ready if isinstance(step, ListedChange) else step.first_cycle or 0)


def _unfinished(line: Line, name: str) -> list[Part]:
    return [part for cycle, part in line.inside[name].items() if cycle > line.floor.cycle]


def _planned_changes(line: Line, name: str) -> Iterator[tuple[ListedChange, Coat]]:
    free, queue, ahead = line.availability(name), line.booked[name], None
    for coat in map(queue.__getitem__, sorted(queue)):
        if ahead is None or ahead.operation != coat.operation:
            if ahead is not None:
                free = free.then(ahead.operation, ahead.cycles[-1])
            if (hoses := free.set_up) and hoses != Hoses(coat.operation):
                before = hoses.operation if hoses.towards in (None, coat.operation) else hoses.towards
                cycles = tuple(free.changeover_before(coat.operation, coat.cycles[0]))
                ready = cycles[-1] + 1 if cycles else coat.cycles[0]
                yield ListedChange(before or "", coat.operation, cycles, ready), coat
        ahead = coat


def _possible_changes(line: Line, name: str) -> int:
    """How many of the listed changes, from the first, can still be done as they were shown."""
    floor, free = line.floor, line.availability(name)
    hoses = floor.set_ups.get(name)
    painted = max((cycle for cycle, part in line.inside[name].items() if part.part_status == "painted"), default=0)
    for number, change in enumerate(floor.listed(name)):
        is_open = all(free.is_open(cycle) for cycle in change.cycles or (change.ready,) if cycle > floor.cycle)
        needs = cycles_to_change(hoses or Hoses(change.before), change.after, line.changeover)
        is_long_enough = needs <= len(change.cycles)
        # A quick booth may have painted a door behind it already, which shows that it is done.
        if change.ready > painted and not (is_open and is_long_enough):
            return number
        hoses = Hoses(change.after)
    return len(floor.listed(name))


def _given_up(line: Line, hoses: Hoses, towards: str, done: int) -> Hoses:
    """If an earlier change was given up too, the paint that takes longer to clear is the one that counts."""
    if hoses.towards == towards:
        return Hoses(hoses.operation, towards, hoses.done + done)
    paints = [paint for paint in (hoses.operation, hoses.towards) if paint is not None]
    return Hoses(max(paints, key=lambda paint: line.changeover(paint, towards)), towards, done)
