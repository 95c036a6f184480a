"""The records that a line stores. Their fields are a stored format: add with a default, never rename."""

from typing import Literal

from msgspec import Struct

from blackboard.stored.shop import Shop

FORMAT = 2
NEVER = 10**9  # a cycle later than any that a line will see

Policy = Literal["lookahead", "paper"]
Start = Literal["claims", "ranking"]
Status = Literal["waiting", "planned", "loaded", "painted", "unloaded", "cancelled"]
Queues = dict[str, dict[str, int]]  # workstation -> part id -> cycle, in the order of painting


class EarlierPass(Struct, frozen=True, gc=False):
    """A coat that failed its inspection."""

    workstation: str
    cycle: int
    reason: str = ""


class Part(Struct, frozen=True, kw_only=True, gc=False):
    """One record of PART_MEM. The first five fields are the paper's (section 3.2)."""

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

    cycle: int | None = None  # once its holder has booked one
    tools: tuple[str, ...] = ()  # those it was loaded with, whatever the shop says later
    stranded: bool = False  # its workstations all stop for good before they can get to it

    @property
    def order_name(self) -> str:
        return self.order or self.batch

    @property
    def file_order(self) -> tuple[int, int]:
        return self.batch_number, self.position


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


class Setup(Struct, frozen=True, kw_only=True):
    shop: Shop
    policy: Policy = "lookahead"
    start: Start = "claims"
    seed: int = 0


class Stop(Struct, frozen=True):
    """Cycles in which a workstation does nothing, with both ends included."""

    first: int
    last: int | None = None  # None until somebody knows

    def covers(self, cycle: int) -> bool:
        return self.first <= cycle and (self.last is None or cycle <= self.last)


class SetUp(Struct, frozen=True):
    """What a workstation painted last, and how far it has got with changing over."""

    operation: str
    towards: str | None = None
    done: int = 0  # cycles spent on that change


class Floor(Struct, frozen=True, kw_only=True):
    cycle: int = 0  # machine cycles that have ended
    gate_due: int = 0  # the gate next opens once this many cycles have ended
    gate_openings: int = 0
    era: int = 0  # changes with every reset, which voids the receipts from before it
    entries: int = 0  # the number of the journal's latest
    batches_undone: int = 0
    batches: int = 0
    stops: dict[str, tuple[Stop, ...]] = {}  # by workstation, those that are not yet over
    set_ups: dict[str, SetUp] = {}  # by workstation, as the last cycle left them
    silent: tuple[str, ...] = ()  # workstations whose agent's lease ran out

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
