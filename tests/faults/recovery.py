"""Measure how long a line takes to settle after each fault, with the default lease.

python -m tests.faults.recovery [--runs N] [SCENARIO]...

Each scenario strikes a negotiation that is under way, and returns at the moment from which we count.
"""

import statistics
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp
from typing import NamedTuple

import click

from blackboard.errors import Unreachable
from blackboard.stored.shop import Shop
from tests.faults.rig.line import FaultyLine
from tests.faults.rig.proxy import Proxy
from tests.support.clusters import ReplicatedRedis, rabbitmq_cluster
from tests.support.private import PrivateRabbitMQ, PrivateRedis

OUTAGE_SECONDS = 6  # long enough for the pauses between retries to reach their longest


class Scene(NamedTuple):
    line: FaultyLine
    redis: PrivateRedis
    broker: PrivateRabbitMQ
    to_redis: Proxy
    to_broker: Proxy


def no_fault(scene):
    scene.line.thaw()


def agent_killed(scene):
    scene.line.agents["W2"].kill()


def agent_replaced(scene):
    scene.line.agents["W2"].kill()
    scene.line.launch("W2")


def redis_half_open(scene):
    half_open(scene, scene.to_redis)


def rabbitmq_half_open(scene):
    half_open(scene, scene.to_broker)


def redis_restarted(scene):
    outage(scene, scene.redis.kill, scene.redis.start)


def rabbitmq_restarted(scene):
    outage(scene, scene.broker.kill, scene.broker.start)


def alarm_cleared(scene):
    def watermark(share):
        return lambda: scene.broker.control("set_vm_memory_high_watermark", share)

    outage(scene, watermark("0.000001"), watermark("0.4"))


def half_open(scene, proxy):
    proxy.go_dark()
    proxy.heal()
    scene.line.thaw()


def outage(scene, begin, end):
    begin()
    scene.line.thaw()
    time.sleep(OUTAGE_SECONDS)
    with suppress(Unreachable):
        assert not scene.line.board.read().negotiation.settled, "the outage held nothing up"
    end()


def primary_killed(line, redis):
    lose_primary(line, redis, PrivateRedis.kill)


def primary_frozen(line, redis):
    lose_primary(line, redis, PrivateRedis.freeze)


def lose_primary(line, redis, lose):
    old = redis.primary()
    line.board.store.close()  # or we would time our own wait for the frozen server
    for server in (old, redis.sentinel_beside(old)):
        lose(server)
    line.thaw()
    redis.await_promotion(old)


def broker_node_killed(line, nodes):
    nodes[0].kill()
    line.thaw()


def settling_seconds(line, strike, silent=(), **agents_urls):
    line.set_up(lease_seconds=Shop(workstations={}).lease_seconds)
    line.start(**agents_urls)
    line.freeze_midway()
    strike()
    started = time.monotonic()
    plan = line.settled(silent)
    seconds = time.monotonic() - started
    assert len(plan.assignments) == len(line.parts)
    return seconds


def on_single_servers(scenario, redis, broker, folder):
    with (
        Proxy(redis.url) as to_redis,
        Proxy(broker.url) as to_broker,
        FaultyLine(redis.url, broker.url, folder) as line,
    ):
        scene, silent = Scene(line, redis, broker, to_redis, to_broker), ["W2"] if scenario is agent_killed else []
        return settling_seconds(line, lambda: scenario(scene), silent, redis_url=to_redis.url, amqp_url=to_broker.url)


def under_sentinel(scenario, _redis, broker, folder):
    with ReplicatedRedis(folder, down_after_ms=5000) as redis, FaultyLine(redis.url, broker.url, folder) as line:
        return settling_seconds(line, lambda: scenario(line, redis))


def on_a_cluster(scenario, redis, _broker, folder):
    with rabbitmq_cluster(folder) as nodes, FaultyLine(redis.url, " ".join(it.url for it in nodes), folder) as line:
        return settling_seconds(line, lambda: scenario(line, nodes))


SCENARIOS = {
    **dict.fromkeys([no_fault, agent_killed, agent_replaced, redis_half_open, rabbitmq_half_open], on_single_servers),
    **dict.fromkeys([redis_restarted, rabbitmq_restarted, alarm_cleared], on_single_servers),
    **dict.fromkeys([primary_killed, primary_frozen], under_sentinel),
    broker_node_killed: on_a_cluster,
}


@click.command()
@click.option("--runs", type=click.IntRange(1, 20), default=3, show_default=True)
@click.argument("names", nargs=-1, type=click.Choice([scenario.__name__ for scenario in SCENARIOS]))
def main(runs, names):
    with (
        TemporaryDirectory() as folder,
        PrivateRedis(Path(folder, "redis")) as redis,
        PrivateRabbitMQ(Path(folder, "rabbitmq")) as broker,
    ):
        print(f"{'':20} {'median s':>9} {'worst s':>9}")
        for scenario, measure in SCENARIOS.items():
            if names and scenario.__name__ not in names:
                continue
            times = [measure(scenario, redis, broker, Path(mkdtemp(dir=folder))) for _ in range(runs)]
            name = scenario.__name__.replace("_", " ")
            print(f"{name:20} {statistics.median(times):9.1f} {max(times):9.1f}", flush=True)


if __name__ == "__main__":
    main()
