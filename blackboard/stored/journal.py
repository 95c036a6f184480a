"""What is kept of each floor event. Agents never read it. The fields are a stored format: add with a default."""

from typing import Any

from msgspec import Struct

from blackboard.stored.records import Due, EarlierPass, Floor, Setup, Status, Stop

ENTRIES_KEPT = 10_000
TRAILS_KEPT = 1_000  # so this is how far back `undo` reaches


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
    ended_at: int | None = None
    out_at: int | None = None
    wet_until: int = 0


Slot = tuple[str, str, int]  # a part, its workstation and its cycle
# A workstation, from, to, the cycles that it takes, and the next part.
ChangeoverRow = tuple[str, str, str, tuple[int, ...], str]


class Loading(Struct, frozen=True, kw_only=True):
    """What went through the gate at one opening."""

    cycle: int  # cycles that had ended
    number: int
    unload: tuple[Slot, ...]
    load: tuple[Slot, ...]
    changes: tuple[ChangeoverRow, ...] = ()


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
