"""Seeded shops whose doors need several coats: days of kitchens as files, job shops, and small lines in mid-shift."""

import csv
from contextlib import suppress
from math import ceil
from random import Random

import tomlkit

from blackboard.errors import BadInput
from blackboard.stored.records import Hold
from blackboard.stored.shop import Changeover, Shop, Workstation
from coordinator.floor.events.stops import StationDown
from coordinator.running.embedded import embedded_desk
from tests.support.cases import door
from tests.support.kitchens import BOOTHS, FRONTS, TALL_FRONTS

DAYS = {
    "coats": "primer and top coats that must dry, and changes of colour that take time",
    "rack": "as coats, with a rack for a third of the doors",
    "trucks": "as coats; a large door takes several cycles, and three orders in four are due",
}
DOORS_IN_A_KITCHEN = 30


def write_day(folder, family, seed, doors=600, workstations=12):
    """Writes shop.toml and parts.csv. A door has three and a third coats on average."""
    random = Random(f"day {family} {seed}")
    colours = [f"colour-{number}" for number in range(6)]
    coats = ("primer", "*"), ("primer", "primer", "*"), ("primer", "*", "*"), *[("primer", "primer", "*", "clear")] * 3
    sizes = [*BOOTHS, *random.choices(BOOTHS, (1, 3, 3, 1), k=workstations)]
    booths = [{}, {}, *({"width": list(width), "height": list(height)} for width, height in sizes)][:workstations]
    if family == "trucks":
        booths = [booth | {"area_per_cycle": random.choice((0.3, 0.4, 0.5))} for booth in booths]
    line = {"changeover": random.randint(1, 2), "gate_every": random.choice((5, 8)), "cycle_seconds": 240}
    shop = {
        "line": line | ({"rack": doors // 3} if family == "rack" else {}),
        "finishes": dict(zip(colours, map(list, coats), strict=True)),
        "drying": {"primer": 40, "clear": 60} | {colour: random.choice((20, 30, 50)) for colour in colours},
        "workstations": {f"W{number}": booth for number, booth in enumerate(booths, 1)},
    }
    rows = []
    for number in range(doors):
        order = number // min(DOORS_IN_A_KITCHEN, doors // 6)
        truck = order % 4 + 1
        due = 50 + ceil(truck / 4 * doors * 6 / workstations) if family == "trucks" and truck < 4 else ""
        size = random.choice(TALL_FRONTS if random.random() < 0.12 else FRONTS)
        rows.append([f"D{number}", *size, colours[(order + seed) % len(colours)], f"K{order + 1}", due])
    return _write(folder, shop, rows)


def job_shop(seed, doors, coats, workstations, choices):
    """For each coat of each door, its cycles by workstation: 1 to 20, on up to so many `choices` of them."""
    random = Random(f"job shop {seed}")

    def coat():
        able = random.sample(range(workstations), random.randint(1, choices))
        return {number: random.randint(1, 20) for number in sorted(able)}

    return [[coat() for _ in range(coats)] for _ in range(doors)]


def unlike_times(seed, doors=100, workstations=10):
    """The same for doors of one coat, which takes a time of its own on every workstation."""
    random = Random(f"unlike times {seed}")
    return [[{number: random.randint(1, 200) for number in range(workstations)}] for _ in range(doors)]


def write_jobs(folder, jobs):
    """Each door has a finish of its own, and each coat an operation of its own."""
    cycles, finishes = {}, {}
    for number, coats in enumerate(jobs):
        finishes[f"finish-{number}"] = [f"coat-{number}-{turn}" for turn in range(len(coats))]
        for operation, lengths in zip(finishes[f"finish-{number}"], coats, strict=True):
            for workstation, length in lengths.items():
                cycles.setdefault(f"W{workstation}", {})[operation] = length
    booths = {name: {"operations": list(own), "cycles": own} for name, own in sorted(cycles.items())}
    rows = [[f"D{number}", 596, 716, finish, "", ""] for number, finish in enumerate(finishes)]
    return _write(folder, {"line": {"gate_every": 1}, "finishes": finishes, "workstations": booths}, rows)


def _write(folder, shop, rows):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "shop.toml").write_text(tomlkit.dumps(shop))
    with (folder / "parts.csv").open("w", newline="") as file:
        csv.writer(file).writerows([["id", "width", "height", "operation", "order", "due_cycle"], *rows])
    return folder


def coats_in_mid_shift(seed, most_doors=8):
    """A desk whose second batch is not yet negotiated, in a small shop where each rule may or may not apply."""
    random = Random(f"coats in mid-shift {seed}")
    names = "ABCD"[: random.randint(2, 4)]
    has_tools, washes, rushes, has_dues, has_rack, sizes_count = (random.random() < 0.5 for _ in range(6))

    def some_tools():
        return tuple(random.sample("ST", random.choice((0, 1, 1, 2)))) if has_tools else ()

    def booth():
        tools = {"clear": some_tools()} if random.random() < 0.4 else {}
        return Workstation(tools=tools, area_per_cycle=random.choice((0.3, 0.5)) if sizes_count else None)

    shop = Shop(
        workstations={name: booth() for name in names},
        tools={"S": 1, "T": random.randint(1, 2)},
        operations={"primer": (), "white": (), "grey": some_tools(), "clear": some_tools()},
        finishes={"white": ("primer", "*"), "grey": ("primer", "*", "clear")},
        drying={"primer": random.randint(1, 5), "white": random.randint(0, 3), "clear": random.randint(0, 6)},
        cycle_seconds=60,
        changeover=int(washes),
        changeovers=(Changeover("grey", "white", 4),) * washes,
        gate_every=random.randint(1, 4),
        rack=random.randint(2, most_doors) if has_rack else None,
        margin=random.choice((0, 0, 3)),
    )

    def batch(prefix, ended):
        for number in range(random.randint(1, most_doors)):
            yield door(
                f"{prefix}{number}",
                " ".join(random.sample(names, random.randint(1, len(names)))),
                random.choice(("white", "white", "grey", "clear")),
                random.choice(((596.0, 284.0), (596.0, 716.0), (596.0, 1966.0))),
                urgent=rushes and random.random() < 0.25,
                order=f"{prefix}-{number % 2}",
                due_cycle=ended + random.randint(8, 30) if has_dues else None,
                hold=Hold(until=ended + random.randint(1, 9)) if random.random() < 0.1 else None,
            )

    desk = embedded_desk(shop, seed=seed, clock=lambda: 0.0)
    desk.inject(list(batch("p", 0)))
    desk.advance(ended := random.randint(1, 9))
    for _ in range(random.randint(0, 2)):
        with suppress(BadInput):
            first = ended + random.randint(1, 9)
            until = None if random.random() < 0.15 else first + random.randint(0, 5)
            desk.record(StationDown(random.choice(names), begins=first, until=until))
    desk.settle()
    desk.inject(list(batch("q", ended)))
    return desk
