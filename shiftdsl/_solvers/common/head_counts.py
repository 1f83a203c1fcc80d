"""Big M: the most people that an option can need on a day. Every solver takes it from here.

Among the best plans, take one with the fewest people. Sending any one of them home must then
break a rule or raise the objective, and there are only four ways to do that:

1. The person works in a slot that has nobody to spare. The option then has no more people than
   the highest demand that their role covers, in any scenario and after any smoothing, in the slots
   that it works. Under a limit on service, that is up to where every call is answered in time.
   On a staggered shift whose breaks take b slots, it has no more than b + 1 times
   that: of any b + 1 such slots, each person works at least one.
2. A limit's least is only just met. The option then has no more people than meet it alone.
3. The person is the last on a long shift, which makes room for a short one in (5). That is one.
4. The person makes room for others in a share or a mean. Demand sets no bound on that, but cost
   does: their wages and their surplus stay within the objective of a known plan. Where they cost
   nothing or no plan is known, only the limit on any head count is left.

Someone on a tour goes home for all its days, so any one of those can be the reason, and a day's
bound is the sum over the days. That plan keeps within every limit's most besides.
"""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from shiftdsl._basics.limits import MAX_PEOPLE
from shiftdsl._solvers.common.arrays import Arrays, Floats, Ints

_AMPLE_FACTOR, _LEAST_AMPLE = 2, 10


def most_people(arrays: Arrays, ceiling: float = math.inf) -> Ints:
    """Returns big M by day-role and option, and 0 where nobody may work.

    `ceiling` is a known plan's cost, in cost units.
    """
    day_roles, contracts = range(arrays.day_role_count), arrays.option_contracts
    ceiling = min(ceiling, arrays.cost_of_nobody)
    most = np.array([_for_demand_or_a_least(arrays, day_role) for day_role in day_roles])
    makes_room = _makes_room(arrays)
    if (has_tours := arrays.tour_days[contracts] > 0).any():
        by_day = most.reshape(arrays.day_count, arrays.role_count, -1)
        by_day[:, :, has_tours] = by_day[:, :, has_tours].sum(axis=0)
    for day_role in day_roles:
        if (which := np.flatnonzero(makes_room[contracts, day_role])).size:
            most[day_role, which] = np.maximum(
                most[day_role, which], _affordable(arrays, day_role, which, ceiling)
            )
        most[day_role] = np.minimum(most[day_role], _room(arrays, day_role)[contracts])
    return most


def ample_crew(arrays: Arrays) -> int:
    """Returns a guess at big M, for where demand sets no bound: well above what it asks for."""
    limits = arrays.limits._replace(is_ratio=np.zeros_like(arrays.limits.is_ratio))
    needed = int(most_people(replace(arrays, limits=limits)).max(initial=0))
    return max(_LEAST_AMPLE, _AMPLE_FACTOR * needed)


def people_who_fit(arrays: Arrays, most: int) -> Ints:
    """Returns a big M that assumes nothing of a best plan: `most`, where the limits allow it."""
    rooms = np.array([_room(arrays, day_role) for day_role in range(arrays.day_role_count)])
    return np.asarray(np.minimum(rooms[:, arrays.option_contracts], most), np.int64)


def affordable_people(arrays: Arrays, ceiling: float) -> Ints:
    """Returns a big M that assumes only that a plan costs at most `ceiling`, in cost units."""
    options = np.arange(len(arrays.option_shifts))
    by_cost = [_affordable(arrays, each, options, ceiling) for each in range(arrays.day_role_count)]
    return np.minimum(people_who_fit(arrays, MAX_PEOPLE), by_cost)


