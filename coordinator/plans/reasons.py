"""Why a part has no place, in a planner's words."""

from math import inf

from blackboard.kinds import suitable
from blackboard.line import Line
from blackboard.stored.records import Part
from blackboard.stored.shop import Range, Shop, Workstation
from coordinator.plans.wording import listed


def why_unplanned(line: Line, part: Part) -> str:
    shop = line.setup.shop
    if line.kinds.of(part).options and not line.negotiation.has_plan:
        return "the agents have not placed it yet"
    if names := list(suitable(shop, part)):
        return "waits because " + listed(dict.fromkeys(why_unavailable(line, name, part) or "" for name in names))
    if oversize := _beyond_all(shop, part):
        return oversize
    if part.pin:
        return f"pinned to {part.pin}, but {why_unsuitable(shop, part.pin, part)}"
    allowed = part.workstations or tuple(shop.workstations)
    fitting = [name for name in allowed if name in shop.workstations and shop.workstations[name].takes(*part.part_dim)]
    if not fitting and not part.workstations:
        return "no workstation takes both a width of {:g} mm and a height of {:g} mm".format(*part.part_dim)
    causes = [why_unsuitable(shop, name, part) or "" for name in fitting or allowed]
    return "; ".join(causes[:4]) + (f"; and {len(causes) - 4} more" if causes[4:] else "")


def why_unsuitable(shop: Shop, name: str, part: Part) -> str | None:
    """Why this workstation may never paint the part, or None if it may."""
    workstation = shop.workstations.get(name)
    if workstation is None:
        return f"{name} is no longer in the shop"
    if not workstation.takes(*part.part_dim):
        return "{} takes {}, not {:g} × {:g} mm".format(name, _window(workstation), *part.part_dim)
    if not workstation.offers(part.opn_type):
        if not part.opn_type:
            return f"{name} paints only named operations, and the part has none (see --operation)"
        return f"{name} does not offer {part.opn_type}"
    if name in part.rejected_by:
        return f"it was rejected at {name}"
    if part.workstations and name not in part.workstations:
        return f"{name} is not among its workstations ({' '.join(part.workstations)})"
    if part.pin not in (None, name):
        return f"it is pinned to {part.pin}"
    return None


def why_unavailable(line: Line, name: str, part: Part) -> str | None:
    """Why a workstation that suits the part cannot be counted on for it, or None if it can."""
    if (stop := line.floor.stop_of(name)) and stop.last is None:
        return f"{name} is down"
    if missing := [tool for tool in line.setup.shop.tools_for(name, part.opn_type) if not line.tools.get(tool)]:
        return f"there is no copy of {listed(missing)}"
    if name in line.floor.silent:
        return f"the agent of {name} is silent"
    if part.part_status == "waiting" and (ends := [it.first for it in line.floor.stops.get(name, ()) if not it.last]):
        return f"{name} stops in cycle {min(ends)} with no known end, before it can get to it"
    return None


def _beyond_all(shop: Shop, part: Part) -> str | None:
    for side, (less, more) in enumerate((("narrower", "wider"), ("shorter", "taller"))):
        size, ranges = part.part_dim[side], {name: _reach(it, side) for name, it in shop.workstations.items()}
        least, most = min(ranges, key=lambda name: ranges[name][0]), max(ranges, key=lambda name: ranges[name][1])
        if size > ranges[most][1]:
            return f"{size:g} mm is {more} than any workstation takes ({most}: {ranges[most][1]:g} mm)"
        if size < ranges[least][0]:
            return f"{size:g} mm is {less} than any workstation takes ({least}: {ranges[least][0]:g} mm)"
    return None


def _reach(workstation: Workstation, side: int) -> Range:
    """The least and the most that one side of a part may measure, turned where that is allowed."""
    ranges = [limits or (0.0, inf) for limits in (workstation.width, workstation.height)]
    usable = ranges if workstation.rotate else [ranges[side]]
    return min(low for low, _ in usable), max(high for _, high in usable)


def _window(workstation: Workstation) -> str:
    sides = ("{:g}–{:g}".format(*side) if side else "any" for side in (workstation.width, workstation.height))
    return " × ".join(sides) + " mm"
