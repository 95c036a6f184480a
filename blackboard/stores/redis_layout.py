"""How a line's records lie in Redis keys: JSON that `redis-cli` shows as it is. docs/formats.md lists them."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

import msgspec

from blackboard.addresses import line_prefix
from blackboard.change import FACTS, Change, has_left
from blackboard.errors import UnreadableLine
from blackboard.records import FORMAT

T = TypeVar("T")
Command = list[str]

RECEIPT_SECONDS = 24 * 3600
CHUNK = 2000  # arguments to one command; Lua's unpack fails near 8,000


class Layout:
    def __init__(self, line: str) -> None:
        self._prefix = line_prefix(line)
        self.line, self.log, self.leases = (f"{self._prefix}:{name}" for name in ("LINE", "LOG", "LEASES"))
        self.hashes = [f"{self._prefix}:{name}" for name in ("PART_MEM", "TOOL_MEM", "OUTPUT", "BATCHES")]
        self.parts, self.tools, self.output, self.batches = self.hashes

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
        yield from _chunked("HDEL", self.parts, [part.part_id for part in left])
        yield from _hset(self.output, ((part.part_id, part) for part in left))
        yield from _chunked("HDEL", self.output, list(change.archived))
        yield from _hset(self.batches, ((batch.name, batch) for batch in change.batches))
        if change.receipt:
            yield ["SET", self.receipt(change.receipt.command), _json(change.receipt), "EX", str(RECEIPT_SECONDS)]
        for name in change.ring:
            yield ["PUBLISH", self.bell(name), ""]


def read_snapshot(line: dict[bytes, bytes], tools: dict[bytes, bytes], parts: list[bytes]) -> Change:
    stored = line.get(b"format", b"unknown").decode(errors="replace")
    if stored != str(FORMAT):
        raise UnreadableLine(
            f"the line is stored in format {stored}, and this release reads format {FORMAT}. "
            "Upgrade Paintline; nothing was changed."
        )
    fields = {name: msgspec.Raw(line.get(name.encode(), b"null")) for name in (*FACTS, "version")}
    whole = fields | {
        "anew": True,
        "token": line.get(b"token", b"").decode(),
        "tools": {tool.decode(): msgspec.Raw(copies) for tool, copies in tools.items()},
        "parts": [msgspec.Raw(part) for part in parts],
    }
    snapshot = decode(msgspec.json.encode(whole), Change)
    if snapshot.setup is None:
        raise UnreadableLine("the stored line has no shop; restore a saved copy")
    return snapshot


def decode(data: bytes, record: type[T]) -> T:
    try:
        return msgspec.json.decode(data, type=record)
    except (msgspec.DecodeError, UnicodeDecodeError) as error:
        raise UnreadableLine(f"a stored record is damaged ({error}); restore a saved copy") from None


def _json(record: object) -> str:
    return msgspec.json.encode(record).decode()


def _hset(key: str, records: Iterable[tuple[str, object]]) -> Iterator[Command]:
    return _chunked("HSET", key, [word for name, record in records for word in (name, _json(record))])


def _chunked(command: str, key: str, words: list[str]) -> Iterator[Command]:
    for at in range(0, len(words), CHUNK):
        yield [command, key, *words[at : at + CHUNK]]
