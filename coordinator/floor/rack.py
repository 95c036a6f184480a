"""The rack as people ask about it: what is drying, when it is dry, what comes next, and how full it is and will be."""

from collections.abc import Iterator
from datetime import datetime

from msgspec import Struct

from blackboard.coats import has_rack_place, open_coats, present_coat
from blackboard.line import Line
from blackboard.scheduling.rack import Occupancy, stays
from blackboard.stored.records import NEVER, Part
from coordinator.floor.doors import coats_painted
from coordinator.floor.dryness import dry_text, drying_of, is_dry
from coordinator.floor.order_book import table_text
from coordinator.floor.outcome import unpainted_places
from coordinator.plans.wording import counted, start_text
from coordinator.times.clock import Clock
from coordinator.times.in_cycles import as_of, latest_coat
from coordinator.times.present import clock_of


class RackDoor(Struct, frozen=True, kw_only=True):
    part: str
    order: str
    label: str
    coat: int  # the last that was painted and has not failed; 0 if there is none
    coats: int
    operation: str | None  # the paint that is on top
    dry: bool
    dry_cycle: int  # the last in which that paint is wet
    dry_at: datetime | None
    next_operation: str | None  # None after its last coat
    next_workstation: str | None
    next_cycle: int | None  # in which that coat ends
    next_at: datetime | None
    inside: bool  # in the painting room, while its place waits for it
    held: bool


class Fullness(Struct, frozen=True):
    cycle: int
    at: datetime | None
    doors: int


class Rack(Struct, frozen=True, kw_only=True):
    doors: list[RackDoor]  # that have a place and are not done, by order
    places: int | None  # None where the shop sets no limit
    taken: int  # in the cycle in progress, so with the doors that begin in it
    peak: int  # from now on
    peak_cycle: int
    peak_at: datetime | None
    forecast: list[Fullness]  # the cycle in progress, and each in which the number changes
    settled: bool


def rack_of(line: Line, now: datetime) -> Rack:
    line = as_of(line, now)
    clock, places = clock_of(line.setup.shop, line.floor, now), unpainted_places(line)

    def row(door: Part) -> RackDoor:
        coming = [present_coat(door)] if door.part_status == "loaded" else open_coats(door)
        name, cycle = places.get(coming[0].id, (None, None)) if coming else (None, None)
        top, drying = latest_coat(door), drying_of(line, door)
        return RackDoor(
            part=door.part_id,
            order=door.order_name,
            label=door.label,
            coat=len(coats_painted(door)),
            coats=door.coats,
            operation=top.operation if top else None,
            dry=is_dry(line, door, line.floor.cycle, now),
            dry_cycle=drying.cycle,
            dry_at=drying.local(clock),
            next_operation=coming[0].operation if coming else None,
            next_workstation=name,
            next_cycle=cycle,
            next_at=clock.end_of(cycle or 0),
            inside=door.part_status in ("loaded", "painted"),
            held=door.hold is not None,
        )

    doors = sorted(
        (door for door in line.parts.values() if _is_listed(line, door, now)), key=lambda door: door.file_order
    )
    rank = {order: at for at, order in enumerate(dict.fromkeys(door.order_name for door in doors))}
    forecast = list(fullness(line, clock))
    peak = max(forecast, key=lambda step: step.doors)
    return Rack(
        doors=[row(door) for door in sorted(doors, key=lambda door: rank[door.order_name])],
        places=line.setup.shop.rack,
        taken=forecast[0].doors,
        peak=peak.doors,
        peak_cycle=peak.cycle,
        peak_at=peak.at,
        forecast=forecast,
        settled=line.negotiation.has_plan,
    )


def fullness(line: Line, clock: Clock) -> Iterator[Fullness]:
    known, now, doors = stays(line), line.floor.cycle + 1, None
    occupancy = Occupancy(known)
    turns = {cycle for stay in known for cycle in (stay.first, stay.last + 1) if now < cycle < NEVER}
    for cycle in (now, *sorted(turns)):
        if doors != (doors := occupancy.in_cycle(cycle)):
            yield Fullness(cycle, clock.start_of(cycle), doors)


def rack_text(rack: Rack) -> str:
    of = "" if rack.places is None else f" of {rack.places:,}"
    heading = f"Rack: {rack.taken:,}{of} {'place' if rack.taken == 1 and not of else 'places'} taken"
    if rack.peak > rack.taken:
        heading += f"; it fills to {rack.peak:,} by {start_text(rack.peak_at, rack.peak_cycle)}"
    if not rack.doors:
        return f"{heading}. No door has had a coat and is waiting or drying."
    rows = [("order", "door", "has had", "dry", "next", ""), *map(_cells, rack.doors)]
    return f"{heading}. {counted(sum(not door.dry for door in rack.doors), 'door')} wet.\n{table_text(rows)}"


def _is_listed(line: Line, door: Part, now: datetime) -> bool:
    if not is_dry(line, door, line.floor.cycle, now):
        return True
    return door.part_status != "drying" and has_rack_place(door)


def _cells(door: RackDoor) -> tuple[str, ...]:
    had = f"{door.coat} of {door.coats}, {door.operation}" if door.operation else f"{door.coat} of {door.coats}"
    dry = "yes" if door.dry else dry_text(door.dry_at, 0) if door.dry_at else f"after cycle {door.dry_cycle}"
    coming = "dispatch" if door.next_operation is None else door.next_operation
    if door.next_workstation and door.next_cycle:
        coming += f" on {door.next_workstation}, by {start_text(door.next_at, door.next_cycle)}"
    remarks = ("inside" if door.inside else "", "held" if door.held else "")
    return door.order, door.part, had, dry, coming, ", ".join(filter(None, remarks))
