"""Each agent has a network of its own, and one has its cable pulled."""

from contextlib import ExitStack

import pytest

from tests.faults.rig.line import NAMES, FaultyLine
from tests.faults.rig.namespace import Namespace
from tests.faults.rig.proxy import Proxy
from tests.support.deployed import PAINTLINE

pytestmark = pytest.mark.faults


def test_an_agent_is_cut_off_and_comes_back(redis_url, amqp_url, tmp_path):
    with ExitStack() as stack:
        homes = {name: stack.enter_context(Namespace()) for name in NAMES}
        line = stack.enter_context(FaultyLine(redis_url, amqp_url, tmp_path))
        line.set_up()
        for name, home in homes.items():
            # The servers listen on loopback, so each cable gets relays of its own.
            redis, broker = (stack.enter_context(Proxy(url, home.our_address)) for url in (redis_url, amqp_url))
            line.program = home.prefix + PAINTLINE
            line.start(name, redis_url=redis.url, amqp_url=broker.url)
        line.settled()

        line.freeze_midway("W2")
        homes["W2"].unplug()
        line.thaw("W2")
        plan = line.settled(silent=["W2"])
        assert len(plan.assignments) == len(line.parts)
        assert {row.workstation for row in plan.assignments} == {"W1", "W3"}
        line.await_log("W2", "cannot reach Redis")

        homes["W2"].plug_in()
        line.await_log("W2", "W2 is back")
        line.assert_recovers()
