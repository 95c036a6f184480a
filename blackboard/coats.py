"""A door's coats, one by one. The blackboard stores doors, and the agents negotiate coats."""

from collections.abc import Iterable

from msgspec import Struct
from msgspec.structs import replace

from blackboard.stored.records import OtherCoat, Part
from blackboard.stored.shop import Shop

_BEFORE_NUMBER = "\x1f"  # no id holds a control character, so no door's id looks like another's coat


class Coat(Struct, frozen=True, gc=False):
    """One coat of one door, with its place in the plan."""

    id: str
    part: Part
    number: int  # from 1
    operation: str
    holder: str | None
    cycle: int | None  # its last
    length: int
    tools: tuple[str, ...]

    @property
    def first_cycle(self) -> int | None:
        return None if self.cycle is None else self.cycle + 1 - self.length

    @property
    def cycles(self) -> range:
        """Empty until it is booked."""
        return range(0) if self.cycle is None else range(self.cycle + 1 - self.length, self.cycle + 1)

    @property
    def is_last(self) -> bool:
        return self.number == self.part.coats

    @property
    def start(self) -> str | None:
        """The operators' solution, which concerns the first coat only."""
        return self.part.start if self.number == 1 else None

    @property
    def begins_door(self) -> bool:
        """Whether its door takes a place on the rack with it."""
        return self.number == self.part.rack_coat

    def held_by(self, holder: str | None) -> "Coat":
        """The same coat with no cycle. With no holder either, it is *exposed*."""
        return Coat(self.id, self.part, self.number, self.operation, holder, None, 1, ())

    def booked(self, shop: Shop, holder: str, cycle: int) -> "Coat":
        """The same coat, to end in this cycle."""
        length = shop.workstations[holder].cycles_for(*self.part.part_dim, self.operation)
        tools = shop.tools_for(holder, self.operation)
        return Coat(self.id, self.part, self.number, self.operation, holder, cycle, length, tools)


def coat_id(part_id: str, number: int) -> str:
    """A first coat goes by its door's id, so a door with one coat has one name."""
    return part_id if number == 1 else f"{part_id}{_BEFORE_NUMBER}{number}"


def door_and_number(coat: str) -> tuple[str, int]:
    part_id, _, number = coat.partition(_BEFORE_NUMBER)
    return part_id, int(number) if number.isdecimal() and len(number) < 9 else 1


def present_coat(part: Part) -> Coat:
    number = len(part.earlier) + 1
    name = coat_id(part.part_id, number) if part.earlier else part.part_id
    return Coat(name, part, number, part.opn_type, part.curr_assignment, part.cycle, part.length, part.tools)


def later_coats(part: Part) -> list[Coat]:
    return _others(part, part.later, len(part.earlier) + 2)


def all_coats(part: Part) -> list[Coat]:
    if not part.earlier and not part.later:
        return [present_coat(part)]
    return [*_others(part, part.earlier, 1), present_coat(part), *later_coats(part)]


def open_coats(part: Part) -> list[Coat]:
    """The coats that are not yet loaded, so that the agents may still move them."""
    if part.part_status in ("waiting", "planned"):
        return [present_coat(part), *later_coats(part)] if part.later else [present_coat(part)]
    return later_coats(part) if part.later and part.part_status != "cancelled" else []


def has_work_left(part: Part) -> bool:
    """Whether a coat of it is still to be painted."""
    return part.part_status in ("waiting", "planned", "loaded") or (part.part_status == "painted" and bool(part.later))


def has_rack_place(part: Part) -> bool:
    """Whether the door has had the coat with which it takes its place. For a door that is on the line."""
    return len(part.earlier) >= part.rack_coat or part.part_status in ("painted", "drying")


def has_begun(part: Part) -> bool:
    """Whether the door has a place on the rack, or is loaded and so about to take one."""
    return len(part.earlier) >= part.rack_coat or part.part_status in ("loaded", "painted", "drying")


def with_finish(shop: Shop, part: Part) -> Part:
    """A door as it arrives: the list's `operation` becomes the coats that the shop has for it today."""
    if not shop.finishes or part.finish or (coats := shop.coats_of(part.opn_type)) == (part.opn_type,):
        return part
    return replace(part, finish=part.opn_type, opn_type=coats[0], later=tuple(map(OtherCoat, coats[1:])))


def with_coats(part: Part, coats: Iterable[Coat]) -> Part:
    """The door with these open coats in their new places."""
    for coat in coats:
        if coat.number == part.coat:
            part = replace(
                part,
                part_status="planned" if coat.holder else "waiting",
                curr_assignment=coat.holder,
                cycle=coat.cycle,
                length=coat.length,
                tools=coat.tools,
            )
        else:
            later = list(part.later)
            later[coat.number - part.coat - 1] = OtherCoat(
                coat.operation, coat.holder, coat.cycle, coat.length, coat.tools
            )
            part = replace(part, later=tuple(later))
    return part


def expose(part: Part) -> Part:
    """Put a door back outside the gate, with no holder for its present coat or any after it."""
    later = tuple(OtherCoat(coat.operation) for coat in part.later)
    return replace(
        part, part_status="waiting", curr_assignment=None, cycle=None, length=1, tools=(), ended_at=None, later=later
    )


def without_plan(part: Part) -> Part:
    """The door with all its open coats exposed. A coat that is loaded or painted stays as it is."""
    return with_coats(part, (coat.held_by(None) for coat in open_coats(part)))


def on_to_next_coat(part: Part) -> Part:
    """A painted door comes out, and its next coat becomes its present one."""
    done = OtherCoat(part.opn_type, part.curr_assignment, part.cycle, part.length, part.tools, part.ended_at)
    following, *later = part.later
    return replace(
        part,
        part_status="planned" if following.workstation else "waiting",
        opn_type=following.operation,
        curr_assignment=following.workstation,
        cycle=following.cycle,
        length=following.length,
        tools=following.tools,
        ended_at=None,
        pin=None,  # it was for the coat that is done
        earlier=(*part.earlier, done),
        later=tuple(later),
    )


def _others(part: Part, coats: Iterable[OtherCoat], first_number: int) -> list[Coat]:
    door = part.part_id
    return [
        Coat(coat_id(door, number), part, number, coat.operation, coat.workstation, coat.cycle, coat.length, coat.tools)
        for number, coat in enumerate(coats, first_number)
    ]
