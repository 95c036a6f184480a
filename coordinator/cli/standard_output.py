"""Handing over the only copy of something on standard output, and knowing that it has arrived."""

import os
import select
import stat
import sys
from array import array

from blackboard.errors import BadInput, PaintlineError

LOOK_MILLISECONDS = 20


def check_kept() -> None:
    if sys.stdout.isatty():
        raise BadInput("a terminal would not keep the copy; add `> FILE` or --out FILE (under Compose, also `-T`)")


def deliver(data: bytes) -> None:
    """Returns once a file has it on the disk, or the reader of a pipe has taken its last byte."""
    descriptor, rest = sys.stdout.fileno(), memoryview(data)
    try:
        while rest:
            rest = rest[os.write(descriptor, rest) :]
        mode = os.fstat(descriptor).st_mode
        if stat.S_ISREG(mode):
            os.fsync(descriptor)
        elif stat.S_ISFIFO(mode) and sys.platform == "linux":
            _await_reader(descriptor)
    except OSError as error:
        raise PaintlineError(f"the copy was not delivered whole ({error.strerror}), so nothing was dropped") from None


def _await_reader(pipe: int) -> None:
    """A write succeeds as soon as the pipe has room, even if its reader leaves without reading on."""
    import fcntl
    import termios

    watch, unread = select.poll(), array("i", [0])
    watch.register(pipe, select.POLLERR)
    while True:
        reader_left = watch.poll(LOOK_MILLISECONDS)
        fcntl.ioctl(pipe, termios.FIONREAD, unread)
        if not unread[0]:
            return
        if reader_left:
            raise BrokenPipeError(None, "its reader left early")
