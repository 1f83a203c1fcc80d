"""A lower bound from solving each day and skill on its own, in integers.

Where crews are small, the linear relaxation is far too hopeful: it sends a third of a person on
each of three breaks. Integer programming sees through that, but its tree for the whole week is the
product of a tree for each part. Apart, it is only their sum, and equal parts are solved once.

A part takes the cover rows of one day, for skills that share no people with the others, and the
variables in those rows. A variable's cost is shared among the parts as its entries in cover rows
are, so the parts of any plan cost no more than the plan. Every other row is kept as far as it holds
whatever the variables outside do. That is valid under any rules.

The rules on shifts are left out. Where crews are small, a part counts *kinds* of shifts instead:
those of one contract whose breaks fall at the same times of day. Each shift is of one kind, so
there are no more kinds in use than shifts.

A part's bound rises in strides: HiGHS is asked for a solution that costs only a little more, and
proves that there is none. That ceiling prunes far more than any solution that it would find.
"""

import math
import time
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shiftdsl._basics.groups import overlapping
from shiftdsl._solvers.common.arrays import Arrays, Floats, Ints
from shiftdsl._solvers.common.head_counts import most_people
from shiftdsl._solvers.highs.form.linear_form import LinearForm
from shiftdsl._solvers.highs.form.people import Columns, columns_of
from shiftdsl._solvers.highs.process import Send
from shiftdsl._solvers.highs.programme import (
    CLOSED_GAP,
    LEAN_OPTIONS,
    Piece,
    Programme,
    ProgrammeBuilder,
    Status,
)

_SMALL_CREW = 1.5  # the highest demand, for each shift that the limit allows
_MOST_VARIABLES = 1_200  # of a part. On larger ones, HiGHS spends many seconds in presolve.
_FIRST_STRIDE = 0.1  # of the part's share of the gap
_QUICK = 1.5  # a stride doubles if it took no more than this multiple of the time of the last
_SLOWDOWN = 6  # and is given up at this multiple
_TELLING_SHARE = 0.5  # of the gap: closing that earns all the time
_NOISE, _RELATIVE_NOISE = 1e-4, 1e-7


class Subproblem(NamedTuple):
    piece: Piece
    integers: Ints  # the variables that must be integers


def split_into_parts(arrays: Arrays) -> Iterator[Subproblem]:
    """Yields the parts. Equal days give identical arrays, by which they are recognised."""
    form, columns = LinearForm(arrays, is_plain=True), columns_of(_most_on_any_day(arrays))
    counts = form.add_people(form.builder, columns).counts
    piece, lines = form.builder.piece(), np.array(form.cover.lines)
    every_row, entry_columns = np.arange(len(piece.low)), piece.columns
    is_cover = np.isin(every_row, lines)
    entries = np.bincount(entry_columns, is_cover[piece.rows], len(piece.costs))
    variables_of = (np.unique(entry_columns[np.isin(piece.rows, line)]).tolist() for line in lines)
    for linked in overlapping(variables_of):
        for day, rows in enumerate(np.split(lines[linked], arrays.day_count, axis=1)):
            is_own = np.isin(every_row, rows)
            own_entries = np.bincount(entry_columns, is_own[piece.rows], len(entries))
            shares = own_entries / np.maximum(entries, 1)
            # Day-roles count from the day before, whose nights reach into this one.
            day_roles = (columns.day_roles - (day - 1) * arrays.role_count) % arrays.day_role_count
            own = np.flatnonzero(shares[counts])
            own = own[np.argsort(day_roles[own], kind="stable")]
            others = np.setdiff1d(np.flatnonzero(shares), counts)
            variables = np.concatenate([counts[own], others])
            builder = _projected(piece, is_own | ~is_cover, variables, shares)
            integers = np.arange(len(variables))
            if _has_small_crews(arrays, piece.high[rows]):
                people = Columns(columns.options[own], day_roles[own], columns.most[own])
                integers = np.append(integers[len(own) :], _add_kinds(arrays, builder, people))
            yield Subproblem(builder.piece(), integers)


def _has_small_crews(arrays: Arrays, demand: Floats) -> bool:
    return arrays.max_shifts is not None and demand.max() <= _SMALL_CREW * arrays.max_shifts


def _most_on_any_day(arrays: Arrays) -> Ints:
    """Returns big M at its highest over the days.

    A night's own M follows the next morning, which would set equal days apart.
    """
    most = most_people(arrays).reshape(arrays.day_count, arrays.role_count, -1)
    return np.where(most > 0, most.max(axis=0), 0).reshape(arrays.day_role_count, -1)


def _projected(
    piece: Piece, is_kept: NDArray[np.bool_], variables: Ints, shares: Floats
) -> ProgrammeBuilder:
    """Returns a programme with only these variables, and the kept rows that they enter."""
    builder, places = ProgrammeBuilder(), np.full(len(shares), -1)
    places[variables] = builder.columns((piece.costs * shares)[variables], piece.most[variables])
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
    new_rows[rows] = builder.rows(low[rows], high[rows])
    builder.put(new_rows[piece.rows[inside]], places[columns[inside]], piece.values[inside])
    return builder


