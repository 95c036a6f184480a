"""Everyday events on a running line: who decides, and what it costs the other orders."""

import time
from collections import defaultdict
from random import Random
from statistics import mean, median
from typing import NamedTuple

from tests.support.everyday import DAYS, KINDS, draw, forecast, running_day

SEEDS = range(1, 5)


class Measured(NamedTuple):
    is_negotiated: bool
    doors_moved: int
    worst_delay: int  # of another order, in cycles
    seconds: float


def events(scratch):
    yield "day", "event", "events", "negotiated", "doors moved", "worst delay to another order", "time"
    for day in DAYS:
        found = defaultdict(list)
        for seed in SEEDS:
            for kind, measured in eventful_shift(running_day(scratch, day, seed), Random(seed)):
                found[kind].append(measured)
        for kind in [*KINDS, "all"]:
            rows = found[kind] or [row for kind in KINDS for row in found[kind]]
            moved = [row.doors_moved for row in rows]
            yield (
                *(day, kind, len(rows), f"{mean(row.is_negotiated for row in rows):.0%}"),
                f"{median(moved):g}, at most {max(moved)}",
                f"{max(row.worst_delay for row in rows)} cycles",
                f"{median(row.seconds for row in rows) * 1000:,.0f} ms",
            )


def eventful_shift(desk, random, rounds=2):
    """Each kind of event in turn, spread over the first two thirds of the day. Time is processor time."""
    kinds = [kind for _ in range(rounds) for kind in random.sample(KINDS, len(KINDS))]
    pause = max(1, 2 * desk.plan(settled=True).makespan // (3 * len(kinds)))
    desk.advance(2 * desk.board.line.setup.shop.gate_every)
    for kind in kinds:
        desk.advance(pause)
        before = forecast(desk)
        if (drawn := draw(kind, desk, random)) is None:
            continue
        started = time.process_time()
        desk.record(drawn.event)
        desk.settle()
        seconds, after = time.process_time() - started, forecast(desk)
        others = (after.dry.keys() & before.dry.keys()) - {drawn.order}
        delay = max([0, *(after.dry[order] - before.dry[order] for order in others)])
        is_negotiated = desk.board.line.negotiation.decided_by != "foresight"
        yield kind, Measured(is_negotiated, len(before.moved_in(after)), delay, seconds)
