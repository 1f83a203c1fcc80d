"""The temperatures and the mix of operators, from the shape of a problem.

The numbers here are empirical: benchmarks/ measures a change to them.
"""

import math
from dataclasses import replace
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

# The first temperature, in typical prices of a slot, and the last, in the lowest price.
_HOTTEST, _COLDEST = 0.8, 0.18
# A shift changes with all its people, so crews above this size need more heat to change at all.
# A crew's size is reckoned from the demand, over this many shifts where there is no limit.
_SMALL_CREW, _USUAL_SHIFTS = 4.5, 20
_CREW_DAYS_POWER = 0.25  # so the crews of all days count almost as their sum
# A shift's cost adds up over the days, so at one temperature the few shifts would be fixed long
# before their staffing settles. Reshaping is hotter by a power of the days, up to a week's, and
# the staffing starts cooler by a power of that.
_RESHAPING_DAYS, _RESHAPING_POWER, _STAFFING_POWER = 7, 0.85, 0.6
_FORBIDDEN_PRICE = 4  # of a missing person where none may be missing, in spare ones
_FIRST_PENALTY = 4  # in the highest price of a slot
_HIGHEST_PENALTY = 100  # in the cost of the dearest crew
# A walker settles in this many steps a cell, given so many shifts to choose from. The steps grow
# with the root of the heat, and of the choice within the bounds.
_STEPS_PER_CELL, _USUAL_CHOICE, _CHOICE_BOUNDS = 300_000, 3000, (0.03, 2.0)
# Walkers in the longest round. Except on one day with a limit on shifts, many separate plans serve
# better than one large population.
_WALKERS_UNLIMITED, _WALKERS_ONE_DAY, _WALKERS_DAYS = 4, 64, 8
# Under a cap, shifts cost nothing down to this multiple of the last temperature.
_PRICED_BELOW = 1.7
_CAPPED_HEAT, _RESHAPING_SKILLS = 1.15, 4  # a factor on the first temperature; the most that count


class Tuning(NamedTuple):
    hottest: float
    coldest: float
    reshaping_heat: float  # times the temperature, for operators across all days
    first_penalty: float
    highest_penalty: float
    steps_per_walker: int  # enough to settle; a longer round gets more walkers
    longest_round: int
    menu: Ints
    shift_pressure: float = 0.0
    shifts_free_above: float = math.inf  # a temperature


def tune(arrays: Arrays) -> Tuning:
    slots = max(1.0, float(arrays.worked_slots.mean()))
    # What it costs to have one person too many for a slot, and one too few.
    wage = float(arrays.wages[arrays.option_contracts].mean()) / slots
    spare = arrays.over_weights + wage
    short = (
        spare * _FORBIDDEN_PRICE if arrays.is_strict else np.maximum(arrays.under_weights - wage, 0)
    )
    prices = [p for p in (*spare, *short, arrays.shift_weight) if p > 0] or [1.0]
    typical = max(float(np.sqrt(spare * short).mean()), min(prices), arrays.shift_weight / 2)
    shifts = min(arrays.max_shifts or _USUAL_SHIFTS, len(arrays.starts))
    crew = arrays.demand.sum() / slots / shifts / arrays.day_count**_CREW_DAYS_POWER
    heat = max(1.0, float(crew) / _SMALL_CREW)
    dearest = arrays.highest_wage + arrays.shift_weight + 2 * slots * max(prices)
    choice = float(np.clip(len(arrays.starts) / _USUAL_CHOICE, *_CHOICE_BOUNDS))
    steps_per_walker = int(_STEPS_PER_CELL * arrays.cell_count * (heat * choice) ** 0.5)
    is_unlimited, is_one_day = arrays.max_shifts is None, arrays.day_count == 1
    shares = [
        0 if is_one_day and operator == operators.SPREAD else both[is_unlimited]
        for operator, both in _SHARES.items()
    ]
    if is_unlimited:
        reshaping_heat, walkers = 1.0, _WALKERS_UNLIMITED
    else:
        reshaping_heat = min(arrays.day_count, _RESHAPING_DAYS) ** _RESHAPING_POWER
        walkers = _WALKERS_ONE_DAY if is_one_day else _WALKERS_DAYS
    return Tuning(
        hottest=_HOTTEST * typical * heat / reshaping_heat**_STAFFING_POWER,
        coldest=_COLDEST * float(min(prices)),
        reshaping_heat=reshaping_heat,
        first_penalty=_FIRST_PENALTY * max(prices),
        highest_penalty=dearest * (1 + float(arrays.demand.max())) * _HIGHEST_PENALTY,
        steps_per_walker=steps_per_walker,
        longest_round=steps_per_walker * walkers,
        menu=np.repeat(list(_SHARES), shares).astype(np.int64),
    )


def tune_for_cap(arrays: Arrays) -> Tuning:
    """For a round in which `max_shifts` stands in for the cost of a shift."""
    free = tune(replace(arrays, shift_weight=0.0))
    # A shift's cost adds up over the skills too, so its staffing is that much cooler again.
    cooling = min(arrays.skill_count, _RESHAPING_SKILLS) ** _RESHAPING_POWER
    return free._replace(
        hottest=max(free.hottest * _CAPPED_HEAT / cooling, _PRICED_BELOW**2 * free.coldest),
        reshaping_heat=free.reshaping_heat * cooling,
        shifts_free_above=_PRICED_BELOW * free.coldest,
        highest_penalty=tune(arrays).highest_penalty,
    )
