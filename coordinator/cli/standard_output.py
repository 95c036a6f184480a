"""Handing over the only copy of something on standard output, and knowing that it has arrived."""

import os
import select
import stat
import sys
from array import array
from pathlib import Path

from blackboard.errors import BadInput, PaintlineError
from coordinator.reports.writing import check_lasting, write_out

LOOK_MILLISECONDS = 20


def check_kept() -> None:
    if sys.stdout.isatty():
        raise BadInput("a terminal would not keep the copy; add `> FILE` or --out FILE (under Compose, also `-T`)")
    check_lasting(Path(os.path.realpath("/dev/stdout")))  # a shell inside the container may have redirected it


def deliver(data: bytes) -> None:
    """Returns once a file has it on the disk, or the reader of a pipe has taken its last byte."""
    try:
        write_out(data)
        if sys.platform == "linux" and stat.S_ISFIFO(os.fstat(sys.stdout.fileno()).st_mode):
            _await_reader(sys.stdout.fileno())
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
