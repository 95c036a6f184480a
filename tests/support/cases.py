"""Small shops and batches, written out or drawn from a seed."""

from pathlib import Path
from random import Random

from blackboard.stored.records import Part
from blackboard.stored.shop import Shop, Workstation

EXAMPLES = Path(__file__).parents[2] / "examples"
PLAIN_DAY = Path(__file__).with_name("plain_day")  # a day without orders, changeover time or a calendar


def shop_of(names, **settings):
    """Workstations that take anything, from their names."""
    return Shop(workstations={name: Workstation() for name in names.split()}, **settings)


def door(part_id, on="", operation="", size=(596.0, 716.0), **fields):
    """`on` names the workstations that may paint it."""
    return Part(part_id=part_id, part_dim=size, opn_type=operation, workstations=tuple(on.split()), **fields)


def doors(prefix, count, *args, **fields):
    return [door(f"{prefix}{n}", *args, **fields) for n in range(1, count + 1)]


def figure_2():
    """The paper's worked example."""
    parts = [door("a", "W1 W2", start="W1"), door("b", "W2 W3", start="W2"), door("c", "W3 W4", start="W4")]
    return shop_of("W1 W2 W3 W4"), [*parts, door("d", "W4")]


def random_case(seed, *, most_workstations=7, most_parts=40, tools=False, urgent=0.0, starts=False):
    """A sparse, lopsided compatibility graph, which needs long augmenting paths."""
    random = Random(seed)
    names = [f"W{n}" for n in range(1, random.randint(2, most_workstations) + 1)]
    copies = {f"S{n}": random.choice((1, 1, 2)) for n in (1, 2, 3)} if tools else {}

    def some_tools():
        return tuple(random.sample(sorted(copies), random.choice((0, 1, 1, 2)))) if tools else ()

    operations = {"white": (), "grey": some_tools(), "gloss": some_tools()}
    workstations = {name: Workstation(tools={"gloss": some_tools()} if random.random() < 0.3 else {}) for name in names}
    weights = [random.uniform(1, 6) for _ in names]
    parts = []
    for n in range(1, random.randint(1, most_parts) + 1):
        on = sorted(set(random.choices(names, weights, k=random.randint(1, 3))))
        fields = {"urgent": random.random() < urgent, "start": random.choice(on) if starts else None}
        parts.append(door(f"P{n}", " ".join(on), random.choice(sorted(operations)), **fields))
    return Shop(workstations=workstations, tools=copies, operations=operations, buffer=4, gate_every=3), parts
