"""What a plan is checked against: a running line, or a shop file and a part list."""

from collections.abc import Iterable

from msgspec import Struct

from blackboard.change import Change
from blackboard.line import Line
from blackboard.records import Floor, Part, Setup
from blackboard.scheduling.reopening import expose
from blackboard.shop import Shop


class Situation(Struct, frozen=True, kw_only=True):
    shop: Shop
    tools: dict[str, int]
    floor: Floor
    parts: dict[str, Part]  # those that have left the line too
    live: bool = False  # read from a running line
    notes: tuple[str, ...] = ()

    def as_line(self) -> Line:
        """For the bounds, which count only what is fixed and what is still to come."""
        parts = (expose(part) if part.part_status == "planned" else part for part in self.parts.values())
        return Line(Change(setup=Setup(shop=self.shop), tools=self.tools, floor=self.floor, parts=tuple(parts)))


def of_line(line: Line, output: Iterable[Part]) -> Situation:
    parts = {part.part_id: part for part in output} | line.parts
    return Situation(shop=line.setup.shop, tools=line.tools, floor=line.floor, parts=parts, live=True)
