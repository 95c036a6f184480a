"""What is kept of each floor event. Agents never read it. The fields are a stored format: add with a default."""

from typing import Any, Literal

from msgspec import UNSET, Struct, UnsetType

from blackboard.stored.records import (
    Due,
    EarlierPass,
    Floor,
    GateScan,
    Hold,
    Hoses,
    ListedChange,
    OtherCoat,
    Queues,
    Setup,
    Status,
    Stop,
    Stray,
)

ENTRIES_KEPT = 10_000
TRAILS_KEPT = 1_000  # so this is how far back `undo` reaches
PLANS_KEPT = 10  # the latest entries whose trails hold the whole plan from before them

PAINTING, CHANGING, STOPPED, IDLE = "pcsi"  # what a workstation did in a cycle


class Repaint(Struct, frozen=True):
    part: str
    order: str
    workstation: str  # these two are of the coat that failed
    operation: str
    reason: str


class Readiness(Struct, frozen=True, kw_only=True):
    """When an order was dry, or would be. Times are seconds since 1970, and None without a calendar."""

    order: str
    doors: int
    dry_cycle: int | None
    dry_at: int | None
    due_cycle: int | None
    due_at: int | None
    late: bool


class Tally(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """What a review needs of an entry. It outlasts the archiving of the doors."""

    first_cycle: int = 0
    doings: dict[str, str] = {}  # by workstation, a letter for each cycle that the event ended, from `first_cycle`
    repaints: tuple[Repaint, ...] = ()
    forecasts: tuple[Readiness, ...] = ()  # of the orders that had just arrived
    archived: tuple[Readiness, ...] = ()


class Entry(Struct, frozen=True, kw_only=True):
    number: int
    time: str  # such as 2027-03-01T13:00:00Z
    cycle: int  # cycles that had ended
    by: str
    event: str  # its command, such as "station down"
    text: str
    warnings: tuple[str, ...] = ()
    details: dict[str, Any] = {}  # as they were reported
    batches: tuple[str, ...] = ()  # those that it concerns
    undoes: int | None = None
    undone_by: int | None = None
    tally: Tally | UnsetType = UNSET  # stored, but left out of the log that people get


class Standing(Struct, frozen=True, array_like=True, gc=False):
    """All that a floor event can change about a part, under the part's own names."""

    part_status: Status
    curr_assignment: str | None
    cycle: int | None
    tools: tuple[str, ...]
    urgent: bool
    pin: str | None
    rejected_by: tuple[str, ...]
    passes: tuple[EarlierPass, ...]
    opn_type: str | None = None  # None in older trails, where a part had one coat
    length: int = 1
    earlier: tuple[OtherCoat, ...] = ()
    later: tuple[OtherCoat, ...] = ()
    hold: Hold | None = None
    stranded: bool = False
    ended_at: int | None = None
    out_at: int | None = None
    wet_until: int = 0
    rack_coat: int = 1


Slot = tuple[str, str, int]  # a coat's id, its workstation and its last cycle
# A workstation, from, to, the cycles that it takes, and the next part.
ChangeoverRow = tuple[str, str, str, tuple[int, ...], str]


Destination = Literal["dispatch", "rack", "back in", "input area", "scrap"]


class Exit(Struct, frozen=True, array_like=True):
    """Where a door goes that comes out."""

    goes_to: Destination = "dispatch"
    dry_cycle: int | None = None  # for a door that is wet, the last cycle in which it is
    dry_at: int | None = None  # and when it is dry, in seconds since 1970


class Complete(Struct, frozen=True):
    """An order whose last door comes out. The times are those of the door that is wet longest, if any is."""

    order: str
    dry_cycle: int | None = None
    dry_at: int | None = None


class Loading(Struct, frozen=True, kw_only=True):
    """What went through the gate at one opening."""

    cycle: int  # cycles that had ended
    number: int
    unload: tuple[Slot, ...]
    load: tuple[Slot, ...]
    changes: tuple[ChangeoverRow, ...] = ()
    strays: tuple[Stray, ...] = ()  # they come out too
    exits: dict[str, Exit] = {}  # by door, for all but those that go to dispatch
    complete: tuple[Complete, ...] = ()
    warnings: tuple[str, ...] = ()
    at: int | None = None  # when the cycle after it was to begin, in seconds since 1970; only with a calendar


class Listed(Struct, frozen=True):
    """A workstation's paint, and the changes that its lists have shown."""

    hoses: Hoses | None
    changes: tuple[ListedChange, ...]


class PlanBefore(Struct, frozen=True, omit_defaults=True):
    queues: Queues | None = None  # None where the entry moved no coat
    stranded: tuple[str, ...] = ()
    silent: tuple[str, ...] = ()


class Trail(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """Whatever an entry changed, as it was before. None in a table stands for a thing that was not there."""

    gate_openings: int  # a door can go back to its place in a queue only until the gate opens again
    parts: dict[str, Standing] = {}
    stops: dict[str, tuple[Stop, ...]] = {}
    tools: dict[str, int | None] = {}
    dues: dict[str, Due | None] = {}
    setup: Setup | None = None
    time: Floor | None = None  # where it painted, ended a cycle or moved the gate
    arrived: str | None = None  # the batch that it brought
    loadings: tuple[Loading, ...] = ()
    lists: dict[str, Listed] = {}  # by workstation, where it withdrew a changeover
    strays: tuple[Stray, ...] = ()  # those that it took out
    scans: tuple[GateScan, ...] = ()  # of the opening before, where it opened the gate
    ticks: bool = False  # it ticked a door on a list
    plan: PlanBefore | None = None  # None where there was no settled plan, and once it is no longer kept
