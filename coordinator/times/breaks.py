"""Doors dry while the shop stands still, so agents are told after which cycles it does, and for how long."""

from collections import Counter
from collections.abc import Iterable
from math import ceil

from blackboard.stored.change import has_left
from blackboard.stored.records import Break, Floor, Part
from blackboard.stored.shop import Shop, Workstation
from coordinator.times.clock import Clock

MOST_BREAKS = 5_000  # some years of them; a plan that reaches further lets its last doors dry longer than they need


def breaks_ahead(clock: Clock, stored: tuple[Break, ...], reach: int) -> tuple[Break, ...]:
    """The stored breaks if they are still true up to cycle `reach`. New ones go twice as far, so that they last."""
    needed = clock.breaks(reach, MOST_BREAKS // 2)
    still_to_come = tuple(pause for pause in stored if clock.cycles_ended < pause.after <= reach)
    if still_to_come[: MOST_BREAKS // 2] == needed:
        return stored
    return clock.breaks(2 * reach - clock.cycles_ended, MOST_BREAKS)


def furthest_cycle(shop: Shop, floor: Floor, parts: Iterable[Part]) -> int:
    """A cycle that no sensible plan goes beyond.

    Once the stops and holds are over, either some workstation is at work or every door on the rack is waiting to dry.
    So add up all the painting, as if on the slowest workstation, and one door's waiting for each rackful.
    """
    known_ends = [floor.gate_due, *(stop.last or stop.first for stops in floor.stops.values() for stop in stops)]
    doors: Counter[tuple[tuple[float, float], tuple[str, ...]]] = Counter()
    for part in parts:
        if not has_left(part):
            doors[part.part_dim, (part.opn_type, *(coat.operation for coat in part.later))] += 1
            known_ends.append(max(part.wet_until, (part.hold and part.hold.until) or 0))
    stations = shop.workstations.values()
    slowest = Workstation(area_per_cycle=min(filter(None, (booth.area_per_cycle for booth in stations)), default=None))
    factor = max((factor for booth in stations for factor in booth.cycles.values()), default=1)
    changeover = max([shop.changeover, *(entry.cycles for entry in shop.changeovers)])
    painting = waiting = longest_wait = 0
    for (size, operations), count in doors.items():
        painting += count * len(operations) * (slowest.cycles_for(*size, "") * factor + changeover)
        drying_seconds = 60 * sum(map(shop.drying_minutes, operations))
        wait = ceil(drying_seconds / (shop.cycle_seconds or 1)) + len(operations) * (shop.gate_every + 1)
        waiting, longest_wait = waiting + count * wait, max(longest_wait, wait)
    return max(floor.cycle, *known_ends) + painting + longest_wait + (waiting // shop.rack if shop.rack else 0)
