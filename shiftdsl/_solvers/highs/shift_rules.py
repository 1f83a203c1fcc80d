"""The rows that tie people to the shifts in use: (3) to (5), and cuts that strengthen them."""

import numpy as np
from numpy.typing import ArrayLike

from shiftdsl._solvers.common.arrays import Ints
from shiftdsl._solvers.highs.columns import Columns
from shiftdsl._solvers.highs.program import Entries, Program


def add_people_and_shifts(
    program: Program, columns: Columns, shifts: Ints, shift_of: Ints
) -> tuple[Ints, Ints]:
    """Gives the new columns: the people, and whether each of `shifts` is used."""
    arrays, share = program.arrays, program.arrays.short_share
    each_column, each_shift = np.arange(len(shift_of)), np.arange(len(shifts))
    only_if_used = program.add_rows(-np.inf, np.zeros(len(shift_of)))
    of_people: Entries = [(each_column, only_if_used, 1)]
    of_shifts: Entries = [(shift_of, only_if_used, -columns.most)]
    if arrays.max_shifts is not None:
        of_shifts.append((each_shift, program.add_rows(-np.inf, [arrays.max_shifts]), 1))
        of_shifts += _someone_must_work(program, shifts)
    if share < 1:
        weights = arrays.is_short[shifts] * share.denominator - share.numerator
        of_shifts.append((each_shift, program.add_rows(-np.inf, [0]), weights))
        not_empty = program.add_rows(np.zeros(len(shifts)), np.inf)
        of_people.append((each_column, not_empty[shift_of], 1))
        of_shifts.append((each_shift, not_empty, -1))
    of_shifts += _steps_need_shifts(program, shifts)
    people = program.add_people(columns, of_people)
    return people, program.add_columns(np.full(len(shifts), arrays.shift_weight), 1, of_shifts)


def _someone_must_work(program: Program, shifts: Ints) -> Entries:
    """Where demand must be covered, some shift covers each time of day that keeps any.

    It follows from the other rows, but shows HiGHS at once when the shifts are too few.
    """
    arrays, per_day = program.arrays, program.arrays.slots_per_day
    if not arrays.is_strict:
        return []
    runs = arrays.runs[shifts]
    times = np.unique(np.nonzero(arrays.lowest_demand)[1] % per_day)
    entries: Entries = []
    for slot, row in zip(times, program.add_rows(np.ones(len(times)), np.inf), strict=True):
        covers = (slot - runs[:, :, 0]) % per_day < runs[:, :, 1] - runs[:, :, 0]
        entries.append((np.flatnonzero(covers.any(axis=1)), row, 1))
    return entries


def _steps_need_shifts(program: Program, shifts: Ints) -> Entries:
    """Where demand rises and no used shift begins work, the rise is paid for in surplus before
    it or shortfall after it; and likewise where it falls.

    It follows from the other rows in whole numbers, but makes the relaxation far stronger.
    """
    arrays, per_day = program.arrays, program.arrays.slots_per_day
    runs = arrays.runs[shifts]
    which, run = np.nonzero(runs[:, :, 1])
    spots = np.arange(arrays.demand.size).reshape(arrays.demand.shape)
    now, before, times = spots.ravel(), np.roll(spots, 1, axis=1).ravel(), np.arange(per_day)
    entries: Entries = []
    for side, (high, low) in enumerate(((now, before), (before, now))):
        # One column a time of day: at most the used shifts that begin, or stop, work then.
        counting = program.add_rows(np.zeros(per_day), np.inf)
        changes = program.add_columns(np.zeros(per_day), 1, [(times, counting, -1)])
        entries.append((which, counting[runs[which, run, side] % per_day], 1))
        steps = arrays.lowest_demand.ravel()[high] - arrays.highest_demand.ravel()[low]
        at = np.flatnonzero(steps > 0)
        terms: list[tuple[Ints, ArrayLike]] = [(changes[at % per_day], steps[at])]
        terms.append((program.over[low[at]], 1))
        if program.under is not None:
            terms.append((program.under[high[at]], 1))
        program.add_rows_over(steps[at].astype(np.float64), terms)
    return entries
