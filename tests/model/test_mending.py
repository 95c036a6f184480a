"""The model of mending, over every interleaving: the coat is placed if a short path exists, and always the same way."""

from itertools import permutations, product
from pathlib import Path

import pytest

from tests.model.spin import search

pytestmark = pytest.mark.faults

MODEL = Path(__file__).with_name("mending.pml").read_text()


def all_lines(workstations, held):
    """Coat 0 is exposed, and coat k is on workstation k - 1. A line lists the workstations that each coat fits."""
    names = range(workstations)
    subsets = [{name for name in names if bits >> name & 1} for bits in range(1 << workstations)]
    # The exposed coat fits nobody who has room, or a claim would settle the matter.
    exposed = [subset for subset in subsets if subset <= set(range(held))]
    return list(product(exposed, *([subset for subset in subsets if holder in subset] for holder in range(held))))


def by_the_shortest_path(line, workstations):
    """Who holds which coat in the end. Of equal paths, that with the first root and then the first peers."""
    holds = {holder: holder + 1 for holder in range(len(line) - 1)}
    idle = [name for name in range(workstations) if name not in holds]
    for moves, root in product(range(3), idle):
        for peers in permutations(sorted(holds), moves):
            coats = [*(holds[peer] for peer in peers), 0]
            if all(taker in line[coat] for taker, coat in zip((root, *peers), coats, strict=True)):
                return holds | dict(zip((root, *peers), coats, strict=True))
    return holds


def check(folder, lines, workstations, *, abandons=0, repeats=0, model=MODEL):
    sizes = {"N": workstations, "COATS": len(lines[0]), "ABANDONS": abandons, "REPEATS": repeats}
    header = [*(f"#define {name} {value}" for name, value in sizes.items()), "inline choose_graph() {", "if"]
    for line in lines:
        fits = (sum(1 << coat for coat, on in enumerate(line) if name in on) for name in range(workstations))
        settings = [f"fits[{name}] = {mask}" for name, mask in enumerate(fits)]
        settings += (f"holds[{holder}] = {2 << holder}" for holder in range(len(line) - 1))
        settings += (
            f"expected[{name}] = {1 << coat}" for name, coat in by_the_shortest_path(line, workstations).items()
        )
        header.append(f":: d_step {{ {'; '.join(settings)} }}")
    return search(folder, model, "\n".join([*header, "fi", "}", ""]))


def test_all_lines_of_4_workstations_of_which_2_have_room(tmp_path):
    verdict = check(tmp_path, all_lines(4, 2), 4, abandons=1, repeats=1)
    assert verdict.errors == 0 and verdict.complete, verdict.report


# Workstation 4 has room. It can take from 0 or 1, which can each take from 2 or 3, which can take the exposed coat.
TWO_WAYS_TWICE = ({2, 3}, {0, 4}, {1, 4}, {2, 0, 1}, {3, 0, 1})


def test_paths_of_two_moves_that_cross(tmp_path):
    verdict = check(tmp_path, [TWO_WAYS_TWICE], 5, abandons=1, repeats=1)
    assert verdict.errors == 0 and verdict.complete, verdict.report


MUTATIONS = {
    "any release will do": (
        "peer = 0; do :: !HAS(offers[me], peer) -> peer++ :: else -> break od;",
        "pick(peer, offers[me]);",
        {},
    ),
    "closed after the first request": (
        "holds[me] && (fits[me] & EXPOSED) -> released_to",
        "holds[me] && (fits[me] & EXPOSED) && asked_by[me] == BIT(peer) -> released_to",
        {},
    ),
    "goes on after a broken path": (":: interrupted || gained || root == N", ":: root == N", {"abandons": 1}),
}


@pytest.mark.parametrize("mutation", MUTATIONS)
def test_a_broken_model_is_caught(tmp_path, mutation):
    right, wrong, faults = MUTATIONS[mutation]
    assert MODEL.count(right) == 1
    verdict = check(tmp_path, [TWO_WAYS_TWICE], 5, model=MODEL.replace(right, wrong), **faults)
    assert verdict.errors == 1 and "assertion violated" in verdict.report, verdict.report
