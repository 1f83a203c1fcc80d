"""Turns Ctrl-C into a request to stop, so that the best plan so far is kept."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


class _Deferral:
    def __init__(self, event: threading.Event) -> None:
        self.event = event

    def __call__(self, number: int, frame: object) -> None:
        self.event.set()


@contextmanager
def deferred_interrupts(event: threading.Event | None = None) -> Iterator[threading.Event]:
    """Makes Ctrl-C set an event and raise nothing. Nested blocks share the event."""
    previous = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or previous is None:
        yield event or threading.Event()
        return
    interrupted = event or (
        previous.event if isinstance(previous, _Deferral) else threading.Event()
    )
    signal.signal(signal.SIGINT, _Deferral(interrupted))
    try:
        yield interrupted
    finally:
        signal.signal(signal.SIGINT, previous)
