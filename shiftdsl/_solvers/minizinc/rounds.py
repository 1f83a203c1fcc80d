"""The strategy `rounds`: large neighbourhood search, with any solver and either model.

On thousands of shifts, a constraint solver revises only its last few choices, and a MIP solver
hardly leaves its root. So each round frees a part of the incumbent, and has the solver improve
that. An incumbent that is stuck loses a few shifts, and is built up again. When that stops paying
too, the solver gets the whole problem, for twice as long each time. Bounds and proofs come only
from there.
"""

import math
import time
from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from shiftdsl._plan.scorer import Scored, score_staffing
from shiftdsl._problem.problem import Problem, Staffing
from shiftdsl._solvers.common.interface import Began, Bound, Event, Found
from shiftdsl._solvers.minizinc.dialects import follows_incumbent
from shiftdsl._solvers.minizinc.neighbourhoods import Neighbourhoods
from shiftdsl._solvers.minizinc.round_problem import RoundProblem
from shiftdsl._solvers.minizinc.round_search import search_round
from shiftdsl._solvers.minizinc.session import Session
from shiftdsl._solvers.minizinc.sizes import check_size, fits_whole, flattening_seconds
from shiftdsl._solvers.minizinc.stand_ins import (
    with_dear_shortfall,
    with_moves_made,
    with_peaks_apart,
)

_CP_ROUND_SECONDS, _MIP_ROUND_SECONDS = 0.2, 0.5
_FIRST_WHOLE_SECONDS = 2.0
_FEW_CHOICES = 40  # of option, day and role: so few that the whole problem is tried first
# A MIP solver also begins with the whole problem where it has few shifts or no limit on them, if
# it flattens quickly. It has a share of the time, within these seconds.
_FEW_SHIFTS, _FIRST_MIP_SHARE = 60, 0.6
_LEAST_FIRST_MIP_SECONDS, _MOST_FIRST_MIP_SECONDS = 5.0, 20.0
_MOST_IDLE_ROUNDS = 100
_MIP_ROUND_WORTH = 2.5  # in a constraint solver's rounds
_FLATTENINGS_KEPT = 4  # the first few are slow, and say little of the rest


