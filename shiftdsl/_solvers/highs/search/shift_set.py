"""The linear relaxation over a few shifts, of which some can be swapped for others in a trial.

Each shift is a piece of the programme, with the people and breaks of all its options and days.
A trial adds pieces, and closes others by their bounds. Both leave the last basis dual feasible, so
the dual simplex method goes on from there, and can stop once the cost is past a given ceiling.
"""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from shiftdsl._solvers.common.arrays import Arrays, Floats, Ints
from shiftdsl._solvers.highs.form.linear_form import LinearForm
from shiftdsl._solvers.highs.form.people import Columns, columns_of
from shiftdsl._solvers.highs.form.pricing import Pricer
from shiftdsl._solvers.highs.programme import WARM_OPTIONS, Piece, Programme, ProgrammeBuilder

_KEPT_PIECES = 300
_SOMEONE = 1e-4  # people, below which a shift counts as empty


class _Block(NamedTuple):
    piece: Piece
    counts: Ints  # the piece's variables x
    excuse: Ints  # a variable that stands in for the person whom an open shift must have


class ShiftSet:
    def __init__(self, arrays: Arrays, most: Ints) -> None:
        self._arrays, self._most = arrays, most
        self._form = LinearForm(arrays, arrays.violation_cost)
        self._pricer = Pricer(self._form)
        self._programme = Programme(self._form.builder.piece(), **WARM_OPTIONS)
        self._block = lru_cache(_KEPT_PIECES)(self._new_block)
        self._held: list[int] = []  # in the order of their pieces
        self._kept_count = 0  # of those; the others came with this trial
        self._closed: list[int] = []
        self._basis: Any = None
        self.keep()

    @property
    def shifts(self) -> list[int]:
        return [shift for shift in self._held if shift not in self._closed]

    def columns(self, shifts: list[int]) -> Columns:
        first = self._arrays.first_options
        options = np.array([o for s in shifts for o in range(first[s], first[s + 1])], np.int64)
        columns = columns_of(self._most[:, options])
        return columns._replace(options=options[columns.options])

    def open(self, shift: int) -> None:
        piece, shared = self._block(shift).piece, self._form.builder.row_count
        later = self._programme.highs.getNumRow() - shared
        self._programme.extend(piece._replace(rows=piece.rows + later * (piece.rows >= shared)))
        self._held.append(shift)

    def close(self, shift: int) -> None:
        self._closed.append(shift)
        self._set_bounds(shift, is_open=False)

    def cost(self, ceiling: float = math.inf) -> float:
        """Solves, and returns the cost including the shifts', or infinity above `ceiling`."""
        arrays, shifts = self._arrays, self.shifts
        too_short = int(arrays.is_short[shifts].sum()) - math.floor(
            arrays.short_share * len(shifts)
        )
        most_new = len(shifts) if arrays.most_new_shifts is None else arrays.most_new_shifts
        too_many = max(0, too_short) + max(0, int(arrays.is_new[shifts].sum()) - most_new)
        own = arrays.shift_weight * len(shifts) + too_many * self._penalty
        self._programme.set(objective_bound=ceiling - own + 1e-6)
        if own > ceiling or not self._programme.solve():
            return math.inf
        return own + float(self._programme.highs.getObjectiveValue())

    def people(self) -> Floats:
        """Returns the people on each of `shifts` in the last solution, over all days."""
        values = self._programme.values()
        counts = (self._extent(s)[0][self._block(s).counts] for s in self.shifts)
        return np.array([values[own].sum() for own in counts])

    def reduced_costs(self, shifts: Ints) -> Floats:
        """Returns each shift's sum of negative reduced costs. Without any, it cannot be a gain."""
        first = self._arrays.first_options
        options = np.concatenate([np.arange(first[s], first[s + 1]) for s in shifts])
        reduced = self._pricer.reduced_costs(self._duals, options)
        gains = np.where(self._most[:, options] > 0, np.minimum(reduced, 0), 0).sum(axis=0)
        sizes = first[shifts + 1] - first[shifts]
        return np.add.reduceat(gains, np.cumsum(sizes) - sizes)

    def keep(self, drops_empty: bool = False) -> float:
        """Ends a trial by keeping its changes, and returns the cost."""
        if drops_empty:
            pairs = zip(self.shifts, self.people(), strict=True)
            self._closed += [shift for shift, people in pairs if people < _SOMEONE]
        self._remove(self._closed, keeps_basis=True)
        self._closed, self._kept_count = [], len(self._held)
        cost = self.cost()
        self._basis, self._duals = self._programme.highs.getBasis(), self._programme.duals()
        return cost

    def undo(self) -> None:
        self._remove(self._held[self._kept_count :], keeps_basis=False)
        for shift in set(self._closed).intersection(self._held):
            self._set_bounds(shift, is_open=True)
        self._closed = []
        if self._basis.valid:
            self._programme.highs.setBasis(self._basis)

    def become(self, shifts: list[int]) -> float:
        self._closed = [shift for shift in self._held if shift not in shifts]
        for shift in [shift for shift in shifts if shift not in self._held]:
            self.open(shift)
        return self.keep()

    @property
    def _penalty(self) -> float:
        """The price of one short or new shift too many: more than any shift can save."""
        return self._arrays.violation_cost * (1 + float(self._arrays.demand.sum()))

    def _new_block(self, shift: int) -> _Block:
        builder = ProgrammeBuilder(self._form.builder.row_count)
        counts = self._form.add_people(builder, self.columns([shift])).counts
        excuse = np.zeros(0, np.int64)
        if self._arrays.short_share < 1:
            not_empty, excuse = builder.rows(1, np.inf), builder.columns([0], 0)
            builder.put(not_empty, np.append(counts, excuse), 1)
        return _Block(builder.piece(), counts, excuse)

    def _extent(self, shift: int) -> tuple[Ints, Ints]:
        """Returns the columns and the rows of a shift's piece."""
        before = [self._block(other).piece for other in self._held[: self._held.index(shift)]]
        column = self._form.builder.column_count + sum(len(piece.costs) for piece in before)
        row = self._form.builder.row_count + sum(len(piece.low) for piece in before)
        piece = self._block(shift).piece
        return column + np.arange(len(piece.costs)), row + np.arange(len(piece.low))

    def _set_bounds(self, shift: int, is_open: bool) -> None:
        block = self._block(shift)
        most = block.piece.most.copy()
        if not is_open:
            most[block.counts], most[block.excuse] = 0, 1
        self._programme.hold(self._extent(shift)[0], np.zeros(len(most)), most)

    def _remove(self, shifts: list[int], keeps_basis: bool) -> None:
        if shifts:
            columns, rows = map(np.concatenate, zip(*map(self._extent, shifts), strict=True))
            self._programme.remove(np.sort(columns), np.sort(rows), keeps_basis)
            self._held = [shift for shift in self._held if shift not in shifts]
