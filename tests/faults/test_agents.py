"""Agents are killed, frozen, replaced and started in any order."""

import signal
import threading
from random import Random

import pytest
from msgspec.structs import replace

from blackboard.board import Blackboard
from coordinator.floor.events.decisions import PartUrgent
from coordinator.running.crew import Crew
from coordinator.running.remote import live_agents
from tests.faults.rig.line import NAMES
from tests.support.cases import figure_2
from tests.support.deployed import until
from workstation_agent.process import AgentProcess

pytestmark = pytest.mark.faults


def places(plan, state):
    return {row.part: (row.workstation, row.cycle) for row in plan.assignments if row.state == state}


@pytest.mark.parametrize("policy", ["paper", "lookahead"])
def test_an_agent_killed_on_a_half_finished_augmenting_path(line, proxy_to, policy):
    """In Figure 2, W3 takes c from W4, which is killed before it hears of that and can take d."""
    shop, (a, b, c, d) = figure_2()
    line.shop, line.policy = replace(shop, lease_seconds=5.0), policy
    line.parts = [a, replace(b, workstations=("W2",)), c, d]
    line.desk.init(line.shop, policy)
    broker = proxy_to(line.servers.amqp_url)
    line.launch("W4", amqp_url=broker.url)
    line.start("W1", "W2", "W3")
    line.settled()
    trap = broker.trap(b"acknowledgement")
    line.desk.inject(line.parts)
    until(lambda: trap.sprung)
    line.agents["W4"].kill()
    assert line.board.read().parts["c"].curr_assignment == "W3"

    without = line.settled(silent=["W4"])
    assert [row.part for row in without.unplanned] == ["d"]
    line.start("W4")
    assert line.settled().makespan == 1
    line.assert_recovers()


@pytest.mark.parametrize("fate", ["killed", "frozen"])
def test_the_others_carry_on_without_a_silent_agent_and_take_it_back(line, fate):
    line.set_up()
    line.start()
    line.freeze_midway("W2")
    if fate == "killed":
        line.agents["W2"].kill()

    plan = line.settled(silent=["W2"])
    assert len(plan.assignments) == len(line.parts)
    assert {row.workstation for row in plan.assignments} == {"W1", "W3"}
    until(lambda: "W2 has been silent" in line.log("W1") + line.log("W3"))

    if fate == "killed":
        line.start("W2")
    else:
        line.thaw("W2")
    line.await_log("W2", "W2 is back")
    line.assert_recovers()


def test_silence_frees_planned_parts_and_only_station_down_frees_loaded_ones(line):
    line.set_up("lookahead")
    line.start()
    line.desk.inject(line.parts)
    line.settled()
    line.desk.gate()
    loaded = places(line.settled(), "loaded")
    assert sum(name == "W2" for name, _ in loaded.values()) == 40
    line.agents["W2"].kill()

    plan = line.settled(silent=["W2"])
    assert places(plan, "loaded") == loaded
    assert {name for name, _ in places(plan, "planned").values()} == {"W1", "W3"}

    line.run("station", "down", "W2")
    plan = line.settled()
    assert len(plan.assignments) == len(line.parts)
    assert {row.workstation for row in plan.assignments} == {"W1", "W3"}


def test_a_frozen_agent_that_was_replaced_cannot_write_and_says_why_it_stops(line):
    line.set_up(lease_seconds=600.0)  # so that only a take-over can get the negotiation going again
    line.start()
    line.freeze_midway("W2")
    old = line.agents["W2"]
    line.start("W2")
    line.settled()
    version = line.board.read().version

    old.send_signal(signal.SIGCONT)
    assert old.wait(60) == 1
    assert "a newer agent has taken over W2" in old.err.read_text()
    assert line.board.read().version == version
    line.assert_recovers()


def test_the_newer_process_wins_even_if_the_older_one_joins_last(line):
    line.launch("W1")
    line.await_log("W1", "does not exist")
    old = line.agents["W1"]
    old.send_signal(signal.SIGSTOP)
    line.set_up()
    line.start("W1")
    old.send_signal(signal.SIGCONT)
    assert old.wait(60) == 1
    assert "a newer agent has taken over W1" in old.err.read_text()
    assert line.agents["W1"].poll() is None


def test_sigterm_is_a_clean_stop_and_all_agents_may_go_at_once(line):
    line.set_up()
    line.start()
    line.freeze_midway()
    for agent in line.agents.values():
        agent.terminate()
    line.thaw()
    assert [agent.wait(60) for agent in line.agents.values()] == [0, 0, 0]
    line.start()
    line.assert_recovers()


def test_agents_may_start_before_the_servers_and_before_init(line, proxy_to):
    redis, broker = proxy_to(line.servers.redis_url), proxy_to(line.servers.amqp_url)
    redis.refusing = broker.refusing = True
    line.launch("W1", "W2", redis_url=redis.url, amqp_url=broker.url)
    line.await_log("W1", "cannot reach Redis")
    line.await_log("W1", "cannot reach RabbitMQ")
    redis.refusing = False
    line.await_log("W1", "paintline init")
    line.set_up("lookahead")
    line.desk.inject(line.parts)
    broker.refusing = False
    line.settled(silent=["W3"])  # it was never seen
    line.start("W3")
    line.assert_recovers()


def test_a_shift_with_a_kill_at_every_gate_paints_each_part_once(line):
    line.set_up()
    line.shop = replace(line.shop, gate_every=15)
    line.desk.init(line.shop)
    line.start()
    line.desk.inject(line.parts)
    random, openings = Random(7), []
    while parts := line.board.read().parts:
        if negotiable := [part.part_id for part in parts.values() if part.part_status == "planned"]:
            line.desk.record(PartUrgent(negotiable[-1]))  # which reopens the whole plan
        victim = random.choice(NAMES)
        line.agents[victim].kill()
        line.launch(victim)
        openings += line.desk.advance(15).openings
    line.assert_painted_once(openings)


def test_an_agent_that_thinks_for_longer_than_a_lease_keeps_it(line):
    line.set_up(lease_seconds=2.0)
    thinking, finished = threading.Event(), threading.Event()
    process = AgentProcess("W1", line.servers, lambda: (thinking.set(), finished.wait()))
    thread = threading.Thread(target=process.run)
    thread.start()
    try:
        assert thinking.wait(60)
        store = line.board.store
        lapse = store.now() + 4.0
        until(lambda: store.now() > lapse and "W1" in live_agents(line.board.read(), store), "a renewal")
    finally:
        process.stop()
        finished.set()
        thread.join()


def test_a_crew_restarts_a_killed_agent_and_yields_to_a_newer_one_while_it_lives(line):
    line.set_up()
    stopping = threading.Event()
    with Crew(line.servers) as crew:
        supervisor = threading.Thread(target=crew.supervise, args=(Blackboard(line.board.store), stopping))
        supervisor.start()
        try:
            first = until(lambda: line.board.read().agents.get("W1"))
            crew.processes["W1"].kill()
            until(lambda: line.board.read().agents["W1"] > first, "the crew to restart W1")

            fenced = crew.processes["W1"]
            line.start("W1")
            until(lambda: fenced.returncode == 1)
            line.desk.inject(line.parts)
            line.settled()
            assert line.agents["W1"].poll() is None

            successor = line.board.read().agents["W1"]
            line.agents.pop("W1").kill()
            until(lambda: line.board.read().agents["W1"] > successor, "the crew to take W1 back")
            line.assert_recovers()
        finally:
            stopping.set()
            supervisor.join()
    assert [process.returncode for process in crew.processes.values()] == [0, 0, 0]
