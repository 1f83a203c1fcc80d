"""A sparse linear programme, gathered in NumPy and handed to HiGHS in one piece."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray

from shiftdsl._basics.checked_highs import CheckedHighs
from shiftdsl._solvers.common.arrays import Floats, Ints

Status = highspy.HighsModelStatus
# Objectives are integers in cost units, so a gap under one is closed.
CLOSED_GAP = 0.99
_DUAL_TOLERANCE = 1e-7  # HiGHS's own
_ROUNDING = 1e-14  # of a sum, relative to its terms
# For a linear programme that is solved again after each small change. The 1 is Devex pricing.
WARM_OPTIONS = {
    "presolve": "off",
    "simplex_scale_strategy": 0,
    "simplex_dual_edge_weight_strategy": 1,
}
# For an integer programme that is small, and has a good plan to begin with.
LEAN_OPTIONS = {
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
}


class Piece(NamedTuple):
    """Rows and columns, in the form that HiGHS takes."""

    low: Floats  # by row
    high: Floats
    costs: Floats  # by column
    most: Floats
    starts: Ints  # of each column's entries
    rows: Ints  # by entry
    values: Floats

    @property
    def columns(self) -> Ints:
        """The column of each entry."""
        return np.repeat(np.arange(len(self.costs)), np.diff(self.starts, append=len(self.rows)))

    def priced(self, duals: Floats, highest: float) -> tuple[float, Floats, Floats]:
        """Returns the lower bound that inexact duals prove, those duals, and the reduced costs.

        No variable exceeds `highest`. A dual whose sign its row does not allow becomes 0.
        """
        sides = np.where(duals > 0, self.low, self.high)
        duals, sides = (np.where(np.isinf(sides), 0, each) for each in (duals, sides))
        terms, columns, count = self.values * duals[self.rows], self.columns, len(self.costs)
        reduced = self.costs - np.bincount(columns, terms, count)
        noise = _DUAL_TOLERANCE + _ROUNDING * np.bincount(columns, np.abs(terms), count)
        most = np.where(np.isinf(self.most), highest * (reduced < -noise), self.most)
        return float(duals @ sides + np.minimum(reduced, 0) @ most), duals, reduced


class Naming(NamedTuple):
    """What a block of rows or columns is, and what each is of, such as its `skill` and `slot`."""

    stem: str
    shape: tuple[int, ...]
    subjects: Mapping[str, ArrayLike]  # each can be broadcast to the shape


class ProgrammeBuilder:
    """New rows and columns. Its columns may have entries in the `old_rows` that came before."""

    def __init__(self, old_rows: int = 0) -> None:
        self.row_count, self.column_count = old_rows, 0
        self._rows: list[tuple[Any, ...]] = []
        self._columns: list[tuple[Any, ...]] = []
        self._entries: list[tuple[Any, ...]] = []
        self._charges: list[tuple[Any, ...]] = []
        self.row_names: list[Naming] = []
        self.column_names: list[Naming] = []

    @classmethod
    def continuing(cls, piece: Piece) -> "ProgrammeBuilder":
        builder = cls()
        builder.rows(piece.low, piece.high)
        builder.columns(piece.costs, piece.most)
        builder.put(piece.rows, piece.columns, piece.values)
        return builder

    def rows(self, low: ArrayLike, high: ArrayLike, name: str = "row", **of: ArrayLike) -> Ints:
        """Adds rows, and returns their indices in the shape of the bounds."""
        bounds = np.broadcast_arrays(low, high)
        self._rows.append(tuple(bounds))
        self.row_names.append(Naming(name, bounds[0].shape, of))
        self.row_count += bounds[0].size
        return np.arange(self.row_count - bounds[0].size, self.row_count).reshape(bounds[0].shape)

    def columns(
        self, costs: ArrayLike, most: ArrayLike = np.inf, name: str = "column", **of: ArrayLike
    ) -> Ints:
        """Adds columns, and returns their indices in the shape of the costs and bounds."""
        both = np.broadcast_arrays(costs, most)
        self._columns.append(tuple(both))
        self.column_names.append(Naming(name, both[0].shape, of))
        self.column_count += both[0].size
        return np.arange(self.column_count - both[0].size, self.column_count).reshape(both[0].shape)

    def put(self, rows: ArrayLike, columns: ArrayLike, values: ArrayLike) -> None:
        """Adds entries. The arguments are broadcast together, and entries in one place add up."""
        self._entries.append(tuple(np.broadcast_arrays(rows, columns, values)))

    def charge(self, columns: ArrayLike, costs: ArrayLike) -> None:
        """Adds to the costs of columns, in the same way."""
        self._charges.append(tuple(np.broadcast_arrays(columns, costs)))

    def piece(self) -> Piece:
        rows, columns, values = _joined(self._entries, 3)
        height = max(1, self.row_count)
        places, where = np.unique((columns * height + rows).astype(np.int64), return_inverse=True)
        sums = np.bincount(where, values, len(places))
        places, sums = places[sums != 0], sums[sums != 0]
        starts = np.searchsorted(places, np.arange(self.column_count) * height)
        low, high = _joined(self._rows, 2)
        costs, most = _joined(self._columns, 2)
        charged, charges = _joined(self._charges, 2)
        costs += np.bincount(charged.astype(np.int64), charges, len(costs))
        return Piece(low, high, costs, most, starts, places % height, sums.astype(np.float64))


def _joined(parts: list[tuple[Any, ...]], width: int) -> list[Floats]:
    return [np.concatenate([np.zeros(0), *(p[n].ravel() for p in parts)]) for n in range(width)]


def _without(items: list[Any], positions: Ints) -> list[Any]:
    dropped = set(positions.tolist())
    return [item for position, item in enumerate(items) if position not in dropped]


class Programme:
    """A programme in HiGHS."""

    def __init__(self, piece: Piece, **options: object) -> None:
        self.highs = CheckedHighs(**options)
        self.set = self.highs.set
        self.extend(piece)

    def extend(self, piece: Piece) -> int:
        """Adds a piece, and returns the index of its first column."""
        first, height, width = self.highs.getNumCol(), len(piece.low), len(piece.costs)
        empty = np.zeros(height, np.int32), np.zeros(0, np.int32), np.zeros(0)
        self.highs.addRows(height, piece.low, piece.high, 0, *empty)
        entries = piece.starts.astype(np.int32), piece.rows.astype(np.int32), piece.values
        self.highs.addCols(
            width, piece.costs, np.zeros(width), piece.most, len(piece.rows), *entries
        )
        return int(first)

    def add_row(self, low: float, high: float, columns: Ints, values: Floats) -> None:
        self.highs.addRow(float(low), float(high), len(columns), columns.astype(np.int32), values)

    def remove(self, columns: Ints, rows: Ints, keeps_basis: bool) -> None:
        """Deletes columns and rows.

        HiGHS drops a basis that loses a member, but can mend one that it is given.
        """
        basis = self.highs.getBasis()
        self.highs.deleteCols(len(columns), columns.astype(np.int32))
        self.highs.deleteRows(len(rows), rows.astype(np.int32))
        if keeps_basis and basis.valid:
            basis.col_status = _without(basis.col_status, columns)
            basis.row_status = _without(basis.row_status, rows)
            basis.alien = True
            self.highs.setBasis(basis)

    def solve(self) -> bool:
        return self.highs.solve() and self.is_solved

    @property
    def status(self) -> Any:
        return self.highs.getModelStatus()

    @property
    def is_solved(self) -> bool:
        return bool(self.status == Status.kOptimal)

    @property
    def has_solution(self) -> bool:
        feasible = highspy.SolutionStatus.kSolutionStatusFeasible.value
        return bool(self.highs.getInfo().primal_solution_status == feasible)

    @property
    def has_duals(self) -> bool:
        return bool(self.highs.getSolution().dual_valid)

    def values(self) -> Floats:
        return np.array(self.highs.getSolution().col_value)

    def duals(self) -> Floats:
        return np.array(self.highs.getSolution().row_dual)

    def reduced_costs(self) -> Floats:
        return np.array(self.highs.getSolution().col_dual)

    def slack_rows(self) -> NDArray[np.bool_]:
        basic = highspy.HighsBasisStatus.kBasic
        return np.array([status == basic for status in self.highs.getBasis().row_status], np.bool_)

    def hold(self, columns: Ints, least: Floats, most: Floats) -> None:
        self.highs.changeColsBounds(len(columns), columns.astype(np.int32), least, most)

    def completed(self, columns: Ints, values: Floats) -> Any:
        """Returns the best solution with these columns at these values, or None."""
        most = np.array(self.highs.getLp().col_upper_)[columns]
        self.hold(columns, values, values)
        solution = self.highs.getSolution() if self.solve() else None
        self.hold(columns, np.zeros(len(columns)), most)
        self.highs.clearSolver()
        return solution

    def run_for_bounds(self, on_bound: Callable[[float], None], start: Any = None) -> None:
        """Solves an integer programme, and tells of each higher bound on the way.

        `start` must be `completed`. HiGHS takes any other, and the solution of an earlier solve
        too, for a plan to complete, and reports the bounds of that smaller problem as its own.
        """
        self.highs.clearSolver()
        if start:
            self.highs.setSolution(start)
        best = -np.inf

        def report(bound: float) -> None:
            nonlocal best
            # Whether there is no solution is for the final status to say.
            if best < bound < np.inf:
                best = bound
                on_bound(bound)

        self.highs.subscribe("cbMipInterrupt", lambda news: report(news.mip_dual_bound))
        if self.highs.solve() and self.status in (Status.kOptimal, Status.kTimeLimit):
            report(self.highs.getInfo().mip_dual_bound)

    def make_integer(self, columns: Ints) -> None:
        kinds = np.full(len(columns), highspy.HighsVarType.kInteger.value, np.uint8)
        self.highs.changeColsIntegrality(len(columns), columns.astype(np.int32), kinds)
