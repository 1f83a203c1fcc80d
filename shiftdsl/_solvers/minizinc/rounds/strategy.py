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
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from operator import sub
from random import Random

from shiftdsl._plan.plan import Coverage, Plan
from shiftdsl._plan.scorer import Scored, score_staffing
from shiftdsl._problem.jobs import JobMoves
from shiftdsl._problem.problem import Curves, Peak, Problem, Scenario, Staffing
from shiftdsl._solvers.common.interface import MIP_LARGEST_WEIGHT, Began, Bound, Event, Found
from shiftdsl._solvers.minizinc.data.sizes import (
    CP_LARGEST,
    check_size,
    fits_whole,
    flattening_seconds,
)
from shiftdsl._solvers.minizinc.engine.dialects import follows_incumbent
from shiftdsl._solvers.minizinc.rounds.few_jobs import FewJobs
from shiftdsl._solvers.minizinc.rounds.neighbourhoods import Neighbourhoods
from shiftdsl._solvers.minizinc.rounds.round_problem import RoundProblem
from shiftdsl._solvers.minizinc.rounds.round_search import search_round
from shiftdsl._solvers.minizinc.rounds.tuning import ROUNDS
from shiftdsl._solvers.minizinc.whole import WholeSearch

_PENALTY = 10  # a missing person, against the dearest way to supply one


