"""The search on shops so small that the best plan can be worked out. A cycle takes a minute."""

from blackboard.coats import coat_id
from blackboard.stored.records import Hold, Stop
from blackboard.stored.shop import Changeover, Shop, Workstation
from tests.foresight.helpers import checked_draft, line_of, merit_of_draft
from tests.support.cases import door, doors, shop_of

PRIMED = {"finishes": {"white": ("primer", "*")}, "drying": {"primer": 3}, "cycle_seconds": 60}
SLOW = Workstation(area_per_cycle=0.25)
SIZES = {cycles: (500.0, 500.0 * cycles) for cycles in range(1, 6)}  # by the cycles that they take on SLOW


def one_slow_booth(**settings):
    return Shop(workstations={"A": SLOW}, **settings)


def test_a_top_coat_waits_for_the_first_opening_that_finds_the_primer_dry():
    line = line_of(shop_of("A", gate_every=5, **PRIMED), doors("d", 3, operation="white"))
    # The third primer is wet until cycle 6, and so misses the opening after cycle 5.
    assert list(checked_draft(line)["A"].values()) == [1, 2, 3, 6, 7, 11]


def test_other_doors_are_painted_while_primer_dries():
    line = line_of(shop_of("A", gate_every=1, **PRIMED), [*doors("oak", 3, operation="oil"), door("d", "", "white")])
    assert checked_draft(line)["A"] == {"d": 1, "oak1": 2, "oak2": 3, "oak3": 4, coat_id("d", 2): 5}


def test_unequal_doors_are_shared_out_evenly():
    parts = [door(f"d{number}", size=SIZES[cycles]) for number, cycles in enumerate((3, 3, 2, 2, 2))]
    assert merit_of_draft(line_of(Shop(workstations={"A": SLOW, "B": SLOW}), parts)).finishes == (6,)


def test_each_colour_goes_where_it_is_quick():
    shop = Shop(workstations={"A": Workstation(cycles={"gloss": 3}), "B": Workstation(cycles={"matt": 3})})
    queues = checked_draft(line_of(shop, [*doors("g", 4, operation="gloss"), *doors("m", 4, operation="matt")]))
    assert {name: sorted(queue) for name, queue in queues.items()} == {
        "A": ["m1", "m2", "m3", "m4"],
        "B": ["g1", "g2", "g3", "g4"],
    }


def test_a_door_begins_only_when_the_rack_has_a_place():
    line = line_of(shop_of("A B", gate_every=1, rack=2, **PRIMED), doors("d", 4, operation="white"))
    assert merit_of_draft(line).finishes == (10,)  # two doors at a time, for 1 + 3 + 1 cycles


def test_a_short_coat_fills_the_time_before_a_stop():
    parts = [door("tall", size=SIZES[3]), door("front", size=SIZES[2])]
    assert checked_draft(line_of(one_slow_booth(), parts, stops=[("A", Stop(3, 4))]))["A"] == {"front": 2, "tall": 7}


def test_a_door_that_cannot_be_finished_is_not_begun():
    line = line_of(shop_of("A", gate_every=1, **PRIMED), doors("d", 2, operation="white"), stops=[("A", Stop(6))])
    assert sorted(checked_draft(line)["A"]) == ["d1", coat_id("d1", 2)]


def test_no_coat_is_dropped_to_save_a_long_wait():
    stops = [("A", Stop(1, 2000)), ("B", Stop(2))]
    line = line_of(Shop(workstations={"A": SLOW, "B": SLOW}), [door("d", size=SIZES[2], urgent=True)], stops=stops)
    assert checked_draft(line)["A"] == {"d": 2002}


def test_a_unique_tool_is_held_for_a_whole_coat():
    shop = Shop(workstations={"A": SLOW, "B": SLOW}, tools={"gun": 1}, operations={"clear": ("gun",), "oil": ()})
    parts = [*doors("c", 2, "", "clear", SIZES[3]), *doors("o", 2, "", "oil", SIZES[3])]
    assert merit_of_draft(line_of(shop, parts)).finishes == (6,)


def test_light_colours_come_before_dark_ones():
    shop = one_slow_booth(changeover=1, changeovers=(Changeover("black", "white", 6),))
    parts = [door("black", "", "black", SIZES[2]), door("white", "", "white", SIZES[2])]
    assert checked_draft(line_of(shop, parts))["A"] == {"white": 2, "black": 5}


def test_a_door_on_hold_waits_and_holds_up_no_other():
    parts = [door("held", size=SIZES[2], hold=Hold(until=4)), door("here", size=SIZES[2])]
    assert checked_draft(line_of(one_slow_booth(gate_every=2), parts))["A"] == {"here": 2, "held": 6}


def test_a_booth_is_kept_free_for_a_rush_doors_top_coat():
    parts = [*doors("tall", 2, "", "oil", SIZES[5]), door("rush", "", "white", SIZES[1], urgent=True)]
    assert merit_of_draft(line_of(one_slow_booth(gate_every=1, **PRIMED), parts)).urgent_wait == 5


def test_a_rush_door_yields_to_a_due_order_if_it_leaves_at_the_same_opening():
    parts = [door("rush", size=SIZES[2], urgent=True, order="R"), door("due", size=SIZES[2], order="K", due_cycle=2)]
    assert checked_draft(line_of(one_slow_booth(gate_every=4), parts))["A"] == {"due": 2, "rush": 4}
    assert checked_draft(line_of(one_slow_booth(gate_every=2), parts))["A"] == {"rush": 2, "due": 4}


def test_an_order_is_on_time_only_when_it_is_dry():
    shop = shop_of("A", drying={"gloss": 5}, cycle_seconds=60)
    parts = [door("matt", "", "matt", order="M", due_cycle=3), door("gloss", "", "gloss", order="G", due_cycle=6)]
    assert checked_draft(line_of(shop, parts))["A"] == {"gloss": 1, "matt": 2}


def test_the_margin_is_worth_a_changeover():
    parts = [
        door("first", "", "white", SIZES[2], order="K1", due_cycle=5),
        door("second", "", "navy", SIZES[2], order="K2", due_cycle=8),
        door("whenever", "", "white", SIZES[2], order="K3"),
    ]
    without, with_margin = (merit_of_draft(line_of(one_slow_booth(changeover=1, margin=m), parts)) for m in (0, 3))
    assert (without.finishes, without.changeovers) == ((7,), 1)
    assert (with_margin.margin_lacking, with_margin.finishes, with_margin.changeovers) == (0, (8,), 2)


def test_an_earlier_batch_finishes_first():
    first = [door("a", "", "white", SIZES[2]), door("b", "", "navy", SIZES[2])]
    line = line_of(
        one_slow_booth(changeover=1), first, [door("c", "", "white", SIZES[2]), door("d", "", "navy", SIZES[2])]
    )
    assert merit_of_draft(line).finishes == (5, 10)


def test_colours_are_changed_seldom_even_where_that_takes_no_time():
    parts = [door(f"d{number}", "", colour, SIZES[2]) for number, colour in enumerate(["white", "navy", "sage"] * 3)]
    assert merit_of_draft(line_of(one_slow_booth(), parts)).changeovers == 2


def test_within_a_run_an_orders_doors_stay_together():
    parts = [door(f"{order}{cycles}", size=SIZES[cycles], order=order) for cycles in (1, 2, 3) for order in "KLM"]
    orders = "".join(coat[0] for coat in checked_draft(line_of(one_slow_booth(), parts))["A"])
    assert all(order * 3 in orders for order in "KLM")
