"""`--solver auto`: the search, with HiGHS beside it."""

import time
from collections.abc import Iterator, Sequence
from contextlib import closing
from importlib.metadata import version

import numpy as np

from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.anneal.search import PopulationSearch
from shiftdsl._solvers.anneal.solver import Annealer, sample_arrays, staff_nobody
from shiftdsl._solvers.auto.bounds import cost_of_demand
from shiftdsl._solvers.auto.combined_search import CombinedSearch
from shiftdsl._solvers.auto.mip_worker import MipWorker
from shiftdsl._solvers.common.arrays import Arrays, problem_arrays
from shiftdsl._solvers.common.interface import (
    Announce,
    Attempt,
    Bound,
    Compiled,
    Event,
    Infeasible,
    SolverInfo,
)
from shiftdsl._solvers.common.rules import check_taken, lacking
from shiftdsl._solvers.common.search import Draft, LocalSearch
from shiftdsl._solvers.staffing.annealer import StaffingAnnealer
from shiftdsl._solvers.staffing.offers import make_offers

# The long search ends this share of the time early, so that its plans can be polished.
_LAST_SHARE, _LONGEST_COUNTED = 0.06, 600.0  # of at most so many seconds
_TICK = 0.01


class AutoSolver:
    def prepare(self, announce: Announce, problems: Sequence[Problem]) -> SolverInfo:
        compile_searches(announce, problems)
        return SolverInfo("auto", "hybrid", f"{version('shiftdsl')}, HiGHS {version('highspy')}")

    def solve(self, problem: Problem, attempt: Attempt) -> Iterator[Event]:
        check_taken("auto", problem)
        if not problem.allows_anyone:
            yield from staff_nobody(problem)
            return
        arrays = problem_arrays(problem)
        search = new_search(problem, arrays, attempt)
        yield Compiled()
        if least := cost_of_demand(arrays):
            yield Bound(problem.proven_bound(least))
        with closing(search), closing(MipWorker(problem, arrays, attempt, search)) as mip_worker:
            yield from (_in_turn if attempt.steps else _side_by_side)(search, mip_worker, attempt)
        yield from _news(search, mip_worker)
        if mip_worker.failure:
            raise mip_worker.failure


def compile_searches(announce: Announce, problems: Sequence[Problem]) -> None:
    """Loads the kernels that `new_search` needs for these problems."""
    kinds = {bool(lacking("anneal", problem)) for problem in problems}
    if False in kinds:
        Annealer().prepare(announce)
    if True in kinds:
        sample, random = sample_arrays(), np.random.default_rng(0)
        StaffingAnnealer(sample, make_offers(sample), Draft(sample.crews({})), random, announce)


def new_search(problem: Problem, arrays: Arrays, attempt: Attempt) -> LocalSearch:
    return (CombinedSearch if lacking("anneal", problem) else PopulationSearch)(
        problem, arrays, attempt
    )


def _in_turn(search: LocalSearch, mip_worker: MipWorker, attempt: Attempt) -> Iterator[Event]:
    """Runs the search and then HiGHS, so that no race decides the plan."""
    for _ in search.stages(attempt.deadline, attempt.steps):
        yield from search.news()
    mip_worker.check_feasibility()
    mip_worker.bounds.find_quick_ones()


def _side_by_side(search: LocalSearch, mip_worker: MipWorker, attempt: Attempt) -> Iterator[Event]:
    mip_worker.start()
    early = attempt.deadline - min(attempt.seconds_left, _LONGEST_COUNTED) * _LAST_SHARE
    for deadline in (attempt.deadline,) if search.polishes_itself else (early, attempt.deadline):
        for _ in search.stages(deadline, None):
            yield from _news(search, mip_worker)
            while (
                attempt.threads == 1
                and mip_worker.highs.is_busy
                and search.coolings
                and search.best
            ):
                time.sleep(_TICK)
                yield from _news(search, mip_worker)
            search.threads = max(1, attempt.threads - mip_worker.highs.is_busy)


def _news(search: LocalSearch, mip_worker: MipWorker) -> Iterator[Event]:
    yield from search.news()
    while not mip_worker.results.empty():
        result = mip_worker.results.get()
        if isinstance(result, Bound | Infeasible):
            yield result
        else:
            search.offer(result, "highs")
            yield from search.news()
