"""Which shifts the incumbent's shortfall and surplus speak for.

This only decides what a round offers. It is a rough guide, which knows nothing of limits, breaks
or further smoothing, and the solver is free to take none of it.
"""

from collections.abc import Mapping

import numpy as np

from shiftdsl._solvers.common.arrays import Arrays, Floats, Ints


class Prospects:
    def __init__(self, arrays: Arrays, shortfall: Floats) -> None:
        """`shortfall` is by skill and slot, and negative for a surplus."""
        self._arrays, self._shortfall = arrays, shortfall

    def of_shifts(self, people: Mapping[int, int], donor: int | None = None) -> Floats:
        """By shift: the steps saved for each person, if so many of each cell came to work it.

        They are new, or else leave the shift `donor`.
        """
        arrays = self._arrays
        saved = np.zeros(len(arrays.starts))
        for cell, count in people.items():
            by_option = self._of_options(cell, count, donor)
            best = np.maximum.reduceat(by_option, arrays.first_options[:-1])
            saved += count * np.where(np.isfinite(best), best, 0)
        return saved / max(1, sum(people.values()))

    def _of_options(self, cell: int, count: int, donor: int | None) -> Floats:
        arrays = self._arrays
        day, role = divmod(cell, arrays.role_count)
        skills = list(arrays.roles[role])
        short, midnight = self._shortfall[skills], day * arrays.slots_per_day
        for first, end in () if donor is None else arrays.runs[donor]:
            short[0, (midnight + np.arange(first, end)) % arrays.slot_count] += count
        useful = np.clip(short / count, 0, 1)
        over, under = arrays.over_weights[skills, None], self._under_weights[skills, None]
        prices = (useful * under - (1 - useful) * over).max(axis=0)
        two_days: Ints = (midnight + np.arange(2 * arrays.slots_per_day)) % arrays.slot_count
        before = np.concatenate([[0.0], np.cumsum(prices[two_days])])
        covered = (before[arrays.runs[:, :, 1]] - before[arrays.runs[:, :, 0]]).sum(axis=1)
        wages = arrays.wages_of(np.arange(len(arrays.option_shifts)), np.array(cell))
        is_allowed = arrays.allows[arrays.option_contracts, cell]
        return np.where(is_allowed, covered[arrays.option_shifts] - wages, -np.inf)

    @property
    def _under_weights(self) -> Floats:
        """Where shortfall is forbidden, it is worth a whole person to avoid."""
        arrays = self._arrays
        if not arrays.is_strict:
            return arrays.under_weights
        return arrays.over_weights + arrays.highest_wage + 1
