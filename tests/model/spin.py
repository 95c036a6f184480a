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
EARLY = -1  # among a part's workstations, where they have two cycles: it must be painted in the first
SIGNS_OF_A_PARTIAL_SEARCH = ("Search not completed", "max search depth too small", "out of memory", "-DMEMLIM bound")


class Verdict(NamedTuple):
    errors: int
    complete: bool
    states: int
    report: str


def all_graphs(workstations, parts, *, deadlines=False):
    """One of each shape. The model treats all workstations alike, and all parts, so the rest are renamings."""
    names = range(workstations)
    kinds = [tuple(name for name in names if bits >> name & 1) for bits in range(1 << workstations)]
    if deadlines:
        kinds += [(EARLY, *kind) for kind in kinds[1:]]
    renamings = [
        {kind: tuple(sorted(EARLY if name == EARLY else new[name] for name in kind)) for kind in kinds}
        for new in permutations(names)
    ]
    graphs = combinations_with_replacement(kinds, parts)
    return sorted({min(tuple(sorted(map(renamed.get, graph))) for renamed in renamings) for graph in graphs})


def check(folder, graphs, *, cycles=1, abandons=0, repeats=0, model=MODEL):
    return search(folder, model, _header(graphs, cycles, abandons, repeats))


def search(folder, model, header):
    """Search every interleaving for a failed assertion, and for any cycle, as the model has no progress label."""
    if not (shutil.which("spin") and shutil.which("gcc")):
        missing("needs the model checker and a C compiler: apt-get install spin gcc")
    (folder / "protocol.pml").write_text(model)
    (folder / "graphs.pml").write_text(header)
    _run(folder, "spin", "-a", "protocol.pml")
    _run(folder, "gcc", "-w", "-DNP", "-DNOREDUCE", "-DNOFAIR", "-DMEMLIM=1500", "-o", "pan", "pan.c")
    report = _run(folder, "./pan", "-l", "-n", "-w22")
    return Verdict(
        errors=int(re.search(r"errors: (\d+)", report)[1]),
        complete="Full statespace search" in report and not any(sign in report for sign in SIGNS_OF_A_PARTIAL_SEARCH),
        states=int(float(re.search(r"(\S+) states, stored", report)[1])),
        report=report,
    )


def _header(graphs, cycles, abandons, repeats):
    def mask(graph, name):
        return sum(1 << part for part, names in enumerate(graph) if name in names)

    workstations, parts = 1 + max(name for graph in graphs for names in graph for name in names), max(map(len, graphs))
    sizes = {"N": workstations, "PARTS": parts, "CYCLES": cycles, "ABANDONS": abandons, "REPEATS": repeats}
    lines = [f"#define {name} {value}" for name, value in sizes.items()]
    lines += ["inline choose_graph() {", "if"]
    for graph in graphs:
        settings = "".join(f"fits[{name}] = {mask(graph, name)}; " for name in range(workstations))
        early = mask(graph, EARLY) if cycles > 1 else (1 << parts) - 1
        lines.append(f":: d_step {{ {settings}early = {early}; maximum = {_maximum_matching(graph, cycles)} }}")
    return "\n".join([*lines, "fi", "}", ""])


def _maximum_matching(graph, cycles):
    edges = nx.Graph(
        (part, (name, cycle))
        for part, names in enumerate(graph)
        for name in set(names) - {EARLY}
        for cycle in range(1 if EARLY in names else cycles)
    )
    return len(nx.max_weight_matching(edges, maxcardinality=True))


def _run(folder, *command):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout
