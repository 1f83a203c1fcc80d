"""Notices when one of some files is saved."""

import os
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import watchfiles

from shiftdsl._basics.threads import start_thread

_QUIET_MS = 30  # a save is over after so long without an event
_LONGEST_BURST_MS = 300
# A network drive may send no events, and a folder may not exist yet. So we also look now and then.
_LOOK_MS = 1000

Version = tuple[int, ...] | None
Versions = dict[Path, Version]


def versions_of(paths: Iterable[Path]) -> Versions:
    return {path: _version(path) for path in paths}


def _version(path: Path) -> Version:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


@contextmanager
def noticing_saves(known: Versions, *events: threading.Event) -> Iterator[None]:
    """Sets the events, in their order, once a file is no longer of its `known` version."""
    is_over = threading.Event()

    def wait_for_a_save() -> None:
        for _ in _moments_to_look(known, is_over):
            if versions_of(known) != known:
                for event in events:
                    event.set()
                return

    thread = start_thread(wait_for_a_save)
    try:
        yield
    finally:
        is_over.set()
        thread.join()


def _moments_to_look(paths: Iterable[Path], is_over: threading.Event) -> Iterator[object]:
    yield None
    # Folders are watched, since many editors save by putting another file in a file's place.
    with suppress(OSError, RuntimeError, ValueError):
        folders = {Path(os.path.realpath(path)).parent for path in paths}
        folders |= {path.absolute().parent for path in paths}
        yield from watchfiles.watch(
            *filter(Path.is_dir, folders),
            watch_filter=None,
            step=_QUIET_MS,
            debounce=_LONGEST_BURST_MS,
            rust_timeout=_LOOK_MS,
            yield_on_timeout=True,
            stop_event=is_over,
            recursive=False,
        )
    while not is_over.wait(_LOOK_MS / 1000):  # where the system has no watches left
        yield None
