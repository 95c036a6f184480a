"""Refuse a list with a coat so long that a unit or a figure must be wrong."""

from collections.abc import Sequence

from blackboard.errors import BadInput
from blackboard.stored.records import Part
from blackboard.stored.shop import Shop, Workstation
from coordinator.reading.limits import MAX_COAT_CYCLES
from coordinator.reading.spelling import quoted


def refuse_long_coats(parts: Sequence[Part], shop: Shop, file_name: str) -> None:
    """A workstation that the part may not use does not count. The shop file has already limited `cycles` alone."""
    by_area = {name: workstation for name, workstation in shop.workstations.items() if workstation.area_per_cycle}
    for name, workstation in by_area.items():
        largest: dict[str, Part] = {}  # of each finish
        for part in parts:
            if _area(part) >= _area(largest.get(part.opn_type, part)) and (
                workstation.takes(*part.part_dim) and name in (part.workstations or shop.workstations)
            ):
                largest[part.opn_type] = part
        for finish, part in largest.items():
            for coat in filter(workstation.offers, dict.fromkeys(shop.coats_of(finish))):
                if _is_too_long(workstation, part, coat):
                    size = "{:g} x {:g} mm".format(*part.part_dim)
                    raise BadInput(
                        f"{file_name}: a coat{f' of {quoted(coat)}' if coat else ''} on door {quoted(part.part_id)} "
                        f"({size}) would take more than the limit of {MAX_COAT_CYCLES:,} cycles on {name}; "
                        "check the door's unit, and the booth's area_per_cycle, which is in square metres"
                    )


def _area(part: Part) -> float:
    return part.part_dim[0] * part.part_dim[1]


def _is_too_long(workstation: Workstation, part: Part, coat: str) -> bool:
    try:
        return workstation.cycles_for(*part.part_dim, coat) > MAX_COAT_CYCLES
    except OverflowError:
        return True
