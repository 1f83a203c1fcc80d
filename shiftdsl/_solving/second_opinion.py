"""Asks HiGHS whether any plan exists, while another solver struggles to find the first."""

from collections.abc import Callable, Iterator
from contextlib import closing, suppress

from shiftdsl._basics.errors import EngineError
from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.common.interface import Infeasible, Job

_HEAD_START = 0.5  # seconds, in which most solvers find a plan


def second_opinion(
    problem: Problem, job: Job, has_plan: Callable[[], bool]
) -> Iterator[Infeasible]:
    if job.stop.wait(_HEAD_START) or has_plan():
        return
    from shiftdsl._solvers.highs.feasibility import plan_exists
    from shiftdsl._solvers.highs.worker import Worker

    # The solver that was asked for goes on, whatever becomes of this check.
    with closing(Worker()) as worker, suppress(EngineError):
        if plan_exists(problem, worker, lambda: job.stop.is_set() or has_plan()) is False:
            yield Infeasible()
