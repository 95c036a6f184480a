"""RabbitMQ: one direct exchange for each line, and one private queue for each listener.

Messages are disposable, so nothing is persistent, confirmed or acknowledged. A link instead sends itself a
probe every second. That one test finds a half-open socket and a lost queue, binding or exchange alike.
"""

import logging
import math
import os
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import closing, suppress
from typing import Any

import pika
from pika import exceptions

from blackboard.addresses import line_prefix
from workstation_agent.servers import Servers
from workstation_agent.transports.brokers import LARGEST_BODY, PATIENCE_SECONDS, brokers_of

TAP = "tap"  # listeners on this key get a copy of everything
PROBE_SECONDS = 1.0
# Past either limit, the oldest messages are dropped.
QUEUE_ARGUMENTS = {"x-queue-type": "classic", "x-max-length": 20_000, "x-max-length-bytes": 2 * LARGEST_BODY}
_PROBE = pika.BasicProperties(type="probe")
_COPIED = pika.BasicProperties(headers={"BCC": [TAP]})

logging.getLogger("pika").setLevel(logging.CRITICAL + 1)  # we report each failure ourselves, in one line


def key_of(workstation: str) -> str:
    return f"to:{workstation}"


class Link:
    """Listens on one key from a thread of its own, and reconnects without end, to each node in turn.

    `on_message` gets the routing key and the body, which is empty for a message too large to take in. `on_state`
    gets None once the link works, and the reason when it is lost or every node has failed. Both run on the link's
    thread and must not block.
    """

    def __init__(
        self,
        servers: Servers,
        key: str,
        on_message: Callable[[str, bytes], None],
        on_state: Callable[[str | None], None],
    ) -> None:
        self.broker_version = ""
        self._brokers = deque(brokers_of(servers))
        self._broker = self._brokers[0]
        self._exchange = line_prefix(servers.line)
        self._key = key
        self._on_message = on_message
        self._on_state = on_state
        self._outbox: deque[tuple[str, bytes]] = deque()
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="rabbitmq", daemon=True)
        self._connection: Any = None
        self._channel: Any = None
        self._queue = ""
        self._failure: str | None = None
        self._heard: float | None = None  # when a probe last came back; None until the link works
        self._deadline = 0.0  # for the next probe to come back

    def __enter__(self) -> "Link":
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stopping.set()
        self._on_link_thread(lambda: self._fail("closed"))
        self._thread.join(1.0)

    @property
    def works(self) -> bool:
        heard = self._heard
        return heard is not None and time.monotonic() - heard < 2.5 * PROBE_SECONDS

    def publish(self, key: str, body: bytes) -> None:
        """Queue a message for the next `flush`. While the link is down it is lost."""
        if self._heard is not None and len(body) <= LARGEST_BODY:
            self._outbox.append((key, body))

    def flush(self) -> None:
        if self._outbox:
            self._on_link_thread(self._drain)

    def _on_link_thread(self, action: Callable[[], None]) -> None:
        with suppress(AttributeError, AssertionError, OSError):  # between two connections
            self._connection.ioloop.add_callback_threadsafe(action)

    def _run(self) -> None:
        pause = 0.0
        while not self._stopping.wait(pause):
            failures = self._try_each_node()
            pause = 0.1 if self._heard is not None else min(2 * pause + 0.1, 3.0)
            self._heard = None
            self._outbox.clear()
            if failures and not self._stopping.is_set():
                self._on_state(" ".join(failures))

    def _try_each_node(self) -> list[str]:
        """Returns when one that worked is lost, or when none does. The node that failed last is tried last."""
        failures = []
        for _ in range(len(self._brokers)):
            self._broker = self._brokers[0]
            self._brokers.rotate(-1)
            try:
                self._serve_one_connection()
            except Exception as error:  # whatever ended it, this thread must live to make the next one
                self._failure = self._failure or self._explain(error)
            if self._heard is not None or self._stopping.is_set() or self._failure is None:
                return [self._failure] if self._failure else []
            failures.append(self._failure)
        return sorted(failures)  # the same words for the same trouble, whichever node was first

    def _serve_one_connection(self) -> None:
        self._failure = self._channel = None
        # A fresh name: the broker may still hold the last one for a connection that it thinks is alive.
        self._queue = f"{self._exchange}:{os.urandom(6).hex()}"
        self._deadline = math.inf  # pika times the handshake
        self._connection = pika.SelectConnection(self._broker.parameters, self._opened, self._closed, self._closed)
        with closing(self._connection.ioloop) as loop:
            loop.call_later(PROBE_SECONDS, self._probe)
            loop.start()

    def _opened(self, connection: Any) -> None:
        self._expect_probe()
        self.broker_version = str(connection.server_properties.get("version", ""))
        connection.add_on_connection_blocked_callback(self._blocked)
        connection.add_on_connection_unblocked_callback(self._unblocked)
        connection.channel(on_open_callback=self._declare)

    def _declare(self, channel: Any) -> None:
        self._channel = channel
        channel.add_on_close_callback(self._channel_closed)
        channel.add_on_cancel_callback(lambda _: self._fail(f"{self._broker} deleted our queue."))
        # pika sends each of these once the one before is answered.
        channel.exchange_declare(self._exchange, "direct", auto_delete=True, callback=_ignore)
        channel.queue_declare(self._queue, exclusive=True, arguments=QUEUE_ARGUMENTS, callback=_ignore)
        channel.queue_bind(self._queue, self._exchange, self._key, callback=_ignore)
        channel.basic_consume(self._queue, self._deliver, auto_ack=True, callback=lambda _: self._send_probe())

    def _deliver(self, _channel: Any, method: Any, properties: Any, body: bytes) -> None:
        if properties.type != _PROBE.type:
            self._on_message(method.routing_key, body)
        elif body == self._queue.encode() and self._deadline < math.inf:
            self._expect_probe()
            first, self._heard = self._heard is None, time.monotonic()
            if first:
                self._on_state(None)

    def _blocked(self, *_: object) -> None:
        # Stay connected. A blocked broker reads nothing, not even a hang-up, so each new try would leave a
        # connection and a queue behind, just when it is short of memory.
        self._heard, self._deadline = None, math.inf
        self._on_state(f"{self._broker} has a memory or disk alarm, and accepts no messages. Free memory or disk.")

    def _unblocked(self, *_: object) -> None:
        self._expect_probe()
        self._send_probe()

    def _expect_probe(self) -> None:
        self._deadline = time.monotonic() + PATIENCE_SECONDS

    def _probe(self) -> None:
        if self._stopping.is_set() or time.monotonic() > self._deadline:
            self._fail(f"{self._broker} has stopped answering.")
            return
        if self._heard is not None:
            self._send_probe()
        self._connection.ioloop.call_later(PROBE_SECONDS, self._probe)

    def _send_probe(self) -> None:
        if self._channel is not None and self._channel.is_open:
            self._channel.basic_publish(self._exchange, self._key, self._queue.encode(), _PROBE)

    def _drain(self) -> None:
        while self._outbox and self._channel is not None and self._channel.is_open:
            key, body = self._outbox.popleft()
            self._channel.basic_publish(self._exchange, key, body, None if key == TAP else _COPIED)

    def _channel_closed(self, _channel: Any, error: BaseException) -> None:
        if self._connection.is_open:
            # The exchange goes with its last listener, who may leave just as we arrive: that is worth no report.
            raced = self._heard is None and "NOT_FOUND - no exchange" in repr(error)
            self._fail(None if raced else self._explain(error))

    def _closed(self, connection: Any, error: BaseException) -> None:
        if isinstance(error, exceptions.MessageBodyTooLargeError):
            # pika hangs up on such a message. It dies with our queue, so it cannot come again.
            self._on_message(self._key, b"")
        if not isinstance(error, _HungUp):
            self._failure = self._failure or self._explain(error)
        connection.ioloop.stop()

    def _fail(self, reason: str | None) -> None:
        self._failure = self._failure or reason
        connection = self._connection
        if connection.is_open:
            # A polite close would wait for a broker that may never answer, and pika has no public way to hang up.
            connection._terminate_stream(_HungUp())
        elif not (connection.is_closed or connection.is_closing):
            connection.close()

    def _explain(self, error: BaseException) -> str:
        return self._broker.explain(error, worked=self._heard is not None)


class _HungUp(exceptions.StreamLostError):
    """We ended the connection ourselves, and have noted why."""


def _ignore(_reply: object) -> None:
    """Without a callback, pika would not wait for the broker's answer."""
