"""Reading a trace that `plan --trace` or `watch --json` saved."""

import sys
from collections.abc import Iterator
from contextlib import nullcontext
from itertools import count
from pathlib import Path

import msgspec

from blackboard.errors import BadInput
from coordinator.reading.files import STREAM
from workstation_agent.trace import Entry

LONGEST_LINE_BYTES = 32 << 20


class _Shape(msgspec.Struct):
    """The fields that filters rely on."""

    type: str
    parts: list[str] = []


def read_trace(path: Path) -> Iterator[Entry]:
    """One entry at a time, so that a trace may be of any length. `-` is standard input."""
    try:
        with nullcontext(sys.stdin.buffer) if path == STREAM else path.open("rb") as file:
            for number in count(1):
                if not (line := file.readline(LONGEST_LINE_BYTES)):
                    return
                if line.strip():
                    yield _entry(line, f"{path}, line {number}")
    except OSError as error:
        raise BadInput(f"{path}: cannot be read: {error.strerror}") from None


def _entry(line: bytes, where: str) -> Entry:
    try:
        msgspec.json.decode(line, type=_Shape)
        return msgspec.json.decode(line, type=Entry)
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
        raise BadInput(f"{where}: not an entry of a trace ({error})") from None
