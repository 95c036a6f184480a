"""The Promela model over every interleaving, and proof that the search can fail."""

import pytest

from tests.model.spin import EARLY, MODEL, all_graphs, check

pytestmark = pytest.mark.faults

FIGURE_2 = [(0, 1), (1, 2), (2, 3), (3,)]
FIGURE_4 = [(0, 1), (0, 2), (2, 3), (1,), (3,)]
# Workstation 0 can lock both 2 and 3 and use only 2, while 1 is refused.
ONE_PASS_FALLS_SHORT = [(0, 2), (0, 1, 3), (2,), (3,)]
LONG_PATH = [(0, 1), (1, 2), (2, 3), (3, 4), (4,)]
# Workstation 0 can give its late part to 2 only if 1 takes its early one, and gives it a late one in return.
TWICE_THROUGH_ONE = [(EARLY, 0, 1), (0, 2), (0, 1), (1,), (EARLY, 0)]

NOT_MAXIMUM = "assertion violated (some==maximum)"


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


def test_a_path_through_one_workstation_twice_with_an_abandoned_pass_and_a_repeat(tmp_path):
    assert_proved(check(tmp_path, [TWICE_THROUGH_ONE], cycles=2, abandons=1, repeats=1))


def test_the_papers_rule_of_one_search_in_a_pass_fails_where_parts_have_deadlines(tmp_path):
    rule = "state[SEARCH_OF(me, after)] != ACTIVE)"
    assert MODEL.count(rule) == 1
    closed_until_the_reset = MODEL.replace(rule, "state[SEARCH_OF(me, CYCLES - 1)] != ACTIVE)")
    verdict = check(tmp_path, [TWICE_THROUGH_ONE], cycles=2, model=closed_until_the_reset)
    assert verdict.errors == 1 and NOT_MAXIMUM in verdict.report, verdict.report


def test_all_graphs_of_2_workstations_and_4_parts_with_deadlines_an_abandoned_pass_and_a_repeat(tmp_path):
    assert_proved(check(tmp_path, all_graphs(2, 4, deadlines=True), cycles=2, abandons=1, repeats=1))


def test_all_graphs_of_3_workstations_and_4_parts_with_deadlines(tmp_path):
    assert_proved(check(tmp_path, all_graphs(3, 4, deadlines=True), cycles=2))


MUTATIONS = {
    "stops after one pass": (" && NO_GAIN)", ")", {}, NOT_MAXIMUM),
    "takes an abandoned pass for a proof": (" && !interrupted", "", {"abandons": 1}, NOT_MAXIMUM),
    "never stops": ("others = PROVEN", "others = false", {}, "non-progress cycle (at"),
    "leaves a request unanswered": (
        "HAS_SEARCHED(i)) -> say(FAILURE, me, peer)",
        "HAS_SEARCHED(i))",
        {},
        "violated settled",
    ),
    "refuses a repeated request": (
        "/* a repeat */",
        "-> say(FAILURE, me, peer)",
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
