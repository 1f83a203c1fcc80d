"""The problem as a linear or mixed-integer program in HiGHS. Costs count in steps.

Each coverage row is stated less the row before it. A run of work then takes two entries and not
one a slot, which makes the program several times smaller and faster.
"""

from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike

from shiftdsl._solvers.common.arrays import Arrays, Floats, Ints, ints
from shiftdsl._solvers.highs.columns import Columns

# Entries of new columns: which of them, the row, and the value.
Entries = list[tuple[ArrayLike, ArrayLike, ArrayLike]]


class Program:
    """Begins with coverage, smoothing and caps, and with no people."""

    def __init__(self, arrays: Arrays, violation_cost: float | None = None) -> None:
        """With a `violation_cost`, demand that must be covered and least head counts may be
        missed at that price, so that the program always has a solution."""
        self.arrays = arrays
        self.highs: Any = highspy.Highs()
        self.set(output_flag=False, threads=1)
        steps = np.diff(arrays.demand, axis=1, prepend=0).ravel()
        self.add_rows(steps, steps)
        most = [np.inf if cap.most is None else cap.most for cap in arrays.caps]
        self.cap_rows = self.add_rows([cap.least or -np.inf for cap in arrays.caps], most)
        spots = np.arange(arrays.demand.size)
        over, under = (
            np.repeat(w, arrays.slot_count) for w in (arrays.over_weights, arrays.under_weights)
        )
        self.over = self.add_columns(over, np.inf, self._slot_entries(spots, -1))
        self.under: Ints | None = None
        if not arrays.is_strict:
            self.under = self.add_columns(under, np.inf, self._slot_entries(spots, 1))
        elif violation_cost:
            self.add_columns(under + violation_cost, np.inf, self._slot_entries(spots, 1))
        if violation_cost:
            caps = np.arange(len(arrays.caps))
            self.add_columns(np.full(len(caps), violation_cost), np.inf, [(caps, self.cap_rows, 1)])
        self._add_peaks()

    def set(self, **options: object) -> None:
        for name, value in options.items():
            self.highs.setOptionValue(name, value)

    def add_rows(self, lower: ArrayLike, upper: ArrayLike) -> Ints:
        lower, upper = (np.array(b, np.float64) for b in np.broadcast_arrays(lower, upper))
        first, count = self.highs.getNumRow(), len(lower)
        nothing = np.zeros(0, np.int32)
        self.highs.addRows(count, lower, upper, 0, np.zeros(count, np.int32), nothing, np.zeros(0))
        return np.arange(first, first + count)

    def add_columns(self, costs: Floats, most: ArrayLike, entries: Entries) -> Ints:
        first, count, height = self.highs.getNumCol(), len(costs), self.highs.getNumRow()
        parts = zip(*(np.broadcast_arrays(*entry) for entry in entries), strict=True)
        columns, rows, values = (np.concatenate(part) for part in parts)
        places, where = np.unique(columns * height + rows, return_inverse=True)
        sums = np.bincount(where, values, len(places))
        places, sums = places[sums != 0], sums[sums != 0]
        starts = np.searchsorted(places, np.arange(count) * height).astype(np.int32)
        upper = np.broadcast_to(most, count).astype(np.float64)
        indices = (places % height).astype(np.int32)
        self.highs.addCols(count, costs, np.zeros(count), upper, len(sums), starts, indices, sums)
        return np.arange(first, first + count)

    def add_people(self, columns: Columns, extra: Entries | None = None) -> Ints:
        arrays, count = self.arrays, self.arrays.slot_count
        days, skills = np.divmod(columns.cells, arrays.skill_count)
        runs = arrays.runs[arrays.option_shifts[columns.options]]
        which, run = np.nonzero(runs[:, :, 1])
        first = (runs[which, run, 0] + days[which] * arrays.slots_per_day) % count
        end = first + runs[which, run, 1] - runs[which, run, 0]
        row, wraps, stops = skills[which] * count, end > count, end != count
        entries: Entries = [
            (which, row + first, 1),
            (which[wraps], row[wraps], 1),
            (which[stops], row[stops] + end[stops] % count, -1),
        ]
        kinds = arrays.option_kinds[columns.options]
        by_day = [np.flatnonzero(days == day) for day in range(arrays.day_count)]
        for cap, cap_row in zip(arrays.caps, self.cap_rows, strict=True):
            counted_kinds, counted_cells = arrays.counted_cells(cap)
            today = by_day[cap.day]
            counts = np.isin(kinds[today], counted_kinds) & np.isin(
                columns.cells[today], counted_cells
            )
            entries.append((today[counts], cap_row, 1))
        costs = arrays.option_costs[columns.options]
        return self.add_columns(costs, columns.most, entries + (extra or []))

    def add_rows_over(self, lower: Floats, terms: list[tuple[Ints, ArrayLike]]) -> None:
        """Rows over columns that exist: each term has a column and a value for every row."""
        indices = np.column_stack([columns for columns, _ in terms]).astype(np.int32)
        values = np.column_stack([np.broadcast_to(value, len(lower)) for _, value in terms])
        starts = np.arange(0, indices.size, len(terms), dtype=np.int32)
        upper, entries = np.full(len(lower), np.inf), values.astype(np.float64).ravel()
        self.highs.addRows(len(lower), lower, upper, indices.size, starts, indices.ravel(), entries)

    def completed(self, columns: Ints, values: ArrayLike) -> Any:
        """The best solution with these columns at these values, or None if there is none."""
        highs, indices = self.highs, columns.astype(np.int32)
        fixed, most = np.asarray(values, np.float64), np.array(highs.getLp().col_upper_)[columns]
        highs.changeColsBounds(len(indices), indices, fixed, fixed)
        highs.run()
        is_solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        solution = highs.getSolution() if is_solved else None
        highs.changeColsBounds(len(indices), indices, np.zeros(len(indices)), most)
        highs.clearSolver()
        return solution

    def make_whole(self, columns: Ints) -> None:
        kinds = np.full(len(columns), highspy.HighsVarType.kInteger.value, np.uint8)
        self.highs.changeColsIntegrality(len(columns), columns.astype(np.int32), kinds)

    def prices(self) -> tuple[Floats, Floats]:
        """From the duals: what one more person is worth in each slot, and to each cap."""
        duals = np.array(self.highs.getSolution().row_dual)
        of_steps = duals[: self.arrays.demand.size].reshape(self.arrays.demand.shape)
        return -np.diff(of_steps, axis=1, append=0), duals[self.cap_rows]

    def _slot_entries(self, spots: Ints, sign: int) -> Entries:
        which = np.arange(len(spots))
        has_next = (spots + 1) % self.arrays.slot_count != 0
        return [(which, spots, sign), (which[has_next], spots[has_next] + 1, -sign)]

    def _add_peaks(self) -> None:
        arrays = self.arrays
        for peak in arrays.peaks:
            budget, balance = self.add_rows([-np.inf, 0], [peak.budget, 0])
            offset = peak.skill * arrays.slot_count
            own, window = ints(peak.slots), ints(peak.window)
            gives, receives = np.arange(len(own)), np.arange(len(window))
            self.add_columns(
                np.full(len(own), arrays.move_weight),
                arrays.demand[peak.skill, own],
                [*self._slot_entries(offset + own, 1), (gives, budget, 1), (gives, balance, 1)],
            )
            self.add_columns(
                np.zeros(len(window)),
                peak.budget,
                [*self._slot_entries(offset + window, -1), (receives, balance, -1)],
            )
