"""Writing a file whole or not at all."""

import errno
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from blackboard.errors import BadInput


def check_writable(path: Path) -> None:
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
    with _writing(path) as target, _draft_beside(target) as draft:
        with draft.open("xb") as file:
            if target.exists():
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
        _sync_folder(target.parent)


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
