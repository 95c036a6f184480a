import pytest

from blackboard.errors import BadInput
from coordinator.floor.events.decisions import PartCancel, PartMove, PartReject, PartUrgent
from coordinator.floor.events.repaints import PartRepaint
from coordinator.floor.outcome import effect_of
from tests.floor.lines import reasons, rows, running
from tests.support.cases import door, doors


def test_a_rejected_part_goes_elsewhere_and_never_returns(policy):
    desk = running([door("odd")], policy)
    desk.gate()
    first = rows(desk)["odd"][0]
    desk.record(PartReject("odd"))
    second = rows(desk)["odd"][0]
    assert {first, second} == {"A", "B"}
    with pytest.raises(BadInput, match=f"rejected at {first}"):
        desk.record(PartMove("odd", first))
    desk.record(PartReject("odd"))
    assert reasons(desk) == {"odd": "it was rejected at A; it was rejected at B"}


def test_a_moved_part_stays_even_when_that_costs_a_cycle(policy):
    desk = running([door("a", "A"), door("free")], policy)
    desk.record(PartMove("free", "A"))
    assert {name for name, _, _ in rows(desk).values()} == {"A"}
    desk.station_down("A")
    assert reasons(desk)["free"] == "waits because A is down"


def test_a_line_with_everything_pinned_settles_without_a_message(policy):
    plan = running([*doors("a", 9, pin="A"), door("b", pin="B")], policy).plan()
    assert (plan.settled, plan.makespan, sum(plan.messages.values())) == (True, 9, 0)


def test_a_cancelled_part_leaves_and_the_loaded_ones_keep_their_place(policy):
    desk = running(doors("p", 3), policy, "A")
    desk.gate()
    assert desk.record(PartCancel("p2")).warnings == ("take p2 out of the queue of A",)
    assert rows(desk) == {"p1": ("A", 1, "loaded"), "p3": ("A", 3, "loaded")}
    assert [row.part for row in desk.plan().cancelled] == ["p2"]
    assert not desk.record(PartCancel("p2")).changed


def test_a_part_made_urgent_jumps_its_queue_and_nothing_changes_workstation(policy):
    desk = running(doors("p", 20), policy)
    last = list(rows(desk))[-1]
    outcome = desk.record(PartUrgent(last))
    assert rows(desk)[last][1] == 1
    assert effect_of(outcome, desk.board.line).moves == []


@pytest.mark.parametrize(
    ("event", "cause"),
    [
        (PartMove("done", "B"), "done is already painted, so it cannot be moved"),
        (PartReject("done"), "cannot be rejected"),
        (PartCancel("done"), "cannot be cancelled"),
        (PartUrgent("done"), "cannot be rushed"),
        (PartMove("door1", "B"), "door1 cannot go to B: B is not among the booths that the list gives it"),
        (PartMove("door1", "Z"), "unknown booth 'Z'"),
        (PartCancel("dor1"), "unknown door 'dor1'; did you mean 'door1'"),
    ],
)
@pytest.mark.parametrize("cycles", [1, 4])
def test_an_impossible_decision_gets_the_reason_and_changes_nothing(event, cause, cycles):
    desk = running([door("done", "A", urgent=True), *doors("x", 9, "A")])
    desk.inject([door("door1", "A")])
    desk.advance(cycles)
    before = desk.plan(settled=True)
    with pytest.raises(BadInput, match=cause):
        desk.record(event)
    assert desk.plan() == before


def test_a_rejected_part_loses_its_pin_and_goes_elsewhere():
    desk = running([door("p", pin="A")])
    assert desk.record(PartReject("p")).warnings == ("p is no longer pinned to A",)
    assert rows(desk)["p"][0] == "B"


def test_a_rush_part_is_still_one_when_it_is_repainted():
    desk = running([door("rush", urgent=True), *doors("p", 12)], names="A")
    desk.advance(4)
    desk.record(PartRepaint("rush"))
    assert [(row.urgent, row.cycle) for row in desk.plan(settled=True).assignments if row.part == "rush"] == [(True, 7)]
