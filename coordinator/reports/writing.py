"""Writing a file whole or not at all. `-` is standard output."""

import errno
import io
import logging
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from blackboard.errors import BadInput, PaintlineError
from coordinator.reading.files import STREAM

log = logging.getLogger("paintline")
_FLEETING = "is inside the container, and is lost when that stops"


def check_lasting(path: Path) -> None:
    """For a file that will be the only record of something."""
    if _is_fleeting(path):
        raise BadInput(f"{path} {_FLEETING}. Take it out by standard output, or download it from the page.")


def warn_if_fleeting(path: Path) -> None:
    if _is_fleeting(path):
        log.warning("warning: %r %s. Copy it out, or write to standard output.", str(path), _FLEETING)


def check_writable(path: Path) -> None:
    if path == STREAM:
        return
    with _writing(path) as target:
        if not target.parent.is_dir():
            raise BadInput(f"cannot write {path}: there is no folder {target.parent}")
        if target.exists() and not target.is_file():
            raise BadInput(f"cannot write {path}: it is {'a folder' if target.is_dir() else 'not a plain file'}")
        if target.exists() and not os.access(target, os.W_OK):
            raise BadInput(f"cannot write {path}: the file is read-only")
        with _draft_beside(target) as draft:
            draft.touch(exist_ok=False)


def write_whole(path: Path, data: bytes) -> None:
    """On return the whole file is on the disk. Until then, an earlier file of that name is untouched."""
    if path == STREAM:
        try:
            write_out(data)
        except OSError as error:
            raise PaintlineError(f"standard output did not take the whole copy: {error.strerror}") from None
        return
    with _writing(path) as target, _draft_beside(target) as draft:
        with draft.open("xb") as file:
            if target.exists():
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
        _sync_folder(target.parent)
    warn_if_fleeting(path)


def write_out(data: bytes) -> None:
    """Raises OSError if the reader leaves early, which text that is only for reading would pass over."""
    try:
        sys.stdout.flush()
        rest = memoryview(data)
        while rest:  # a pipe that closes takes a part, and reports nothing until the next write
            rest = rest[sys.stdout.buffer.write(rest) :]
        sys.stdout.buffer.flush()
        with suppress(io.UnsupportedOperation):
            if stat.S_ISREG(os.fstat(sys.stdout.fileno()).st_mode):
                os.fsync(sys.stdout.fileno())
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains again as it exits
        raise


def _is_fleeting(path: Path) -> bool:
    """The image names the one folder in which it can write. A volume mounted inside that is another device."""
    folder = os.environ.get("PAINTLINE_FLEETING_FOLDER")
    if not folder or path == STREAM:
        return False
    with _writing(path) as target:
        return target.is_relative_to(folder) and target.parent.stat().st_dev == Path(folder).stat().st_dev


@contextmanager
def _writing(path: Path) -> Iterator[Path]:
    """Gives the file behind any links, so that a link is written through and not replaced."""
    try:
        yield Path(os.path.realpath(path))
    except OSError as error:
        raise BadInput(f"cannot write {path}: {error.strerror}") from None


@contextmanager
def _draft_beside(target: Path) -> Iterator[Path]:
    draft = target.with_name(f".paintline-{os.urandom(6).hex()}.tmp")
    try:
        yield draft
    finally:
        with suppress(OSError):
            draft.unlink()


def _sync_folder(folder: Path) -> None:
    """A rename survives a power cut only once its folder is synced. Windows and some shares cannot do that."""
    try:
        descriptor = os.open(folder, os.O_RDONLY)
    except PermissionError:
        return
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP):
            raise
    finally:
        os.close(descriptor)
