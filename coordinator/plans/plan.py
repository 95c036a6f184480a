"""The plan as people and programs get it. Its JSON is a stored format: add fields with defaults, never rename."""

from datetime import datetime
from typing import Any, Literal

import msgspec
from msgspec import Struct

from blackboard.scheduling.changeovers import ChangeStep
from blackboard.stored.records import Policy
from blackboard.stored.shop import Look

PLAN_FORMAT = 1

Cause = Literal[
    "slots", "tools", "rival tools", "shared tools", "changeovers", "due times", "coats", "one door", "rack"
]
Verdict = Literal["on time", "tight", "at risk", "late"]
Places = dict[str, tuple[str, int]]  # part id -> workstation and cycle


class _Marked(Struct, frozen=True, kw_only=True, gc=False):
    order: str = ""
    barcode: str = ""
    finish: str = ""  # the part list's name for the door's coats, if it gave one
    coat: int = 1  # which of them the row is about
    coats: int = 1


class Row(_Marked, frozen=True, gc=False):
    part: str
    label: str
    width: float
    height: float
    operation: str
    urgent: bool
    batch: str


class Assignment(Row, frozen=True, gc=False):
    workstation: str
    cycle: int
    tools: tuple[str, ...]
    state: str  # planned, loaded, painted or unloaded
    pinned: bool = False
    ends_at: datetime | None = None  # as all clock times here: only with a calendar, and for a cycle still to end
    first_cycle: int = 0  # `cycle` is the coat's last; 0 only in plans of earlier releases, where the two are the same

    @property
    def cycles(self) -> range:
        return range(self.first_cycle or self.cycle, self.cycle + 1)


class Unplanned(Row, frozen=True, gc=False):
    reason: str
    operations: tuple[str, ...] = ()  # all its coats, where it has several


class Repainted(Struct, frozen=True):
    """An earlier pass of a part."""

    part: str
    workstation: str
    cycle: int
    reason: str
    coat: int = 1
    operation: str = ""
    length: int = 1  # in cycles


class Order(Struct, frozen=True, kw_only=True):
    order: str
    parts: int  # without the cancelled ones
    painted: int  # doors that have had all their coats
    unplanned: int
    due_cycle: int | None
    due: datetime | None
    finish_cycle: int | None  # None while one of its parts has no place
    finish: datetime | None
    late_cycles: int  # of the parts that have one
    cancelled: int = 0
    held: int = 0
    out: int = 0  # painted, and through the gate
    dry: int = 0  # painted, and dry
    coats: int = 0
    coats_painted: int = 0
    dry_cycle: int | None = None  # the last in which a door is painted or wet
    dry_at: datetime | None = None
    out_cycle: int | None = None  # cycles that have ended at the opening that will bring its last door out
    out_at: datetime | None = None
    slack_cycles: int | None = None  # from being dry to being due; negative where it is late
    slack_seconds: int | None = None  # the same by the wall clock
    verdict: Verdict | None = None  # None without a due time
    open_gate_early: bool = False  # it is on time, but would still be inside when it is due


class Stopped(Struct, frozen=True):
    workstation: str
    first: int
    last: int | None
    begins: datetime | None = None  # as they were given, or else as the cycles lie now
    ends: datetime | None = None


class Bottleneck(Struct, frozen=True):
    """So many parts can only use these workstations, or cannot do without these tools.

    With rival tools, any two of the parts need a unique tool in common. With shared tools, no way of sharing the parts
    out among workstations and tools is shorter. Changeovers and due times take slots from the workstations.

    Three causes are for doors that dry, or have several coats or long ones. With `coats`, so many coats of these doors
    need the workstations or tools. With `one door`, a door's own coats and drying take that long. With `rack`, the rack
    cannot take these doors any sooner.
    """

    workstations: list[str] = []
    tools: list[str] = []
    parts: int = 0
    cause: Cause = "slots"
    coats: int = 0  # this and the rest are only for those three causes
    cycles: int = 0  # that the coats take at the least
    first_cycle: int = 0  # none of them can begin sooner
    more_to_follow: bool = False  # each of them is followed by another coat
    orders: list[str] = []  # whose due times count
    part: str = ""  # the one door


class RackLevel(Struct, frozen=True, gc=False):
    """From this cycle on, so many doors are on the rack."""

    cycle: int
    doors: int
    at: datetime | None = None  # when the cycle begins


class Score(Struct, frozen=True):
    urgent_wait: int
    makespan: int


class Plan(Struct, frozen=True, kw_only=True):
    format: int = PLAN_FORMAT
    policy: Policy
    settled: bool
    cycle: int  # cycles that have ended
    makespan: int
    finish: datetime | None = None
    lower_bound: int  # no plan that is at most as late ends sooner
    lower_bound_at: datetime | None = None
    bottleneck: Bottleneck  # the evidence for `lower_bound`, among the parts not yet loaded
    urgent_wait: int
    urgent_wait_bound: int
    lateness: int = 0  # the worst
    lateness_bound: int = 0
    changeovers: int = 0
    rack_peak: int = 0  # the most doors on the rack in one cycle
    rack: int | None = None  # its places
    rack_levels: list[RackLevel] = []  # only where the shop has finishes, drying or a rack
    drying: dict[str, float] = {}  # minutes, by operation
    optimal: bool  # proven: all three figures meet their bounds
    assumes: str = ""  # what the bounds take as given, as a clause to follow a comma; empty where that is nothing
    operators: Score | None  # of the operators' solution, where the part list has one
    gate_due: int  # the gate next opens once this many cycles have ended
    gate_at: datetime | None = None
    gate_every: int
    cycle_seconds: float | None
    workstations: dict[str, Literal["working", "down", "silent"]]
    stops: list[Stopped] = []  # under way or announced
    tools: dict[str, int]
    looks: dict[str, Look] = {}  # by operation
    orders: list[Order] = []  # as they arrived
    assignments: list[Assignment]  # by cycle, then in the shop's order
    changes: list[ChangeStep] = []  # the changeovers still to come
    repainted: list[Repainted] = []
    unplanned: list[Unplanned]
    cancelled: list[Row]
    messages: dict[str, int]
    warnings: list[str] = []  # from reading the part list

    def to_dict(self) -> dict[str, Any]:
        """The plan as `--json` prints it."""
        plain: dict[str, Any] = msgspec.json.decode(msgspec.json.encode(self))
        return plain
