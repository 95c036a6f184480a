"""The way to a line's Redis. It knows nothing of what is stored there."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, cast

import redis

from blackboard.addresses import check_password, without_password
from blackboard.errors import BadInput, Unreachable
from blackboard.stores.connection.sentinels import NoPrimary, Sentinels
from blackboard.stores.connection.troubles import explain
from blackboard.stores.connection.url import EXAMPLES, Address, read_url
from blackboard.stores.redis_layout import damaged

REPLICA_MILLISECONDS = 2000  # less than the socket's own time-out
SCRATCH_SECONDS = 60
CHANGED = "has changed its primary."


class Connection:
    def __init__(self, url: str, ca_file: str | None = None) -> None:
        check_password(url)
        self.where = without_password(url)
        try:
            settings, service = read_url(url, ca_file)
            self.sentinels = Sentinels(service, settings) if service else None
            self._pool: Any = self.sentinels.pool() if self.sentinels else redis.ConnectionPool(**settings)
            self._pool.make_connection()  # meets unknown options in the URL now
        except (ValueError, TypeError, redis.RedisError):
            raise BadInput(f"{self.where} is not a valid Redis URL; write it like {EXAMPLES}") from None
        self.client: Any = redis.Redis.from_pool(self._pool)
        self.fails_over = service is not None

    def get_confirmed(self, key: str, scratch_key: str) -> bytes | None:
        """A key's value, once no failover can take it back, nor anything that was written before it."""
        with self.reaching():
            if not self.sentinels:
                return cast(bytes | None, self.client.get(key))
            # WAIT speaks only for its own connection's writes. A replica that has this one has all earlier ones.
            with self.client.client() as one:
                value: bytes | None = one.get(key)
                one.set(scratch_key, "", ex=SCRATCH_SECONDS)
                if not one.wait(1, REPLICA_MILLISECONDS):
                    raise Unreachable(f"Redis at {self.where} has no replica that answers. Start one.")
                self.sentinels.vouch_for(Address(one.connection.host, one.connection.port))
        return value

    @contextmanager
    def bell(self, channel: str) -> Iterator["Bell"]:
        with self.client.pubsub() as subscription:
            with self.reaching():
                subscription.subscribe(channel)
            yield Bell(self, subscription)

    def close(self) -> None:
        self.client.close()
        if self.sentinels:
            self.sentinels.close()

    @contextmanager
    def reaching(self) -> Iterator[None]:
        """Turn whatever goes wrong with Redis into one line for a person."""
        try:
            self._leave_deposed_primary()
            yield
        except (redis.RedisError, OSError) as error:
            if "WRONGTYPE" in str(error):
                raise damaged("one of its keys holds the wrong kind of value") from None
            # A fresh connection may find the new primary behind the same name.
            self._pool.disconnect(inuse_connections=False)
            if self.sentinels and not isinstance(error, NoPrimary):
                self.sentinels.doubt_address()
            raise Unreachable(explain(error, self.where, fails_over=self.fails_over)) from None

    def _leave_deposed_primary(self) -> None:
        if self.sentinels:
            self.sentinels.keep_up()
            if self._pool.master_address not in (None, self.sentinels.latest):
                self._pool.get_master_address()  # the pool then drops its connections to any other
                raise NoPrimary(CHANGED)  # what the caller last saw may be gone


class Bell:
    """Rings when a write concerns its listener. Only a hint: listeners also look by the clock."""

    def __init__(self, connection: Connection, subscription: Any) -> None:
        self._connection = connection
        self._subscription = subscription

    def wait(self, seconds: float) -> bool:
        with self._connection.reaching():
            sentinels, socket = self._connection.sentinels, self._subscription.connection
            if sentinels and sentinels.latest != (socket.host, socket.port):
                raise NoPrimary(CHANGED)
            return self._subscription.get_message(timeout=seconds) is not None

    def ping(self) -> None:
        """Make the bell ring, if its connection still works."""
        with self._connection.reaching():
            self._subscription.ping()
