"""Saved lines on disk. `-` is standard input or output."""

import os
import sys
from contextlib import suppress
from pathlib import Path

from blackboard.errors import BadInput
from coordinator.reading.files import check_size, read_bytes, read_standard_input
from coordinator.upkeep.saved_line import SavedLine, check_format, decode, encode

MAX_BYTES = 1_000_000_000
STREAM = Path("-")


def read_saved(path: Path) -> SavedLine:
    name = "standard input" if path == STREAM else str(path)
    data = read_standard_input(MAX_BYTES) if path == STREAM else read_bytes(path, MAX_BYTES)
    check_size(data, name, MAX_BYTES)
    return decode(data, name)


def write_saved(saved: SavedLine, path: Path) -> None:
    """Replaces only an earlier copy, and only once the new one is whole and on the disk."""
    if path == STREAM:
        sys.stdout.buffer.write(encode(saved))
        sys.stdout.buffer.flush()
        return
    target = Path(os.path.realpath(path))
    draft = target.parent / f".paintline-{os.urandom(6).hex()}.tmp"
    try:
        if target.exists():
            _check_replaceable(path)
        with draft.open("xb") as file:
            if target.exists():
                draft.chmod(target.stat().st_mode)
            file.write(encode(saved))
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise BadInput(f"cannot write {path}: {error.strerror}") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def _check_replaceable(path: Path) -> None:
    if not path.is_file():
        raise BadInput(f"cannot write {path}: it is not a plain file")
    if earlier := read_bytes(path, MAX_BYTES):
        try:
            check_format(earlier, str(path))
        except BadInput:
            raise BadInput(f"{path} exists and is not a line saved in this format; choose another name") from None
