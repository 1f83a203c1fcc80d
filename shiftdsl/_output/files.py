"""Writes files so that a failure never destroys the existing file."""

import errno
import os
import secrets
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from shiftdsl._basics.errors import OutputError
from shiftdsl._basics.text import printable

_SHARING_VIOLATION = 32


def cannot_write(path: Path, reason: str) -> OutputError:
    return OutputError(printable(f"cannot write {path}: {reason}"))


@contextmanager
def explaining_failure(path: Path) -> Iterator[None]:
    """Turns an OSError into an OutputError that names `path`."""
    try:
        yield
    except OSError as failure:
        reason = failure.strerror or str(failure)
        if sys.platform == "win32" and _is_held_open(path):
            reason = "it is open in another program, such as Excel: close it there"
        raise cannot_write(path, reason[:1].lower() + reason[1:]) from failure


def check_writable(path: Path, protected: Iterable[Path] = ()) -> None:
    """Fails now if writing would fail later, or would replace one of the `protected` inputs."""
    with explaining_failure(path):
        target, old = _target(path)
        for source in protected:
            if old and os.path.exists(source) and target.samefile(source):  # noqa: PTH110
                raise cannot_write(path, f"it would replace {source}, which this command reads")
        if sys.platform == "win32" and _is_held_open(target):
            raise PermissionError
        if old is None or stat.S_ISREG(old.st_mode):
            with _scratch_beside(target) as scratch:
                scratch.touch(exist_ok=False)


def write_atomically(path: Path, data: bytes) -> None:
    """Writes a file completely, or leaves the old one intact. Follows symbolic links."""
    with explaining_failure(path):
        target, old = _target(path)
        if old and not stat.S_ISREG(old.st_mode):
            # A pipe or a device must not be replaced by a regular file.
            path.write_bytes(data)
            return
        with _scratch_beside(target) as scratch:
            with scratch.open("xb") as file:
                if old:
                    _copy_permissions(old, scratch)
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            scratch.replace(target)


def _is_held_open(path: Path) -> bool:
    """Whether Windows would refuse to replace a file, because a program has it open."""
    try:
        if path.is_file():
            path.rename(path)
    except (OSError, ValueError) as failure:
        return getattr(failure, "winerror", None) == _SHARING_VIOLATION
    return False


def _target(path: Path) -> tuple[Path, os.stat_result | None]:
    """Returns the path with links resolved, and the file's `stat` if it exists."""
    if "\0" in str(path):
        raise cannot_write(path, "that is not a file name")
    target = Path(os.path.realpath(path))
    if not target.parent.is_dir():
        folder = target.parent if path.is_symlink() else path.parent
        raise cannot_write(path, f"there is no folder {folder}")
    try:
        old = path.stat()
    except FileNotFoundError:
        return target, None
    if stat.S_ISDIR(old.st_mode):
        raise cannot_write(path, "it is a folder")
    # Renaming over a file would get round its write protection.
    if not os.access(path, os.W_OK) or not old.st_mode & 0o222:
        raise OSError(errno.EACCES, "the file is read-only")
    return target, old


@contextmanager
def _scratch_beside(target: Path) -> Iterator[Path]:
    scratch = target.with_name(f".shiftdsl-{secrets.token_hex(6)}.tmp")
    try:
        yield scratch
    finally:
        with suppress(OSError):
            scratch.unlink()


def _copy_permissions(old: os.stat_result, scratch: Path) -> None:
    # Only some users and file systems can keep the owner; the contents matter more.
    with suppress(OSError, AttributeError):
        os.chown(scratch, old.st_uid, old.st_gid)
    with suppress(OSError):
        scratch.chmod(stat.S_IMODE(old.st_mode))
