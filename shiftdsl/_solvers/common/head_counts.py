"""Big M: the most people that an option can need on a day. Every solver takes it from here.

Among the best plans, take one with the fewest people. Sending any one of them home must then
break a rule or raise the objective, and there are only three ways to do that:

1. The person works in a slot that has nobody to spare. The option then has no more people than
   the highest demand, after any smoothing, in the slots that it works. On a staggered shift
   whose breaks take b slots, it has no more than b + 1 times that: of any b + 1 such slots, each
   person works at least one.
2. A limit's least is only just met. The option then has no more people than meet it alone.
3. The person is the last on a long shift, which makes room for a short one in (5). That is one.

So that plan keeps within the greatest of the three, and within every limit's most besides.
"""

import numpy as np

from shiftdsl._solvers.common.arrays import Arrays, Ints

_ENDLESS = 1 << 40


def most_people(arrays: Arrays) -> Ints:
    """By cell and option; 0 where nobody may work."""
    return np.array([_in_cell(arrays, cell) for cell in range(arrays.cell_count)])


def most_in_all(arrays: Arrays) -> int:
    """The same argument for the whole plan. Smoothing keeps the total of demand."""
    shifts = len(arrays.starts) if arrays.max_shifts is None else arrays.max_shifts
    return int(arrays.demand.sum() + np.maximum(arrays.limits.low, 0).sum() + shifts)


def _in_cell(arrays: Arrays, cell: int) -> Ints:
    limits = arrays.limits
    rows, weights = limits.rows[:, cell], limits.weights[:, cell]
    is_counted, each = weights > 0, np.maximum(weights, 1)
    for_a_least = np.where(is_counted, np.ceil(limits.low[rows] / each), 1).max(axis=1, initial=1)
    room = np.where(is_counted, np.floor(limits.high[rows] / each), _ENDLESS)
    room = np.where(arrays.allows[:, cell], room.min(axis=1, initial=_ENDLESS), 0)
    for_demand = _highest_in_runs(arrays.from_midnight(arrays.highest_demand, cell), arrays.runs)
    contracts = arrays.option_contracts
    for_demand = for_demand[arrays.option_shifts] * (
        1 + arrays.break_lengths.sum(axis=1)[contracts]
    )
    needed = np.maximum(for_demand, for_a_least[contracts])
    most: Ints = np.minimum(needed, room[contracts]).astype(np.int64)
    return most


def _highest_in_runs(curve: Ints, runs: Ints) -> Ints:
    """For each shift. Any run is two overlapping stretches whose length is a power of 2."""
    highest = np.tile(curve, (len(curve).bit_length(), 1))  # [n, slot]: in the 2^n slots from there
    for level in range(1, len(highest)):
        half = 1 << level - 1
        highest[level, :-half] = np.maximum(highest[level - 1, :-half], highest[level - 1, half:])
    first, end = runs[:, :, 0], runs[:, :, 1]
    levels = np.log2(np.maximum(end - first, 1)).astype(np.int64)
    in_run = np.maximum(highest[levels, first], highest[levels, end - (1 << levels)])
    found: Ints = np.where(end > first, in_run, 0).max(axis=1)
    return found
