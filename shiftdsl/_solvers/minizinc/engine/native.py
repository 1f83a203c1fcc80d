"""Asks an installed MiniZinc what it is and which solvers work, and remembers the answers."""

import hashlib
import json
import os
import re
import shutil
import subprocess
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from shiftdsl._basics.cache import cache_folder
from shiftdsl._basics.errors import EngineError
from shiftdsl._basics.text import printable
from shiftdsl._solvers.minizinc.engine.processes import end, guarded

_PATIENCE_SECONDS = 15
_LONGEST_ANSWER = 10_000_000
_VERSION = re.compile(r"version (\d+)\.(\d+)\.(\d+)")
_TRIAL_MODEL = "var 1..2: n; solve minimize n;"


@dataclass(frozen=True)
class Backend:
    """A solver, as MiniZinc lists it."""

    id: str
    version: str
    tags: tuple[str, ...]
    flags: tuple[str, ...]  # those of MiniZinc's standard flags that it takes

    @property
    def short_id(self) -> str:
        return self.id.rpartition(".")[2]

    @property
    def is_mip(self) -> bool:
        return "mip" in self.tags

    @property
    def kind(self) -> str:
        return "MIP" if self.is_mip else "CP"

    @property
    def short_version(self) -> str:
        """The solver's own version.

        COIN-BC appends its LP solver's, and some use angle brackets.
        """
        return self.version.partition("/")[0].strip("<>")

    def is_called(self, name: str) -> bool:
        return name in (self.id, self.short_id, *self.tags)


@dataclass(frozen=True)
class Native:
    executable: Path
    version: tuple[int, ...]

    def backends(self, fresh: bool = False) -> list[Backend]:
        ask = partial(ask_minizinc, (str(self.executable),), "--solvers-json")
        return parse_backends(_remembered(self.executable, "solvers", ask, parse_backends, fresh))

    def named(self, name: str) -> list[Backend]:
        """Returns the solvers with this id, and then those with this tag."""
        # A solver may have been installed since the list was remembered.
        for fresh in (False, True):
            if found := [backend for backend in self.backends(fresh) if backend.is_called(name)]:
                return sorted(found, key=lambda backend: name not in (backend.id, backend.short_id))
        return []

    def working_backend(self, name: str) -> Backend | None:
        """Returns the first solver of this name that really works. A listed one may not load."""
        return next(filter(self.can_run, self.named(name)), None)

    def can_run(self, backend: Backend) -> bool:
        def ask() -> str:
            return "yes" if solves((str(self.executable),), backend) else ""

        return bool(_remembered(self.executable, f"{backend.id} {backend.version}", ask, bool))


def find_native(name: str) -> Native | None:
    """Raises EngineError where the executable is there, but does not act as MiniZinc."""
    if not (found := shutil.which(os.path.expanduser(name))):  # noqa: PTH111 - Path drops "./"
        return None
    executable = Path(found).absolute()
    ask = partial(ask_minizinc, (str(executable),), "--version")
    version = _VERSION.search(_remembered(executable, "version", ask, _VERSION.search))
    if not version:
        raise EngineError(f"{printable(found)} does not answer as MiniZinc does")
    return Native(executable, tuple(map(int, version.groups())))


def solves(command: tuple[str, ...], backend: Backend) -> bool:
    """Whether the solver finds the optimum of a trivial model."""
    try:
        with tempfile.TemporaryDirectory(prefix="shiftdsl-") as folder:
            model = Path(folder, "trial.mzn")
            model.write_text(_TRIAL_MODEL)
            return "n = 1;" in ask_minizinc(command, "--solver", backend.id, str(model))
    except OSError as failure:
        raise no_scratch(failure) from failure


def no_scratch(failure: OSError) -> EngineError:
    return EngineError(
        f"cannot write MiniZinc's temporary files: {failure.strerror}\n"
        "free some space, or set TMPDIR to a folder that can be written"
    )


def ask_minizinc(command: tuple[str, ...], *arguments: str) -> str:
    """Runs MiniZinc, and returns what it prints, or nothing where it hangs."""
    pipes: dict[str, Any] = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    parts: list[bytes] = []
    with guarded([*command, *arguments], **pipes) as process:
        assert process.stdout is not None
        read = process.stdout.read
        reader = threading.Thread(target=lambda: parts.append(read(_LONGEST_ANSWER)), daemon=True)
        reader.start()
        reader.join(_PATIENCE_SECONDS)
        answer = b"".join(parts)
        end(process)
        reader.join()
    return answer.decode(errors="replace")


def parse_backends(answer: str) -> list[Backend]:
    try:
        return [
            Backend(
                str(entry["id"]),
                str(entry.get("version", "")),
                tuple(entry.get("tags", ())),
                tuple(entry.get("stdFlags", ())),
            )
            for entry in json.loads(answer)
            if not entry.get("isGUIApplication") and not entry["id"].endswith(".gist")
        ]
    except (ValueError, TypeError, KeyError, AttributeError):
        return []


def _remembered(
    executable: Path,
    question: str,
    ask: Callable[[], str],
    is_good: Callable[[str], object],
    fresh: bool = False,
) -> str:
    """Returns an executable's answer. A good one is cached until the executable changes."""
    status = executable.stat()
    identity = (executable.resolve(), status.st_size, status.st_mtime_ns)
    key = repr((*identity, os.environ.get("MZN_SOLVER_PATH"), question))
    path = cache_folder() / "probes" / hashlib.sha256(key.encode()).hexdigest()[:24]
    with suppress(OSError, ValueError):
        # As JSON, so that a file that was cut short is not taken for an answer.
        if not fresh and isinstance(kept := json.loads(path.read_bytes()), str) and is_good(kept):
            return kept
    if is_good(answer := ask()):
        with suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(json.dumps(answer))
    return answer
