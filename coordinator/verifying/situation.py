"""What a plan is checked against: a running line, or a shop file and a part list."""

from collections.abc import Container, Iterable, Mapping
from datetime import datetime

from msgspec import Struct
from msgspec.structs import replace

from blackboard.coats import without_plan
from blackboard.line import Line
from blackboard.stored.change import Change
from blackboard.stored.records import Due, Floor, Part, Setup
from blackboard.stored.shop import Shop
from coordinator.times.breaks import MOST_BREAKS, furthest_cycle
from coordinator.times.clock import Clock
from coordinator.times.in_cycles import as_of
from coordinator.times.present import clock_from, clock_of


class Situation(Struct, frozen=True, kw_only=True):
    shop: Shop
    tools: dict[str, int]
    floor: Floor
    parts: dict[str, Part]  # those that have left the line too
    dues: dict[str, Due] = {}  # by order
    clock: Clock  # by which coats dry
    live: bool = False  # read from a running line
    knows_the_gate: bool = True  # a table from a running line does not say when the gate next opens
    notes: tuple[str, ...] = ()

    def as_line(self, counted: Container[str]) -> Line:
        """For the bounds, which see only what is fixed, and the open coats of the doors that are `counted`."""
        shop, floor = self.shop if self.knows_the_gate else replace(self.shop, gate_every=1), self.floor
        parts = [replace(without_plan(door), stranded=door.part_id not in counted) for door in self.parts.values()]
        breaks = self.clock.breaks(furthest_cycle(shop, floor, parts), MOST_BREAKS) if shop.drying else ()
        setup = Setup(shop=shop)
        return Line(Change(setup=setup, tools=self.tools, floor=floor, dues=self.dues, breaks=breaks, parts=(*parts,)))


def of_line(
    line: Line, output: Iterable[Part], past_dues: Mapping[str, Due] = {}, now: datetime | None = None
) -> Situation:
    """Coats dry by the schedule that the line has stored, since its plan was made for that."""
    shop, floor, present = line.setup.shop, line.floor, as_of(line, now)
    parts, dues = {part.part_id: part for part in output} | line.parts, {**past_dues, **present.dues}
    clock = clock_from(shop, floor.cycle, floor.anchor) if floor.anchor else clock_of(shop, floor, now)
    return Situation(shop=shop, tools=line.tools, floor=floor, parts=parts, dues=dues, clock=clock, live=True)
