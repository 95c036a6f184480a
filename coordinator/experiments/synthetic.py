"""Seeded shops and batches, with a compatibility graph of a chosen shape and density."""

from random import Random
from typing import Literal, get_args

from msgspec import Struct
from msgspec.structs import replace

from blackboard.stored.records import Part
from blackboard.stored.shop import Shop, Workstation

Shape = Literal["nested", "windows", "scattered"]
SHAPES: tuple[Shape, ...] = get_args(Shape)

COLOURS = ("white", "grey", "sage", "blue")
SPRINKLERS = ("S1", "S2", "S3")  # one copy of each; half of the urgent parts need one
LARGEST_ORDER = 8  # equal parts that follow each other in the list


class Case(Struct, frozen=True, kw_only=True):
    """The defaults are within the ranges of the paper's section 2."""

    shape: Shape = "windows"
    density: float = 0.3  # the mean share of workstations that suit a part; at least one always does
    workstations: int = 10
    urgent: float = 0.05  # the share of the parts
    gate_every: int = 5
    parts: int = 300
    seed: int = 1


def synthetic_shop(case: Case) -> Shop:
    return Shop(
        workstations={name: Workstation() for name in _names(case)},
        tools=dict.fromkeys(SPRINKLERS, 1),
        operations=dict.fromkeys(COLOURS, ()) | {f"refinish-{tool}": (tool,) for tool in SPRINKLERS},
        buffer=max(10, case.gate_every),
        gate_every=case.gate_every,
    )


def synthetic_parts(case: Case) -> list[Part]:
    """Cases that differ only in their share of urgent parts or their gate have the same graph."""
    random = Random(f"{case.seed} graph")
    # Shuffled, so that the shop's ranking, which breaks ties, says nothing about which booths are versatile.
    by_size = random.sample(_names(case), case.workstations)
    parts: list[Part] = []
    while len(parts) < case.parts:
        suited, colour = _suited(case, by_size, random), random.choice(COLOURS)
        for _ in range(min(random.randint(1, LARGEST_ORDER), case.parts - len(parts))):
            parts.append(Part(part_id=f"P{len(parts) + 1}", part_dim=(600, 720), opn_type=colour, workstations=suited))
    random = Random(f"{case.seed} urgent")
    for at in random.sample(range(case.parts), case.parts)[: round(case.urgent * case.parts)]:
        operation = f"refinish-{random.choice(SPRINKLERS)}" if random.random() < 0.5 else parts[at].opn_type
        parts[at] = replace(parts[at], urgent=True, opn_type=operation)
    return parts


def _suited(case: Case, by_size: list[str], random: Random) -> tuple[str, ...]:
    others = case.workstations - 1
    degree = 1 + sum(random.random() * others < case.density * case.workstations - 1 for _ in range(others))
    match case.shape:
        case "nested":  # a booth takes all that a smaller one takes
            return tuple(by_size[-degree:])
        case "windows":  # a part fits a run of booths of neighbouring sizes
            first = random.randint(0, case.workstations - degree)
            return tuple(by_size[first : first + degree])
        case "scattered":
            return tuple(random.sample(by_size, degree))


def _names(case: Case) -> list[str]:
    return [f"W{number}" for number in range(1, case.workstations + 1)]
