"""The way to a line's Redis. It knows nothing of what is stored there."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from blackboard.addresses import without_password
from blackboard.errors import BadInput, Unreachable
from blackboard.stores.connection.troubles import explain
from blackboard.stores.redis_layout import damaged

TIMEOUT_SECONDS = 5.0


class Connection:
    def __init__(self, url: str, ca_file: str | None = None) -> None:
        self.where = without_password(url)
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

    def get_confirmed(self, key: str, scratch_key: str) -> bytes | None:
        """A key's value, once no failover can take it back, nor anything that was written before it."""
        with self.reaching():
            value: bytes | None = self.client.get(key)
        return value

    @contextmanager
    def bell(self, channel: str) -> Iterator["Bell"]:
        with self.client.pubsub() as subscription:
            with self.reaching():
                subscription.subscribe(channel)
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
            raise Unreachable(explain(error, self.where)) from None


class Bell:
    """Rings when a write concerns its listener. Only a hint: listeners also look by the clock."""

    def __init__(self, connection: Connection, subscription: Any) -> None:
        self._connection = connection
        self._subscription = subscription

    def wait(self, seconds: float) -> bool:
        with self._connection.reaching():
            return self._subscription.get_message(timeout=seconds) is not None

    def ping(self) -> None:
        """Make the bell ring, if its connection still works."""
        with self._connection.reaching():
            self._subscription.ping()
