"""The crews of a plan, and how far they are from the rules on shifts and the linear limits."""

from typing import NamedTuple

import numpy as np

from shiftdsl._solvers.anneal.catalogue import Catalogue
from shiftdsl._solvers.common.arrays import Arrays, Ints, ints
from shiftdsl._solvers.common.jit import inlined

# Entries of `counts`.
ROWS, SHIFTS, SHORT_SHIFTS, LIMIT_EXCESS, OVERDRAWN = range(5)
# Columns of `limits`.
_TOTAL, _LOW, _HIGH, _LIMIT = range(4)
_ENDLESS = 1 << 60
_MOST_ENTRIES = 1 << 24  # of `people`
# One step opens at most this many rows before it closes any.
_SPARE_ROWS = 8


class CrewTable(NamedTuple):
    """A row for each option in use, and a column for each day-role. Unused rows come last."""

    most_rows: int
    most_shifts: int
    short_top: int  # the numerator of the short share
    short_bottom: int
    limits_per_day_role: int
    counts: Ints
    options: Ints  # by row
    people: Ints  # [row, day-role]
    staffed_day_roles: Ints  # by row
    option_rows: Ints  # by option; -1 where unused
    shift_rows: Ints  # by shift: how many rows it has
    is_short: Ints  # by shift
    limit_rows: Ints  # [contract, day-role, n], as in `Arrays.limits`
    limit_weights: Ints
    limits: Ints


def make_table(arrays: Arrays) -> CrewTable:
    """Returns the table of a plan with nobody at work."""
    options, shifts = len(arrays.option_shifts), len(arrays.starts)
    most_shifts = shifts if arrays.max_shifts is None else arrays.max_shifts
    most_rows = min(
        options,
        most_shifts * int(np.diff(arrays.first_options).max()),
        _MOST_ENTRIES // arrays.day_role_count,
    )
    room = most_rows + _SPARE_ROWS
    low, high = np.clip([arrays.limits.low, arrays.limits.high], -_ENDLESS, _ENDLESS).astype(
        np.int64
    )
    return CrewTable(
        most_rows=most_rows,
        most_shifts=most_shifts,
        short_top=arrays.short_share.numerator,
        short_bottom=arrays.short_share.denominator,
        limits_per_day_role=arrays.limits.rows.shape[2],
        counts=ints([0, 0, 0, np.maximum(low, 0).sum(), 0]),
        options=np.zeros(room, np.int64),
        people=np.zeros(room * arrays.day_role_count, np.int64),
        staffed_day_roles=np.zeros(room, np.int64),
        option_rows=np.full(options, -1, np.int64),
        shift_rows=np.zeros(shifts, np.int64),
        is_short=arrays.is_short.astype(np.int64),
        limit_rows=arrays.limits.rows.flatten(),
        limit_weights=arrays.limits.weights.flatten(),
        limits=np.column_stack([np.zeros_like(low), low, high]).ravel(),
    )


@inlined
def rule_excess(table: CrewTable) -> int:
    """Counts the people beyond the limits, and the long shifts that the short share lacks."""
    counts = table.counts
    over = counts[SHORT_SHIFTS] * table.short_bottom - counts[SHIFTS] * table.short_top
    if over <= 0:
        return int(counts[LIMIT_EXCESS])
    return int(counts[LIMIT_EXCESS] + 1 + (over - 1) // (table.short_top or 1))


@inlined
def is_possible(table: CrewTable) -> bool:
    counts = table.counts
    fits = counts[SHIFTS] <= table.most_shifts and counts[ROWS] <= table.most_rows
    return bool(fits and counts[OVERDRAWN] == 0)


@inlined
def book(table: CrewTable, catalogue: Catalogue, option: int, day_role: int, people: int) -> None:
    """Adds people, or takes them away, opening and closing rows as needed."""
    counts, day_roles = table.counts, catalogue.day_role_count
    row = table.option_rows[option]
    if row < 0:
        row = counts[ROWS]
        table.options[row], table.option_rows[option] = option, row
        _count_row(table, catalogue.shifts[option], 1)
    before = table.people[row * day_roles + day_role]
    after = table.people[row * day_roles + day_role] = before + people
    table.staffed_day_roles[row] += (after != 0) - (before != 0)
    counts[OVERDRAWN] += (after < 0) - (before < 0)
    first = (catalogue.contracts[option] * day_roles + day_role) * table.limits_per_day_role
    for entry in range(first, first + table.limits_per_day_role):
        limit = _LIMIT * table.limit_rows[entry]
        counts[LIMIT_EXCESS] -= _outside(table.limits, limit)
        table.limits[limit + _TOTAL] += people * table.limit_weights[entry]
        counts[LIMIT_EXCESS] += _outside(table.limits, limit)
    if table.staffed_day_roles[row] == 0:
        _count_row(table, catalogue.shifts[option], -1)
        last = counts[ROWS]
        table.options[row] = table.options[last]
        table.option_rows[table.options[last]] = row
        table.option_rows[option] = -1
        table.staffed_day_roles[row], table.staffed_day_roles[last] = (
            table.staffed_day_roles[last],
            0,
        )
        for other in range(day_roles):
            table.people[row * day_roles + other] = table.people[last * day_roles + other]
            table.people[last * day_roles + other] = 0


@inlined
def _count_row(table: CrewTable, shift: int, change: int) -> None:
    was_used = table.shift_rows[shift] > 0
    table.shift_rows[shift] += change
    more = (table.shift_rows[shift] > 0) - was_used
    table.counts[ROWS] += change
    table.counts[SHIFTS] += more
    table.counts[SHORT_SHIFTS] += more * table.is_short[shift]


@inlined
def _outside(limits: Ints, limit: int) -> int:
    total = limits[limit + _TOTAL]
    return int(max(0, limits[limit + _LOW] - total, total - limits[limit + _HIGH]))
