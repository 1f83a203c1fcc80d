"""Runs a model on the whole of a problem, and turns what MiniZinc says into plans and proofs."""

import math
import time
from collections.abc import Generator, Iterator, Mapping
from contextlib import closing
from functools import cached_property
from typing import Any

import numpy as np

from shiftdsl._basics.errors import EngineError
from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.common.arrays import problem_arrays
from shiftdsl._solvers.common.head_counts import ample_crew, most_people
from shiftdsl._solvers.common.interface import (
    Attempt,
    Began,
    Bound,
    Compiled,
    Event,
    Found,
    Infeasible,
)
from shiftdsl._solvers.minizinc.data.compiler import (
    NO_CUTS,
    WHOLE_PROBLEM,
    cut_data,
    problem_data,
    solver_data,
)
from shiftdsl._solvers.minizinc.data.model_files import model_text
from shiftdsl._solvers.minizinc.data.sizes import (
    Ranges,
    flattening_seconds,
    ranges_of,
    too_large,
)
from shiftdsl._solvers.minizinc.data.solutions import read_flows, read_job_moves, read_staffing
from shiftdsl._solvers.minizinc.engine.dialects import cuts_are_slow, flags_for, logged_bound
from shiftdsl._solvers.minizinc.engine.host import Host
from shiftdsl._solvers.minizinc.engine.launch import (
    Exhausted,
    Launch,
    Log,
    ModelRemark,
    Solution,
    Statistics,
)

# A MIP solver may hold its best plan and bound back until it ends, and is slow to notice the time.
_MIP_MARGIN_SECONDS, _MIP_MARGIN_SHARE = 0.5, 0.02
_OVERTIME_SECONDS = 1.5
# Under a share or a mean, big M can be so large that a solver finds no plan. A provisional one
# comes first, and is this many times wider each time that it holds no plan.
WIDENING = 10
_PROVISIONAL_TIME_SHARE = 0.7


