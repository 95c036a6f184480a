"""The rules for coats, checked on what a shift really did. It knows the shop's settings and the gate's lists."""

from collections import Counter, defaultdict
from itertools import pairwise
from math import ceil


def broken_rules(shop, plan, openings, stops=()):
    """`plan` is that of the finished shift, which had no calendar. `stops` holds a workstation and a range for each."""
    return [
        *_of_booths(shop, plan.assignments, stops),
        *_of_doors(shop, plan.assignments, openings),
        *_of_the_rack(shop, plan.assignments),
    ]


def wet_until(shop, row):
    return row.cycle + ceil(60 * shop.drying.get(row.operation, 0) / shop.cycle_seconds)


def _of_booths(shop, rows, stops):
    queues, tools = defaultdict(list), Counter()
    for row in rows:
        booth, cycles = shop.workstations[row.workstation], range(row.first_cycle, row.cycle + 1)
        by_area = ceil(row.width * row.height / 1e6 / booth.area_per_cycle) if booth.area_per_cycle else 1
        if len(cycles) != by_area * booth.cycles.get(row.operation, 1):
            yield f"coat {row.coat} of {row.part} has the wrong length"
        if any(name == row.workstation and set(down) & set(cycles) for name, down in stops):
            yield f"coat {row.coat} of {row.part} runs into a stop"
        tools.update((tool, cycle) for tool in shop.operations[row.operation] for cycle in cycles)
        queues[row.workstation].append(row)
    yield from (f"{tool} is short in cycle {cycle}" for (tool, cycle), n in tools.items() if n > shop.tools[tool])
    for name, queue in queues.items():
        for before, after in pairwise(queue):
            between = set(range(before.cycle + 1, after.first_cycle))
            between -= {cycle for stopped, down in stops if stopped == name for cycle in down}
            if after.first_cycle <= before.cycle or len(between) < shop.changeover * (
                before.operation != after.operation
            ):
                yield f"{name} has no time for {after.part} in cycle {after.first_cycle}"


def _of_doors(shop, rows, openings):
    cycles = [opening.cycle for opening in openings]
    loaded = {(row.part, row.coat, row.cycle): opening.cycle for opening in openings for row in opening.load}
    unloaded = {(row.part, row.coat, row.cycle): opening.cycle for opening in openings for row in opening.unload}
    coats = {(row.part, row.coat): row for row in rows}
    for row in rows:
        what, key = f"coat {row.coat} of {row.part}", (row.part, row.coat, row.cycle)
        went_in = loaded[key]
        if not went_in < row.first_cycle <= went_in + shop.gate_every:
            yield f"{what} was not loaded by the opening before it"
        if unloaded[key] != min(cycle for cycle in cycles if cycle >= row.cycle):
            yield f"{what} did not come out at the first opening after it"
        if row.coat > 1 and went_in < wet_until(shop, coats[row.part, row.coat - 1]):
            yield f"{what} went in wet"
        if row.operation != shop.finishes[row.finish][row.coat - 1]:
            yield f"{what} is not that of its finish"


def _of_the_rack(shop, rows):
    begins = {row.part: row.first_cycle for row in rows if row.coat == 1}
    lasts = (row for row in rows if row.coat == row.coats)
    doors = Counter(cycle for row in lasts for cycle in range(begins[row.part], wet_until(shop, row) + 1))
    yield from (f"{part} begins on a full rack" for part, cycle in begins.items() if doors[cycle] > shop.rack)
