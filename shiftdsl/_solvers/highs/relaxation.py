"""The linear relaxation without the rules on shifts, by column generation.

The program holds only the columns that pay, so its size does not grow with the shifts.
"""

from typing import NamedTuple

import highspy
import numpy as np

from shiftdsl._solvers.common.arrays import Arrays, Floats, Ints, ints
from shiftdsl._solvers.highs.columns import Columns, columns_of, most_people, run_sums
from shiftdsl._solvers.highs.program import Program
from shiftdsl._solvers.highs.worker import Send

_TOLERANCE = 1e-7
_PRIMAL_SIMPLEX = 4  # new columns leave the last solution feasible
# Options times cells. More would take too much memory.
_MOST_PRICED = 12_000_000


class Relaxed(NamedTuple):
    bound: float
    reduced_costs: Floats  # [cell, option]: the least that each person there adds to the bound
    most: Ints  # [cell, option]
    support: Ints  # the options of a best fractional plan


def can_relax(arrays: Arrays) -> bool:
    return len(arrays.option_shifts) * arrays.cell_count <= _MOST_PRICED


def relax(send: Send, arrays: Arrays) -> Relaxed | None:
    """Sends each bound on the way. Gives None where HiGHS fails on the numbers."""
    program = Program(arrays, arrays.violation_cost)
    program.set(simplex_strategy=_PRIMAL_SIMPLEX)
    most = np.array([most_people(arrays, cell) for cell in range(arrays.cell_count)])
    is_out = most > 0
    added: list[tuple[Columns, Ints]] = []
    while True:
        program.highs.run()
        if program.highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        reduced = _reduced_costs(arrays, *program.prices())
        gains = np.where(is_out, np.minimum(reduced, 0), 0)
        # No column that is left out could lower the objective by more than its gain.
        bound = program.highs.getObjectiveValue() + float((gains * most).sum())
        send(bound)
        cells, options = _most_promising(arrays, gains)
        if not len(cells):
            break
        is_out[cells, options] = False
        columns = Columns(options, cells, most[cells, options])
        added.append((columns, program.add_people(columns)))
    values = np.array(program.highs.getSolution().col_value)
    support = (option for columns, at in added for option in columns.options[values[at] > 1e-3])
    return Relaxed(bound, reduced, most, np.unique(ints(support)))


def useful_columns(relaxed: Relaxed, cost: float, options: Ints | None = None) -> Columns:
    """Of some options or of all, the columns and people that a plan of at most `cost` can have."""
    options = np.arange(relaxed.most.shape[1]) if options is None else options
    room = cost * (1 + 1e-6) - relaxed.bound + 1e-3
    affordable = room / np.maximum(relaxed.reduced_costs[:, options], 1e-9)
    columns = columns_of(np.minimum(relaxed.most[:, options], affordable).astype(np.int64))
    return columns._replace(options=options[columns.options])


def _reduced_costs(arrays: Arrays, slot_prices: Floats, cap_prices: Floats) -> Floats:
    by_kind = np.zeros(arrays.kind_allows.shape)
    for cap, price in zip(arrays.caps, cap_prices, strict=True):
        by_kind[np.ix_(*arrays.counted_cells(cap))] += price
    reduced = np.empty((arrays.cell_count, len(arrays.option_shifts)))
    for cell in range(arrays.cell_count):
        worth = run_sums(arrays, slot_prices, cell)[arrays.option_shifts]
        reduced[cell] = arrays.option_costs - worth - by_kind[arrays.option_kinds, cell]
    return reduced


def _most_promising(arrays: Arrays, gains: Floats) -> tuple[Ints, Ints]:
    """In each cell, the best option for each start: they overlap less than the best of all."""
    starts = arrays.starts[arrays.option_shifts]
    firsts = np.flatnonzero(np.diff(starts, prepend=-1))
    cells, options = [], []
    for first, end in zip(firsts, [*firsts[1:], len(starts)], strict=True):
        best = first + gains[:, first:end].argmin(axis=1)
        (paying,) = np.nonzero(gains[np.arange(len(gains)), best] < -_TOLERANCE)
        cells.append(paying)
        options.append(best[paying])
    return np.concatenate(cells), np.concatenate(options)
