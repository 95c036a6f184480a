"""The store for a deployed line."""

from collections.abc import Collection, Sequence
from contextlib import AbstractContextManager, suppress
from importlib.resources import files
from typing import Any, TypeVar

import msgspec
import redis
from msgspec.structs import replace

from blackboard.errors import UnreadableLine
from blackboard.stored.change import Change
from blackboard.stored.journal import Entry, Trail
from blackboard.stored.records import FORMAT, Batch, Due, Part, Receipt
from blackboard.stores import LOG_LENGTH, Head, Lease
from blackboard.stores.connection import Bell, Connection
from blackboard.stores.redis_layout import Keys, damaged, decode, read_snapshot, refuse_newer

K = TypeVar("K")
T = TypeVar("T")
_LOG_ENTRY = msgspec.msgpack.Decoder(Change)


class _StoredLease(msgspec.Struct):
    seen_ms: int
    dropped: int


class RedisStore:
    def __init__(self, url: str, line: str, ca_file: str | None = None) -> None:
        self.connection = Connection(url, ca_file)
        self.client, self.reaching, self.where = self.connection.client, self.connection.reaching, self.connection.where
        self.keys = Keys(line)
        self._name = line
        self._exchange, self._leases = (
            self.client.register_script((files("blackboard.stores") / "lua" / name).read_text())
            for name in ("exchange.lua", "leases.lua")
        )

    def describe(self) -> str:
        return f"line {self._name!r} on {self.where}"

    def snapshot(self) -> Change | None:
        return self.snapshot_with()[0]

    def snapshot_with(self, *reads: Sequence[str | bytes]) -> tuple[Change | None, list[Any]]:
        """The snapshot, and the replies to further commands from the same instant."""
        with self.reaching(), self.client.pipeline(transaction=True) as together:
            together.hgetall(self.keys.line).hgetall(self.keys.tools).hvals(self.keys.parts)
            together.exists(*self.keys.hashes)
            for read in reads:
                together.execute_command(*read)
            line, tools, parts, remains, *more = replies = together.execute(raise_on_error=False)
            if isinstance(line, dict):
                refuse_newer(line)  # first, as a later release may lay the other keys out differently
            for reply in replies:
                if isinstance(reply, redis.RedisError):
                    raise reply
        if remains and not line:
            raise damaged("only some of its keys are left")
        return read_snapshot(line, tools, parts) if line else None, more

    def exchange(self, head: Head, change: Change | None) -> list[Change] | None:
        keys = [self.keys.line, self.keys.log]
        words: list[bytes | str | int] = [FORMAT, *head]
        if change is not None:
            keys += [*self.keys.hashes, self.keys.receipt(change.receipt.command if change.receipt else "")]
            commands = list(self.keys.commands(change))
            for_readers = replace(change, past_dues={}, entries={}, trails={})
            words += [change.token, msgspec.msgpack.encode(for_readers), msgspec.msgpack.encode(commands), LOG_LENGTH]
        with self.reaching():
            reply = self._exchange(keys, words)
        if reply == b"older" and (present := self.snapshot()) and present.token == head.token:
            # Readers upgrade their copy only. The first write stores that copy too, and from then on older agents stop.
            words[-2] = msgspec.msgpack.encode([*self.keys.commands(replace(present, anew=False)), *commands])
            with self.reaching():
                reply = self._exchange(keys, [*words, "upgrades"])
        if reply in (b"lost", b"older"):
            return None
        if reply == b"written" and change is not None:
            return [change]
        try:
            return [_LOG_ENTRY.decode(entry) for entry in reply]
        except msgspec.DecodeError:
            return None  # the log is only a short cut; the snapshot is the truth

    def output(self, ids: Collection[str] | None = None) -> list[Part]:
        return list(self._among(self.keys.output, ids, Part).values())

    def batches(self, names: Collection[str] | None = None) -> list[Batch]:
        return list(self._among(self.keys.batches, names, Batch).values())

    def past_dues(self, orders: Collection[str] | None = None) -> dict[str, Due]:
        return self._among(self.keys.past_dues, orders, Due)

    def entries(self, numbers: Collection[int]) -> dict[int, Entry]:
        return self._among(self.keys.entries, numbers, Entry)

    def trails(self, numbers: Collection[int]) -> dict[int, Trail]:
        return self._among(self.keys.trails, numbers, Trail)

    def receipt(self, command: str) -> Receipt | None:
        with self.reaching():
            stored = self.client.get(self.keys.receipt(command))
        return stored and decode(stored, Receipt)

    def confirm(self, command: str) -> Receipt | None:
        stored = self.connection.get_confirmed(self.keys.receipt(command), self.keys.scratch)
        return decode(stored, Receipt) if stored else None

    def renew(self, workstation: str, dropped: int) -> dict[str, Lease]:
        return self._read_leases(workstation, dropped)

    def leases(self) -> dict[str, Lease]:
        return self._read_leases()

    def now(self) -> float:
        with self.reaching():
            seconds, microseconds = self.client.time()
        return float(seconds + microseconds / 1e6)

    def bell(self, name: str) -> AbstractContextManager[Bell]:
        return self.connection.bell(self.keys.bell(name))

    def close(self) -> None:
        self.connection.close()

    def _among(self, key: str, names: Collection[K] | None, record: type[T]) -> dict[K, T]:
        if names is not None and not names:
            return {}
        with self.reaching():
            if names is None:
                stored = {name.decode(errors="replace"): value for name, value in self.client.hgetall(key).items()}
            else:
                stored = dict(zip(names, self.client.hmget(key, list(names)), strict=True))
        return {name: decode(value, record) for name, value in stored.items() if value is not None}

    def _read_leases(self, *renewal: str | int) -> dict[str, Lease]:
        with self.reaching():
            now_ms, words = self._leases([self.keys.leases], renewal)
        leases = {}
        for name, stored in zip(words[::2], words[1::2], strict=True):
            with suppress(UnreadableLine):  # as good as no lease, and its agent's next renewal mends it
                lease = decode(stored, _StoredLease)
                # After the server's clock was set back, a dead agent's lease must not look fresh for hours.
                leases[name.decode(errors="replace")] = Lease(abs(int(now_ms) - lease.seen_ms) / 1000, lease.dropped)
        return leases