def solve_in_rounds(whole: Session) -> Iterator[Event]:
    problem, job = whole.problem, whole.job
    if not (problem.choice_count and problem.most_shifts):
        check_size(problem, whole.model)
        yield from whole.search()
        return
    seconds = _seconds_before_rounds(whole)
    if seconds and (yield from whole.search(seconds)):
        return
    seconds = max(seconds, _FIRST_WHOLE_SECONDS)
    rounds, fits = _Rounds(whole), fits_whole(problem, whole.model)
    patience = min(_MOST_IDLE_ROUNDS, 4 + problem.choice_count // 4)
    if whole.is_mip:
        patience = math.ceil(patience / _MIP_ROUND_WORTH)
    worth_a_try = 2 * flattening_seconds(problem, whole.model)  # seconds, for the whole problem
    while not job.is_over:
        seconds *= 2
        yield from rounds.until_idle(patience, worth_a_try)
        if whole.best and not whole.best.objective:
            yield Bound(whole.best.objective)  # no cost is negative
            return
        if fits and job.seconds_left > worth_a_try and (yield from whole.search(seconds)):
            return


def _seconds_before_rounds(whole: Session) -> float:
    """For the whole problem, where a proof may well come at once."""
    problem = whole.problem
    flattening = flattening_seconds(problem, whole.model)
    is_small = problem.choice_count <= _FEW_CHOICES and fits_whole(problem, whole.model)
    if not whole.is_mip:
        return _FIRST_WHOLE_SECONDS if is_small else 0.0
    seconds = min(whole.job.seconds_left * _FIRST_MIP_SHARE, _MOST_FIRST_MIP_SECONDS)
    has_few = len(problem.shifts) <= _FEW_SHIFTS or problem.most_shifts == len(problem.shifts)
    if is_small or (has_few and whole.model == "paper" and 2 * flattening < seconds):
        return max(seconds, _LEAST_FIRST_MIP_SECONDS)
    return 0.0


class _Rounds:
    """May work on an easier problem, and passes on those plans that are good for the real one."""

    def __init__(self, whole: Session) -> None:
        self._whole = whole
        self._least_seconds = _MIP_ROUND_SECONDS if whole.is_mip else _CP_ROUND_SECONDS
        self._flattening: deque[float] = deque(maxlen=_FLATTENINGS_KEPT)
        self._count = 0
        easier = with_dear_shortfall(whole.problem, whole.is_mip)
        self._work_on(with_peaks_apart(easier) if whole.model == "places" else easier)

    def until_idle(self, rounds: int, seconds: float) -> Iterator[Event]:
        """Until that many rounds and seconds have passed without a better plan."""
        whole = self._whole
        if whole.best:
            self._follow(whole.best.staffing)
        idle, stuck, since = 0, 0, time.monotonic()
        while (idle < rounds or time.monotonic() < since + seconds) and not whole.job.is_over:
            if self._objective == 0 and whole.best:
                return
            if stuck >= self._draws.rounds_until_stuck and whole.best:
                self._tear_open(whole.best.staffing)
                stuck = 0
            before, best = self._objective, whole.best
            yield from self._round()
            idle, stuck = idle + 1, stuck + 1 if self._objective == before else 0
            if whole.best is not best or not (best or stuck):
                idle, since = 0, time.monotonic()

    @property
    def _objective(self) -> Fraction | None:
        """Of the incumbent, in the problem that is worked on. None while it breaks a rule."""
        return None if self._scored.plan.broken else self._scored.objective

    @property
    def _seconds(self) -> float:
        """A round that is slow to flatten has longer to search."""
        is_known = len(self._flattening) == _FLATTENINGS_KEPT
        return max(self._least_seconds, min(self._flattening) if is_known else 0)

    def _work_on(self, problem: Problem) -> None:
        self._problem = problem
        self._draws = Neighbourhoods(problem, self._whole.job.seed, self._whole.is_mip)
        self._staffing: Staffing = {}
        self._scored = score_staffing(problem, {})

    def _follow(self, staffing: Staffing, scored: Scored | None = None) -> None:
        """Once there is a plan, the paper's model needs no easier problem."""
        whole = self._whole
        if whole.best and whole.model == "paper" and self._problem is not whole.problem:
            self._work_on(whole.problem)
            staffing, scored = whole.best.staffing, None
        self._staffing, self._scored = staffing, scored or score_staffing(self._problem, staffing)

    def _tear_open(self, best: Staffing) -> None:
        """Not where that breaks a rule, which one round would then have to mend all at once."""
        self._follow(best)
        torn = self._draws.torn_open(best, self._scored.plan)
        scored = score_staffing(self._problem, torn)
        if not scored.plan.broken:
            self._follow(torn, scored)

    def _round(self) -> Iterator[Event]:
        whole, started, before = self._whole, time.monotonic(), self._objective
        self._count += 1
        problem, to_beat = self._problem, before
        if whole.model == "paper" and not whole.is_mip:
            problem = with_moves_made(problem, self._scored.plan)
        if before is not None and problem is not self._problem:
            to_beat = score_staffing(problem, self._staffing).objective
        if not (self._staffing or whole.best):
            to_beat = None  # staffing nobody is no plan of the solver's until it has said so
        places, is_sideways, kind = self._draws.draw(self._staffing, self._scored.plan)
        part = RoundProblem(problem, self._staffing, places, whole.model, self._count)
        if not part.places:
            return
        yield Began("rounds")
        takes_ties = is_sideways or follows_incumbent(whole.host.engine, whole.model)
        if to_beat is not None and takes_ties:
            to_beat += problem.step
        job = replace(whole.job, seed=whole.job.seed + self._count)
        result = yield from search_round(whole.host, part, job, to_beat, self._seconds)
        if result.found:
            yield from self._take(result.found, problem)
        after = self._objective
        saved = max(0.0, float(1 - after / before)) if before and after is not None else 0.0
        kind.adapt(result.effort, saved / (time.monotonic() - started))
        self._flattening.append(result.flattening_seconds)

    def _take(self, found: Found, solved: Problem) -> Iterator[Found]:
        """`solved` is the problem of which the solver found it."""
        whole, before = self._whole, self._objective
        scored = score_staffing(self._problem, found.staffing)
        is_real = self._problem is whole.problem
        real = scored if is_real else score_staffing(whole.problem, found.staffing)
        if solved is whole.problem and (real.plan.broken or real.objective > found.objective):
            yield found  # for the ledger to dispute
        elif not real.plan.broken and (not whole.best or real.objective < whole.best.objective):
            whole.best = replace(found, objective=real.objective)
            yield whole.best
        if not scored.plan.broken and (before is None or scored.objective <= before):
            self._follow(found.staffing, scored)
