"""One of three Redis servers is lost, and the sentinels choose another primary."""

import re
from contextlib import closing, contextmanager

import httpx
import pytest

from blackboard.errors import Unreachable
from blackboard.stores.redis import RedisStore
from coordinator.upkeep.failover_checks import check_failover
from tests.faults.rig.line import NAMES, FaultyLine
from tests.faults.rig.stream import Stream
from tests.support.cases import door
from tests.support.clusters import PASSWORD, SENTINEL_PASSWORD, SERVICE, ReplicatedRedis
from tests.support.deployed import until
from tests.support.private import HOST, Certificates, free_ports, listens

pytestmark = pytest.mark.faults


@pytest.fixture
def redis(tmp_path):
    """Without `min-replicas-to-write`, so that a deposed primary takes whatever it is sent."""
    with ReplicatedRedis(tmp_path, min_replicas_to_write=0) as redis:
        yield redis


@pytest.fixture
def line(redis, amqp_url, tmp_path):
    with FaultyLine(redis.url, amqp_url, tmp_path) as line:
        line.set_up("lookahead")
        yield line


def await_bells(line, primary, names=NAMES):
    bells = [line.board.store.keys.bell(name) for name in names]
    until(lambda: all(count for _, count in primary.client.pubsub_numsub(*bells)), "the bells to follow")


@contextmanager
def replication_cut(redis):
    primary = redis.primary()
    replicas = [server for server in redis.servers if server is not primary]
    for replica in replicas:
        replica.client.config_set("masterauth", "wrong")
    primary.client.client_kill_filter(_type="replica")
    yield primary
    for replica in replicas:
        replica.client.config_set("masterauth", PASSWORD)


@pytest.mark.parametrize(("lose", "bring_back"), [("kill", "start"), ("freeze", "wake")])
def test_the_primarys_machine_is_lost_under_a_stream_of_commands_and_comes_back(line, redis, lose, bring_back):
    line.start()
    line.desk.inject(line.parts)
    with Stream(line.servers) as stream:
        stream.await_more()
        old = redis.primary()
        machine = old, redis.sentinel_beside(old)
        for server in machine:
            getattr(server, lose)()
        new = redis.await_promotion(old)
        stream.await_more()
        await_bells(line, new)
        for server in machine:
            getattr(server, bring_back)()  # both still believe in the old primary
        stream.await_more()
        until(lambda: old.client.info()["role"] == "slave", "the old primary's demotion")
        stream.await_more()
    line.parts += stream.acknowledged
    line.assert_recovers()


def test_a_command_that_no_replica_has_is_not_acknowledged_and_its_key_repeats_it(line, redis):
    doors = "width,height,quantity\n500,700,4\n"
    with replication_cut(redis):
        done = line.run("inject", "-", stdin=doors, status=1)
        assert "no replica" in done.stderr and "may or may not stand" in done.stderr and not done.stdout
        key = re.search(r"--once (\w+)", done.stderr)[1]
        assert len(line.board.read().parts) == 4
        with pytest.raises(Unreachable, match="no replica"):
            line.board.store.confirm(key)  # a receipt alone proves nothing
    assert "already carried out" in line.run("inject", "-", "--once", key, stdin=doors).stdout
    old = redis.primary()
    old.kill()
    redis.await_promotion(old)
    assert len(line.read().parts) == 4


def test_a_restore_also_waits_for_a_replica(line, redis, tmp_path):
    line.desk.inject([door("P1", "W1")])
    line.run("save", copy := tmp_path / "copy.json")
    with replication_cut(redis):
        assert "may or may not stand" in line.run("restore", copy, "--reset", status=1).stderr
    until(lambda: line.run("restore", copy, "--reset", status=None).returncode == 0, "the replicas to return")
    assert list(line.read().parts) == ["P1"]


def test_a_write_that_is_lost_before_it_is_confirmed_is_made_again(line, redis, monkeypatch):
    exchange = line.board.store.exchange

    def write_to_a_doomed_primary(head, change):
        if change is None:
            return exchange(head, change)
        monkeypatch.undo()
        with replication_cut(redis) as old:
            reply = exchange(head, change)
            old.kill()
        redis.await_promotion(old)
        # This also moves the connection, so that the command meets no error to warn it.
        assert reply == [change] and not line.read().parts
        return reply

    monkeypatch.setattr(line.board.store, "exchange", write_to_a_doomed_primary)
    line.desk.inject([door("P1", "W1")])
    assert line.board.store.exchange == exchange
    assert [part.part_id for part in line.board.store.snapshot().parts] == ["P1"]


