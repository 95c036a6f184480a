"""A small, commented shop to start from. Its booths and colours can be made to suit a part list."""

import os
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from math import ceil, floor
from pathlib import Path
from zoneinfo import available_timezones

from msgspec.structs import replace

from blackboard.stored.records import Part
from blackboard.stored.shop import Calendar, Look, Shop, Workstation
from coordinator.reading.spelling import name_key
from coordinator.shops.comments import Comments, Place
from coordinator.shops.writing import comment, written

_PRIMER = "primer"
_COLOURS = ("matt-white", "matt-sage", "gloss-red")
_MINUTES_TO_DRY = {"primer": 30.0, "gloss": 120.0, "other": 60.0}
_SHIFT = ((6 * 60, 10 * 60), (10 * 60 + 30, 14 * 60))
_ROUND_MM = 50
_BOOTH_SHARES = {"W1": 0.6, "W2": 0.9, "W3": 1.0}  # of the doors that each takes, from the lowest up
_BOOTHS = {
    "W1": Workstation(width=(100, 900), height=(100, 750)),
    "W2": Workstation(width=(100, 900), height=(100, 1250)),
    "W3": Workstation(width=(100, 1250), height=(100, 2300)),
}

_ABOVE: dict[Place, str] = {
    ("line",): "A cycle is the time in which a booth gives one door one coat.",
    ("line", "buffer"): "The doors that a booth's queue holds.",
    ("line", "gate_every"): "The gate opens after so many cycles, to take doors out and load the next.",
    ("line", "changeover"): "The cycles that a booth needs to change from one paint to another.",
    ("line", "margin"): "Plans try to have each order dry so many cycles early: time to repaint one coat.",
    ("tools",): "Tools that the booths share, with the copies that you have of each.",
    ("operations",): "Every paint that a booth can spray, with the tools that it needs.",
    ("finishes",): "The coats that a door gets, in order. A part list names the finish.",
    ("drying",): "The minutes that a coat needs before the next. In a name, * stands for any text.",
    ("changeovers",): "Changes of paint that take longer than usual, from one to another.",
    ("looks",): "How pages and labels show a paint. The others get a colour from their names.",
    ("workstations", "w1"): "Each booth, with the least and the greatest size that it takes, in millimetres.",
    ("calendar",): "When the shop works. Paint also dries in breaks and at night.",
}
_BELOW: dict[Place, str] = {
    (): "A paint shop for Paintline. The figures are guesses: put in your own, here or in the page's Shop view.\n"
    "Try it with: paintline plan shop.toml PARTS",
    ("line",): "rack = 250   # the doors that the drying rack holds, if that is a limit",
    ("tools",): "fine-gun = 2",
    ("changeovers",): '"*" = { primer = 2 }   # from any paint to primer',
    ("workstations", "w3"): "rotate = true           # a door may be turned to fit\n"
    "area_per_cycle = 0.5    # square metres; a larger door takes several cycles\n"
    'operations = ["primer"] # if it sprays only some paints',
    ("calendar",): 'holidays = [2027-12-25, "2027-08-09..2027-08-20"]',
}


def bare_shop(timezone: str = "UTC") -> Shop:
    """One booth that takes any door, on a day shift."""
    calendar = Calendar(timezone=timezone, hours=(_SHIFT,) * 5 + ((),) * 2)
    shop = Shop(workstations={"W1": Workstation()}, cycle_seconds=240.0, changeover=1, calendar=calendar)
    return replace(shop, margin=repaint_cycles(shop))


def starter_shop(timezone: str, parts: Sequence[Part] = (), columns: Mapping[str, str] = {}) -> Shop:
    """Each colour is a finish of two coats, the first of them primer."""
    named = dict.fromkeys(part.opn_type for part in parts if part.opn_type) if parts else _COLOURS
    primer = next((name for name in named if name_key(name) == _PRIMER), _PRIMER)
    colours = [name for name in named if name != primer and "*" not in name]
    shop = replace(
        bare_shop(timezone),
        workstations=_booths_for(parts) if parts else _BOOTHS,
        operations=dict.fromkeys([primer, *named], ()),
        finishes={colour: (primer, colour) for colour in colours},
        drying={primer: _MINUTES_TO_DRY["primer"]}
        | {colour: _MINUTES_TO_DRY["gloss" if "gloss" in colour.lower() else "other"] for colour in colours},
        looks={primer: Look(colour="#b9bcc0")},
        columns=dict(columns),
    )
    return replace(shop, margin=repaint_cycles(shop))


def starter_file(shop: Shop) -> str:
    places = {**_ABOVE, **_BELOW}
    comments = {place: Comments(_lines(_ABOVE, place), "", _lines(_BELOW, place)) for place in places}
    return written(shop, comments)


def starter_parts(today: date) -> str:
    """Two small kitchens as CSV, due in a week or more."""
    fronts = (("Base door", 596, 716, 4), ("Drawer front", 596, 176, 3), ("Larder door", 596, 1966, 1))
    kitchens = (("K01", "matt-white", today + timedelta(7)), ("K02", "gloss-red", today + timedelta(8)))
    rows = [
        f"{order}.{number},{order},{label},{width},{height},{quantity},{colour},{due}\n"
        for order, colour, due in kitchens
        for number, (label, width, height, quantity) in enumerate(fronts, 1)
    ]
    return "id,order,label,width,height,quantity,operation,due\n" + "".join(rows)


def repaint_cycles(shop: Shop) -> int:
    """A dry door waits for the gate, then for its booth's changeover and its turn in the queue, and dries again."""
    assert shop.cycle_seconds is not None
    drying = ceil(max(shop.drying.values(), default=0) * 60 / shop.cycle_seconds)
    return 2 * shop.gate_every + shop.changeover + drying


def local_timezone() -> str:
    """This machine's, where it has a name that every machine knows."""
    linked = str(Path("/etc/localtime").resolve()).partition("zoneinfo/")[2]
    names = (os.environ.get("TZ", "").removeprefix(":"), linked)
    return next((name for name in names if name in available_timezones() - {"localtime"}), "UTC")


def _booths_for(parts: Sequence[Part]) -> dict[str, Workstation]:
    sizes = sorted((part.part_dim for part in parts), key=lambda size: size[1])
    booths = {}
    for name, share in _BOOTH_SHARES.items():
        widths, heights = zip(*sizes[: ceil(share * len(sizes))], strict=True)
        booths[name] = Workstation(width=_range_of(widths), height=_range_of(heights))
    return booths


def _range_of(sizes: Sequence[float]) -> tuple[float, float]:
    return float(floor(min(sizes) / _ROUND_MM) * _ROUND_MM), float(ceil(max(sizes) / _ROUND_MM) * _ROUND_MM)


def _lines(texts: dict[Place, str], place: Place) -> list[str]:
    return comment(texts[place]) if place in texts else []
