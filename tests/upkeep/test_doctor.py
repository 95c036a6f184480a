import shutil

import pytest
from msgspec.structs import replace

from blackboard.stores.redis import RedisStore
from coordinator.upkeep import server_checks
from coordinator.upkeep.doctor import examine
from coordinator.upkeep.server_checks import check_redis
from tests.support.cases import shop_of
from tests.support.deployed import until
from tests.support.ports import port_without_listener
from tests.support.private import HOST, PrivateRedis
from tests.upkeep.stored import KEYS, contents


def findings_of(servers):
    return {finding.check: finding for finding in examine(servers)}


def test_a_healthy_line_and_one_without_an_agent(deployed):
    deployed.desk.init(shop_of("W1 W2", lease_seconds=600.0))
    deployed.start_agents("W1")
    report = deployed.run("doctor", status=1).stdout
    assert "fault    agents       No agent answers for W2." in report and "paintline agent NAME" in report

    deployed.desk.station_down("W2")
    assert findings_of(deployed.servers)["agents"].status == "warning"

    deployed.start_agents("W2")
    report = deployed.json("doctor")
    statuses = {finding["check"]: finding["status"] for finding in report["findings"]}
    assert report["healthy"] and {statuses[check] for check in ("rabbitmq", "line", "invariants", "agents")} == {"ok"}


def test_both_servers_are_reported_without_their_passwords(deployed):
    with port_without_listener() as port:
        words = "--redis-url", f"redis://:secret@{HOST}:{port}", "--amqp-url", f"amqp://me:secret@{HOST}:{port}"
        report = deployed.run("doctor", *words, status=1).stdout
    assert "cannot reach Redis" in report and "cannot reach RabbitMQ" in report and "secret" not in report


def test_a_missing_line_is_a_fault(deployed):
    finding = findings_of(deployed.servers)["line"]
    assert finding.status == "fault" and "emptied" in finding.text and "paintline restore" in finding.mend


@pytest.mark.parametrize(
    ("key", "field", "value", "check", "cause"),
    [
        ("parts", "C1", None, "invariants", "batch wednesday should have 10 parts"),
        ("output", "B5", KEYS["PART_MEM"]["B5"], "invariants", "B5 is stored 2 times"),
        ("parts", "B6", KEYS["PART_MEM"]["B6"].replace(":12,", ":11,"), "invariants", "W1 has 2 parts in cycle 11"),
        ("tools", "S1", "0", "invariants", "lacks a tool"),
        ("batches", "monday", None, "invariants", "3 batches were injected, and 2 are on record"),
        ("parts", "B5", "{", "line", "damaged"),
        ("line", "format", "99", "line", "Upgrade Paintline"),
    ],
    ids=["lost", "twice", "one slot", "tool", "batch", "garbled", "newer"],
)
def test_faults_on_the_blackboard_are_named_and_left_alone(deployed, stored, key, field, value, check, cause):
    if key == "tools":  # opening format 1 plans again where a workstation is due back, which would mend this fault
        deployed.desk.set_tool("S2", 2)
    assert findings_of(deployed.servers)[check].status == "ok"
    if value is None:
        stored.client.hdel(getattr(stored.keys, key), field)
    else:
        stored.client.hset(getattr(stored.keys, key), field, value)
    before = contents(stored)
    finding = findings_of(deployed.servers)[check]
    assert finding.status == "fault" and cause in finding.text
    assert contents(stored) == before


@pytest.mark.parametrize(
    ("commands", "expected"),
    [
        ([], []),
        (["CONFIG SET appendonly no"], [("persistence", "warning", "appendonly yes")]),
        (["CONFIG SET appendfsync everysec"], [("persistence", "warning", "appendfsync always")]),
        (["CONFIG SET maxmemory-policy allkeys-lru"], [("eviction", "warning", "noeviction")]),
        (
            ["CONFIG SET maxmemory-policy volatile-lru", "CONFIG SET maxmemory 1gb"],
            [("eviction", "fault", "noeviction")],
        ),
        (["CONFIG SET maxmemory 1"], [("eviction", "fault", "Raise `maxmemory`")]),
        (["REPLICAOF {host} {closed}"], [("redis", "fault", "primary")]),
        (["ACL SETUSER default resetchannels"], [("redis", "fault", "channels")]),
        (["ACL SETUSER default -config"], [("persistence", "warning", "appendfsync always")]),
        (["ACL SETUSER default -info"], [("redis", "warning", "by hand")]),
        (["ACL SETUSER default -info resetchannels"], [("redis", "fault", "channels")]),
        (["REPLICAOF {host} {closed}", "ACL SETUSER default -@dangerous"], [("redis", "fault", "primary")]),
    ],
    ids=str,
)
def test_redis_settings(tmp_path, commands, expected):
    with port_without_listener() as closed, PrivateRedis(tmp_path) as server:
        for command in commands:
            server.client.execute_command(*command.format(host=HOST, closed=closed).split())
        troubles = [finding for finding in check_redis(RedisStore(server.url, "main")) if finding.status != "ok"]
    assert [(it.check, it.status) for it in troubles] == [(check, status) for check, status, _ in expected]
    assert all(advice in finding.mend for finding, (_, _, advice) in zip(troubles, expected, strict=True))


@pytest.mark.parametrize(("version", "status"), [("6.2.6", "warning"), ("6.2.7", "ok"), ("6.2.14", "ok")])
def test_a_redis_whose_scripts_ignore_min_replicas_is_too_old(deployed, monkeypatch, version, status):
    real_ask = server_checks.ask
    monkeypatch.setattr(server_checks, "ask", lambda *words: real_ask(*words) | {"redis_version": version})
    assert next(check_redis(deployed.desk.board.store)).status == status


def test_a_redis_that_cannot_write_to_its_disk(tmp_path):
    with PrivateRedis(tmp_path / "gone", appendonly="no", save="3600 1") as server:
        shutil.rmtree(tmp_path / "gone")
        server.client.bgsave()
        until(lambda: server.client.info()["rdb_last_bgsave_status"] == "err")
        faults = [finding for finding in check_redis(RedisStore(server.url, "main")) if finding.status == "fault"]
    assert [finding.text for finding in faults] == ["Redis cannot write to its disk."]


def test_a_refused_virtual_host_is_named(deployed):
    elsewhere = "/".join([*deployed.servers.amqp_url.split("/")[:3], deployed.servers.line])
    finding = findings_of(replace(deployed.servers, amqp_url=elsewhere))["rabbitmq"]
    assert finding.status == "fault" and "virtual host" in finding.text
