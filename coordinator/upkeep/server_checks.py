"""Whether Redis and RabbitMQ are fit to carry a line."""

import re
from collections.abc import Iterator
from typing import Any

import redis
from msgspec.structs import replace

from blackboard.addresses import without_password
from blackboard.errors import Unreachable
from blackboard.stores.redis import RedisStore
from coordinator.upkeep.findings import Finding
from workstation_agent.servers import Servers
from workstation_agent.transports.brokers import brokers_of
from workstation_agent.transports.tap import carries, check_broker

OLDEST_REDIS = "6.2.7"  # before it, a script writes whatever `min-replicas-to-write` says
OLDEST_RABBITMQ = "3.10"
NEARLY_FULL = 0.9
_KEEP_EVERY_WRITE = "Set `appendonly yes` and `appendfsync always` in redis.conf."


def check_redis(store: RedisStore) -> Iterator[Finding]:
    """Raises Unreachable if Redis does not answer."""
    store.now()  # unlike a ping, this is answered by a Redis whose disk has failed
    with store.reaching():
        info, settings = ask(store.client, "INFO"), ask(store.client, "CONFIG GET", "appendfsync")
    yield _server(store, info)
    if info:
        yield persistence(info, settings.get("appendfsync"))
        yield eviction(info)


def check_rabbitmq(servers: Servers) -> Iterator[Finding]:
    """One finding for each node. While the line can go on through another, a node that fails is only a warning."""
    brokers = brokers_of(servers)
    nodes = [replace(servers, amqp_url=broker.url) for broker in brokers]
    findings = [_node(node) for node in nodes]
    working = [node for node, finding in zip(nodes, findings, strict=True) if finding.status != "fault"]
    for finding in findings:
        yield replace(finding, status="warning") if working and finding.status == "fault" else finding
    for node in working[1:]:
        if not carries(working[0], node):
            text = f"No message gets from {' to '.join(without_password(end.amqp_url) for end in (working[0], node))}."
            yield Finding("rabbitmq", "fault", text, "Name only nodes of one cluster, with one virtual host.")


def ask(client: Any, *command: str) -> dict[str, Any]:
    try:
        return dict(client.execute_command(*command))
    except redis.ResponseError:  # hosted services often forbid these commands
        return {}


def _node(node: Servers) -> Finding:
    try:
        version = check_broker(node)
    except Unreachable as error:
        return Finding("rabbitmq", "fault", str(error))
    broker = f"RabbitMQ {version} at {without_password(node.amqp_url)}"
    if _numbers(version) < _numbers(OLDEST_RABBITMQ):
        return Finding("rabbitmq", "warning", f"{broker} is old.", f"Upgrade to {OLDEST_RABBITMQ} or later.")
    return Finding("rabbitmq", "ok", f"{broker} carried a test message.")


def _server(store: RedisStore, info: dict[str, Any]) -> Finding:
    version = str(info.get("redis_version", ""))
    server = " ".join(filter(None, ("Redis", version, "at", store.where)))
    if info["role"] != "master" if info else _refuses_writes(store):
        mend = "Point PAINTLINE_REDIS_URL at the primary, or promote this server with `redis-cli replicaof no one`."
        return Finding("redis", "fault", f"{server} is a read-only replica.", mend)
    if _refuses_channels(store, sees_memory=bool(info)):
        mend = "Give the Redis user the channels `&paintline:*`."
        return Finding("redis", "fault", f"{server} does not let us listen for changes.", mend)
    if not info:
        mend = "Check by hand for `appendfsync always` and `maxmemory-policy noeviction`."
        return Finding("redis", "warning", f"{server} answers, but hides its version and settings.", mend)
    if is_too_old(version):
        return Finding("redis", "warning", f"{server} is old.", f"Upgrade to {OLDEST_REDIS} or later.")
    return Finding("redis", "ok", f"{server} answers.")


def _refuses_channels(store: RedisStore, *, sees_memory: bool) -> bool:
    """Any other refusal raises Unreachable, with its own cause."""
    with store.reaching(), store.client.pubsub() as subscription:
        try:
            subscription.subscribe(store.keys.bell("doctor"))
            subscription.get_message(timeout=1.0)
        except redis.exceptions.NoPermissionError:
            return True
        except redis.OutOfMemoryError:  # a full Redis 8.8 takes no subscription
            if not sees_memory:  # otherwise `eviction` says so
                raise
    return False


def _refuses_writes(store: RedisStore) -> bool:
    """The way to tell a replica that is open to any user who may run a line."""
    with store.reaching():
        try:
            store.client.delete(store.keys.scratch)
        except redis.ReadOnlyError:
            return True
    return False


def persistence(info: dict[str, Any], fsync: str | None) -> Finding:
    if "err" in (info.get("aof_last_write_status"), info.get("rdb_last_bgsave_status")):
        mend = "Free space in its folder, or make the folder writable; its log names the cause."
        return Finding("persistence", "fault", "Redis cannot write to its disk.", mend)
    if not info.get("aof_enabled"):
        text = "Redis keeps no append-only file: a crash loses all that came after its last snapshot."
        return Finding("persistence", "warning", text, _KEEP_EVERY_WRITE)
    if fsync != "always":
        text = f"`appendfsync` is {fsync or 'hidden from us'}: a power cut can lose acknowledged commands."
        return Finding("persistence", "warning", text, _KEEP_EVERY_WRITE)
    return Finding("persistence", "ok", "Every write is on the disk before it is acknowledged.")


def eviction(info: dict[str, Any]) -> Finding:
    policy, limit, used = info.get("maxmemory_policy"), info.get("maxmemory", 0), info.get("used_memory", 0)
    if policy != "noeviction":
        text = f"`maxmemory-policy` is {policy}: at a memory limit, Redis would silently drop records."
        mend = "Set `maxmemory-policy noeviction` in redis.conf."
        return Finding("eviction", "fault" if limit else "warning", text, mend)
    if limit and used > NEARLY_FULL * limit:
        text = f"Redis has used {used / limit:.0%} of its memory limit, and refuses writes past it."
        mend = "Raise `maxmemory`, then drop finished batches with `paintline archive`."
        return Finding("eviction", "fault" if used >= limit else "warning", text, mend)
    return Finding("eviction", "ok", "Redis never drops a record to save memory.")


def is_too_old(redis_version: str) -> bool:
    return _numbers(redis_version) < _numbers(OLDEST_REDIS)


def _numbers(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)]
