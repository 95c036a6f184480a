"""What lines cost when they share one RabbitMQ and one Redis: `python -m tests.benchmarks.many_lines`.

The servers are private, so that all their work is ours. Every line gets the example batch at the same moment.
It prints the tables of docs/deploying.md, in about two minutes. Linux only.
"""

import os
import re
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from coordinator.reading.options import ReadOptions
from coordinator.reading.part_list import read_part_list
from coordinator.reading.shop_file import read_shop
from tests.support.cases import PLAIN_DAY
from tests.support.deployed import DeployedLine, fresh_name
from tests.support.private import PrivateRabbitMQ, PrivateRedis
from workstation_agent.servers import Servers

LINES = (1, 4, 8)
IDLE_SECONDS = 6
MOST_ROUNDS, ROUNDS_SECONDS = 5, 15  # no round starts after either
BATCHES_AN_HOUR = 60  # of each line, for the estimate
BUSY_SHARE = 0.5  # of one core, that the estimate lets a server use
SHOP = read_shop(PLAIN_DAY / "shop.toml")
PARTS = read_part_list(PLAIN_DAY / "batch.csv", SHOP, ReadOptions()).parts


@dataclass
class Cost:
    """Of a group of processes."""

    idle_cores: float
    batch_seconds: float  # of CPU, from injection until all lines have settled; idle work included
    megabytes: float


@dataclass
class Result:
    lines: int
    settling_seconds: list[float]
    messages: float  # this and the next are for one batch
    writes: float
    costs: dict[str, Cost]


def cpu_seconds(groups):
    """Each process's own CPU clock, as clock_getcpuclockid(3) numbers it. /proc would round to 10 ms."""
    return {name: sum(time.clock_gettime(~pid << 3 | 2) for pid in pids) for name, pids in groups.items()}


def megabytes(pid):
    """The proportional set size, which counts a shared library once among its users."""
    return int(re.search(r"^Pss: +(\d+)", Path(f"/proc/{pid}/smaps_rollup").read_text(), re.MULTILINE)[1]) / 1024


def timed(groups, action):
    """The action's result, the seconds that it took, and each group's CPU seconds meanwhile."""
    before, started = cpu_seconds(groups), time.monotonic()
    result = action()
    return result, time.monotonic() - started, {name: used - before[name] for name, used in cpu_seconds(groups).items()}


def settle_batch(line):
    desk = line.desk
    version, started = desk.board.read().version, time.monotonic()
    desk.inject(PARTS)
    desk.settle()
    return time.monotonic() - started, sum(desk.board.line.messages.values()), desk.board.line.version - version


def empty(lines):
    for line in lines:
        line.desk.init(SHOP, reset=True)
    time.sleep(1.5)  # a tick, at which each agent joins the fresh line


def measure(lines, servers):
    groups = {"Agents": [agent.pid for line in lines for agent in line.agents.values()]} | servers
    empty(lines)
    _, seconds, used = timed(groups, lambda: time.sleep(IDLE_SECONDS))
    idle = {name: used[name] / seconds for name in groups}
    batches, busy, deadline = [], dict.fromkeys(groups, 0.0), time.monotonic() + ROUNDS_SECONDS
    with ThreadPoolExecutor(len(lines)) as pool:
        for _ in range(MOST_ROUNDS):
            settled, _, used = timed(groups, lambda: list(pool.map(settle_batch, lines)))
            batches += settled
            busy = {name: busy[name] + used[name] for name in groups}
            memory = {name: sum(map(megabytes, pids)) for name, pids in groups.items()}
            for plan in (line.desk.plan() for line in lines):
                assert len(plan.assignments) == len(PARTS) and "silent" not in plan.workstations.values()
            if time.monotonic() > deadline:
                break
            empty(lines)
    settling, messages, writes = zip(*batches, strict=True)
    costs = {name: Cost(idle[name], busy[name] / len(batches), memory[name]) for name in groups}
    return Result(len(lines), list(settling), median(messages), median(writes), costs)


def fsync_seconds(folder):
    """Redis waits this long for the disk at each write, and serves nobody meanwhile."""
    times = []
    with (folder / "fsync").open("ab", buffering=0) as file:
        for _ in range(200):
            started = time.monotonic()
            file.write(bytes(2000))
            os.fdatasync(file.fileno())
            times.append(time.monotonic() - started)
    return median(times)


def print_table(header, rows):
    for row in (header, ["---", *["---:"] * (len(header) - 1)], *rows):
        print(f"| {' | '.join(row)} |")
    print()


def print_measured(results):
    def row(label, cell):
        return [label, *map(cell, results)]

    def cost_rows(label, cell):
        return [[f"{name}: {label}", *(cell(it.costs[name]) for it in results)] for name in results[0].costs]

    rows = [
        row("Batches measured", lambda it: str(len(it.settling_seconds))),
        row("Settling time, median (s)", lambda it: f"{median(it.settling_seconds):.2f}"),
        row("Settling time, slowest (s)", lambda it: f"{max(it.settling_seconds):.2f}"),
        row("Messages per batch, median", lambda it: f"{it.messages:.0f}"),
        row("Blackboard writes per batch, median", lambda it: f"{it.writes:.0f}"),
        *cost_rows("CPU per batch (ms)", lambda cost: f"{cost.batch_seconds * 1000:.0f}"),
        *cost_rows("idle CPU, all lines (% of a core)", lambda cost: f"{cost.idle_cores * 100:.1f}"),
        *cost_rows("memory, all lines (MB)", lambda cost: f"{cost.megabytes:.0f}"),
    ]
    print_table(["Measured", *(f"{it.lines} line{'s' * (it.lines > 1)}" for it in results)], rows)


def print_estimates(first, last, fsync):
    rows = []
    for name, cost in last.costs.items():
        # Idle cost is the mean with the fixed part left in, and every write gets an fsync of its own: both err high.
        cores = cost.idle_cores / last.lines + cost.batch_seconds * BATCHES_AN_HOUR / 3600
        if name == "Redis":
            renewals_a_second = len(SHOP.workstations)
            cores += (renewals_a_second + last.writes * BATCHES_AN_HOUR / 3600) * fsync
        memory = (cost.megabytes - first.costs[name].megabytes) / (last.lines - first.lines)
        rows.append([name, f"{cores * 100:.2f}", f"{memory:.1f}", f"{float(f'{BUSY_SHARE / cores:.2g}'):.0f}"])
    header = [f"Estimated, at {BATCHES_AN_HOUR} batches an hour", "Busy time per line (% of a core)"]
    print_table([*header, "Memory per line (MB)", f"Lines that keep one core {BUSY_SHARE:.0%} busy"], rows)


def main():
    with ExitStack() as running:
        folder = Path(running.enter_context(TemporaryDirectory()))
        redis = running.enter_context(PrivateRedis(folder / "redis"))
        broker = running.enter_context(PrivateRabbitMQ(folder / "broker"))
        broker_pid = int(broker.control("eval", "list_to_integer(os:getpid())."))
        servers = {"RabbitMQ": [broker_pid], "Redis": [redis.client.info()["process_id"]]}
        lines, results = [], []
        for count in LINES:
            while len(lines) < count:
                settings = Servers(amqp_url=broker.url, redis_url=redis.url, line=fresh_name())
                (logs := folder / settings.line).mkdir()
                lines.append(line := running.enter_context(DeployedLine(settings, logs)))
                line.desk.init(SHOP)
                line.start_agents()
            results.append(measure(lines, servers))
        fsync = fsync_seconds(folder)
    print(f"A batch has {len(PARTS)} parts. One fsync took {fsync * 1000:.2f} ms (median).\n")
    print_measured(results)
    print_estimates(results[0], results[-1], fsync)


if __name__ == "__main__":
    main()
