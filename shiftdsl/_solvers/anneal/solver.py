"""`--solver anneal`."""

from collections.abc import Iterator
from fractions import Fraction
from importlib.metadata import version

from shiftdsl._basics.calendar import Calendar
from shiftdsl._problem.problem import Option, Problem, Shift
from shiftdsl._solvers.anneal.catalogue import make_catalogue
from shiftdsl._solvers.anneal.chain import Chain
from shiftdsl._solvers.anneal.search import Search
from shiftdsl._solvers.anneal.tuning import tune
from shiftdsl._solvers.common.arrays import problem_arrays
from shiftdsl._solvers.common.interface import (
    Announce,
    Bound,
    Compiled,
    Event,
    Found,
    Infeasible,
    Job,
    SolverInfo,
)


class Annealer:
    def prepare(self, announce: Announce) -> SolverInfo:
        arrays = problem_arrays(_SAMPLE)
        Chain(arrays, make_catalogue(arrays), tune(arrays), announce)
        return SolverInfo("anneal", "search", version("shiftdsl"))

    def solve(self, problem: Problem, job: Job) -> Iterator[Event]:
        if not problem.allows_anyone:
            yield from staff_nobody(problem)
            return
        search = Search(problem, problem_arrays(problem), job)
        yield Compiled()
        for _ in search.stages(job.deadline, job.steps):
            yield from search.news()


def staff_nobody(problem: Problem) -> Iterator[Event]:
    """The whole answer where no shift can be used."""
    totals = [sum(demand) for demand in problem.demand]
    if problem.needs_anyone:
        yield Infeasible()
        return
    objective = sum(
        (w * total for w, total in zip(problem.under_weights, totals, strict=True)), Fraction()
    )
    yield Found({}, objective, "anneal")
    yield Bound(objective)


# The least problem that shows the kernel its types.
_SAMPLE = Problem(
    title="",
    calendar=Calendar(720),
    skills=("",),
    demand=((1, 0),),
    templates=(),
    shifts=(Shift(0, 720),),
    options=(Option(0, (0,), Fraction(), frozenset({(0, 0)})),),
    peaks=(),
    caps=(),
    max_shifts=None,
    short_share=Fraction(1),
    short_minutes=0,
    understaffing_allowed=True,
    over_weights=(Fraction(1),),
    under_weights=(Fraction(1),),
    shift_weight=Fraction(),
    move_weight=Fraction(),
)