def test_agents_and_page_leave_a_primary_that_still_answers_with_tls_throughout(amqp_url, tmp_path):
    certificates, (port,) = Certificates(tmp_path), free_ports(1)
    with (
        ReplicatedRedis(tmp_path, certificates) as redis,
        FaultyLine(redis.url, amqp_url, tmp_path, certificates.authority) as line,
        httpx.Client(base_url=f"http://{HOST}:{port}", trust_env=False, timeout=60) as page,
    ):
        line.set_up("lookahead")
        line.spawn("serve", "--port", port)
        line.start()
        until(lambda: listens(port) and page.get("/api/plan").is_success, "the page")
        assert {it["status"] for it in line.json("doctor")["findings"]} == {"ok"}
        (tmp_path / "other").mkdir()
        assert (
            "not trusted" in line.run("show", "--ca-file", Certificates(tmp_path / "other").authority, status=1).stderr
        )

        old = redis.primary()
        redis.sentinels[1].client.execute_command("SENTINEL", "FAILOVER", SERVICE)
        await_bells(line, redis.await_promotion(old))
        line.desk.inject(line.parts)
        until(lambda: len(page.get("/api/plan").json().get("assignments", ())) == len(line.parts), "the page to follow")
        line.assert_recovers()


def troubles(url):
    with closing(RedisStore(url, "main")) as store:
        return " ".join(f"{found.status}: {found.text}" for found in check_failover(store) if found.status != "ok")


def test_a_primary_that_the_sentinels_call_by_number_is_not_blamed_on_the_ca_file(tmp_path):
    certificates = Certificates(tmp_path)
    with (
        ReplicatedRedis(tmp_path, certificates, primary_names=[HOST] * 3) as redis,
        closing(RedisStore(redis.url, "main", certificates.authority)) as store,
        pytest.raises(Unreachable, match=f"not for '{HOST}', as the sentinels call it.*announce-hostnames") as refusal,
    ):
        store.now()
    assert "PAINTLINE_CA_FILE" not in str(refusal.value)


def test_sentinels_that_call_one_primary_by_different_addresses_fail_no_command(tmp_path):
    names = [HOST, "127.0.1.1", "localhost"]
    with ReplicatedRedis(tmp_path, primary_names=names, bind=f"{HOST} 127.0.1.1") as redis:
        for _ in range(10):
            with closing(RedisStore(redis.url, "main")) as store, store.bell("W1") as bell:
                for _ in range(10):
                    store.connection.sentinels.discover_master()  # as it does by itself, once a second
                    assert store.confirm("key") is None
                    bell.wait(0)
        port = redis.servers[0].port
        told = troubles(redis.url)
        assert told.startswith("warning: The sentinels call") and all(f"{name}:{port}" in told for name in names)


def test_doctor_names_each_broken_assumption(tmp_path):
    with ReplicatedRedis(tmp_path) as redis:
        assert troubles(redis.url) == ""
        assert "names 1 of the 3 sentinels" in troubles(re.sub(",[^/]*", "", redis.url))
        for wrong, cause in [
            (redis.url.replace(SENTINEL_PASSWORD[:2], "x"), "sentinels that refused the password"),
            (redis.url.partition("?")[0], "sentinels that refused the password"),
            (redis.url.replace(f"/{SERVICE}/", "/other/"), "no service 'other'"),
            (redis.url.replace("//:", "//:x"), "refused the password. Check PAINTLINE_REDIS_URL"),
        ]:
            assert cause in troubles(wrong)

        redis.sentinels[2].client.execute_command("SENTINEL", "SET", SERVICE, "failover-timeout", 180_000)
        assert "stopped for 360 s" in troubles(redis.url)

        replica = redis.servers[1]
        for name, value in {"min-replicas-to-write": 0, "appendonly": "no", "replica-priority": 7}.items():
            replica.client.config_set(name, value)
        assert f"`min-replicas-to-write` is 0 at {HOST}:{replica.port}" in troubles(redis.url)
        assert f"At {HOST}:{replica.port}: Redis keeps no append-only file" in troubles(redis.url)
        until(lambda: "`replica-priority`" in troubles(redis.url), "the sentinels to learn of the priority")

        replica.kill()
        redis.sentinel_beside(replica).kill()
        for text in ("has 1 replica,", "does not answer", "needs 2 sentinels, and losing one would leave 1"):
            until(lambda text=text: text in troubles(redis.url), text)
        assert "fault" not in troubles(redis.url)
        redis.servers[2].kill()
        assert "fault: No command can be acknowledged" in troubles(redis.url)
