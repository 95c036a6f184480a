import re
from itertools import product
from random import Random

import networkx
import pytest
from msgspec.structs import replace

from blackboard.errors import BadInput
from blackboard.stored.records import Stop
from coordinator.explaining.answers import about_name
from coordinator.floor.events.orders import OrderCancel, OrderDue
from coordinator.reports.summary import summary
from tests.explaining.helpers import KITCHEN, TALL, desk_with, rome, with_calendar
from tests.support.cases import door, doors, shop_of


def told(desk, name):
    desk.settle()
    return about_name(desk.scene(), name).text.splitlines()


def tall(order, count, **fields):
    return doors(f"{order}.", count, size=TALL, label="Tall door", order=order, **fields)


def test_an_order_that_is_on_time():
    desk = desk_with(tall("K1", 19, due_at=int(rome(3, 0).timestamp())), with_calendar(KITCHEN), now=rome(1, 6))
    assert told(desk, "K1")[:2] == [
        "K1: 19 doors, due by Tue 02 Mar 24:00.",
        "It will be ready by Tue 02 Mar 08:00, on time with 16 h to spare.",
    ]


def test_more_is_due_than_there_are_slots():
    due = int(rome(2, 14).timestamp())
    parts = [*tall("K1", 10, due_at=due), *tall("K2", 23, due_at=due), *doors("s", 9, order="K3", due_at=due)]
    desk = desk_with(parts, with_calendar(KITCHEN), now=rome(1, 6), stops=[("W7", Stop(3, 6))])
    text = told(desk, "K2")
    assert text[1] == "It will be ready by Wed 03 Mar 09:00, 19 h late."
    assert text[3:] == [
        "33 doors taller than 1400 mm are due by Tue 02 Mar 14:00, and W2 and W7 have 28 slots.",
        "So at least one of K1 and K2 must be late.",
        "K2 could be on time only by making another order late, or a late one later.",
        "That holds if the stops last as announced.",
    ]


@pytest.mark.parametrize(
    ("parts", "changeover", "count"),
    [
        (tall("K", 7, due_cycle=3), 0, "7 doors taller than 1400 mm are due by cycle 3, and W2 and W7 have 6 slots."),
        (
            doors("r", 4, operation="refinish", order="K", due_cycle=3),
            0,
            "4 doors are due by cycle 3: that takes 4 uses of S1, and there is time for 3.",
        ),
        (
            [door(it, "W1", it, order="K", due_cycle=3) for it in ("white", "refinish")],
            2,
            "2 doors with a list of booths are due by cycle 3, and W1 has 3 slots, "
            "too few for them and the changeovers between their 2 operations.",
        ),
    ],
)
def test_an_order_that_would_be_late_by_itself(parts, changeover, count):
    desk = desk_with(parts, replace(KITCHEN, changeover=changeover))
    assert told(desk, "K")[3:] == [count, "So it would be late even with the line to itself."]


def test_the_change_from_the_last_colour_counts():
    desk = desk_with([door("r", operation="red")], shop_of("A", changeover=2, gate_every=1))
    desk.advance(4)
    desk.inject([door("b", operation="black", order="K", due_cycle=6)])
    assert told(desk, "K")[3] == "1 door is due by cycle 6, and A has 0 slots left after changing over."
    assert "(changeovers take cycles too), so no plan" in summary(desk.plan())


def test_rival_tools():
    shop = shop_of("A B C", tools=dict.fromkeys("STU", 1), operations={it: tuple(it) for it in ("ST", "TU", "SU")})
    desk = desk_with([door(it, operation=it, order="K", due_cycle=2) for it in shop.operations], shop)
    assert told(desk, "K")[3] == (
        "3 doors are due by cycle 2, any two share a tool that exists only once (S, T or U), and there is time for 2."
    )


def test_urgent_parts_come_first():
    desk = desk_with([*tall("K", 6, due_cycle=3), *tall("R", 2, urgent=True)])
    assert told(desk, "K")[3:] == [
        "6 doors taller than 1400 mm are needed for K, and W2 and W7 have 4 slots in time for them "
        "that rush doors leave free.",
        "K could be on time only by moving a rush door or delaying another order.",
    ]


