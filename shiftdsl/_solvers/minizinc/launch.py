"""One run of MiniZinc through its Python bindings, as a stream of messages."""

import asyncio
import json
import os
import re
import shutil
import sys
import threading
import warnings
from collections.abc import Callable, Generator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from queue import Empty, SimpleQueue
from types import SimpleNamespace
from typing import Any

from shiftdsl._basics.errors import EngineError
from shiftdsl._basics.text import printable, quoted
from shiftdsl._solvers.minizinc.engine import Engine, native_on_path
from shiftdsl._solvers.minizinc.host import Host
from shiftdsl._solvers.minizinc.processes import ending_text

_TICK = 0.05
_LONGEST_QUOTE = 300
_LONGEST_BACKLOG = 1000
_FLOOD = 100_000  # lines that are not results; a solver's log has a few a second
_COMPLAINT = re.compile(r"(?i)^\W*(minizinc: )?(\w+ )?error\b|bad_alloc|out of memory|cannot start")
_OUT_OF_MEMORY = re.compile(r"(?i)bad_alloc|out of memory|\bOOM\b|enlarge memory")
_IMPORTING = threading.Lock()


@dataclass(frozen=True)
class Solution:
    objective: int  # in steps
    plan: Sequence[int]  # option, day, skill and people, over and over


@dataclass(frozen=True)
class Statistics:
    values: Mapping[str, Any]


@dataclass(frozen=True)
class Log:
    line: str


@dataclass(frozen=True)
class Exhausted:
    """The search is complete: there is no better solution than the last, or none at all."""

    is_empty: bool


Message = Solution | Statistics | Log | Exhausted


def import_bindings() -> None:
    """They look for a MiniZinc of their own on import, and fail or hang on a broken one."""
    with _IMPORTING, warnings.catch_warnings():
        if "minizinc" in sys.modules:
            return
        warnings.simplefilter("ignore")
        path = os.environ.get("PATH", "")
        must_hide = shutil.which("minizinc") and not native_on_path()
        try:
            if must_hide:
                os.environ["PATH"] = ""
            import minizinc  # type: ignore[import-untyped]  # noqa: F401
        finally:
            if must_hide:
                os.environ["PATH"] = path


