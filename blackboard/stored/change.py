"""The unit of writing: everything in a change is stored together or not at all."""

from msgspec import Struct

from blackboard.stored.journal import Entry, Trail
from blackboard.stored.negotiation import Negotiation
from blackboard.stored.records import Batch, Break, Due, Floor, Part, Queues, Receipt, Setup

WATCHERS = ""  # the bell of people who wait for the plan; no workstation has this name


class Change(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """A fact that is None stays as it was. A snapshot of a whole line is a change with `anew` set."""

    version: int = 0  # the blackboard fills in these two
    token: str = ""  # random, so that two histories never look alike after Redis has lost writes

    anew: bool = False  # first forget all parts and batches, and the history
    setup: Setup | None = None
    tools: dict[str, int] | None = None  # TOOL_MEM
    floor: Floor | None = None
    dues: dict[str, Due] | None = None  # by order, for those that have one
    breaks: tuple[Break, ...] | None = None  # those to come, in order; empty where nothing dries
    negotiation: Negotiation | None = None
    former: tuple[Queues, ...] | None = None  # the last settled plan, then any from before an agent fell silent
    advice: Queues | None = None  # what foresight suggests to the workstations whose queues could be better
    agents: dict[str, int] | None = None  # workstation -> the one incarnation that may write for it
    messages: dict[str, int] | None = None  # totals by type

    parts: tuple[Part, ...] = ()  # new or changed records
    archived: tuple[str, ...] = ()  # ids to drop from the output area
    recalled: tuple[str, ...] = ()  # ids among `parts` that come back from the output area
    withdrawn: tuple[str, ...] = ()  # ids to drop from the line, as if they had never arrived
    batches: tuple[Batch, ...] = ()
    forgotten: tuple[str, ...] = ()  # names of batches that are free again

    # History, which agents never read. None drops a record.
    past_dues: dict[str, Due | None] = {}  # of orders whose parts have all left the line
    entries: dict[int, Entry | None] = {}
    trails: dict[int, Trail | None] = {}
    receipt: Receipt | None = None

    ring: tuple[str, ...] = ()  # who should look now; a lost ring costs only the time until their next look


FACTS = ("setup", "floor", "dues", "breaks", "negotiation", "former", "advice", "agents", "messages")
HISTORY = ("past_dues", "entries", "trails")


def has_left(part: Part) -> bool:
    """Whether the part belongs in the output area, which agents never read."""
    return part.part_status in ("unloaded", "cancelled")
