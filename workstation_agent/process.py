"""One deployed agent. Two threads only listen, to RabbitMQ and to the bell; the main thread does all the deciding."""

import logging
import queue
import threading
import time
from collections.abc import Callable
from enum import Enum

import msgspec

from blackboard.board import Blackboard
from blackboard.errors import NoLine, Unreachable
from blackboard.stores.redis import TIMEOUT_SECONDS, RedisStore
from workstation_agent import trace
from workstation_agent.agent import Agent
from workstation_agent.protocol import membership
from workstation_agent.protocol.messages import Message, encode
from workstation_agent.servers import Servers
from workstation_agent.transports.rabbitmq import TAP, Link, key_of
from workstation_agent.watchdog import Watchdog, tick_seconds

log = logging.getLogger("paintline.agent")
LONGEST_PAUSE_SECONDS = 2.0


class Signal(Enum):
    BELL = "bell"
    AGAIN = "again"  # we wrote something, and may have more to do
    CONNECTED = "connected"
    STOP = "stop"


class AgentProcess:
    """`on_healthy` is called about once a second, while both servers answer."""

    def __init__(self, name: str, servers: Servers, on_healthy: Callable[[], None] = lambda: None) -> None:
        self._inbox: queue.SimpleQueue[bytes | Signal] = queue.SimpleQueue()
        self._store = RedisStore(servers.redis_url, servers.line, servers.ca_file)
        self._link = Link(servers, key_of(name), lambda _, body: self._inbox.put(body), self._link_changed)
        self._agent = Agent(name, Blackboard(self._store), self._send, self._note)
        self._watchdog = Watchdog(self._agent)
        self._on_healthy = on_healthy
        self._stopping = False
        self._in_doubt = True  # something may have been missed since we last took part
        self._next_tick = 0.0
        self._pause = 0.0
        self._troubles: dict[str, str | None] = {}

    def stop(self) -> None:
        """Safe in a signal handler. The lease is left to run out, so a quick restart moves no part."""
        self._stopping = True
        self._inbox.put(Signal.STOP)

    def run(self) -> None:
        """Returns after `stop`. Raises Dismissed when another process has taken over, or the workstation is retired."""
        threading.Thread(target=self._listen_for_bell, name="bell", daemon=True).start()
        with self._link:
            while not self._stopping:
                try:
                    self._turn()
                except (Unreachable, NoLine) as error:
                    self._report("Redis", str(error))
                    self._in_doubt = True
                    self._pause = min(2 * self._pause + 0.1, LONGEST_PAUSE_SECONDS)
                    self._next_tick = time.monotonic() + self._pause
                self._link.flush()

    def _turn(self) -> None:
        if time.monotonic() >= self._next_tick:
            self._tick()
            return
        try:
            event = self._inbox.get(timeout=max(0.0, self._next_tick - time.monotonic()))
        except queue.Empty:
            return
        if event is Signal.CONNECTED:
            self._in_doubt, self._next_tick = True, 0.0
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
        self._next_tick = time.monotonic() + tick_seconds(line)
        self._pause = 0.0
        self._report("Redis", None)
        if not self._link.works:
            # Cut off from its peers, an agent lets its lease run out so that they can go on without it.
            if agent.incarnation:
                membership.check_fence(line, agent.name, agent.incarnation)
            return
        if self._in_doubt:
            if not agent.join():
                agent.write(lambda line: membership.retry(line, timed_out=False))
            self._in_doubt = False
            log.info("%s is taking part in %s", agent.name, self._store.describe())
        self._watchdog.tick(time.monotonic())
        self._on_healthy()
        self._after(agent.look())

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

    def _listen_for_bell(self) -> None:
        while not self._stopping:
            try:
                with self._store.bell(self._agent.name) as bell:
                    while not self._stopping:
                        if not bell.wait(TIMEOUT_SECONDS):
                            bell.ping()
                            if not bell.wait(TIMEOUT_SECONDS):
                                break
                        self._inbox.put(Signal.BELL)
            except Unreachable:
                time.sleep(LONGEST_PAUSE_SECONDS / 4)  # the main thread reports it
