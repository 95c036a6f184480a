"""An order keeps the spelling that the line first had for it: "MEYER" joins "Meyer".

A line of an earlier release may hold both. Each then stays an order of its own, and answers to its exact spelling.
"""

from collections.abc import Collection, Sequence

from msgspec.structs import replace

from blackboard.stored.records import Part
from coordinator.floor.event import Scene
from coordinator.reading.spelling import Names, order_key


def joining_their_orders(scene: Scene, parts: Sequence[Part]) -> tuple[Part, ...]:
    spellings = _spellings(scene, {part.order for part in parts} - {""})
    return tuple(replace(part, order=spellings[part.order]) if part.order else part for part in parts)


def order_named(scene: Scene, name: str) -> str:
    return _spellings(scene, {name})[name]


def _spellings(scene: Scene, names: Collection[str]) -> dict[str, str]:
    known = {part.order_name for part in scene.line.parts.values()}
    if not known.issuperset(names):
        known |= {part.order_name for part in scene.store.output()}
    orders = Names("order", sorted(known), order_key)
    return {name: name if name in known else orders.spelling(name) or name for name in names}
