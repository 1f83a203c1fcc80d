"""The temperatures and the mix of operators, from the shape of a problem.

The numbers here are empirical: benchmarks/ measures a change to them.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from shiftdsl._solvers.anneal import operators
from shiftdsl._solvers.common.arrays import Arrays, Ints

# How often each operator is tried: under a limit on shifts, and without one.
_SHARES = {
    operators.RESIZE: (8, 15),
    operators.TRANSFER: (18, 20),
    operators.DOUBLE_TRANSFER: (6, 15),
    operators.RESKILL: (1, 1),
    operators.RESHAPE: (25, 8),
    operators.RESHAPE_PAIR: (18, 8),
    operators.RESHAPE_AND_TRANSFER: (6, 3),
    operators.RESHAPE_AND_REPAIR: (7, 5),
    operators.REGROUP: (3, 2),
    operators.JUMP: (2, 1),
    operators.OPEN: (4, 10),
    operators.CLOSE: (2, 5),
    operators.CROSS: (1, 8),
    operators.REPLACE: (1, 1),
    operators.SPREAD: (5, 1),
}


@dataclass(frozen=True)
class AnnealTuning:
    """The annealer's parameters, from which `tune` derives a problem's own."""

    # Temperatures, in the price of one person's slot.
    hottest: float = 0.8  # of a typical slot
    coldest: float = 0.18  # of the cheapest
    cool_start: int = 2  # every other long cooling divides its first temperature by this
    # A shift changes with all its people, so crews above this size need more heat to change at all.
    small_crew: float = 4.5
    usual_shifts: int = 20  # to estimate a crew's size, where there is no limit on shifts
    crew_days_power: float = 0.25  # the crews of all days count almost as their sum
    # A shift's cost adds up over the days, so at one temperature the shifts would freeze long
    # before their staffing. Reshaping is hotter by a power of the days, and staffing starts cooler.
    reshaping_days: int = 7  # the most that count
    reshaping_power: float = 0.85
    staffing_power: float = 0.6
    # Under a cap on the number of shifts.
    capped_heat: float = 1.15  # a factor on the first temperature
    reshaping_skills: int = 4  # the most skills that make reshaping hotter, as days do
    priced_below: float = 1.7  # shifts cost nothing above this multiple of the last temperature
    # Broken rules.
    forbidden_price: int = 4  # of a missing person where none may be missing, in spare people
    first_penalty: int = 4  # in the highest price of a slot
    highest_penalty: int = 100  # in the cost of the dearest crew
    # The steps in which one walker settles, for each day and role. They grow with the root of the
    # heat, and of the shifts to choose from.
    settling_steps: int = 300_000
    usual_choice: int = 3000  # shifts
    choice_bounds: tuple[float, float] = (0.03, 2.0)  # as multiples of those
    # Walkers in the longest cooling. Many short ones do better, except on one day with a limit.
    walkers_unlimited: int = 4
    walkers_one_day: int = 64
    walkers_days: int = 8
    most_walkers: int = 64
    # Coolings, and the stages between two resamplings.
    first_steps: int = 20_000
    growth: int = 4
    stages: int = 40  # in a cooling, at least
    stage_seconds: float = 0.15  # at most
    stage_steps: int = 1_500_000  # at most
    first_rate: float = 1e6  # a guess at the steps in a second, times the days and roles
    rate_weight: float = 0.25  # of the last stage, in the estimate of that rate


TUNING = AnnealTuning()


class Tuning(NamedTuple):
    hottest: float
    coldest: float
    reshaping_heat: float  # times the temperature, for operators across all days
    first_penalty: float
    highest_penalty: float
    steps_per_walker: int  # enough to settle; a longer cooling gets more walkers
    longest_cooling: int
    menu: Ints
    shift_pressure: float = 0.0
    shifts_free_above: float = math.inf  # a temperature


def tune(arrays: Arrays) -> Tuning:
    slots = max(1.0, float(arrays.worked_slots.mean()))
    # What it costs to have one person too many for a slot, and one too few.
    wage = float(arrays.wages[arrays.option_contracts].mean()) / slots
    spare = arrays.over_weights + wage
    short = (
        spare * TUNING.forbidden_price
        if arrays.is_strict
        else np.maximum(arrays.under_weights - wage, 0)
    )
    prices = [p for p in (*spare, *short, arrays.shift_weight) if p > 0] or [1.0]
    typical = max(float(np.sqrt(spare * short).mean()), min(prices), arrays.shift_weight / 2)
    shifts = min(arrays.max_shifts or TUNING.usual_shifts, len(arrays.starts))
    crew = arrays.demand.sum() / slots / shifts / arrays.day_count**TUNING.crew_days_power
    heat = max(1.0, float(crew) / TUNING.small_crew)
    dearest = arrays.highest_wage + arrays.shift_weight + 2 * slots * max(prices)
    choice = float(np.clip(len(arrays.starts) / TUNING.usual_choice, *TUNING.choice_bounds))
    steps_per_walker = int(TUNING.settling_steps * arrays.day_role_count * (heat * choice) ** 0.5)
    is_unlimited, is_one_day = arrays.max_shifts is None, arrays.day_count == 1
    shares = [
        0 if is_one_day and operator == operators.SPREAD else both[is_unlimited]
        for operator, both in _SHARES.items()
    ]
    if is_unlimited:
        reshaping_heat, walkers = 1.0, TUNING.walkers_unlimited
    else:
        reshaping_heat = min(arrays.day_count, TUNING.reshaping_days) ** TUNING.reshaping_power
        walkers = TUNING.walkers_one_day if is_one_day else TUNING.walkers_days
    return Tuning(
        hottest=TUNING.hottest * typical * heat / reshaping_heat**TUNING.staffing_power,
        coldest=TUNING.coldest * float(min(prices)),
        reshaping_heat=reshaping_heat,
        first_penalty=TUNING.first_penalty * max(prices),
        highest_penalty=dearest * (1 + float(arrays.demand.max())) * TUNING.highest_penalty,
        steps_per_walker=steps_per_walker,
        longest_cooling=steps_per_walker * walkers,
        menu=np.repeat(list(_SHARES), shares).astype(np.int64),
    )


def tune_for_cap(arrays: Arrays) -> Tuning:
    """Tunes a cooling in which `max_shifts` stands in for the cost of a shift."""
    free = tune(replace(arrays, shift_weight=0.0))
    # A shift's cost adds up over the skills too, so its staffing is that much cooler again.
    cooling = min(arrays.skill_count, TUNING.reshaping_skills) ** TUNING.reshaping_power
    return free._replace(
        hottest=max(
            free.hottest * TUNING.capped_heat / cooling, TUNING.priced_below**2 * free.coldest
        ),
        reshaping_heat=free.reshaping_heat * cooling,
        shifts_free_above=TUNING.priced_below * free.coldest,
        highest_penalty=tune(arrays).highest_penalty,
    )
