"""The four messages of section 3.1.1, and their form on the wire."""

from typing import Annotated, Literal, get_args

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


class Unreadable(Exception):
    """A peer's mistake, never ours: the message is counted and dropped."""


encode = msgspec.msgpack.Encoder().encode
_decode = msgspec.msgpack.Decoder(Message).decode


def decode(data: bytes) -> Message:
    if len(data) > MAX_BYTES:
        raise Unreadable(f"{len(data)} bytes is over the limit of {MAX_BYTES}")
    try:
        message = _decode(data)
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
        raise Unreadable(str(error)) from None
    if message.wire != WIRE_VERSION:
        raise Unreadable(f"unknown version {message.wire}")
    return message
