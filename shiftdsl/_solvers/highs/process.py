"""Runs HiGHS in a child process, since it can overrun its time limit and cannot be interrupted."""

import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import IO, Any, NamedTuple, TypeVar, cast

from shiftdsl._basics.errors import EngineError

Send = Callable[[Any], None]
Result = TypeVar("Result")

_TICK = 0.02
# HiGHS is ended at this multiple of its time limit, plus so many seconds.
_OVERRUN, _OVERRUN_SECONDS = 1.5, 1.0

# The child gets our import path, so that it runs this very copy of the package. It skips the
# package's own `__init__`, whose public API would double the time that it takes to start.
_BOOT = (
    "import sys; sys.path[:] = sys.argv[1:]; from importlib import util; "
    "sys.modules['shiftdsl'] = util.module_from_spec(util.find_spec('shiftdsl')); "
    f"{{}}from {__name__} import serve; serve()"
)


class _Done(NamedTuple):
    result: Any


class _Failed(NamedTuple):
    reason: str


class HighsProcess:
    """Runs one task at a time. The process starts with the first, and anew after `close`."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._messages: SimpleQueue[object] = SimpleQueue()
        self.is_busy = False

    def call(
        self,
        task: Callable[..., Result],
        *arguments: object,
        give_up: Callable[[], bool],
        on_message: Send = lambda message: None,
    ) -> Result | None:
        """Runs `task(send, *arguments)`. Returns None on giving up, and may raise EngineError."""
        if give_up():
            return None
        process = self._process = self._process or self._start()
        # A child that hangs must not hold us up through a full pipe.
        request = (process.stdin, (task, arguments))
        threading.Thread(target=_write_quietly, args=request, daemon=True).start()
        self.is_busy = True
        while not give_up():
            try:
                message = self._messages.get(timeout=_TICK)
            except Empty:
                continue
            if isinstance(message, _Done):
                self.is_busy = False
                return cast(Result, message.result)
            if isinstance(message, _Failed):
                self.close()
                raise EngineError(f"HiGHS failed: {message.reason}")
            on_message(message)
        self.close()
        return None

    def prepare(self, task: Callable[..., object]) -> None:
        """Starts the process ahead of time, and has it import a task's module."""
        self._process = self._process or self._start(f"import {task.__module__}; ")

    def close(self) -> None:
        if process := self._process:
            process.kill()
            process.wait()
            if process.stdin:
                with suppress(OSError):
                    process.stdin.close()
        self._process, self.is_busy = None, False

    def _start(self, imports: str = "") -> subprocess.Popen[bytes]:
        try:
            process = subprocess.Popen(
                [sys.executable, "-c", _BOOT.format(imports), *sys.path],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
                # Ctrl-C is ours to handle.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        except OSError as failure:
            raise EngineError(f"HiGHS cannot be started: {failure.strerror}") from None
        self._messages = SimpleQueue()
        threading.Thread(target=_relay, args=(process.stdout, self._messages), daemon=True).start()
        return process


def overdue_after(seconds: float) -> Callable[[], bool]:
    """Tells when a task that starts now has overrun this time limit by too much."""
    overdue = time.monotonic() + _OVERRUN * seconds + _OVERRUN_SECONDS
    return lambda: time.monotonic() > overdue


def _write(stream: IO[bytes], message: object) -> None:
    pickle.dump(message, stream, pickle.HIGHEST_PROTOCOL)
    stream.flush()


def _write_quietly(stream: IO[bytes], message: object) -> None:
    """Writes to the child, and leaves it to the reader to report that the child has gone."""
    with suppress(OSError, ValueError):
        _write(stream, message)


def _relay(stream: IO[bytes], messages: SimpleQueue[object]) -> None:
    with stream:
        try:
            while True:
                messages.put(pickle.load(stream))
        except EOFError:
            messages.put(_Failed("its process ended unexpectedly"))
        except Exception:
            messages.put(_Failed("its process sent something unreadable"))


def serve() -> None:
    """Runs tasks in the child process, until the parent ends."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    requests: SimpleQueue[tuple[Callable[..., object], tuple[object, ...]]] = SimpleQueue()

    def listen() -> None:
        """Queues requests. The pipe closes when the parent ends, however it ends, and so do we."""
        try:
            while True:
                requests.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        task, arguments = requests.get()
        try:
            _write(answers, _Done(task(lambda message: _write(answers, message), *arguments)))
        except Exception as failure:
            _write(answers, _Failed(str(failure) or type(failure).__name__))
