"""Redis crashes, goes silent, forgets, fills up and stops being the primary."""

import re
import subprocess

import pytest

from blackboard.stored.records import FORMAT
from tests.faults.rig.line import NAMES, WRITTEN, FaultyLine
from tests.support.deployed import until
from tests.support.private import HOST, PrivateRedis, program

pytestmark = pytest.mark.faults


@pytest.fixture
def line(private_redis, amqp_url, tmp_path):
    with FaultyLine(private_redis.url, amqp_url, tmp_path) as line:
        line.set_up()
        yield line


def test_a_crash_loses_nothing_and_a_waiting_command_outlasts_it(line, private_redis):
    line.start()
    line.freeze_midway()
    line.agents["W3"].kill()
    line.agents["W1"].kill()  # so that nothing can settle until the crash is over
    waiting = line.spawn("show", "--wait")
    until(lambda: private_redis.client.pubsub_numsub(line.board.store.keys.bell(""))[0][1], "the command to wait")
    private_redis.kill()
    line.thaw()
    line.launch("W1", "W3")
    line.await_log("W2", "cannot reach Redis")
    private_redis.start()
    assert waiting.wait(60) == 0
    line.assert_recovers()


def test_doctors_cure_starts_a_redis_that_a_power_cut_left_with_a_torn_log(line, private_redis):
    line.desk.inject(line.parts)
    private_redis.kill()
    (log,) = private_redis.folder.glob("appendonlydir/*.incr.aof")
    log.write_bytes(log.read_bytes() + bytes(4096))
    with pytest.raises(AssertionError, match="Bad file format"):
        private_redis.start()

    (mend,) = [it["mend"] for it in line.json("doctor", status=1)["findings"] if it["check"] == "redis"]
    name, *words = re.search("`(.*)`", mend)[1].split()
    subprocess.run([program(name), *words], input=b"y\n", cwd=private_redis.folder, check=True)
    private_redis.start()
    assert len(line.board.store.snapshot().parts) == len(line.parts)


def test_half_open_connections(line, proxy_to):
    redis = proxy_to(line.servers.redis_url)
    line.start(redis_url=redis.url)
    line.freeze_midway()
    redis.go_dark()
    line.thaw()
    line.await_log("W1", "cannot reach Redis")
    redis.heal()
    line.assert_recovers()


def test_a_flushed_script_cache(line, private_redis):
    line.start()
    line.freeze_midway()
    private_redis.client.script_flush()
    line.thaw()
    line.assert_recovers()


def test_lost_replies_to_writes_that_did_happen(line, proxy_to):
    redis = proxy_to(line.servers.redis_url)
    line.start(redis_url=redis.url)
    line.freeze_midway()
    trap = redis.trap(WRITTEN, hang_up=True)
    line.thaw()
    for _ in range(5):
        until(lambda trap=trap: trap.sprung or line.board.read().negotiation.settled)
        trap = redis.trap(WRITTEN, hang_up=True)
    line.assert_recovers()
    assert any("cannot reach Redis" in line.log(name) for name in NAMES)


def test_a_failover_that_leaves_the_agents_connected_to_a_replica(private_redis, amqp_url, proxy_to, tmp_path):
    name = proxy_to(private_redis.url)
    with (
        PrivateRedis(tmp_path / "standby") as standby,
        FaultyLine(name.url, amqp_url, tmp_path) as line,
    ):
        for server in (private_redis, standby):
            server.client.config_set("repl-diskless-sync-delay", 0)
        standby.client.replicaof(HOST, private_redis.port)
        until(lambda: standby.client.info()["master_link_status"] == "up")
        line.set_up()
        line.start()
        line.freeze_midway()
        until(lambda: standby.client.hlen(line.board.store.keys.parts) == len(line.parts))
        standby.client.replicaof("no", "one")
        private_redis.client.replicaof(HOST, standby.port)
        line.thaw()
        line.await_log("W1", "read-only replica")
        until(lambda: private_redis.client.info()["master_link_status"] == "up")
        assert "read-only replica" in line.run("part", "cancel", "P1", status=1).stderr
        assert line.log("W1").count("is taking part") == 1, "it must not take a replica's answers for recovery"

        name.target = standby.url
        line.board.store.close()
        line.assert_recovers()
        bells = [line.board.store.keys.bell(agent) for agent in NAMES]
        until(lambda: all(count for _, count in standby.client.pubsub_numsub(*bells)), "the bells to follow")


def test_a_full_redis(line, private_redis):
    line.start()
    line.freeze_midway()
    private_redis.client.config_set("maxmemory", 1)
    line.thaw()
    line.await_log("W1", "out of memory")
    private_redis.client.config_set("maxmemory", 0)
    line.assert_recovers()


def test_an_emptied_redis_is_reported_and_running_agents_carry_on_from_a_restored_copy(line, private_redis):
    line.start()
    line.freeze_midway()
    line.run("save", line.folder / "line.json")
    private_redis.client.flushall()
    line.thaw()
    for name in NAMES:
        line.await_log(name, "Redis has been emptied")
    for words in (["show", "--wait", "--json"], ["advance"]):
        done = line.run(*words, status=2)
        assert "Redis has been emptied" in done.stderr and not done.stdout
    assert not private_redis.client.exists(line.board.store.keys.line)

    line.run("restore", line.folder / "line.json")
    line.assert_recovers()


def test_agents_follow_a_redis_that_comes_back_with_an_older_state(amqp_url, tmp_path):
    with (
        PrivateRedis(tmp_path / "redis", appendonly="no") as redis,
        FaultyLine(redis.url, amqp_url, tmp_path) as line,
    ):
        line.set_up()
        line.start()
        line.freeze_midway()
        redis.client.save()
        line.thaw()
        line.settled()
        renewed = line.board.store.now()
        until(lambda: line.board.store.now() - line.board.store.leases()["W2"].age_seconds > renewed + 1, "a tick")
        redis.kill()
        line.agents["W1"].kill()
        line.agents["W3"].kill()  # or they might write past the old version before W2 looks
        redis.start()
        line.await_log("W2", "gone back to an older state")
        line.start("W1", "W3")
        line.assert_recovers()


def test_agents_wait_for_a_damaged_line_to_be_restored(line, private_redis):
    line.start()
    line.desk.inject(line.parts)
    line.run("save", line.folder / "line.json")
    private_redis.client.set(line.board.store.keys.line, "overwritten")
    line.await_log("W1", "the stored line is damaged")
    line.run("restore", line.folder / "line.json", "--reset")
    line.assert_recovers()


def test_an_agent_stops_when_a_newer_release_has_taken_the_line(line, private_redis):
    line.start("W1")
    private_redis.client.hset(line.board.store.keys.line, "format", FORMAT + 1)
    before = private_redis.client.hgetall(line.board.store.keys.line)
    assert line.agents["W1"].wait(60) == 2
    assert "Upgrade Paintline" in line.log("W1")
    assert private_redis.client.hgetall(line.board.store.keys.line) == before
