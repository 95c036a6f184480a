"""The Promela model over every interleaving, and proof that the search can fail."""

import pytest

from tests.model.spin import MODEL, all_graphs, check

pytestmark = pytest.mark.faults

FIGURE_2 = [(0, 1), (1, 2), (2, 3), (3,)]
FIGURE_4 = [(0, 1), (0, 2), (2, 3), (1,), (3,)]
# Workstation 0 can lock both 2 and 3 and use only 2, while 1 is refused.
ONE_PASS_FALLS_SHORT = [(0, 2), (0, 1, 3), (2,), (3,)]
LONG_PATH = [(0, 1), (1, 2), (2, 3), (3, 4), (4,)]

NOT_MAXIMUM = "assertion violated (seen==maximum)"


def assert_proved(verdict):
    assert verdict.errors == 0 and verdict.complete, verdict.report


@pytest.mark.parametrize(
    "graphs",
    [[FIGURE_2, ONE_PASS_FALLS_SHORT], [FIGURE_4], [LONG_PATH]],
    ids=["figure 2, two passes", "figure 4", "path"],
)
def test_named_graphs_with_an_abandoned_pass_and_a_repeat(tmp_path, graphs):
    assert_proved(check(tmp_path, graphs, abandons=1, repeats=1))


def test_all_graphs_of_3_workstations_and_4_parts_with_an_abandoned_pass_and_a_repeat(tmp_path):
    graphs = all_graphs(3, 4)
    assert len(graphs) == 87  # the 3 x 4 binary matrices, up to the order of rows and columns
    assert_proved(check(tmp_path, graphs, abandons=1, repeats=1))


def test_all_graphs_of_4_workstations_and_4_parts(tmp_path):
    graphs = all_graphs(4, 4)
    assert len(graphs) == 317
    assert_proved(check(tmp_path, graphs))


MUTATIONS = {
    "stops after one pass": (" && exposed == exposed_at_reset)", ")", {}, NOT_MAXIMUM),
    "takes an abandoned pass for a proof": (" && !interrupted", "", {"abandons": 1}, NOT_MAXIMUM),
    "never stops": ("(PROVEN || !exposed)", "!exposed", {}, "non-progress cycle (at"),
    "leaves a request unanswered": ("HAS(roots, me)) -> say(FAILURE, peer)", "HAS(roots, me))", {}, "violated settled"),
    "refuses a repeated request": (
        ":: peer == requester[me]\n",
        ":: peer == requester[me] -> say(FAILURE, peer)\n",
        {"repeats": 1},
        "assertion violated",
    ),
    "ignores stamps": (
        "inline deliver_stale() {",
        "inline deliver_stale() { MAIL(stale_type, stale_to) = MAIL(stale_type, stale_to) | BIT(stale_from);",
        {"abandons": 1},
        "assertion violated",
    ),
}


@pytest.mark.parametrize("mutation", MUTATIONS)
def test_a_broken_model_is_caught(tmp_path, mutation):
    right, wrong, faults, complaint = MUTATIONS[mutation]
    assert MODEL.count(right) == 1
    no_perfect_matching = [(0, 1), (2,), (2,), (2, 3)]
    graphs = [ONE_PASS_FALLS_SHORT, no_perfect_matching]
    verdict = check(tmp_path, graphs, model=MODEL.replace(right, wrong), **faults)
    assert verdict.errors == 1 and complaint in verdict.report, verdict.report
    assert not verdict.complete
