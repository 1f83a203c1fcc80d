"""How soon `run --watch` shows a plan after a save, beside starting the command anew.

    python benchmarks/watch.py [SPEC]

Needs a POSIX terminal. Exits 1 if the slowest plan after a save misses the target.
"""

import argparse
import os
import pty
import shutil
import signal
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

TARGET_SECONDS = 1.0
SAVES, STARTS = 10, 5
SOLVING_SECONDS = 1.5  # so that each save comes in the middle of a solve


@contextmanager
def watching(spec: Path) -> Iterator[int]:
    """Yields the terminal of a watched run."""
    terminal, own = pty.openpty()
    command = [sys.executable, "-m", "shiftdsl", "run", spec, "--watch"]
    environment = {**os.environ, "TERM": "xterm"}
    with subprocess.Popen(command, stdout=own, stderr=own, env=environment) as process:
        os.close(own)
        try:
            yield terminal
        finally:
            process.send_signal(signal.SIGINT)
            with suppress(OSError):
                while os.read(terminal, 1 << 16):
                    pass
            os.close(terminal)


def seconds_until(terminal: int, title: str) -> float:
    started, shown = time.perf_counter(), b""
    while title.encode() not in shown:
        shown += os.read(terminal, 1 << 16)
    return time.perf_counter() - started


def save(spec: Path, text: str, number: int) -> str:
    """Gives the spec another title, and another limit on shifts, and returns the title."""
    title = f"Version {number}."
    lines = [line for line in text.splitlines() if not line.startswith("title")]
    changed = "\n".join(lines).replace("shifts 8", f"shifts {6 + number % 4}")
    spec.write_text(f'title "{title}"\n{changed}', encoding="utf-8")
    return title


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("spec", nargs="?", type=Path, default=Path("examples/ward.shift"))
    given = parser.parse_args().spec
    text, starts, saves = given.read_text(encoding="utf-8"), [], []
    with TemporaryDirectory() as scratch:
        spec = shutil.copytree(given.parent, Path(scratch, "specs")) / given.name
        for number in range(STARTS):
            title = save(spec, text, number)
            with watching(spec) as terminal:
                starts.append(seconds_until(terminal, title))
        with watching(spec) as terminal:
            seconds_until(terminal, title)
            for number in range(STARTS, STARTS + SAVES):
                until = time.perf_counter() + SOLVING_SECONDS
                while time.perf_counter() < until:
                    os.read(terminal, 1 << 16)
                saves.append(seconds_until(terminal, save(spec, text, number)))
    for what, seconds in (("a save", saves), ("a new command", starts)):
        print(f"{what}: median {statistics.median(seconds):.2f} s, slowest {max(seconds):.2f} s")
    sys.exit(max(saves) > TARGET_SECONDS)


if __name__ == "__main__":
    main()
