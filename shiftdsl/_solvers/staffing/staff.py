"""The people of the plan under way, and the edits that a step proposes to them.

A person has an option, a role, a set of days, and on each of those their staggered breaks. Someone
who is not on a tour has one day. A *duty* is one person's day.

An edit replaces a person, or nobody, by a new one or by nobody. The new one is written to a spare
row, so a proposal that fails leaves the people as they were.
"""

from typing import NamedTuple

import numpy as np

from shiftdsl._solvers.common.arrays import NO_BREAK, Arrays, Floats, Ints, ints
from shiftdsl._solvers.common.jit import below, compiled, inlined, lowest_bit
from shiftdsl._solvers.staffing.offers import Offers

NOBODY = -1
PEOPLE, EDITS, NEWCOMERS, UNPLACED, JOB_EDITS = range(5)  # entries of `Staff.counts`
_MOST_JOB_EDITS = 4  # of one step
_MOST_ROWS, _MOST_NUMBERS = 60_000, 30_000_000  # of people, and for all their duties


class Staff(NamedTuple):
    row_count: int
    counts: Ints
    random: Ints
    # The rows of the plan's people come first, then those of a proposal's, then the spare ones.
    rows: Ints
    positions: Ints  # by row, in `rows`
    # By row.
    options: Ints
    roles: Ints
    days: Ints
    breaks: Ints  # [row, day, break]: offsets. NO_BREAK at the first: they are yet to be placed.
    # By edit.
    leaving: Ints
    coming: Ints
    unplaced: Ints  # the duties that need breaks, each as row × days + day
    # By edit of a job: which, and its new move.
    edited_jobs: Ints
    new_moves: Ints
    # For placing one duty's breaks: by slot of the shift, and by break and offset.
    prices_before: Floats
    totals: Floats
    choices: Ints


def most_rows(arrays: Arrays) -> int:
    return min(_MOST_ROWS, _MOST_NUMBERS // (arrays.day_count * (3 + arrays.most_breaks)))


def make_staff(arrays: Arrays) -> Staff:
    def zeros(size: int) -> Ints:
        return np.zeros(size, np.int64)

    row_count = most_rows(arrays)
    duties, places = row_count * arrays.day_count, arrays.most_breaks * arrays.slots_per_day
    return Staff(
        row_count=row_count,
        counts=zeros(5),
        random=ints([0]),
        rows=np.arange(row_count, dtype=np.int64),
        positions=np.arange(row_count, dtype=np.int64),
        options=zeros(row_count),
        roles=zeros(row_count),
        days=zeros(row_count),
        breaks=zeros(duties * arrays.most_breaks),
        leaving=zeros(2 * row_count),
        coming=zeros(2 * row_count),
        unplaced=zeros(duties),
        edited_jobs=zeros(len(arrays.jobs.skills) + _MOST_JOB_EDITS),
        new_moves=zeros(len(arrays.jobs.skills) + _MOST_JOB_EDITS),
        prices_before=np.zeros(arrays.slots_per_day + 2),
        totals=np.zeros(places),
        choices=zeros(places),
    )


@inlined
def anyone(staff: Staff) -> int:
    return int(staff.rows[below(staff.random, staff.counts[PEOPLE])])


@inlined
def first_break(offers: Offers, person: int, day: int) -> int:
    """Returns where a duty's offsets begin in `Staff.breaks`."""
    return (person * offers.day_count + day) * offers.most_breaks


@compiled
def edit(
    staff: Staff, offers: Offers, old: int, option: int, role: int, days: int, kept: int
) -> bool:
    """Proposes to replace a person. On the `kept` days, breaks stay at their times if they fit.

    Returns False where that is not possible. The option NOBODY dismisses the person.
    """
    counts, new = staff.counts, NOBODY
    if option != NOBODY:
        if days == 0 or counts[PEOPLE] + counts[NEWCOMERS] == staff.row_count:
            return False
        new = staff.rows[counts[PEOPLE] + counts[NEWCOMERS]]
        counts[NEWCOMERS] += 1
        staff.options[new], staff.roles[new], staff.days[new] = option, role, days
        left = days if offers.break_counts[offers.contracts[option]] else 0
        while left:
            day, left = lowest_bit(left), left & (left - 1)
            if not (kept >> day & 1 and _keep_breaks(staff, offers, old, new, day)):
                staff.breaks[first_break(offers, new, day)] = NO_BREAK
    staff.leaving[counts[EDITS]], staff.coming[counts[EDITS]] = old, new
    counts[EDITS] += 1
    return True


@inlined
def _keep_breaks(staff: Staff, offers: Offers, old: int, new: int, day: int) -> bool:
    """Copies a day's break times from one person to another, and says whether they are legal."""
    before, option = staff.options[old], staff.options[new]
    contract, breaks = offers.contracts[option], staff.breaks
    count = offers.break_counts[contract]
    if offers.break_counts[offers.contracts[before]] != count:
        return False
    lead = offers.starts[offers.shifts[before]] - offers.starts[offers.shifts[option]]
    source, target = first_break(offers, old, day), first_break(offers, new, day)
    for number in range(count):
        offset = breaks[target + number] = breaks[source + number] + lead
        if option == before:
            continue
        own, is_allowed = contract * offers.most_breaks + number, False
        for index in range(offers.first_offsets[own], offers.first_offsets[own + 1]):
            is_allowed |= offers.offsets[index] == offset
        lag = offset - breaks[target + number - 1] if number else 0
        if not (is_allowed and offers.least_lags[own] <= lag <= offers.most_lags[own]):
            return False
    return True


@inlined
def commit(staff: Staff) -> None:
    """Makes the proposed edits."""
    counts, rows, positions = staff.counts, staff.rows, staff.positions
    counts[PEOPLE] += counts[NEWCOMERS]
    for number in range(counts[EDITS]):
        old = staff.leaving[number]
        if old != NOBODY:
            counts[PEOPLE] -= 1
            last, position = rows[counts[PEOPLE]], positions[old]
            rows[position], positions[last] = last, position
            rows[counts[PEOPLE]], positions[old] = old, counts[PEOPLE]
