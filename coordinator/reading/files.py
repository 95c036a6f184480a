"""Get the bytes of a file or of standard input."""

import sys
from pathlib import Path

from blackboard.errors import BadInput

STREAM = Path("-")


def read_bytes(path: Path, limit: int) -> bytes:
    """Read one byte past the limit at most, which is enough for `check_size`."""
    try:
        with path.open("rb") as file:
            return file.read(limit + 1)
    except OSError as error:
        raise BadInput(f"{path}: cannot be read: {error.strerror}") from None


def read_input(path: Path, limit: int) -> tuple[bytes, str]:
    """Like `read_bytes`, but `-` is standard input. Also gives the name to use in messages."""
    if path != STREAM:
        return read_bytes(path, limit), str(path)
    if sys.stdin is None:
        raise BadInput("standard input is closed")
    return sys.stdin.buffer.read(limit + 1), "standard input"


def check_size(data: bytes, name: str, limit: int) -> None:
    if len(data) > limit:
        raise BadInput(f"{name}: the file is larger than the limit of {limit // 1_000_000} MB")
