"""One deployed agent. Other threads only listen and keep the lease; the main thread does all the deciding."""

import logging
import queue
import threading
import time
from collections.abc import Callable
from contextlib import suppress

import msgspec

from blackboard.board import Blackboard
from blackboard.errors import NoLine, PaintlineError, Unreachable, UnreadableLine
from blackboard.stores.redis import RedisStore
from blackboard.stores.redis_layout import NewerFormat
from workstation_agent import trace
from workstation_agent.agent import Agent
from workstation_agent.protocol.messages import MAX_BYTES, Message, encode
from workstation_agent.routine import Routine, Signal
from workstation_agent.servers import Servers
from workstation_agent.transports.bell import BellListener
from workstation_agent.transports.rabbitmq import TAP, Link, key_of

log = logging.getLogger("paintline.agent")
LONGEST_THOUGHT_SECONDS = 120.0  # a main thread that is away for longer is hung, and loses its lease
INBOX_LIMIT = 10_000


class AgentProcess:
    """`on_healthy` is called about once a second, while both servers answer."""

    def __init__(self, name: str, servers: Servers, on_healthy: Callable[[], None] = lambda: None) -> None:
        self._inbox: queue.SimpleQueue[bytes | Signal] = queue.SimpleQueue()
        self._store = RedisStore(servers.redis_url, servers.line, servers.ca_file)
        self._link = Link(servers, key_of(name), self._arrived, self._link_changed)
        self._bell = BellListener(self._store, name, lambda: self._inbox.put(Signal.BELL))
        self._agent = Agent(name, Blackboard(self._store), self._send, self._note)
        self._routine = Routine(self._agent, time.monotonic, lambda: self._inbox.put(Signal.AGAIN))
        self._on_healthy = on_healthy
        self._stopping = False
        self._has_connected = False
        self._troubles: dict[str, str | None] = {}

    def stop(self) -> None:
        """Safe in a signal handler. The lease is left to run out, so a quick restart moves no part."""
        self._stopping = True
        self._inbox.put(Signal.AGAIN)  # wakes the main thread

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
            self._routine.back_off()

    def _turn(self) -> None:
        wait = self._routine.next_tick - time.monotonic()
        if wait <= 0:
            self._tick()
            return
        try:
            event = self._inbox.get(timeout=wait)
        except queue.Empty:
            return
        self._has_connected |= event is Signal.CONNECTED
        if not self._stopping:
            self._routine.handle(event)

    def _tick(self) -> None:
        linked, was_in_doubt = self._has_connected and self._link.works, self._routine.in_doubt
        self._routine.tick(linked=linked)
        if not linked:
            return
        if was_in_doubt:
            if self._troubles.pop("Redis", None):
                self._bell.reconnect()
            log.info("%s is taking part in %s", self._agent.name, self._store.describe())
        self._on_healthy()

    def _keep_lease_while_thinking(self) -> None:
        """Losing the lease over a large batch would reopen the plan, and the same long thought would begin again."""
        while not self._stopping:
            time.sleep(self._routine.tick_seconds)
            overdue = time.monotonic() - self._routine.next_tick
            if 0 < overdue < LONGEST_THOUGHT_SECONDS and self._link.works and not self._routine.in_doubt:
                with suppress(PaintlineError):
                    self._store.renew(self._agent.name, self._agent.dropped)

    def _arrived(self, _key: str, body: bytes) -> None:
        if self._inbox.qsize() < INBOX_LIMIT:
            self._inbox.put(body if len(body) <= MAX_BYTES else b"")  # counted as unreadable, without being kept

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
