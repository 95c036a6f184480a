"""The four messages of section 3.1.1, and their form on the wire."""

from typing import Annotated, Literal, get_args

import msgpack
import msgspec

WIRE_VERSION = 1
MAX_BYTES = 1 << 20
MAX_PARTS = 1000  # keeps a message with the longest ids under MAX_BYTES; later passes move the rest

Type = Literal["request", "release", "failure", "acknowledgement"]
TYPES: tuple[Type, ...] = get_args(Type)


class Message(msgspec.Struct, frozen=True, kw_only=True, gc=False):
    wire: int = WIRE_VERSION
    type: Type
    sender: str
    receiver: str
    incarnation: int
    stamp: tuple[int, int]  # negotiation and pass
    version: int  # of the blackboard, as the sender knew it; the receiver catches up to it first
    parts: tuple[str, ...] = ()
    amount: Annotated[int, msgspec.Meta(ge=0, le=MAX_PARTS)] = 0  # of a request: how many parts would help
    reached: tuple[str, ...] = ()  # of a failure: the workstations that the failed scan visited

    # Where parts have deadlines, a workstation may search once for each stretch of its time.
    after: int = 0  # names the search that a request is part of: only parts that may end after this cycle help it
    reached_after: tuple[int, ...] = ()  # for each of `reached`, its own `after`; left out where all are 0
    declines: bool = False  # of a failure: it answers a release, and not a request


class Unreadable(Exception):
    """A peer's mistake, never ours: the message is counted and dropped."""


_SENT_WHEN_SET = ("after", "reached_after", "declines")


def encode(message: Message) -> bytes:
    fields = msgspec.structs.asdict(message)
    for name in _SENT_WHEN_SET:
        if not fields[name]:
            del fields[name]
    data: bytes = msgpack.packb(fields)
    return data


def decode(data: bytes) -> Message:
    if len(data) > MAX_BYTES:
        raise Unreadable(f"{len(data)} bytes is over the limit of {MAX_BYTES}")
    try:
        message = msgspec.convert(msgpack.unpackb(data), Message)
    except (ValueError, TypeError, msgspec.ValidationError) as error:
        raise Unreadable(str(error)) from None
    if message.wire != WIRE_VERSION:
        raise Unreadable(f"unknown version {message.wire}")
    return message
