"""What the duals of the linear form say of people who are not in it yet.

The duals put a price on one more person in each slot and in each limit. A person's reduced cost is
their wage minus the prices of what they do, with their best breaks and on their best days. Only
someone with a negative reduced cost can lower the objective.
"""

import numpy as np

from shiftdsl._solvers.common.arrays import NO_BREAK, Floats, Ints
from shiftdsl._solvers.common.staggering import BreakPlacer
from shiftdsl._solvers.highs.linear_form import LinearForm
from shiftdsl._solvers.highs.people import Columns
from shiftdsl._solvers.highs.sparse import Sketch


class Pricer:
    def __init__(self, form: LinearForm) -> None:
        self._form, self._arrays, self._placer = form, form.arrays, BreakPlacer(form.arrays)

    def reduced_costs(self, duals: Floats, options: Ints) -> Floats:
        """[cell, option]. On a tour, each day has an equal part of the best tour's."""
        arrays, daily = self._arrays, self._daily(duals, options)
        contracts = arrays.option_contracts[options]
        by_day = daily.reshape(arrays.day_count, arrays.role_count, -1)
        for contract in np.unique(contracts[arrays.tour_days[contracts] > 0]):
            own = by_day[:, :, contracts == contract]
            best = np.take_along_axis(own, self._best_days(contract, own), axis=0).mean(axis=0)
            by_day[:, :, contracts == contract] = np.where(np.isfinite(own), best, np.inf)
        return daily

    def add_best(self, sketch: Sketch, columns: Columns, duals: Floats) -> tuple[Ints, Ints]:
        """A variable for each column, which stands for its best breaks and its best tour alone.

        A programme that need only be fractional stays much smaller that way. Gives the variables'
        options, and the variables.
        """
        arrays, prices = self._arrays, self._form.cover.prices(duals)
        is_tour = arrays.tour_days[arrays.option_contracts[columns.options]] > 0
        own_options, options, cells = (part[~is_tour] for part in (columns.options, *columns[:2]))
        own_variables = variables = sketch.columns(0, columns.most[~is_tour])
        pairs = np.column_stack([columns.options, columns.cells % arrays.role_count])[is_tour]
        hired, roles = np.unique(pairs, axis=0).T
        daily = self._daily(duals, hired).reshape(arrays.day_count, arrays.role_count, len(hired))
        for number, (option, role) in enumerate(zip(hired, roles, strict=True)):
            days = self._best_days(arrays.option_contracts[option], daily[:, role, number])
            variable = sketch.columns([0])
            own_options, own_variables = (
                np.append(own_options, option),
                np.append(own_variables, variable),
            )
            options = np.append(options, np.full(len(days), option))
            cells = np.append(cells, days * arrays.role_count + role)
            variables = np.append(variables, variable.repeat(len(days)))
        self._form.add_work(sketch, variables, options, cells)
        for cell in np.unique(cells).tolist() if arrays.most_breaks else ():
            which = np.flatnonzero(cells == cell)
            offsets = self._placer.best_offsets(
                arrays.from_midnight(prices, cell), options[which], cell
            )
            for number, own in enumerate(offsets.T):
                taking = which[own != NO_BREAK]
                facts = variables[taking], options[taking], cells[taking]
                self._form.add_break(sketch, *facts, number, own[own != NO_BREAK])
        return own_options, own_variables

    def _daily(self, duals: Floats, options: Ints) -> Floats:
        """[cell, option], as if there were no tours. Infinite where nobody may work."""
        arrays, prices, limits = self._arrays, self._form.cover.prices(duals), self._arrays.limits
        contracts, runs = (
            arrays.option_contracts[options],
            arrays.runs[arrays.option_shifts[options]],
        )
        to_limits = (duals[self._form.limits][limits.rows] * limits.weights).sum(axis=2)
        reduced = np.ascontiguousarray(np.where(arrays.allows, -to_limits, np.inf).T[:, contracts])
        for cell in np.flatnonzero(arrays.allows.any(axis=0)).tolist():
            own = arrays.from_midnight(prices, cell)
            before = np.concatenate([[0.0], np.cumsum(own)])
            reduced[cell] += arrays.wages_of(options, np.array(cell))
            reduced[cell] -= (before[runs[:, :, 1]] - before[runs[:, :, 0]]).sum(axis=1)
            if arrays.most_breaks:
                reduced[cell] += self._placer.least_costs(own, options, cell)
        return reduced

    def _best_days(self, contract: int, daily: Floats) -> Ints:
        """The days of the cheapest tour. They lie along the first axis, here and in `daily`."""
        rule, cycle = self._arrays.tours[contract], self._arrays.day_count
        assert rule is not None
        if not rule.in_a_row:
            return np.argsort(daily, axis=0, kind="stable")[: rule.days]
        runs: Ints = np.array(rule.runs(range(cycle), cycle))
        best: Ints = runs[daily[runs].sum(axis=1).argmin(axis=0)]
        return np.moveaxis(best, -1, 0)
