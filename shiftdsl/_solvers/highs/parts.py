"""Splits the problem into a part for each day and skill, whose optima add up to a lower bound.

A part takes the cover rows of one day, for skills that share no people with the others, and the
variables in those rows. A variable's cost is shared among the parts as its entries in cover rows
are, so the parts of any plan cost no more than the plan. Every other row is kept as far as it holds
whatever the variables outside do. That is valid under any rules.

The rules on shifts are left out. Where crews are small, a part counts *kinds* of shifts instead:
those of one contract whose breaks fall at the same times of day. Each shift is of one kind, so
there are no more kinds in use than shifts.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shiftdsl._basics.groups import overlapping
from shiftdsl._solvers.common.arrays import Arrays, Floats, Ints
from shiftdsl._solvers.common.head_counts import most_people
from shiftdsl._solvers.highs.linear_form import LinearForm
from shiftdsl._solvers.highs.people import Columns, columns_of
from shiftdsl._solvers.highs.sparse import Piece, Sketch

_SMALL_CREW = 1.5  # the highest demand, for each shift that the limit allows


class Subproblem(NamedTuple):
    piece: Piece
    whole: Ints  # the variables that must be whole


def split_into_parts(arrays: Arrays) -> Iterator[Subproblem]:
    """Days with the same facts give the very same numbers, in the same order."""
    form, columns = LinearForm(arrays, is_plain=True), columns_of(_most_on_any_day(arrays))
    counts = form.add_people(form.sketch, columns).counts
    piece, lines = form.sketch.piece(), np.array(form.cover.lines)
    every_row, entry_columns = np.arange(len(piece.low)), piece.columns
    is_cover = np.isin(every_row, lines)
    entries = np.bincount(entry_columns, is_cover[piece.rows], len(piece.costs))
    variables_of = (np.unique(entry_columns[np.isin(piece.rows, line)]).tolist() for line in lines)
    for linked in overlapping(variables_of):
        for day, rows in enumerate(np.split(lines[linked], arrays.day_count, axis=1)):
            is_own = np.isin(every_row, rows)
            own_entries = np.bincount(entry_columns, is_own[piece.rows], len(entries))
            shares = own_entries / np.maximum(entries, 1)
            # Cells count from the day before, whose nights reach into this one.
            cells = (columns.cells - (day - 1) * arrays.role_count) % arrays.cell_count
            own = np.flatnonzero(shares[counts])
            own = own[np.argsort(cells[own], kind="stable")]
            others = np.setdiff1d(np.flatnonzero(shares), counts)
            variables = np.concatenate([counts[own], others])
            sketch = _projected(piece, is_own | ~is_cover, variables, shares)
            whole = np.arange(len(variables))
            if _has_small_crews(arrays, piece.high[rows]):
                people = Columns(columns.options[own], cells[own], columns.most[own])
                whole = np.append(whole[len(own) :], _add_kinds(arrays, sketch, people))
            yield Subproblem(sketch.piece(), whole)


def _has_small_crews(arrays: Arrays, demand: Floats) -> bool:
    return arrays.max_shifts is not None and demand.max() <= _SMALL_CREW * arrays.max_shifts


def _most_on_any_day(arrays: Arrays) -> Ints:
    """A night's own M follows the next morning, which would set equal days apart."""
    most = most_people(arrays).reshape(arrays.day_count, arrays.role_count, -1)
    return np.where(most > 0, most.max(axis=0), 0).reshape(arrays.cell_count, -1)


def _projected(piece: Piece, is_kept: NDArray[np.bool_], variables: Ints, shares: Floats) -> Sketch:
    """These variables, in this order, and the kept rows that they enter."""
    sketch, places = Sketch(), np.full(len(shares), -1)
    places[variables] = sketch.columns((piece.costs * shares)[variables], piece.most[variables])
    columns = piece.columns
    outside = places[columns] < 0
    reach = piece.values[outside] * piece.most[columns[outside]]
    low = piece.low - np.bincount(piece.rows[outside], np.maximum(reach, 0), len(piece.low))
    high = piece.high - np.bincount(piece.rows[outside], np.minimum(reach, 0), len(piece.low))
    (inside,) = np.nonzero(is_kept[piece.rows] & ~outside)
    inside = inside[np.argsort(places[columns[inside]], kind="stable")]
    rows, firsts = np.unique(piece.rows[inside], return_index=True)
    rows = rows[np.argsort(firsts)]
    new_rows = np.zeros(len(low), np.int64)
    new_rows[rows] = sketch.rows(low[rows], high[rows])
    sketch.put(new_rows[piece.rows[inside]], places[columns[inside]], piece.values[inside])
    return sketch


def _add_kinds(arrays: Arrays, sketch: Sketch, people: Columns) -> Ints:
    """The sketch begins with a variable for each of the `people`. Gives the new whole variables.

    Nothing branches on a single shift, since many others would do as well. A variable says instead
    whether a kind has several people. Where it has not, each person counts as a whole shift.
    """
    shifts = arrays.option_shifts[people.options]
    contracts = arrays.option_contracts[arrays.first_options[shifts]]
    offsets, minutes = np.moveaxis(arrays.breaks[shifts], 2, 0)
    breaks = (arrays.starts[shifts, None] + offsets) * (minutes > 0)
    distinct, kinds = np.unique(np.column_stack([contracts, breaks]), axis=0, return_inverse=True)

    def add_totals(groups: Ints) -> tuple[Ints, Ints, Floats]:
        """For each group in each cell: a variable, its group, and its most."""
        keys, key_of = np.unique(groups * arrays.cell_count + people.cells, return_inverse=True)
        most = np.bincount(key_of, people.most).astype(np.float64)
        totals, rows = sketch.columns(0, most), sketch.rows(np.zeros(len(keys)), 0)
        sketch.put(rows, totals, -1)
        sketch.put(rows[key_of], np.arange(len(key_of)), 1)
        return totals, keys // arrays.cell_count, most

    on_contracts = add_totals(contracts)[0]
    on_kinds, kind_of, most = add_totals(kinds.ravel())
    used = sketch.columns(np.zeros(len(distinct)), 1)
    sketch.put(sketch.rows(-np.inf, arrays.max_shifts or 0), used, 1)
    has_several = sketch.columns(np.zeros(len(on_kinds)), 1)
    one_or_several, at_least_two, only_if_used = sketch.rows(np.zeros((3, len(on_kinds))), np.inf)
    sketch.put(one_or_several, [used[kind_of], on_kinds], [[1], [-1]])
    sketch.put(one_or_several, has_several, most - 1)
    sketch.put(at_least_two, [on_kinds, has_several], [[1], [-2]])
    sketch.put(only_if_used, [used[kind_of], has_several], [[1], [-1]])
    return np.concatenate([on_contracts, on_kinds, has_several])
