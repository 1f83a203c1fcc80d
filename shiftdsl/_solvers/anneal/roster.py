"""Who works which shift, and how far that is from the rules on shifts and head counts."""

from typing import NamedTuple

import numpy as np

from shiftdsl._solvers.anneal.catalogue import Catalogue
from shiftdsl._solvers.anneal.jit import inlined
from shiftdsl._solvers.common.arrays import Arrays, Ints, ints

# Entries of `counts`.
PLACES, SHIFTS, SHORT_SHIFTS, CAP_EXCESS, OVERDRAWN = range(5)
_MOST_ENTRIES = 1 << 24  # of `people`
# One move opens at most this many places before it closes any.
_SPARE_PLACES = 8


class Roster(NamedTuple):
    """A place holds an option in use. The places in use come first."""

    most_places: int
    most_shifts: int
    short_top: int
    short_bottom: int
    caps_per_cell: int
    counts: Ints
    options: Ints  # by place
    people: Ints  # [place, cell]
    staffed_cells: Ints  # by place
    places: Ints  # by option; -1 where unused
    shift_places: Ints  # by shift
    is_short: Ints  # by shift
    cell_caps: Ints  # [kind, cell, n]; -1 for none
    caps: Ints  # rows of (people, least, most)


def make_roster(arrays: Arrays) -> Roster:
    """With nobody at work."""
    options, shifts = len(arrays.option_shifts), len(arrays.starts)
    most_shifts = shifts if arrays.max_shifts is None else arrays.max_shifts
    most_places = min(
        options,
        most_shifts * int(np.diff(arrays.first_options).max()),
        _MOST_ENTRIES // arrays.cell_count,
    )
    room = most_places + _SPARE_PLACES
    cell_caps = _cell_caps(arrays)
    limits = ((0, cap.least, 1 << 40 if cap.most is None else cap.most) for cap in arrays.caps)
    return Roster(
        most_places=most_places,
        most_shifts=most_shifts,
        short_top=arrays.short_share.numerator,
        short_bottom=arrays.short_share.denominator,
        caps_per_cell=cell_caps.shape[2],
        counts=ints([0, 0, 0, sum(cap.least for cap in arrays.caps), 0]),
        options=np.zeros(room, np.int64),
        people=np.zeros(room * arrays.cell_count, np.int64),
        staffed_cells=np.zeros(room, np.int64),
        places=np.full(options, -1, np.int64),
        shift_places=np.zeros(shifts, np.int64),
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
def rule_excess(roster: Roster) -> int:
    """People outside the caps, and long shifts that the short ones still lack."""
    counts = roster.counts
    over = counts[SHORT_SHIFTS] * roster.short_bottom - counts[SHIFTS] * roster.short_top
    if over <= 0:
        return int(counts[CAP_EXCESS])
    return int(counts[CAP_EXCESS] + 1 + (over - 1) // (roster.short_top or 1))


@inlined
def is_possible(roster: Roster) -> bool:
    counts = roster.counts
    fits = counts[SHIFTS] <= roster.most_shifts and counts[PLACES] <= roster.most_places
    return bool(fits and counts[OVERDRAWN] == 0)


@inlined
def book(roster: Roster, catalogue: Catalogue, option: int, cell: int, people: int) -> None:
    """Adds people, or takes them away, opening and closing places as needed."""
    counts, cells = roster.counts, catalogue.cell_count
    place = roster.places[option]
    if place < 0:
        place = counts[PLACES]
        roster.options[place], roster.places[option] = option, place
        _count_place(roster, catalogue.shifts[option], 1)
    before = roster.people[place * cells + cell]
    after = roster.people[place * cells + cell] = before + people
    roster.staffed_cells[place] += (after != 0) - (before != 0)
    counts[OVERDRAWN] += (after < 0) - (before < 0)
    first = (catalogue.kinds[option] * cells + cell) * roster.caps_per_cell
    for entry in range(first, first + roster.caps_per_cell):
        cap = 3 * roster.cell_caps[entry]
        if cap >= 0:
            counts[CAP_EXCESS] -= _outside(roster.caps, cap)
            roster.caps[cap] += people
            counts[CAP_EXCESS] += _outside(roster.caps, cap)
    if roster.staffed_cells[place] == 0:
        _count_place(roster, catalogue.shifts[option], -1)
        last = counts[PLACES]
        roster.options[place] = roster.options[last]
        roster.places[roster.options[last]] = place
        roster.places[option] = -1
        roster.staffed_cells[place], roster.staffed_cells[last] = roster.staffed_cells[last], 0
        for other in range(cells):
            roster.people[place * cells + other] = roster.people[last * cells + other]
            roster.people[last * cells + other] = 0


@inlined
def _count_place(roster: Roster, shift: int, change: int) -> None:
    was_used = roster.shift_places[shift] > 0
    roster.shift_places[shift] += change
    more = (roster.shift_places[shift] > 0) - was_used
    roster.counts[PLACES] += change
    roster.counts[SHIFTS] += more
    roster.counts[SHORT_SHIFTS] += more * roster.is_short[shift]


@inlined
def _outside(caps: Ints, cap: int) -> int:
    return int(max(0, caps[cap + 1] - caps[cap], caps[cap] - caps[cap + 2]))
