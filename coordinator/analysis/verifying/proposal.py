"""A plan as a file states it. Only the assignments are required, and nothing in it is yet believed."""

from typing import Annotated

from msgspec import Meta, Struct, convert

from coordinator.plans import Plan

LAST_CYCLE = 1_000_000_000
Count = Annotated[int, Meta(ge=0, le=LAST_CYCLE)]


class Mention(Struct, kw_only=True):
    part: str
    width: float | None = None
    height: float | None = None
    operation: str = ""
    urgent: bool = False
    batch: str = ""
    reason: str = ""


class Entry(Mention, kw_only=True):
    workstation: str
    cycle: Annotated[int, Meta(ge=-LAST_CYCLE, le=LAST_CYCLE)]
    tools: tuple[str, ...] | None = None
    state: str = "planned"
    pinned: bool | None = None

    @property
    def painted(self) -> bool:
        return self.state in ("painted", "unloaded")


class Proposal(Struct, kw_only=True):
    assignments: list[Entry]
    unplanned: list[Mention] = []
    cancelled: list[Mention] = []
    makespan: int | None = None
    cycle: Count = 0  # cycles that had ended
    gate_due: Count = 0
    tools: dict[str, Count] = {}
    workstations: dict[str, str] = {}

    @property
    def mentions(self) -> list[Mention]:
        return [*self.assignments, *self.unplanned, *self.cancelled]

    @property
    def of_running_line(self) -> bool:
        """Whether it shows something that a shop file and one part list cannot account for."""
        return bool(
            self.cycle
            or self.gate_due
            or self.cancelled
            or any(entry.state == "loaded" for entry in self.assignments)
            or any(state != "working" for state in self.workstations.values())
            or any(words in it.reason for it in self.unplanned for words in ("rejected at", "is down", "is silent"))
            or len({mention.batch for mention in self.mentions} - {""}) > 1
        )


def proposal_of(plan: Plan) -> Proposal:
    return convert(plan.to_dict(), Proposal)
