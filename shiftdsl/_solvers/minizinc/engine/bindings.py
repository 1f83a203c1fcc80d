"""All our use of MiniZinc's Python bindings, and so of their private attributes.

Left to themselves, the bindings launch MiniZinc three times to learn what we already know, and
start a process that can outlive us. So we fill in their caches and give them a process of ours.
A test fails where the installed bindings lack an attribute that is set here.
"""

import asyncio
import os
import shutil
import sys
import threading
import warnings
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from shiftdsl._solvers.minizinc.engine.host import Listener
from shiftdsl._solvers.minizinc.engine.locating import Engine, native_on_path

_IMPORTING = threading.Lock()


def import_bindings() -> None:
    """Imports the bindings, hiding from them a broken MiniZinc on which they would hang."""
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


async def minimise(
    engine: Engine,
    files: Sequence[Path],
    flags: Mapping[str, str | bool],
    run: Callable[[Sequence[str], Listener], int],
    stop: threading.Event,
    take_solution: Callable[[Any], None],
) -> str:
    """Returns the name of MiniZinc's last status, once `run` has ended.

    `run` stands in for the process: it takes a command line, passes on each line of output, ends
    when `stop` is set, and returns the exit code.
    """
    loop = asyncio.get_running_loop()
    output, no_errors, ended = asyncio.StreamReader(), asyncio.StreamReader(), loop.create_future()
    no_errors.feed_eof()
    threads: list[threading.Thread] = []

    def feed(line: bytes) -> None:
        loop.call_soon_threadsafe(output.feed_data, line)

    def work(arguments: Sequence[str]) -> None:
        try:
            loop.call_soon_threadsafe(ended.set_result, run(arguments, feed))
        except BaseException as failure:
            loop.call_soon_threadsafe(ended.set_exception, failure)
        loop.call_soon_threadsafe(output.feed_eof)

    async def start(arguments: Sequence[object], solver: str) -> SimpleNamespace:
        command = ["--solver", solver, *map(str, arguments), "--json-stream"]
        # Not asyncio's executor, which takes no work once the main thread has ended.
        threads.append(threading.Thread(target=work, args=[command], daemon=True))
        threads[-1].start()
        return SimpleNamespace(
            stdout=output, stderr=no_errors, wait=lambda: ended, terminate=stop.set
        )

    status, instance = "UNKNOWN", _instance(engine, files, start)
    try:
        async for result in instance.solutions(intermediate_solutions=True, **flags):
            status = result.status.name
            if result.solution is not None:
                take_solution(result.solution)
    finally:
        stop.set()
        for thread in threads:
            thread.join()
    return status


def _instance(engine: Engine, files: Sequence[Path], start: Callable[..., Any]) -> Any:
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
