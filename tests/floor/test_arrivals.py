import pytest

from blackboard.errors import BadInput
from coordinator.floor.events.decisions import PartCancel
from coordinator.reports.summary import summary
from coordinator.running.embedded import embedded_desk
from tests.floor.lines import rows, running
from tests.support.cases import door, doors, shop_of


def test_a_later_batch_fills_the_slots_that_an_earlier_one_leaves_idle(policy):
    desk = running(doors("p", 4, "A"), policy)
    before = rows(desk)
    desk.inject(doors("q", 6))
    after = rows(desk)
    assert after.items() >= before.items()
    assert sorted(after[f"q{n}"][:2] for n in range(1, 7)) == [("A", 5), *(("B", cycle) for cycle in range(1, 6))]


def test_two_batches_that_arrive_before_the_agents_wake_keep_their_order(policy):
    desk = embedded_desk(shop_of("A"), policy)
    desk.inject(doors("p", 2, "", "white"))
    desk.inject(doors("q", 2, "", "grey"))
    assert list(rows(desk)) == ["p1", "p2", "q1", "q2"]


def test_a_later_batch_does_not_push_an_urgent_part_into_an_earlier_ones_way():
    desk = embedded_desk(shop_of("A B"))
    desk.inject([door("rush", urgent=True), door("x", "A")])
    desk.inject(doors("later", 20, "B"))
    assert rows(desk)["x"][1] == 1


def test_every_event_clears_settled_in_its_own_write():
    desk = running(doors("p", 9, "A"))
    for event in (lambda: desk.inject([door("q")]), desk.gate, desk.advance, lambda: desk.record(PartCancel("p9"))):
        assert desk.plan(settled=True).settled
        event()
        assert not desk.plan().settled


def test_the_same_batch_again_changes_nothing_and_other_content_is_refused():
    desk = running(doors("p", 3))
    version = desk.board.read().version
    assert desk.inject(doors("p", 3), "first").text == "Batch first was already injected; nothing changed."
    with pytest.raises(BadInput, match="already injected with other doors"):
        desk.inject(doors("p", 4), "first")
    with pytest.raises(BadInput, match="already injected with other doors"):
        desk.inject(doors("p", 3), "first", urgent=True)
    assert desk.board.read().version == version


def test_only_ids_that_are_already_on_the_line_are_renamed():
    desk = running([door("1"), door("2"), door("next/2")])
    desk.advance(4)
    outcome = desk.inject([door("1"), door("2"), door("3")], "next")
    assert rows(desk).keys() == {"1", "2", "next/2", "next/1", "next.2/2", "3"}
    assert outcome.warnings == ("renamed 2 ids already on the line, such as 1 to next/1",)


def test_a_made_batch_name_avoids_a_given_one():
    desk = embedded_desk(shop_of("A"))
    desk.inject([door("p")], "batch-2")
    assert desk.inject([door("q")]).text == "Part list batch-3 accepted: 1 door."


@pytest.mark.parametrize("name", ["", " ", "a\nb", "x" * 61])
def test_an_unusable_batch_name_is_refused(name):
    with pytest.raises(BadInput, match="printable characters"):
        running([door("p")]).inject([door("q")], name)


def test_the_gain_over_the_operators_is_reported_and_a_start_that_does_not_fit_is_ignored(policy):
    desk = embedded_desk(shop_of("A B"), policy)
    outcome = desk.inject([*doors("p", 5, start="A"), door("odd", "B", start="A")])
    assert outcome.warnings[0].startswith("ignored the start of 1 door, such as odd: A is not among")
    plan = desk.plan(settled=True)
    assert (plan.operators.makespan, plan.makespan) == (5, 3)
    assert "The operators' solution has 5 cycles (this plan: 2 less)." in summary(plan)
