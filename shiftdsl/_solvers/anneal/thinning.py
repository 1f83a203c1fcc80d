"""Looks for a plan that is as good as a given one, with fewer shifts.

Left alone, the search spreads people over many shifts, simply because there are more such plans.
Here each shift carries a penalty in proportion to the temperature, which outweighs that drift and
fades as the plan cools, so that the objective can return to where it was. Each cooling reheats the
incumbent a little, and cools it again.
"""

from dataclasses import replace
from functools import partial
from itertools import count

import numpy as np

from shiftdsl._basics.threads import in_parallel
from shiftdsl._problem.problem import Problem, Staffing
from shiftdsl._solvers.anneal.catalogue import make_catalogue
from shiftdsl._solvers.anneal.chain import Chain, Walker
from shiftdsl._solvers.anneal.tuning import tune
from shiftdsl._solvers.common.arrays import problem_arrays
from shiftdsl._solvers.common.interface import Attempt
from shiftdsl._solvers.common.search import Candidate

_PRESSURE = 2.5
_TIE_BREAK = 2.0**-12  # the cost of a shift: far below a cost unit, and exact
# Times the search's last temperature: where each walker starts, and where all end.
_STARTS, _END = (1.7, 3.3), 0.5
_STAGES = 16
# Coolings double in length, up to so many steps times the square of the shifts in use.
_FIRST_COOLING, _FULL_COOLING = 60, 1000
_PATIENCE = 2  # full coolings in a row that find nothing
# A walker's steps in all, times the work of one: a part for each day-role, and a fixed part.
_EFFORT, _STEP_WORK = 30_000_000, 5


def with_fewer_shifts(problem: Problem, staffing: Staffing, attempt: Attempt) -> Staffing:
    """Ends by `attempt.deadline` and within `attempt.steps`, or sooner where it finds nothing."""
    arrays = problem_arrays(problem)
    tuning = tune(replace(arrays, max_shifts=None))._replace(shift_pressure=_PRESSURE)
    arrays = replace(arrays, shift_weight=arrays.shift_weight + _TIE_BREAK)
    catalogue = make_catalogue(arrays)
    chains = [Chain(arrays, catalogue, tuning, lambda work, share: None) for _ in _STARTS]
    if (best := chains[0].evaluate(arrays.crews(staffing))) is None:
        return staffing

    def reheated(index: int, start: Candidate, steps: int, seed: int) -> Candidate:
        walker, found = Walker(start.crews, tuning.first_penalty, tuning.first_penalty), [start]
        temperatures = tuning.coldest * np.geomspace(_STARTS[index], _END, _STAGES)
        seeds = np.random.default_rng([attempt.seed, seed, index]).integers(2**62, size=_STAGES)
        for temperature, each in zip(temperatures.tolist(), seeds.tolist(), strict=True):
            if not attempt.is_over:
                walker, best = chains[index].walk(
                    walker, steps // _STAGES + 1, temperature, each, lambda: attempt.is_over
                )
                found += filter(None, [best])
        return min(found, key=lambda plan: plan.cost)

    steps_left = _EFFORT // (arrays.day_role_count + _STEP_WORK)
    if attempt.steps:
        steps_left = min(steps_left, attempt.steps // len(chains))
    misses = 0
    for number in count():
        shifts = len(arrays.shifts_of(best.crews))
        if shifts <= 1 or steps_left <= 0 or misses >= _PATIENCE or attempt.is_over:
            break
        length = min(_FIRST_COOLING << number, _FULL_COOLING)
        steps = min(length * shifts**2, steps_left)
        steps_left -= steps
        work = partial(reheated, start=best, steps=steps, seed=number)
        found = min(
            in_parallel(work, range(len(chains)), attempt.threads), key=lambda plan: plan.cost
        )
        if found.cost < best.cost - _TIE_BREAK / 2:
            best, misses = found, 0
        elif length == _FULL_COOLING:
            misses += 1
    return arrays.staffing(best.crews)
