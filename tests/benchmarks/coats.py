"""Doors with several coats: a day's work and ten days', on real servers, and against CP-SAT."""

import json
import sys
from statistics import mean, median

from tests.benchmarks.embedded import plan, run
from tests.benchmarks.kitchens import TURNS, on_servers, settling
from tests.support.finishing import DAYS, job_shop, unlike_times, write_day, write_jobs

PEER = [sys.executable, "-m", "tests.benchmarks.cp_sat_coats"]
JOB_SHOPS = (10, 5, 5, 3), (10, 10, 10, 2), (10, 15, 10, 4), (15, 10, 8, 3), (20, 5, 6, 2), (20, 15, 15, 3)


def days(scratch):
    yield "family", "doors", "coats", "time", "ratio", "peak memory", "lateness", "makespan", "lower bound"
    for family in DAYS:
        runs = {doors: plan(write_day(scratch / "days", family, 1, doors)) for doors in (600, 6000)}
        for doors, (seconds, megabytes, output) in runs.items():
            answer = json.loads(output)
            cost = f"{seconds:.1f} s", f"{seconds / runs[600].seconds:.1f}", f"{megabytes:.0f} MB"
            figures = map(answer.get, ("lateness", "makespan", "lower_bound"))
            yield family, f"{doors:,}", f"{len(answer['assignments']):,}", *cost, *figures


def days_deployed(scratch):
    yield "family", "in one process", "12 agents", "ratio", "passes timed out"
    for family in DAYS:
        folder = write_day(scratch / family, family, 1)
        alone = median(plan(folder).seconds for _ in range(TURNS))
        batches = [settling(desk, parts) for desk, parts in on_servers(folder, scratch)]
        batch = median(batch.seconds for batch in batches)
        yield (
            family,
            f"{alone:.1f} s",
            f"{batch:.1f} s",
            f"{batch / alone:.2f}",
            sum(batch.timed_out for batch in batches),
        )


def small_days(scratch):
    cases = {
        family: [write_day(scratch / f"{family}-{seed}", family, seed, 12 * seed + 12, 4) for seed in (1, 2, 3)]
        for family in DAYS
    }
    yield from _race(cases)


def other_shapes(scratch):
    shapes = {
        "job shops": [job_shop(seed, *size) for seed, size in enumerate(JOB_SHOPS)],
        "unlike times": [unlike_times(seed) for seed in range(6)],
    }
    yield from _race(
        {
            shape: [write_jobs(scratch / f"{shape}-{number}", jobs) for number, jobs in enumerate(cases)]
            for shape, cases in shapes.items()
        }
    )


def _race(cases):
    """CP-SAT gets ten times as long as the whole `plan` process took."""
    yield "family", "plan", "better than CP-SAT", "as good", "worse", "makespan over CP-SAT's", "over a proven optimum"
    for family, folders in cases.items():
        seconds, verdicts, over_peer, over_optimum = [], [], [], []
        for folder in folders:
            took, _, output = plan(folder)
            ours, theirs = json.loads(output), json.loads(run(*PEER, folder, str(10 * took)).output)
            seconds.append(took)
            if theirs is None:
                verdicts.append("better")
                continue
            figures, to_beat = ((answer["lateness"], answer["makespan"]) for answer in (ours, theirs))
            verdicts.append("better" if figures < to_beat else "worse" if figures > to_beat else "as good")
            over_peer.append(ours["makespan"] / theirs["makespan"] - 1)
            over_optimum += over_peer[-1:] * theirs["optimal"]
        excess = (f"{mean(overs):+.1%} in {len(overs)}" if overs else "–" for overs in (over_peer, over_optimum))
        yield family, f"{median(seconds):.1f} s", *map(verdicts.count, ("better", "as good", "worse")), *excess
