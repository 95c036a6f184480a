"""Twelve agent processes on RabbitMQ and Redis, in bare broker hops of the same run. Needs Linux."""

import os
import time
from collections import defaultdict
from pathlib import Path
from random import Random
from statistics import median

from coordinator.floor.events.arrivals import Inject
from coordinator.reading.part_list import read_part_list
from coordinator.reading.shop_file import read_shop
from tests.benchmarks.cases import write_case
from tests.benchmarks.ring import hop_seconds
from tests.support import servers as finding
from tests.support.deployed import DeployedLine, fresh_name
from tests.support.everyday import KINDS, draw
from workstation_agent.servers import Servers

TURNS = 9
IDLE_SECONDS = 20


def broker(scratch, folder=None):
    folder = folder or write_case(scratch / "broker", "windows", 1)
    shop = read_shop(folder / "shop.toml")
    parts = read_part_list(folder / "parts.csv", shop).parts
    with finding.amqp_url() as amqp_url, finding.redis_url() as redis_url:
        hop, random = hop_seconds(amqp_url), Random(1)
        with DeployedLine(Servers(amqp_url=amqp_url, redis_url=redis_url, line=fresh_name()), scratch) as line:
            line.desk.init(shop)
            line.start_agents()
            batches, events = [], defaultdict(list)
            for _ in range(TURNS):
                line.desk.init(shop, reset=True)
                line.desk.settle()
                batches.append(_settling(line.desk, Inject(parts)))
                line.desk.advance(2 * shop.gate_every)
                for kind in KINDS:
                    line.desk.settle()
                    if drawn := draw(kind, line.desk, random):
                        events[kind].append(_settling(line.desk, drawn.event))
            pids = [process.pid for process in line.agents.values()]
            before = list(map(_cpu_seconds, pids))
            time.sleep(IDLE_SECONDS)
            busiest = max(_cpu_seconds(pid) - spent for pid, spent in zip(pids, before, strict=True))
            largest = max(map(_megabytes, pids))
    yield "what", "measured", "target"
    yield "a bare hop", f"{hop * 1000:.2f} ms", ""
    for what, times, target in (
        ("1,000 parts, accepted to settled", batches, 700),
        *((f"then a {kind}", times, 100) for kind, times in events.items()),
    ):
        yield what, f"{median(times) * 1000:.0f} ms, {median(times) / hop:,.0f} hops", f"≤ {target:,} hops"
    yield "an idle agent", f"{busiest / IDLE_SECONDS:.2%} of a core, {largest:.0f} MB", "< 1%, < 60 MB"


def _settling(desk, event):
    """From before the write, so that the agents get no head start on the clock."""
    started = time.perf_counter()
    desk.record(event)
    desk.settle()
    return time.perf_counter() - started


def _cpu_seconds(pid):
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def _megabytes(pid):
    return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20
