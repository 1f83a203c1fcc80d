"""Turns Ctrl-C into a request to stop, so that the best plan so far is kept."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def deferred_interrupts(event: threading.Event | None = None) -> Iterator[threading.Event]:
    """Within the block, Ctrl-C sets the event and raises nothing."""
    interrupted = event or threading.Event()
    previous = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or previous is None:
        yield interrupted
        return
    signal.signal(signal.SIGINT, lambda number, frame: interrupted.set())
    try:
        yield interrupted
    finally:
        signal.signal(signal.SIGINT, previous)
