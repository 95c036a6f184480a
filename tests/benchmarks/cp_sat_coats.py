"""The peer for coats: the least lateness and then makespan that CP-SAT finds for a folder's case in some seconds.

It knows what `tests.support.finishing` writes: finishes, drying, lengths, the gate, one changeover time and the rack.
"""

import csv
import json
import sys
import tomllib
from collections import defaultdict
from itertools import combinations
from math import ceil
from pathlib import Path
from typing import NamedTuple

from ortools.sat.python import cp_model

ANY_SIZE = (0, float("inf"))
HORIZON = 10_000


class Coat(NamedTuple):
    operation: str
    start: object
    end: object
    chosen: dict  # by workstation


def lengths_of(shop, door, operation):
    size = {side: int(door[side]) for side in ("width", "height")}
    area = size["width"] * size["height"] / 1e6
    return {
        name: ceil(area / booth.get("area_per_cycle", area)) * booth.get("cycles", {}).get(operation, 1)
        for name, booth in shop["workstations"].items()
        if operation in booth.get("operations", [operation])
        if all(booth.get(side, ANY_SIZE)[0] <= size[side] <= booth.get(side, ANY_SIZE)[1] for side in size)
    }


def best(shop, doors, seconds):
    model, line = cp_model.CpModel(), shop["line"]

    def cycle():
        return model.new_int_var(0, HORIZON, "")

    lateness, makespan = cycle(), cycle()
    coats, stays, queues, loads = [], [], defaultdict(list), defaultdict(int)
    for door in doors:
        first, dry = len(coats), None
        for name in shop["finishes"][door["operation"]]:
            operation = door["operation"] if name == "*" else name
            lengths = lengths_of(shop, door, operation)
            coats.append(
                coat := Coat(operation, cycle(), cycle(), {booth: model.new_bool_var("") for booth in lengths})
            )
            model.add_exactly_one(coat.chosen.values())
            model.add(coat.end == coat.start + sum(length * coat.chosen[booth] for booth, length in lengths.items()))
            for booth, length in lengths.items():
                queues[booth].append(
                    model.new_optional_fixed_size_interval_var(coat.start, length, coat.chosen[booth], "")
                )
                loads[booth] += length * coat.chosen[booth]
            if dry is not None:
                opening = line["gate_every"] * cycle() if line["gate_every"] > 1 else dry
                model.add(dry <= opening)
                model.add(opening <= coat.start)
            dry = coat.end + ceil(shop.get("drying", {}).get(operation, 0) * 60 / line.get("cycle_seconds", 1))
        model.add(makespan >= coats[-1].end)
        if door["due_cycle"]:
            model.add(lateness >= dry - int(door["due_cycle"]))
        if "rack" in line:
            stays.append(model.new_interval_var(coats[first].start, cycle(), dry, ""))
    for booth, queue in queues.items():
        if len(coats) > len(doors) or "changeover" in line:  # else the loads say it all
            model.add_no_overlap(queue)
        model.add(loads[booth] <= makespan)
    if stays:
        model.add_cumulative(stays, [1] * len(stays), line["rack"])
    for one, other in combinations(coats, 2) if "changeover" in line else ():
        if one.operation != other.operation:
            _keep_apart(model, one, other, line["changeover"])
    model.minimize(HORIZON * lateness + makespan)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 8
    solver.parameters.max_time_in_seconds = seconds
    if (status := solver.solve(model)) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    return {
        "lateness": solver.value(lateness),
        "makespan": solver.value(makespan),
        "optimal": status == cp_model.OPTIMAL,
    }


def _keep_apart(model, one, other, changeover):
    ahead, behind = model.new_bool_var(""), model.new_bool_var("")
    model.add(one.end + changeover <= other.start).only_enforce_if(ahead)
    model.add(other.end + changeover <= one.start).only_enforce_if(behind)
    for booth in (booth for booth in one.chosen if booth in other.chosen):
        model.add_bool_or(~one.chosen[booth], ~other.chosen[booth], ahead, behind)


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    with (folder / "parts.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    print(json.dumps(best(tomllib.loads((folder / "shop.toml").read_text()), rows, float(sys.argv[2]))))
