"""Looks for a plan that is as good as a given one, with fewer moves, shifts or split days off."""

import math
from dataclasses import replace
from itertools import cycle

import numpy as np

from shiftdsl._problem.problem import Problem
from shiftdsl._solvers.common.arrays import problem_arrays
from shiftdsl._solvers.common.interface import Attempt, Found
from shiftdsl._solvers.common.search import Draft
from shiftdsl._solvers.staffing.annealer import Effort, StaffingAnnealer
from shiftdsl._solvers.staffing.offers import make_offers
from shiftdsl._solvers.staffing.surrogates import group_size
from shiftdsl._solvers.staffing.tuning import TUNING, scales_of


def tidier_plan(problem: Problem, plan: Found, attempt: Attempt) -> Found:
    """Ends by `attempt.deadline` and within `attempt.steps`, or sooner where it finds nothing."""
    arrays, random = problem_arrays(problem), np.random.default_rng(attempt.seed)
    offers, draft = make_offers(arrays), Draft(arrays.crews(plan.staffing), plan.job_moves)
    steps = max(TUNING.least_steps, TUNING.tidying_sweeps * scales_of(arrays).duties)
    steps_left, misses = attempt.steps or math.inf, 0
    for heat in cycle(TUNING.tidying_heats) if group_size(arrays) == 1 else ():
        if misses >= TUNING.tidying_patience or steps_left <= 0 or attempt.is_over:
            break
        annealer = StaffingAnnealer(arrays, offers, draft, random)
        before, effort = annealer.best_rank, Effort(min(steps_left, steps * (1 + misses // 2)))
        any(attempt.is_over for _ in annealer.tidy(effort, heat))
        steps_left, misses = steps_left - effort.steps, misses + 1
        if annealer.best_rank < before and (best := annealer.best()):
            draft, misses = best.draft, 0
    return replace(plan, staffing=arrays.staffing(draft.crews), job_moves=draft.job_moves)
