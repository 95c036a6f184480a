"""The records that a line stores. Their fields are a stored format: add with a default, never rename."""

from collections.abc import Iterable
from operator import attrgetter
from typing import Literal

from msgspec import Struct

from blackboard.stored.shop import Shop

FORMAT = 3
NEVER = 10**9  # a cycle later than any that a line will see

Policy = Literal["lookahead", "paper"]
Start = Literal["claims", "ranking"]
Status = Literal["waiting", "planned", "loaded", "painted", "drying", "unloaded", "cancelled"]
Queues = dict[str, dict[str, int]]  # workstation -> coat id -> the coat's last cycle, in the order of painting


class EarlierPass(Struct, frozen=True, gc=False):
    """A coat that failed its inspection."""

    workstation: str
    cycle: int
    reason: str = ""
    coat: int = 1
    operation: str = ""  # empty in older records, where it is the part's only one
    length: int = 1
    ended_at: int | None = None


class OtherCoat(Struct, frozen=True, gc=False, omit_defaults=True):
    """A coat before or after a part's present one. The fields mean what they do on the part."""

    operation: str
    workstation: str | None = None
    cycle: int | None = None
    length: int = 1
    tools: tuple[str, ...] = ()
    ended_at: int | None = None


class Hold(Struct, frozen=True, gc=False):
    """A door is missing, or not yet cut, so it cannot be loaded."""

    until: int | None = None  # the last cycle in which it is away; None until somebody knows
    at: int | None = None  # seconds since 1970, where its return is a clock time and `until` follows from it
    reason: str = ""


class Part(Struct, frozen=True, kw_only=True, gc=False):
    """One record of PART_MEM: a door. The first five fields are the paper's (section 3.2).

    Status, holder, operation, cycle, length and tools are those of its *present* coat: the one that it is in the room
    for, or else the next that it gets. When it comes out with coats to go, the next becomes its present one. When it
    comes out after its last, it is `drying` while it still has a place on the rack, and then `unloaded`.
    """

    part_id: str
    part_status: Status = "waiting"
    part_dim: tuple[float, float]  # width and height, in millimetres
    curr_assignment: str | None = None
    opn_type: str = ""

    label: str = ""
    urgent: bool = False
    workstations: tuple[str, ...] = ()  # the only ones allowed; empty allows all
    start: str | None = None  # the operators' solution
    pin: str | None = None
    rejected_by: tuple[str, ...] = ()
    passes: tuple[EarlierPass, ...] = ()

    order: str = ""  # empty stands for the batch's name
    barcode: str = ""
    due_cycle: int | None = None  # these two as its part list gave them; the line's `dues` has what holds now
    due_at: int | None = None  # in seconds since 1970

    batch: str = ""
    batch_number: int = 1
    position: int = 0  # in its part list

    cycle: int | None = None  # the coat's last, once its holder has booked it
    length: int = 1  # the cycles that the coat takes there
    tools: tuple[str, ...] = ()  # those it was loaded with, whatever the shop says later
    stranded: bool = False  # its workstations all stop for good before they can get to it
    hold: Hold | None = None

    finish: str = ""  # the part list's `operation`, where that named a finish
    earlier: tuple[OtherCoat, ...] = ()  # painted
    later: tuple[OtherCoat, ...] = ()  # to come, with their places in the plan
    ended_at: int | None = None  # when the present coat really ended, in seconds since 1970
    out_at: int | None = None  # when it came out after its last coat; kept only with a calendar
    wet_until: int = 0  # the last cycle in which the latest coat that it has had is painted or wet
    rack_coat: int = 1  # the coat with which it takes a place on the rack; 0 where it has kept one for a repaint

    @property
    def coat(self) -> int:
        """The present coat's number, from 1."""
        return len(self.earlier) + 1

    @property
    def coats(self) -> int:
        return len(self.earlier) + 1 + len(self.later)

    @property
    def first_cycle(self) -> int | None:
        return None if self.cycle is None else self.cycle + 1 - self.length

    @property
    def order_name(self) -> str:
        return self.order or self.batch

    @property
    def file_order(self) -> tuple[int, int]:
        return self.batch_number, self.position


def in_file_order(parts: Iterable[Part]) -> list[Part]:
    return sorted(parts, key=attrgetter("batch_number", "position"))


class Batch(Struct, frozen=True, kw_only=True):
    name: str
    number: int
    digest: str  # of its parts, to tell a repeated injection from a reused name
    parts: int
    archived: bool = False
    terms: str = ""  # a digest of its orders, due times and barcodes; empty where that is not known