def most_in_all(arrays: Arrays, most: Ints) -> int:
    """Returns the most people that all crews together can need, by the same four cases."""
    shifts = len(arrays.starts) if arrays.max_shifts is None else arrays.max_shifts
    work = arrays.demand if len(arrays.scenarios) == 1 else arrays.highest_demand
    work = arrays.highest_by_role if arrays.service else work
    needed = int(work.sum() + np.maximum(arrays.limits.low, 0).sum() + shifts)
    for_room = int(most[_makes_room(arrays)[arrays.option_contracts].T].sum())
    return needed * int(arrays.tour_days.max(initial=1)) + for_room


def _for_demand_or_a_least(arrays: Arrays, day_role: int) -> Ints:
    limits, contracts = arrays.limits, arrays.option_contracts
    rows, weights = limits.rows[:, day_role], limits.weights[:, day_role]
    alone = np.where(weights > 0, np.ceil(limits.low[rows] / np.maximum(weights, 1)), 1)
    for_a_least = alone.max(axis=1, initial=1).astype(np.int64)
    highest = _highest_in_runs(arrays.from_midnight(arrays.highest_by_role, day_role), arrays.runs)
    for_demand = highest[arrays.option_shifts] * (1 + arrays.break_lengths.sum(axis=1)[contracts])
    most: Ints = np.maximum(for_demand, for_a_least[contracts]) * arrays.allows[contracts, day_role]
    return most


def _makes_room(arrays: Arrays) -> NDArray[np.bool_]:
    """Says, by contract and day-role, whether one more person can help a share or a mean."""
    limits = arrays.limits
    helps = (limits.is_ratio[limits.rows] & (limits.weights > 0)).any(axis=2) & arrays.allows
    by_day = helps.reshape(len(helps), arrays.day_count, arrays.role_count)
    by_day[arrays.tour_days > 0] = by_day[arrays.tour_days > 0].any(axis=1, keepdims=True)
    return np.asarray(by_day.reshape(helps.shape) & arrays.allows)


def _affordable(arrays: Arrays, day_role: int, options: Ints, ceiling: float) -> Ints:
    """Returns the most people on these options in a plan that costs at most `ceiling`.

    All that they work beyond the highest demand is surplus.
    """
    role, contracts = day_role % arrays.role_count, arrays.option_contracts[options]
    shifts = arrays.option_shifts[options]
    over = arrays.over_weights[list(arrays.roles[role])].min()
    worked = arrays.duty_slots[options]
    before = np.concatenate(
        [[0], np.cumsum(arrays.from_midnight(arrays.highest_by_role, day_role))]
    )
    useful = (before[arrays.runs[shifts, :, 1]] - before[arrays.runs[shifts, :, 0]]).sum(axis=1)
    each = arrays.wages[contracts, role] + over * worked
    people = np.where(each > 0, (ceiling + over * useful) / np.maximum(each, 1), np.inf)
    return np.asarray(np.minimum(people + 1, MAX_PEOPLE), np.int64)


def _room(arrays: Arrays, day_role: int) -> Floats:
    """Returns, by contract, the people who fit under every limit's most."""
    rows, weights = arrays.limits.rows[:, day_role], arrays.limits.weights[:, day_role]
    room = np.where(
        weights > 0, np.floor(arrays.limits.high[rows] / np.maximum(weights, 1)), np.inf
    )
    return np.where(arrays.allows[:, day_role], room.min(axis=1, initial=np.inf), 0)


def _highest_in_runs(curve: Ints, runs: Ints) -> Ints:
    """Returns the highest value of a curve in each shift's runs of work, by a sparse table."""
    highest = np.tile(curve, (len(curve).bit_length(), 1))  # [n, slot]: in the 2^n slots from there
    for level in range(1, len(highest)):
        half = 1 << level - 1
        highest[level, :-half] = np.maximum(highest[level - 1, :-half], highest[level - 1, half:])
    first, end = runs[:, :, 0], runs[:, :, 1]
    levels = np.log2(np.maximum(end - first, 1)).astype(np.int64)
    in_run = np.maximum(highest[levels, first], highest[levels, end - (1 << levels)])
    found: Ints = np.where(end > first, in_run, 0).max(axis=1)
    return found
