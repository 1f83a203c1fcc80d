"""Looks for a plan that is as good as a given one, with fewer shifts or fewer split days off.

Each shift and each split tour carries a penalty in proportion to the temperature. It fades as the
plan cools, so that the objective can return to where it was.
"""

import math

import numpy as np

from shiftdsl._problem.problem import Problem, Staffing
from shiftdsl._solvers.common.arrays import problem_arrays
from shiftdsl._solvers.common.interface import Job
from shiftdsl._solvers.staffing.annealer import Effort, StaffingAnnealer
from shiftdsl._solvers.staffing.offers import make_offers
from shiftdsl._solvers.staffing.tuning import TUNING, scales_of

_HEATS = (0.01, 0.3, 1.0, 0.01, 3.0)  # at which the coolings begin, in turn
_COLDEST = 0.005
_PRESSURE = 5.0
_SWEEPS = 100  # in the first cooling. Each turn of `_HEATS` doubles them.
_PATIENCE = 12  # coolings in a row that find nothing


def tidier_staffing(problem: Problem, staffing: Staffing, job: Job) -> Staffing:
    """Ends by `job.deadline` and within `job.steps`, or sooner where it finds nothing."""
    arrays = problem_arrays(problem)
    annealer, random = (
        StaffingAnnealer(arrays, make_offers(arrays)),
        np.random.default_rng(job.seed),
    )
    crews, steps_left = arrays.crews(staffing), job.steps or math.inf
    sweep, number, misses = scales_of(arrays).duties, 0, 0
    while misses < _PATIENCE and steps_left > 0 and not job.is_over:
        if not annealer.load(crews, int(random.integers(2**62))):
            break
        before, turns = annealer.best_rank, number // len(_HEATS)
        steps = int(min(steps_left, max(TUNING.least_steps, sweep * _SWEEPS) * 2 ** min(turns, 4)))
        cooling = annealer.cool(Effort(steps), _HEATS[number % len(_HEATS)], _COLDEST, _PRESSURE)
        any(job.is_over for _ in cooling)
        number, steps_left, misses = number + 1, steps_left - steps, misses + 1
        if annealer.best_rank < before and (best := annealer.best()):
            crews, misses = best.crews, 0
    return arrays.staffing(crews)
