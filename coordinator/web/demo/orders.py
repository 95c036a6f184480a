"""Made-up kitchen orders."""

from random import Random

from blackboard.records import Part

# label, widths, heights, and how common it is
_FRONTS = (
    ("Drawer front", (396, 596, 896), (140, 284, 356), 5),
    ("Wall door", (296, 396, 496, 596), (576, 716, 896), 6),
    ("Base door", (296, 446, 596), (716,), 4),
    ("End panel", (580,), (876, 1250), 2),
    ("Larder door", (496, 596), (1250, 1966), 2),
)


def order(random: Random, number: int, size: int) -> list[Part]:
    finishes = random.sample(("primer", "matt-white", "matt-sage", "clear-coat"), 3)
    operations = sorted(random.choices([*finishes, "high-gloss"], (6, 6, 4, 1), k=size))
    return [_front(random, f"K{number}-{at:02}", operation) for at, operation in enumerate(operations, 1)]


def rush_part(random: Random, number: int) -> Part:
    return _front(random, f"RUSH-{number}", "refinish")


def _front(random: Random, part_id: str, operation: str) -> Part:
    label, widths, heights, _ = random.choices(_FRONTS, [front[-1] for front in _FRONTS])[0]
    size = random.choice(widths), random.choice(heights)
    return Part(part_id=part_id, label=label, part_dim=size, opn_type=operation)
