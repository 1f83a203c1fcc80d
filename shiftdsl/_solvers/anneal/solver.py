"""`--solver anneal`."""

from collections.abc import Iterator, Sequence
from functools import cache
from importlib.metadata import version
from pathlib import Path

from shiftdsl._basics.diagnostics import Source
from shiftdsl._language.build import build_spec
from shiftdsl._language.parser import parse_document
from shiftdsl._plan.scorer import score_staffing
from shiftdsl._problem.build import build_problem
from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.anneal.catalogue import make_catalogue
from shiftdsl._solvers.anneal.chain import Chain
from shiftdsl._solvers.anneal.search import PopulationSearch
from shiftdsl._solvers.anneal.tuning import tune
from shiftdsl._solvers.common.arrays import Arrays, problem_arrays
from shiftdsl._solvers.common.interface import (
    Announce,
    Attempt,
    Bound,
    Compiled,
    Event,
    Found,
    Infeasible,
    SolverInfo,
)
from shiftdsl._solvers.common.rules import check_taken


class Annealer:
    def prepare(self, announce: Announce, problems: Sequence[Problem] = ()) -> SolverInfo:
        arrays = sample_arrays()
        Chain(arrays, make_catalogue(arrays), tune(arrays), announce)
        return SolverInfo("anneal", "search", version("shiftdsl"))

    def solve(self, problem: Problem, attempt: Attempt) -> Iterator[Event]:
        check_taken("anneal", problem)
        if not problem.allows_anyone:
            yield from staff_nobody(problem)
            return
        search = PopulationSearch(problem, problem_arrays(problem), attempt)
        yield Compiled()
        for _ in search.stages(attempt.deadline, attempt.steps):
            yield from search.news()


@cache
def sample_arrays() -> Arrays:
    """Returns a minimal problem, from which Numba learns a kernel's types."""
    source = Source("<sample>", "template t { start 00:00; length 1h }; demand a { 00:00 1 }")
    spec, _ = build_spec(parse_document(source), {}, Path(), "", [])
    return problem_arrays(build_problem(spec))


def staff_nobody(problem: Problem) -> Iterator[Event]:
    """Yields the plan and the proof for a problem in which no shift can be used."""
    scored = score_staffing(problem, {})
    if scored.plan.broken:
        yield Infeasible()
    else:
        yield Found({}, scored.objective, "anneal")
        yield Bound(scored.objective)