class Due(Struct, frozen=True):
    """An order's promise. Agents see only the cycle."""

    cycle: int  # the last one in which a part is on time
    at: int | None = None  # seconds since 1970, where the promise is a clock time and the cycle follows from it

    def is_same_promise(self, other: "Due") -> bool:
        """A clock time stays the same promise when the line drifts, and it falls in another cycle."""
        return self.at == other.at and (self.at is not None or self.cycle == other.cycle)


class Setup(Struct, frozen=True, kw_only=True):
    shop: Shop
    policy: Policy = "lookahead"
    start: Start = "claims"
    seed: int = 0
    shop_file: str = ""  # the text that the shop last came from, kept for its comments


class Stop(Struct, frozen=True):
    """Cycles in which a workstation does nothing, with both ends included."""

    first: int
    last: int | None = None  # None until somebody knows
    begins_at: int | None = None  # seconds since 1970, where an end is a clock time and its cycle follows from it
    ends_at: int | None = None

    @property
    def is_timed(self) -> bool:
        return self.begins_at is not None or self.ends_at is not None

    def covers(self, cycle: int) -> bool:
        return self.first <= cycle and (self.last is None or cycle <= self.last)


class Hoses(Struct, frozen=True):
    """The paint that a workstation is set up for. A changeover that was given up leaves a second one in them."""

    operation: str
    towards: str | None = None
    done: int = 0  # cycles spent on that change


class ListedChange(Struct, frozen=True):
    """A changeover that a loading list has shown. It is as fixed as a loaded door."""

    before: str
    after: str
    cycles: tuple[int, ...]  # none where it takes no time
    ready: int  # the first cycle with the new paint in the hoses


class Break(Struct, frozen=True, array_like=True, gc=False):
    """Time between two cycles in which nobody works and doors dry: a lunch, a night, a weekend."""

    after: int  # the cycle that it follows
    seconds: float


class Anchor(Struct, frozen=True):
    """Ties cycles to the clock. Agents never read it."""

    cycle: int  # once so many cycles had ended,
    at: int  # it was this time, in seconds since 1970


class ShopFiles(Struct, frozen=True):
    """Digests of the shops that came from files, by which a restart knows that its file is no news."""

    started_with: str = ""  # by `up`, or a deployment
    latest: str = ""  # by those, or `init`


class Stray(Struct, frozen=True):
    """A door that is inside the room, and has lost its place in a queue. The next list takes it out."""

    part: str
    coat: int  # with the place that this coat had
    workstation: str
    cycle: int
    painted: bool = False


class GateScan(Struct, frozen=True, array_like=True):
    """A door was seen to pass the gate."""

    part: str
    way: Literal["in", "out"]
    entry: int  # in the journal
    instead_of: str | None = None  # its twin, which the list had in that place


class Floor(Struct, frozen=True, kw_only=True):
    cycle: int = 0  # machine cycles that have ended
    gate_due: int = 0  # the gate next opens once this many cycles have ended
    gate_openings: int = 0
    anchor: Anchor | None = None  # only with a calendar or drying
    era: int = 0  # changes with every reset, which voids the receipts from before it
    entries: int = 0  # the number of the journal's latest
    batches_undone: int = 0
    batches: int = 0
    batches_forecast: int = 0  # so many of them have their first forecast in the journal
    stops: dict[str, tuple[Stop, ...]] = {}  # by workstation, those that are not yet over
    set_ups: dict[str, Hoses] = {}  # by workstation, as the last cycle left them
    shop_files: ShopFiles = ShopFiles()
    silent: tuple[str, ...] = ()  # workstations whose agent's lease ran out
    strays: tuple[Stray, ...] = ()
    scans: tuple[GateScan, ...] = ()  # at the latest opening
    # By workstation, those that are not yet over. None before the first opening, and in formats that kept no lists.
    changeovers: dict[str, tuple[ListedChange, ...]] | None = None

    def listed(self, workstation: str) -> tuple[ListedChange, ...]:
        return (self.changeovers or {}).get(workstation, ())

    def stop_of(self, workstation: str) -> Stop | None:
        """The stop that covers the cycle in progress; of several, the one that lasts longest."""
        now = (stop for stop in self.stops.get(workstation, ()) if stop.covers(self.cycle + 1))
        return max(now, key=lambda stop: stop.last or NEVER, default=None)

    @property
    def absent(self) -> frozenset[str]:
        """The workstations that a plan cannot count on: silent, or stopped with no known end."""
        gone = (name for name in self.stops if (stop := self.stop_of(name)) and stop.last is None)
        return frozenset((*self.silent, *gone))


class Receipt(Struct, frozen=True, kw_only=True):
    """Proof that a command was carried out, so that a retry of it changes nothing."""

    command: str
    version: int
    done: int = 1  # how many of its steps, for a command that takes several
    event: str = ""  # a digest of what was asked; empty matches anything
    era: int = 0
    entry: int | None = None  # in the journal; None where nothing changed
