"""Random events on a running line, with every promise of the floor checked after each."""

import os
from collections import Counter
from datetime import timedelta
from itertools import pairwise

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)
from msgspec.structs import replace

from blackboard.board import Blackboard
from blackboard.errors import BadInput
from blackboard.invariants import violations
from blackboard.stored.shop import Changeover
from coordinator.floor.events.archive import Archive
from coordinator.floor.events.arrivals import Inject
from coordinator.floor.events.booths import PartDone
from coordinator.floor.events.catalogue import EVENTS
from coordinator.floor.events.decisions import PartCancel, PartMove, PartReject, PartUrgent
from coordinator.floor.events.equipment import Init, ToolSet
from coordinator.floor.events.gate import Advance, Gate
from coordinator.floor.events.orders import BatchCancel, OrderCancel, OrderDue
from coordinator.floor.events.repaints import PartRepaint
from coordinator.floor.events.stops import StationDown, StationUp
from coordinator.floor.events.undo import Undo
from coordinator.floor.loading import gate_lists
from coordinator.plans.forecast import plan_of
from coordinator.running.embedded import embedded_desk
from tests.floor.lines import TIMED, Wall, journal
from tests.support.cases import door, random_case

PICK = st.integers(0, 1000)
POLICY = st.sampled_from(["lookahead", "lookahead", "paper"])
DONE = ("painted", "unloaded")
ORDERS = ("K1", "K2", "K3")
NEVER_UNLOAD = (Inject, Gate, Advance, PartDone, StationUp, PartUrgent, PartRepaint, OrderDue)
CARRIED_OUT = set()


def pick(among, at):
    among = sorted(among)
    return among[at % len(among)]


def on_the_floor(desk):
    """All that people can see or have reported. Where the agents put the parts that are not loaded is left out."""
    line, store = desk.board.read(), desk.board.store
    parts = {
        part.part_id: replace(part, part_status="waiting", curr_assignment=None, cycle=None, tools=(), stranded=False)
        if part.part_status in ("waiting", "planned")
        else part
        for part in (*store.output(), *line.parts.values())
    }
    dues = {order: due.at or due.cycle for order, due in (store.past_dues() | line.dues).items()}
    floor = replace(line.floor, entries=0, batches=0, batches_undone=0)
    return parts, dues, floor, line.tools, line.setup, {batch.name for batch in store.batches()}


