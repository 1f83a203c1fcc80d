"""Problems that the staffing search anneals in place of the true one, or before it."""

import math
from collections import Counter
from dataclasses import replace
from itertools import chain

import numpy as np

from shiftdsl._solvers.common.arrays import Arrays, Floats, Needs
from shiftdsl._solvers.common.search import FractionalPlan
from shiftdsl._solvers.common.service_table import NO_SERVICE
from shiftdsl._solvers.staffing.staff import most_rows
from shiftdsl._solvers.staffing.tuning import scales_of

_ROWS_A_PERSON = 4  # leaves room for a poor estimate of the people, and for proposals
_SHORT_PRICE = 2.5  # in prices of a slot
_NOISE = 0.01  # people, in the solution of a linear programme


def group_size(arrays: Arrays) -> int:
    """Returns how many people each one must stand for, where they are too many to anneal."""
    people = scales_of(arrays).duties / max(1, arrays.tour_days.min())
    return math.ceil(people * _ROWS_A_PERSON / most_rows(arrays))


def in_groups(arrays: Arrays, size: int) -> Arrays:
    """Returns the problem for groups of this size. It rounds so as to keep the rules, if it can."""
    if size == 1:
        return arrays

    def scenario(needs: Needs) -> Needs:
        return Needs(
            demand=-(-needs.demand // size),
            divisible=needs.divisible // size,
            lowest=-(-needs.lowest // size),
            highest=-(-needs.highest // size),
            most_short=np.floor(needs.most_short / size),
            peaks=tuple(replace(peak, budget=peak.budget // size) for peak in needs.peaks),
        )

    limits = arrays.limits
    return replace(
        arrays,
        scenarios=tuple(map(scenario, arrays.scenarios)),
        limits=limits._replace(
            low=np.ceil(limits.low / size),
            high=np.floor(limits.high / size),
            most_changes=limits.most_changes // size,
        ),
        baseline=-(-arrays.baseline // np.array([1, 1, size], np.int64)),
        service=arrays.service.in_groups(size),
        seats=tuple((role, most // size) for role, most in arrays.seats),
        shift_weight=float(math.ceil(arrays.shift_weight / size)),
        jobs=arrays.jobs._replace(most_moved=0),
    )


def on_median_demand(arrays: Arrays) -> Arrays | None:
    """Returns the problem with one scenario for all, or None where that is no quicker."""
    if len(arrays.scenarios) == 1 or not arrays.flexible_skills:
        return None
    least = _least_cover(arrays)
    median = np.median([needs.demand for needs in arrays.scenarios], axis=0)
    demand = np.ceil(np.maximum(median, least)).astype(np.int64)
    needs = arrays.scenarios[0]._replace(demand=demand, most_short=demand - least)
    return replace(following_demand(arrays), scenarios=(needs,))


def following_demand(arrays: Arrays) -> Arrays:
    """Turns the limits on service into a price for shortfall, at which most demand is covered.

    A plan cannot grow from nobody under such a limit, as a slot's first people answer nothing.
    """
    under = arrays.under_weights.copy()
    skills = list(arrays.service.answers)
    under[skills] = np.maximum(under[skills], np.ceil(_SHORT_PRICE * scales_of(arrays).slot_price))
    return replace(arrays, under_weights=under, service=NO_SERVICE)


def _least_cover(arrays: Arrays) -> Floats:
    """Returns, by skill and slot, people who are about enough for the floors of every scenario.

    Skills that share people seldom have their busiest scenario in common. What that saves is taken
    off the skills that most roles cover.
    """
    floors = np.array([needs.demand - needs.most_short for needs in arrays.scenarios])
    least, floors = floors.max(axis=0), floors.clip(0)
    shared = [skill for skill, _ in Counter(chain(*arrays.roles)).most_common()]
    shared = [skill for skill in shared if skill in arrays.shared_skills]
    spare = floors[:, shared].max(axis=0).sum(axis=0) - floors[:, shared].sum(axis=1).max(axis=0)
    for skill in shared:
        saved = np.minimum(spare, np.ptp(floors[:, skill], axis=0))
        least[skill], spare = least[skill] - saved, spare - saved
    return np.asarray(least)


def aiming_at(arrays: Arrays, plan: FractionalPlan) -> Arrays:
    """Returns the problem in which no slot may be shorter than it is in a linear plan.

    As a rule, that gets a penalty which grows in each slot that stays short. Such penalties lead
    out of far more dead ends than cooling does.
    """
    if not len(plan.shortfall):
        return arrays
    aims = zip(arrays.scenarios, np.ceil(plan.shortfall - _NOISE), strict=True)
    scenarios = (each._replace(most_short=np.minimum(each.most_short, aim)) for each, aim in aims)
    return replace(arrays, scenarios=tuple(scenarios))
