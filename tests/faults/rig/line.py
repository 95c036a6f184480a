"""A deployed line with work on it, and the checks that every fault must leave true."""

import os
import signal
from collections import Counter
from contextlib import suppress

from blackboard.errors import Unreachable
from blackboard.invariants import violations
from blackboard.stores.redis_whole import read_whole
from coordinator.running.remote import live_agents
from coordinator.upkeep.audit import audit
from tests.support.cases import door, shop_of
from tests.support.deployed import DeployedLine, fresh_name, until
from tests.support.oracles import assert_valid, least_makespan, maximum_matching
from workstation_agent.servers import Servers

NAMES = ("W1", "W2", "W3")
WRITTEN = b"$7\r\nwritten"  # Redis's reply to a write that went through


def tangled_parts(count=300, prefix="P"):
    """Each fits two workstations, so that any one can be lost.

    The starts share them out evenly, except that W3 cannot paint the last. That takes an augmenting path, so under
    either policy the plan cannot settle unless messages get through to the very end.
    """
    pairs = [("W1 W2", "W1"), ("W2 W3", "W2"), ("W1 W3", "W3")] * (count // 3)
    pairs[-1] = "W1 W2", "W1"
    return [door(f"{prefix}{n}", pair, start=start) for n, (pair, start) in enumerate(pairs, 1)]


class FaultyLine(DeployedLine):
    def __init__(self, redis_url, amqp_url, folder, ca_file=None):
        super().__init__(Servers(redis_url=redis_url, amqp_url=amqp_url, line=fresh_name(), ca_file=ca_file), folder)
        self.board = self.desk.board
        self.parts = tangled_parts()

    def __exit__(self, *failure):
        for process in self._processes:
            process.send_signal(signal.SIGCONT)
        super().__exit__(*failure)
        logs = {process.err.name: process.err.read_text() for process in self._processes}
        if "PYTEST_CURRENT_TEST" in os.environ:  # pytest shows this only if the test fails
            print("".join(f"--- {name}\n{log}" for name, log in logs.items()))
        assert [log for log in logs.values() if "Traceback" in log] == []

    def set_up(self, policy="paper", lease_seconds=3.0):
        self.shop = shop_of(" ".join(NAMES), buffer=40, gate_every=40, lease_seconds=lease_seconds)
        self.policy = policy
        self.desk.init(self.shop, policy)

    def start(self, *names, **urls):
        """Start agents and wait until they take part. `redis_url` and `amqp_url` send them another way."""
        self.launch(*names, **urls)
        for name in names or NAMES:
            self.await_log(name, "is taking part")

    def launch(self, *names, **urls):
        environment = {f"PAINTLINE_{name.upper()}": url for name, url in urls.items()}
        self.agents |= {name: self.spawn("agent", name, environment=environment) for name in names or NAMES}

    def read(self):
        """The line, as soon as Redis answers."""

        def attempt():
            with suppress(Unreachable):
                return self.board.read()

        return until(attempt, "Redis")

    def log(self, name):
        return self.agents[name].err.read_text()

    def await_log(self, name, text, times=1):
        until(lambda: self.log(name).count(text) >= times, f"{name} to say {text!r}")

    def freeze_midway(self, name="W2"):
        """Inject the parts, and SIGSTOP an agent when some are planned and some are not. That holds up the others."""

        def progress():
            return {part.part_status for part in self.board.read().parts.values()}

        for _ in range(10):
            self.desk.inject(self.parts)
            until(lambda: "planned" in progress(), "the first claim")
            self.agents[name].send_signal(signal.SIGSTOP)
            if "waiting" in progress():
                return
            self.thaw(name)  # we were too slow
            self.desk.init(self.shop, self.policy, reset=True)
        raise AssertionError("the negotiation was too short to interrupt")

    def thaw(self, name="W2"):
        self.agents[name].send_signal(signal.SIGCONT)

    def settled(self, silent=()):
        """The plan, once it has settled without exactly these agents. Every state seen on the way must be sound."""

        def plan():
            line = self.read()
            assert violations(line) == []
            if not line.negotiation.settled:
                return None
            plan = self.desk.plan()
            absent = {name for name, state in plan.workstations.items() if state == "silent"}
            return plan if plan.settled and absent == set(silent) else None

        return until(plan, f"a settled plan without {silent}")

    def assert_recovers(self):
        """The plan settles by itself, as good as without the fault, and a shift then paints each part once."""
        plan = self.settled()
        assert_valid(self.shop, self.parts, plan)
        if self.policy == "lookahead":
            options = [part.workstations for part in self.parts]
            assert plan.makespan == least_makespan(options, dict.fromkeys(self.shop.workstations, 1))
        else:
            self._assert_each_cycle_is_maximum(plan)
        self.assert_painted_once(self.work_off())
        assert all(agent.poll() is None for agent in self.agents.values())
        until(lambda: live_agents(self.board.line, self.board.store) == list(self.shop.workstations), "every lease")

    def work_off(self):
        openings = []
        while self.board.read().parts:
            openings += self.desk.advance(self.shop.gate_every).openings
        return openings

    def assert_painted_once(self, openings):
        once = Counter(part.part_id for part in self.parts)
        assert Counter(row.part for opening in openings for row in opening.load) == once
        assert Counter(row.part for opening in openings for row in opening.unload) == once
        assert audit(read_whole(self.board.store).snapshot) == []

    def _assert_each_cycle_is_maximum(self, plan):
        cycles = {row.part: row.cycle for row in plan.assignments}
        for cycle, painted in Counter(cycles.values()).items():
            if painted < len(self.shop.workstations):
                left = [part for part in self.parts if cycles[part.part_id] >= cycle]
                assert painted == maximum_matching(self.shop, left)
        assert set(cycles.values()) == set(range(1, plan.makespan + 1))
