import pytest

from blackboard.board import Blackboard
from blackboard.errors import BadInput, TimedOut
from coordinator.floor.opening_text import opening_text
from coordinator.reports.summary import summary, verdict
from tests.floor.lines import FINE, rows, running
from tests.support.cases import door, doors


def states(desk):
    return "".join(state[:2] + " " for _, _, state in rows(desk).values()).split()


def test_a_part_goes_from_planned_to_loaded_painted_and_unloaded(policy):
    desk = running(doors("p", 5), policy, "A")
    assert states(desk) == ["pl"] * 5
    desk.gate()
    assert states(desk) == ["lo", "lo", "lo", "pl", "pl"]
    desk.advance(3)
    assert states(desk) == ["pa", "pa", "pa", "pl", "pl"]
    desk.advance(1)
    assert states(desk) == ["un", "un", "un", "pa", "lo"]


def test_advance_opens_the_gate_before_cycle_1_and_then_counts_from_its_last_opening(policy):
    desk = running(doors("p", 30), policy)
    assert [opening.cycle for opening in desk.advance(4).openings] == [0, 3]
    desk.gate()
    assert [opening.cycle for opening in desk.advance(7).openings] == [7, 10]


def test_the_gate_says_what_to_load_where_in_order_with_the_tools():
    desk = running([door("D1", "A", "plain", label="Base door"), door("R", "A", "fine", urgent=True)], **FINE)
    assert opening_text(desk.gate().openings[0]).splitlines() == [
        "Gate before cycle 1: unload 0, load 2",
        "  A",
        "    cycle 1    R   596 × 716    fine  with S  RUSH",
        "    then       change from fine to plain",
        "    cycle 2    D1  596 × 716    plain  Base door",
        "  Mix for this opening",
        "    A: 0.43 m² fine, 0.43 m² plain",
    ]


def test_a_rush_part_goes_first_after_the_next_opening(policy):
    desk = running(doors("p", 20), policy)
    desk.advance(1)
    desk.inject([door("rush")], urgent=True)
    assert rows(desk)["rush"][1:] == (4, "planned")


def test_an_early_opening_lets_an_idle_workstation_start_at_once(policy):
    desk = running(doors("p", 9, "A"), policy)
    desk.advance(1)
    desk.inject([door("rush")], urgent=True)
    desk.gate()
    assert rows(desk)["rush"] == ("B", 2, "loaded")


def test_a_workstation_carries_on_with_its_operation_across_openings():
    desk = running(
        [*doors("z", 4, "", "white"), *doors("a", 4, "", "grey"), door("rush", "", "white", urgent=True)], names="A"
    )
    desk.advance(9)
    assert [row.operation for row in desk.plan().assignments] == ["white"] * 5 + ["grey"] * 4


def test_loading_a_poor_plan_does_not_prove_it_shortest():
    desk = running([*doors("easy", 4), *doors("hard", 4, "A")], "paper")
    verdicts = []
    for step in (desk.settle, desk.gate, lambda: desk.advance(6)):
        step()
        verdicts.append(verdict(desk.plan(settled=True)))
    assert verdicts == [
        "at most 2 cycles over the shortest (bound 4)",
        "proven shortest from here, if the gate stays shut until cycle 3 has ended"
        " and loaded doors stay where they are",
        "with nothing left to plan",
    ]


def test_an_early_opening_that_times_out_leaves_the_loaded_cycles_free_to_run():
    desk = running(doors("p", 20))
    desk.advance(1)

    def no_agent_answers():
        raise TimedOut("no agent is running")

    desk.settle = no_agent_answers
    with pytest.raises(TimedOut):
        desk.gate()
    desk.advance(2)
    with pytest.raises(TimedOut, match="the gate is due"):
        desk.advance(1)
    assert desk.plan().cycle == 3


def test_a_retried_command_is_carried_out_once(policy):
    desk = running(doors("p", 20), policy)
    assert desk.advance(4, command="once").changed
    assert not desk.advance(4, command="once").changed
    assert desk.plan().cycle == 4


@pytest.mark.parametrize("cycles", [0, -1, 10**9])
def test_an_impossible_number_of_cycles_is_refused(cycles):
    with pytest.raises(BadInput, match="advance by 1 to"):
        running([door("p")]).advance(cycles)


def test_the_finish_is_also_a_time():
    desk = running(doors("p", 20), cycle_seconds=90)
    desk.advance(2)
    assert "Working time left: 12 min" in summary(desk.plan(settled=True))


def test_a_finished_batch_is_exported_and_then_dropped():
    desk, exported = running(doors("p", 4)), []
    desk.inject(doors("q", 10), "second")
    desk.advance(4)

    def archiving(*names):
        return desk.archive(names, exported.append)

    with pytest.raises(BadInput, match="'second' is not finished"):
        archiving("second")
    with pytest.raises(BadInput, match="did you mean 'first'"):
        archiving("frist")
    assert archiving().text == "Archived first: 4 doors."
    assert sorted(row.part for row in exported[0].assignments) == ["p1", "p2", "p3", "p4"]
    assert {row.batch for row in desk.plan().assignments} == {"second"}
    assert not archiving().changed and not desk.inject(doors("p", 4), "first").changed


def test_nothing_is_dropped_when_the_export_fails():
    desk = running(doors("p", 4))
    desk.advance(4)

    def full_disk(plan):
        raise BadInput("no space")

    with pytest.raises(BadInput, match="no space"):
        desk.archive((), full_disk)
    assert len(desk.plan().assignments) == 4


def test_agents_and_events_never_read_the_history():
    desk = running(doors("p", 60))
    desk.advance(31)
    desk.inject([door("new")])
    assert list(Blackboard(desk.board.store).read().parts) == ["new"]
