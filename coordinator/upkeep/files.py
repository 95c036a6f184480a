"""Saved lines on disk. `-` is standard input or output."""

from pathlib import Path

from blackboard.errors import BadInput
from coordinator.reading.files import STREAM, check_size, read_bytes, read_input
from coordinator.reports.writing import check_writable, write_whole
from coordinator.upkeep.saved_line import SavedLine, check_format, decode, encode

MAX_BYTES = 1_000_000_000


def read_saved(path: Path) -> SavedLine:
    data, name = read_input(path, MAX_BYTES)
    check_size(data, name, MAX_BYTES)
    return decode(data, name)


def write_saved(saved: SavedLine, path: Path) -> None:
    """Replaces only an earlier copy, and only once the new one is whole and on the disk."""
    check_writable(path)
    if path != STREAM and path.exists() and (earlier := read_bytes(path, MAX_BYTES)):
        try:
            check_format(earlier, str(path))
        except BadInput:
            raise BadInput(f"{path} exists and is not a line saved in this format; choose another name") from None
    write_whole(path, encode(saved))
