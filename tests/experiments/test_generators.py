from collections import Counter
from itertools import combinations
from statistics import fmean

import pytest
from msgspec.structs import replace

from coordinator.experiments.chance import Rates, draw_happenings
from coordinator.experiments.shortest_queue import operators_desk
from coordinator.experiments.synthetic import SHAPES, Case, synthetic_parts
from tests.experiments.helpers import part, several, shop_of

SAMPLES = [*several(20), part("hot", urgent=True)]
BUSY = Rates(rush=20, arrivals=5, breakdowns=2, breakages=2)


def drawn(rates=BUSY, names="A B", cycles=300, seed=1):
    return [(it.cycle, it.text) for it in draw_happenings(shop_of(names), SAMPLES, rates, cycles, seed)]


def test_a_seed_fixes_the_happenings_and_the_parts():
    assert drawn() == drawn() != drawn(seed=2)
    assert synthetic_parts(Case()) == synthetic_parts(Case()) != synthetic_parts(Case(seed=2))


def test_happenings_come_at_their_rates():
    counts = Counter(text.split(" --")[0] for _, text in drawn(cycles=50_000))
    assert counts["a rush door like hot arrives"] == pytest.approx(10_000, rel=0.05)
    assert counts["a batch of 2 doors arrives"] == pytest.approx(2_500, rel=0.1)
    # 50 cycles of work, then about 10 of repair.
    assert counts["station down A"] == pytest.approx(50_000 / 60, rel=0.1)
    assert counts["tool set sprinkler 0"] == counts["tool set sprinkler 1"] == pytest.approx(50_000 / 60, rel=0.1)


def test_another_rate_or_workstation_leaves_the_other_happenings_alone():
    assert drawn(replace(BUSY, rush=0)) == [it for it in drawn() if "rush" not in it[1]] != drawn()
    assert drawn(names="A") == [it for it in drawn() if "down B" not in it[1]] != drawn()


def test_later_batches_are_new_orders_with_as_long_to_go_as_their_models_had():
    samples = [
        part(f"K{order}.{n}", label=f"K{order}", order=f"K{order}", due_cycle=10 * order + n, barcode=f"{order}0{n}")
        for order in range(10)
        for n in range(4)
    ]
    happenings = draw_happenings(shop_of(), samples, Rates(arrivals=10, breakdowns=0, breakages=0), 100, 1)
    assert {"rush" in it.text for it in happenings} == {True, False}
    for happening in happenings:
        happening.report(desk := operators_desk(shop_of()))
        line = desk.board.line
        [(order, model, barcode)] = {(it.order_name, it.label, it.barcode) for it in line.parts.values()}
        expected = {} if "rush" in happening.text else {order: happening.cycle + 10 * int(model[1:])}
        assert order != model and not barcode and {it: due.cycle for it, due in line.dues.items()} == expected


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("density", "expected"), [(0, 0.1), (0.3, 0.3), (0.8, 0.8), (1, 1)])
def test_the_graph_has_the_density_that_was_asked_for(shape, density, expected):
    parts = synthetic_parts(Case(shape=shape, density=density, parts=4000, urgent=0.1))
    assert (len(parts), sum(it.urgent for it in parts)) == (4000, 400)
    assert fmean(len(set(it.workstations)) / 10 for it in parts) == pytest.approx(expected, abs=0.02)


def test_the_shapes_are_what_their_names_say():
    def sets(shape):
        return {frozenset(it.workstations) for it in synthetic_parts(Case(shape=shape, parts=3000))}

    assert all(one < other or other < one for one, other in combinations(sets("nested"), 2))
    # Ten workstations in a row have nine pairs of neighbours.
    assert sum(len(it) == 2 for it in sets("windows")) == 9
    assert sum(len(it) == 2 for it in sets("scattered")) > 30
