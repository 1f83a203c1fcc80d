"""Gives a MiniZinc solver a plan of our own search to beat."""

import time
from collections.abc import Iterator
from dataclasses import replace

from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.anneal.solver import Annealer
from shiftdsl._solvers.common.interface import (
    Announce,
    Compiled,
    Event,
    Found,
    Job,
    Solver,
    SolverInfo,
)

_SHARE_OF_TIME, _MOST_SECONDS = 0.3, 6.0
# A small problem needs only so long for each way to staff it.
_LEAST_SECONDS, _SECONDS_PER_CHOICE = 0.1, 0.005


class WarmStarted:
    def __init__(self, solver: Solver) -> None:
        self._solver, self._annealer = solver, Annealer()

    def prepare(self, announce: Announce) -> SolverInfo:
        info = self._solver.prepare(announce)
        self._annealer.prepare(announce)
        return info

    def solve(self, problem: Problem, job: Job) -> Iterator[Event]:
        enough = _LEAST_SECONDS + problem.choice_count * _SECONDS_PER_CHOICE
        seconds = min(job.seconds_left * _SHARE_OF_TIME, _MOST_SECONDS, enough)
        deadline = job.deadline if job.steps else time.monotonic() + seconds
        start = job.start
        for event in self._annealer.solve(problem, replace(job, deadline=deadline)):
            if not isinstance(event, Compiled):
                yield event
            start = event if isinstance(event, Found) else start
        if not job.is_over:
            yield from self._solver.solve(problem, replace(job, start=start, steps=None))
