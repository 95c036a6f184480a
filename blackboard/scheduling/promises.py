"""Which events are everyday ones, and what the plan has to keep while the workstations absorb them.

A repaint, a reject, a hold, a cancellation, a rush door or a short stop leaves the plan standing, with a few coats
exposed. The plan is then mended rather than made anew. Mending keeps three *promises*: an order that was on time stays
so, a late one gets no later, and the finish gives way by no more than the event explains.
"""

from collections.abc import Sequence
from math import ceil

from blackboard.coats import Coat
from blackboard.line import Line
from blackboard.scheduling.merit import Ends
from blackboard.stored.change import Change
from blackboard.stored.negotiation import Deadlines
from blackboard.stored.records import NEVER, Floor, Queues

MOST_DOORS = 12  # that an everyday event may expose
MOST_RUSH_DOORS = 5  # that it may bring
LONGEST_SHORT_STOP = 12  # cycles


def is_everyday(before: Line, event: Change, after: Line) -> bool:
    negotiation = before.negotiation
    plan_stands = negotiation.has_plan or (negotiation.promises is not None and not negotiation.thought)
    same_shop = (after.setup, after.tools) == (before.setup, before.tools)
    same_dues = all(after.dues.get(order, due).is_same_promise(due) for order, due in before.dues.items())
    known = (*before.parts, *event.recalled)
    arrivals = after.parts.keys() - known
    only_rush = len(arrivals) <= MOST_RUSH_DOORS and all(after.parts[part_id].urgent for part_id in arrivals)
    brings_its_dues = after.dues.keys() - before.dues.keys() <= {
        after.parts[part_id].order_name for part_id in after.parts.keys() - before.parts.keys()
    }
    return (
        after.setup.policy == "lookahead"
        and plan_stands
        and same_shop
        and same_dues
        and brings_its_dues
        and _only_short_stops(before.floor, after.floor)
        and (not arrivals or (only_rush and bool(before.coats)))
        and len(_exposed_doors(after)) <= MOST_DOORS
    )


def promises_after(after: Line, former: Queues) -> Deadlines:
    """`orders` has when each must be dry, `batches` their finishes before any gives way, and `finish` the limit."""
    batches = Ends(after, former).batches
    finish = max(batches.values(), default=after.floor.gate_due)
    dry = dry_cycles(after, former)
    if not after.exposed:
        return Deadlines(orders=dry, batches=batches, finish=finish)
    orders = {order: max(due.cycle, dry.get(order, 0)) for order, due in after.dues.items()}
    for coats in _exposed_doors(after):
        # No plan could do better for this door, so this much is the event's own doing.
        last, door = _soonest_end(after, coats), coats[0].part
        batches[door.batch_number] = max(batches.get(door.batch_number, finish), last)
        if door.order_name in orders:
            orders[door.order_name] = max(orders[door.order_name], after.drying.wet_until(coats[-1].operation, last))
    return Deadlines(orders=orders, batches=batches, finish=min(NEVER, max(batches.values()) + _delay_explained(after)))


def dry_cycles(line: Line, queues: Queues) -> dict[str, int]:
    """When each order that has a coat in these queues, or a door in the room, is dry. It need not be due."""
    dry: dict[str, int] = {}
    ends = [
        (part.order_name, line.drying.door_wet_until(part)) for room in line.inside.values() for part in room.values()
    ]
    for queue in queues.values():
        known = ((line.coats.get(coat), cycle) for coat, cycle in queue.items())
        last = {(coat.part.order_name, coat.operation): cycle for coat, cycle in known if coat}
        ends += ((order, line.drying.wet_until(operation, cycle)) for (order, operation), cycle in last.items())
    for order, cycle in ends:
        dry[order] = max(cycle, dry.get(order, 0))
    return dry


def _only_short_stops(before: Floor, after: Floor) -> bool:
    """Time that is won back, by an early opening or a repair, is worth a new plan."""
    if (before.gate_due, before.silent) != (after.gate_due, after.silent):
        return False
    for name in before.stops.keys() | after.stops.keys():
        old = {stop for stop in before.stops.get(name, ()) if (stop.last or NEVER) > after.cycle}
        new = set(after.stops.get(name, ()))
        if old - new or any((stop.last or NEVER) - stop.first >= LONGEST_SHORT_STOP for stop in new - old):
            return False
    return True


def _exposed_doors(line: Line) -> list[list[Coat]]:
    doors: dict[str, list[Coat]] = {}
    for coats in line.exposed.values():
        for coat in coats.values():
            doors.setdefault(coat.part.part_id, []).append(coat)
    return [sorted(coats, key=lambda coat: coat.number) for coats in doors.values()]


def _soonest_end(line: Line, coats: Sequence[Coat]) -> int:
    """The last cycle of a door's exposed coats, if no other door were in their way."""
    ready, last = line.ready_from(coats[0]), 0
    for coat in coats:
        lot = line.lots[coat.id]
        last = min(
            line.availability(name).start(coat.operation, length, ready) + length - 1
            for name, length in lot.lengths.items()
        )
        ready = line.drying.next_coat_from(coat.operation, last)
    return last


def _delay_explained(line: Line) -> int:
    """The exposed work, shared among the workstations that can do it, and a changeover to its colour."""
    work = sum(len(coats) * min(lot.lengths.values()) / len(lot.options) for lot, coats in line.exposed.items())
    longest = max(min(lot.lengths.values()) for lot in line.exposed)
    colours = {lot.operation for lot, _ in line.negotiable()}
    changeover = max(line.changeover(before, lot.operation) for lot in line.exposed for before in colours)
    return max(ceil(work), longest) + changeover
