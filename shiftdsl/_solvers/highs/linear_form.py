"""The one linear form of the problem, which all our HiGHS code uses. Costs count in steps.

A `LinearForm` begins with what does not depend on the shifts: the cover network, and empty rows
for the linear limits. `add_people` then adds any choice of the variables x, at once or bit by
bit. `shift_rules` adds y, where the choice of shifts is open.

Staggered breaks need no list of patterns. A crew covers its whole shift, and a variable for each
break and offset counts those who leave then. Everyone takes each break. By any time, no more have
begun a break than began the one before early enough, and no fewer than began it too long ago.
Matching people to breaks in sorted order then gives each of them a legal day.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from shiftdsl._solvers.common.arrays import NO_BREAK, Arrays, Floats, Ints
from shiftdsl._solvers.common.staggering import BreakPlacer, in_slots
from shiftdsl._solvers.highs.cover_rows import CoverRows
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


class People(NamedTuple):
    """Where a programme holds the people of some columns."""

    columns: Columns
    counts: Ints  # the variables x
    # The variables of staggered breaks, in the order of their column, break and offset.
    leaving: Ints
    breaks: Ints  # for each of those, a row of these three

    @property
    def variables(self) -> Ints:
        return np.concatenate([self.counts, self.leaving])

    def crews(self, values: Floats, most_breaks: int) -> Ints:
        """The plan in a solution whose people are whole."""
        counts = np.rint(values[self.counts]).astype(np.int64)
        leaving = np.rint(values[self.leaving]).astype(np.int64)
        rows = [np.zeros((0, 3 + most_breaks), np.int64)]
        ends = np.searchsorted(self.breaks[:, 0], np.arange(len(counts) + 1))
        for column in np.flatnonzero(counts):
            own = slice(ends[column], ends[column + 1])
            each_person = self.breaks[own, 2].repeat(leaving[own]).reshape(-1, counts[column]).T
            offsets, people = np.unique(each_person, axis=0, return_counts=True)
            crews = np.full((len(people), 3 + most_breaks), NO_BREAK)
            crews[:, :2] = self.columns.options[column], self.columns.cells[column]
            crews[:, 2], crews[:, 3 : 3 + offsets.shape[1]] = people, offsets
            rows.append(crews)
        return np.concatenate(rows)

    def values(self, crews: Ints) -> Floats:
        """The inverse of `crews`, for the `variables`."""
        keys = zip(self.columns.options.tolist(), self.columns.cells.tolist(), strict=True)
        positions = {key: column for column, key in enumerate(keys)}
        variables = {
            key: n for n, key in enumerate(map(tuple, self.breaks.tolist()), len(positions))
        }
        values = np.zeros(len(self.variables))
        for option, cell, people, *offsets in crews.tolist():
            if (column := positions.get((option, cell))) is not None:
                people = min(people, self.columns.most[column] - values[column])
                taken = (variables[column, *each] for each in enumerate(offsets) if each[1] >= 0)
                values[[column, *taken]] += people
        return values


class LinearForm:
    def __init__(self, arrays: Arrays, violation_cost: float | None = None) -> None:
        """With a `violation_cost`, a limit on shortfall and a limit's least may be broken at that
        price, so that the programme always has a solution."""
        self.arrays, self.sketch = arrays, Sketch()
        self.cover = CoverRows(arrays, self.sketch, violation_cost)
        self._limits = self.sketch.rows(arrays.limits.low, arrays.limits.high)
        if violation_cost:
            missing = self.sketch.columns(np.full(len(self._limits), violation_cost))
            self.sketch.put(self._limits, missing, 1)

    def add_people(self, sketch: Sketch, columns: Columns) -> People:
        counts = self._add_whole_shifts(sketch, columns)
        contracts = self.arrays.option_contracts[columns.options]
        parts = [np.zeros((0, 4), np.int64)]
        for contract in np.unique(contracts) if self.arrays.most_breaks else ():
            which = np.flatnonzero(contracts == contract)
            parts += self._add_breaks(sketch, columns, counts, contract, which)
        breaks = np.concatenate(parts)
        breaks = breaks[np.lexsort(breaks.T[::-1])]
        return People(columns, counts, breaks[:, 3], breaks[:, :3])

    def add_duties(self, sketch: Sketch, columns: Columns, duals: Floats) -> Ints:
        """As `add_people`, but a staggered column stands for one duty: the best at these duals.

        A programme that only needs to be fractional stays much smaller that way.
        """
        arrays, counts = self.arrays, self._add_whole_shifts(sketch, columns)
        prices = self.cover.prices(duals)
        for cell in np.unique(columns.cells) if arrays.most_breaks else ():
            which = np.flatnonzero(columns.cells == cell)
            options = columns.options[which]
            offsets = self._placer.best_offsets(arrays.from_midnight(prices, cell), options)
            rows, numbers = np.nonzero(offsets != NO_BREAK)
            lengths = arrays.break_lengths[arrays.option_contracts[options[rows]], numbers]
            skills, starts = self._places(columns, which[rows])
            first = starts + offsets[rows, numbers]
            self.cover.add_work(sketch, counts[which[rows]], skills, first, lengths, -1)
        return counts

    def reduced_costs(self, duals: Floats, options: Ints) -> Floats:
        """[cell, option]: a person's wage, minus what the duals say that the work is worth."""
        arrays, prices = self.arrays, self.cover.prices(duals)
        contracts, runs = (
            arrays.option_contracts[options],
            arrays.runs[arrays.option_shifts[options]],
        )
        to_limits = (duals[self._limits][arrays.limits.rows] * arrays.limits.weights).sum(axis=2)
        net_wages = np.where(arrays.allows, arrays.wages[:, None] - to_limits, np.inf)
        reduced = net_wages.T[:, contracts]
        for cell in np.flatnonzero(arrays.allows.any(axis=0)).tolist():
            own = arrays.from_midnight(prices, cell)
            before = np.concatenate([[0.0], np.cumsum(own)])
            reduced[cell] -= (before[runs[:, :, 1]] - before[runs[:, :, 0]]).sum(axis=1)
            if arrays.most_breaks:
                reduced[cell] += self._placer.least_costs(own, options)
        return reduced

    @cached_property
    def _placer(self) -> BreakPlacer:
        return BreakPlacer(self.arrays)

    def _places(self, columns: Columns, which: Ints) -> tuple[Ints, Ints]:
        """The skills of some columns, and the slots of the cycle in which they start."""
        arrays = self.arrays
        days, skills = np.divmod(columns.cells[which], arrays.skill_count)
        starts = arrays.starts[arrays.option_shifts[columns.options[which]]] // arrays.slot_minutes
        return skills, days * arrays.slots_per_day + starts

    def _add_whole_shifts(self, sketch: Sketch, columns: Columns) -> Ints:
        """The variables x, without any staggered breaks."""
        arrays = self.arrays
        contracts = arrays.option_contracts[columns.options]
        counts = sketch.columns(arrays.wages[contracts], columns.most)
        days, skills = np.divmod(columns.cells, arrays.skill_count)
        runs = arrays.runs[arrays.option_shifts[columns.options]]
        which, run = np.nonzero(runs[:, :, 1])
        first, end = runs[which, run].T
        midnight = days[which] * arrays.slots_per_day
        self.cover.add_work(sketch, counts[which], skills[which], midnight + first, end - first, 1)
        rows = self._limits[arrays.limits.rows[contracts, columns.cells]]
        sketch.put(rows, counts[:, None], arrays.limits.weights[contracts, columns.cells])
        return counts

    def _add_breaks(
        self, sketch: Sketch, columns: Columns, counts: Ints, contract: int, which: Ints
    ) -> list[Ints]:
        """For the columns of one contract. Gives rows of column, break, offset and variable."""
        if (stagger := self.arrays.staggers[contract]) is None:
            return []
        rhythm, offsets = in_slots(stagger, self.arrays.slot_minutes)
        skills, starts = self._places(columns, which[:, None])
        leaving, found = [], []
        for number, (length, own) in enumerate(zip(rhythm.lengths, offsets, strict=True)):
            leave = sketch.columns(np.zeros(len(own)), columns.most[which, None])
            self.cover.add_work(sketch, leave, skills, starts + own, length, -1)
            everyone = sketch.rows(np.zeros(len(which)), 0)
            sketch.put(everyone, counts[which], -1)
            sketch.put(everyone[:, None], leave, 1)
            leaving.append(leave)
            facts = np.broadcast_arrays(which[:, None], number, own, leave)
            found.append(np.stack(facts, axis=2).reshape(-1, 4))
        for number, lags in enumerate(rhythm.lags):
            this, next_ = offsets[number : number + 2]
            _add_order(sketch, leaving[number], this + lags[0], leaving[number + 1], next_)
            _add_order(sketch, leaving[number + 1], next_, leaving[number], this + lags[-1])
        return found


def _add_order(sketch: Sketch, sooner: Ints, ready: Ints, later: Ints, due: Ints) -> None:
    """By any time, no more of `later` are due than of `sooner` are ready. Both are [crew, time].

    Each row passes those who are ready and not yet due on to the next, which keeps it sparse.
    """
    times = due[due < ready[-1]]
    rows = sketch.rows(np.zeros((len(sooner), len(times))), 0)
    waiting = sketch.columns(np.zeros(rows.shape))
    sketch.put(rows, waiting, -1)
    sketch.put(rows[:, 1:], waiting[:, :-1], 1)
    sketch.put(rows, later[:, : len(times)], -1)
    first_row = np.searchsorted(times, ready)
    counted = first_row < len(times)
    sketch.put(rows[:, first_row[counted]], sooner[:, counted], 1)
