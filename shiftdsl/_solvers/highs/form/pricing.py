"""What the duals of the linear form say of people who are not in it yet.

The duals put a price on one more person in each slot and in each limit. A person's reduced cost is
their wage minus the prices of what they do, with their best breaks and on their best days. Only
someone with a negative reduced cost can lower the objective.
"""

import numpy as np

from shiftdsl._solvers.common.arrays import Floats, Ints
from shiftdsl._solvers.common.staggering import BreakPlacer
from shiftdsl._solvers.highs.form.linear_form import LinearForm


class Pricer:
    def __init__(self, form: LinearForm) -> None:
        self._form, self._arrays, self._placer = form, form.arrays, BreakPlacer(form.arrays)

    def reduced_costs(self, duals: Floats, options: Ints) -> Floats:
        """Returns reduced costs by day-role and option.

        On a tour, each day has an equal part of the best tour's.
        """
        arrays, daily = self._arrays, self._daily(duals, options)
        contracts = arrays.option_contracts[options]
        by_day = daily.reshape(arrays.day_count, arrays.role_count, -1)
        for contract in np.unique(contracts[arrays.tour_days[contracts] > 0]):
            own = by_day[:, :, contracts == contract]
            best = self._best_tours(contract, own)
            by_day[:, :, contracts == contract] = np.where(np.isfinite(own), best, np.inf)
        return daily

    def _daily(self, duals: Floats, options: Ints) -> Floats:
        """Returns reduced costs as if there were no tours; infinite where nobody may work."""
        arrays, prices, limits = self._arrays, self._form.cover.prices(duals), self._arrays.limits
        contracts, runs = (
            arrays.option_contracts[options],
            arrays.runs[arrays.option_shifts[options]],
        )
        to_limits = (duals[self._form.limits][limits.rows] * limits.weights).sum(axis=2)
        reduced = np.ascontiguousarray(np.where(arrays.allows, -to_limits, np.inf).T[:, contracts])
        for day_role in np.flatnonzero(arrays.allows.any(axis=0)).tolist():
            own = arrays.from_midnight(prices, day_role)
            before = np.concatenate([[0.0], np.cumsum(own)])
            reduced[day_role] += arrays.wages_of(options, np.array(day_role))
            reduced[day_role] -= (before[runs[:, :, 1]] - before[runs[:, :, 0]]).sum(axis=1)
            if arrays.most_breaks:
                reduced[day_role] += self._placer.least_costs(own, options, day_role)
        return reduced

    def _best_tours(self, contract: int, daily: Floats) -> Floats:
        """Returns the mean of the cheapest tour's days, which lie along the first axis."""
        rule, cycle = self._arrays.tours[contract], self._arrays.day_count
        assert rule is not None
        if not rule.in_a_row:
            return np.asarray(np.sort(daily, axis=0)[: rule.days].mean(axis=0))
        return np.asarray(daily[np.array(rule.runs(range(cycle), cycle))].mean(axis=1).min(axis=0))
