"""What to mix. Catalysed paint lasts a few hours, so each booth is told the square metres of each operation."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime, time, timedelta

from msgspec import Struct

from blackboard.coats import Coat, present_coat
from blackboard.line import Line
from coordinator.times.clock import Clock, zone_of


class Mix(Struct, frozen=True):
    workstation: str
    operation: str
    square_metres: float  # of one side of each door
    coats: int


def mix_of(line: Line, coats: Iterable[Coat]) -> list[Mix]:
    """By workstation, and on each in the order of painting."""
    areas: defaultdict[tuple[str, str], list[float]] = defaultdict(list)
    for coat in sorted(coats, key=lambda coat: coat.cycle or 0):
        width, height = coat.part.part_dim
        areas[coat.holder or "", coat.operation].append(width * height / 1e6)
    rank = {name: at for at, name in enumerate(line.setup.shop.workstations)}
    rows = (Mix(name, operation, round(sum(each), 2), len(each)) for (name, operation), each in areas.items())
    return sorted(rows, key=lambda row: rank.get(row.workstation, len(rank)))


def mix_for_the_day(line: Line, clock: Clock, ended: int) -> list[Mix]:
    """From an opening until midnight. Empty without a calendar, and for an opening that has passed."""
    if not (opens := clock.start_of(ended + 1)):
        return []
    midnight = datetime.combine(opens.date() + timedelta(days=1), time(), zone_of(line.setup.shop))
    last = clock.last_cycle_begun_before(midnight)
    loaded = (door for queue in line.inside.values() for door in queue.values() if door.part_status == "loaded")
    coats = (*map(present_coat, loaded), *(coat for queue in line.booked.values() for coat in queue.values()))
    return mix_of(line, (coat for coat in coats if ended < (coat.first_cycle or 0) <= last))
