"""`verify` and `explain` where doors have coats, lengths, drying and a rack."""

from contextlib import suppress
from random import Random

import pytest
from msgspec.structs import replace

from blackboard.errors import BadInput
from blackboard.stored.records import Hold, Stop
from blackboard.stored.shop import Shop, Workstation
from coordinator.explaining.answers import about_batch, about_name, batch_text
from coordinator.floor.events.decisions import PartCancel, PartUrgent
from coordinator.floor.events.holds import PartHold, PartResume
from coordinator.floor.events.repaints import PartRepaint
from coordinator.plans.time_words import TimeWords
from coordinator.reports.files import FORMS
from coordinator.running.embedded import embedded_desk
from coordinator.verifying.findings import verdict_text
from coordinator.verifying.plan_file import parse_plan
from coordinator.verifying.proposal import proposal_of
from tests.explaining.helpers import by_hand, desk_with, on_files, on_line, rome, rules, with_calendar
from tests.support.cases import door, doors
from tests.support.tiny_coats import MONDAY, tiny_doors, tiny_shop

# Primer is wet for 7 cycles and white for 5. White takes 2 cycles on B, and needs the one gun.
SHOP = Shop(
    workstations={"A": Workstation(), "B": Workstation(cycles={"wh*": 2})},
    tools={"gun": 1},
    operations={"primer": (), "white": ("gun",)},
    finishes={"m*": ("primer", "white")},
    drying={"primer": 28, "white": 20},
    cycle_seconds=240,
    rack=2,
)
PAIR = doors("d", 2, "", "matt")


@pytest.mark.parametrize(
    ("plan", "broken"),
    [
        ("d1 A 1, d2 A 2, d1 A 11, d2 B 13", []),
        ("d1 A 1, d2 A 2, d1 A 8, d2 B 13", [("drying", "d1")]),
        ("d1 A 1, d2 A 2, d1 A 10, d2 B 13", [("gate", "d1")]),
        ("d1 A 1, d2 A 2, d1 A 13, d2 B 11", [("gate", "d2")]),
        ("d1 A 1, d2 A 4, d1 A 11, d2 A 12", [("gate", "d2")]),
        ("d1 A 1, d2 A 2, d1 A 11, d2 B 12", [("tool", "d1", "d2")]),
        ("d1 A 1, d2 A 2, d1 B 12, d2 B 13", [("slot", "d1", "d2"), ("tool", "d1", "d2")]),
        ("d1 A 1, d2 A 2, d1 A 11", [("unfinished", "d2")]),
        ("d1 A 1, d1 A 11", [("missing", "d2")]),
        ("d1 A 1, d2 A 2, d1 A 11, d2 A 12, d2 A 13", [("repeated", "d2")]),
    ],
)
def test_each_rule_for_coats(plan, broken):
    assert rules(on_files(PAIR, by_hand(plan), SHOP)) == broken


def test_stated_coats_lengths_stops_holds_and_the_rack_are_checked():
    def faults(plan, parts=PAIR, shop=SHOP, stops=(), **last_row):
        proposal = by_hand(plan)
        proposal.assignments[-1] = replace(proposal.assignments[-1], **last_row)
        return [fault.text for fault in on_files(parts, proposal, shop, stops=stops).faults]

    lone, white = PAIR[:1], "coat 2 of d1 is on B in cycles 11–12, but "
    assert faults("d1 A 1, d1 B 12", lone, first_cycle=12) == [
        white + "the plan gives it 1 cycle, from cycle 12, and it takes 2 there"
    ]
    assert faults("d1 A 1, d1 B 12", lone, stops=[("B", Stop(11, 11))]) == [white + "B is down in cycle 11"]
    assert faults("d1 A 1, d1 B 12", lone, coat=2, operation="primer") == [
        white + "the plan gives it primer, and that coat is white"
    ]
    assert faults("d1 A 1, d1 B 12", lone, coat=3)[0] == "the plan has a coat 3 of d1, but d1 gets 2 coats"
    assert faults("d1 A 1, d1 A 11", [replace(PAIR[0], hold=Hold(3))]) == [
        "coat 1 of d1 is on A in cycle 1, but the door is on hold until cycle 3 has ended"
    ]
    narrow = replace(SHOP, rack=1)
    assert faults("d1 A 1, d1 A 11, d2 A 17, d2 A 26", shop=narrow) == []
    assert faults("d1 A 1, d1 A 11, d2 A 16, d2 A 26", shop=narrow) == [
        "coat 1 of d2 is on A in cycle 16, but the rack then has 2 doors on its 1 place"
    ]


def test_an_order_is_late_by_when_it_is_dry_and_a_rush_door_waits_once():
    parts = [door("d", "", "matt", order="K", due_cycle=14, urgent=True)]
    verdict = on_files(parts, by_hand("d A 1, d A 11"), SHOP)
    assert (verdict.lateness, verdict.urgent_wait, verdict.optimal) == (2, 11, True)
    assert verdict_text(verdict, TimeWords()).startswith("The plan is valid: 1 door, 2 coats placed with 1 changeover.")


