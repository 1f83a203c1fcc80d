"""Whole head counts for a choice of shifts, with the breaks still fractional.

HiGHS's own search is slow to find any plan on tours. A dive rounds the variable that is nearest to
whole, solves the relaxation again so that the others make up for it, and goes on.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from shiftdsl._solvers.common.arrays import Arrays, Floats, Ints
from shiftdsl._solvers.common.search import FractionalPlan
from shiftdsl._solvers.highs.linear_form import LinearForm
from shiftdsl._solvers.highs.people import Columns
from shiftdsl._solvers.highs.sparse import WARM_OPTIONS, Programme

_TOLERANCE = 1e-5
_NOISE = 3.0  # in the order of rounding, so that no two dives are the same
# A rounding that costs more than some random part of this share of a broken rule is also
# tried the other way.
_BEARABLE_SHARE = 0.01


class _Node(NamedTuple):
    """A solution of the relaxation, within bounds on the head counts."""

    cost: float
    least: Floats
    most: Floats
    values: Floats


def dive(
    arrays: Arrays, columns: Columns, ceiling: float, random: np.random.Generator
) -> Iterator[FractionalPlan | None]:
    """Yields None after each rounding, and last the plan, unless its cost reaches `ceiling`.

    Shifts cost nothing here.
    """
    form = LinearForm(arrays, arrays.violation_cost)
    people, piece = form.add_people(form.sketch, columns), form.sketch.piece()
    programme = Programme(piece, **WARM_OPTIONS)
    hires = np.concatenate([people.sums[:0], *(own.variables for own in people.hires)])
    # Totals go first, then hires, and then the head counts of all days side by side.
    parts = people.sums, hires, people.counts
    variables, stages = np.concatenate(parts), np.arange(3).repeat(list(map(len, parts)))
    days = np.zeros(len(variables), np.int64)
    days[stages == 2] = columns.cells // arrays.role_count

    def solved(least: Floats, most: Floats) -> _Node:
        programme.hold(variables, least, most)
        cost = programme.highs.getObjectiveValue() if programme.solve() else math.inf
        return _Node(cost, least, most, programme.values())

    node = solved(np.zeros(len(variables)), piece.most[variables])
    bearable = arrays.violation_cost * _BEARABLE_SHARE * random.random() ** 3
    while node.cost < ceiling:
        own = node.values[variables]
        if not len(chosen := _nearest_to_whole(own, stages, days, random)):
            counts, shortfall = (
                np.rint(node.values[people.counts]),
                form.cover.shortfall(node.values),
            )
            yield FractionalPlan(node.cost, columns.options, columns.cells, counts, shortfall)
            return
        yield None
        is_up, outcomes = np.rint(own) > own, []
        tries = [(chosen, is_up), (chosen[:1], is_up), (chosen[:1], ~is_up)]
        for which, goes_up in tries if len(chosen) > 1 else tries[1:]:
            least, most = node.least.copy(), node.most.copy()
            least[which] = np.where(goes_up[which], np.ceil(own[which]), least[which])
            most[which] = np.where(goes_up[which], most[which], np.floor(own[which]))
            outcomes.append(solved(least, most))
            if outcomes[-1].cost < node.cost + bearable:
                break
        node = min(outcomes, key=lambda outcome: outcome.cost)


def _nearest_to_whole(
    values: Floats, stages: Ints, days: Ints, random: np.random.Generator
) -> Ints:
    """Returns fractional variables of the first stage with any: one a day, the nearest first."""
    off = np.abs(values - np.rint(values))
    is_open = off > _TOLERANCE
    is_open &= stages == stages[is_open].min(initial=stages.max(initial=0))
    noise = 1 + _NOISE * random.random(int(is_open.sum()))
    ranked = np.flatnonzero(is_open)[np.argsort(off[is_open] * noise, kind="stable")]
    return ranked[np.sort(np.unique(days[ranked], return_index=True)[1])]
