"""How many doors a plan has on the rack, and when that is all it holds."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate, groupby

from blackboard.line import Line
from blackboard.scheduling.rack import last_on_the_rack
from blackboard.stored.records import NEVER, EarlierPass, OtherCoat, Part
from coordinator.plans.plan import Plan, RackLevel
from coordinator.plans.time_words import words_of
from coordinator.times.clock import Clock


def rack_levels(line: Line, doors: Iterable[Part], clock: Clock) -> list[RackLevel]:
    """Each cycle in which the number changes, from the first door that the line remembers."""
    moves: defaultdict[int, int] = defaultdict(int)
    for door in doors:
        first_coat = _first_on_the_rack(door)
        if door.part_status != "cancelled" and first_coat.cycle:
            moves[first_coat.cycle + 1 - first_coat.length] += 1
            moves[last_on_the_rack(line, door) + 1] -= 1
    cycles = sorted(cycle for cycle, net in moves.items() if net and cycle < NEVER)
    levels = accumulate(map(moves.__getitem__, cycles))
    return [RackLevel(cycle, level, clock.start_of(cycle)) for cycle, level in zip(cycles, levels, strict=True)]


def _first_on_the_rack(door: Part) -> Part | OtherCoat | EarlierPass:
    """The coat since which the door has had its place without a break."""
    if not door.rack_coat:
        return door.passes[-1]
    return door.earlier[door.rack_coat - 1] if door.coat > door.rack_coat else door


def full_periods(plan: Plan, before: int = NEVER) -> Iterator[str]:
    """When the rack is full, such as "from Mon 01 Mar 09:10 to 11:30", between now and that cycle."""
    levels, places = plan.rack_levels, plan.rack or NEVER
    turns = [next(run) for _, run in groupby(levels, lambda level: level.doors >= places)]
    for fills, frees in zip(turns, [*turns[1:], None], strict=False):
        last = frees.cycle - 1 if frees else None
        if fills.doors >= places and fills.cycle < before and (last or NEVER) > plan.cycle:
            yield words_of(plan).period(fills.cycle, last, fills.at, frees.at if frees else None)