def solve_in_rounds(whole: WholeSearch) -> Iterator[Event]:
    problem, attempt = whole.problem, whole.attempt
    if not (problem.choice_count and problem.most_shifts):
        check_size(problem, whole.model)
        yield from whole.search()
        return
    seconds = _seconds_before_rounds(whole)
    if seconds and (yield from whole.search(seconds)):
        return
    seconds = max(seconds, ROUNDS.first_whole_seconds)
    rounds, fits = _Rounds(whole), fits_whole(problem, whole.model)
    patience = min(ROUNDS.most_idle_rounds, 4 + problem.choice_count // 4)
    if whole.is_mip:
        patience = math.ceil(patience / ROUNDS.mip_round_worth)
    worth_a_try = 2 * flattening_seconds(problem, whole.model)  # seconds, for the whole problem
    while not attempt.is_over:
        seconds *= 2
        yield from rounds.until_idle(patience, worth_a_try)
        if whole.best and not whole.best.objective:
            yield Bound(whole.best.objective)  # no cost is negative
            return
        if fits and attempt.seconds_left > worth_a_try and (yield from whole.search(seconds)):
            return


def _seconds_before_rounds(whole: WholeSearch) -> float:
    """Returns the time for a first try at the whole problem, where a proof may come at once."""
    problem = whole.problem
    flattening = flattening_seconds(problem, whole.model)
    is_small = problem.choice_count <= ROUNDS.few_choices and fits_whole(problem, whole.model)
    if not whole.is_mip:
        return ROUNDS.first_whole_seconds if is_small else 0.0
    seconds = min(
        whole.attempt.seconds_left * ROUNDS.first_mip_share, ROUNDS.most_first_mip_seconds
    )
    has_few = len(problem.shifts) <= ROUNDS.few_shifts or problem.most_shifts == len(problem.shifts)
    if is_small or (has_few and whole.model == "paper" and 2 * flattening < seconds):
        return max(seconds, ROUNDS.least_first_mip_seconds)
    return 0.0


class _Rounds:
    """Runs rounds, perhaps on a surrogate problem, and yields the plans that suit the real one."""

    def __init__(self, whole: WholeSearch) -> None:
        self._whole = whole
        self._least_seconds = ROUNDS.mip_round_seconds if whole.is_mip else ROUNDS.cp_round_seconds
        self._flattening: deque[float] = deque(maxlen=ROUNDS.flattenings_kept)
        self._count, self._random = 0, Random(whole.attempt.seed)
        easier = with_dear_shortfall(whole.problem, whole.is_mip)
        self._work_on(with_peaks_apart(easier) if whole.model == "places" else easier)

    def until_idle(self, rounds: int, seconds: float) -> Iterator[Event]:
        """Runs rounds until so many of them, and so many seconds, have brought no better plan."""
        whole = self._whole
        if whole.best:
            self._follow(whole.best.staffing, whole.best.job_moves)
        idle, stuck, since = 0, 0, time.monotonic()
        while (idle < rounds or time.monotonic() < since + seconds) and not whole.attempt.is_over:
            if self._objective == 0 and whole.best:
                return
            if stuck >= self._draws.rounds_until_stuck and whole.best:
                self._perturb(whole.best)
                stuck = 0
            before, best = self._objective, whole.best
            yield from self._round()
            idle, stuck = idle + 1, stuck + 1 if self._objective == before else 0
            if whole.best is not best or not (best or stuck):
                idle, since = 0, time.monotonic()

    @property
    def _objective(self) -> Fraction | None:
        """The current plan's objective in the problem being worked on; None if it breaks a rule."""
        return None if self._scored.plan.broken else self._scored.objective

    @property
    def _seconds(self) -> float:
        """A round's time to search, which is longer where it is slow to flatten."""
        is_known = len(self._flattening) == ROUNDS.flattenings_kept
        return max(self._least_seconds, min(self._flattening) if is_known else 0)

    def _work_on(self, problem: Problem) -> None:
        self._problem = problem
        self._draws = Neighbourhoods(problem, self._whole.attempt.seed, self._whole.is_mip)
        self._staffing: Staffing = {}
        self._job_moves: JobMoves = ()
        self._scored = score_staffing(problem, {})

    def _follow(
        self, staffing: Staffing, job_moves: JobMoves, scored: Scored | None = None
    ) -> None:
        """Goes on from a staffing. Once there is a plan, the paper's model drops its surrogate."""
        whole = self._whole
        if whole.best and whole.model == "paper" and self._problem is not whole.problem:
            self._work_on(whole.problem)
            staffing, job_moves, scored = whole.best.staffing, whole.best.job_moves, None
        self._staffing, self._job_moves = staffing, job_moves
        self._scored = scored or score_staffing(self._problem, staffing, job_moves)

    def _perturb(self, best: Found) -> None:
        """Goes on from the best plan less a few shifts, unless that breaks a rule.

        One round would otherwise have to mend all that is broken at once.
        """
        self._follow(best.staffing, best.job_moves)
        perturbed = self._draws.perturbed(best.staffing, self._scored.plan)
        scored = score_staffing(self._problem, perturbed, best.job_moves)
        if not scored.plan.broken:
            self._follow(perturbed, best.job_moves, scored)

    def _round(self) -> Iterator[Event]:
        whole, started, before = self._whole, time.monotonic(), self._objective
        self._count += 1
        problem, to_beat = self._problem, before
        if whole.model == "paper" and not whole.is_mip:
            problem = with_moves_made(problem, self._scored.plan, self._job_moves)
        if before is not None and problem is not self._problem:
            to_beat = score_staffing(problem, self._staffing, self._job_moves).objective
        if not (self._staffing or whole.best):
            to_beat = None  # staffing nobody is no plan of the solver's until it has said so
        places, is_sideways, kind = self._draws.draw(self._staffing, self._scored.plan)
        few_jobs = FewJobs(problem, self._job_moves, whole.is_mip, self._random)
        part = RoundProblem(few_jobs.problem, self._staffing, places, whole.model, self._count)
        if not part.places:
            return
        yield Began("rounds")
        takes_ties = is_sideways or follows_incumbent(whole.host.engine, whole.model)
        if to_beat is not None and takes_ties:
            to_beat += problem.cost_unit
        to_beat = None if to_beat is None else to_beat - few_jobs.kept_cost
        attempt = replace(whole.attempt, seed=whole.attempt.seed + self._count)
        result = yield from search_round(whole.host, part, attempt, to_beat, self._seconds)
        if result.found:
            yield from self._take(few_jobs.whole_plan(result.found), problem)
        after = self._objective
        saved = max(0.0, float(1 - after / before)) if before and after is not None else 0.0
        kind.adapt(result.effort, saved / (time.monotonic() - started))
        self._flattening.append(result.flattening_seconds)

    def _take(self, found: Found, solved: Problem) -> Iterator[Found]:
        """Scores a plan that the solver found for `solved`, and yields it if it is the best."""
        whole, before = self._whole, self._objective
        scored = found.scored(self._problem)
        is_real = self._problem is whole.problem
        real = scored if is_real else found.scored(whole.problem)
        if solved is whole.problem and (real.plan.broken or real.objective > found.objective):
            yield found  # for the incumbent to dispute
        elif not real.plan.broken and (not whole.best or real.objective < whole.best.objective):
            whole.best = replace(found, objective=real.objective)
            yield whole.best
        if not scored.plan.broken and (before is None or scored.objective <= before):
            self._follow(found.staffing, found.job_moves, scored)


def with_dear_shortfall(problem: Problem, is_mip: bool) -> Problem:
    """Turns limits on understaffing into a price, so that a plan can grow from nothing."""
    if not problem.limits_on("shortfall"):
        return problem
    longest = max(shift.minutes for shift in problem.shifts) // problem.calendar.slot_minutes
    wage = max(max(each.wages) for each in problem.contracts)
    dearest = wage * (1 + max(problem.premiums, default=0)) + longest * max(problem.over_weights)
    units = _PENALTY * problem.in_units(dearest + problem.shift_weight + problem.move_weight)
    demand = sum(map(sum, problem.demand))
    largest = MIP_LARGEST_WEIGHT if is_mip else CP_LARGEST // (2 + 2 * demand)
    # Each scenario has its part of a weight, which must be an integer in cost units too.
    scenarios = len(problem.each_scenario)
    penalty = max(1, min(units, largest) // scenarios) * scenarios * problem.cost_unit
    limits = tuple(limit for limit in problem.limits if limit.total.measure != "shortfall")
    return replace(problem, limits=limits, under_weights=(penalty,) * len(problem.skills))


def with_peaks_apart(problem: Problem) -> Problem:
    """Gives each slot to at most one peak, so the places model needs no variables for moves."""
    owners = {(peak.skill, slot): peak for peak in problem.peaks for slot in peak.slots}

    def apart(peak: Peak) -> Peak:
        own = (slot for slot in peak.window if owners.setdefault((peak.skill, slot), peak) is peak)
        return replace(peak, window=tuple(own))

    peaks = tuple(map(apart, problem.peaks))
    return problem if peaks == problem.peaks else replace(problem, peaks=peaks)


def with_moves_made(problem: Problem, plan: Plan, job_moves: JobMoves) -> Problem:
    """Fixes demand where a plan has moved it, but for its jobs.

    On the paper's model, a constraint solver would spend the round on other ways to move it.
    """
    if not (problem.peaks or problem.backlogs):
        return problem
    smoothed = partial(_smoothed, problem.work_moved(job_moves))
    scenarios = tuple(Scenario(each.name, smoothed(each.skills), ()) for each in plan.scenarios)
    demands = [each.demand for each in scenarios] or [smoothed(plan.skills)]
    highest = tuple(tuple(map(max, zip(*rows, strict=True))) for rows in zip(*demands, strict=True))
    return replace(problem, demand=highest, peaks=(), backlogs=(), scenarios=scenarios)


def _smoothed(of_jobs: Sequence[Sequence[int]], skills: Mapping[str, Coverage]) -> Curves:
    pairs = zip(skills.values(), of_jobs, strict=True)
    return tuple(tuple(map(sub, map(int, each.smoothed), moved)) for each, moved in pairs)
