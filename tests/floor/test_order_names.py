"""One order has one name, however it is typed."""

from msgspec.structs import replace

from coordinator.floor.events.arrivals import Inject
from coordinator.floor.events.orders import OrderCancel, OrderDue
from tests.floor.lines import orders, running
from tests.support.cases import doors


def test_a_later_batch_joins_the_order_in_the_lines_spelling():
    desk = running(doors("x", 2, order="Müller", due_cycle=3), names="A")
    desk.record(Inject([*doors("y", 1, order="MÜLLER"), *doors("z", 1, order="Mu\u0308ller")]))
    assert {name: (order.parts, order.late_cycles) for name, order in orders(desk).items()} == {"Müller": (4, 1)}
    assert desk.record(OrderDue("müller", 9)).text == "Müller is now due by the end of cycle 9."


def test_so_it_does_when_the_order_has_left_the_line():
    desk = running(doors("x", 2, order="Meyer"), names="A")
    desk.record(OrderCancel("meyer"))
    desk.record(Inject(doors("y", 1, order="MEYER")))
    assert list(orders(desk)) == ["Meyer"]


def test_twins_that_an_earlier_release_stored_stay_apart():
    twins = [*doors("x", 1, order="Meyer"), *doors("y", 2, order="MEYER")]
    desk = running(twins, names="A")
    desk.record(Inject([replace(part, part_id=f"more-{part.part_id}") for part in twins]))
    assert {name: order.parts for name, order in orders(desk).items()} == {"Meyer": 2, "MEYER": 4}
    assert desk.record(OrderCancel("Meyer")).text == "Order Meyer is cancelled: 2 unpainted doors."
