"""The peer: OR-Tools CP-SAT proves the least urgent wait, then the least makespan, of the case in a folder."""

import csv
import json
import sys
import tomllib
from collections import Counter, defaultdict
from itertools import combinations
from pathlib import Path

from ortools.sat.python import cp_model

ANY_SIZE = (0, float("inf"))


def read(folder):
    """Tool copies, and how many parts there are for each pair of urgency and options."""
    shop = tomllib.loads((folder / "shop.toml").read_text())
    with (folder / "parts.csv").open(newline="") as file:
        rows = Counter(
            (it["width"], it["height"], it["operation"], it["urgent"] == "yes") for it in csv.DictReader(file)
        )
    kinds = Counter()
    for (width, height, operation, urgent), count in rows.items():
        options = []
        for name, booth in shop["workstations"].items():
            (narrowest, widest), (shortest, tallest) = booth.get("width", ANY_SIZE), booth.get("height", ANY_SIZE)
            if narrowest <= float(width) <= widest and shortest <= float(height) <= tallest:
                options.append((name, tuple(booth.get("tools", {}).get(operation, shop["operations"][operation]))))
        kinds[urgent, tuple(options)] += count
    return shop["tools"], kinds


class Model(cp_model.CpModel):
    """Parts are counted by workstation, and also by cycle for those kinds that `cycles_of` gives cycles."""

    def __init__(self, copies, kinds, cycles_of):
        super().__init__()
        self.makespan, self.wait = self.new_int_var(0, kinds.total(), "makespan"), 0
        total, in_cycle = defaultdict(list), defaultdict(list)
        for (urgent, options), count in kinds.items():
            shares = [self.new_int_var(0, count, "") for _ in options]
            self.add(sum(shares) == count)
            for share, (name, tools) in zip(shares, options, strict=True):
                slots = {cycle: self.new_bool_var("") for cycle in cycles_of(urgent, tools)}
                if slots:
                    self.add(sum(slots.values()) == share)
                for resource in (name, *tools):
                    total[resource].append(share)
                    for cycle, slot in slots.items():
                        in_cycle[resource, cycle].append(slot)
                self.wait += sum(cycle * slot for cycle, slot in slots.items() if urgent)
        for resource, shares in total.items():
            self.add(sum(shares) <= copies.get(resource, 1) * self.makespan)
        for (resource, _), slots in in_cycle.items():
            self.add(sum(slots) <= copies.get(resource, 1))

    def least(self, objective):
        """None if there is no solution."""
        self.minimize(objective)
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 8
        solver.parameters.max_time_in_seconds = 300
        status = solver.solve(self)
        assert status in (cp_model.OPTIMAL, cp_model.INFEASIBLE), "CP-SAT ran out of time"
        return round(solver.objective_value) if status == cp_model.OPTIMAL else None


def most_rivals(copies, kinds):
    """The most parts of which any two need the same unique tool, wherever they go."""
    needs = Counter()
    for (_, options), count in kinds.items():
        needs[frozenset(it for it in copies if copies[it] == 1 and all(it in tools for _, tools in options))] += count
    model = cp_model.CpModel()
    chosen = {tools: model.new_bool_var("") for tools in needs if tools}
    for one, other in combinations(chosen, 2):
        if not one & other:
            model.add_at_most_one(chosen[one], chosen[other])
    model.maximize(sum(needs[tools] * it for tools, it in chosen.items()))
    (solver := cp_model.CpSolver()).solve(model)
    return round(solver.objective_value)


def optimum(copies, kinds):
    totals = Model(copies, kinds, lambda urgent, tools: ())
    makespan = totals.least(totals.makespan)
    rush = Counter({kind: count for kind, count in kinds.items() if kind[0]})
    if not rush and not any(tools for _, options in kinds for _, tools in options):
        return 0, makespan
    makespan = max(makespan, most_rivals(copies, kinds))
    early = Model(copies, rush, lambda urgent, tools: range(1, rush.total() + 1))
    wait = early.least(early.wait)
    while True:

        def cycles_of(urgent, tools, last=makespan):
            return range(1, 1 + (min(last, rush.total()) if urgent else last if tools else 0))

        whole = Model(copies, kinds, cycles_of)
        whole.add(whole.makespan == makespan)
        whole.add(whole.wait <= wait)
        if whole.least(0) is not None:
            return wait, makespan
        makespan += 1


if __name__ == "__main__":
    print(json.dumps(optimum(*read(Path(sys.argv[1])))))
