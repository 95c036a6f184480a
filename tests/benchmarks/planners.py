"""Why the flow planner and each of its methods are there, and what the command costs beside the first release."""

import csv
import resource
import subprocess
import sys
import time
from contextlib import nullcontext
from statistics import mean, median
from unittest.mock import patch

import coordinator
from tests.benchmarks.cases import FAMILIES, write_case
from tests.benchmarks.sources import ROOT, source_of
from tests.support import kitchens
from workstation_agent.foresight import flow, search
from workstation_agent.foresight.flow import rush, stages
from workstation_agent.foresight.flow.parts import Parts

SEEDS = range(1, 4)
MORE_SEEDS = range(1, 11)
TURNS = 7
FIGURES = ("urgent_wait", "lateness", "makespan", "changeovers")
WITHOUT = {  # the method -> the family that needs it, and how to take it away
    "rush doors by a program": ("tangled", patch.object(rush._Rush, "by_program", lambda *_: {})),
    "rush doors kept out of the way": ("scarce", patch.object(rush, "next_limit", lambda *_: None)),
    "tools shared out by a program": ("swaps", patch.object(Parts, "split_by_tools", lambda parts, _: parts._work)),
    "further tempers of dispatch": ("toolsets", patch.object(stages, "TEMPERS", stages.TEMPERS[:1])),
}


def planners(scratch):
    """The means over a few batches, with the flow planner and with the search in its place."""
    yield "family", "planner", "urgent wait", "lateness", "makespan", "changeovers", "processor time"
    by_search = patch.object(flow, "drafts", lambda work, rival: [search.draft(work.line, rival)])
    for family in (*FAMILIES, *kitchens.FAMILIES):
        folders = _cases(scratch, family, SEEDS)
        for planner, in_place in ("flow", nullcontext()), ("search", by_search):
            with in_place:
                figures, seconds = _planned(folders)
            yield family, planner, *(f"{mean(column):.1f}" for column in zip(*figures, strict=True)), f"{seconds:.2f} s"


def methods(scratch):
    yield "without", "family", "plans that get worse", "that get better"
    for method, (family, taken_away) in WITHOUT.items():
        folders = _cases(scratch, family, MORE_SEEDS)
        whole, _ = _planned(folders)
        with taken_away:
            lacking, _ = _planned(folders)
        pairs = [(ours[:-1], theirs[:-1]) for ours, theirs in zip(whole, lacking, strict=True)]  # but for changeovers
        worse, better = sum(ours < theirs for ours, theirs in pairs), sum(ours > theirs for ours, theirs in pairs)
        yield method, family, f"{worse} of {len(pairs)}", better


def releases(scratch):
    yield "family", "parts", "version 1", "version 2", "now", "ratio to version 1", "target"
    sources = [source_of(1, scratch), source_of(2, scratch), ROOT]
    for family in "windows", "urgent":
        for parts in 1000, 10_000:
            folder = write_case(scratch / "race", family, 1, parts)
            turns = [[_seconds(source, folder) for source in sources] for _ in range(TURNS)]
            times = list(map(median, zip(*turns, strict=True)))
            yield family, f"{parts:,}", *(f"{took:.2f} s" for took in times), f"{times[-1] / times[0]:.2f}", "≤ 1.2"
    late = _overbooked(scratch / "late")
    yield "overbooked", "10,000", "–", *(f"{_seconds(source, late):.1f} s" for source in sources[1:]), "–", "≤ 5 s"


def _cases(scratch, family, seeds):
    if family in kitchens.FAMILIES:
        return [kitchens.write_kitchens(scratch / f"{seed}", family, seed, 600, 20) for seed in seeds]
    return [write_case(scratch / f"{seed}", family, seed, 200 + 80 * seed, 8 + seed % 5) for seed in seeds]


def _planned(folders):
    """Each plan's figures, and the mean processor time."""
    started = time.process_time()
    plans = [coordinator.plan(folder / "shop.toml", folder / "parts.csv") for folder in folders]
    figures = [[getattr(plan, figure) for figure in FIGURES] for plan in plans]
    return figures, (time.process_time() - started) / len(plans)


def _seconds(source, folder):
    """The processor time of the whole command, run from the code in `source`."""
    words = [sys.executable, "-m", "coordinator", "plan", folder / "shop.toml", folder / "parts.csv", "--json"]
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(words, cwd=source, capture_output=True, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def _overbooked(folder):
    """400 kitchens for 50 trucks that leave in half the time, in a shop whose changes take none."""
    kitchens.write_kitchens(folder, "week", 1, 10_000, 400, 12, 50)
    shop = (folder / "shop.toml").read_text().splitlines()
    (folder / "shop.toml").write_text("\n".join(line for line in shop if not line.startswith("changeover")))
    header, *rows = csv.reader((folder / "parts.csv").read_text().splitlines())
    with (folder / "parts.csv").open("w", newline="") as file:
        csv.writer(file).writerows([header, *([*row, due and int(due) // 2] for *row, due in rows)])
    return folder
