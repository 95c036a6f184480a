"""Run spin on the model, for a set of graphs. A graph lists, for each part, the workstations that it fits."""

import re
import shutil
import subprocess
from itertools import combinations_with_replacement, permutations
from pathlib import Path
from typing import NamedTuple

import networkx as nx

from tests.support.servers import missing

MODEL = Path(__file__).with_name("protocol.pml").read_text()
SIGNS_OF_A_PARTIAL_SEARCH = ("Search not completed", "max search depth too small", "out of memory", "-DMEMLIM bound")


class Verdict(NamedTuple):
    errors: int
    complete: bool
    states: int
    report: str


def all_graphs(workstations, parts):
    """One of each shape. The model treats all workstations alike, and all parts, so the rest are renamings."""
    names = range(workstations)
    subsets = [tuple(name for name in names if bits >> name & 1) for bits in range(1 << workstations)]
    renamings = [
        {subset: tuple(sorted(new[name] for name in subset)) for subset in subsets} for new in permutations(names)
    ]
    graphs = combinations_with_replacement(subsets, parts)
    return sorted({min(tuple(sorted(map(renamed.get, graph))) for renamed in renamings) for graph in graphs})


def check(folder, graphs, *, abandons=0, repeats=0, model=MODEL):
    """Search every interleaving for a failed assertion, and for any cycle, as the model has no progress label."""
    if not (shutil.which("spin") and shutil.which("gcc")):
        missing("needs the model checker and a C compiler: apt-get install spin gcc")
    (folder / "protocol.pml").write_text(model)
    (folder / "graphs.pml").write_text(_header(graphs, abandons, repeats))
    _run(folder, "spin", "-a", "protocol.pml")
    _run(folder, "gcc", "-w", "-DNP", "-DNOREDUCE", "-DNOFAIR", "-DMEMLIM=1500", "-o", "pan", "pan.c")
    report = _run(folder, "./pan", "-l", "-n", "-w22")
    return Verdict(
        errors=int(re.search(r"errors: (\d+)", report)[1]),
        complete="Full statespace search" in report and not any(sign in report for sign in SIGNS_OF_A_PARTIAL_SEARCH),
        states=int(float(re.search(r"(\S+) states, stored", report)[1])),
        report=report,
    )


def _header(graphs, abandons, repeats):
    workstations = 1 + max(name for graph in graphs for names in graph for name in names)
    sizes = {"N": workstations, "PARTS": max(map(len, graphs)), "ABANDONS": abandons, "REPEATS": repeats}
    lines = [f"#define {name} {value}" for name, value in sizes.items()]
    lines += ["inline choose_graph() {", "if"]
    for graph in graphs:
        fits = (sum(1 << part for part, names in enumerate(graph) if name in names) for name in range(workstations))
        settings = "".join(f"fits[{name}] = {parts}; " for name, parts in enumerate(fits))
        lines.append(f":: {settings}maximum = {_maximum_matching(graph)}")
    return "\n".join([*lines, "fi", "}", ""])


def _maximum_matching(graph):
    edges = nx.Graph((f"part {part}", name) for part, names in enumerate(graph) for name in names)
    return len(nx.max_weight_matching(edges, maxcardinality=True))


def _run(folder, *command):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout
