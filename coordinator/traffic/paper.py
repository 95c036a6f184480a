"""The example of the paper's Figures 2 and 3, played by the real agents."""

from functools import cache

from blackboard.stored.records import Part
from blackboard.stored.shop import Shop, Workstation
from coordinator.running.embedded import embedded_desk
from workstation_agent.trace import Entry

# part -> the workstations that can paint it, and its holder in the first matching
_GRAPH = {
    "a": (("W1", "W2"), "W1"),
    "b": (("W2", "W3"), "W2"),
    "c": (("W3", "W4"), "W4"),
    "d": (("W4",), None),
}


@cache
def figures_2_and_3() -> list[Entry]:
    entries: list[Entry] = []
    shop = Shop(workstations={f"W{number}": Workstation() for number in range(1, 5)})
    desk = embedded_desk(shop, "paper", trace=entries.append)
    desk.inject(
        [
            Part(part_id=name, part_dim=(600, 720), workstations=edges, start=holder, position=at)
            for at, (name, (edges, holder)) in enumerate(_GRAPH.items())
        ]
    )
    desk.settle()
    return entries