def test_a_crowd_elsewhere_is_not_blamed_and_no_reason_is_made_up():
    parts = [
        *doors("x", 5, "W2", order="X", due_cycle=2),
        *doors("a", 2, "W1"),
        door("k", "W1", order="K", due_cycle=2),
    ]
    assert told(desk_with(parts, policy="paper"), "K")[3:] == [
        "No count of doors and slots proves that it must be late, so a better plan may exist.",
        "Policy paper does not plan for due times.",
    ]


def test_an_order_through_a_shift():
    desk = desk_with(tall("K", 4), replace(KITCHEN, gate_every=5))
    desk.gate()
    desk.record(OrderDue("K", 1))
    assert told(desk, "K")[3].startswith("The gate has let in 2 doors of it for later cycles")
    desk.advance(1)
    assert told(desk, "K")[3].startswith("No cycle that is still to come ends by its due time")
    desk.inject(tall("L", 1, due_cycle=4))
    assert told(desk, "L")[3:] == [
        "It is due before the gate next opens, after cycle 5.",
        "Opening the gate now would have it ready in cycle 3, 3 cycles sooner.",
    ]
    desk.advance(6)
    assert told(desk, "K") == ["K: 4 doors, 4 painted, due by cycle 1.", "It was finished in cycle 2, 1 cycle late."]


def test_an_order_with_a_part_that_fits_nowhere_has_no_finish():
    assert told(desk_with([door("a", order="K"), door("b", size=(600, 9000), order="K")]), "K")[1:] == [
        "It has no finish, with 1 door unplanned:",
        "  1 door: 9000 mm is taller than any booth takes (W2: 2300 mm)",
        "The rest will be painted by cycle 1.",
    ]


def test_names():
    desk = desk_with([door("K", order="K", barcode="4711"), door("p", order="kitchen")])
    assert about_name(desk.scene(), "K").part == about_name(desk.scene(), "4711").part == "K"
    assert about_name(desk.scene(), "K", is_order=True).order == "K"
    with pytest.raises(BadInput, match="unknown door or order 'kitchn'; did you mean 'kitchen'"):
        about_name(desk.scene(), "kitchn")
    desk.record(OrderCancel("kitchen"))
    with pytest.raises(BadInput, match="was cancelled"):
        about_name(desk.scene(), "kitchen")


def can_meet(parts, deadlines, stop):
    graph, wanted = networkx.Graph(), [part for part in parts if part.order in deadlines]
    graph.add_nodes_from(ids := [part.part_id for part in wanted])
    for part in wanted:
        slots = product(part.workstations, range(1, deadlines[part.order] + 1))
        graph.add_edges_from((part.part_id, it) for it in slots if it[0] != "A" or not stop.first <= it[1] <= stop.last)
    return len(networkx.bipartite.maximum_matching(graph, ids)) == 2 * len(ids)


@pytest.mark.parametrize("policy", ["lookahead", "paper"])
def test_a_reason_is_given_exactly_where_a_matching_shows_it_true(policy):
    late = 0
    for random in map(Random, range(40)):
        dues, stop = {order: random.randint(1, 7) for order in "KLMN"}, Stop(2, random.randint(2, 4))
        parts = [
            door(f"p{n}", " ".join(random.sample("ABC", random.randint(1, 2))), order=order, due_cycle=dues[order])
            for n, order in enumerate(random.choices("KLMN", k=16))
        ]
        desk = desk_with(parts, shop_of("A B C"), policy=policy, stops=[("A", stop)])
        orders = desk.plan().orders
        for name in (it.order for it in orders if it.late_cycles):
            text, late = " ".join(told(desk, name)), late + 1
            promised = {it.order: it.due_cycle + it.late_cycles for it in orders} | {name: dues[name]}
            assert ("line to itself" in text) != can_meet(parts, {name: dues[name]}, stop)
            assert ("No count" in text) == can_meet(parts, promised, stop)
            assert policy == "paper" or "No count" not in text
            for named in re.findall("So at least one of (.*?) must", text):
                assert not can_meet(parts, {it: dues[it] for it in re.findall("[KLMN]", named)}, stop)
            for wanted, slots in re.findall(r"(\d+) doors? .*? ha(?:ve|s) (\d+) slot", text):
                assert int(wanted) > int(slots)
    assert late > 40


def test_an_order_that_was_cut_short_names_its_cancelled_doors():
    desk = desk_with(doors("d", 9, order="K"), shop_of("A", gate_every=3))
    desk.advance(6)
    desk.record(OrderCancel("K"))
    assert told(desk, "K")[0] == "K: 6 doors, 6 painted, 3 more cancelled, no due time."
