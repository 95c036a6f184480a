"""Where the agents stand in their negotiation. It is stored, so that any of them can carry on from it."""

from typing import Literal

from msgspec import Struct

Task = Literal["start", "claim", "search", "wish", "trade", "book", "unbook", "sign-off"]
Trial = Literal["urgent", "tools", "operators"]


class Group(Struct, frozen=True, gc=False):
    """Workstations that balance among themselves, each aiming to be busy up to cycle `level`."""

    workstations: tuple[str, ...]
    level: int


class Pass(Struct, frozen=True, kw_only=True, gc=False):
    """One round of the protocol. The next one is the paper's reset: it makes every workstation active again."""

    number: int = 0
    stage: str = ""  # its place on the agenda
    task: Task
    priority: int
    roots: tuple[str, ...] = ()  # the workstations that act first
    cycle: int = 0  # policy `paper`: the cycle being filled
    exposed: int = 0  # policy `paper`: parts without a holder when the pass began
    groups: tuple[Group, ...] = ()  # policy `lookahead`: those still unbalanced
    trial: Trial | None = None  # policy `lookahead`: which private trial run ranks the wishes

    busy: tuple[str, ...] = ()  # who still owes a write; the pass is over when nobody does
    gained: tuple[str, ...] = ()  # roots that got something
    reached: tuple[str, ...] = ()  # workstations visited by scans that got nothing
    interrupted: bool = False  # given up after a doubt, so it proves nothing


class Negotiation(Struct, frozen=True, kw_only=True, gc=False):
    number: int = 0  # goes up with every event and every doubt; traffic under another number is stale
    reopened: int = 0  # the number at the last event
    priority: int | None = None  # the first priority that is negotiable; None when no part has to move
    current: Pass | None = None
    retries: int = 0  # time-outs since a pass last ended
    settled: bool = False

    @property
    def stamp(self) -> tuple[int, int]:
        return self.number, self.current.number if self.current else 0
