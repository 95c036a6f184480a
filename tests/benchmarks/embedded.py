"""`paintline plan` as a whole process: against CP-SAT, and against the size of the batch."""

import json
import subprocess
import sys
from collections import Counter
from statistics import mean, median
from typing import NamedTuple

import coordinator
from tests.benchmarks.cases import FAMILIES, write_case
from tests.support.deployed import PAINTLINE
from workstation_agent.protocol.messages import TYPES

PEER = [sys.executable, "-m", "tests.benchmarks.cp_sat"]
TURNS = 9
QUALITY_SEEDS = range(1, 11)
RACES = [
    ("windows", 1000, 12, 0.6),
    ("urgent", 1000, 12, 0.3),
    ("windows", 10_000, 12, 1),
    ("windows", 10_000, 100, 2),
    ("toolsets", 1000, 12, 1),
    ("swaps", 1000, 12, 1),
]


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: bytes


def run(*words):
    done = subprocess.run([sys.executable, "-m", "tests.benchmarks.meter", *words], capture_output=True, check=True)
    return Run(*map(float, done.stderr.split()[-2:]), done.stdout)


def plan(folder):
    return run(*PAINTLINE, "plan", folder / "shop.toml", folder / "parts.csv", "--json")


def speed(scratch):
    yield "family", "parts × workstations", "plan", "CP-SAT", "ratio", "target", "peak memory"
    for family, parts, workstations, target in RACES:
        folder = write_case(scratch / "race", family, 1, parts, workstations)
        turns = [(plan(folder), run(*PEER, folder)) for _ in range(TURNS if family in ("windows", "urgent") else 1)]
        ours, theirs = (median(turn[side].seconds for turn in turns) for side in (0, 1))
        figures = f"{ours:.2f} s", f"{theirs:.2f} s", f"{ours / theirs:.2f}", f"≤ {target}"
        yield family, f"{parts:,} × {workstations}", *figures, f"{turns[0][0].megabytes:.0f} MB"


def growth(scratch):
    yield "parts", "time", "per 1,000 parts", "peak memory", "per 1,000 parts"
    for parts in (1000, 10_000, 100_000):
        folder = write_case(scratch / "growth", "windows", 1, parts)
        seconds, megabytes, _ = sorted(plan(folder) for _ in range(3))[1]
        thousands = parts / 1000
        each = f"{1000 * seconds / thousands:.0f} ms", f"{megabytes / thousands:.1f} MB"
        yield f"{parts:,}", f"{seconds:.2f} s", each[0], f"{megabytes:.0f} MB", each[1]


def messages(scratch):
    """In one colour, so that the scan makes the plan."""
    yield "policy", "n × m", "passes", "messages", "per cycle", "the paper's n·m²", "most in a pass", "4·m²"
    for policy in ("lookahead", "paper"):
        for n, m in ((1000, 12), (10_000, 12), (10_000, 100)):
            folder, trace = write_case(scratch / "messages", "windows", 1, n, m, ["white"]), []
            cycles = coordinator.plan(
                folder / "shop.toml", folder / "parts.csv", policy=policy, trace=trace.append
            ).makespan
            per_pass = Counter(entry["pass"] for entry in trace if entry["type"] in TYPES)
            counts = (trace[-1]["pass"], per_pass.total(), round(per_pass.total() / cycles, 2), n * m * m)
            yield policy, f"{n:,} × {m}", *(f"{it:,}" for it in (*counts, max(per_pass.values(), default=0), 4 * m * m))


def quality(scratch):
    yield "family", "policy", "optimal", "and proven so", "makespan: mean, worst", "urgent wait: mean, worst"
    for family in FAMILIES:
        folders = [
            write_case(scratch / f"{seed}", family, seed, 200 + 80 * seed, 8 + seed % 5) for seed in QUALITY_SEEDS
        ]
        optima = [tuple(json.loads(run(*PEER, folder).output)) for folder in folders]
        for policy in ("lookahead", "paper"):
            plans = [coordinator.plan(it / "shop.toml", it / "parts.csv", policy=policy) for it in folders]
            pairs = [((it.urgent_wait, it.makespan), best) for it, best in zip(plans, optima, strict=True)]
            optimal = f"{sum(ours == best for ours, best in pairs)} of {len(pairs)}"
            yield family, policy, optimal, sum(it.optimal for it in plans), _excess(pairs, 1), _excess(pairs, 0)


def _excess(pairs, goal):
    excess = [max(0, ours[goal] / best[goal] - 1) for ours, best in pairs if best[goal]]
    return f"+{mean(excess):.1%}, +{max(excess):.1%}" if excess else "–"
