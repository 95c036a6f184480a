"""What is called proven says what it takes as given, and each kind of bottleneck has its own true sentence."""

import pytest
from msgspec.structs import replace

from blackboard.scheduling.reopening import reopen
from blackboard.stored.change import Change
from blackboard.stored.records import Stop
from blackboard.stored.shop import Shop, Workstation
from coordinator.cli.plan_output import present
from coordinator.explaining.answers import about_batch, batch_text
from coordinator.explaining.early_gate import early_gate
from coordinator.explaining.limit_words import limit_text
from coordinator.floor.events.orders import OrderDue
from coordinator.floor.events.stops import StationDown
from coordinator.plans.claims import bottleneck_text, verdict
from coordinator.plans.time_words import words_of
from coordinator.reports.facts import facts_of
from coordinator.reports.summary import summary
from coordinator.running.embedded import embedded_desk
from coordinator.verifying.findings import verdict_text
from coordinator.verifying.proposal import proposal_of
from tests.explaining.helpers import KITCHEN, TALL, desk_with, on_line
from tests.support.cases import door, doors, shop_of

SHUT = "if the gate stays shut until cycle 10 has ended"


def rush_on_an_idle_line(**fields):
    desk = embedded_desk(shop_of("A B", gate_every=10))
    desk.advance(1)
    desk.inject(doors("r", 2, urgent=True, **fields))
    desk.settle()
    return desk


def test_every_claim_names_the_shut_gate():
    desk = rush_on_an_idle_line(order="K", due_cycle=4)
    plan = desk.plan()
    texts = (
        summary(plan),
        batch_text(about_batch(desk.scene())),
        verdict_text(on_line(desk, proposal_of(plan)), words_of(plan)),
    )
    for lines in (*map(str.splitlines, texts), facts_of(plan).values()):
        claims = [line for line in lines if "proven" in line or "no plan" in line]
        assert len(claims) >= 2 and all(SHUT in claim for claim in claims)
        assert all("at most as late" in claim for claim in claims if "shortest" in claim or "ends before" in claim)


def test_an_early_gate_is_advised_with_what_a_real_one_gives(capsys):
    desk = rush_on_an_idle_line()
    advice = (
        "Opening the gate now would end the plan in cycle 2 (9 cycles sooner) "
        "and cut the rush doors' total wait by 18 cycles."
    )
    present(desk.plan(), False, desk=desk)
    shown = capsys.readouterr().out
    assert f"2 doors in 11 cycles, proven shortest from here, {SHUT}." in shown
    assert advice in shown and advice in batch_text(about_batch(desk.scene()))
    desk.gate()
    assert (desk.plan(settled=True).makespan, early_gate(desk.scene())) == (2, None)


def test_an_early_gate_that_saves_only_a_promise():
    desk = desk_with(doors("a", 12, "A"), shop_of("A B", gate_every=10))
    desk.advance(1)
    desk.inject([door("b", "B", order="K", due_cycle=5)])
    desk.settle()
    assert early_gate(desk.scene()).text == "Opening the gate now would put K on time."
    desk.record(OrderDue("K", 1))
    desk.settle()
    assert early_gate(desk.scene()).text == "Opening the gate now would leave K late by 1 instead of 10 cycles."


def test_no_advice_where_the_slots_gained_are_of_no_use():
    desk = desk_with(doors("a", 12, "A"), shop_of("A B", gate_every=10))
    desk.advance(1)
    desk.settle()
    assert early_gate(desk.scene()) is None


def test_a_silent_agent_stays_silent_in_the_copy():
    desk = rush_on_an_idle_line()
    desk.board.update(lambda line: reopen(line, Change(floor=replace(line.floor, silent=("B",)))))
    desk.settle(without=["B"])
    assert early_gate(desk.scene()).makespan == 3


def test_the_gap_is_shown_where_nothing_is_proven():
    plan = desk_with(
        [*doors("easy", 4), *doors("hard", 4, "A", order="K", due_cycle=4)], shop_of("A B"), policy="paper"
    ).plan()
    assert verdict(plan) == "at most 2 cycles over the shortest plan that is at most as late (bound 4)"
    assert "1 late; the worst by 2 cycles, at most 2 over the least (bound 0)." in summary(plan)


RIVALS = shop_of("A B C", tools=dict.fromkeys("STU", 1), operations={it: tuple(it) for it in ("ST", "TU", "SU")})
SHARED = Shop(
    workstations={
        "A": Workstation(),
        "B": Workstation(tools={"fine": ("S",)}),
        "C": Workstation(tools={"fine": ("S",)}),
    },
    tools={"S": 1},
    operations={"fine": ()},
)


@pytest.mark.parametrize(
    ("shop", "parts", "stops", "cause", "end", "words"),
    [
        (
            KITCHEN,
            doors("t", 8, size=TALL),
            [("W7", Stop(2, 3)), ("W1", Stop(1, 2)), ("W2", Stop(9, 9))],
            "slots",
            5,
            "only go to W2 and W7 (W7 is stopped in cycles 2–3)|fit only W2 and W7 (W7 is stopped in cycles 2–3)",
        ),
        (
            RIVALS,
            [door(it, operation=it) for it in RIVALS.operations],
            [],
            "rival tools",
            3,
            "ny two of 3 doors share a tool that exists only once (S, T or U)",
        ),
        (
            SHARED,
            doors("f", 12, operation="fine"),
            [],
            "shared tools",
            6,
            "12 doors may need S, and no way of sharing out booths and tools is quicker",
        ),
        (
            shop_of("A B", changeover=2),
            [door(it, "A", it) for it in ("white", "grey")],
            [],
            "changeovers",
            4,
            "can only go to A (changeovers take cycles too)",
        ),
        (
            shop_of("A B"),
            [*doors("k", 4, order="K", due_cycle=2), *doors("a", 4, "A")],
            [],
            "due times",
            6,
            "8 doors for the shop's 2 booths (due times keep some of them from the later cycles)",
        ),
    ],
)
def test_each_kind_of_bottleneck(shop, parts, stops, cause, end, words):
    desk = desk_with(parts, shop, stops=stops)
    plan, wanted = desk.plan(), words.split("|")
    assert (plan.bottleneck.cause, plan.lower_bound, plan.makespan) == (cause, end, end)
    assert wanted[0] in bottleneck_text(plan) and wanted[-1] in limit_text(desk.board.line)
    assert "size of the batch" not in limit_text(desk.board.line)


def test_loaded_parts_are_named_where_they_set_the_end():
    desk = desk_with(doors("a", 8, "A"), shop_of("A B", gate_every=10))
    desk.advance(1)
    desk.inject([door("b", "B")])
    desk.station_down("B", 1)
    desk.init(shop_of("A B", gate_every=1))
    desk.gate()
    assert limit_text(desk.board.line, desk.plan(settled=True)) == "The loaded doors run until cycle 8"


def test_parts_that_a_workstation_never_gets_to():
    desk = desk_with(doors("a", 5, "A"), shop_of("A B"))
    desk.record(StationDown("A", begins=3))
    plan = desk.plan(settled=True)
    assert limit_text(desk.board.line, plan).endswith("can only go to A (A is stopped from cycle 3)")
