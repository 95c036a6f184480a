"""The store for a deployed line."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib.resources import files
from typing import Any, TypeVar

import msgspec
import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from blackboard.addresses import without_password
from blackboard.change import Change
from blackboard.errors import BadInput, Unreachable, UnreadableLine
from blackboard.records import FORMAT, Batch, Part, Receipt
from blackboard.stores import LOG_LENGTH, Head, Lease
from blackboard.stores.redis_layout import Layout, damaged, decode, read_snapshot, refuse_newer

T = TypeVar("T")
TIMEOUT_SECONDS = 5.0
_LOG_ENTRY = msgspec.msgpack.Decoder(Change)


class _StoredLease(msgspec.Struct):
    seen_ms: int
    dropped: int


class RedisStore:
    def __init__(self, url: str, line: str, ca_file: str | None = None) -> None:
        self.where = without_password(url)
        self.keys = Layout(line)
        self._name = line
        trust = {"ssl_ca_certs": ca_file} if ca_file and url.startswith("rediss:") else {}
        try:
            # No retries in the client: only the caller knows whether a repeat is still wanted.
            self.client: Any = redis.Redis.from_url(
                url,
                protocol=2,
                retry=Retry(NoBackoff(), 0),
                socket_timeout=TIMEOUT_SECONDS,
                socket_connect_timeout=TIMEOUT_SECONDS,
                socket_keepalive=True,
                **trust,
            )
            self.client.connection_pool.make_connection()  # meets unknown options in the URL now
        except (ValueError, TypeError, redis.RedisError):
            raise BadInput(f"{self.where} is not a valid Redis URL; write it like redis://host:6379/0") from None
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
            words += [change.token, msgspec.msgpack.encode(change), msgspec.msgpack.encode(commands), LOG_LENGTH]
        with self.reaching():
            reply = self._exchange(keys, words)
        if reply == b"lost":
            return None
        if reply == b"written" and change is not None:
            return [change]
        try:
            return [_LOG_ENTRY.decode(entry) for entry in reply]
        except msgspec.DecodeError:
            return None  # the log is only a short cut; the snapshot is the truth

    def output(self, ids: Collection[str] | None = None) -> list[Part]:
        return self._among(self.keys.output, ids, Part)

    def batches(self, names: Collection[str] | None = None) -> list[Batch]:
        return self._among(self.keys.batches, names, Batch)

    def receipt(self, command: str) -> Receipt | None:
        with self.reaching():
            stored = self.client.get(self.keys.receipt(command))
        return stored and decode(stored, Receipt)

    def renew(self, workstation: str, dropped: int) -> dict[str, Lease]:
        return self._read_leases(workstation, dropped)

    def leases(self) -> dict[str, Lease]:
        return self._read_leases()

    def now(self) -> float:
        with self.reaching():
            seconds, microseconds = self.client.time()
        return float(seconds + microseconds / 1e6)

    @contextmanager
    def bell(self, name: str) -> Iterator["Bell"]:
        with self.client.pubsub() as subscription:
            with self.reaching():
                subscription.subscribe(self.keys.bell(name))
            yield Bell(self, subscription)

    def close(self) -> None:
        self.client.close()

    @contextmanager
    def reaching(self) -> Iterator[None]:
        """Turn whatever goes wrong with Redis into one line for a person."""
        try:
            yield
        except (redis.RedisError, OSError) as error:
            if "WRONGTYPE" in str(error):
                raise damaged("one of its keys holds the wrong kind of value") from None
            # A fresh connection may find the new primary behind the same name.
            self.client.connection_pool.disconnect(inuse_connections=False)
            raise Unreachable(self._explain(error)) from None

    def _explain(self, error: Exception) -> str:
        if isinstance(error, redis.AuthenticationError):
            return f"Redis at {self.where} refused the password. Check PAINTLINE_REDIS_URL."
        if isinstance(error, redis.ReadOnlyError) or "READONLY" in str(error):
            return f"Redis at {self.where} is a read-only replica. Point PAINTLINE_REDIS_URL at the primary."
        if isinstance(error, redis.OutOfMemoryError):
            return f"Redis at {self.where} is out of memory. Raise its `maxmemory`."
        if isinstance(error, redis.BusyLoadingError):
            return f"Redis at {self.where} is still loading its data."
        if "CERTIFICATE_VERIFY_FAILED" in str(error):
            return (
                f"Redis at {self.where} has a certificate that is not trusted, or not for that host. "
                "Check PAINTLINE_CA_FILE."
            )
        if isinstance(error, redis.ResponseError):
            return f"Redis at {self.where} refused a command ({error}). Check its ACL and its log."
        return (
            f"cannot reach Redis at {self.where} ({str(error).rstrip('.')}). "
            "Start it with `redis-server`, or set PAINTLINE_REDIS_URL."
        )

    def _among(self, key: str, names: Collection[str] | None, record: type[T]) -> list[T]:
        if names is not None and not names:
            return []
        with self.reaching():
            stored = self.client.hvals(key) if names is None else self.client.hmget(key, list(names))
        return [decode(value, record) for value in stored if value is not None]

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


class Bell:
    """Rings when a write concerns its listener. Only a hint: listeners also look by the clock."""

    def __init__(self, store: RedisStore, subscription: Any) -> None:
        self._store = store
        self._subscription = subscription

    def wait(self, seconds: float) -> bool:
        with self._store.reaching():
            return self._subscription.get_message(timeout=seconds) is not None

    def ping(self) -> None:
        """Make the bell ring, if its connection still works."""
        with self._store.reaching():
            self._subscription.ping()
