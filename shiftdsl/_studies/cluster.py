"""Runs solves on a Dask cluster. A worker gets the Problem itself, and needs no file."""

import logging
import pickle
import threading
import time
import zlib
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any

import shiftdsl
from shiftdsl._basics.errors import EngineError, UsageError
from shiftdsl._basics.text import quoted
from shiftdsl._plan.plan import Plan, Progress
from shiftdsl._solving.watcher import Watcher
from shiftdsl._studies.pool import TICK, Task, attempt
from shiftdsl._studies.progress import Pace

CONNECT_SECONDS = 10.0
_COUNT_WORKERS_EVERY = 2.0
_INSTALL = "install the same version of shiftdsl[cluster] on every worker"


@contextmanager
def connected(address: str) -> Iterator[Any]:
    """Yields a connected Dask client, or raises EngineError or UsageError with a hint."""
    try:
        distributed = import_module("distributed")
    except ImportError:
        raise EngineError(
            'a sweep on a cluster needs Dask\ninstall it with: pip install "shiftdsl[cluster]"'
        ) from None
    # Dask logs a traceback for each lost connection. Our own messages say what matters.
    loggers = [logging.getLogger(name) for name in ("distributed", "distributed.client")]
    levels = [logger.level for logger in loggers]
    try:
        for logger in loggers:
            logger.setLevel(logging.CRITICAL + 1)
        client = _client(distributed, address)
        try:
            yield client
        finally:
            with suppress(Exception):
                client.close()
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)


def _client(distributed: Any, address: str) -> Any:
    try:
        # A Client that is given a malformed address hangs as it is discarded.
        distributed.comm.get_address_host_port(address)
    except (ValueError, NotImplementedError):
        raise UsageError(
            f"{quoted(address)} is not the address of a scheduler\nwrite it as tcp://HOST:8786"
        ) from None
    try:
        return distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except Exception as failure:
        raise EngineError(
            f"cannot reach a Dask scheduler at {quoted(address)}: {failure}\n"
            'start one with "dask scheduler", or leave out --scheduler to use this machine'
        ) from None


def solve_on_cluster(
    tasks: Sequence[Task], client: Any, pace: Pace, interrupted: threading.Event
) -> Generator[tuple[int, Plan], None, None]:
    """Works as `solve_locally`, on a cluster. The scheduler reassigns a lost worker's solves."""

    # Dask sends a nested function as code. So the scheduler needs no shiftdsl, and a worker
    # that lacks it reports an error instead of crashing.
    def solve(module: str, payload: bytes, version: str) -> Any:
        return import_module(module).solve_on_worker(payload, version)

    pending = {}
    for index, task in enumerate(tasks):
        # Sent as bytes, so that Dask does not search the Problem for Dask objects.
        payload = zlib.compress(pickle.dumps(task), 1)
        try:
            pending[index] = client.submit(
                solve, __name__, payload, shiftdsl.__version__, pure=False
            )
        except Exception as failure:
            yield index, task.unsolved("error", _explained(failure))
    counted_at = -_COUNT_WORKERS_EVERY
    while pending:
        is_last_look = interrupted.is_set()
        is_lost = client.status == "closed"
        for index in [index for index, future in pending.items() if is_lost or future.done()]:
            if plan := _result(pending[index], tasks[index], is_lost):
                del pending[index]
                yield index, plan
                pace.finish(plan.seconds)
        if is_last_look:
            return
        if time.monotonic() > counted_at + _COUNT_WORKERS_EVERY:
            counted_at = time.monotonic()
            with suppress(Exception):
                pace.at_once = sum(client.nthreads().values())
        if pace.at_once:
            pace.tick()
        else:
            pace.announce("Waiting for a worker to join the scheduler", None)
        time.sleep(TICK)


def _result(future: Any, task: Task, is_lost: bool) -> Plan | None:
    """Returns a future's plan, or None if it was lost with its worker and is being solved again."""
    if is_lost or future.cancelled():
        return task.unsolved("error", "the connection to the scheduler was lost")
    try:
        plan: Plan = pickle.loads(future.result(timeout=CONNECT_SECONDS / 2))
    except TimeoutError as failure:
        return task.unsolved("error", _explained(failure)) if future.status == "error" else None
    except Exception as failure:
        return task.unsolved("error", _explained(failure))
    return plan


def _explained(failure: Exception) -> str:
    if type(failure).__name__ == "KilledWorker":
        return "every worker that tried this cell died\ngive the workers more memory"
    reason = "".join(str(failure).strip().splitlines()[:1]) or type(failure).__name__
    return f"the cluster could not run this cell: {reason}\n{_INSTALL}"


def solve_on_worker(payload: bytes, version: str) -> bytes:
    if version != shiftdsl.__version__:
        raise ImportError(f"a worker has shiftdsl {shiftdsl.__version__}, not {version}")
    watcher = _StopsWhenUnwanted()
    task: Task = pickle.loads(zlib.decompress(payload))
    return pickle.dumps(attempt(task, watcher.unwanted, watcher))


class _StopsWhenUnwanted(Watcher):
    """Stops a solve whose task was cancelled, since Dask cannot stop a running task itself."""

    def __init__(self) -> None:
        worker = import_module("distributed").get_worker()
        self._task = worker.state.tasks[worker.get_current_task()]
        self.unwanted = threading.Event()

    def progress(self, now: Progress) -> None:
        if self._task.state == "cancelled":
            self.unwanted.set()
