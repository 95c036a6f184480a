"""Random events on a running line, with every promise of the floor checked after each.

Half of the shops give their doors several coats. An operator who knows only the lists and the warnings works along.
"""

import os
import re
from collections import Counter
from datetime import timedelta
from itertools import pairwise
from random import Random

import pytest
from msgspec.structs import replace

from blackboard.board import Blackboard
from blackboard.coats import without_plan
from blackboard.errors import BadInput
from blackboard.invariants import violations
from blackboard.stored.shop import Changeover
from coordinator.floor.event import Ruling
from coordinator.floor.events.archive import Archive
from coordinator.floor.events.arrivals import Inject
from coordinator.floor.events.booths import PartDone
from coordinator.floor.events.catalogue import EVENTS
from coordinator.floor.events.decisions import PartCancel, PartMove, PartReject, PartUrgent
from coordinator.floor.events.equipment import Init, ToolSet
from coordinator.floor.events.gate import Advance, Gate
from coordinator.floor.events.holds import OrderHold, OrderResume, PartHold, PartResume
from coordinator.floor.events.orders import BatchCancel, OrderCancel, OrderDue
from coordinator.floor.events.repaints import PartRepaint
from coordinator.floor.events.scans import PartLoad, PartUnload
from coordinator.floor.events.stops import StationDown, StationUp
from coordinator.floor.events.undo import Undo
from coordinator.floor.loading import gate_lists
from coordinator.floor.recording import consequences
from coordinator.plans.forecast import plan_of
from coordinator.running.embedded import embedded_desk
from coordinator.times.in_cycles import as_of
from tests.floor.lines import TIMED, Wall, journal
from tests.floor.operator import Operator
from tests.support.cases import door, random_case

PICK = range(1_001)
POLICY = ["lookahead", "lookahead", "paper"]
DONE = ("painted", "unloaded")
ORDERS = ("K1", "K2", "K3")
COATS = {"finishes": {"gloss": ("white", "grey", "*"), "grey": ("white", "*")}, "drying": {"white": 15, "gloss": 35}}
SECONDS_OFF = [0, 0, 2, -2, 100, -100]  # by which a report misses the end of its cycle
YES_OR_NO = (False, True)
STEPS = 40
RULES = {}  # each method that may be drawn, with the values for its arguments
CARRIED_OUT = Counter()


def rule(**choices):
    def note(method):
        RULES[method] = choices
        return method

    return note


def or_none(values):
    return [*values, *[None] * len(values)]


def pick(among, at):
    among = sorted(among)
    return among[at % len(among)]


def on_the_floor(desk):
    """All that people can see or have reported. Where the agents put the parts that are not loaded is left out."""
    line, store = as_of(desk.board.read(), desk.now()), desk.board.store
    parts = {
        part.part_id: replace(without_plan(part), stranded=False) for part in (*store.output(), *line.parts.values())
    }
    dues = {order: due.at or due.cycle for order, due in (store.past_dues() | line.dues).items()}
    floor = replace(line.floor, entries=0, batches=0, batches_undone=0, batches_forecast=0, anchor=None)
    return parts, dues, floor, line.tools, line.setup, {batch.name for batch in store.batches()}


