"""The rules that follow a door from coat to coat: drying, the gate, holds and the rack."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from blackboard.stored.records import NEVER, Part
from coordinator.plans.wording import counted, duration_text, listed
from coordinator.verifying.finishes import drying_seconds
from coordinator.verifying.places import Place
from coordinator.verifying.situation import Situation

Doors = dict[str, dict[int, Place]]  # by id, and by the coat's number


class Breach(NamedTuple):
    rule: str
    place: Place
    why: str  # to follow "but"


def breaches(situation: Situation, doors: Doors) -> Iterator[Breach]:
    for coats in doors.values():
        for number, place in coats.items():
            if not place.coat.is_fixed and (found := _too_soon(situation, place, coats.get(number - 1))):
                yield Breach(found[0], place, found[1])
        yield from _unfinished(coats)
    yield from _without_a_rack_place(situation, doors)


def never_leave(situation: Situation, doors: Doors) -> int:
    """How many doors stay on the rack for good, as their last coat has no place."""
    return sum(last >= NEVER for _, last in _stays(situation, doors).values())


def _too_soon(situation: Situation, place: Place, before: Place | None) -> tuple[str, str] | None:
    door = place.coat.door
    away = 0 if door.hold is None else NEVER if door.hold.until is None else door.hold.until
    if door.hold and place.first <= away:
        return "hold", "the door is on hold" + (f" until cycle {away} has ended" if away < NEVER else "")
    if before and place.first <= before.last:
        return "coat-order", f"coat {before.coat.number} comes first, and ends with cycle {before.last}"
    # A coat that has failed must dry too. A row for that very coat is another rule's matter.
    is_again = place.coat.number == door.coat and all(failed.cycle != place.last for failed in door.passes)
    wet = max(before.wet_until if before else 0, door.wet_until if is_again else 0)
    if 0 < place.first <= wet:
        paint = before.coat.part.opn_type if before and wet == before.wet_until else ""
        needs = paint and f"{paint} must dry for {duration_text(drying_seconds(situation.shop, paint))}, and "
        return "drying", f"{needs}the door is wet until cycle {wet}"
    opening, every = max(situation.floor.gate_due, situation.floor.cycle), situation.shop.gate_every
    if (ready := max(wet, away)) > opening and situation.knows_the_gate:
        opening += every * -((opening - ready) // every)
        if place.first <= opening:
            return "gate", f"the first opening that finds the door outside and ready is the one after cycle {opening}"
    return None


def _unfinished(coats: dict[int, Place]) -> Iterator[Breach]:
    """A door is planned whole or not at all."""
    planned = [place for _, place in sorted(coats.items()) if not place.coat.is_fixed]
    door = planned[0].coat.door if planned else None
    if door and (missing := [str(number) for number in range(door.coat, door.coats + 1) if number not in coats]):
        lacking = f"coats {listed(missing)} have" if missing[1:] else f"coat {missing[0]} has"
        yield Breach("unfinished", planned[0], f"{lacking} no place, so the door cannot be finished")


def _without_a_rack_place(situation: Situation, doors: Doors) -> Iterator[Breach]:
    """The limit keeps a door from beginning. Those that have begun stay, however many they are."""
    if (room := situation.shop.rack) is None:
        return
    stays = _stays(situation, doors)
    firsts, lasts = sorted(first for first, _ in stays.values()), sorted(last for _, last in stays.values())
    for part_id, (first, _) in stays.items():
        place = doors[part_id].get(situation.parts[part_id].rack_coat)
        there = bisect_right(firsts, first) - bisect_left(lasts, first)
        if place and not place.coat.is_fixed and there > room:
            yield Breach("rack", place, f"the rack then has {there:,} doors on its {counted(room, 'place')}")


def _stays(situation: Situation, doors: Doors) -> dict[str, tuple[int, int]]:
    """Each door's first and last cycle on the rack."""

    def stay(door: Part, coats: dict[int, Place]) -> tuple[int, int]:
        since = (place.first for number, place in coats.items() if number >= door.rack_coat)
        first = min(since) if door.rack_coat else 0
        return first, max(place.wet_until for place in coats.values()) if door.coats in coats else NEVER

    known = ((door, doors.get(part_id, {})) for part_id, door in situation.parts.items())
    there = ((door, coats) for door, coats in known if max(coats, default=0) >= door.rack_coat)
    return {door.part_id: stay(door, coats) for door, coats in there if door.part_status != "cancelled"}
