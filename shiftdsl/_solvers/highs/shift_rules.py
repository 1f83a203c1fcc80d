"""The rows that tie people to the shifts in use: (3) to (5), and cuts that strengthen them.

A cut is a row that every plan in whole numbers keeps anyway. It is there because a fractional
plan, which can use a little of every shift, does not.
"""

import numpy as np

from shiftdsl._solvers.common.arrays import Arrays, Floats, Ints
from shiftdsl._solvers.common.cuts import demand_steps, needed_shifts
from shiftdsl._solvers.common.staggering import work_edges
from shiftdsl._solvers.highs.cover_rows import Deviations
from shiftdsl._solvers.highs.linear_form import LinearForm
from shiftdsl._solvers.highs.people import Columns
from shiftdsl._solvers.highs.sparse import Sketch


def add_shift_rules(
    form: LinearForm, columns: Columns, people: Ints, with_cuts: bool = True
) -> tuple[Ints, Ints]:
    """Gives the variables y, and for each of the columns the position of its own among them."""
    sketch = form.sketch
    used, shift_of = add_shifts(form, columns, with_cuts)
    only_if_used = sketch.rows(-np.inf, np.zeros(len(people)))
    sketch.put(only_if_used, people, 1)
    sketch.put(only_if_used, used[shift_of], -columns.most)
    if form.arrays.short_share < 1:
        not_empty = sketch.rows(np.zeros(len(used)), np.inf)
        sketch.put(not_empty[shift_of], people, 1)
        sketch.put(not_empty, used, -1)
    return used, shift_of


def add_shifts(form: LinearForm, columns: Columns, with_cuts: bool = True) -> tuple[Ints, Ints]:
    """The same without the many rows of (3), so that only cuts tie the shifts to their people."""
    arrays, sketch, share = form.arrays, form.sketch, form.arrays.short_share
    shifts, shift_of = np.unique(arrays.option_shifts[columns.options], return_inverse=True)
    used = add_used(arrays, sketch, np.full(len(shifts), arrays.shift_weight))
    if share < 1:
        weights = arrays.is_short[shifts] * share.denominator - share.numerator
        sketch.put(sketch.rows(-np.inf, 0), used, weights)
    if with_cuts:
        add_step_cuts(arrays, sketch, form.cover.deviations, shifts, used)
    if with_cuts and arrays.max_shifts is not None:
        # This shows HiGHS at once when the shifts are too few.
        for works in needed_shifts(arrays, shifts):
            sketch.put(sketch.rows(1, np.inf), used[works], 1)
    return used, shift_of


def add_used(arrays: Arrays, sketch: Sketch, prices: Floats) -> Ints:
    """A variable y for each price, and (4)."""
    used = sketch.columns(prices, 1)
    if arrays.max_shifts is not None:
        sketch.put(sketch.rows(-np.inf, arrays.max_shifts), used, 1)
    return used


def add_step_cuts(
    arrays: Arrays, sketch: Sketch, deviations: list[Deviations], shifts: Ints, used: Ints
) -> None:
    """Staffing can rise only at a time of day when some used shift begins or resumes work.

    Say demand rises by δ from slot t − 1 to t, however it is smoothed. If staffing does not rise
    there, the step must be paid for, in surplus before it or in shortfall after it:

        o[t − 1] + u[t] ≥ δ · (1 − rises[t])

    `rises` is at most 1, and at most the sum of y over the shifts that begin or resume work at
    that time of day. The same holds where demand falls. Under (3), a y of 1/M already buys a whole
    person, but here it takes a whole y to follow a step. It does not hold for a skill that shares
    people with another, as they can change over at any time.
    """
    per_day = arrays.slots_per_day
    for side, edges in enumerate(work_edges(arrays, shifts)):
        changes = sketch.columns(np.zeros(per_day), 1)
        only_with_shifts = sketch.rows(np.zeros(per_day), np.inf)
        sketch.put(only_with_shifts, changes, -1)
        which, times = np.nonzero(edges)
        sketch.put(only_with_shifts[times], used[which], 1)
        for needs, over, under in deviations:
            steps = demand_steps(arrays, needs, is_fall=bool(side))
            cuts = sketch.rows(steps.sizes, np.inf)
            sketch.put(cuts, changes[steps.times], steps.sizes)
            sketch.put(cuts, over[steps.skills, steps.low], 1)
            sketch.put(cuts, under[steps.skills, steps.high], 1)
