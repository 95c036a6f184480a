"""Seeded batches of whole kitchens, each in its own colour, as files."""

import csv
from math import ceil
from random import Random

FAMILIES = {
    "washes": "every change of colour takes one to three cycles",
    "shades": "a change takes longer towards a lighter colour, and between matt and gloss",
    "week": "a change takes one or two cycles, and most kitchens are due at a truck",
}
FRONTS = ((296, 716), (396, 716), (496, 716), (596, 716), (596, 716), (446, 896), (596, 140), (596, 284), (896, 284))
TALL_FRONTS = ((596, 1246), (596, 1966))
BOOTHS = (((140, 1200), (100, 400)), ((140, 620), (100, 920)), ((280, 920), (100, 1000)), ((280, 620), (550, 2300)))


def write_kitchens(folder, family, seed, parts=1000, orders=30, colours=10, trucks=3, workstations=12):
    """Writes shop.toml and parts.csv. Trucks leave at even steps, with a third to spare over an even share of work."""
    folder.mkdir(parents=True, exist_ok=True)
    random = Random(f"{family} {seed}")
    palette = [f"{random.choice(('matt', 'matt', 'gloss'))}-{shade}" for shade in range(colours)]
    (folder / "shop.toml").write_text("\n".join(_shop(random, family, palette, workstations)))
    ends = [*sorted(random.sample(range(1, parts // 5), orders - 1)), parts // 5]
    with (folder / "parts.csv").open("w", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(["id", "width", "height", "operation", "order", "due_cycle"])
        for order, (first, end) in enumerate(zip([0, *ends], ends, strict=False)):
            [colour] = random.choices(palette, [1 / (2 + rank) for rank in range(colours)])
            truck = order * (trucks + 1) // orders + 1
            last_door = 5 * ends[ceil(truck * orders / (trucks + 1)) - 1]
            due = ceil(last_door / workstations * 4 / 3) + 2 if family == "week" and truck <= trucks else ""
            for at in range(5 * first, 5 * end):
                size = random.choice(TALL_FRONTS if random.random() < 0.12 else FRONTS)
                rows.writerow([f"D{at}", *size, colour, f"K{order + 1}", due])
    return folder


def _shop(random, family, palette, workstations):
    yield from ("[line]", f"changeover = {random.randint(1, {'washes': 3, 'shades': 1, 'week': 2}[family])}")
    for shade, before in enumerate(palette) if family == "shades" else ():
        yield f"[changeovers.{before}]"
        yield from (
            f"{it} = {1 + (n < shade) + 2 * (it[0] != before[0])}" for n, it in enumerate(palette) if n != shade
        )
    yield "[workstations.W1]"
    for at, (width, height) in enumerate([*BOOTHS, *random.choices(BOOTHS, (1, 3, 3, 1), k=workstations - 5)], 2):
        yield from (f"[workstations.W{at}]", f"width = {list(width)}", f"height = {list(height)}")
