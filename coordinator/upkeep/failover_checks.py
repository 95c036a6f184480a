"""Whether a Redis under Sentinel can lose any one server without losing an acknowledged command."""

from collections.abc import Iterator
from typing import Any

import redis
from msgspec.structs import replace

from blackboard.errors import Unreachable
from blackboard.stores.connection.sentinels import Sentinels
from blackboard.stores.connection.url import Address
from blackboard.stores.redis import RedisStore
from coordinator.plans.wording import counted, listed
from coordinator.upkeep.findings import Finding
from coordinator.upkeep.server_checks import OLDEST_REDIS, ask, eviction, is_too_old, persistence

SERVERS = 3  # after losing one, a primary and a replica are left, and a majority of sentinels
LONGEST_FAILOVER_SECONDS = 60  # for `failover-timeout`, whose default is 180


def check_failover(store: RedisStore) -> Iterator[Finding]:
    sentinels = store.connection.sentinels
    if sentinels is None:
        return
    with store.reaching():
        troubles = [*_check_confirming(store), *_check_sentinels(sentinels)]
    yield from troubles or [
        Finding("failover", "ok", "Any one server can be lost, and no acknowledged command with it.")
    ]


def _check_confirming(store: RedisStore) -> Iterator[Finding]:
    try:
        store.confirm("doctor")
    except Unreachable as error:
        yield Finding("failover", "fault", f"No command can be acknowledged: {error}")


def _check_sentinels(sentinels: Sentinels) -> Iterator[Finding]:
    reports = []
    for address, client in sentinels.clients.items():
        questions = client.sentinel_master, client.sentinel_slaves, client.sentinel_sentinels
        try:
            reports.append([question(sentinels.service) for question in questions])
        except redis.RedisError as error:
            yield _warning(f"The sentinel at {address} does not answer ({error}).", "Start it, or mend the URL.")
    if not reports:
        return
    primary, replicas, peers = max(reports, key=lambda report: report[0]["config-epoch"])
    known, alive = 1 + len(peers), 1 + sum(not peer["is_sdown"] for peer in peers)
    if alive - 1 < (needed := max(primary["quorum"], known // 2 + 1)):
        text = f"A failover needs {counted(needed, 'sentinel')}, and losing one would leave {alive - 1}."
        yield _warning(text, f"Run {SERVERS} sentinels on as many machines, with a quorum of 2.")
    if len(sentinels.clients) < known:
        yield _warning(f"The URL names {len(sentinels.clients)} of the {known} sentinels.", "Name them all.")
    yield from _check_settings([report[0] for report in reports], primary["config-epoch"])
    yield from _check_replicas(sentinels, replicas)
    yield from _check_server(sentinels, Address(primary["ip"], primary["port"]), is_replica=False)


def _check_settings(primaries: list[dict[str, Any]], latest_epoch: int) -> Iterator[Finding]:
    """`primaries` has the primary as each sentinel describes it. One that missed an election catches up by itself."""
    up_to_date = [primary for primary in primaries if primary["config-epoch"] == latest_epoch]
    if len(addresses := {str(Address(primary["ip"], primary["port"])) for primary in up_to_date}) > 1:
        text = f"The sentinels call the primary {listed(sorted(addresses))}, so they may fail to agree that it is lost."
        yield _warning(text, "Give `sentinel monitor` the same address on every machine.")
    if (seconds := max(primary["failover-timeout"] for primary in primaries) / 1000) > LONGEST_FAILOVER_SECONDS:
        text = f"After a split vote, the sentinels may leave the line stopped for {2 * seconds:g} s."
        yield _warning(text, "Lower `failover-timeout`, as in deploy/sentinel/sentinel.conf.")


def _check_replicas(sentinels: Sentinels, known: list[dict[str, Any]]) -> Iterator[Finding]:
    replicas = [replica for replica in known if not replica["is_sdown"] and replica["master-link-status"] == "ok"]
    if len(replicas) < SERVERS - 1:
        text = f"The primary has {counted(len(replicas), 'replica')}, and a command needs one after a server is lost."
        yield _warning(text, f"Run {SERVERS - 1} replicas.")
    priorities = {replica["slave-priority"] for replica in replicas}
    if len(priorities) > 1 or 0 in priorities:
        text = "The sentinels may pass over the only replica that has a command, because of `replica-priority`."
        yield _warning(text, "Give every server the same `replica-priority`, above 0.")
    for replica in replicas:
        yield from _check_server(sentinels, Address(replica["ip"], replica["port"]), is_replica=True)


def _check_server(sentinels: Sentinels, address: Address, *, is_replica: bool) -> Iterator[Finding]:
    """Any of them may be the next primary. The present one's disk and memory have findings of their own."""
    try:
        with sentinels.server(address) as client:
            info, settings = ask(client, "INFO"), _settings(client, "appendfsync", "min-replicas-to-write")
    except redis.RedisError as error:
        yield _warning(f"We could not follow a failover to {address} ({error}).", "Let every server accept this URL.")
        return
    if (least := settings.get("min-replicas-to-write")) != "1":
        text = f"`min-replicas-to-write` is {least or 'hidden from us'} at {address}."
        yield _warning(text, "Set it to 1: with 0 a deposed primary takes writes, and with more a loss stops the line.")
    if info and is_replica:
        if is_too_old(version := str(info["redis_version"])):
            yield _warning(f"Redis {version} at {address} is old.", f"Upgrade to {OLDEST_REDIS} or later.")
        for finding in (persistence(info, settings.get("appendfsync")), eviction(info)):
            if finding.status != "ok":
                yield replace(finding, check="failover", status="warning", text=f"At {address}: {finding.text}")


def _settings(client: Any, *names: str) -> dict[str, Any]:
    """One at a time, as Redis before 7 takes no more."""
    return {name: value for wanted in names for name, value in ask(client, "CONFIG GET", wanted).items()}


def _warning(text: str, mend: str) -> Finding:
    return Finding("failover", "warning", text, mend)
