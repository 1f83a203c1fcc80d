"""The crews of a plan, and how far they are from the rules on shifts and head counts."""

from typing import NamedTuple

import numpy as np

from shiftdsl._solvers.anneal.catalogue import Catalogue
from shiftdsl._solvers.anneal.jit import inlined
from shiftdsl._solvers.common.arrays import Arrays, Ints, ints

# Entries of `counts`.
ROWS, SHIFTS, SHORT_SHIFTS, CAP_EXCESS, OVERDRAWN = range(5)
_MOST_ENTRIES = 1 << 24  # of `people`
# One step opens at most this many rows before it closes any.
_SPARE_ROWS = 8


class CrewTable(NamedTuple):
    """A row for each option in use, and a column for each cell. Unused rows come last."""

    most_rows: int
    most_shifts: int
    short_top: int  # the numerator of the short share
    short_bottom: int
    caps_per_cell: int
    counts: Ints
    options: Ints  # by row
    people: Ints  # [row, cell]
    staffed_cells: Ints  # by row
    option_rows: Ints  # by option; -1 where unused
    shift_rows: Ints  # by shift: how many rows it has
    is_short: Ints  # by shift
    cell_caps: Ints  # [kind, cell, n]; -1 for none
    caps: Ints  # rows of (people, least, most)


def make_table(arrays: Arrays) -> CrewTable:
    """With nobody at work."""
    options, shifts = len(arrays.option_shifts), len(arrays.starts)
    most_shifts = shifts if arrays.max_shifts is None else arrays.max_shifts
    most_rows = min(
        options,
        most_shifts * int(np.diff(arrays.first_options).max()),
        _MOST_ENTRIES // arrays.cell_count,
    )
    room = most_rows + _SPARE_ROWS
    cell_caps = _cell_caps(arrays)
    limits = ((0, cap.least, 1 << 40 if cap.most is None else cap.most) for cap in arrays.caps)
    return CrewTable(
        most_rows=most_rows,
        most_shifts=most_shifts,
        short_top=arrays.short_share.numerator,
        short_bottom=arrays.short_share.denominator,
        caps_per_cell=cell_caps.shape[2],
        counts=ints([0, 0, 0, sum(cap.least for cap in arrays.caps), 0]),
        options=np.zeros(room, np.int64),
        people=np.zeros(room * arrays.cell_count, np.int64),
        staffed_cells=np.zeros(room, np.int64),
        option_rows=np.full(options, -1, np.int64),
        shift_rows=np.zeros(shifts, np.int64),
        is_short=arrays.is_short.astype(np.int64),
        cell_caps=cell_caps.ravel(),
        caps=ints(number for row in limits for number in row),
    )


def _cell_caps(arrays: Arrays) -> Ints:
    counted = [np.ix_(*arrays.counted_cells(cap)) for cap in arrays.caps]
    filled = np.zeros(arrays.kind_allows.shape, np.int64)
    for where in counted:
        filled[where] += 1
    table = np.full((*filled.shape, filled.max()), -1, np.int64)
    for index, where in enumerate(counted):
        filled[where] -= 1
        table[(*where, filled[where])] = index
    return table


@inlined
def rule_excess(table: CrewTable) -> int:
    """People outside the caps, and long shifts that the short ones still lack."""
    counts = table.counts
    over = counts[SHORT_SHIFTS] * table.short_bottom - counts[SHIFTS] * table.short_top
    if over <= 0:
        return int(counts[CAP_EXCESS])
    return int(counts[CAP_EXCESS] + 1 + (over - 1) // (table.short_top or 1))


@inlined
def is_possible(table: CrewTable) -> bool:
    counts = table.counts
    fits = counts[SHIFTS] <= table.most_shifts and counts[ROWS] <= table.most_rows
    return bool(fits and counts[OVERDRAWN] == 0)


@inlined
def book(table: CrewTable, catalogue: Catalogue, option: int, cell: int, people: int) -> None:
    """Adds people, or takes them away, opening and closing rows as needed."""
    counts, cells = table.counts, catalogue.cell_count
    row = table.option_rows[option]
    if row < 0:
        row = counts[ROWS]
        table.options[row], table.option_rows[option] = option, row
        _count_row(table, catalogue.shifts[option], 1)
    before = table.people[row * cells + cell]
    after = table.people[row * cells + cell] = before + people
    table.staffed_cells[row] += (after != 0) - (before != 0)
    counts[OVERDRAWN] += (after < 0) - (before < 0)
    first = (catalogue.kinds[option] * cells + cell) * table.caps_per_cell
    for entry in range(first, first + table.caps_per_cell):
        cap = 3 * table.cell_caps[entry]
        if cap >= 0:
            counts[CAP_EXCESS] -= _outside(table.caps, cap)
            table.caps[cap] += people
            counts[CAP_EXCESS] += _outside(table.caps, cap)
    if table.staffed_cells[row] == 0:
        _count_row(table, catalogue.shifts[option], -1)
        last = counts[ROWS]
        table.options[row] = table.options[last]
        table.option_rows[table.options[last]] = row
        table.option_rows[option] = -1
        table.staffed_cells[row], table.staffed_cells[last] = table.staffed_cells[last], 0
        for other in range(cells):
            table.people[row * cells + other] = table.people[last * cells + other]
            table.people[last * cells + other] = 0


@inlined
def _count_row(table: CrewTable, shift: int, change: int) -> None:
    was_used = table.shift_rows[shift] > 0
    table.shift_rows[shift] += change
    more = (table.shift_rows[shift] > 0) - was_used
    table.counts[ROWS] += change
    table.counts[SHIFTS] += more
    table.counts[SHORT_SHIFTS] += more * table.is_short[shift]


@inlined
def _outside(caps: Ints, cap: int) -> int:
    return int(max(0, caps[cap + 1] - caps[cap], caps[cap] - caps[cap + 2]))
