"""The rows that tie people to the shifts in use: (3) to (5), and cuts that strengthen them.

A cut is a row that every plan in integers keeps anyway. It is there because a fractional
plan, which can use a little of every shift, does not.
"""

import numpy as np

from shiftdsl._solvers.common.arrays import Arrays, Floats, Ints
from shiftdsl._solvers.common.cuts import demand_jumps, needed_shifts
from shiftdsl._solvers.common.staggering import work_edges
from shiftdsl._solvers.highs.form.cover_rows import Deviations
from shiftdsl._solvers.highs.form.linear_form import LinearForm
from shiftdsl._solvers.highs.form.people import Columns
from shiftdsl._solvers.highs.programme import ProgrammeBuilder


def add_shift_rules(
    form: LinearForm, columns: Columns, people: Ints, with_cuts: bool = True
) -> tuple[Ints, Ints]:
    """Adds (3) to (5). Returns the variables y, and each column's index among them."""
    builder = form.builder
    used, shift_of = add_shifts(form, columns, with_cuts)
    only_if_used = builder.rows(-np.inf, np.zeros(len(people)), "only_if_used", **columns.crews)
    builder.put(only_if_used, people, 1)
    builder.put(only_if_used, used[shift_of], -columns.most)
    if form.arrays.short_share < 1:
        not_empty = builder.rows(np.zeros(len(used)), np.inf, "not_empty")
        builder.put(not_empty[shift_of], people, 1)
        builder.put(not_empty, used, -1)
    return used, shift_of


def add_shifts(form: LinearForm, columns: Columns, with_cuts: bool = True) -> tuple[Ints, Ints]:
    """Adds the same without the many rows of (3), so that only cuts tie y to the people."""
    arrays, builder, share = form.arrays, form.builder, form.arrays.short_share
    shifts, shift_of = np.unique(arrays.option_shifts[columns.options], return_inverse=True)
    used = add_used(arrays, builder, np.full(len(shifts), arrays.shift_weight), shift=shifts)
    if share < 1:
        weights = arrays.is_short[shifts] * share.denominator - share.numerator
        builder.put(builder.rows(-np.inf, 0, "short_share"), used, weights)
    if arrays.most_new_shifts is not None:
        most_new = builder.rows(-np.inf, arrays.most_new_shifts, "most_new_shifts")
        builder.put(most_new, used, arrays.is_new[shifts])
    if with_cuts:
        add_jump_cuts(arrays, builder, form.cover.deviations, shifts, used)
    if with_cuts and arrays.max_shifts is not None:
        # This shows HiGHS at once when the shifts are too few.
        for works in needed_shifts(arrays, shifts):
            builder.put(builder.rows(1, np.inf, "cut_some_shift"), used[works], 1)
    return used, shift_of


def add_used(arrays: Arrays, builder: ProgrammeBuilder, prices: Floats, **of: Ints) -> Ints:
    """Adds a variable y for each price, and (4)."""
    used = builder.columns(prices, 1, "y", **of)
    if arrays.max_shifts is not None:
        builder.put(builder.rows(-np.inf, arrays.max_shifts, "most_shifts"), used, 1)
    return used


def add_jump_cuts(
    arrays: Arrays,
    builder: ProgrammeBuilder,
    deviations: list[Deviations],
    shifts: Ints,
    used: Ints,
) -> None:
    """Adds cuts that let staffing rise only when some used shift begins or resumes work.

    Say demand rises by δ from slot t − 1 to t, however it is smoothed. If staffing does not rise
    there, the jump must be paid for, in surplus before it or in shortfall after it:

        o[t − 1] + u[t] ≥ δ · (1 − rises[t])

    `rises` is at most 1, and at most the sum of y over the shifts that begin or resume work at
    that time of day. The same holds where demand falls. Under (3), a y of 1/M already buys a whole
    person, but here it takes a whole y to follow a jump. It does not hold for a skill that shares
    people with another, as they can change over at any time.
    """
    per_day = arrays.slots_per_day
    for side, edges in enumerate(work_edges(arrays, shifts)):
        way, day = ("rise", "fall")[side], np.arange(per_day)
        changes = builder.columns(0 * day, 1, f"may_{way}", time=day)
        only_with_shifts = builder.rows(0 * day, np.inf, f"cut_may_{way}", time=day)
        builder.put(only_with_shifts, changes, -1)
        which, times = np.nonzero(edges)
        builder.put(only_with_shifts[times], used[which], 1)
        for needs, over, under in deviations:
            jumps = demand_jumps(arrays, needs, is_fall=bool(side))
            cuts = builder.rows(
                jumps.sizes, np.inf, f"cut_{way}", skill=jumps.skills, slot=jumps.high
            )
            builder.put(cuts, changes[jumps.times], jumps.sizes)
            builder.put(cuts, over[jumps.skills, jumps.low], 1)
            builder.put(cuts, under[jumps.skills, jumps.high], 1)
