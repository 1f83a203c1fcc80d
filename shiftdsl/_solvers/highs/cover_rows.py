"""The cover network as rows: (2), (6) and (7) in the paper, and the limits that hold in each slot.

A *line* is one row for each slot of the cycle. Each row is stated minus the row of the slot
before, so a run of work takes two entries, +1 where it begins and −1 where it ends, and not one
for each slot. That makes the programme several times smaller, and changes none of its solutions.

People who cover one skill enter the line of its demand. A role that covers several has a line of
its own, from which variables share its people out in each slot. People also enter the line of each
limit on those at work.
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
        by_role = ints(self._role_line(sketch, lines[list(skills)]) for skills in arrays.roles)
        # Pairs of each role's line, and whether that role enters it.
        self._entered = [(by_role, np.ones(len(by_role), np.int64))]
        for role, most in arrays.seats:
            seats = self._lines(sketch, np.full((1, self._count), most))
            self._slot_columns(sketch, seats, 1, 0)
            is_counted = ints(role in (None, each) for each in range(len(by_role)))
            self._entered.append((seats.repeat(len(by_role)), is_counted))

    def add_work(
        self, sketch: Sketch, columns: Ints, roles: Ints, first: Ints, length: ArrayLike, sign: int
    ) -> None:
        """Each column adds `sign` to a role's people at work, in a run of slots."""
        for lines, is_counted in self._entered:
            self._put(sketch, columns, lines[roles], first, length, sign * is_counted[roles])

    def prices(self, duals: Floats) -> Floats:
        """[role, slot]: what one more person at work is worth."""
        slots = np.arange(self._count)
        steps = sum(duals[lines[:, None] + slots] * on[:, None] for lines, on in self._entered)
        return -np.diff(steps, axis=1, append=0)

    def _role_line(self, sketch: Sketch, skill_lines: Ints) -> int:
        if len(skill_lines) == 1:
            return int(skill_lines[0])
        line = self._lines(sketch, np.zeros((1, self._count), np.int64))
        on_skill = self._slot_columns(sketch, skill_lines, 1, 0)
        self._put(sketch, on_skill, line, np.arange(self._count), 1, -1)
        return int(line[0])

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
