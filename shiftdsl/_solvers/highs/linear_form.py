"""The one linear form of the problem, which all our HiGHS code uses. Costs count in steps.

A `LinearForm` begins with what does not depend on the shifts: the cover of demand, (2), (6) and
(7) in the paper, and empty rows for the linear limits. `add_people` then adds any choice of the
variables x, at once or bit by bit. `shift_rules` adds y, where the choice of shifts is open.

Each row of cover is stated minus the row of the slot before. A run of work then takes two
entries, +1 where it begins and −1 where it ends, and not one for each slot. That makes the
programme several times smaller and faster, and changes none of its solutions.
"""

from typing import NamedTuple

import numpy as np

from shiftdsl._solvers.common.arrays import Arrays, Floats, Ints, ints
from shiftdsl._solvers.highs.sparse import Sketch


class Columns(NamedTuple):
    """Some of the variables x."""

    options: Ints
    cells: Ints
    most: Ints  # people


def columns_of(most: Ints) -> Columns:
    """From a table by cell and option, in which 0 leaves a column out."""
    cells, options = np.nonzero(most)
    return Columns(options, cells, most[cells, options])


class LinearForm:
    def __init__(self, arrays: Arrays, violation_cost: float | None = None) -> None:
        """With a `violation_cost`, demand that must be covered and a limit's least may be missed
        at that price, so that the programme always has a solution."""
        self.arrays, self.sketch = arrays, Sketch()
        sketch, shape = self.sketch, arrays.demand.shape
        steps = np.diff(arrays.demand, axis=1, prepend=0)
        self._cover = sketch.rows(steps, steps)
        self._limits = sketch.rows(arrays.limits.low, arrays.limits.high)
        skills, slots = np.indices(shape, np.int64)[:]
        self.over = sketch.columns(arrays.over_weights[skills])
        self._add_runs(sketch, self.over, skills, slots, 1, sign=-1)
        self.under = sketch.columns(arrays.under_weights[skills], 0 if arrays.is_strict else np.inf)
        self._add_runs(sketch, self.under, skills, slots, 1)
        if violation_cost:
            sketch.put(self._limits, sketch.columns(np.full(len(self._limits), violation_cost)), 1)
        if violation_cost and arrays.is_strict:
            self._add_runs(sketch, sketch.columns(np.full(shape, violation_cost)), skills, slots, 1)
        self._add_peaks()

    def add_people(self, sketch: Sketch, columns: Columns) -> Ints:
        arrays = self.arrays
        contracts = arrays.option_contracts[columns.options]
        people = sketch.columns(arrays.wages[contracts], columns.most)
        days, skills = np.divmod(columns.cells, arrays.skill_count)
        runs = arrays.runs[arrays.option_shifts[columns.options]]
        which, run = np.nonzero(runs[:, :, 1])
        first, end = runs[which, run].T
        midnight = days[which] * arrays.slots_per_day
        self._add_runs(sketch, people[which], skills[which], midnight + first, end - first)
        rows = self._limits[arrays.limits.rows[contracts, columns.cells]]
        sketch.put(rows, people[:, None], arrays.limits.weights[contracts, columns.cells])
        return people

    def reduced_costs(self, duals: Floats) -> Floats:
        """By cell and option: a person's wage, minus what the duals say that the work is worth."""
        arrays = self.arrays
        slot_prices = -np.diff(duals[self._cover], axis=1, append=0)
        to_limits = (duals[self._limits][arrays.limits.rows] * arrays.limits.weights).sum(axis=2)
        net_wages = arrays.wages[:, None] - to_limits
        reduced = np.empty((arrays.cell_count, len(arrays.option_shifts)))
        for cell in range(arrays.cell_count):
            before = np.concatenate([[0.0], np.cumsum(arrays.from_midnight(slot_prices, cell))])
            worth = (before[arrays.runs[:, :, 1]] - before[arrays.runs[:, :, 0]]).sum(axis=1)
            reduced[cell] = net_wages[arrays.option_contracts, cell] - worth[arrays.option_shifts]
        return reduced

    def _add_runs(
        self,
        sketch: Sketch,
        columns: Ints,
        skills: Ints | int,
        first: Ints,
        length: Ints | int,
        sign: int = 1,
    ) -> None:
        """Each column adds `sign` to a skill's cover in a run of slots, which may wrap round."""
        count = self.arrays.slot_count
        first = first % count
        end = first + length
        sketch.put(self._cover[skills, first], columns, sign)
        sketch.put(self._cover[skills, 0], columns, sign * (end > count))
        sketch.put(self._cover[skills, end % count], columns, -sign * (end != count))

    def _add_peaks(self) -> None:
        arrays, sketch = self.arrays, self.sketch
        for peak in arrays.peaks:
            budget, balance = sketch.rows([-np.inf, 0], [peak.budget, 0])
            own, window = ints(peak.slots), ints(peak.window)
            given = sketch.columns(arrays.move_weight, arrays.demand[peak.skill, own])
            received = sketch.columns(np.zeros(len(window)), peak.budget)
            self._add_runs(sketch, given, peak.skill, own, 1)
            self._add_runs(sketch, received, peak.skill, window, 1, sign=-1)
            sketch.put([[budget], [balance]], given, 1)
            sketch.put(balance, received, -1)
