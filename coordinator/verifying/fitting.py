"""Whether a workstation may paint a part. On purpose this repeats the planner's rule and calls none of its code."""

from collections.abc import Iterator

from blackboard.stored.records import Floor, Part
from blackboard.stored.shop import Range, Shop
from coordinator.verifying.downtime import last_cycle_of


def misfits(shop: Shop, name: str, part: Part) -> Iterator[tuple[str, str]]:
    """Each rule that painting the part there would break, with words that follow "but"."""
    booth, (width, height) = shop.workstations[name], part.part_dim
    upright = _within(width, booth.width) and _within(height, booth.height)
    turned = booth.rotate and _within(height, booth.width) and _within(width, booth.height)
    if not upright and not turned:
        yield "size", f"it is {width:g} × {height:g} mm and {name} takes {_span(booth.width)} × {_span(booth.height)}"
    if booth.operations is not None and part.opn_type not in booth.operations:
        yield "operation", f"{name} does not offer {part.opn_type or 'an unnamed operation'}"
    if part.workstations and name not in part.workstations:
        yield "workstations", f"it may go only to {', '.join(part.workstations)}"
    if part.pin is not None and part.pin != name:
        yield "pin", f"it is pinned to {part.pin}"
    if name in part.rejected_by:
        yield "rejected", "it was rejected there"


def places_for(shop: Shop, tools: dict[str, int], floor: Floor, part: Part) -> Iterator[str]:
    """The workstations that could paint the part as things stand, now or after a stop."""
    for name in shop.workstations:
        last = last_cycle_of(floor, name)
        running = name not in floor.silent and (last is None or last > floor.cycle)
        equipped = all(tools.get(tool, 0) for tool in tools_needed(shop, name, part))
        if running and equipped and not any(misfits(shop, name, part)):
            yield name


def tools_needed(shop: Shop, name: str, part: Part) -> tuple[str, ...]:
    return shop.workstations[name].tools.get(part.opn_type, shop.operations.get(part.opn_type, ()))


def _within(size: float, limits: Range | None) -> bool:
    return limits is None or not (size < limits[0] or size > limits[1])


def _span(limits: Range | None) -> str:
    return "any" if limits is None else f"{limits[0]:g}–{limits[1]:g}"
