"""The answer of `verify`. Its JSON is a stored format: add fields, never rename."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from msgspec import Struct
from msgspec.structs import replace

from blackboard.stored.records import NEVER
from coordinator.plans.bounds import lateness_bound, makespan_bound, urgent_wait_bound
from coordinator.plans.forecast import assumptions
from coordinator.plans.wording import counted, some_of
from coordinator.reading.spelling import name_key
from coordinator.verifying.finishes import drying_seconds
from coordinator.verifying.fitting import misfits
from coordinator.verifying.places import Place, by_door, places_of
from coordinator.verifying.proposal import Proposal
from coordinator.verifying.queues import changeover_count
from coordinator.verifying.rules import Fault, faults_of, ways_to_finish
from coordinator.verifying.situation import Situation


class Promise(Struct, frozen=True):
    order: str
    due_cycle: int
    finish_cycle: int  # of the parts that have a place
    late_cycles: int
    dry_cycle: int = 0  # the last in which one of them is painted or wet, which is what counts


class Verdict(Struct, frozen=True, kw_only=True):
    format: int = 1
    valid: bool
    faults: list[Fault]
    notes: list[str]
    assigned: int  # doors with a place for every coat
    unplanned: int
    makespan: int
    lower_bound: int
    urgent_wait: int
    urgent_wait_bound: int
    optimal: bool  # proven: it is valid, and the makespan, the urgent wait and the lateness meet their bounds
    lateness: int  # the worst
    lateness_bound: int
    changeovers: int
    orders: list[Promise]  # those with a due time, the latest first
    assumes: str  # what the bounds take as given
    coats: int = 0  # of the assigned doors


def verify(situation: Situation, proposal: Proposal) -> Verdict:
    """Every figure is worked out from the assignments, whatever the plan says of itself."""
    notes, parts, stated = list(situation.notes), situation.parts, proposal.makespan
    last = max((entry.cycle for entry in proposal.assignments), default=0)
    if stated not in (None, last):
        notes.append(f"the plan gives its makespan as {stated}, but its last cycle is {last}")
    proposal = _as_spelled(situation, _without_archived(situation, proposal, notes))
    places = places_of(situation, proposal.assignments)
    faults = list(faults_of(situation, proposal, places))
    notes += _about_history(situation, places)

    doors = by_door(places)
    whole = {part_id for part_id, coats in doors.items() if len(coats) == parts[part_id].coats}
    coats = [place for own in doors.values() for place in own.values()]
    fixed = places_of(situation, ())
    stated_dry = {} if situation.live else {order.order: order.dry_cycle or 0 for order in proposal.orders or ()}
    orders, makespan = _promises(situation, coats, stated_dry), max((place.last for place in coats), default=0)
    lateness, wait = max([0, *(order.late_cycles for order in orders)]), sum(_waits(coats))
    # Workstations that stop for good may leave parts over. The bounds are then for those that a valid plan paints.
    line = situation.as_line({part_id for part_id, part in parts.items() if not part.stranded} if faults else whole)
    least_end = max([makespan_bound(line, lateness, makespan)[0], *(place.last for place in fixed)])
    rush = _waits(place for place in coats if not place.coat.is_fixed and not faults)
    least_wait = urgent_wait_bound(line, rush) + sum(_waits(fixed))
    late_anyway = _promises(situation, fixed, stated_dry)
    least_late = max([lateness_bound(line) % NEVER, *(order.late_cycles for order in late_anyway)])
    left_out = [part for part_id, part in parts.items() if part.part_status != "cancelled" and part_id not in whole]
    is_whole = not faults and all(part.stranded or not ways_to_finish(situation, part) for part in left_out)
    return Verdict(
        valid=not faults,
        faults=faults,
        notes=notes,
        assigned=len(whole),
        unplanned=len(left_out),
        makespan=makespan,
        lower_bound=least_end,
        urgent_wait=wait,
        urgent_wait_bound=least_wait,
        optimal=is_whole and (makespan, wait, lateness) == (least_end, least_wait, least_late),
        lateness=lateness,
        lateness_bound=least_late,
        changeovers=changeover_count(places),
        orders=orders,
        assumes=assumptions(line),
        coats=sum(parts[part_id].coats for part_id in whole),
    )


def _without_archived(situation: Situation, proposal: Proposal, notes: list[str]) -> Proposal:
    """A line forgets the batches that it has archived, while a plan saved earlier still has them."""
    if not situation.live:
        return proposal
    ended = situation.floor.cycle
    kept = [
        row for row in proposal.assignments if row.part in situation.parts or not (row.batch and 0 < row.cycle <= ended)
    ]
    if gone := len({row.part for row in proposal.assignments} - {row.part for row in kept}):
        notes.append(f"{counted(gone, 'door')} in ended cycles no longer on the line, and taken as archived")
    cancelled = [row for row in proposal.cancelled if row.part in situation.parts]
    return replace(proposal, assignments=kept, cancelled=cancelled)


def _as_spelled(situation: Situation, proposal: Proposal) -> Proposal:
    """With the shop's spelling of workstations."""
    names = {name_key(name): name for name in situation.shop.workstations}
    rows = [
        replace(row, workstation=names.get(name_key(row.workstation), row.workstation)) for row in proposal.assignments
    ]
    return replace(proposal, assignments=rows)


def _promises(situation: Situation, places: list[Place], stated_dry: dict[str, int]) -> list[Promise]:
    """Files do not say when a painted door was dry. So for an order that is painted, the plan's own word is taken."""
    orders: defaultdict[str, list[Place]] = defaultdict(list)
    for place in places:
        door = place.coat.door
        if door.order_name in situation.dues and place.coat.number == door.coats:
            orders[door.order_name].append(place)
    found = []
    for order, last_coats in orders.items():
        due, dry = situation.dues[order].cycle, max(place.wet_until for place in last_coats)
        if all(place.coat.is_painted for place in last_coats) and any(
            drying_seconds(situation.shop, place.coat.part.opn_type) for place in last_coats
        ):
            dry = max(dry, stated_dry.get(order, 0))
        found.append(Promise(order, due, max(place.last for place in last_coats), max(0, dry - due), dry))
    return sorted(found, key=lambda promise: (-promise.late_cycles, promise.order))


def _waits(places: Iterable[Place]) -> list[int]:
    """A rush door's wait is that of its last coat."""
    return [place.last for place in places if place.coat.door.urgent and place.coat.number == place.coat.door.coats]


def _about_history(situation: Situation, places: list[Place]) -> Iterator[str]:
    shop = situation.shop
    painted = list({place.coat.name: place.coat for place in places if place.coat.is_painted}.values())
    if painted:
        what = "painted coat" if any(coat.door.coats > 1 for coat in painted) else "painted door"
        yield f"{counted(len(painted), what)} taken as history, since the shop may have changed"
    odd = [
        coat.name
        for coat in painted
        if (name := coat.part.curr_assignment or "") not in shop.workstations or any(misfits(shop, name, coat.part))
    ]
    if odd:
        yield f"today's shop would not allow what was done with {some_of(odd)}"
