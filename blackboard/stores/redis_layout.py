"""How a line's records lie in Redis keys: JSON that `redis-cli` shows as it is. docs/formats.md lists them."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

import msgspec

from blackboard.addresses import line_prefix
from blackboard.errors import UnreadableLine
from blackboard.stored.change import FACTS, HISTORY, Change, has_left
from blackboard.stored.records import FORMAT, Receipt
from blackboard.stores import format_1, format_2

T = TypeVar("T")
Command = list[str]

RECEIPT_SECONDS = 24 * 3600
CHUNK = 2000  # arguments to one command; Lua's unpack fails near 8,000


class NewerFormat(UnreadableLine):
    """Written by a later release. Unlike damage, this is nothing to repair."""


def damaged(what: str) -> UnreadableLine:
    return UnreadableLine(
        f"the stored line is damaged ({what}). Bring back a saved copy with `paintline restore FILE --reset`, "
        "or start again with `paintline init SHOP --reset`."
    )


class Keys:
    def __init__(self, line: str) -> None:
        self._prefix = line_prefix(line)
        self.line, self.log, self.leases = (f"{self._prefix}:{name}" for name in ("LINE", "LOG", "LEASES"))
        self.scratch = f"{self._prefix}:SCRATCH"  # written only to have something for a replica to acknowledge
        self.hashes = [f"{self._prefix}:{name}" for name in ("PART_MEM", "TOOL_MEM", "OUTPUT", "BATCHES")]
        self.parts, self.tools, self.output, self.batches = self.hashes
        self.past_dues, self.entries, self.trails = (
            f"{self._prefix}:{key}" for key in ("PAST_DUES", "JOURNAL", "UNDO")
        )
        self.hashes += [self.past_dues, self.entries, self.trails]

    def receipt(self, command: str) -> str:
        return f"{self._prefix}:RECEIPT:{command}"

    def bell(self, name: str) -> str:
        return f"{self._prefix}:BELL:{name}"

    def commands(self, change: Change) -> Iterator[Command]:
        """What Redis must do to store a change."""
        if change.anew:
            yield ["DEL", *self.hashes]
        facts = ((name, getattr(change, name)) for name in FACTS)
        yield from _hset(self.line, ((name, fact) for name, fact in facts if fact is not None))
        if change.tools is not None:
            yield ["DEL", self.tools]
            yield from _hset(self.tools, change.tools.items())
        left = [part for part in change.parts if has_left(part)]
        yield from _hset(self.parts, ((part.part_id, part) for part in change.parts if not has_left(part)))
        yield from _chunked("HDEL", self.parts, [*(part.part_id for part in left), *change.withdrawn])
        yield from _hset(self.output, ((part.part_id, part) for part in left))
        yield from _chunked("HDEL", self.output, [*change.archived, *change.recalled])
        yield from _hset(self.batches, ((batch.name, batch) for batch in change.batches))
        yield from _chunked("HDEL", self.batches, list(change.forgotten))
        for table in HISTORY:
            key, records = getattr(self, table), getattr(change, table).items()
            yield from _hset(key, ((str(name), record) for name, record in records if record is not None))
            yield from _chunked("HDEL", key, [str(name) for name, record in records if record is None])
        if change.receipt:
            yield self.keep(change.receipt)
        for name in change.ring:
            yield ["PUBLISH", self.bell(name), ""]

    def keep(self, receipt: Receipt) -> Command:
        return ["SET", self.receipt(receipt.command), _json(receipt), "EX", str(RECEIPT_SECONDS)]


def refuse_newer(line: dict[bytes, bytes]) -> None:
    stored = line.get(b"format", b"")
    if stored.isdigit() and int(stored) > FORMAT:
        raise NewerFormat(
            f"the line is stored in format {int(stored)}, and this release reads format {FORMAT}. "
            "Upgrade Paintline; nothing was changed."
        )


def read_snapshot(line: dict[bytes, bytes], tools: dict[bytes, bytes], parts: list[bytes]) -> Change:
    refuse_newer(line)
    if line.get(b"format") not in [b"%d" % number for number in range(1, FORMAT + 1)]:
        raise damaged("its format is not recorded")
    if not line.get(b"token", b"").isascii():
        raise damaged("its token is not text")
    fields = {name: msgspec.Raw(line.get(name.encode(), b"null")) for name in (*FACTS, "version")}
    whole = fields | {
        "anew": True,
        "token": line.get(b"token", b"").decode(),
        "tools": {tool.decode(errors="replace"): msgspec.Raw(copies) for tool, copies in tools.items()},
        "parts": [msgspec.Raw(part) for part in parts],
    }
    old = decode(msgspec.json.encode(fields), format_1.Dropped) if line[b"format"] == b"1" else None
    snapshot = decode(msgspec.json.encode(whole | ({"negotiation": {}} if old else {})), Change)
    for name in ("setup", "floor", "negotiation"):
        if getattr(snapshot, name) is None:
            raise damaged(f"its {name} is missing")
    if old:
        return format_1.upgraded(snapshot, old)
    return format_2.upgraded(snapshot) if line[b"format"] == b"2" else snapshot


def decode(data: bytes, record: type[T]) -> T:
    try:
        return msgspec.json.decode(data, type=record)
    except (msgspec.DecodeError, UnicodeDecodeError) as error:
        raise damaged(str(error)) from None


def _json(record: object) -> str:
    return msgspec.json.encode(record).decode()


def _hset(key: str, records: Iterable[tuple[str, object]]) -> Iterator[Command]:
    return _chunked("HSET", key, [word for name, record in records for word in (name, _json(record))])


def _chunked(command: str, key: str, words: list[str]) -> Iterator[Command]:
    for at in range(0, len(words), CHUNK):
        yield [command, key, *words[at : at + CHUNK]]
