"""Asks HiGHS whether any plan exists, while another solver struggles to find the first."""

import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress

from shiftdsl._basics.errors import EngineError
from shiftdsl._problem.problem import Problem

_PATIENCE = 0.5


@contextmanager
def doubting(
    problem: Problem, has_plan: Callable[[], bool], refute: Callable[[], None]
) -> Iterator[None]:
    """Calls `refute`, from another thread, on a proof that no plan exists."""
    ended = threading.Event()

    def check() -> None:
        if ended.wait(_PATIENCE) or has_plan():
            return
        from shiftdsl._solvers.highs.feasibility import plan_exists
        from shiftdsl._solvers.highs.worker import Worker

        # The solver that was asked for goes on, whatever becomes of this check.
        with closing(Worker()) as worker, suppress(EngineError):
            if plan_exists(problem, worker, lambda: ended.is_set() or has_plan()) is False:
                refute()

    thread = threading.Thread(target=check, daemon=True)
    thread.start()
    try:
        yield
    finally:
        ended.set()
        thread.join()