@pytest.mark.parametrize("form", [".json", ".csv", ".xlsx"])
def test_a_plan_that_uses_the_night_is_checked_from_its_own_start(form):
    shop = replace(with_calendar(SHOP), drying={"primer": 600}, gate_every=1)
    plan = desk_with(PAIR, shop, now=rome(1, 12)).plan()
    saved, _ = parse_plan(FORMS[form](plan), f"plan{form}")
    assert (plan.makespan, on_files(PAIR, saved, shop).optimal) == (4, True)
    assert {rule for rule, *_ in rules(on_files(PAIR, saved, shop, now=rome(1, 6)))} == {"drying"}


def shift(seed):
    random = Random(seed)
    shop = replace(tiny_shop(random), calendar=None)
    parts = [replace(part, hold=None) for part in tiny_doors(random, shop, "p", 16)]
    policy = "paper" if seed % 4 else "lookahead"  # the quicker to plan, and bound by the same rules
    desk, ids = embedded_desk(shop, policy, clock=MONDAY.timestamp), [part.part_id for part in parts]
    desk.inject(parts)
    desk.advance()
    happenings = [
        *[lambda: desk.advance(random.randint(1, 4))] * 4,
        desk.gate,
        lambda: desk.station_down(random.choice(list(shop.workstations)), random.choice([None, 2, 3])),
        lambda: desk.record(random.choice([PartRepaint, PartCancel, PartUrgent])(random.choice(ids))),
        lambda: desk.record(random.choice([PartRepaint, PartHold, PartResume])(random.choice(ids))),
        lambda: desk.inject(list(tiny_doors(random, shop, f"q{random.randrange(10**6)}-", 3))),
    ]
    for _ in range(8):
        with suppress(BadInput):
            random.choice(happenings)()
        desk.settle()
        yield shop, parts, desk


@pytest.mark.parametrize("seed", range(6))
def test_no_event_leads_to_a_false_fault_and_everything_can_be_explained(seed):
    for shop, parts, desk in shift(seed):
        plan = desk.plan()
        live, saved = on_line(desk, proposal_of(plan)), on_files(parts, proposal_of(plan), shop)
        table, _ = parse_plan(FORMS[".csv"](plan), "plan.csv")
        assert live.faults == saved.faults == on_line(desk, table).faults == []
        assert (live.makespan, live.urgent_wait, live.lateness) == (plan.makespan, plan.urgent_wait, plan.lateness)
        for told in (plan, live, saved):
            assert told.lower_bound <= told.makespan and told.urgent_wait_bound <= told.urgent_wait
            assert told.lateness_bound <= told.lateness
        names = [*desk.board.line.parts, *(order.order for order in plan.orders)]
        assert not any("None" in about_name(desk.scene(), name).text for name in names)


def test_a_door_is_explained_coat_by_coat():
    shop = replace(with_calendar(SHOP), cycle_seconds=240, rack=1, workstations={"A": Workstation()})
    parts = [door("first", "", "matt", urgent=True), door("d", "", "matt", order="K", due_cycle=20)]
    desk = desk_with(parts, shop, now=rome(1, 6))
    assert about_name(desk.scene(), "d").text.splitlines() == [
        "d: 596 × 716 mm, matt, 2 coats, order K.",
        "Coat 1, primer, is planned on A from Mon 01 Mar 07:04 to 07:08.",
        "  The rack is full from Mon 01 Mar 06:00 to 08:04.",
        "  It waits 1 h 4 min, while A paints 2 other coats.",
        "Coat 2, white, is planned on A from Mon 01 Mar 07:40 to 07:44, with gun.",
        "  It cannot begin before Mon 01 Mar 07:40, because primer must dry for 28 min "
        "and the gate opens every 20 min.",
        "It is dry by Mon 01 Mar 08:04, as white must dry for 20 min.",
        "K is due by Mon 01 Mar 07:20, so this door is 44 min late.",
        "Coat 1 can only go to A.",
    ]
    assert "It will be ready by Mon 01 Mar 08:04, 44 min late." in about_name(desk.scene(), "K").text


def test_an_order_that_cannot_dry_in_time_is_late_whatever_the_plan():
    desk = desk_with([door("d", "", "matt", order="K", due_cycle=14)], SHOP)
    assert about_name(desk.scene(), "K").text.splitlines()[-3:] == [
        "d needs 2 coats (primer must dry for 28 min and the gate opens every 20 min).",
        "So it would be at least 2 cycles late even with the line to itself.",
        "That holds if the gate opens only every 5 cycles.",
    ]


def test_the_what_ifs_try_a_larger_rack_and_a_more_frequent_gate():
    told = about_batch(desk_with(doors("d", 3, "", "matt"), SHOP).scene())
    ends = {(trial.change, trial.name): trial.makespan for trial in told.what_if}
    assert (told.makespan, ends["rack", "3"], ends["gate", "3"]) == (26, 13, 25)
    assert told.limit.startswith("The rack has 2 places for 3 doors")
    assert "a rack of 3 places: ends in cycle 13, 13 cycles sooner" in batch_text(told)
