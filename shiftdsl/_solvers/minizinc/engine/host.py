"""The process that a run of MiniZinc takes place in."""

import json
import subprocess
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import IO

from shiftdsl._solvers.minizinc.engine.locating import Engine
from shiftdsl._solvers.minizinc.engine.processes import end, guarded

_TICK = 0.01
_LONGEST_LINE = 50_000_000
_EXITS = {b'{"type":"exit","code":0}\n': 0, b'{"type":"exit","code":1}\n': 1}

Listener = Callable[[bytes], None]


class Host:
    """Gives each run a process of its own."""

    def __init__(self, name: str, engine: Engine, scratch: Path) -> None:
        self.name, self.engine, self._scratch = name, engine, scratch

    def write(self, texts: Mapping[str, str]) -> list[Path]:
        """Puts files where a run can read them."""
        for name, text in texts.items():
            (self._scratch / name).write_text(text, encoding="utf-8")
        return [self._scratch / name for name in texts]

    def run(
        self, arguments: Sequence[str], output: Listener, log: Listener, stop: threading.Event
    ) -> int | None:
        """Passes on each line, and returns the exit code, or None where `stop` ended the run."""
        command, pipe = [*self.engine.command, *arguments], subprocess.PIPE
        with guarded(command, self._scratch, stdout=pipe, stderr=pipe) as process:
            readers = [
                threading.Thread(target=_read, args=pair, daemon=True)
                for pair in ((process.stdout, output), (process.stderr, log))
            ]
            for reader in readers:
                reader.start()
            while process.poll() is None and not stop.wait(_TICK):
                pass
            code = process.returncode
            end(process)
            for reader in readers:
                reader.join()
        return code

    def close(self) -> None:
        """Ends any process that is left."""


class PersistentHost(Host):
    """Keeps the WebAssembly build loaded, as starting it takes longer than a short run does."""

    def __init__(self, name: str, engine: Engine, scratch: Path) -> None:
        super().__init__(name, engine, scratch)
        self._stack = ExitStack()
        self._process: subprocess.Popen[bytes] | None = None

    def run(
        self, arguments: Sequence[str], output: Listener, log: Listener, stop: threading.Event
    ) -> int | None:
        process = self._process = self._process or self._stack.enter_context(
            guarded(
                self.engine.command, self._scratch, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
            )
        )
        assert process.stdin is not None
        with suppress(OSError):  # a process that has died shows that by its exit code
            process.stdin.write(json.dumps(arguments).encode() + b"\n")
            process.stdin.flush()
        codes: list[int | None] = []
        reader = threading.Thread(
            target=lambda: codes.append(_read(process.stdout, output, _EXITS)), daemon=True
        )
        reader.start()
        while reader.is_alive() and not stop.is_set():
            reader.join(_TICK)
        if codes == [0]:
            return 0
        was_stopped = reader.is_alive()
        end(process)
        reader.join()
        self.close()
        return None if was_stopped else process.returncode if codes == [None] else codes[0]

    def close(self) -> None:
        self._stack.close()
        self._process = None


def _read(
    pipe: IO[bytes] | None, listener: Listener, last_lines: dict[bytes, int] | None = None
) -> int | None:
    while pipe and (line := pipe.readline(_LONGEST_LINE)):
        if last_lines and line in last_lines:
            return last_lines[line]
        if line.strip():
            listener(line if line.endswith(b"\n") else line + b"\n")
    return None
