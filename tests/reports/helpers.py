from blackboard.stored.records import Stop
from blackboard.stored.shop import Look
from coordinator.floor.events.decisions import PartCancel, PartUrgent
from coordinator.running.embedded import embedded_desk, plan_parts
from tests.explaining.helpers import rome, with_calendar
from tests.support.cases import door, doors, shop_of

HOSTILE = ["=1+1", "+1", "-1", "@SUM(A1)", "'=1", "a;=1+1", "007", "1E5", "<r><t>x</t></r>", '"><img src=x>', "Tür"]
MID_SHIFT = "if the gate stays shut until cycle 3 has ended and loaded doors stay where they are"


def hostile_plan():
    return plan_parts(shop_of("<b>W1"), [door(text, label=text, order=text, barcode=text) for text in HOSTILE])


def mid_shift_plan():
    """Cycles 1 and 2 are painted, 3 is loaded, and the gate next opens before cycle 4."""
    desk = embedded_desk(shop_of("W1 W2", gate_every=3))
    desk.inject([*doors("a", 8, "W1", "white"), *doors("b", 4, "W2", "grey"), door("lost", "W9"), door("gone")])
    desk.record(PartCancel("gone"))
    desk.advance(2)
    desk.record(PartUrgent("a8"))
    return desk.plan(settled=True)


def kitchens_plan():
    """From Monday 10:00, W1 paints white in cycles 1 and 2, is stopped in 3, changes in 4 and 5, and paints 6 and 7."""
    looks = {"navy": Look(colour="#001040", mark="N")}
    shop = with_calendar(shop_of("W1 W2", changeover=2, gate_every=2, looks=looks))
    parts = [
        *doors("w", 2, "W1", "white", order="K1", due_cycle=2),
        *doors("n", 2, "W1", "navy", order="K2", due_at=int(rome(2, 8).timestamp())),
    ]
    return plan_parts(shop, parts, stops=[("W1", Stop(3, 3))], now=rome(1, 10))
