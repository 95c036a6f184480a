"""The working center of the paper's section 2, as the shop file describes it."""

import re
from collections.abc import Mapping
from fnmatch import fnmatchcase
from functools import lru_cache
from math import ceil
from typing import TypeVar

from msgspec import Struct

T = TypeVar("T")
Range = tuple[float, float]
Span = tuple[int, int]  # minutes after the midnight that begins its day; from 1440 on, it is the next morning


class Workstation(Struct, frozen=True, kw_only=True):
    """One booth. Sizes are millimetres with both ends included, and None means no limit."""

    width: Range | None = None
    height: Range | None = None
    rotate: bool = False
    operations: tuple[str, ...] | None = None
    tools: dict[str, tuple[str, ...]] = {}  # operation -> tools, where they differ from the shop's
    area_per_cycle: float | None = None  # square metres; a larger door takes several cycles
    cycles: dict[str, int] = {}  # operation or pattern -> the factor on a coat's cycles

    def takes(self, width: float, height: float) -> bool:
        return self._takes_upright(width, height) or (self.rotate and self._takes_upright(height, width))

    def offers(self, operation: str) -> bool:
        return self.operations is None or operation in self.operations

    def cycles_for(self, width: float, height: float, operation: str) -> int:
        """How long one coat of such a door takes here."""
        by_area = max(1, ceil(round(width * height / 1e6 / self.area_per_cycle, 9))) if self.area_per_cycle else 1
        return by_area * look_up(self.cycles, operation, 1) if self.cycles else by_area

    def _takes_upright(self, width: float, height: float) -> bool:
        return (self.width is None or self.width[0] <= width <= self.width[1]) and (
            self.height is None or self.height[0] <= height <= self.height[1]
        )


class Changeover(Struct, frozen=True):
    """One entry of `[changeovers]`. In either name, * stands for any text."""

    before: str
    after: str
    cycles: int


class Calendar(Struct, frozen=True, kw_only=True):
    timezone: str
    hours: tuple[tuple[Span, ...], ...]  # for each day from Monday, in order
    holidays: tuple[str, ...] = ()  # ISO dates that have no spans
    dates: dict[str, tuple[Span, ...]] = {}  # ISO date -> its spans, in place of the weekday's, holiday or not


class Look(Struct, frozen=True, kw_only=True):
    """How pages, reports and labels show an operation. What is left empty is chosen for it."""

    colour: str = ""  # "#rrggbb"
    mark: str = ""  # one to three characters, for print and for those who cannot tell the colours apart


class Shop(Struct, frozen=True, kw_only=True):
    workstations: dict[str, Workstation]  # in the order of the paper's ranking
    tools: dict[str, int] = {}  # copies when the magazine is stocked; TOOL_MEM has today's
    operations: dict[str, tuple[str, ...]] = {}  # empty: any operation is accepted, and needs no tool
    buffer: int = 10
    gate_every: int = 5
    cycle_seconds: float | None = None
    lease_seconds: float = 10.0
    columns: dict[str, str] = {}  # part-list field -> header or position, as with --column
    changeover: int = 0  # cycles between two different operations, where `changeovers` says nothing
    changeovers: tuple[Changeover, ...] = ()  # in the order of the file
    calendar: Calendar | None = None
    looks: dict[str, Look] = {}  # by operation
    finishes: dict[str, tuple[str, ...]] = {}  # name or pattern -> its coats; the coat * is the name itself
    drying: dict[str, float] = {}  # operation or pattern -> minutes
    rack: int | None = None  # doors that may be between their first coat and being dry after their last
    margin: int = 0  # cycles by which a plan tries to have each order dry before it is due

    def coats_of(self, finish: str) -> tuple[str, ...]:
        """The operations that a part list's `operation` stands for. A name that is no finish is one coat."""
        return tuple(finish if coat == "*" else coat for coat in look_up(self.finishes, finish, ("*",)))

    def drying_minutes(self, operation: str) -> float:
        return look_up(self.drying, operation, 0.0)

    @property
    def changeovers_take_time(self) -> bool:
        return bool(self.changeover) or any(entry.cycles for entry in self.changeovers)

    def changeover_cycles(self, before: str | None, after: str) -> int:
        """`before` is None on a workstation that has never painted."""
        if before is None or before == after:
            return 0
        fitting = [rule for rule in self.changeovers if _matches(rule.before, before) and _matches(rule.after, after)]
        closest = min(fitting, key=lambda rule: ("*" in rule.before) + ("*" in rule.after), default=None)
        return self.changeover if closest is None else closest.cycles

    def tools_for(self, workstation: str, operation: str) -> tuple[str, ...]:
        own = self.workstations[workstation].tools
        return own[operation] if operation in own else self.operations.get(operation, ())


def look_up(table: Mapping[str, T], name: str, default: T) -> T:
    """The entry with exactly this name, or else that of the first pattern that matches it."""
    if name in table or not table:
        return table.get(name, default)
    return next((value for pattern, value in table.items() if "*" in pattern and _matches(pattern, name)), default)


@lru_cache(maxsize=4096)
def _matches(pattern: str, name: str) -> bool:
    return fnmatchcase(name, re.sub(r"[?\[]", r"[\g<0>]", pattern))  # only * is special
