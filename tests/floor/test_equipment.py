from random import Random

import pytest
from msgspec.structs import replace

from blackboard.errors import BadInput
from blackboard.stored.shop import Workstation
from coordinator.floor.events.equipment import ToolSet
from coordinator.floor.events.stops import StationDown, StationUp
from coordinator.floor.outcome import effect_of
from coordinator.floor.telling import effect_text
from coordinator.running.embedded import embedded_desk
from tests.floor.lines import FINE, reasons, rows, running
from tests.support.cases import door, doors, random_case, shop_of
from tests.support.oracles import least_makespan


def test_a_stopped_workstations_unpainted_parts_go_to_the_others_and_no_other_part_moves(policy):
    desk = running(doors("p", 18), policy, "A B C")
    desk.advance(1)
    outcome = desk.station_down("C")
    assert [state for name, _, state in rows(desk).values() if name == "C"] == ["painted"]
    effect = effect_of(outcome, desk.board.line)
    assert [move.source for move in effect.moves] == ["C"] * 5
    assert effect_text(effect).endswith("The finish goes from cycle 6 to 9 (+3).")
    assert "out of the queue of C" in outcome.warnings[0]


def test_parts_that_nobody_else_can_paint_wait_until_it_returns(policy):
    desk = running([door("only", "B")], policy)
    desk.inject([door("other", "A")])
    desk.settle()
    outcome = desk.station_down("B")
    assert reasons(desk) == {"only": "waits because B is down"}
    assert "With 1 door left unplanned" in effect_text(effect_of(outcome, desk.board.line))
    desk.record(StationUp("B"))
    assert rows(desk)["only"] == ("B", 1, "planned")


def test_a_workstation_that_is_down_for_some_cycles_returns_by_itself(policy):
    desk = running([door("only", "B")], policy)
    desk.station_down("B", 4)
    assert rows(desk) == {"only": ("B", 5, "planned")}
    desk.advance(4)
    assert (rows(desk), desk.plan().workstations["B"]) == ({"only": ("B", 5, "loaded")}, "working")


def test_a_breakage_takes_the_excess_out_of_the_queues_but_not_the_urgent_part(policy):
    desk = running([door("a", "A", "fine"), door("b", "B", "fine", urgent=True)], policy, "A B C", **FINE)
    desk.gate()
    desk.set_tool("S", 1)
    assert rows(desk) == {"b": ("B", 1, "loaded"), "a": ("A", 4, "planned")}
    desk.set_tool("S", 0)
    assert set(reasons(desk).values()) == {"waits because there is no copy of S"}


def test_a_new_copy_is_a_warning_only_in_mid_batch():
    desk = running([door("a", "A", "fine")], **FINE)
    assert "mid-batch" in desk.set_tool("S", 3).warnings[0]
    desk.advance(1)
    assert desk.set_tool("S", 4).warnings == ()


def test_init_adds_changes_and_retires_workstations_and_keeps_the_work(policy):
    desk = running(doors("p", 12), policy)
    desk.advance(1)
    shop = desk.board.line.setup.shop
    outcome = desk.init(replace(shop, workstations={"A": Workstation(width=(100, 900)), "C": Workstation()}))
    assert outcome.text == "Shop updated; added C; changed A; retired B."
    plan = desk.plan(settled=True)
    assert (len(plan.assignments), plan.makespan, plan.policy) == (12, 7, policy)
    assert [row.state for row in plan.assignments if row.workstation == "B"] == ["painted"]


def test_init_again_keeps_a_breakage_and_only_reset_discards_work():
    desk = running([door("a", "A", "fine")], "paper", **FINE)
    shop = desk.board.line.setup.shop
    desk.set_tool("S", 1)
    assert not desk.init(shop).changed
    desk.init(replace(shop, buffer=9))
    assert (desk.plan().tools, list(rows(desk))) == ({"S": 1}, ["a"])
    assert desk.init(shop, start="ranking").text.endswith("; the start is now ranking.")
    assert desk.init(shop, reset=True).text.endswith("discarded 1 unpainted door.")
    assert (desk.plan().tools, rows(desk), desk.plan().policy) == ({"S": 2}, {}, "paper")


def test_an_operation_that_parts_still_need_cannot_be_dropped():
    desk = running([door("a", "A", "fine")], **FINE)
    with pytest.raises(BadInput, match="still need fine"):
        desk.init(shop_of("A B"))


@pytest.mark.parametrize(
    ("event", "cause"),
    [
        (StationDown("a"), "unknown booth 'a'; did you mean 'A'"),
        (StationDown("A", 0), "at least one cycle"),
        (StationDown("A", 10**30), "at most 100,000"),
        (StationUp("Z"), "unknown booth 'Z'; choose from A, B"),
        (ToolSet("gun", 1), "unknown tool 'gun'"),
        (ToolSet("S", -1), "from 0 to"),
    ],
)
def test_an_impossible_event_gets_the_reason_and_changes_nothing(event, cause):
    desk = running([door("p")], **FINE)
    before = desk.plan()
    with pytest.raises(BadInput, match=cause):
        desk.record(event)
    assert desk.plan() == before


def test_after_any_event_the_rest_of_a_batch_is_again_as_short_as_possible():
    for seed in range(1, 41):
        random, (shop, parts) = Random(seed), random_case(seed, most_parts=80)
        desk, names = embedded_desk(shop, seed=seed), list(shop.workstations)
        desk.inject(parts)
        for _ in range(4):
            desk.advance(random.randint(1, 2))
            desk.record(random.choice([StationDown, StationUp])(random.choice(names)))
            plan = desk.plan(settled=True)
            working = {name: plan.gate_due + 1 for name in names if plan.workstations[name] == "working"}
            left = {row.part: row.cycle for row in plan.assignments if row.state == "planned"}
            options = [working.keys() & part.workstations for part in parts if part.part_id in left]
            assert max(left.values(), default=0) == least_makespan(list(map(sorted, options)), working), seed


def test_a_proof_says_which_workstations_it_leaves_out():
    desk = running(doors("p", 6))
    desk.station_down("B")
    plan = desk.plan(settled=True)
    assert (plan.makespan, plan.optimal, plan.assumes) == (6, True, "if B stays out")
