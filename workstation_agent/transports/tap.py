"""Listen to a line's traffic. The broker copies it, so a listener takes nothing from an agent and never slows one."""

import os
import queue
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import msgspec

from blackboard.errors import Unreachable
from workstation_agent import trace
from workstation_agent.protocol.messages import Unreadable, decode
from workstation_agent.servers import Servers
from workstation_agent.transports.brokers import PATIENCE_SECONDS
from workstation_agent.transports.rabbitmq import TAP, Link


@contextmanager
def tap(servers: Servers, on_entry: trace.Tracer, on_state: Callable[[str | None], None]) -> Iterator[Link]:
    """Both callbacks run on the link's thread, as `Link` describes."""

    def on_message(key: str, body: bytes) -> None:
        try:
            entry = _note(body) if key == TAP else trace.of_message(decode(body))
        except Unreadable:
            return
        on_entry(entry)

    with Link(servers, TAP, on_message, on_state) as link:
        yield link


def check_broker(servers: Servers) -> str:
    """Raise Unreachable unless a message gets through RabbitMQ and back. Returns the broker's version."""
    states: queue.SimpleQueue[str | None] = queue.SimpleQueue()
    with Link(servers, "check", lambda key, body: None, states.put) as link:
        if failure := states.get():
            raise Unreachable(failure)
        return link.broker_version


def carries(sender: Servers, receiver: Servers) -> bool:
    """Whether a message sent through one node arrives at another, as it does only within one cluster."""
    key, arrived = f"check:{os.urandom(6).hex()}", threading.Event()
    deadline = time.monotonic() + PATIENCE_SECONDS
    with (
        Link(receiver, key, lambda key, body: arrived.set(), lambda failure: None),
        Link(sender, "check", lambda key, body: None, lambda failure: None) as link,
    ):
        while not arrived.wait(0.1) and time.monotonic() < deadline:
            link.publish(key, b"")
            link.flush()
    return arrived.is_set()


class _Note(msgspec.Struct):
    """What every note has."""

    type: str
    sender: str = msgspec.field(name="from")
    parts: list[str] = []


def _note(body: bytes) -> trace.Entry:
    try:
        msgspec.json.decode(body, type=_Note)
        return msgspec.json.decode(body, type=trace.Entry)
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
        raise Unreadable(str(error)) from None
