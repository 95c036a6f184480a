"""A door's coats, how long each takes, and when it is dry.

On purpose this repeats the planner's rules, with none of its code.
"""

from collections.abc import Mapping
from math import ceil
from typing import NamedTuple, TypeVar

from msgspec.structs import replace

from blackboard.stored.records import OtherCoat, Part
from blackboard.stored.shop import Shop
from coordinator.times.clock import Clock
from coordinator.verifying.downtime import answers

T = TypeVar("T")
PAINTED = ("painted", "drying", "unloaded")
FIXED = ("loaded", *PAINTED)


class DoorCoat(NamedTuple):
    """One coat of a door, as the files or the line have it."""

    door: Part
    number: int
    part: Part  # the door as if this were its only coat: with its operation, its status, and its place if that is fixed

    @property
    def name(self) -> str:
        return self.door.part_id if self.door.coats == 1 else f"coat {self.number} of {self.door.part_id}"

    @property
    def is_painted(self) -> bool:
        return self.part.part_status in PAINTED

    @property
    def is_fixed(self) -> bool:
        return self.part.part_status in FIXED


def coats_of(door: Part) -> list[DoorCoat]:
    if door.coats == 1:
        return [DoorCoat(door, 1, door)]
    plain = replace(door, earlier=(), later=(), pin=None)

    def alone(coat: OtherCoat) -> Part:
        place = {"curr_assignment": coat.workstation, "cycle": coat.cycle, "length": coat.length, "tools": coat.tools}
        return replace(plain, opn_type=coat.operation, **place)

    to_come = "cancelled" if door.part_status == "cancelled" else "waiting"
    earlier = [replace(alone(coat), part_status="unloaded", rejected_by=()) for coat in door.earlier]
    later = [replace(alone(coat), part_status=to_come) for coat in door.later]
    parts = [*earlier, replace(plain, pin=door.pin), *later]
    return [DoorCoat(door, number, part) for number, part in enumerate(parts, 1)]


def with_coats(door: Part, operations: tuple[str, ...]) -> Part:
    return replace(door, opn_type=operations[0], later=tuple(OtherCoat(operation) for operation in operations[1:]))


def as_listed(shop: Shop, door: Part) -> Part:
    """A row of a part list, whose operation may name a finish."""
    named = door.opn_type
    if door.finish or (coats := _entry_for(shop.finishes, named)) is None:
        return door
    return replace(with_coats(door, tuple(named if coat == "*" else coat for coat in coats)), finish=named)


def length_of(shop: Shop, name: str, part: Part) -> int:
    if (booth := shop.workstations.get(name)) is None:
        return 1
    square_metres = part.part_dim[0] * part.part_dim[1] / 1e6
    passes = ceil(round(square_metres / booth.area_per_cycle, 9)) if booth.area_per_cycle else 1
    return max(passes, 1) * (_entry_for(booth.cycles, part.opn_type) or 1)


def drying_seconds(shop: Shop, operation: str) -> float:
    return 60 * (_entry_for(shop.drying, operation) or 0)


def last_wet_cycle(shop: Shop, clock: Clock, operation: str, cycle: int) -> int:
    """For a coat that is to end with this cycle: the last one to begin before the clock says that it is dry."""
    seconds = drying_seconds(shop, operation)
    return max(cycle, clock.begun_before(clock.ends(cycle) + seconds)) if seconds else cycle


def _entry_for(table: Mapping[str, T], name: str) -> T | None:
    """The exact name wins, and then the first pattern."""
    fitting = [key for key in table if answers(key, name)]
    return table[name if name in fitting else fitting[0]] if fitting else None
