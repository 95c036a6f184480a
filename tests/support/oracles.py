"""Judges that share no code with the planner. They take parts as `door` makes them: any size fits."""

from collections import Counter

import networkx as nx


def allowed(shop, part):
    return [name for name in part.workstations or shop.workstations if part.pin in (None, name)]


def maximum_matching(shop, parts):
    graph = nx.Graph((("part", part.part_id), name) for part in parts for name in allowed(shop, part))
    return len(nx.bipartite.hopcroft_karp_matching(graph, [node for node in graph if node[0] == "part"])) // 2


def least_makespan(options, first_free):
    """`options` lists each part's workstations, and `first_free` gives each workstation's first open cycle."""
    graph = nx.DiGraph()
    for names, count in Counter(map(tuple, options)).items():
        graph.add_edge("source", names, capacity=count)
        graph.add_edges_from((names, name) for name in names)
    cycle = 0
    while options:
        cycle += 1
        for name, first in first_free.items():
            graph.add_edge(name, "sink", capacity=max(0, cycle - first + 1))
        if nx.maximum_flow_value(graph, "source", "sink") == len(options):
            break
    return cycle


def assert_valid(shop, parts, plan):
    by_id = {part.part_id: part for part in parts}
    assert sorted(row.part for row in plan.assignments) == sorted(by_id)
    assert len({(row.workstation, row.cycle) for row in plan.assignments}) == len(parts)
    in_use = Counter()
    for row in plan.assignments:
        part, workstation = by_id[row.part], shop.workstations[row.workstation]
        assert row.workstation in allowed(shop, part) and row.cycle >= 1
        assert row.tools == workstation.tools.get(part.opn_type, shop.operations.get(part.opn_type, ()))
        in_use.update((tool, row.cycle) for tool in row.tools)
    assert all(count <= shop.tools[tool] for (tool, _), count in in_use.items())
    assert plan.makespan == max((row.cycle for row in plan.assignments), default=0)
