"""Whole kitchens in shops where a change of colour takes time."""

import json
import sys
import time
from statistics import mean, median
from typing import NamedTuple

from coordinator.floor.events.arrivals import Inject
from coordinator.floor.outcome import effect_of
from coordinator.reading.part_list import read_part_list
from coordinator.reading.shop_file import read_shop
from tests.benchmarks.embedded import plan, run
from tests.support import servers as finding
from tests.support.cases import door
from tests.support.deployed import DeployedLine, fresh_name
from tests.support.kitchens import FAMILIES, write_kitchens
from workstation_agent.servers import Servers

PEER = [sys.executable, "-m", "tests.benchmarks.cp_sat_kitchens"]
SEEDS = range(1, 6)
TURNS = 3


def race(scratch):
    yield "family", "plan", "peak memory", "better than CP-SAT", "as good", "worse", "makespan over its lower bound"
    for family in FAMILIES:
        runs, verdicts, gaps = [], [], []
        for seed in SEEDS:
            folder = write_kitchens(
                scratch / "race", family, seed, 160 * seed + 200, 5 * seed + 7, 5 + 2 * seed, 3, 7 + seed
            )
            runs.append(plan(folder))
            ours = json.loads(runs[-1].output)
            theirs = json.loads(run(*PEER, folder, str(10 * runs[-1].seconds)).output)
            verdicts.append(((figures := [ours["lateness"], ours["makespan"]]) > theirs) - (figures < theirs))
            gaps.append(ours["makespan"] / ours["lower_bound"] - 1)
        seconds = f"{median(it.seconds for it in runs):.1f} s, at most {max(it.seconds for it in runs):.1f} s"
        megabytes = f"{max(it.megabytes for it in runs):.0f} MB"
        yield family, seconds, megabytes, *map(verdicts.count, (-1, 0, 1)), f"+{mean(gaps):.1%}"


def deployed(scratch):
    yield "family", "in one process", "12 agents", "ratio", "passes timed out", "one more rush part", "ratio", "moved"
    for family in FAMILIES:
        folder = write_kitchens(scratch / family, family, 1)
        alone = median(plan(folder).seconds for _ in range(TURNS))
        batches, rushes = [], []
        for turn, (desk, parts) in enumerate(on_servers(folder, scratch)):
            batches.append(settling(desk, parts))
            rushes.append(settling(desk, [door("rush", "", parts[300 * turn].opn_type, urgent=True)]))
        batch, rush = (median(turn.seconds for turn in turns) for turns in (batches, rushes))
        timed_out, moved = (
            sum(turn.timed_out for turn in batches + rushes),
            ", ".join(str(turn.moved) for turn in rushes),
        )
        figures = f"{alone:.1f} s", f"{batch:.1f} s", f"{batch / alone:.2f}", timed_out
        yield family, *figures, f"{rush:.2f} s", f"{rush / batch:.2f}", moved


def large(scratch):
    yield (
        "parts",
        "orders",
        "colours",
        "due times",
        "time",
        "ratio",
        "peak memory",
        "lateness",
        "makespan",
        "lower bound",
    )
    sizes = (1000, 30, 10, 3), (10_000, 300, 30, 50)
    runs = [plan(write_kitchens(scratch / "large", "week", 1, *size)) for size in sizes]
    for size, (seconds, megabytes, output) in zip(sizes, runs, strict=True):
        figures = map(json.loads(output).get, ("lateness", "makespan", "lower_bound"))
        cost = f"{seconds:.1f} s", f"{seconds / runs[0].seconds:.1f}", f"{megabytes:.0f} MB"
        yield *(f"{it:,}" for it in size), *cost, *figures


def on_servers(folder, scratch):
    """For each turn, an empty line with its agents running, and the folder's parts."""
    shop = read_shop(folder / "shop.toml")
    parts = read_part_list(folder / "parts.csv", shop).parts
    with (
        finding.amqp_url() as amqp_url,
        finding.redis_url() as redis_url,
        DeployedLine(Servers(amqp_url=amqp_url, redis_url=redis_url, line=fresh_name()), scratch) as line,
    ):
        line.desk.init(shop)
        line.start_agents()
        for _ in range(TURNS):
            line.desk.init(shop, reset=True)
            line.desk.settle()
            yield line.desk, parts


class Settling(NamedTuple):
    seconds: float
    timed_out: int  # passes
    moved: int  # parts


def settling(desk, parts):
    started = time.perf_counter()
    outcome = desk.record(Inject(parts))
    desk.settle()
    seconds, line = time.perf_counter() - started, desk.board.line
    return Settling(seconds, line.negotiation.number - line.negotiation.reopened, len(effect_of(outcome, line).moves))
