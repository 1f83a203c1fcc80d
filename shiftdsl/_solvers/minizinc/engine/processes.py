"""Child processes that cannot outlive this one, however it ends.

A command runs under a guard, which is this file run as a script. The guard's standard input is a
pipe from us, which it passes on as text. When that closes, by our choice or by our death, the
guard ends the command and all that it started. The guard has a session of its own, so a terminal's
Ctrl-C reaches only us.
"""

import os
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

# What a command gets between being asked to end and being killed.
_NOTICE_SECONDS = 0.2
_FAREWELL = b"\0"  # tells the guard that we are still alive
_PR_SET_PDEATHSIG = 1
_SIGNAL_BASE = 128  # as in a shell, the exit code after signal n is 128 + n


@contextmanager
def guarded(
    command: Sequence[str | Path], scratch: Path | None = None, **options: Any
) -> Iterator["subprocess.Popen[bytes]"]:
    """Runs a command for the length of the block. `options` are those of `Popen`.

    Should this process be killed, the guard also removes the folder `scratch`.
    """
    if sys.platform == "win32":
        options["creationflags"] = subprocess.CREATE_NO_WINDOW
    else:
        options["start_new_session"] = True
    guard = [sys.executable, "-I", "-S", __file__, str(os.getpid()), scratch or "", *command]
    with subprocess.Popen(guard, stdin=subprocess.PIPE, **options) as process:
        try:
            yield process
        finally:
            end(process)


def end(process: "subprocess.Popen[bytes]") -> None:
    """Returns when nothing of a guarded command is left."""
    if process.stdin and not process.stdin.closed:
        with suppress(OSError):
            os.write(process.stdin.fileno(), _FAREWELL)
        with suppress(OSError):
            process.stdin.close()
    with suppress(subprocess.TimeoutExpired):
        process.wait(3 * _NOTICE_SECONDS)
    if process.returncode is None or process.returncode < 0:  # the guard is stuck or was killed
        _kill_family(process.pid)
        process.kill()
        process.wait()


def ending_text(code: int) -> str:
    """Describes an exit code: `was killed by SIGKILL`, or `ended with exit code 1`."""
    with suppress(ValueError):
        return f"was killed by {signal.Signals(-code if code < 0 else code - _SIGNAL_BASE).name}"
    return f"ended with exit code {code}"


def _kill_family(leader: int) -> None:
    """Kills what a guard started. MiniZinc gives its solver a process group of its own."""
    if sys.platform == "win32":
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(leader)], capture_output=True)
        return
    if Path("/proc/self").exists():
        names = [entry.name for entry in Path("/proc").iterdir()]
    else:
        names = subprocess.check_output(["/bin/ps", "-Ao", "pid="], text=True).split()
    for pid in (int(name) for name in names if name.isdigit()):
        with suppress(OSError):
            if pid != leader and os.getsid(pid) == leader:
                os.kill(pid, signal.SIGKILL)


def _die_with_guard() -> None:
    """Runs in the child, on Linux: covers a guard that is killed together with its parent."""
    with suppress(ImportError, OSError, AttributeError):
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)


def _guard(parent: int, scratch: str, command: Sequence[str]) -> int:
    is_over, is_orphaned = threading.Event(), threading.Event()
    signal.signal(signal.SIGTERM, lambda *_: threading.Thread(target=is_over.set).start())
    try:
        before = _die_with_guard if sys.platform == "linux" else None
        child = subprocess.Popen(command, bufsize=0, stdin=subprocess.PIPE, preexec_fn=before)
    except OSError as failure:
        print(f"cannot start {command[0]}: {failure.strerror}", file=sys.stderr)
        return 1

    def await_child() -> None:
        child.wait()
        is_over.set()

    def await_parent() -> None:
        assert child.stdin is not None
        while (text := os.read(0, 4096)) and _FAREWELL not in text:
            with suppress(OSError):
                child.stdin.write(text)
        if not text:
            is_orphaned.set()
        is_over.set()

    waiter = threading.Thread(target=await_child, daemon=True)
    waiter.start()
    listener = threading.Thread(target=await_parent, daemon=True)
    listener.start()
    while not is_over.wait(_NOTICE_SECONDS):
        # A fork of the parent may be holding the pipe open.
        if sys.platform != "win32" and os.getppid() != parent:
            is_orphaned.set()
            break
    if sys.platform != "win32":
        child.terminate()
        waiter.join(_NOTICE_SECONDS)
        _kill_family(os.getpid())
    elif waiter.is_alive():
        _kill_family(child.pid)
    waiter.join()
    if child.returncode:  # it may have died of the parent's closed pipe, before we saw ours close
        listener.join(_NOTICE_SECONDS)
    if scratch and is_orphaned.is_set():
        import shutil

        shutil.rmtree(scratch, ignore_errors=True)
    return child.returncode if child.returncode >= 0 else _SIGNAL_BASE - child.returncode


if __name__ == "__main__":
    sys.exit(_guard(int(sys.argv[1]), sys.argv[2], sys.argv[3:]))
