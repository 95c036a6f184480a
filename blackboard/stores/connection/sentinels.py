"""Ask Redis's sentinels which server is the primary.

redis-py believes the first sentinel that answers, and waits for each in turn. Here all are asked at once and the
latest election counts, so that a sentinel that froze with the old primary neither holds us up nor leads us back to it.
Sentinels may know one server by different addresses. Its run id shows that, and we keep to the address that we have.
"""

import queue
import threading
import time
from contextlib import suppress
from typing import Any, NamedTuple

import redis
from redis.sentinel import SentinelConnectionPool

from blackboard.stores.connection.url import Address, Service, Settings

PATIENCE_SECONDS = 1.0
LOOK_SECONDS = 1.0


class NoPrimary(redis.ConnectionError):
    """The text ends a sentence that begins with the name of our Redis."""


class Opinion(NamedTuple):
    primary: Address
    run_id: str  # of the primary's process; empty until this sentinel has heard it
    epoch: int  # of the election that chose it
    down: bool
    electing: bool  # this sentinel has begun to replace it

    def agrees_with(self, other: "Opinion") -> bool:
        return self.primary == other.primary or (self.run_id != "" and self.run_id == other.run_id)


class Sentinels:
    def __init__(self, service: Service, settings: Settings) -> None:
        self.service = service.name
        self.latest: Address | None = None  # the primary, when we last asked
        self._followed: Opinion | None = None  # whose address we keep to
        self._choosing = threading.Lock()
        self._settings = settings
        way = {name: value for name, value in settings.items() if name not in ("username", "password", "db")}
        way |= service.login | {"socket_timeout": PATIENCE_SECONDS, "socket_connect_timeout": PATIENCE_SECONDS}
        self.clients = {address: _client(address, way) for address in service.sentinels}
        self._looked = time.monotonic()

    def pool(self) -> Any:
        """Each of its connections asks `discover_master` where to go."""
        settings = dict(self._settings)
        tls = settings.pop("connection_class", None) is not None
        return SentinelConnectionPool(self.service, self, ssl=tls, **settings)  # type: ignore[no-untyped-call]

    def server(self, address: Address) -> Any:
        """A client for one of the service's servers, primary or not."""
        return _client(address, self._settings)

    def discover_master(self, _service: str = "") -> Address:
        opinions = self._opinions(enough=len(self.clients) // 2 + 1)
        with self._choosing:
            newest = _newest(opinions)
            if self._followed and self._followed.agrees_with(newest):
                newest = newest._replace(primary=self._followed.primary)
            self._followed, self.latest = newest, newest.primary
        if newest.down:
            raise NoPrimary(f"has lost its primary, {newest.primary}, and the sentinels have yet to choose another.")
        return newest.primary

    def doubt_address(self) -> None:
        """The address has failed us, so another for the same server is welcome."""
        self._followed = None

    def keep_up(self) -> None:
        """Refresh `latest` now and then, without waiting. A deposed primary may not know it, and goes on answering."""

        def look() -> None:
            with suppress(NoPrimary):
                self.discover_master()

        if time.monotonic() - self._looked > LOOK_SECONDS:
            self._looked = time.monotonic()
            threading.Thread(target=look, name="sentinels", daemon=True).start()

    def vouch_for(self, primary: Address) -> None:
        """Raises NoPrimary if a failover has begun, as it may have chosen a replica that lacks the last writes."""
        opinions = self._opinions(enough=len(self.clients))  # only the one that leads a failover knows of it
        newest = _newest(opinions)
        addresses = {other.primary for other in (*opinions, self._followed) if other and other.agrees_with(newest)}
        if primary not in addresses or any(opinion.electing for opinion in opinions):
            raise NoPrimary("is changing its primary.")

    def close(self) -> None:
        for client in self.clients.values():
            client.connection_pool.disconnect(inuse_connections=False)

    def _opinions(self, enough: int) -> list[Opinion]:
        answers: queue.SimpleQueue[Opinion | Exception] = queue.SimpleQueue()

        def ask(client: Any) -> None:
            try:
                answers.put(self._opinion(client))
            except Exception as error:  # whatever it is, the caller waits for an answer
                answers.put(error)

        for client in self.clients.values():
            threading.Thread(target=ask, args=[client], name="sentinel", daemon=True).start()
        opinions: list[Opinion] = []
        errors: list[Exception] = []
        while len(opinions) < enough and len(opinions) + len(errors) < len(self.clients):
            if isinstance(answer := answers.get(), Opinion):
                opinions.append(answer)
            else:
                errors.append(answer)
        if not opinions:
            raise NoPrimary(self._explain(errors))
        return opinions

    def _opinion(self, client: Any) -> Opinion:
        with client.pipeline(transaction=False) as both:
            both.execute_command("SENTINEL", "MASTER", self.service)
            both.execute_command("SENTINEL", "GET-MASTER-ADDR-BY-NAME", self.service)
            words, (host, port) = both.execute()
        state = {name.decode(): value.decode() for name, value in zip(words[::2], words[1::2], strict=True)}
        primary = Address(host.decode(), int(port))
        # From the promotion to the end of a failover, the flags and the run id are still those of the old primary.
        is_current = primary == (state["ip"], int(state["port"]))
        flags, run_id = (state["flags"].split(","), state["runid"]) if is_current else ([], "")
        return Opinion(primary, run_id, int(state["config-epoch"]), "s_down" in flags, "failover_in_progress" in flags)

    def _explain(self, errors: list[Exception]) -> str:
        told = " ".join(map(str, errors))
        if any(isinstance(error, redis.AuthenticationError) for error in errors) or "NOAUTH" in told:
            return "has sentinels that refused the password. Check `?sentinel_password=` in PAINTLINE_REDIS_URL."
        if "No such master" in told:
            return f"has sentinels that know no service {self.service!r}. Check PAINTLINE_REDIS_URL."
        if "unknown command" in told:
            return "is no sentinel. Give the sentinels' ports in PAINTLINE_REDIS_URL, not the servers'."
        if "CERTIFICATE_VERIFY_FAILED" in told:
            return "has sentinels whose certificate is not trusted, or not for that host. Check PAINTLINE_CA_FILE."
        return f"has no sentinel that answers ({min(map(str, errors)).rstrip('.')}). Check PAINTLINE_REDIS_URL."


def _newest(opinions: list[Opinion]) -> Opinion:
    return max(opinions, key=lambda opinion: (opinion.epoch, not opinion.down))


def _client(address: Address, settings: Settings) -> Any:
    return redis.Redis.from_pool(redis.ConnectionPool(**settings | address._asdict()))
