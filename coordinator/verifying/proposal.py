"""A plan as a file states it. Only the assignments are required, and nothing in it is yet believed."""

from datetime import datetime
from typing import Annotated

from msgspec import Meta, Struct, convert

from coordinator.plans.plan import Plan

LAST_CYCLE = 1_000_000_000
Count = Annotated[int, Meta(ge=0, le=LAST_CYCLE)]
Cycle = Annotated[int, Meta(ge=-LAST_CYCLE, le=LAST_CYCLE)]

_FLOOR_REASONS = ("rejected at", "is down", "is silent", "with no known end", "is on hold")


class Mention(Struct, kw_only=True):
    part: str
    width: float | None = None
    height: float | None = None
    operation: str = ""
    urgent: bool = False
    batch: str = ""
    order: str = ""
    reason: str = ""
    finish: str = ""
    coat: Count | None = None
    operations: tuple[str, ...] = ()  # of an unplanned door's coats


class Entry(Mention, kw_only=True):
    workstation: str
    cycle: Cycle  # the coat's last
    first_cycle: Cycle = 0  # 0 where the file does not say
    ends_at: datetime | None = None
    tools: tuple[str, ...] | None = None
    state: str = "planned"
    pinned: bool | None = None

    @property
    def painted(self) -> bool:
        return self.state in ("painted", "unloaded")


class StatedStop(Struct):
    workstation: str
    first: Count
    last: Count | None = None


class StatedOrder(Struct):
    order: str
    due_cycle: Cycle | None = None
    dry_cycle: Cycle | None = None


class StatedPass(Struct):
    part: str
    workstation: str
    cycle: Count
    operation: str = ""


class StatedChange(Struct):
    workstation: str
    before: str
    after: str
    cycles: list[Count]  # those still to come
    part: str = ""
    ready: Count = 0  # earlier releases did not give it


class Proposal(Struct, kw_only=True):
    assignments: list[Entry]
    unplanned: list[Mention] = []
    cancelled: list[Mention] = []
    makespan: int | None = None
    cycle: Count = 0  # cycles that had ended
    gate_due: Count = 0
    tools: dict[str, Count] = {}
    workstations: dict[str, str] = {}
    stops: list[StatedStop] | None = None  # these two are None where the file's form has no place for them
    orders: list[StatedOrder] | None = None
    repainted: list[StatedPass] = []
    changes: list[StatedChange] = []

    @property
    def mentions(self) -> list[Mention]:
        return [*self.assignments, *self.unplanned, *self.cancelled]

    @property
    def all_stops(self) -> list[StatedStop]:
        """In the first release, a workstation that was down was not counted on again."""
        down = (name for name, state in self.workstations.items() if state == "down")
        return [StatedStop(name, self.cycle + 1) for name in down] if self.stops is None else self.stops

    @property
    def of_running_line(self) -> bool:
        """Whether it shows something that a shop file, one part list and `--down` cannot account for."""
        return bool(
            self.cycle
            or self.gate_due
            or self.cancelled
            or any(entry.state == "loaded" for entry in self.assignments)
            or "silent" in self.workstations.values()
            or any(stop.last is None for stop in self.all_stops)
            or any(words in door.reason for door in self.unplanned for words in _FLOOR_REASONS)
            or len({mention.batch for mention in self.mentions} - {""}) > 1
        )


def proposal_of(plan: Plan) -> Proposal:
    return convert(plan.to_dict(), Proposal)
