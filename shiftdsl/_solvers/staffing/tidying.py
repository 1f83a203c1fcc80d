"""Looks for a plan that is as good as a given one, with fewer shifts or fewer split days off."""

import math
from itertools import cycle

import numpy as np

from shiftdsl._problem.problem import Problem, Staffing
from shiftdsl._solvers.common.arrays import problem_arrays
from shiftdsl._solvers.common.interface import Attempt
from shiftdsl._solvers.staffing.annealer import Effort, StaffingAnnealer
from shiftdsl._solvers.staffing.offers import make_offers
from shiftdsl._solvers.staffing.surrogates import group_size
from shiftdsl._solvers.staffing.tuning import TUNING, scales_of


def tidier_staffing(problem: Problem, staffing: Staffing, attempt: Attempt) -> Staffing:
    """Ends by `attempt.deadline` and within `attempt.steps`, or sooner where it finds nothing."""
    arrays, random = problem_arrays(problem), np.random.default_rng(attempt.seed)
    offers, crews = make_offers(arrays), arrays.crews(staffing)
    steps = max(TUNING.least_steps, TUNING.tidying_sweeps * scales_of(arrays).duties)
    steps_left, misses = attempt.steps or math.inf, 0
    for heat in cycle(TUNING.tidying_heats) if group_size(arrays) == 1 else ():
        if misses >= TUNING.tidying_patience or steps_left <= 0 or attempt.is_over:
            break
        annealer = StaffingAnnealer(arrays, offers, crews, random)
        before, effort = annealer.best_rank, Effort(min(steps_left, steps * (1 + misses // 2)))
        any(attempt.is_over for _ in annealer.tidy(effort, heat))
        steps_left, misses = steps_left - effort.steps, misses + 1
        if annealer.best_rank < before and (best := annealer.best()):
            crews, misses = best.crews, 0
    return arrays.staffing(crews)
