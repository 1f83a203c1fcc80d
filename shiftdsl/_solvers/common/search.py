"""What our two searches have in common: the best plans so far, and how they are driven."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from shiftdsl._plan.plan import cover_by_scenario
from shiftdsl._plan.scorer import score_staffing
from shiftdsl._plan.service import service_values
from shiftdsl._problem.jobs import JobMoves
from shiftdsl._problem.limits import Limit
from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.common.arrays import Arrays, Floats, Ints
from shiftdsl._solvers.common.interface import Attempt, Found

_ELITES = 12
# Beyond this, a float no longer holds every integer.
_EXACT = 2.0**50


class Draft(NamedTuple):
    """A plan that has not been priced or checked."""

    crews: Ints
    job_moves: JobMoves = ()


class Candidate(NamedTuple):
    """A plan that keeps every rule."""

    cost: float  # in cost units
    crews: Ints
    job_moves: JobMoves = ()

    @property
    def draft(self) -> Draft:
        return Draft(self.crews, self.job_moves)


class FractionalPlan(NamedTuple):
    """The head counts of a linear programme's solution."""

    cost: float
    options: Ints
    day_roles: Ints
    people: Floats
    shortfall: Floats  # [scenario, skill, slot]; empty where the programme does not tell
    job_moves: JobMoves = ()  # rounded


# Returns None if the plan breaks a rule.
Evaluate = Callable[[Draft], Candidate | None]


def service_levels(problem: Problem, arrays: Arrays, draft: Draft) -> dict[Limit, Fraction]:
    """Returns the level that each limit on service looks at, in the scorer's view."""
    plan = score_staffing(problem, arrays.staffing(draft.crews), draft.job_moves).plan
    return service_values(problem, cover_by_scenario(plan), draft.job_moves)


def service_missed(problem: Problem, arrays: Arrays, draft: Draft) -> Floats:
    """Returns by how much each row of the service table falls short."""
    return arrays.service.misses(service_levels(problem, arrays, draft))


class LocalSearch(ABC):
    polishes_itself = False

    def __init__(self, problem: Problem, arrays: Arrays, attempt: Attempt) -> None:
        self._problem, self._arrays, self._attempt = problem, arrays, attempt
        self._evaluate = self.evaluator()
        self._news: Found | None = None
        self.threads = attempt.threads  # how many to use now
        self.coolings = 0  # finished
        self.best: Candidate | None = None  # the incumbent
        self.latest: Candidate | None = None  # the last cooling's own best
        self.elites: list[Candidate] = []  # the best plans of different shifts, best first
        if attempt.start:
            start = attempt.start
            self.offer(Draft(arrays.crews(start.staffing), start.job_moves), start.by)
            self._news = None

    @abstractmethod
    def evaluator(self) -> Evaluate:
        """Returns a function that prices crews, for one thread to use."""

    @abstractmethod
    def neighbours(self, options: Ints) -> Ints:
        """Returns options whose shifts are much like those of these options."""

    @abstractmethod
    def stages(self, deadline: float, steps: int | None) -> Iterator[None]:
        """Searches until the deadline or the steps run out, and yields after each short stage.

        Given steps, the search is the same on any machine and any number of threads.
        """

    def close(self) -> None:  # noqa: B027
        """Ends any process of its own."""

    def offer(self, draft: Draft, by: str) -> Candidate | None:
        """Keeps the plan if it is legal and the best so far."""
        candidate = self._evaluate(draft)
        self._keep(candidate, by)
        return candidate

    def suggest(self, plan: FractionalPlan) -> None:  # noqa: B027
        """Takes a hint from any thread. A search may ignore it."""

    def _keep(self, candidate: Candidate | None, by: str, is_no_worse: bool = False) -> None:
        if candidate and (self.best is None or is_no_worse or candidate.cost < self.best.cost):
            self.best = candidate
            staffing = self._arrays.staffing(candidate.crews)
            self._news = Found(staffing, self._objective(candidate), by, candidate.job_moves)

    def news(self) -> Iterator[Found]:
        """Yields the best plan, unless it has been yielded before."""
        if self._news:
            yield self._news
        self._news = None

    def _end_cooling(self, own_best: Candidate | None) -> None:
        self.coolings += 1
        self.latest = own_best or self.latest
        ranked = sorted(filter(None, [self.best, self.latest, *self.elites]), key=lambda c: c.cost)
        distinct: dict[bytes, Candidate] = {}
        for candidate in ranked:
            distinct.setdefault(np.unique(candidate.crews[:, 0]).tobytes(), candidate)
        self.elites = list(distinct.values())[:_ELITES]

    def _objective(self, candidate: Candidate) -> Fraction:
        """Returns a candidate's exact objective, or for huge weights a value a little above it."""
        size = self._largest_sum(candidate)
        return (
            round(candidate.cost + (size * 1e-10 if size > _EXACT else 0)) * self._problem.cost_unit
        )

    def _is_exact(self, candidate: Candidate) -> bool:
        return self._largest_sum(candidate) <= _EXACT

    def _largest_sum(self, candidate: Candidate) -> float:
        weights = self._arrays.over_weights + self._arrays.under_weights
        return float(candidate.cost + weights @ self._arrays.demand.sum(axis=1))