class Shift:
    def __init__(self, seed, policy, tools, wash, coats):
        most = 10 if coats else 20
        shop, parts = random_case(seed, most_workstations=4, most_parts=most, tools=tools, urgent=0.1, starts=seed % 2)
        if coats:
            slow = replace(shop.workstations["W2"], cycles={"gloss": 2, "white": 1 + seed % 4})
            shop = replace(shop, workstations=shop.workstations | {"W2": slow}, rack=seed % 7 or None, **COATS)
        pairs = (Changeover("gloss", "white", 3), Changeover("white", "gr*", 0)) if wash and seed % 3 else ()
        self.shop = replace(shop, changeover=wash, changeovers=pairs, **TIMED)
        self.names, self.wall = list(shop.workstations), Wall()
        self.desk = embedded_desk(self.shop, policy, seed=seed, clock=self.wall)
        self.batches = {}  # journal entry -> the ids that it brought
        self.rejections = {}  # journal entry -> a part and its workstation
        self.changeovers_changed = False
        self.archived = set()
        self.events = []  # since the last check
        self.operator, self.loaded_at, self.verdicts = Operator(), {}, {}
        self.was_warned = False  # to take a door out
        self.is_behind = False  # time has passed that no event has taken in
        self.plan = self.desk.plan()
        self.inject([replace(part, order=pick(ORDERS, seed * n // 3)) for n, part in enumerate(parts)])
        if seed % 4:  # most begin in mid-shift, where a stop, a finished door and a loaded one are there to act on
            self.attempt(StationDown(pick(self.names, seed), 3, begins=seed % 5 + 3))
            self.run_cycles(seed % 3 + 4)

    def attempt(self, event, *, really=True):
        """An impossible event changes nothing, and a possible one is in the journal."""
        before = self.desk.board.read()
        entries, version, cycle = before.floor.entries, before.version, before.floor.cycle
        loaded = {(part.part_id, part.cycle) for part in before.parts.values() if part.part_status == "loaded"}
        try:
            outcome = self.desk.record(event)
        except BadInput:
            line = self.desk.board.read()
            may_open = isinstance(event, Gate | PartLoad | PartUnload)  # the clock may first have changed the list
            assert line.version == version or may_open
            for entry in journal(self.desk)[entries:]:
                self.follows(event, entry.warnings)
            return None
        if outcome.changed:
            last = journal(self.desk)[-1]
            assert (last.number, last.event) == (outcome.entry, event.words)
            self.events.append(event)
            CARRIED_OUT[type(event)] += 1
            self.is_behind &= not outcome.before
            self.is_behind |= self.desk.board.line.floor.cycle < cycle
            if really:
                self.works(event, outcome, loaded)
        return outcome.entry

    def works(self, event, outcome, loaded):
        line, operator = self.desk.board.line, self.operator
        rows = self.desk.plan().assignments
        if isinstance(event, Advance | PartDone):
            begun = [row for row in rows if (row.part, row.cycle) in loaded and row.state in ("loaded", "painted")]
            for row in sorted(begun, key=lambda row: row.first_cycle):
                if row.state == "painted" or row.first_cycle <= line.floor.cycle:
                    operator.paints(row)
        operator.cycles_end(line.floor.cycle)
        self.follows(event, outcome.warnings)
        for opening in outcome.openings:
            operator.works_the_gate(opening)
            self.nothing_wet_went_in(opening)
        if twins := re.fullmatch(r"(\S+) goes into (\w+), .* its twin (\S+)\.", outcome.text):
            self.was_warned = True
            if not outcome.openings:
                if booth := operator.room.get(twins[1]):
                    operator.room[twins[3]] = booth
                else:
                    operator.room.pop(twins[3])
                operator.room[twins[1]] = twins[2]
        elif isinstance(event, PartUnload | Gate) and (out := re.match(r"(\S+) goes (to|off) ", outcome.text)):
            operator.room.pop(out[1], None)
        inside = {part.part_id for part in line.parts.values() if part.part_status in ("loaded", "painted")}
        assert operator.room.keys() <= inside | {stray.part for stray in line.floor.strays}, "a door is left inside"
        assert inside <= operator.room.keys()
        assert not (outcome.openings and line.floor.strays)

    def follows(self, event, warnings):
        for warning in warnings:
            self.was_warned |= "out of the queue" in warning or "after all, take" in warning
            self.operator.reads(warning, self.desk.scene().clock(), of_an_undo=isinstance(event, Undo))

    def nothing_wet_went_in(self, opening):
        """It is dry by the count of cycles, or has had the time since it last went in, at the very least."""
        plan = self.desk.plan()
        for row in opening.load:
            self.loaded_at[row.part, row.cycle] = self.wall.now
            had = [coat for coat in plan.assignments if coat.part == row.part and coat.coat == row.coat - 1]
            for coat in had:
                minutes = timedelta(minutes=self.shop.drying_minutes(coat.operation))
                by_count = timedelta(minutes=10 * (opening.cycle - coat.cycle))
                since = self.loaded_at.get((coat.part, coat.cycle), self.wall.now - minutes)
                assert coat.cycle <= opening.cycle and max(by_count, self.wall.now - since) >= minutes

    def run_cycles(self, cycles, seconds_off=0, unscanned="inside"):
        """Report them as they end, opening the gate whenever it is due."""
        until = self.desk.board.read().floor.cycle + cycles
        while (floor := self.desk.board.read().floor).cycle < until:
            if floor.gate_due <= floor.cycle:
                assert self.attempt(Gate())
            floor = self.desk.board.read().floor
            count = min(until, floor.gate_due) - floor.cycle
            ends = self.desk.scene().clock().end_of(floor.cycle + count) + timedelta(seconds=seconds_off)
            self.wall.now = max(self.wall.now, ends)
            assert self.attempt(Advance(count, to_gate=True, unscanned=unscanned))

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

    @rule(seed=PICK, count=range(1, 9), urgent=YES_OR_NO, due=or_none(range(13)))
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
        before, is_behind = self.plan, self.is_behind
        self.inject(parts, urgent)
        line = self.desk.board.line
        is_simple = not (line.setup.shop.changeovers_take_time or line.setup.shop.finishes)
        takes_precedence = urgent or (terms["order"] or f"batch-{line.floor.batches}") in line.dues
        last_slots = any(stop.last is None and stop.first > before.cycle + 1 for stop in before.stops)
        has_aims = line.setup.policy == "lookahead" or is_simple
        if before.settled and has_aims and not (is_behind or takes_precedence or last_slots):
            after = self.desk.plan(settled=True)
            assert aims(after, before) <= aims(before, before), "a later batch delayed an earlier one, for nothing"

    @rule()
    def agents_settle(self):
        self.desk.settle()

    @rule(minutes=range(1, 91))
    def time_passes(self, minutes):
        self.wall.wait(minutes)
        self.is_behind = True

    @rule()
    def gate_opens(self):
        self.desk.settle()
        lists = gate_lists(self.desk.board.line, self.desk.board.store)
        if not self.attempt(Gate(lists.next.digest if lists.due else None)):
            assert self.is_behind or self.shop.drying, "only the clock can have changed the list"
        elif lists.due:
            opened = gate_lists(self.desk.board.line, self.desk.board.store).last
            assert (opened.digest, steps(opened)) == (lists.next.digest, steps(lists.next))

    @rule(at=PICK, count=range(1, 7), twin=YES_OR_NO)
    def doors_are_scanned(self, at, count, twin):
        self.desk.settle()
        for n in range(count):
            lists = gate_lists(self.desk.board.read(), self.desk.board.store)
            opening = lists.next if lists.due else lists.last
            strays = [row for row in lists.next.unload if row.unpainted] if lists.next else []
            scans = [PartUnload(row.part) for row in (*strays, *(opening.unload if opening else ())) if not row.scanned]
            scans += [PartLoad(row.part, row.workstation) for row in opening.load if not row.scanned] if opening else []
            if twin and n:
                self.attempt(PartLoad(self.some_part(at + 8 * n, "planned")))
            elif scans:
                scan = scans[(at + n) % len(scans)]
                if self.attempt(scan if at % 3 else Gate(scan=scan.part)) and at % 3:
                    assert not self.attempt(scan), "a repeated scan is harmless"

    @rule(cycles=range(1, 5), seconds_off=SECONDS_OFF, unscanned=["inside", "missing"])
    def cycles_end(self, cycles, seconds_off, unscanned):
        before, line = self.plan, self.desk.board.line
        is_calm = before.settled and not self.is_behind and not line.floor.scans
        self.run_cycles(cycles, seconds_off, unscanned)
        plan = self.desk.plan()
        assert plan.cycle == before.cycle + cycles
        reported = {(row.part, row.coat) for row in before.assignments if row.state in DONE}
        for row in plan.assignments:
            if row.state in DONE and (row.part, row.coat) not in reported and is_calm:
                assert not stopped(before, row.workstation, row.cycle)
        is_timed = any(due.at for due in line.dues.values()) or line.setup.shop.drying or before.stops
        if is_calm and not is_timed and not any(part.hold for part in line.parts.values()):
            assert places(plan) == places(before), "the forecast was not what happened"

    @rule(at=PICK, count=range(1, 7), in_step=YES_OR_NO)
    def booths_report(self, at, count, in_step):
        for _ in range(count):
            plan = self.desk.plan()
            loaded = [row for row in plan.assignments if row.state == "loaded"]
            if not loaded or plan.gate_due == plan.cycle:
                return
            turn = [row for row in loaded if row.cycle == loaded[0].cycle]
            heads = list({row.workstation: row for row in reversed(loaded)}.values())
            row = turn[at % len(turn)] if in_step else heads[at % len(heads)]
            report = PartDone(row.part, row.workstation, row.cycle, changed_over=bool(at % 2))
            if not self.attempt(report):
                changes = [step for step in plan.changes if step.workstation == row.workstation and step.cycles]
                assert row.first_cycle > turn[0].cycle and (row.tools or changes), "a booth was held back for nothing"
                return
            assert not self.desk.record(report).changed, "a repeated scan is harmless"
            after = self.desk.plan()
            assert after.gate_due == plan.gate_due
            assert (
                (after.cycle >= min(turn[0].cycle, plan.gate_due)) >= (turn == [row]) >= (after.cycle >= turn[0].cycle)
            )

    @rule(at=PICK)
    def booth_takes_its_report_back(self, at):
        self.attempt(Undo(station=pick(self.names, at)))

    @rule(at=PICK, cycles=or_none(range(1, 9)))
    def door_or_order_is_held(self, at, cycles):
        until = cycles and self.soon(cycles)
        self.attempt(
            PartHold(self.some_part(at, "loaded", "planned"), until)
            if at % 3
            else OrderHold(pick(ORDERS, at // 3), until)
        )

    @rule(at=PICK)
    def door_or_order_is_there(self, at):
        if held := [part for part in self.desk.board.line.parts.values() if part.hold]:
            part = held[at % len(held)]
            self.attempt(PartResume(part.part_id) if at % 2 else OrderResume(part.order_name))

    @rule(at=PICK, station=PICK)
    def any_door_is_scanned(self, at, station):
        self.attempt(PartDone(self.some_part(at, "loaded"), pick(self.names, station)))

    @rule(at=PICK, ahead=or_none(range(1, 7)), cycles=or_none(range(1, 6)))
    def workstation_stops(self, at, ahead, cycles):
        self.attempt(StationDown(pick(self.names, at), cycles, ahead and self.soon(ahead)))

    @rule(at=PICK)
    def workstation_returns(self, at):
        if stops := self.plan.stops:
            stop = stops[at % len(stops)]
            self.attempt(StationUp(stop.workstation, stop.first if at % 3 else None))

    @rule(at=PICK, gate_every=range(1, 5), policy=POLICY, wash=or_none(range(3)))
    def shop_changes(self, at, gate_every, policy, wash):
        kept = {name: it for name, it in self.shop.workstations.items() if at % 2 or name != pick(self.names, at // 2)}
        shop = replace(self.shop, workstations=kept, gate_every=gate_every, buffer=gate_every)
        self.changeovers_changed |= wash not in (None, shop.changeover)
        self.attempt(Init(shop if wash is None else replace(shop, changeover=wash), policy))

    @rule(at=PICK, copies=range(7))
    def tool_changes(self, at, copies):
        if self.shop.tools:
            self.attempt(ToolSet(pick(self.shop.tools, at), copies))

    @rule(at=PICK)
    def part_is_rejected(self, at):
        part = self.some_part(at, "loaded", "planned")
        record = self.desk.board.line.parts.get(part)
        if entry := self.attempt(PartReject(part)):
            is_between_coats = record.part_status == "painted"
            self.rejections[entry] = part, record.later[0].workstation if is_between_coats else record.curr_assignment

    @rule(at=PICK, to=PICK)
    def part_is_moved(self, at, to):
        self.attempt(PartMove(self.some_part(at, "loaded", "planned"), pick(self.names, to)))

    @rule(at=PICK, event=[PartCancel, PartUrgent])
    def part_is_cancelled_or_rushed(self, at, event):
        self.attempt(event(self.some_part(at, "loaded", "planned")))

    @rule(at=PICK, urgent=YES_OR_NO, from_coat=or_none(range(1, 3)))
    def part_is_repainted(self, at, urgent, from_coat):
        self.attempt(PartRepaint(self.some_part(at, *DONE), "run", urgent, from_coat))

    @rule(order=ORDERS, cycles=range(13))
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
            CARRIED_OUT[Archive] += 1

    @rule(back=or_none(range(7)))
    def entry_is_undone(self, back):
        self.attempt(Undo(None if back is None else self.desk.board.line.floor.entries - back))

    @rule(at=PICK, kind=range(15))
    def slip_is_undone_at_once(self, at, kind):
        name, unpainted = pick(self.names, at), self.some_part(at, "loaded", "planned")
        event = (
            *(Advance(at % 5 + 1, unscanned="missing"), Gate(), PartDone(self.some_part(at, "loaded"))),
            *(StationDown(name, at % 3 or None), StationUp(name), OrderDue("K1", self.soon(at % 9))),
            *(PartCancel(unpainted), PartReject(unpainted), PartRepaint(self.some_part(at, *DONE))),
            *(PartHold(unpainted), PartUrgent(unpainted), PartLoad(unpainted), PartMove(unpainted, name)),
            *(OrderCancel("K2"), Inject([door("slip", order="K1", due_cycle=at % 9)], "slip")),
        )[kind]
        # What the clock does meanwhile is no part of the slip, and stays done.
        plan = self.desk.plan()
        opens = isinstance(event, Advance | Gate | PartLoad)
        if self.is_behind or (opens and consequences.before_opening(self.desk.scene(), Ruling(""))):
            return
        before, really = on_the_floor(self.desk), not isinstance(event, Advance)
        if self.attempt(event, really=really):
            if at % 2:
                self.desk.settle()
            assert self.attempt(Undo(), really=really)
            assert on_the_floor(self.desk) == before
            if plan.settled:
                assert places(self.desk.plan(settled=True)) == places(plan), "the plan did not come back"

    def promises_hold(self):
        before, plan, line, store = self.plan, self.desk.plan(), self.desk.board.line, self.desk.board.store
        rows = {(row.part, row.coat): row for row in plan.assignments}
        assert violations(line) == []
        assert plan == plan_of(Blackboard(store).read(), store.output(), past_dues=store.past_dues(), now=self.wall.now)

        undone = {entry.number for entry in journal(self.desk) if entry.undone_by}
        ids = {it for entry, ids in self.batches.items() if entry not in undone for it in ids} - self.archived
        whole = [row for row in plan.assignments if row.coat == row.coats]
        if plan.settled or not self.shop.finishes:
            assert Counter(row.part for row in whole + plan.unplanned + plan.cancelled) == Counter(ids)
        assert len({(row.workstation, row.cycle) for row in rows.values()}) == len(plan.assignments)
        ahead = [row for row in rows.values() if row.state not in DONE]
        rejections = {it for entry, it in self.rejections.items() if entry not in undone}
        assert not rejections & {(row.part, row.workstation) for row in ahead}

        to_come = [
            (row, cycle) for row in ahead for cycle in range(max(row.first_cycle, plan.cycle + 1), row.cycle + 1)
        ]
        assert all(row.cycle > plan.cycle for row in ahead)
        assert not any(stopped(plan, row.workstation, cycle) for row, cycle in to_come)
        in_use = Counter((tool, cycle) for row, cycle in to_come for tool in row.tools)
        assert all(count <= plan.tools[tool] for (tool, _), count in in_use.items())
        for name in plan.workstations:
            states = [row.state for row in ahead if row.workstation == name]
            assert states == sorted(states), "a queue is FIFO: loaded doors come before planned ones"
            assert states.count("loaded") <= line.setup.shop.buffer
        if not self.changeovers_changed:
            self.changeovers_are_kept(plan)
        if not any(isinstance(event, Undo) for event in self.events):
            self.nothing_fixed_has_moved(before, plan, rows)
        self.verdicts_stand(plan)
        if plan.settled:
            self.bounds_hold(plan)
        self.plan, self.events, self.was_warned = plan, [], False

    def bounds_hold(self, plan):
        assert plan.lower_bound <= plan.makespan and plan.urgent_wait_bound <= plan.urgent_wait
        assert plan.lateness_bound <= plan.lateness

    def verdicts_stand(self, plan):
        """On an order that is painted and out, until it gets another door, another coat or another promise."""
        if any(isinstance(event, Undo) for event in self.events):
            self.verdicts = {}
        for order in plan.orders:
            due = self.desk.scene().dues([order.order]).get(order.order)
            # While the line stands still, wet doors gain on a promise that was given as a cycle.
            may_yet_dry_in_time = due and not due.at and order.dry < order.parts and order.verdict == "late"
            if order.parts and order.out == order.parts and not may_yet_dry_in_time:
                coats = frozenset((row.part, row.cycle) for row in plan.assignments if row.order == order.order)
                key = order.order, coats, due and (due.at or due.cycle)
                assert self.verdicts.setdefault(key, order.verdict == "late") == (order.verdict == "late")

    def changeovers_are_kept(self, plan):
        """By counting the cycles between neighbours, from the first cycle on, whatever the line remembers."""
        rows = [row for row in plan.assignments if plan.settled or row.state != "planned"]
        coats = [(row.workstation, row.first_cycle, row.cycle, row.operation) for row in rows]
        parts = (*self.desk.board.line.parts.values(), *self.desk.board.store.output())
        failed = (coat for part in parts for coat in part.passes)
        coats += [(coat.workstation, coat.cycle + 1 - coat.length, coat.cycle, coat.operation) for coat in failed]
        for (name, _, last, before), (other, first, _, after) in pairwise(sorted(coats)):
            # Where a door has lost its place, its colour is in the hoses all the same, and may be the quicker way.
            if name == other and not self.archived and not self.shop.changeovers and first > last:
                assert first - last > self.shop.changeover_cycles(before, after), f"{name} in cycle {first}"

    def nothing_fixed_has_moved(self, before, plan, rows):
        may_unload = self.was_warned
        passes = {(it.part, it.workstation, it.cycle) for it in plan.repainted}
        cancelled = {row.part for row in plan.cancelled}
        for old in before.assignments:
            new, place = rows.get((old.part, old.coat)), (old.workstation, old.cycle)
            if old.state in DONE and (old.part, *place) not in passes and old.part not in cancelled:
                assert new.state in DONE and (new.workstation, new.cycle, new.tools) == (*place, old.tools)
            elif old.state == "loaded" and not may_unload:
                assert (new.workstation, new.cycle) == place


def places(plan):
    return {(row.part, row.coat): (row.workstation, row.cycle) for row in plan.assignments}


def steps(opening):
    return [(step.workstation, step.before, step.after, step.cycles) for step in opening.changes]


def aims(plan, earlier):
    """How well a plan serves the doors that an earlier one had placed, from the first aim to the batches' finishes."""
    placed = {row.part for row in earlier.assignments}
    rows = [row for row in plan.assignments if row.part in placed]
    finishes = {row.batch: row.cycle for row in rows}
    late = sorted((order.late_cycles for order in plan.orders if order.late_cycles), reverse=True)
    return plan.urgent_wait, late, [finishes[batch] for batch in sorted(finishes, key=lambda name: (len(name), name))]


def stopped(plan, name, cycle):
    return any(it.workstation == name and it.first <= cycle <= (it.last or cycle) for it in plan.stops)


def work_a_shift(seed):
    """It prints each step, so a failure shows how it came about."""
    random = Random(seed)
    shift = Shift(seed + 1, *map(random.choice, (POLICY, YES_OR_NO, range(3), YES_OR_NO)))
    shift.promises_hold()
    for method in random.choices(list(RULES), k=STEPS):
        arguments = {name: random.choice(values) for name, values in RULES[method].items()}
        print(f"shift {seed}: {method.__name__} {arguments}")
        method(shift, **arguments)
        shift.promises_hold()


@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(68, id="a booth is retired in mid-changeover"),
        pytest.param(278, id="an undo goes back to a cycle in which no door is loaded"),
        pytest.param(318, id="an undo would put a door back in a booth that has stopped"),
        pytest.param(343, id="an undo takes the breaks back with the cycles"),
        pytest.param(560, id="under policy paper, the booth of a door's first coat stops for good"),
        pytest.param(518, id="an undo brings the only door back to an empty line"),
        pytest.param(927, id="two changes that take no time come before one cycle"),
    ],
)
def test_shifts_with_a_rare_turn(seed):
    work_a_shift(seed)


@pytest.mark.faults
def test_random_shifts_keep_every_promise_and_draw_every_event():
    CARRIED_OUT.clear()
    for seed in range(int(os.environ.get("PAINTLINE_SHIFTS", "100"))):
        work_a_shift(seed)
    assert CARRIED_OUT.keys() == {*EVENTS, Inject, Init}
