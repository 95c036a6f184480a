"""Why a part has no place, in a planner's words."""

from math import inf

from msgspec.structs import replace

from blackboard.coats import Coat, has_begun, open_coats
from blackboard.kinds import suitable
from blackboard.line import Line
from blackboard.stored.records import Part
from blackboard.stored.shop import Range, Shop, Workstation
from coordinator.plans.wording import counted, listed


def why_unplanned(line: Line, part: Part) -> str:
    """A door is planned whole or not at all, so the reason may lie with a later coat. Then that coat is named."""
    if part.hold and part.hold.until is None:
        return f"it is on hold ({part.hold.reason})" if part.hold.reason else "it is on hold"
    coats = open_coats(part)
    options = [line.kinds.of_coat(coat).options for coat in coats]
    if not all(options):
        return _about(line, coats[options.index({})])
    if not part.stranded and not line.negotiation.has_plan:
        return "the agents have not placed it yet"
    places = line.setup.shop.rack
    if places and not has_begun(part) and (stuck := line.until_changed("stuck", lambda: _stuck(line))) >= places:
        return f"the rack is full, with {counted(stuck, 'door')} that cannot go on"
    for coat, names in reversed(list(zip(coats, options, strict=True))):
        if all(line.availability(name).stops_for_good for name in names):
            return _about(line, coat)
    return "the agents found no place for it"


def as_part(coat: Coat) -> Part:
    """The door as if it waited for this coat alone."""
    door = coat.part
    pin = door.pin if coat.number == door.coat else None
    return replace(door, part_status="waiting", opn_type=coat.operation, pin=pin, earlier=(), later=())


def coat_text(coat: Coat) -> str:
    return f"coat {coat.number} of {coat.part.coats} ({coat.operation})"


def _stuck(line: Line) -> int:
    """The doors on the rack with a coat that has no place, so that they never leave it."""
    begun = (door for door in line.parts.values() if has_begun(door))
    return sum(any(coat.cycle is None for coat in open_coats(door)) for door in begun)


def _about(line: Line, coat: Coat) -> str:
    reason, shop = _why_nowhere(line, as_part(coat)), line.setup.shop
    fits_somewhere = any(booth.takes(*coat.part.part_dim) for booth in shop.workstations.values())
    if coat.part.coats == 1 or not fits_somewhere:
        return reason
    return f"{coat_text(coat)}{' ' if reason.startswith('waits') else ': '}{reason}"


def _why_nowhere(line: Line, part: Part) -> str:
    shop = line.setup.shop
    if names := list(suitable(shop, part)):
        return "waits because " + listed(dict.fromkeys(why_unavailable(line, name, part) or "" for name in names))
    if oversize := _beyond_all(shop, part):
        return oversize
    if part.pin:
        return f"pinned to {part.pin}, but {why_unsuitable(shop, part.pin, part)}"
    allowed = part.workstations or tuple(shop.workstations)
    fitting = [name for name in allowed if name in shop.workstations and shop.workstations[name].takes(*part.part_dim)]
    if not fitting and not part.workstations:
        return "no booth takes both a width of {:g} mm and a height of {:g} mm".format(*part.part_dim)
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
            return f"{name} paints only named operations, and the door has none (see --operation)"
        return f"{name} does not offer {part.opn_type}"
    if name in part.rejected_by:
        return f"it was rejected at {name}"
    if part.workstations and name not in part.workstations:
        return f"{name} is not among the booths that the list gives it ({' '.join(part.workstations)})"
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
    stops = line.floor.stops.get(name, ())
    if part.part_status == "waiting" and (ends := [stop.first for stop in stops if not stop.last]):
        when = "" if line.setup.shop.calendar else f" in cycle {min(ends)}"
        return f"{name} stops{when} with no known end, before it can get to it"
    return None


def _beyond_all(shop: Shop, part: Part) -> str | None:
    for side, (less, more) in enumerate((("narrower", "wider"), ("shorter", "taller"))):
        size, ranges = part.part_dim[side], {name: _reach(booth, side) for name, booth in shop.workstations.items()}
        least, most = min(ranges, key=lambda name: ranges[name][0]), max(ranges, key=lambda name: ranges[name][1])
        if size > ranges[most][1]:
            return f"{size:g} mm is {more} than any booth takes ({most}: {ranges[most][1]:g} mm)"
        if size < ranges[least][0]:
            return f"{size:g} mm is {less} than any booth takes ({least}: {ranges[least][0]:g} mm)"
    return None


def _reach(workstation: Workstation, side: int) -> Range:
    """The least and the most that one side of a part may measure, turned where that is allowed."""
    ranges = [limits or (0.0, inf) for limits in (workstation.width, workstation.height)]
    usable = ranges if workstation.rotate else [ranges[side]]
    return min(low for low, _ in usable), max(high for _, high in usable)


def _window(workstation: Workstation) -> str:
    sides = ("{:g}–{:g}".format(*side) if side else "any" for side in (workstation.width, workstation.height))
    return " × ".join(sides) + " mm"
