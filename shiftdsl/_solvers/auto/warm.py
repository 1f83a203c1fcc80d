"""Gives a MiniZinc solver a plan of our own search to beat."""

import time
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace

from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.auto.solver import compile_searches, new_search
from shiftdsl._solvers.common.arrays import problem_arrays
from shiftdsl._solvers.common.interface import (
    Announce,
    Attempt,
    Event,
    Found,
    Solver,
    SolverInfo,
)
from shiftdsl._solvers.common.rules import lacking

_SHARE_OF_TIME, _MOST_SECONDS = 0.3, 6.0
# A small problem needs only so long for each way to staff it.
_LEAST_SECONDS, _SECONDS_PER_CHOICE = 0.1, 0.005
_COMBINED_SECONDS = 1.5  # more for the combined search, which may start a process


class WarmStarted:
    def __init__(self, solver: Solver) -> None:
        self._solver = solver

    def prepare(self, announce: Announce, problems: Sequence[Problem]) -> SolverInfo:
        info = self._solver.prepare(announce, problems)
        compile_searches(announce, problems)
        return info

    def solve(self, problem: Problem, attempt: Attempt) -> Iterator[Event]:
        start = attempt.start
        deadline = (
            attempt.deadline if attempt.steps else time.monotonic() + own_seconds(problem, attempt)
        )
        for start in own_plans(problem, replace(attempt, deadline=deadline)):
            yield start
        if not attempt.is_over:
            yield from self._solver.solve(problem, replace(attempt, start=start, steps=None))


def own_seconds(problem: Problem, attempt: Attempt) -> float:
    """Returns how much of a MiniZinc solver's time our own search gets."""
    enough = _LEAST_SECONDS + problem.choice_count * _SECONDS_PER_CHOICE
    if lacking("anneal", problem):
        enough += _COMBINED_SECONDS
    return min(attempt.seconds_left * _SHARE_OF_TIME, _MOST_SECONDS, enough)


def own_plans(problem: Problem, attempt: Attempt) -> Iterator[Found]:
    """Yields ever better plans of our own search, until the attempt is over."""
    if not problem.allows_anyone:
        return
    with closing(new_search(problem, problem_arrays(problem), attempt)) as search:
        for _ in search.stages(attempt.deadline, attempt.steps):
            for found in search.news():
                # Only the solver that was asked for may be named "highs" here.
                yield replace(found, by="auto") if found.by == "highs" else found
