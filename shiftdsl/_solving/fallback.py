"""A plan of our own search, in case a cold solver ends with none of use.

The solver never sees this plan. The search runs beside it at the end of the time, so that the
solver has all of its limit and the command still keeps it.
"""

import threading
import time
from contextlib import suppress
from dataclasses import replace

from shiftdsl._basics.errors import EngineError
from shiftdsl._basics.threads import start_thread
from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.auto.warm import own_plans, own_seconds
from shiftdsl._solvers.common.interface import Attempt, Found

_TICK = 0.05
_HEAD_START = 0.3  # seconds; the runner asks only a few times a second whether we are due
_PATIENCE = 1.0  # seconds for the search to end


class Fallback:
    def __init__(self, problem: Problem, attempt: Attempt, start: Found | None) -> None:
        self._problem, self._best = problem, start
        self._seconds = own_seconds(problem, attempt) + _HEAD_START
        threads = max(1, attempt.threads - 1)
        self._attempt = replace(attempt, threads=threads, start=start, stop=threading.Event())
        self._thread: threading.Thread | None = None

    def begin_if_due(self) -> None:
        if self._attempt.seconds_left <= self._seconds:
            self._begin()

    def cancel(self) -> None:
        self._attempt.stop.set()

    def finish(self, interrupted: threading.Event) -> Found | None:
        """Returns the best plan, after a search now if the solver ended before one was due."""
        if not interrupted.is_set():
            self._begin()
        while self._thread and self._thread.is_alive() and not self._attempt.is_over:
            if interrupted.wait(_TICK):
                break
        self.cancel()
        if self._thread:
            self._thread.join(_PATIENCE)
        return self._best

    def _begin(self) -> None:
        if self._thread is None and not self._attempt.stop.is_set():
            deadline = min(self._attempt.deadline, time.monotonic() + self._seconds)
            self._attempt = replace(self._attempt, deadline=deadline)
            self._thread = start_thread(self._search)

    def _search(self) -> None:
        # The solver's own outcome is still to be reported, whatever becomes of this search.
        with suppress(EngineError, MemoryError):
            for found in own_plans(self._problem, self._attempt):
                self._best = found