class WholeSearch:
    def __init__(self, host: Host, model: str, problem: Problem, attempt: Attempt) -> None:
        self.host, self.model, self.problem, self.attempt = host, model, problem, attempt
        self._name, self.is_mip = host.name, host.engine.backend.is_mip
        self._arrays = arrays = problem_arrays(problem)
        self.best = attempt.start
        self._has_found = False  # in the present launch
        self._provisional: int | None = None  # the most people in a crew, while that is a guess
        if arrays.limits.is_ratio.any():
            self._provisional = ample_crew(arrays)
        self._ranges = self._next_ranges()

    @cached_property
    def _files(self) -> dict[str, str]:
        data = problem_data(self.problem, self._arrays)
        return {"model.mzn": model_text(self.model), "problem.dzn": data}

    def search(self, seconds: float = math.inf) -> Generator[Event, None, bool]:
        """Looks for a plan that beats `best`, for `seconds` after flattening or to the deadline.

        Returns whether the search was complete, in which case it has yielded a proof.
        """
        while not self.attempt.is_over:
            self._ranges = self._next_ranges()
            if self._provisional is None:
                return (yield from self._run(seconds))
            share = self.attempt.seconds_left * _PROVISIONAL_TIME_SHARE
            is_complete = yield from self._run(seconds, share)
            is_cut_short = not is_complete and math.isfinite(seconds)
            if self.best and (self.is_mip or not is_cut_short):
                self._provisional = None
            elif is_complete:
                self._provisional *= WIDENING
            if is_cut_short:
                return False
        return False

    def _next_ranges(self) -> Ranges:
        """Returns the next launch's ranges. The valid M replaces a provisional one near it."""
        known = self.problem.in_units(self.best.objective) if self.best else math.inf
        big_m = most_people(self._arrays, known)
        if self._provisional and big_m.max(initial=0) > WIDENING * self._provisional:
            big_m = np.minimum(big_m, self._provisional)
        else:
            self._provisional = None
        return ranges_of(self.problem, self._arrays, self._name, self.is_mip, big_m)

    def _run(self, seconds: float, in_all: float = math.inf) -> Generator[Event, None, bool]:
        """Launches MiniZinc once, for at most `in_all` seconds with its flattening."""
        ceiling, ranges = self._ceiling(), self._ranges
        has_cuts = self.is_mip and self.model == "paper"
        cuts = cut_data(self._arrays) if has_cuts else NO_CUTS
        settings = solver_data(ranges, ceiling, cuts, WHOLE_PROBLEM)
        files = self.host.write({**self._files, "solver.dzn": settings})
        if self.attempt.is_over:
            return False
        yield Began("whole")
        self._has_found = False
        searching = seconds
        # A MIP solver's status is trusted only before its time limit, so we must know when that is.
        if self.is_mip:
            in_all = min(in_all, seconds + flattening_seconds(self.problem, self.model))
            searching = math.inf
        allowed = min(in_all, self._seconds_allowed())
        limit = time.monotonic() + allowed
        has_slow_cuts = cuts_are_slow(self.problem)
        flags = flags_for(self.host.engine, self.attempt, allowed, searching, has_slow_cuts)
        # A search that is one of several must leave time for the others.
        latest = limit + seconds + _OVERTIME_SECONDS
        launch = Launch(self.host, files, flags, lambda: self._must_stop(latest))
        with closing(iter(launch)) as messages:
            for message in messages:
                match message:
                    case Solution():
                        yield from self._found(message)
                    case Statistics(values):
                        yield from self._progress(values, ceiling)
                    case Log(line):
                        yield from self._bound(logged_bound(line), ceiling)
                    case ModelRemark():
                        self._heed(message)
                    # A MIP solver that runs out of time in preprocessing may say infeasible.
                    case Exhausted(is_empty) if not self.is_mip or time.monotonic() < limit:
                        if self._provisional is None:
                            yield from self._proof(is_empty, ceiling)
                        return True
        is_early = time.monotonic() < limit - min(60, max(_OVERTIME_SECONDS, allowed / 5))
        if is_early and math.isinf(seconds) and not self.attempt.is_over:
            raise EngineError(f"{self._name} gave up before its time was over\ntry another solver")
        return False

    def _heed(self, remark: ModelRemark) -> None:
        """Our own models earn no warning, and an error ends the launch by itself."""

    def _seconds_allowed(self) -> float:
        left = self.attempt.seconds_left
        if not self.is_mip:
            return left
        return max(left / 2, left * (1 - _MIP_MARGIN_SHARE) - _MIP_MARGIN_SECONDS)

    def _must_stop(self, latest: float) -> bool:
        overtime = _OVERTIME_SECONDS if self.is_mip else 0  # the others hold nothing back
        return self.attempt.stop.is_set() or time.monotonic() > min(
            latest, self.attempt.deadline + overtime
        )

    def _ceiling(self) -> int:
        """Returns the highest objective of interest: one below that of the best plan.

        The plan itself is not passed on. A MIP solver would first solve a smaller problem to
        complete it, and log that problem's bounds as its own.
        """
        if self.best is None:
            return self._ranges.ceiling
        return min(self._ranges.ceiling, self.problem.in_units(self.best.objective) - 1)

    def _progress(self, statistics: Mapping[str, Any], ceiling: int) -> Iterator[Event]:
        if "flatTime" in statistics:
            yield Compiled()
        # Before the first node or plan, the figure may be that of an unfinished LP.
        if statistics.get("nodes") or self._has_found:
            yield from self._bound(statistics.get("objectiveBound"), ceiling)

    def _found(self, solution: Solution) -> Iterator[Found]:
        staffing = read_staffing(self.problem, solution, self._name)
        objective = solution.objective * self.problem.cost_unit
        if self.best is None or objective < self.best.objective:
            job_moves = read_job_moves(self._arrays, solution, self._name)
            flows = read_flows(self.problem, solution)
            self.best = Found(staffing, objective, self._name, job_moves, flows)
            self._has_found = True
            yield self.best

    def _bound(self, units: object, ceiling: int) -> Iterator[Bound]:
        """Yields a MIP solver's bound. One above a known plan is a subproblem's, and is ignored."""
        if self._provisional is not None:
            return
        if self.is_mip and isinstance(units, int | float) and math.isfinite(units):
            if self.best:
                ceiling = min(ceiling, self.problem.in_units(self.best.objective))
            if units <= ceiling + 1:
                yield Bound(self.problem.proven_bound(min(units, ceiling)))

    def _proof(self, is_empty: bool, ceiling: int) -> Iterator[Bound | Infeasible]:
        problem = self.problem
        best = problem.in_units(self.best.objective) if self.best else None
        if not is_empty and (best is None or best > ceiling):
            raise EngineError(f"{self._name} claimed an optimum, but gave no plan")
        if is_empty and best is not None and best <= ceiling:
            raise EngineError(f"{self._name} said that no plan exists, but one does")
        if is_empty and ceiling < self._ranges.worst and (best is None or best > ceiling + 1):
            raise too_large(problem, self._name, "so large an objective")
        if best is None:
            yield Infeasible()
            return
        bound = problem.proven_bound(best) if self.is_mip else best * problem.cost_unit
        yield Bound(bound)
        if bound < best * problem.cost_unit:  # the solver's tolerance is more than a unit
            raise too_large(problem, self._name, "so large an objective")
