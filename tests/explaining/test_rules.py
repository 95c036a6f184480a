import pytest
from msgspec.structs import replace

from blackboard.stored.shop import Shop, Workstation
from coordinator.floor.events.decisions import PartCancel, PartReject
from coordinator.plans.time_words import TimeWords
from coordinator.verifying.findings import verdict_text
from coordinator.verifying.proposal import Mention, proposal_of
from tests.explaining import helpers
from tests.explaining.helpers import HIGH, KITCHEN, TALL, by_hand, desk_with, on_line, rules
from tests.support.cases import door, doors

SHOP = Shop(
    workstations={
        "A": Workstation(width=(100, 600), height=(100, 800), operations=("", "refinish")),
        "B": Workstation(tools={"refinish": ("S1", "S2")}),
        "C": Workstation(width=(100, 2100), height=(100, 596), rotate=True),
    },
    tools={"S1": 1, "S2": 1},
    operations={"white": (), "refinish": ("S1",), "gloss": ("S2",)},
)


def on_files(parts, proposal, shop=SHOP):
    return helpers.on_files(parts, proposal, shop)


@pytest.mark.parametrize(
    ("parts", "plan", "broken"),
    [
        ([door("p", size=(600, 800)), door("q", size=(100, 100))], "p A 1, q a 2", []),
        ([door("p", size=TALL)], "p C 1", []),
        ([door("p", size=(600.5, 800))], "p A 1", [("size", "p")]),
        ([door("p", size=(600, 99))], "p A 1", [("size", "p")]),
        ([door("p", size=(800, 600))], "p A 1", [("size", "p")]),
        ([door("p", operation="white")], "p A 1", [("operation", "p")]),
        ([door("p", "B")], "p A 1", [("workstations", "p")]),
        ([door("p", pin="B")], "p A 1", [("pin", "p")]),
        ([door("p")], "p Z 1", [("unknown-workstation", "p")]),
        ([door("p")], "p A 0", [("cycle", "p")]),
        ([door("p")], "p A 1, p B 1", [("repeated", "p")]),
        ([door("p")], "p A 1, x B 1", [("unknown-part", "x")]),
        ([door("p"), door("q")], "p A 1, q A 1", [("slot", "p", "q")]),
        ([door("p"), door("q")], "p A 1", [("missing", "q")]),
        ([door("p"), door("q", "A", size=TALL)], "p A 1", []),
        (doors("r", 2, operation="refinish"), "r1 A 1, r2 C 1", [("tool", "r1", "r2")]),
        ([door("r", operation="refinish"), door("g", operation="gloss")], "r A 1, g C 1", []),
        ([door("r", operation="refinish"), door("g", operation="gloss")], "r B 1, g C 1", [("tool", "r", "g")]),
    ],
)
def test_each_rule(parts, plan, broken):
    verdict = on_files(parts, by_hand(plan))
    assert (rules(verdict), verdict.valid) == (broken, not broken)


def test_all_faults_are_listed():
    parts = [door("007"), door("tall", size=TALL), door("fits")]
    verdict = on_files(parts, by_hand("7 A 1, tall A 1", unplanned=[Mention(part="fits", reason="too large")]))
    assert verdict_text(verdict, TimeWords()).splitlines() == [
        "The plan is not valid: 5 faults.",
        "  7 is in the plan, but there is no such door; did a spreadsheet drop the zeros of 007?",
        "  tall is on A in cycle 1, but it is 596 × 2100 mm and A takes 100–600 × 100–800",
        "  A has 2 doors in cycle 1: 7 and tall",
        "  007 is not in the plan, although A can paint it",
        "  fits is left unplanned, although A can paint it",
    ]


def test_the_score_comes_from_the_assignments():
    parts = [*doors("p", 3), door("rush", urgent=True)]
    verdict = on_files(parts, by_hand("p1 A 1, p2 A 2, p3 B 1, rush A 3", makespan=2))
    assert (verdict.valid, verdict.optimal) == (True, False)
    assert verdict_text(verdict, TimeWords()).splitlines()[1:] == [
        "Makespan 3, which is 1 (50.0%) over the lower bound of 2.",
        "Rush wait 3, which is 2 (200.0%) over the lower bound of 1.",
        "Note: the plan gives its makespan as 2, but its last cycle is 3.",
    ]
    assert on_files(parts, by_hand("p1 A 1, p2 A 2, p3 B 1, rush C 1")).optimal


def test_a_plan_cannot_talk_itself_out_of_a_tool_conflict():
    proposal = by_hand("r1 A 1, r2 C 1", tools={"S1": 2})
    proposal.assignments[0].tools, proposal.assignments[1].state = (), "painted"
    verdict = on_files(doors("r", 2, operation="refinish"), proposal)
    assert rules(verdict) == [("wrong-tools", "r1"), ("cycle", "r2"), ("tool", "r1", "r2")]


@pytest.mark.parametrize(
    ("plan", "broken"),
    [
        ("p3 W1 3, p4 W1 4", []),
        ("p1 W1 1, p2 W1 2, p3 W1 3, p4 W1 4", []),
        ("p2 W2 3, p3 W1 3, p4 W1 4", [("fixed", "p2")]),
        ("p3 W2 2, p4 W1 4", [("cycle", "p3")]),
        ("p3 W1 1, p4 W1 4", [("cycle", "p3"), ("slot", "p3", "p1")]),
        ("p3 W3 3, p4 W1 4", [("stopped", "p3")]),
        ("p3 W1 3, p4 W7 4", [("rejected", "p4")]),
        ("p3 W1 3, p4 W1 4, p5 W1 5", [("cancelled", "p5")]),
    ],
)
def test_an_operators_plan_for_a_running_line(plan, broken):
    desk = desk_with([door("p1", "W1"), door("p2", "W1 W2", pin="W1")])
    desk.advance(1)
    desk.inject([door("p3"), door("p4", pin="W7"), door("p5")])
    desk.settle()
    desk.record(PartReject("p4"))
    desk.record(PartCancel("p5"))
    desk.station_down("W3")
    assert [rule for rule in rules(on_line(desk, by_hand(plan))) if rule[0] != "pin"] == broken


def test_history_is_not_judged_by_todays_shop():
    parts = [door("t1", "W2", "refinish", TALL), door("t2", "W7", "refinish", TALL)]
    desk = desk_with(parts, replace(KITCHEN, tools={"S1": 2}))
    desk.advance(3)
    today = replace(KITCHEN, workstations={"W2": HIGH}, tools={"S1": 0})
    desk.init(today)
    proposal = proposal_of(desk.plan(settled=True))
    for verdict in (on_line(desk, proposal), on_files(parts, proposal, today)):
        assert verdict.valid
        assert "today's shop would not allow what was done with t2" in verdict.notes
    desk.archive([], lambda _: None)
    assert on_line(desk, proposal).valid


def test_a_running_lines_plan_is_still_checked_on_files():
    parts = doors("t", 8, size=TALL)
    desk = desk_with(parts)
    desk.advance(1)
    proposal = proposal_of(desk.plan(settled=True))
    dropped, moved = proposal.assignments.pop(), proposal.assignments[-1]
    proposal.unplanned.append(Mention(part=dropped.part))
    moved.workstation = "W1"
    assert rules(on_files(parts, proposal, KITCHEN)) == [("size", moved.part), ("unplanned", dropped.part)]