class Shift(RuleBasedStateMachine):
    @initialize(seed=st.integers(1, 10_000), policy=POLICY, tools=st.booleans(), wash=st.integers(0, 2))
    def open_the_line(self, seed, policy, tools, wash):
        shop, parts = random_case(seed, most_workstations=4, most_parts=20, tools=tools, urgent=0.1, starts=seed % 2)
        pairs = (Changeover("gloss", "white", 3), Changeover("white", "gr*", 0)) if wash and seed % 3 else ()
        self.shop = replace(shop, changeover=wash, changeovers=pairs, **TIMED)
        self.names, self.wall = list(shop.workstations), Wall()
        self.desk = embedded_desk(self.shop, policy, seed=seed, clock=self.wall)
        self.batches = {}  # journal entry -> the ids that it brought
        self.rejections = {}  # journal entry -> a part and its workstation
        self.changeovers_changed = False
        self.archived = set()
        self.events = []  # since the last check
        self.plan = self.desk.plan()
        self.inject([replace(part, order=pick(ORDERS, seed * n // 3)) for n, part in enumerate(parts)])
        if seed % 4:  # most begin in mid-shift, where a stop, a finished door and a loaded one are there to act on
            self.attempt(StationDown(pick(self.names, seed), 3, begins=seed % 5 + 3))
            self.attempt(Advance(seed % 3 + 4))

    def attempt(self, event):
        """An impossible event changes nothing, and a possible one is in the journal."""
        version = self.desk.board.read().version
        try:
            outcome = self.desk.record(event)
        except BadInput:
            assert self.desk.board.read().version == version
            return None
        if outcome.changed:
            last = journal(self.desk)[-1]
            assert (last.number, last.event) == (outcome.entry, event.words)
            self.events.append(event)
            CARRIED_OUT.add(type(event))
        return outcome.entry

    def inject(self, parts, urgent=False):
        self.batches[self.attempt(Inject(parts, urgent=urgent))] = [part.part_id for part in parts]

    def some_part(self, at, *states):
        """Mostly one that is in such a state."""
        fitting = [row.part for row in self.plan.assignments if row.state in states and at % 8]
        return pick(fitting or [it for ids in self.batches.values() for it in ids], at // 8)

    def soon(self, cycles):
        """A cycle or, as often, a clock time."""
        time = self.wall.now + timedelta(minutes=10 * cycles)
        return self.plan.cycle + cycles if cycles % 2 else f"{time:%Y-%m-%dT%H:%M}"

    @rule(seed=PICK, count=st.integers(1, 8), urgent=st.booleans(), due=st.none() | st.integers(0, 12))
    def parts_arrive(self, seed, count, urgent, due):
        terms = {"order": pick([*ORDERS, ""], seed), "due_cycle": due and self.plan.cycle + due}
        parts = [
            door(
                f"N{len(self.batches)}.{n}",
                " ".join(sorted({pick(self.names, seed + n), pick(self.names, seed * n)})),
                pick(self.shop.operations, seed // 7 + n),
                **terms,
            )
            for n in range(count)
        ]
        before = self.plan
        self.inject(parts, urgent)
        line = self.desk.board.line
        starts_afresh = line.setup.policy == "paper" and line.setup.shop.changeovers_take_time
        if before.settled and not (starts_afresh or urgent or line.dues or any(line.floor.stops.values())):
            was, now = (
                {row.batch: row.cycle for row in it.assignments} for it in (before, self.desk.plan(settled=True))
            )
            assert all(now[batch] <= was[batch] for batch in was), "a later batch delayed an earlier one"

    @rule()
    def agents_settle(self):
        self.desk.settle()

    @rule(minutes=st.integers(1, 90))
    def time_passes(self, minutes):
        self.wall.wait(minutes)

    @rule()
    def gate_opens(self):
        self.desk.settle()
        lists = gate_lists(self.desk.board.line, self.desk.board.store)
        self.attempt(Gate(lists.next.digest if lists.due else None))
        opened = gate_lists(self.desk.board.line, self.desk.board.store).last
        assert not lists.due or (opened.digest, opened.changes) == (lists.next.digest, lists.next.changes)

    @rule(cycles=st.integers(1, 4))
    def cycles_end(self, cycles):
        before, has_times = self.plan, any(due.at for due in self.desk.board.line.dues.values())
        self.wall.wait(10 * cycles)
        self.attempt(Advance(cycles))
        plan = self.desk.plan()
        assert plan.cycle == before.cycle + cycles
        reported = {row.part for row in before.assignments if row.state in DONE}
        for row in plan.assignments:
            if row.state in DONE and row.part not in reported:
                assert not stopped(before, row.workstation, row.cycle)
        if before.settled and not has_times and all(stop.last for stop in before.stops):
            assert places(plan) == places(before), "the forecast was not what happened"

    @rule(at=PICK, count=st.integers(1, 6))
    def booths_report(self, at, count):
        for _ in range(count):
            plan = self.desk.plan()
            loaded = [row for row in plan.assignments if row.state == "loaded"]
            if not loaded or plan.gate_due == plan.cycle:
                return
            turn = [row for row in loaded if row.cycle == loaded[0].cycle]
            row = turn[at % len(turn)]
            report = PartDone(row.part, row.workstation, plan.cycle + 1)
            assert self.attempt(report)
            assert not self.desk.record(report).changed, "a repeated scan is harmless"
            after = self.desk.plan()
            assert after.gate_due == plan.gate_due and (after.cycle >= row.cycle) == (len(turn) == 1)

    @rule(at=PICK, station=PICK)
    def any_door_is_scanned(self, at, station):
        self.attempt(PartDone(self.some_part(at, "loaded"), pick(self.names, station)))

    @rule(at=PICK, ahead=st.none() | st.integers(1, 6), cycles=st.none() | st.integers(1, 5))
    def workstation_stops(self, at, ahead, cycles):
        self.attempt(StationDown(pick(self.names, at), cycles, ahead and self.soon(ahead)))

    @rule(at=PICK)
    def workstation_returns(self, at):
        if stops := self.plan.stops:
            stop = stops[at % len(stops)]
            self.attempt(StationUp(stop.workstation, stop.first if at % 3 else None))

    @rule(at=PICK, gate_every=st.integers(1, 4), policy=POLICY, wash=st.none() | st.integers(0, 2))
    def shop_changes(self, at, gate_every, policy, wash):
        kept = {name: it for name, it in self.shop.workstations.items() if at % 2 or name != pick(self.names, at // 2)}
        shop = replace(self.shop, workstations=kept, gate_every=gate_every, buffer=gate_every)
        self.changeovers_changed |= wash not in (None, shop.changeover)
        self.attempt(Init(shop if wash is None else replace(shop, changeover=wash), policy))

    @precondition(lambda self: self.shop.tools)
    @rule(at=PICK, copies=st.integers(0, 6))
    def tool_changes(self, at, copies):
        self.attempt(ToolSet(pick(self.shop.tools, at), copies))

    @rule(at=PICK)
    def part_is_rejected(self, at):
        part = self.some_part(at, "loaded", "planned")
        record = self.desk.board.line.parts.get(part)
        if entry := self.attempt(PartReject(part)):
            self.rejections[entry] = part, record.curr_assignment

    @rule(at=PICK, to=PICK)
    def part_is_moved(self, at, to):
        self.attempt(PartMove(self.some_part(at, "loaded", "planned"), pick(self.names, to)))

    @rule(at=PICK, event=st.sampled_from([PartCancel, PartUrgent]))
    def part_is_cancelled_or_rushed(self, at, event):
        self.attempt(event(self.some_part(at, "loaded", "planned")))

    @rule(at=PICK, urgent=st.booleans())
    def part_is_repainted(self, at, urgent):
        self.attempt(PartRepaint(self.some_part(at, "unloaded"), "run", urgent))

    @rule(order=st.sampled_from(ORDERS), cycles=st.integers(0, 12))
    def promise_changes(self, order, cycles):
        self.attempt(OrderDue(order, self.soon(cycles)))

    @rule(at=PICK)
    def order_or_batch_is_cancelled(self, at):
        self.attempt(OrderCancel(pick(ORDERS, at // 2)) if at % 2 else BatchCancel(f"batch-{at // 2 % 4 + 1}"))

    @rule()
    def finished_batches_are_archived(self):
        copies = []
        if self.desk.archive((), copies.append).changed:
            gone = {row.part for row in copies[0].assignments + copies[0].cancelled}
            self.archived |= gone
            self.plan = replace(self.plan, assignments=[row for row in self.plan.assignments if row.part not in gone])
            CARRIED_OUT.add(Archive)

    @rule(back=st.none() | st.integers(0, 6))
    def entry_is_undone(self, back):
        self.attempt(Undo(None if back is None else self.desk.board.line.floor.entries - back))

    @rule(at=PICK, kind=st.integers(0, 10))
    def slip_is_undone_at_once(self, at, kind):
        name, unpainted = pick(self.names, at), self.some_part(at, "loaded", "planned")
        event = (
            *(Advance(at % 5 + 1), Gate(), PartDone(self.some_part(at, "loaded"))),
            *(StationDown(name, at % 3 or None), StationUp(name), OrderDue("K1", self.soon(at % 9))),
            *(PartCancel(unpainted), PartReject(unpainted), PartRepaint(self.some_part(at, "unloaded"))),
            *(OrderCancel("K2"), Inject([door("slip", order="K1", due_cycle=at % 9)], "slip")),
        )[kind]
        before = on_the_floor(self.desk)
        if self.attempt(event):
            if at % 2:
                self.desk.settle()
            assert self.attempt(Undo())
            assert on_the_floor(self.desk) == before

    @invariant()
    def promises_hold(self):
        before, plan, line, store = self.plan, self.desk.plan(), self.desk.board.line, self.desk.board.store
        rows = {row.part: row for row in plan.assignments}
        assert violations(line) == []
        assert plan == plan_of(Blackboard(store).read(), store.output(), past_dues=store.past_dues(), now=self.wall.now)

        undone = {entry.number for entry in journal(self.desk) if entry.undone_by}
        ids = {it for entry, ids in self.batches.items() if entry not in undone for it in ids} - self.archived
        assert Counter(row.part for row in plan.assignments + plan.unplanned + plan.cancelled) == Counter(ids)
        assert len({(row.workstation, row.cycle) for row in rows.values()}) == len(rows)
        rejections = {it for entry, it in self.rejections.items() if entry not in undone}
        assert not rejections & {(row.part, row.workstation) for row in rows.values()}

        ahead = [row for row in rows.values() if row.state not in DONE]
        assert all(row.cycle > plan.cycle and not stopped(plan, row.workstation, row.cycle) for row in ahead)
        in_use = Counter((tool, row.cycle) for row in ahead for tool in row.tools)
        assert all(count <= plan.tools[tool] for (tool, _), count in in_use.items())
        for name in plan.workstations:
            states = [row.state for row in ahead if row.workstation == name]
            assert states == sorted(states), "a queue is FIFO: loaded parts come before planned ones"
            assert states.count("loaded") <= line.setup.shop.buffer
        if not self.changeovers_changed:
            self.changeovers_are_kept(plan)
        if not any(isinstance(event, Undo) for event in self.events):
            self.nothing_fixed_has_moved(before, plan, rows)
        if plan.settled:
            assert plan.lower_bound <= plan.makespan and plan.urgent_wait_bound <= plan.urgent_wait
            assert plan.lateness_bound <= plan.lateness
        self.plan, self.events = plan, []

    def changeovers_are_kept(self, plan):
        """By counting the cycles between neighbours, from the first cycle on, whatever the line remembers."""
        rows = [row for row in plan.assignments if plan.settled or row.state != "planned"]
        operations = {row.part: row.operation for row in plan.assignments + plan.unplanned + plan.cancelled}
        coats = [(row.workstation, row.cycle, row.operation) for row in rows]
        coats += [(it.workstation, it.cycle, operations[it.part]) for it in plan.repainted]
        for (name, first, before), (other, then, after) in pairwise(sorted(coats)):
            if name == other and not self.archived:
                assert then - first > self.shop.changeover_cycles(before, after), f"{name} in cycle {then}"

    def nothing_fixed_has_moved(self, before, plan, rows):
        may_unload = not all(isinstance(event, NEVER_UNLOAD) for event in self.events)
        passes = {(it.part, it.workstation, it.cycle) for it in plan.repainted}
        for old in before.assignments:
            new, place = rows.get(old.part), (old.workstation, old.cycle)
            if old.state in DONE and (old.part, *place) not in passes:
                assert new.state in DONE and (new.workstation, new.cycle, new.tools) == (*place, old.tools)
            elif old.state == "loaded" and (not may_unload or (new and new.state == "loaded")):
                assert (new.workstation, new.cycle) == place


def places(plan):
    return {row.part: (row.workstation, row.cycle) for row in plan.assignments}


def stopped(plan, name, cycle):
    return any(it.workstation == name and it.first <= cycle <= (it.last or cycle) for it in plan.stops)


def test_random_shifts_keep_every_promise_and_draw_every_event():
    shifts = int(os.environ.get("PAINTLINE_SHIFTS", "80"))
    run_state_machine_as_test(Shift, settings=settings(max_examples=shifts, stateful_step_count=40))
    assert {*EVENTS, Inject, Init} == CARRIED_OUT
