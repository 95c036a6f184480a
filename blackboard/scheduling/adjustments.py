"""The paper's local adjustments: after an event, what can keep its place does so, and the rest is exposed."""

from collections import Counter
from collections.abc import Iterator

from msgspec.structs import replace

from blackboard.coats import Coat, expose, open_coats, present_coat, without_plan
from blackboard.kinds import Lot, suitable
from blackboard.line import Line
from blackboard.scheduling.changeovers import in_wrong_colour
from blackboard.scheduling.flow import Flow
from blackboard.scheduling.rack import Occupancy, stays
from blackboard.scheduling.timetable import kept_as_booked
from blackboard.stored.records import NEVER, Part


def adjust_loaded(after: Line, loaded: list[Part]) -> Iterator[Part]:
    """The loaded doors that change. `after` has none of them yet. If too few can stay, urgent and earlier ones do."""
    shop, ended = after.setup.shop, after.floor.cycle
    in_use = Counter(after.in_use)
    queues = {name: [part for at, part in after.inside[name].items() if at > ended] for name in shop.workstations}
    for part in sorted(loaded, key=lambda part: (not part.urgent, part.batch_number, part.cycle, part.file_order)):
        name = part.curr_assignment or ""
        if name not in suitable(shop, part) or len(queues[name]) >= shop.buffer:
            yield expose(part)
            continue
        coat = present_coat(part).booked(shop, name, part.cycle or 0)
        cycles = [cycle for cycle in coat.cycles if cycle > ended]
        uses = [(tool, cycle) for tool in coat.tools for cycle in cycles]
        is_open = all(map(after.availability(name).is_open, cycles))
        if coat.length != part.length or not is_open or any(in_use[use] >= after.tools[use[0]] for use in uses):
            yield expose(part)
            continue
        in_use.update(uses)
        queues[name].append(part)
        if coat.tools != part.tools:
            yield replace(part, tools=coat.tools)
    for name, queue in queues.items():
        yield from map(expose, in_wrong_colour(after, name, queue))


def loaded_without_a_place(after: Line) -> Iterator[Part]:
    """Loaded doors that are about to begin, though the rack has become too full. The last to begin give way."""
    if (places := after.setup.shop.rack) is None:
        return
    # Planned coats may yet move, so only a door with none left is sure to leave.
    certain = [
        stay._replace(last=NEVER) if open_coats(stay.part) else stay
        for stay in stays(after)
        if not stay.first or stay.part.part_status == "loaded"
    ]
    kept = [stay for stay in certain if not stay.first]
    for stay in sorted((stay for stay in certain if stay.first), key=lambda stay: (stay.first, stay.part.file_order)):
        if Occupancy(kept).in_cycle(stay.first) < places:
            kept.append(stay)
        else:
            yield expose(stay.part)


def strand(after: Line) -> Iterator[Part]:
    """Where workstations will stop with no known end, mark the parts that they cannot get to, least pressing first.

    Counting is exact for simple coats only. The planners themselves leave out any other door that they cannot finish.
    """
    leaving = [name for name in after.working if after.availability(name).stops_for_good]
    outside = (part for part in after.parts.values() if part.part_status in ("waiting", "planned"))
    confined: dict[Lot, list[Part]] = {}
    for part in sorted(outside, key=lambda part: part.file_order) if leaving else ():
        lot = after.kinds.lot_of(replace(part, stranded=False))
        if lot.is_simple and lot.options and lot.options.keys() <= set(leaving):
            confined.setdefault(lot, []).append(part)
    time_left = [after.availability(name) for name in leaving]

    def changes(lot: Lot) -> dict[int, int]:
        """By workstation that has time for it, the cycles of changeover that come first."""
        fitting = ((at, time_left[at]) for at, name in enumerate(leaving) if name in lot.options)
        return {at: free.changeover_to(lot.operation) for at, free in fitting if free.earliest(lot.operation) < NEVER}

    lots = sorted(confined, key=lambda lot: (not lot.urgent, lot.due, lot.batch, min(changes(lot).values(), default=0)))
    flow = Flow([len(confined[lot]) for lot in lots], [dict.fromkeys(changes(lot), 0) for lot in lots], len(leaving))
    for at, free in enumerate(time_left):
        flow.seat(at, [free.up_to(NEVER)], {})
    flow.fill()
    stranded = {part.part_id for at, left in flow.left.items() for part in confined[lots[at]][-left:]}
    for part in after.parts.values():
        if part.stranded != (part.part_id in stranded):
            yield replace(without_plan(part), stranded=not part.stranded)


def displaced(after: Line) -> Iterator[Coat]:
    """The planned coats that cannot stay where they are, exposed. A door's later coats go with them.

    The rack is left to the negotiation, since nobody knows yet when the doors of those coats will leave it.
    """
    kept = kept_as_booked(after)
    for part in after.parts.values():
        if part.later or (part.curr_assignment and part.part_id not in kept):
            yield from (coat.held_by(None) for coat in open_coats(part) if coat.holder and coat.id not in kept)
