"""One deployed agent. Other threads only listen and keep the lease; the main thread does all the deciding."""

import logging
import queue
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from enum import Enum

import msgspec

from blackboard.board import Blackboard
from blackboard.errors import NoLine, PaintlineError, Unreachable, UnreadableLine
from blackboard.line import Line
from blackboard.stores.redis import RedisStore
from blackboard.stores.redis_layout import NewerFormat
from workstation_agent import trace
from workstation_agent.agent import Agent
from workstation_agent.protocol import membership
from workstation_agent.protocol.messages import MAX_BYTES, Message, encode
from workstation_agent.servers import Servers
from workstation_agent.transports.bell import BellListener
from workstation_agent.transports.rabbitmq import TAP, Link, key_of
from workstation_agent.watchdog import Watchdog, tick_seconds

log = logging.getLogger("paintline.agent")
LONGEST_PAUSE_SECONDS = 2.0
LONGEST_THOUGHT_SECONDS = 120.0  # a main thread that is away for longer is hung, and loses its lease
INBOX_LIMIT = 10_000


class Signal(Enum):
    BELL = "bell"
    AGAIN = "again"  # we wrote something, and may have more to do
    CONNECTED = "connected"
    STOP = "stop"


class AgentProcess:
    """`on_healthy` is called about once a second, while both servers answer."""

    def __init__(self, name: str, servers: Servers, on_healthy: Callable[[], None] = lambda: None) -> None:
        self._born = time.monotonic()
        self._inbox: queue.SimpleQueue[bytes | Signal] = queue.SimpleQueue()
        self._store = RedisStore(servers.redis_url, servers.line, servers.ca_file)
        self._link = Link(servers, key_of(name), self._arrived, self._link_changed)
        self._bell = BellListener(self._store, name, lambda: self._inbox.put(Signal.BELL))
        self._agent = Agent(name, Blackboard(self._store), self._send, self._note)
        self._watchdog = Watchdog(self._agent)
        self._on_healthy = on_healthy
        self._stopping = False
        self._has_connected = False
        self._in_doubt = True  # something may have been missed since we last took part
        self._next_tick = self._born
        self._tick_seconds = 1.0
        self._version = 0  # of the line, at the last tick
        self._pause = 0.0
        self._troubles: dict[str, str | None] = {}

    def stop(self) -> None:
        """Safe in a signal handler. The lease is left to run out, so a quick restart moves no part."""
        self._stopping = True
        self._inbox.put(Signal.STOP)

    def run(self) -> None:
        """Returns after `stop`. Raises Dismissed when another process has taken over, or the workstation is retired."""
        threading.Thread(target=self._keep_lease_while_thinking, name="lease", daemon=True).start()
        try:
            with self._link, self._bell:
                while not self._stopping:
                    self._turn_or_pause()
                    self._link.flush()
        finally:
            self._stopping = True

    def _turn_or_pause(self) -> None:
        try:
            self._turn()
        except NewerFormat:
            raise
        except (Unreachable, NoLine, UnreadableLine) as error:
            self._report("Redis", str(error))
            self._in_doubt = True
            self._pause = min(2 * self._pause + 0.1, LONGEST_PAUSE_SECONDS)
            self._next_tick = time.monotonic() + self._pause

    def _turn(self) -> None:
        if time.monotonic() >= self._next_tick:
            self._tick()
            # Counted from the end, or ticks that outlast their period would leave no time for messages.
            self._next_tick = time.monotonic() + self._tick_seconds
            return
        try:
            event = self._inbox.get(timeout=max(0.0, self._next_tick - time.monotonic()))
        except queue.Empty:
            return
        if event is Signal.CONNECTED:
            self._has_connected = self._in_doubt = True
            self._next_tick = time.monotonic()
        elif self._in_doubt or event is Signal.STOP:
            return
        elif isinstance(event, bytes):
            self._after(self._agent.receive(event))
        else:
            if event is Signal.BELL:
                self._agent.board.read()
            self._after(self._agent.look())

    def _tick(self) -> None:
        agent = self._agent
        line = agent.board.read()
        if line.version < self._version:
            log.warning(
                "%s: Redis has gone back to an older state. Check `paintline show` against the floor.", agent.name
            )
        self._version, self._tick_seconds = line.version, tick_seconds(line)
        if not agent.incarnation and agent.name in line.setup.shop.workstations:
            agent.incarnation = self._incarnation(line)
        if not (self._has_connected and self._link.works):
            # Cut off from its peers, an agent lets its lease run out so that they can go on without it.
            if agent.incarnation:
                membership.check_fence(line, agent.name, agent.incarnation)
            return
        if self._in_doubt and not agent.join():
            agent.write(lambda line: membership.retry(line, timed_out=False))
        self._watchdog.tick(time.monotonic())
        if self._in_doubt:
            self._recovered()  # only now: a replica or a full Redis answers reads, and refuses just the renewal
        self._on_healthy()
        self._after(agent.look())

    def _incarnation(self, line: Line) -> int:
        """Our start by the store's clock, so that of two processes the newer wins even if it joined first."""
        now, holder = int(self._store.now() * 1e6), line.agents.get(self._agent.name, 0)
        clock_was_set_back = holder > now
        return holder + 1 if clock_was_set_back else now - int((time.monotonic() - self._born) * 1e6)

    def _recovered(self) -> None:
        if self._troubles.pop("Redis", None):
            self._bell.reconnect()
        self._in_doubt, self._pause = False, 0.0
        log.info("%s is taking part in %s", self._agent.name, self._store.describe())

    def _keep_lease_while_thinking(self) -> None:
        """Losing the lease over a large batch would reopen the plan, and the same long thought would begin again."""
        while not self._stopping:
            time.sleep(self._tick_seconds)
            overdue = time.monotonic() - self._next_tick
            if 0 < overdue < LONGEST_THOUGHT_SECONDS and self._link.works and not self._in_doubt:
                with suppress(PaintlineError):
                    self._store.renew(self._agent.name, self._agent.dropped)

    def _arrived(self, _key: str, body: bytes) -> None:
        if self._inbox.qsize() < INBOX_LIMIT:
            self._inbox.put(body if len(body) <= MAX_BYTES else b"")  # counted as unreadable, without being kept

    def _after(self, wrote: bool) -> None:
        if wrote:
            self._inbox.put(Signal.AGAIN)

    def _send(self, message: Message) -> None:
        self._link.publish(key_of(message.receiver), encode(message))

    def _note(self, entry: trace.Entry) -> None:
        if entry["type"] == "silent":
            log.warning("%s has been silent for a lease period; carrying on without it", entry["workstation"])
        elif entry["type"] == "back":
            log.info("%s is back after a silence", entry["workstation"])
        self._link.publish(TAP, msgspec.json.encode(entry))

    def _link_changed(self, failure: str | None) -> None:
        self._report("RabbitMQ", failure)
        if failure is None:
            self._inbox.put(Signal.CONNECTED)

    def _report(self, server: str, trouble: str | None) -> None:
        """One line for each new trouble, however often we retry."""
        if trouble and trouble != self._troubles.get(server):
            log.warning("%s: %s Still trying.", self._agent.name, trouble)
        self._troubles[server] = trouble
