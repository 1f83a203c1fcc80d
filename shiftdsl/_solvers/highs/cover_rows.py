"""The cover network as rows: (2), (6) and (7) in the paper, and the limits that hold in each slot.

A *line* is one row for each slot of the cycle. Each row is stated minus the row of the slot
before, so a run of work takes two entries, +1 where it begins and −1 where it ends, and not one
for each slot. That makes the programme several times smaller, and changes none of its solutions.

A skill's people enter the line of its demand, and the line of each limit on people at work.
"""

import numpy as np
from numpy.typing import ArrayLike

from shiftdsl._solvers.common.arrays import Arrays, Floats, Ints, ints
from shiftdsl._solvers.highs.sparse import Sketch


class CoverRows:
    def __init__(self, arrays: Arrays, sketch: Sketch, violation_cost: float | None) -> None:
        self._arrays, self._count = arrays, arrays.slot_count
        lines = self._lines(sketch, arrays.demand)
        self.over = self._slot_columns(sketch, lines, -1, arrays.over_weights[:, None])
        self.under = self._slot_columns(
            sketch, lines, 1, arrays.under_weights[:, None], arrays.most_short
        )
        if violation_cost:
            limited = lines[np.isfinite(arrays.most_short[:, 0])]
            self._slot_columns(sketch, limited, 1, violation_cost)
        self._add_peaks(sketch, lines)
        # Pairs of a table of each skill's line, and whether that skill enters it.
        self._entered = [(lines, np.ones(len(lines), np.int64))]
        for skill, most in arrays.seats:
            seats = self._lines(sketch, np.full((1, self._count), most))
            self._slot_columns(sketch, seats, 1, 0)
            is_counted = ints(skill in (None, each) for each in range(len(lines)))
            self._entered.append((seats.repeat(len(lines)), is_counted))

    def add_work(
        self, sketch: Sketch, columns: Ints, skills: Ints, first: Ints, length: ArrayLike, sign: int
    ) -> None:
        """Each column adds `sign` to a skill's people at work, in a run of slots."""
        for lines, is_counted in self._entered:
            self._put(sketch, columns, lines[skills], first, length, sign * is_counted[skills])

    def prices(self, duals: Floats) -> Floats:
        """[skill, slot]: what one more person at work is worth."""
        slots = np.arange(self._count)
        steps = sum(duals[lines[:, None] + slots] * on[:, None] for lines, on in self._entered)
        return -np.diff(steps, axis=1, append=0)

    def _lines(self, sketch: Sketch, curves: Ints) -> Ints:
        """A line for each curve, which its entries must add up to. Gives their first rows."""
        steps = np.diff(curves, axis=1, prepend=0)
        return sketch.rows(steps, steps)[:, 0]

    def _slot_columns(
        self, sketch: Sketch, lines: Ints, sign: int, costs: ArrayLike, most: ArrayLike = np.inf
    ) -> Ints:
        columns = sketch.columns(np.broadcast_to(costs, (len(lines), self._count)), most)
        self._put(sketch, columns, lines[:, None], np.arange(self._count), 1, sign)
        return columns

    def _put(
        self,
        sketch: Sketch,
        columns: Ints,
        lines: Ints,
        first: Ints,
        length: ArrayLike,
        value: Ints | int,
    ) -> None:
        """A run may wrap round the end of the cycle."""
        first = first % self._count
        end = np.add(first, length)
        sketch.put(lines + first, columns, value)
        sketch.put(lines, columns, value * (end > self._count))
        sketch.put(lines + end % self._count, columns, -value * (end != self._count))

    def _add_peaks(self, sketch: Sketch, lines: Ints) -> None:
        arrays = self._arrays
        for peak in arrays.peaks:
            budget, balance = sketch.rows([-np.inf, 0], [peak.budget, 0])
            own, window = ints(peak.slots), ints(peak.window)
            given = sketch.columns(arrays.move_weight, arrays.demand[peak.skill, own])
            received = sketch.columns(np.zeros(len(window)), peak.budget)
            self._put(sketch, given, lines[peak.skill], own, 1, 1)
            self._put(sketch, received, lines[peak.skill], window, 1, -1)
            sketch.put([[budget], [balance]], given, 1)
            sketch.put(balance, received, -1)
