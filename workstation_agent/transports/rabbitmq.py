"""RabbitMQ: one direct exchange for each line, and one private queue for each listener.

Messages are disposable, so nothing is persistent, confirmed or acknowledged. A link instead sends itself a
probe every second. That one test finds a half-open socket, a blocked broker and a lost queue or binding alike.
"""

import logging
import os
import ssl
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import pika
from pika import exceptions

from blackboard.addresses import line_prefix, without_password
from blackboard.errors import BadInput
from workstation_agent.servers import Servers

TAP = "tap"  # listeners on this key get a copy of everything
PROBE_SECONDS = 1.0
PATIENCE_SECONDS = 5.0
QUEUE_LIMITS = {"x-max-length": 20_000, "x-max-length-bytes": 32 << 20}  # past them, the oldest are dropped
_COPIED = pika.BasicProperties(headers={"BCC": [TAP]})

logging.getLogger("pika").setLevel(logging.CRITICAL + 1)  # we report each failure ourselves, in one line


def key_of(workstation: str) -> str:
    return f"to:{workstation}"


def parameters(servers: Servers) -> pika.URLParameters:
    try:
        if not servers.amqp_url.startswith(("amqp://", "amqps://")):
            raise ValueError
        settings = pika.URLParameters(servers.amqp_url)
    except (ValueError, TypeError, SyntaxError, OSError):
        where = without_password(servers.amqp_url)
        raise BadInput(f"{where} is not a valid RabbitMQ URL; write it like amqp://user:password@host:5672/") from None
    if servers.ca_file and settings.ssl_options:
        try:
            settings.ssl_options.context.load_verify_locations(servers.ca_file)
        except (ssl.SSLError, OSError) as error:
            raise BadInput(f"{servers.ca_file} holds no usable certificate ({error})") from None
    settings.socket_timeout = settings.stack_timeout = settings.blocked_connection_timeout = PATIENCE_SECONDS
    return settings


class Link:
    """Listens on one key from a thread of its own, and reconnects without end.

    `on_message` gets the routing key and the body. `on_state` gets None once the link works, and the reason
    each time that it fails. Both run on the link's thread and must not block.
    """

    def __init__(
        self,
        servers: Servers,
        key: str,
        on_message: Callable[[str, bytes], None],
        on_state: Callable[[str | None], None],
    ) -> None:
        self._parameters = parameters(servers)
        self._where = without_password(servers.amqp_url)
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
        self._heard: float | None = None  # when a probe last came back on this connection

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
        if self._heard is not None:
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
            self._failure = self._channel = None
            # A fresh name: the broker may still hold the last one for a connection that it thinks is alive.
            self._queue = f"{self._exchange}:{os.urandom(6).hex()}"
            self._connection = connection = pika.SelectConnection(
                self._parameters, self._opened, self._closed, self._closed
            )
            connection.ioloop.call_later(PROBE_SECONDS, lambda: self._probe(time.monotonic()))
            try:
                connection.ioloop.start()
            except (exceptions.AMQPError, OSError) as error:
                self._failure = self._failure or self._explain(error)
            connection.ioloop.close()
            pause = 0.1 if self._heard is not None else min(2 * pause + 0.1, 3.0)
            self._heard = None
            self._outbox.clear()
            if not self._stopping.is_set():
                self._on_state(self._failure)

    def _opened(self, connection: Any) -> None:
        connection.add_on_connection_blocked_callback(
            lambda *_: self._fail(f"RabbitMQ at {self._where} has a memory or disk alarm, and accepts no messages.")
        )
        connection.channel(on_open_callback=self._declare)

    def _declare(self, channel: Any) -> None:
        self._channel = channel
        channel.add_on_close_callback(self._closed)
        channel.add_on_cancel_callback(lambda _: self._fail(f"RabbitMQ at {self._where} deleted our queue."))
        # pika sends each of these once the one before is answered.
        channel.exchange_declare(self._exchange, "direct", auto_delete=True, callback=_ignore)
        channel.queue_declare(self._queue, exclusive=True, arguments=QUEUE_LIMITS, callback=_ignore)
        for key in (self._key, self._queue):
            channel.queue_bind(self._queue, self._exchange, key, callback=_ignore)
        channel.basic_consume(self._queue, self._deliver, auto_ack=True, callback=lambda _: self._send_probe())

    def _deliver(self, _channel: Any, method: Any, _properties: Any, body: bytes) -> None:
        if method.routing_key != self._queue:
            self._on_message(method.routing_key, body)
            return
        first, self._heard = self._heard is None, time.monotonic()
        if first:
            self._on_state(None)

    def _probe(self, since: float) -> None:
        if self._stopping.is_set() or time.monotonic() - (self._heard or since) > PATIENCE_SECONDS:
            self._fail(f"RabbitMQ at {self._where} has stopped answering.")
            return
        if self._heard is not None:
            self._send_probe()
        self._connection.ioloop.call_later(PROBE_SECONDS, lambda: self._probe(since))

    def _send_probe(self) -> None:
        if self._channel.is_open:
            self._channel.basic_publish(self._exchange, self._queue, b"")

    def _drain(self) -> None:
        while self._outbox and self._channel is not None and self._channel.is_open:
            key, body = self._outbox.popleft()
            self._channel.basic_publish(self._exchange, key, body, None if key == TAP else _COPIED)

    def _closed(self, source: Any, error: BaseException) -> None:
        if source is self._connection:
            self._failure = self._failure or self._explain(error)
            source.ioloop.stop()
        elif self._connection.is_open:
            self._fail(self._explain(error))

    def _fail(self, reason: str) -> None:
        self._failure = self._failure or reason
        connection = self._connection
        if connection.is_open:
            # A polite close would wait for a broker that may never answer, and pika has no public way to hang up.
            connection._terminate_stream(exceptions.StreamLostError(reason))
        elif not (connection.is_closed or connection.is_closing):
            connection.close()

    def _explain(self, error: BaseException) -> str:
        told = repr(error)
        if "ProbableAuthenticationError" in told or "ACCESS_REFUSED" in told:
            return f"RabbitMQ at {self._where} refused the user or the password. Check PAINTLINE_AMQP_URL."
        if "ProbableAccessDeniedError" in told or "NOT_ALLOWED" in told:
            return f"RabbitMQ at {self._where} refused access to that virtual host. Check PAINTLINE_AMQP_URL."
        if "CERTIFICATE_VERIFY_FAILED" in told:
            return f"RabbitMQ at {self._where} has a certificate that is not trusted. Set PAINTLINE_CA_FILE."
        if self._heard is not None:
            return f"lost the connection to RabbitMQ at {self._where}."
        return f"cannot reach RabbitMQ at {self._where}. Start it with `rabbitmq-server`, or set PAINTLINE_AMQP_URL."


def _ignore(_reply: object) -> None:
    """Without a callback, pika would not wait for the broker's answer."""
