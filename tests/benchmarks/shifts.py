"""What negotiating costs over a whole shift, beside version 2, which planned afresh after every event."""

import json
import subprocess
import sys
from random import Random
from statistics import mean

from tests.benchmarks.cases import write_case
from tests.benchmarks.sources import ROOT, source_of
from tests.support import kitchens

FAMILIES = ("windows", "scarce", "washes", "week")
SEEDS = range(1, 5)
EVENTS = 3 * ("repaint", "cancellation", "rush door", "short stop")
FIGURES = ("cycles", "changeovers", "late_orders")


def shifts(scratch):
    """Each figure is a mean over the shifts: under version 2, and now."""
    yield "family", "cycles", "changeovers", "late orders", "ends later by: mean, worst"
    sources, every = (source_of(2, scratch), ROOT), []
    for family in FAMILIES:
        pairs = [_played(sources, _day(scratch / "shift", family, seed), Random(seed)) for seed in SEEDS]
        every += pairs
        yield family, *_compared(pairs)
    yield "all", *_compared(every)


def _compared(pairs):
    later = [now["cycles"] / then["cycles"] - 1 for then, now in pairs]
    for figure in FIGURES:
        yield ", ".join(f"{mean(pair[side][figure] for pair in pairs):.1f}" for side in (0, 1))
    yield f"{mean(later):+.1%}, {max(later):+.1%}"


def _day(folder, family, seed):
    if family in kitchens.FAMILIES:
        return kitchens.write_kitchens(folder, family, seed, 500, 18, 7, 3, 10)
    return write_case(folder, family, seed, 500, 10)


def _played(sources, folder, random):
    plans = [_answer(source, "plan", folder) for source in sources]
    (folder / "events.txt").write_text("\n".join(_events(plans, folder, random)))
    answers = [_answer(source, "simulate", folder, "--events", folder / "events.txt") for source in sources]
    return [answer["rules"]["lookahead"]["figures"] for answer in answers]


def _events(plans, folder, random):
    """Spread over two thirds of the day. A repainted door is out under both plans, and a cancelled one still waits."""
    cycles = [{row["part"]: row["cycle"] for row in plan["assignments"]} for plan in plans]
    doors, last = {row["part"]: row for row in plans[0]["assignments"]}, 2 * plans[0]["makespan"] // 3
    for number, kind in enumerate(random.sample(EVENTS, len(EVENTS))):
        now = 15 + number * (last - 15) // len(EVENTS)
        fitting = list(doors)
        if kind == "repaint":
            fitting = [name for name in doors if all(plan[name] <= now - 10 for plan in cycles)]
        elif kind == "cancellation":
            fitting = [name for name in doors if all(plan[name] > now + 10 for plan in cycles)]
        door = doors.pop(random.choice(fitting))
        if kind == "rush door":
            row = f"R{number},{door['width']},{door['height']},{door['operation']}"
            (folder / f"rush-{number}.csv").write_text(f"id,width,height,operation\n{row}\n")
            yield f"{now} inject rush-{number}.csv --urgent"
        elif kind == "short stop":
            yield f"{now} station down {door['workstation']} --cycles {random.randint(1, 4)}"
        else:
            yield f"{now} part {'repaint' if kind == 'repaint' else 'cancel'} {door['part']}"


def _answer(source, command, folder, *flags):
    words = [sys.executable, "-m", "coordinator", command, folder / "shop.toml", folder / "parts.csv", *flags, "--json"]
    return json.loads(subprocess.run(words, cwd=source, capture_output=True, check=True).stdout)
