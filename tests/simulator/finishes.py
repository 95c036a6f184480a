"""The rules for doors with several coats: each coat has its length, no door is loaded wet, and the rack has room."""

from collections import defaultdict
from itertools import pairwise
from math import ceil

from tests.simulator.ledger import FOREVER, PAINTED
from tests.simulator.rules import require


def wet_until(ledger, coat):
    shop = ledger.setup.shop
    return coat.cycle + ceil(shop.drying.get(coat.opn_type, 0) * 60 / (shop.cycle_seconds or 1))


def check_loading(ledger, coat, drying_was):
    """Call before the ledger has the opening. The simulator's clock hardly moves, so doors dry by the count alone."""
    door = ledger.parts[coat.door]
    require(door.hold is None or (door.hold.until or FOREVER) <= ledger.floor.cycle, "no held door is loaded", coat)
    require(drying_was.get(coat.door, 0) <= ledger.floor.cycle, "no wet door is loaded", coat)


def check_plan(ledger, drying_was):
    """`drying_was` has, for each door, the last wet cycle of the latest coat that it really got."""
    floor, shop, doors = ledger.floor, ledger.setup.shop, defaultdict(list)
    for coat in ledger.coats("waiting", "planned", "loaded", *PAINTED):
        doors[coat.door].append(coat)
    stays = []
    for door, coats in doors.items():
        statuses = {coat.part_status for coat in coats}
        require(not {"waiting", "planned"} <= statuses, "a door is planned whole or not at all", door)
        for before, coat in pairwise([None, *coats]):
            if coat.part_status == "planned":
                is_known = before is None or before.part_status in PAINTED
                dry = drying_was.get(door, 0) if is_known else wet_until(ledger, before)
                opening = coat.cycles[0] - 1 - (coat.cycles[0] - 1 - floor.gate_due) % shop.gate_every
                require(dry <= opening, "drying is planned for", coat)
        rack_coat = ledger.parts[door].rack_coat
        if not rack_coat or coats[rack_coat - 1].cycle:
            last = coats[-1]
            leaves = drying_was.get(door, 0) if last.part_status in PAINTED else last.cycle and wet_until(ledger, last)
            stays.append((coats[rack_coat - 1] if rack_coat else None, FOREVER if leaves is None else leaves))
    for first, _ in stays if shop.rack else ():
        if first and first.part_status in ("planned", "loaded") and (begins := first.cycles[0]) > floor.cycle:
            on_the_rack = sum((other.cycles[0] if other else 0) <= begins <= leaves for other, leaves in stays)
            require(on_the_rack <= shop.rack, "the rack has room", first)


def is_rack_blocked(ledger):
    """Whether doors that cannot go on take every place."""
    begun = {name for name, door in ledger.parts.items() if len(door.earlier) >= door.rack_coat}
    begun |= {name for name, door in ledger.parts.items() if door.part_status in ("loaded", "painted")}
    stuck = begun & {coat.door for coat in ledger.coats("waiting")}
    return ledger.setup.shop.rack is not None and len(stuck) >= ledger.setup.shop.rack