class Launch:
    """Runs `files` on an engine. Iterating gives the messages, and ends the process when done."""

    def __init__(
        self,
        host: Host,
        files: Sequence[Path],
        flags: Mapping[str, str | bool],
        must_stop: Callable[[], bool],
    ) -> None:
        self._host, self._files = host, files
        self._flags, self._must_stop = flags, must_stop
        self._messages: SimpleQueue[Message | BaseException | None] = SimpleQueue()
        self._is_cancelled = threading.Event()
        self._has_concluded = False
        self._complaint: str | None = None
        self._rubbish: str | None = None
        self._rubbish_lines = 0
        self._exit_code: int | None = None

    def __iter__(self) -> Generator[Message, None, None]:
        # A thread of its own keeps the bindings' event loop apart from the caller's.
        thread = threading.Thread(target=self._work, daemon=True)
        thread.start()
        try:
            while not self._must_stop():
                try:
                    message = self._messages.get(timeout=_TICK)
                except Empty:
                    continue
                if message is None:
                    return
                if isinstance(message, BaseException):
                    raise self._explained(message) from message
                yield message
        finally:
            self._is_cancelled.set()
            thread.join()

    def _work(self) -> None:
        try:
            asyncio.run(self._stream())
        except BaseException as failure:
            self._messages.put(failure)
        else:
            self._messages.put(None)

    async def _stream(self) -> None:
        from minizinc import Status

        async def start(arguments: Sequence[object], solver: str) -> SimpleNamespace:
            return self._start(["--solver", solver, *map(str, arguments), "--json-stream"])

        status = Status.UNKNOWN
        instance = _instance(self._host.engine, self._files, start)
        try:
            async for result in instance.solutions(intermediate_solutions=True, **self._flags):
                status = result.status
                if result.solution is not None:
                    self._messages.put(_checked(result.solution))
        finally:
            self._is_cancelled.set()
        if status in (Status.OPTIMAL_SOLUTION, Status.UNSATISFIABLE):
            self._messages.put(Exhausted(is_empty=status == Status.UNSATISFIABLE))
        elif self._rubbish and not self._has_concluded:
            raise ValueError(self._rubbish)

    def _start(self, arguments: Sequence[str]) -> SimpleNamespace:
        """Stands in for the bindings' own process, which could outlive us or never end."""
        loop = asyncio.get_running_loop()
        results, nothing = asyncio.StreamReader(), asyncio.StreamReader()
        nothing.feed_eof()

        def take(line: bytes) -> None:
            if self._sift(line):
                loop.call_soon_threadsafe(results.feed_data, line)

        def run() -> int:
            try:
                self._exit_code = self._host.run(arguments, take, self._log, self._is_cancelled)
            finally:
                loop.call_soon_threadsafe(results.feed_eof)
            return self._exit_code or 0

        ended = loop.run_in_executor(None, run)
        return SimpleNamespace(
            stdout=results, stderr=nothing, wait=lambda: ended, terminate=self._is_cancelled.set
        )

    def _sift(self, line: bytes) -> bool:
        """Whether a line is for the bindings. They raise on a solver's chatter, print warnings,
        and hold statistics back until the next solution."""
        try:
            message = json.loads(line)
            kind = message["type"]
        except (ValueError, TypeError, KeyError, RecursionError):
            self._rubbish_lines += 1
            if self._rubbish_lines > _FLOOD:
                self._is_cancelled.set()
            if not line.startswith(b"%"):
                self._rubbish = self._rubbish or line.decode(errors="replace").strip()
            self._log(line)
            return False
        self._rubbish_lines = 0
        self._has_concluded |= kind == "status" or b'"nSolutions"' in line
        if kind == "statistics" and isinstance(values := message.get("statistics"), dict):
            self._messages.put(Statistics(values))
        elif kind == "error" and message.get("what") != "warning":
            self._complaint = str(message.get("message") or message.get("what"))
            return True
        return kind in ("solution", "status")

    def _log(self, line: bytes) -> None:
        text = line[:_LONGEST_QUOTE].decode(errors="replace").strip()
        if _COMPLAINT.search(text):
            self._complaint = self._complaint or text
        if text and self._messages.qsize() < _LONGEST_BACKLOG:
            self._messages.put(Log(text))

    def _explained(self, failure: BaseException) -> EngineError:
        advice = "try another solver, or run shiftdsl doctor"
        if self._complaint and _OUT_OF_MEMORY.search(self._complaint):
            cause, advice = "ran out of memory", "narrow the templates, or use the solver auto"
        elif self._complaint:
            cause = f"failed: {printable(self._complaint[:_LONGEST_QUOTE])}"
        elif self._exit_code:
            cause = ending_text(self._exit_code)
        elif self._rubbish:
            cause = f"printed {quoted(self._rubbish)} in place of a result"
        elif isinstance(failure, OSError):
            cause = f"could not be run: {failure.strerror}"
        else:
            cause = "gave a result that makes no sense"
        return EngineError(f"{self._host.name} {cause}\n{advice}")


def _instance(engine: Engine, files: Sequence[Path], start: Callable[..., Any]) -> Any:
    """An instance that knows what the bindings would launch MiniZinc three times to learn."""
    import minizinc

    backend = engine.backend
    driver: Any = object.__new__(minizinc.Driver)
    driver._executable, driver._version = Path(engine.command[0]), engine.version
    driver._create_process = start
    flags = [*backend.flags, "-i"]  # MiniZinc itself drops this for a solver that lacks it
    solver = minizinc.Solver(backend.id, backend.version, backend.id, stdFlags=flags)
    solver._identifier = backend.id
    instance = minizinc.Instance(solver, driver=driver)
    for file in files:
        instance.add_file(file, parse_data=False)
    instance._method_cache, instance._has_output_item_cache = minizinc.Method.MINIMIZE, False
    instance.output_type = SimpleNamespace
    return instance


def _checked(solution: Any) -> Solution:
    numbers = [solution.objective, *solution.plan]
    if len(numbers) % 4 != 1 or any(type(number) is not int or number < 0 for number in numbers):
        raise ValueError(numbers)
    return Solution(solution.objective, solution.plan)
