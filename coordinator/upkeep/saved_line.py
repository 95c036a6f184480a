"""A line in a file. Its JSON is a stored format: add fields with defaults, never rename."""

from datetime import UTC, datetime

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from blackboard.board import Blackboard
from blackboard.errors import BadInput
from blackboard.line import Line
from blackboard.scheduling.reopening import carry_on
from blackboard.stored.change import HISTORY, Change
from blackboard.stored.journal import Entry, Trail
from blackboard.stored.negotiation import Negotiation
from blackboard.stored.records import FORMAT, Batch, Break, Due, Floor, Part, Queues, Receipt, Setup
from blackboard.stores import format_1, format_2
from blackboard.stores.redis import RedisStore
from blackboard.stores.redis_layout import damaged
from blackboard.stores.redis_whole import overwrite, read_whole
from coordinator.upkeep.audit import audit, in_brief

_FACTS = (
    "setup",
    "tools",
    "floor",
    "negotiation",
    "messages",
    "batches",
    "parts",
    "dues",
    "breaks",
    "former",
    *HISTORY,
)


class _Heading(Struct, frozen=True, kw_only=True):
    """What a saved line of any format begins with."""

    format: int
    saved_at: datetime


class SavedLine(_Heading, frozen=True, kw_only=True):
    """Agents and leases are left out: they belong to the processes of the day, not to the line."""

    setup: Setup
    tools: dict[str, int]
    floor: Floor
    negotiation: Negotiation
    messages: dict[str, int]
    batches: tuple[Batch, ...]
    receipts: tuple[Receipt, ...]
    parts: tuple[Part, ...]  # unloaded and cancelled ones included
    dues: dict[str, Due] = {}
    breaks: tuple[Break, ...] = ()
    former: tuple[Queues, ...] = ()
    past_dues: dict[str, Due | None] = {}
    entries: dict[int, Entry | None] = {}
    trails: dict[int, Trail | None] = {}

    def snapshot(self) -> Change:
        return Change(anew=True, **{name: getattr(self, name) for name in _FACTS})


def save(store: RedisStore) -> SavedLine:
    """Refuses a damaged line, which must not take the place of the last good copy."""
    while (whole := read_whole(store)) is None:
        Blackboard(store).read()  # raises the usual words for a missing line
    snapshot = whole.snapshot
    if faults := audit(snapshot):
        raise damaged(in_brief(faults))
    line = Line(snapshot)
    return SavedLine(
        format=FORMAT,
        saved_at=datetime.fromtimestamp(int(store.now()), UTC),
        setup=line.setup,
        tools=line.tools,
        floor=line.floor,
        negotiation=line.negotiation,
        messages=line.messages,
        batches=tuple(sorted(snapshot.batches, key=lambda batch: batch.number)),
        receipts=tuple(sorted(whole.receipts, key=lambda receipt: receipt.version)),
        parts=tuple(sorted(snapshot.parts, key=lambda part: part.file_order)),
        dues=line.dues,
        breaks=line.breaks,
        former=line.former,
        **{name: dict(sorted(getattr(snapshot, name).items())) for name in HISTORY},
    )


def restore(store: RedisStore, saved: SavedLine, *, discard: bool) -> None:
    """An event like any other: a settled plan is kept, and one that was being negotiated is negotiated afresh."""
    snapshot = saved.snapshot()
    event = carry_on(Line(snapshot), Change())
    parts = {part.part_id: part for part in (*snapshot.parts, *event.parts)}
    snapshot = replace(snapshot, parts=tuple(parts.values()), negotiation=event.negotiation)
    overwrite(store, snapshot, saved.receipts, discard=discard)


def encode(saved: SavedLine) -> bytes:
    return msgspec.json.encode(saved) + b"\n"


def decode(data: bytes, name: str) -> SavedLine:
    try:
        saved = _upgraded(data, check_format(data, name))
    except (msgspec.DecodeError, UnicodeDecodeError) as error:
        raise BadInput(f"{name} is damaged ({error}); nothing was changed") from None
    if faults := audit(saved.snapshot()):
        raise BadInput(f"{name} is damaged ({in_brief(faults)}); nothing was changed")
    return saved


def _upgraded(data: bytes, its_format: int) -> SavedLine:
    if its_format == FORMAT:
        return msgspec.json.decode(data, type=SavedLine)
    if its_format == 2:
        saved = msgspec.json.decode(data, type=SavedLine)
        snapshot = format_2.upgraded(saved.snapshot())
    else:
        fields = msgspec.json.decode(data, type=dict[str, msgspec.Raw])
        saved = msgspec.json.decode(msgspec.json.encode({**fields, "negotiation": {}}), type=SavedLine)
        snapshot = format_1.upgraded(saved.snapshot(), msgspec.json.decode(data, type=format_1.Dropped))
    facts = {name: fact for name in _FACTS if (fact := getattr(snapshot, name)) is not None}
    return replace(saved, format=FORMAT, **facts)


def check_format(data: bytes, name: str) -> int:
    try:
        found = msgspec.json.decode(data, type=_Heading).format
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError):
        raise BadInput(f"{name} is not a whole file from `paintline save`; nothing was changed") from None
    if not 1 <= found <= FORMAT:
        raise BadInput(
            f"{name} is in format {found}, and this release reads format {FORMAT}. "
            "Upgrade Paintline; nothing was changed."
        )
    return found
