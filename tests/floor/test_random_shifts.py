"""Random events on a running line, with every promise of the floor checked after each."""

from collections import Counter

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule
from msgspec.structs import replace

from blackboard.board import Blackboard
from blackboard.errors import BadInput
from blackboard.invariants import violations
from coordinator.embedded import embedded_desk
from coordinator.forecast import plan_of
from tests.support.cases import door, random_case

PICK = st.integers(0, 1000)
DONE = ("painted", "unloaded")


def pick(among, at):
    among = sorted(among)
    return among[at % len(among)]


class Shift(RuleBasedStateMachine):
    @initialize(seed=st.integers(1, 10_000), policy=st.sampled_from(["lookahead", "paper"]), tools=st.booleans())
    def open_the_line(self, seed, policy, tools):
        self.shop, parts = random_case(
            seed, most_workstations=5, most_parts=25, tools=tools, urgent=0.1, starts=seed % 2
        )
        self.names = list(self.shop.workstations)
        self.desk = embedded_desk(self.shop, policy, seed=seed)
        self.desk.inject(parts)
        self.ids = {part.part_id for part in parts}
        self.plan = self.desk.plan()
        self.rejections = set()
        self.may_unload = False

    def attempt(self, event, *args, may_unload=False):
        """An impossible event must change nothing."""
        version = self.desk.board.read().version
        try:
            event(*args)
        except BadInput:
            assert self.desk.board.read().version == version
            return False
        self.may_unload = may_unload
        return True

    @rule(seed=PICK, count=st.integers(1, 8), urgent=st.booleans())
    def parts_arrive(self, seed, count, urgent):
        on = [" ".join({pick(self.names, seed + n), pick(self.names, seed * n)}) for n in range(count)]
        ids = [f"N{len(self.ids) + n}" for n in range(count)]
        operations = [pick(self.shop.operations, seed // 7 + n) for n in range(count)]
        before = self.plan
        self.desk.inject(list(map(door, ids, on, operations)), urgent=urgent)
        self.ids.update(ids)
        if before.settled and not urgent:
            after = {row.part: row.cycle for row in self.desk.plan(settled=True).assignments}
            assert all(after[row.part] == row.cycle for row in before.assignments), "a later batch moved an earlier one"

    @rule()
    def agents_settle(self):
        self.desk.settle()

    @rule()
    def gate_opens(self):
        self.desk.gate()

    @rule(cycles=st.integers(1, 4))
    def cycles_end(self, cycles):
        down = dict(self.desk.board.line.floor.down)
        self.desk.advance(cycles)
        plan = self.desk.plan()
        assert plan.cycle == self.plan.cycle + cycles
        for row in plan.assignments:
            if self.plan.cycle < row.cycle <= plan.cycle and row.workstation in down:
                assert down[row.workstation] is not None and row.cycle > down[row.workstation]

    @rule(at=PICK, cycles=st.none() | st.integers(1, 5))
    def workstation_stops(self, at, cycles):
        self.attempt(self.desk.station_down, pick(self.names, at), cycles, may_unload=True)

    @rule(at=PICK)
    def workstation_returns(self, at):
        self.attempt(self.desk.station_up, pick(self.names, at))

    @rule(at=PICK, gate_every=st.integers(1, 4))
    def shop_changes(self, at, gate_every):
        kept = {name: it for name, it in self.shop.workstations.items() if at % 2 or name != pick(self.names, at // 2)}
        shop = replace(self.shop, workstations=kept, gate_every=gate_every, buffer=gate_every)
        self.attempt(self.desk.init, shop, pick(["lookahead", "paper"], at // 10), may_unload=True)

    @precondition(lambda self: self.shop.tools)
    @rule(at=PICK, copies=st.integers(0, 6))
    def tool_changes(self, at, copies):
        self.attempt(self.desk.set_tool, pick(self.shop.tools, at), copies, may_unload=True)

    @rule(at=PICK)
    def part_is_rejected(self, at):
        part = pick(self.ids, at)
        record = self.desk.board.line.parts.get(part)
        if self.attempt(self.desk.reject, part, may_unload=True):
            self.rejections.add((part, record.curr_assignment))

    @rule(at=PICK, to=PICK)
    def part_is_moved(self, at, to):
        self.attempt(self.desk.move, pick(self.ids, at), pick(self.names, to), may_unload=True)

    @rule(at=PICK)
    def part_is_cancelled(self, at):
        self.attempt(self.desk.cancel, pick(self.ids, at), may_unload=True)

    @rule(at=PICK)
    def part_is_rushed(self, at):
        self.attempt(self.desk.make_urgent, pick(self.ids, at))

    @invariant()
    def promises_hold(self):
        before, plan, line = self.plan, self.desk.plan(), self.desk.board.line
        rows = {row.part: row for row in plan.assignments}
        assert violations(line) == []
        assert plan == plan_of(Blackboard(self.desk.board.store).read(), self.desk.board.store.output())

        assert Counter(row.part for row in plan.assignments + plan.unplanned + plan.cancelled) == Counter(self.ids)
        assert len({(row.workstation, row.cycle) for row in rows.values()}) == len(rows)
        assert not self.rejections & {(row.part, row.workstation) for row in rows.values()}

        ahead = [row for row in rows.values() if row.cycle > plan.cycle]
        assert all((row.state in DONE) == (row.cycle <= plan.cycle) for row in rows.values())
        assert all(plan.workstations[row.workstation] == "working" for row in ahead)
        in_use = Counter((tool, row.cycle) for row in ahead for tool in row.tools)
        assert all(count <= plan.tools[tool] for (tool, _), count in in_use.items())
        for name in plan.workstations:
            states = [row.state for row in ahead if row.workstation == name]
            assert states == sorted(states), "a queue is FIFO: loaded parts come before planned ones"
            assert states.count("loaded") <= line.setup.shop.buffer

        for old in before.assignments:
            if old.state in DONE:
                assert replace(rows[old.part], state=old.state) == old, "history changed"
            elif old.state == "loaded" and (not self.may_unload or getattr(rows.get(old.part), "state", 0) == "loaded"):
                assert (rows[old.part].workstation, rows[old.part].cycle) == (old.workstation, old.cycle)
        if plan.settled:
            assert plan.lower_bound <= plan.makespan and plan.urgent_wait_bound <= plan.urgent_wait
        self.plan, self.may_unload = plan, False


TestShift = Shift.TestCase
TestShift.settings = settings(max_examples=150, stateful_step_count=30)
