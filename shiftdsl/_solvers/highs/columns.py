"""Sets of (option, cell) pairs: the people variables of a linear program."""

from typing import NamedTuple

import numpy as np

from shiftdsl._solvers.common.arrays import Arrays, Floats, Ints


class Columns(NamedTuple):
    options: Ints
    cells: Ints
    most: Ints  # people


def run_sums(arrays: Arrays, values: Floats, cell: int) -> Floats:
    """For each shift, the sum of `values[skill]` over the slots that it covers in a cell."""
    before = np.concatenate([[0.0], np.cumsum(_two_days(arrays, values, cell))])
    sums: Floats = (before[arrays.runs[:, :, 1]] - before[arrays.runs[:, :, 0]]).sum(axis=1)
    return sums


def most_people(arrays: Arrays, cell: int) -> Ints:
    """For each option, big M within the caps: some best plan has no more people on it."""
    highest = _two_days(arrays, arrays.highest_demand, cell)
    # longest[level, slot] is the highest demand in the 2^level slots from there.
    longest = np.tile(highest, (len(highest).bit_length(), 1))
    for level in range(1, len(longest)):
        half = 1 << level - 1
        longest[level, :-half] = np.maximum(longest[level - 1, :-half], longest[level - 1, half:])
    first, end = arrays.runs[:, :, 0], arrays.runs[:, :, 1]
    levels = np.log2(np.maximum(end - first, 1)).astype(np.int64)
    in_run = np.maximum(longest[levels, first], longest[levels, end - (1 << levels)])
    needed = np.where(end > first, in_run, 0).max(axis=1)
    least = np.ones(len(arrays.kind_allows), np.int64)
    most = np.where(arrays.kind_allows[:, cell], 1 << 40, 0)
    for cap in arrays.caps:
        if cap.day == cell // arrays.skill_count:
            kinds, cells = arrays.counted_cells(cap)
            if cell in cells:
                least[kinds] = np.maximum(least[kinds], cap.least)
                most[kinds] = most[kinds] if cap.most is None else np.minimum(most[kinds], cap.most)
    kinds = arrays.option_kinds
    people: Ints = np.minimum(np.maximum(needed[arrays.option_shifts], least[kinds]), most[kinds])
    return people


def _two_days(arrays: Arrays, values: Floats | Ints, cell: int) -> Floats | Ints:
    day, skill = divmod(cell, arrays.skill_count)
    slots = day * arrays.slots_per_day + np.arange(2 * arrays.slots_per_day)
    return np.asarray(values[skill].take(slots, mode="wrap"))


def columns_of(most: Ints) -> Columns:
    """From a table by cell and option, in which 0 leaves a column out."""
    cells, options = np.nonzero(most)
    return Columns(options, cells, most[cells, options])
