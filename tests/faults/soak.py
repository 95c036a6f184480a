"""Paint many parts on a line of 12 workstations, and fail unless memory stays flat. Linux only.

python -m tests.faults.soak [--parts N] [--minutes N]
"""

import os
import sys
import time
from collections import Counter
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import NamedTuple

import click
from msgspec.structs import replace

from coordinator.reading.options import ReadOptions
from coordinator.reading.part_list import read_part_list
from coordinator.reading.shop_file import read_shop
from tests.faults.rig.line import FaultyLine
from tests.support.cases import PLAIN_DAY
from tests.support.private import PrivateRabbitMQ, PrivateRedis

SAMPLES = 10
GATE_EVERY = 20  # most of the time goes on gate openings
ORDER_PARTS, TRUCK_PARTS, TRUCK_CYCLES = 30, 330, 50
IDLE_SECONDS = 20
GROWTH, SLACK_MB = 1.05, 1.0  # how far the second half's peak may pass the first half's
# A queue's `memory` is its Erlang process's heap, garbage and spare room included. This is what is in use, in words.
STATE_WORDS = "lists:sum([erts_debug:flat_size(sys:get_state(amqqueue:get_pid(Q))) || Q <- rabbit_amqqueue:list()])."


class Sample(NamedTuple):
    """In megabytes, after archiving."""

    agent: float  # the largest
    queues: float
    queue_state: float
    redis: float


def resident_mb(process):
    return int(Path(f"/proc/{process.pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def cpu_seconds(process):
    fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def made_to_measure(parts, number, cycle):
    """New ids, orders and sizes in every batch, so that any table that remembers them shows as growth."""
    random = Random(number)
    return [
        replace(
            part,
            part_id=f"{number}/{part.part_id}",
            part_dim=tuple(mm + random.random() for mm in part.part_dim),
            order=f"{number}/{n // ORDER_PARTS}",
            due_cycle=cycle + TRUCK_CYCLES * (1 + n // TRUCK_PARTS),
        )
        for n, part in enumerate(parts)
    ]


def paint_and_archive(line, parts):
    line.desk.inject(parts)
    loaded = Counter(row.part for opening in line.work_off() for row in opening.load)
    exported = []
    line.desk.archive((), exported.append)
    once = Counter(part.part_id for part in parts)
    assert loaded == once == Counter(row.part for row in exported[-1].assignments), "a part was lost or repeated"


def report_idle(agents):
    before = [cpu_seconds(agent) for agent in agents]
    time.sleep(IDLE_SECONDS)
    busiest = max(cpu_seconds(agent) - used for agent, used in zip(agents, before, strict=True))
    print(f"Idle for {IDLE_SECONDS} s, the busiest agent used {busiest / IDLE_SECONDS:.2%} of a core.")


def soak(line, redis, broker, total, deadline):
    line.shop = replace(read_shop(PLAIN_DAY / "shop.toml"), buffer=GATE_EVERY, gate_every=GATE_EVERY)
    pattern = read_part_list(PLAIN_DAY / "batch.csv", line.shop, ReadOptions()).parts
    line.desk.init(line.shop)
    line.start(*line.shop.workstations)
    print(f"{'parts':>8} {'seconds':>8} {'agent MB':>9} {'queues MB':>10} {'in use':>7} {'Redis MB':>9} {'waiting':>8}")
    started, painted, samples = time.monotonic(), 0, []
    while painted < total:
        if time.monotonic() > deadline:
            sys.exit(f"Out of time after {painted:,} parts.")
        parts = made_to_measure(
            pattern[: min(total - painted, total // SAMPLES)], painted, line.board.read().floor.cycle
        )
        paint_and_archive(line, parts)
        painted += len(parts)
        if painted * SAMPLES >= (len(samples) + 1) * total:
            queues = [row.split() for row in broker.control("list_queues", "memory", "messages").splitlines()]
            memory, waiting = (sum(map(int, column)) for column in zip(*queues, strict=True))
            largest = max(map(resident_mb, line.agents.values()))
            sizes = memory, 8 * int(broker.control("eval", STATE_WORDS)), redis.client.info()["used_memory"]
            samples.append(it := Sample(largest, *(size / 1e6 for size in sizes)))
            seconds = time.monotonic() - started
            megabytes = f"{it.agent:9.1f} {it.queues:10.2f} {it.queue_state:7.3f} {it.redis:9.1f}"
            print(f"{painted:8} {seconds:8.0f} {megabytes} {waiting:8}")
    report_idle(line.agents.values())
    return samples


@click.command()
@click.option("--parts", type=click.IntRange(SAMPLES), default=100_000, show_default=True)
@click.option("--minutes", type=float, default=30, show_default=True, help="Give up after this long.")
def main(parts, minutes):
    sys.stdout.reconfigure(line_buffering=True)
    with (
        TemporaryDirectory() as folder,
        PrivateRedis(Path(folder, "redis")) as redis,
        PrivateRabbitMQ(Path(folder, "rabbitmq")) as broker,
        FaultyLine(redis.url, broker.url, Path(folder)) as line,
    ):
        samples = soak(line, redis, broker, parts, time.monotonic() + 60 * minutes)
    for name, sizes in zip(Sample._fields, zip(*samples, strict=True), strict=True):
        early, late = max(sizes[: SAMPLES // 2]), max(sizes[SAMPLES // 2 :])
        if late > GROWTH * early + SLACK_MB:
            sys.exit(f"The memory of the {name} grew from {early:.1f} to {late:.1f} MB.")
    print("Every part was painted once, and memory stayed flat.")


if __name__ == "__main__":
    main()
