"""Made-up kitchen orders."""

from datetime import datetime
from random import Random

from blackboard.stored.records import Part

KITCHEN_DOORS = 12, 18  # the fewest and the most

_COLOURS = (
    *("matt-white", "matt-sage", "gloss-white", "matt-navy", "matt-cashmere"),
    *("gloss-red", "matt-white", "matt-black", "gloss-ivory"),
)
# label, widths, heights, and how common it is
_FRONTS = (
    ("Drawer front", (396, 596, 896), (140, 284, 356), 5),
    ("Wall door", (296, 396, 496, 596), (576, 716, 896), 6),
    ("Base door", (296, 446, 596), (716,), 4),
    ("End panel", (580,), (876, 1250), 2),
    ("Larder door", (496, 596), (1250, 1966), 2),
)


def kitchen(random: Random, number: int, due: datetime) -> list[Part]:
    """Numbered from K101, so that the kitchens of the example lists can join them."""
    name, colour = f"K{100 + number}", _COLOURS[number % len(_COLOURS)]
    fronts = range(1, random.randint(*KITCHEN_DOORS) + 1)
    return [_front(random, f"{name}-{at:02}", colour, name, int(due.timestamp())) for at in fronts]


def rush_door(random: Random, number: int) -> Part:
    return _front(random, f"RUSH-{number}", "refinish-face", "Repairs")


def _front(random: Random, part_id: str, operation: str, order: str, due_at: int | None = None) -> Part:
    label, widths, heights, _ = random.choices(_FRONTS, [front[-1] for front in _FRONTS])[0]
    size = random.choice(widths), random.choice(heights)
    return Part(part_id=part_id, label=label, part_dim=size, opn_type=operation, order=order, due_at=due_at)
