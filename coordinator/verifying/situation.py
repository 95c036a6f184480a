"""What a plan is checked against: a running line, or a shop file and a part list."""

from collections.abc import Container, Iterable, Mapping
from datetime import datetime

from msgspec import Struct
from msgspec.structs import replace

from blackboard.coats import expose
from blackboard.line import Line
from blackboard.stored.change import Change
from blackboard.stored.records import Due, Floor, Part, Setup
from blackboard.stored.shop import Shop
from coordinator.times.in_cycles import as_of

PAINTED = ("painted", "unloaded")
FIXED = ("loaded", *PAINTED)


class Situation(Struct, frozen=True, kw_only=True):
    shop: Shop
    tools: dict[str, int]
    floor: Floor
    parts: dict[str, Part]  # those that have left the line too
    dues: dict[str, Due] = {}  # by order
    live: bool = False  # read from a running line
    notes: tuple[str, ...] = ()

    def as_line(self, counted: Container[str]) -> Line:
        """For the bounds, which see only what is fixed, and those of the other parts that are `counted`."""
        parts = (
            replace(expose(it), stranded=it.part_id not in counted) if it.part_status in ("waiting", "planned") else it
            for it in self.parts.values()
        )
        setup = Setup(shop=self.shop)
        return Line(Change(setup=setup, tools=self.tools, floor=self.floor, dues=self.dues, parts=tuple(parts)))


def of_line(
    line: Line, output: Iterable[Part], past_dues: Mapping[str, Due] = {}, now: datetime | None = None
) -> Situation:
    parts, dues = {part.part_id: part for part in output} | line.parts, {**past_dues, **as_of(line, now).dues}
    return Situation(shop=line.setup.shop, tools=line.tools, floor=line.floor, parts=parts, dues=dues, live=True)
