"""The peer for kitchens: the least lateness and then makespan that CP-SAT finds for a folder's case in some seconds."""

import csv
import json
import sys
import tomllib
from collections import Counter, defaultdict
from itertools import pairwise, permutations
from pathlib import Path

from ortools.sat.python import cp_model

ANY_SIZE = (0, float("inf"))
NEVER = 10**6


def read(folder):
    """The shop, and how many parts there are for each colour, due cycle and set of workstations."""
    shop, lots = tomllib.loads((folder / "shop.toml").read_text()), Counter()
    with (folder / "parts.csv").open(newline="") as file:
        for row in csv.DictReader(file):
            fitting = tuple(
                name
                for name, booth in shop["workstations"].items()
                if all((ends := booth.get(it, ANY_SIZE))[0] <= int(row[it]) <= ends[1] for it in ("width", "height"))
            )
            lots[row["operation"], int(row["due_cycle"] or NEVER), fitting] += 1
    return shop, lots


def best(shop, lots, seconds):
    """Time is cut at the due cycles. Each workstation has a set of colours in each stretch, painted in one run each."""
    model, dues, total = cp_model.CpModel(), sorted({due for _, due, _ in lots} | {NEVER}), lots.total()
    lateness, makespan = model.new_int_var(0, total, ""), model.new_int_var(0, 4 * total, "")
    runs, loads = defaultdict(dict), defaultdict(list)
    for (colour, due, names), count in lots.items():
        shares = {(name, at): model.new_int_var(0, count, "") for name in names for at in range(dues.index(due) + 1)}
        model.add(sum(shares.values()) == count)
        for place, share in shares.items():
            if colour not in runs[place]:
                runs[place][colour] = model.new_bool_var("")
            model.add(share <= count * runs[place][colour])
            loads[place].append(share)
    for name in shop["workstations"]:
        stretches = [runs[name, at] for at in range(len(dues))]
        if "changeovers" in shop:
            washes = [_tour(model, stretches[0], shop["changeovers"])]
        else:
            washes = [shop["line"]["changeover"] * changes for changes in _changes(model, stretches)]
        busy = 0
        for at, due in enumerate(dues):
            busy += sum(loads[name, at]) + washes[at]
            model.add(busy <= (makespan if due == NEVER else due + lateness))
    model.minimize(4 * total * lateness + makespan)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 8
    solver.parameters.max_time_in_seconds = seconds
    found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return (solver.value(lateness), solver.value(makespan)) if found else (NEVER, NEVER)


def _changes(model, stretches):
    """Every run costs a change, but the very first and one that goes on from the stretch before."""
    yield sum(stretches[0].values()) - 1
    model.add(sum(stretches[0].values()) >= 1)
    came = {}
    for before, runs in pairwise(stretches):
        goes_on = {colour: model.new_bool_var("") for colour in runs.keys() & before.keys()}
        model.add_at_most_one(goes_on.values())
        for colour, it in goes_on.items():
            model.add_bool_and(before[colour], runs[colour]).only_enforce_if(it)
            if colour in came:
                model.add(sum(before.values()) == 1).only_enforce_if(it, came[colour])
        came = goes_on
        yield sum(runs.values()) - sum(goes_on.values())


def _tour(model, runs, changeovers):
    """The time that a workstation's changes take, in the best order of its runs."""
    nodes, arcs, cycles = {colour: at for at, colour in enumerate(runs, 1)}, [(0, 0, model.new_bool_var(""))], 0
    for colour, at in nodes.items():
        arcs += [(at, at, ~runs[colour]), (0, at, model.new_bool_var("")), (at, 0, model.new_bool_var(""))]
        model.add_implication(runs[colour], ~arcs[0][2])
    for before, after in permutations(nodes, 2):
        arcs.append((nodes[before], nodes[after], follows := model.new_bool_var("")))
        cycles += changeovers[before][after] * follows
    model.add_circuit(arcs)
    return cycles


if __name__ == "__main__":
    print(json.dumps(best(*read(Path(sys.argv[1])), float(sys.argv[2]))))
