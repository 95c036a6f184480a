"""Which coat each row of a plan is about, and which cycles it takes."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from coordinator.plans.wording import cycles_text
from coordinator.verifying.finishes import DoorCoat, coats_of, drying_seconds, last_wet_cycle, length_of
from coordinator.verifying.proposal import Entry
from coordinator.verifying.situation import Situation


class Place(NamedTuple):
    entry: Entry
    coat: DoorCoat
    length: int  # that the coat takes there, whatever the row says
    wet_until: int

    @property
    def first(self) -> int:
        return self.entry.cycle + 1 - self.length

    @property
    def last(self) -> int:
        return self.entry.cycle

    @property
    def where(self) -> str:
        return f"on {self.entry.workstation} {cycles_text(self.first, self.last)}"


def places_of(situation: Situation, entries: Iterable[Entry]) -> list[Place]:
    """Of the rows that name a coat that exists, and then of the coats past the gate, which a plan need not repeat."""
    entries, places = list(entries), []
    coats = {part_id: coats_of(door) for part_id, door in situation.parts.items()}
    for entry, number in zip(entries, _numbers(entries, coats), strict=True):
        if 0 < number <= len(coats.get(entry.part, ())):
            places.append(_place(situation, entry, coats[entry.part][number - 1]))
    stated = {(place.entry.part, place.coat.number) for place in places}
    for part_id, own in coats.items():
        for coat in own:
            name, cycle = coat.part.curr_assignment, coat.part.cycle
            if coat.is_fixed and name and cycle and (part_id, coat.number) not in stated:
                places.append(_place(situation, Entry(part=part_id, workstation=name, cycle=cycle), coat))
    return places


def by_door(places: Iterable[Place]) -> dict[str, dict[int, Place]]:
    """And then by the coat's number. Of a coat that appears twice, the later place counts."""
    doors: defaultdict[str, dict[int, Place]] = defaultdict(dict)
    for place in sorted(places, key=lambda place: place.last):
        doors[place.entry.part][place.coat.number] = place
    return dict(doors)


def _numbers(entries: list[Entry], coats: dict[str, list[DoorCoat]]) -> list[int]:
    """Rows with no coat's number count in the order of their cycles. They may leave out coats past the gate."""
    numbers = [1 if entry.coat is None else entry.coat for entry in entries]
    unnumbered: defaultdict[str, list[int]] = defaultdict(list)
    for at, entry in enumerate(entries):
        if entry.coat is None and len(coats.get(entry.part, ())) > 1:
            unnumbered[entry.part].append(at)
    for part_id, rows in unnumbered.items():
        own = coats[part_id]
        rows.sort(key=lambda at: entries[at].cycle)
        skipped = sum(coat.is_fixed and (coat.part.cycle or 0) < entries[rows[0]].cycle for coat in own)
        for number, at in enumerate(rows, skipped + 1):
            numbers[at] = min(number, len(own))
    return numbers


def _place(situation: Situation, entry: Entry, coat: DoorCoat) -> Place:
    shop, part, door = situation.shop, coat.part, coat.door
    length = part.length if coat.is_painted else length_of(shop, entry.workstation, part)
    if not drying_seconds(shop, part.opn_type) and not coat.is_painted:
        return Place(entry, coat, length, entry.cycle)
    if not coat.is_painted and entry.cycle > situation.floor.cycle:
        return Place(entry, coat, length, last_wet_cycle(shop, situation.clock, part.opn_type, entry.cycle))
    # Paint that is on has dried for the time that has really passed, and only the line knows that.
    is_on_top = coat.number == door.coat - (door.part_status in ("waiting", "planned"))
    return Place(entry, coat, length, max(entry.cycle, door.wet_until if is_on_top else 0))
