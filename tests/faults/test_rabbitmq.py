"""RabbitMQ crashes, goes silent, raises alarms and loses what we declared. One private broker serves them all."""

import time

import pytest

from tests.faults.rig.line import NAMES, FaultyLine
from tests.faults.rig.outsider import Outsider
from tests.support.deployed import until
from tests.support.private import Certificates, PrivateRabbitMQ, PrivateRedis
from workstation_agent.transports.rabbitmq import key_of

pytestmark = pytest.mark.faults


@pytest.fixture(scope="module")
def certificates(tmp_path_factory):
    return Certificates(tmp_path_factory.mktemp("tls"))


@pytest.fixture(scope="module")
def broker(tmp_path_factory, certificates):
    with PrivateRabbitMQ(tmp_path_factory.mktemp("rabbitmq"), certificates) as broker:
        yield broker


@pytest.fixture
def line(redis_url, broker, tmp_path):
    with FaultyLine(redis_url, broker.url, tmp_path) as line:
        line.set_up()
        yield line


def test_a_crash(line, broker):
    line.start()
    line.freeze_midway()
    broker.kill()
    try:
        line.thaw()
        line.await_log("W1", "cannot reach RabbitMQ")
    finally:
        broker.start()
    line.assert_recovers()


def test_every_queue_is_deleted(line, broker):
    line.start()
    line.freeze_midway()
    # No other client may delete an exclusive queue, but an administrator can.
    broker.control("eval", '[rabbit_amqqueue:delete(Q, false, false, <<"test">>) || Q <- rabbit_amqqueue:list()].')
    line.thaw()
    line.await_log("W1", "deleted our queue")
    line.assert_recovers()


def test_the_exchange_is_deleted(line):
    line.start()
    line.freeze_midway()
    with Outsider(line.servers) as outsider:
        outsider.delete_exchange()
    line.thaw()
    line.await_log("W1", "is taking part", times=2)
    line.assert_recovers()


@pytest.mark.parametrize(
    ("setting", "alarming", "usual"),
    [("set_vm_memory_high_watermark", "0.000001", "0.4"), ("set_disk_free_limit", "1000000GB", "50MB")],
    ids=["memory", "disk"],
)
def test_an_alarm_is_named_and_waited_out_on_the_same_connection(line, broker, proxy_to, setting, alarming, usual):
    way = proxy_to(broker.url)
    line.launch("W1", amqp_url=way.url)
    line.start("W2", "W3")
    line.await_log("W1", "is taking part")
    line.freeze_midway()
    broker.control(setting, alarming)
    try:
        line.thaw()
        line.await_log("W1", "memory or disk alarm")
        assert "memory or disk alarm" in line.run("doctor", status=1).stdout
    finally:
        broker.control(setting, usual)
    line.assert_recovers()
    assert way.connections == 1


def test_a_message_too_large_to_take_in_costs_one_connection(line, broker, proxy_to):
    way = proxy_to(broker.url)
    line.start(amqp_url=way.url)
    with Outsider(line.servers) as outsider:
        outsider.send(key_of("W1"), bytes(20 << 20))
    until(lambda: line.board.store.leases()["W1"].dropped == 1)
    line.desk.inject(line.parts)
    line.assert_recovers()
    assert way.connections == len(NAMES) + 1


def test_tls_with_a_private_authority(broker, certificates, tmp_path):
    with PrivateRedis(tmp_path / "redis", certificates) as redis:
        urls = f"rediss://localhost:{redis.tls_port}/0", f"amqps://guest:guest@localhost:{broker.tls_port}/%2F"
        with FaultyLine(*urls, tmp_path, certificates.authority) as line:
            line.set_up("lookahead")
            line.start()
            line.desk.inject(line.parts)
            line.assert_recovers()

            other_name = [url.replace("localhost", "127.0.0.1") for url in urls]
            for words in (
                ["--ca-file", Certificates(tmp_path).authority],
                ["--redis-url", other_name[0], "--amqp-url", other_name[1]],
            ):
                findings = line.json("doctor", *words, status=1)["findings"]
                assert [it["check"] for it in findings if "not trusted" in it["text"]] == ["rabbitmq", "redis"]


def test_an_idle_line_stays_healthy_past_every_time_out(broker, proxy_to, tmp_path):
    """The longest are the lease (10 s) and the bell's (8 s); the servers' own are made shorter than these."""
    way = proxy_to(f"{broker.url}?heartbeat=3")
    with PrivateRedis(tmp_path / "redis", timeout=4) as redis, FaultyLine(redis.url, broker.url, tmp_path) as line:
        line.set_up("lookahead", lease_seconds=10.0)
        line.start(amqp_url=way.url)
        line.settled()
        version, logs = line.board.read().version, [line.log(name) for name in NAMES]
        time.sleep(14)
        assert (line.board.read().version, [line.log(name) for name in NAMES]) == (version, logs)
        assert way.connections == len(NAMES)
        line.desk.inject(line.parts)
        line.assert_recovers()
