"""Seeded kitchen batches as files."""

import csv
from itertools import combinations
from random import Random

FAMILIES = {
    "windows": "each workstation takes a window of widths and heights",
    "urgent": "20 to 50 urgent parts, most of which need one unique sprinkler",
    "tangled": "urgent parts need one or two sprinklers, and some workstations need other ones",
    "scarce": "as urgent, and two ordinary finishes need a tool with two or three copies",
    "toolsets": "a third of the orders need one to three unique tools at once",
    "swaps": "each finish needs a unique tool on some workstations and none on others",
}
WIDTHS = (146, 296, 396, 396, 446, 496, 496, 596, 596, 596, 596, 796, 896, 1196)
HEIGHTS = (140, 284, 356, 576, 716, 716, 716, 716, 896, 896, 1246, 1966, 2156)
BOOTH_WIDTHS = ((140, 460), (140, 620), (280, 620), (380, 920), (480, 1200))
BOOTH_HEIGHTS = ((120, 380), (120, 600), (120, 740), (340, 920), (560, 1300), (700, 2200))
COLOURS = ("primer", "white", "white", "gloss", "sage", "clear")
SPRINKLERS = ("S1", "S2", "S3", "S4")
RUSHED = ("urgent", "tangled", "scarce")
TOOLSETS = {"-".join(tools): list(tools) for n in (1, 2, 3) for tools in combinations(SPRINKLERS, n)}


def write_case(folder, family, seed, parts=1000, workstations=12, colours=COLOURS):
    """Writes shop.toml and parts.csv. The shop depends only on the family, the seed and its size."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "shop.toml").write_text("\n".join(_shop(Random(f"{family} {seed} shop"), family, workstations)))
    random = Random(f"{family} {seed} parts")
    rush = set(random.sample(range(parts), random.randint(20, 50))) if family in RUSHED else ()
    with (folder / "parts.csv").open("w", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(["id", "width", "height", "operation", "urgent"])
        for at in range(parts):
            refinish = at in rush and random.random() < 0.8
            operation = f"refinish-{random.choice(SPRINKLERS)}" if refinish else random.choice(colours)
            if family == "toolsets":
                order = Random(f"{family} {seed} order {at // 20}")
                operation = order.choice(list(TOOLSETS) if order.random() < 1 / 3 else COLOURS)
            rows.writerow([f"D{at}", random.choice(WIDTHS), random.choice(HEIGHTS), operation, "yes" * (at in rush)])
    return folder


def _shop(random, family, workstations):
    shared = {"white": ["pump"], "gloss": ["gun"]} if family == "scarce" else {}
    yield from ("[tools]", "pump = 3", "gun = 2", *(f"{tool} = 1" for tool in SPRINKLERS), "[operations]")
    yield from (f"{colour} = {shared.get(colour, [])}" for colour in dict.fromkeys(COLOURS))
    for tool in SPRINKLERS:
        tools = {tool, random.choice(SPRINKLERS)} if family == "tangled" else {tool}
        yield f"refinish-{tool} = {sorted(tools)}"
    yield from (f"{name} = {tools}" for name, tools in TOOLSETS.items() if family == "toolsets")
    versatile = random.randrange(workstations)
    for at in range(workstations):
        yield f"[workstations.W{at + 1}]"
        if at != versatile:
            yield f"width = {list(random.choice(BOOTH_WIDTHS))}"
            yield f"height = {list(random.choice(BOOTH_HEIGHTS))}"
        if family == "tangled" and random.random() < 0.5:
            yield f"tools.refinish-{random.choice(SPRINKLERS)} = {[random.choice(SPRINKLERS)]}"
        for colour in dict.fromkeys(COLOURS) if family == "swaps" else ():
            if random.random() < 0.6:
                yield f"tools.{colour} = {[random.choice(SPRINKLERS)]}"