def _add_kinds(arrays: Arrays, builder: ProgrammeBuilder, people: Columns) -> Ints:
    """Adds the limit on kinds of shifts, and returns the new integer variables.

    The programme must begin with a variable for each of the `people`.

    Nothing branches on a single shift, since many others would do as well. A variable says instead
    whether a kind has several people. Where it has not, each person counts as a whole shift.
    """
    shifts = arrays.option_shifts[people.options]
    contracts = arrays.option_contracts[arrays.first_options[shifts]]
    offsets, minutes = np.moveaxis(arrays.breaks[shifts], 2, 0)
    breaks = (arrays.starts[shifts, None] + offsets) * (minutes > 0)
    distinct, kinds = np.unique(np.column_stack([contracts, breaks]), axis=0, return_inverse=True)

    def add_totals(groups: Ints) -> tuple[Ints, Ints, Floats]:
        """Adds a total for each group in each day-role. Returns the variables, groups and mosts."""
        keys, key_of = np.unique(
            groups * arrays.day_role_count + people.day_roles, return_inverse=True
        )
        most = np.bincount(key_of, people.most).astype(np.float64)
        totals, rows = builder.columns(0, most), builder.rows(np.zeros(len(keys)), 0)
        builder.put(rows, totals, -1)
        builder.put(rows[key_of], np.arange(len(key_of)), 1)
        return totals, keys // arrays.day_role_count, most

    on_contracts = add_totals(contracts)[0]
    on_kinds, kind_of, most = add_totals(kinds.ravel())
    used = builder.columns(np.zeros(len(distinct)), 1)
    builder.put(builder.rows(-np.inf, arrays.max_shifts or 0), used, 1)
    has_several = builder.columns(np.zeros(len(on_kinds)), 1)
    one_or_several, at_least_two, only_if_used = builder.rows(np.zeros((3, len(on_kinds))), np.inf)
    builder.put(one_or_several, [used[kind_of], on_kinds], [[1], [-1]])
    builder.put(one_or_several, has_several, most - 1)
    builder.put(at_least_two, [on_kinds, has_several], [[1], [-2]])
    builder.put(only_if_used, [used[kind_of], has_several], [[1], [-1]])
    return np.concatenate([on_contracts, on_kinds, has_several])


def _rounded_up(bound: float) -> int:
    """Rounds a bound up, unless it is within HiGHS's tolerance of the integer below."""
    return math.ceil(bound - _NOISE - _RELATIVE_NOISE * abs(bound))


class _Ascent:
    """The bound of some equal parts."""

    def __init__(self, part: Subproblem) -> None:
        self._part = part
        self._has_integer_costs = bool((part.piece.costs % 1 == 0).all())
        relaxed = Programme(part.piece)
        self.bound = relaxed.highs.getObjectiveValue() if relaxed.solve() else -math.inf
        self.copies, self.stride, self.seconds = 0, 0, 0.0
        self.is_over = len(part.piece.costs) > _MOST_VARIABLES

    @property
    def pace(self) -> float:
        """How fast this part's next stride may raise the total bound."""
        return self.copies * self.stride / self.seconds if self.seconds else math.inf

    def advance(self, seconds: float, on_rise: Callable[[], None]) -> None:
        started, costs = time.perf_counter(), self._part.piece.costs
        target = _rounded_up(self.bound) + self.stride
        programme = Programme(self._part.piece, mip_heuristic_effort=0.0, **LEAN_OPTIONS)
        programme.set(mip_rel_gap=0.0, mip_abs_gap=CLOSED_GAP, time_limit=seconds)
        programme.make_integer(self._part.integers)
        ceiling = target - 1 if self._has_integer_costs else target
        programme.add_row(-np.inf, ceiling, np.arange(len(costs)), costs)

        def raise_to(bound: float) -> None:
            bound = min(target, _rounded_up(bound) if self._has_integer_costs else bound)
            if bound > self.bound:
                self.bound = bound
                on_rise()

        programme.run_for_bounds(raise_to)
        took = time.perf_counter() - started
        if programme.status == Status.kInfeasible:
            raise_to(target)
            self.stride *= 2 if took <= _QUICK * self.seconds else 1
        else:
            self.is_over = programme.is_solved or self.stride == 1
            self.stride = max(1, self.stride // 2)
        self.seconds = took


def bound_by_parts(
    send: Send, arrays: Arrays, known: float, best: float, patience: float, seconds: float
) -> None:
    """Sends each bound on the way. `known` is the bound to beat, and `best` the cost of a plan.

    It has `patience` seconds, and earns more, up to `seconds`, as it closes the gap.
    """
    started, first_known = time.monotonic(), known
    distinct: dict[bytes, _Ascent] = {}
    for part in split_into_parts(arrays):
        key = b"|".join(array.tobytes() for array in (*part.piece, part.integers))
        distinct[key] = distinct.get(key) or _Ascent(part)
        distinct[key].copies += 1
    ascents = list(distinct.values())

    def total() -> float:
        return float(sum(ascent.bound * ascent.copies for ascent in ascents))

    def report() -> None:
        nonlocal known
        if total() > known + _NOISE:
            known = total()
            send(known)

    # The parts leave out the cost of shifts and some links between days, which may weigh more.
    if known - total() > best - known or best - known < 1:
        return
    each_gap = (best - total()) / sum(ascent.copies for ascent in ascents)
    for ascent in ascents:
        ascent.stride = max(1, round(each_gap * _FIRST_STRIDE))
    while (open_ones := [each for each in ascents if not each.is_over]) and known <= best - 1:
        closed = (known - first_known) / (best - first_known)
        allowed = min(seconds, patience + seconds * closed / _TELLING_SHARE)
        if (left := started + allowed - time.monotonic()) <= 0:
            return
        ascent = max(open_ones, key=lambda each: each.pace)
        ascent.advance(min(left, max(patience, _SLOWDOWN * ascent.seconds)), report)
