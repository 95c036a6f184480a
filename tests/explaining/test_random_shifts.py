"""Whatever happens on the floor, what `verify` and `explain` say is held against the line itself."""

import re
from contextlib import suppress
from random import Random

import pytest
from msgspec.structs import replace

from blackboard.errors import BadInput
from blackboard.stored.shop import Changeover
from coordinator.explaining.early_gate import early_gate
from coordinator.explaining.limit_words import limit_text
from coordinator.explaining.order_words import explain_order
from coordinator.explaining.part_words import explain_part
from coordinator.floor.events.booths import PartDone
from coordinator.floor.events.decisions import PartCancel, PartMove, PartReject, PartUrgent
from coordinator.floor.events.orders import OrderDue
from coordinator.floor.events.repaints import PartRepaint
from coordinator.floor.events.stops import StationDown, StationUp
from coordinator.reports.delimited import csv_of
from coordinator.reports.loading import changes_of
from coordinator.running.embedded import embedded_desk
from coordinator.verifying.plan_file import parse_plan
from coordinator.verifying.proposal import proposal_of
from tests.explaining.helpers import on_files, on_line
from tests.support.cases import door, random_case

FIGURES = ("makespan", "lower_bound", "urgent_wait", "urgent_wait_bound", "lateness", "lateness_bound", "changeovers")


def shift(seed, events=12):
    """The files, and the desk after each event."""
    random = Random(seed)
    shop, parts = random_case(seed, most_workstations=4, most_parts=24, tools=seed % 3 > 0, urgent=0.15)
    if seed % 2:
        shop = replace(shop, changeover=random.randint(1, 3), changeovers=(Changeover("g*", "white", 4),))
    dues = {"A": random.randint(2, 8), "B": random.randint(4, 14), "C": None}
    parts = [replace(part, pin=part.workstations[0]) if random.random() < 0.2 else part for part in parts]
    parts = [replace(part, order=(order := random.choice("ABC")), due_cycle=dues[order]) for part in parts]
    desk = embedded_desk(shop, random.choice(["lookahead", "lookahead", "paper"]))
    desk.inject(parts)
    desk.advance(1)
    names, ids = list(shop.workstations), [part.part_id for part in parts]

    def soon():
        return desk.board.line.floor.cycle + random.randint(1, 6)

    def some(state):
        rows = [row for row in desk.plan().assignments if row.state == state]
        return random.choice(rows[:2]).part if rows else "none"

    happenings = [
        lambda: desk.advance(random.randint(1, 3)),
        lambda: desk.advance(1),
        desk.gate,
        lambda: desk.station_down(random.choice(names), random.choice([None, 2])),
        lambda: desk.record(StationDown(random.choice(names), random.choice([None, 1, 3]), begins=soon())),
        lambda: desk.record(StationUp(random.choice(names))),
        lambda: desk.set_tool(random.choice([*shop.tools] or ["none"]), random.randint(0, 3)),
        lambda: desk.record(PartMove(random.choice(ids), random.choice(names))),
        lambda: desk.record(random.choice([PartReject, PartCancel, PartUrgent])(random.choice(ids))),
        lambda: desk.inject([door("P1", size=(300, 300)), door(f"new{random.random()}", urgent=True)]),
        lambda: desk.record(PartDone(some("loaded"))),
        lambda: desk.record(PartRepaint(some("unloaded"))),
        lambda: desk.record(OrderDue(random.choice("ABC"), soon())),
    ]
    for _ in range(events):
        with suppress(BadInput):
            random.choice(happenings)()
        desk.settle()
        yield shop, parts, desk


@pytest.mark.parametrize("seed", range(24))
def test_no_event_on_the_floor_leads_to_a_false_fault(seed):
    for shop, parts, desk in shift(seed):
        plan = desk.plan()
        live, saved = on_line(desk, proposal_of(plan)), on_files(parts, proposal_of(plan), shop)
        assert live.faults == saved.faults == []
        for figure in (*FIGURES, "optimal"):
            assert getattr(live, figure) == getattr(plan, figure) or (plan.unplanned and "bound" in figure), figure
        assert (saved.makespan, saved.urgent_wait, saved.lateness) == (plan.makespan, plan.urgent_wait, plan.lateness)
        for it in (live, saved):
            assert it.lower_bound <= it.makespan and it.urgent_wait_bound <= it.urgent_wait
            assert it.lateness_bound <= it.lateness
        table, _ = parse_plan(csv_of(plan), "plan.csv")
        assert on_line(desk, table).faults == on_files(parts, table, replace(shop, tools=plan.tools)).faults == []


def test_verify_and_the_planner_agree_on_which_earlier_cycles_leave_time_for_a_changeover():
    agreed = {True: 0, False: 0}
    for seed in range(1, 12, 2):
        for _, _, desk in shift(seed, 6):
            plan, line = desk.plan(), desk.board.line
            for change in (step for step in changes_of(plan) if step.part in line.coats):
                name, part = change.workstation, line.parts[change.part]
                free = line.availability(name)
                if before := max((at for at in line.booked[name] if at < part.cycle), default=0):
                    free = free.then(line.booked[name][before].operation, before)
                for cycle in filter(free.is_open, range(free.first, part.cycle)):
                    faults = on_line(desk, moved(plan, change.part, name, cycle)).faults
                    allowed = free.allows(part.opn_type, cycle)
                    assert allowed != any(fault.rule == "changeover" for fault in faults)
                    agreed[allowed] += 1
    assert agreed[False] > 50


def moved(plan, part, name, cycle):
    proposal = proposal_of(plan)
    entry = next(it for it in proposal.assignments if it.part == part)
    entry.workstation, entry.cycle, entry.tools = name, cycle, None
    return proposal


@pytest.mark.parametrize("seed", range(12))
def test_a_cycle_that_is_called_free_can_be_had_and_the_floor_hears_no_jargon(seed):
    for _, _, desk in shift(seed, 6):
        plan, line = desk.plan(), desk.board.line
        texts = [limit_text(line, plan), *(explain_order(line, plan, it.order) for it in plan.orders)]
        for part in line.parts.values():
            texts.append(text := explain_part(line, part))
            for name, cycle in re.findall(r"There is room on (W\d).* in cycle (\d+)", text):
                # Its old neighbours may need longer to change over without it, which takes nothing from that cycle.
                faults = on_line(desk, moved(plan, part.part_id, name, int(cycle))).faults
                assert all(fault.rule == "changeover" and part.part_id not in fault.parts for fault in faults)
        assert not re.search("bound|augment|None", " ".join(texts))


@pytest.mark.parametrize("seed", range(24))
def test_the_early_gate_is_what_a_real_one_then_gives(seed):
    *_, (_, _, desk) = shift(seed, 1 + seed % 5)
    before, stored = desk.plan(), desk.board.store.snapshot()
    told = early_gate(desk.scene())
    assert desk.board.store.snapshot() == stored
    desk.gate()
    after = desk.plan(settled=True)
    if told:
        assert (told.makespan, told.cycles_saved) == (after.makespan, before.makespan - after.makespan)
        assert told.urgent_wait_saved == before.urgent_wait - after.urgent_wait
        assert all(
            told.orders.get(it.order, it.finish_cycle) == it.finish_cycle for it in after.orders if not it.unplanned
        )
    elif not before.lateness and not after.lateness and len(before.unplanned) == len(after.unplanned):
        assert (after.urgent_wait, after.makespan) >= (before.urgent_wait, before.makespan)
