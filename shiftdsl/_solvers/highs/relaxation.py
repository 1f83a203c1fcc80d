"""A lower bound from the linear relaxation without the rules on shifts, by column generation.

There may be millions of variables x, and a best fractional plan uses few. So the programme starts
with none. After each solve, some of those with a negative reduced cost are added, until there
are none.

Every solve gives a valid bound, not only the last. A variable that is still left out can lower
the objective by no more than its reduced cost for each of its M people.

The last reduced costs also say what a good plan cannot have: each person on a column adds at
least that column's reduced cost to the bound.
"""

import math
import time
from typing import NamedTuple

import numpy as np

from shiftdsl._solvers.common.arrays import Arrays, Floats, Ints, ints
from shiftdsl._solvers.common.head_counts import most_people
from shiftdsl._solvers.highs.linear_form import LinearForm
from shiftdsl._solvers.highs.people import Columns, columns_of
from shiftdsl._solvers.highs.pricing import Pricer
from shiftdsl._solvers.highs.sparse import Programme, Sketch
from shiftdsl._solvers.highs.worker import Send

_TOLERANCE = 1e-6  # above HiGHS's own, so that no duty is added again and again
_PRIMAL_SIMPLEX = 4  # new columns leave the last solution feasible
# Options times cells. More would take too much memory.
_MOST_PRICED = 12_000_000


class Relaxed(NamedTuple):
    bound: float
    reduced_costs: Floats  # [cell, option]
    deviation_costs: Floats  # those of o and u, by scenario; empty where the form has none
    most: Ints  # [cell, option]
    support: Ints  # the options of a best fractional plan


def can_relax(arrays: Arrays) -> bool:
    return len(arrays.option_shifts) * arrays.cell_count <= _MOST_PRICED


def relax(send: Send, arrays: Arrays, seconds: float = math.inf) -> Relaxed | None:
    """Sends each bound on the way, and starts no solve after `seconds`.

    Gives None where HiGHS fails on the numbers.
    """
    deadline = time.monotonic() + seconds
    form = LinearForm(arrays, arrays.violation_cost)
    programme = Programme(form.sketch.piece(), simplex_strategy=_PRIMAL_SIMPLEX)
    most, pricer = most_people(arrays), Pricer(form)
    every_option = np.arange(most.shape[1])
    has_more = (arrays.break_lengths.sum(axis=1) + arrays.tour_days)[arrays.option_contracts] > 0
    is_out = most > 0
    added: list[tuple[Ints, Ints]] = []  # options, and their columns in the programme
    while True:
        if not programme.solve():
            return None
        duals = programme.duals()
        reduced = pricer.reduced_costs(duals, every_option)
        gains = np.where(is_out, np.minimum(reduced, 0), 0)
        bound = programme.highs.getObjectiveValue() + float((gains * most).sum())
        send(bound)
        cells, options = _most_promising(arrays, gains)
        if not len(cells) or time.monotonic() > deadline:
            break
        # Other breaks or days of the same column may pay later. Without a bound, none comes twice.
        is_out[cells, options] = has_more[options]
        bounds = np.where(has_more[options], np.inf, most[cells, options])
        more = Sketch(form.sketch.row_count)
        options, people = pricer.add_best(more, Columns(options, cells, bounds), duals)
        added.append((options, people + programme.extend(more.piece())))
    values = programme.values()
    support = (option for options, people in added for option in options[values[people] > 1e-3])
    deviations = np.array([(over, under) for _, over, under in form.cover.deviations], np.int64)
    return Relaxed(
        bound, reduced, programme.reduced_costs()[deviations], most, np.unique(ints(support))
    )


def useful_columns(relaxed: Relaxed, cost: float, options: Ints | None = None) -> Columns:
    """Of some options or of all, the columns and people that a plan of at most `cost` can have."""
    options = np.arange(relaxed.most.shape[1]) if options is None else options
    room = cost * (1 + 1e-6) - relaxed.bound + 1e-3
    affordable = room / np.maximum(relaxed.reduced_costs[:, options], 1e-9)
    columns = columns_of(np.minimum(relaxed.most[:, options], affordable).astype(np.int64))
    return columns._replace(options=options[columns.options])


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
